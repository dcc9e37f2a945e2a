from dataclasses import replace

import numpy as np
import pytest
from scipy.stats import norm
from statsmodels.tsa.arima_process import arma_acovf, arma_impulse_response

from dhng.model.garch import expected_variances, return_loglik, variance_path
from dhng.model.risk_neutral import risk_neutral, risk_neutral_persistence


def test_the_filter_recovers_the_variances_that_made_the_returns(published):
    p, h, returns = published, [1e-4], []
    shocks = np.random.default_rng(0).normal(size=300)
    for z in shocks:
        returns.append((p.lambda_ - 0.5) * h[-1] + np.sqrt(h[-1]) * z)
        h.append(p.omega + p.beta * h[-1] + p.alpha * (z - p.gamma * np.sqrt(h[-1])) ** 2)
    found = variance_path(p, returns, 1e-4)
    np.testing.assert_allclose(found, h, rtol=1e-10)
    expected = norm.logpdf(shocks) - np.log(h[:-1]) / 2
    np.testing.assert_allclose(return_loglik(p, np.array(returns), found[:-1]), expected, rtol=1e-9)


def test_expected_variances_are_means_of_simulated_ones(published):
    p, h, rng = published, np.full(100_000, 4e-4), np.random.default_rng(0)
    for expected in expected_variances(p, 4e-4, 10):
        assert h.mean() == pytest.approx(expected, rel=0.01)
        h = p.omega + p.beta * h + p.alpha * (rng.normal(size=h.size) - p.gamma * np.sqrt(h)) ** 2


def test_theorem_1_is_the_physical_recursion_in_other_variables(published):
    p, h, before, now, excess = published, 1.3e-4, 0.8, 1.6, -0.021
    q = risk_neutral(p, now, before)
    h_star = before * h
    z_star = (excess + h_star / 2) / np.sqrt(h_star)
    following = q.omega + q.beta * h_star + q.alpha * (z_star - q.gamma * np.sqrt(h_star)) ** 2
    assert following == pytest.approx(now * variance_path(p, [excess], h)[1], rel=1e-12)


def test_persistence_under_q_is_a_mean_over_eta(published):
    p, rng = replace(published, phi=0.7, sigma=0.3), np.random.default_rng(0)
    before = rng.normal(0, p.sigma / np.sqrt(1 - p.phi**2), 1_000_000)
    now = p.phi * before + rng.normal(0, p.sigma, before.size)
    q = risk_neutral(p, np.exp(p.zeta + now), np.exp(p.zeta + before))
    assert risk_neutral_persistence(p) == pytest.approx((q.beta + q.alpha * q.gamma**2).mean(), abs=1.5e-3)
    assert p.eta_process().mean_eta == pytest.approx(np.exp(p.zeta + now).mean(), rel=2e-3)


def test_the_arma_agrees_with_statsmodels(published):
    process = replace(published, phi=(1.2, -0.3), theta=(0.4, -0.2), sigma=0.1).eta_process()
    ar, ma = [1, -1.2, 0.3], [1, 0.4, -0.2]
    np.testing.assert_allclose(process.responses(12), arma_impulse_response(ar, ma, 12))
    np.testing.assert_allclose([process.autocovariance(lag) for lag in range(4)], arma_acovf(ar, ma, 4, 0.01))
