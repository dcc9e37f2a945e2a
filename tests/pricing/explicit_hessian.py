"""Theorem 3 as the paper's appendix computes it, with the full Hessian in the future values of log eta.

It shares no code with the library, so it is an independent check. It keeps one triangle of the Hessian.
"""

import numba
import numpy as np


@numba.njit(fastmath={"contract", "reassoc", "arcp", "nsz"}, error_model="numpy", cache=True)
def explicit_mgf(garch, nodes, etas, covariance, h):
    """`etas` is the expected path from today, and `covariance` that of its logs (zero for today)."""
    lambda_, omega_p, beta_p, alpha_p, gamma_p = garch
    days = etas.size
    h_star = etas[0] * h
    values = np.empty(nodes.size, np.complex128)
    for n, s in enumerate(nodes):
        a = 0j
        b = (s * s - s) / 2
        a1 = np.zeros(days, np.complex128)
        b1 = np.zeros(days, np.complex128)
        p = np.zeros(days, np.complex128)
        a2 = np.zeros((days, days), np.complex128)
        b2 = np.zeros((days, days), np.complex128)
        d_omega = np.zeros(days)
        d_alpha = np.zeros(days)
        d_beta = np.zeros(days)
        d_gamma = np.zeros(days)
        for now in range(days - 1, 0, -1):
            before = now - 1
            omega = omega_p * etas[now]
            alpha = alpha_p * etas[now] * etas[before]
            beta = beta_p * etas[now] / etas[before]
            gamma = (gamma_p + lambda_ - 0.5) / etas[before] + 0.5
            d_omega[now] = omega
            d_alpha[now] = alpha
            d_beta[now] = beta
            d_gamma[now] = 0.0
            d_alpha[before] = alpha
            d_beta[before] = -beta
            d_gamma[before] = 0.5 - gamma
            r = 1 / (1 - 2 * alpha * b)
            gap = gamma - s
            square = gap * gap * r * r
            carry_a = omega + alpha * r
            carry_b = beta + alpha * square
            for i in range(before, days):
                p[i] = d_alpha[i] * b + alpha * b1[i]
            for i in range(before, days):
                bend_a = 2 * r * r * p[i]
                bend_b = 4 * square * r * p[i]
                row_a = a2[i, i:]
                row_b = b2[i, i:]
                later = p[i:]
                for j in range(later.size):
                    row_a[j] += carry_a * row_b[j] + bend_a * later[j]
                    row_b[j] = carry_b * row_b[j] + bend_b * later[j]
            for i in (before, now):
                for j in range(i, days):
                    of_alpha = d_alpha[i] * d_alpha[j] / alpha * b + d_alpha[i] * b1[j] + b1[i] * d_alpha[j]
                    of_beta = d_beta[i] * d_beta[j] / beta * b + d_beta[i] * b1[j] + b1[i] * d_beta[j]
                    of_omega = d_omega[i] * b1[j] + b1[i] * d_omega[j] + (omega * b if i == j == now else 0j)
                    of_gamma = d_gamma[i] * d_gamma[j] + (gap * (gamma - 0.5) if i == j == before else 0j)
                    a2[i, j] += of_omega + r * of_alpha
                    b2[i, j] += of_beta + 2 * alpha * b * r * of_gamma + square * of_alpha
                    b2[i, j] += 2 * gap * r * r * (p[i] * d_gamma[j] + d_gamma[i] * p[j])
            for i in range(before, days):
                a1[i] += d_omega[i] * b + omega * b1[i] + r * p[i]
                b1[i] = beta * b1[i] + d_beta[i] * b + square * p[i] + gap * (r - 1) * d_gamma[i]
            a += omega * b + np.log(r) / 2
            b = s * (gamma - 0.5) - gamma**2 / 2 + beta * b + gap * gap * r / 2
            d_omega[now] = d_alpha[now] = d_beta[now] = 0.0
        trace = 0j
        gradient = a1 + b1 * h_star
        for i in range(1, days):
            for j in range(i, days):
                entry = gradient[i] * gradient[j] + a2[i, j] + b2[i, j] * h_star
                trace += entry * covariance[i, j] * (1 if i == j else 2)
        values[n] = np.exp(a + b * h_star) * (1 + trace / 2)
    return values


def path_moments(zeta, phi, theta, sigma, past_x, past_shocks, days):
    """The expected path of eta and the covariance of its logs, by running the ARMA equation forwards.

    `past_x` and `past_shocks` start with today's and go back in time.
    """

    def run(level, x, shocks):
        x, shocks, path = list(x), list(shocks), [x[0]]
        for _ in range(days - 1):
            ar = sum(weight * (value - level) for weight, value in zip(phi, x, strict=False))
            ma = sum(weight * shock for weight, shock in zip(theta, shocks, strict=False))
            x = [level + ar + ma, *x]
            shocks = [0.0, *shocks]
            path.append(x[0])
        return np.array(path)

    responses = run(0.0, [1.0], [1.0])
    lags = np.subtract.outer(np.arange(days), np.arange(days))
    loadings = np.where(lags >= 0, responses[np.abs(lags)], 0.0)[:, 1:]
    return np.exp(run(zeta, past_x, past_shocks)), sigma**2 * loadings @ loadings.T
