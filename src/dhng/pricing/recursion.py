"""One backward day of the MGF of the log return over the forward, for a block of lanes at once.

With the physical variance h as the state and x = log eta, the MGF along a known path of x is
exp(A + b h), and each day before expiry maps

    b <- F = eta (s^2 - s) / 2 + beta b + alpha b k^2 / D       k = gamma + lambda - 1/2 + eta (1/2 - s)
    A <- A + G,  G = omega b - log(D) / 2                       D = 1 - 2 alpha eta b

Theorem 3 multiplies this by 1 + (c0 + c1 h + c2 h^2) / 2, where the bracket is tr(H Sigma). The three c
have recursions of their own, fed by the first and second derivatives of A and b in that day's x, so
no M x M Hessian is formed. docs/method.md derives them.

A block is one flat array of ROWS x LANES values. Fixed offsets let the compiler vectorise over lanes.
"""

import math
from typing import NamedTuple

from dhng.arrays import Complexes, Floats
from dhng.compiled import compiled
from dhng.model.garch import Garch
from dhng.pricing.elementary import times

LANES = 16
# ROOT holds the product of the D^(-1/2), which spares a complex logarithm on each day.
A, B, C0, C1, C2, A1, B1, A2, B2, ROOT, NODE = range(0, 11 * LANES, LANES)
BLOCK = 11 * LANES


class Day(NamedTuple):
    """A day's terms: F, G less its logarithm, D^(-1/2), and the derivatives of F and G in x and b."""

    f: complex
    g: complex
    root: complex
    fx: complex
    fb: complex
    fxx: complex
    fxb: complex
    fbb: complex
    gx: complex
    gb: complex
    gxx: complex
    gxb: complex
    gbb: complex


@compiled(inner=True)
def day_terms(garch: Garch, s: complex, eta: float, b: complex) -> Day:
    lambda_, omega, beta, alpha, gamma = garch
    a = alpha * eta
    d = 1 - times(2 * a, b)
    size = 1 / (d.real**2 + d.imag**2)
    r = times(size, d.conjugate())
    half_root = math.sqrt((math.sqrt(size) + r.real) / 2)
    w = r - 1
    r2 = r * r
    kx = times(eta, 0.5 - s)
    k = kx + (gamma + lambda_ - 0.5)
    k2 = k * k
    kkx = times(2.0, k * kx)
    k2w = k2 * w
    n = times(alpha, b * r)
    drift = times(eta / 2, s * s - s)
    leverage = times(alpha, k2 * r2)
    return Day(
        drift + times(beta, b) + n * k2,
        times(omega, b),
        complex(half_root, r.imag / (2 * half_root)),
        drift + n * (kkx + k2w),
        leverage + beta,
        drift + n * (times(2.0, kx * kx) + (kkx + k2w) * (w + r)),
        times(alpha, r2 * (kkx + k2w + k2w)),
        times(4 * a, leverage * r),
        times(0.5, w),
        times(a, r) + omega,
        times(0.5, r * w),
        times(a, r2),
        times(2 * a * a, r2),
    )


@compiled(inner=True)
def carry_correction(day: Day, c0: complex, c1: complex, c2: complex) -> tuple[complex, complex, complex]:
    """Carry the coefficients of the second-order term one day back."""
    return (
        c0 + day.gb * c1 + (day.gb * day.gb + day.gbb) * c2,
        day.fb * c1 + (times(2.0, day.fb * day.gb) + day.fbb) * c2,
        day.fb * day.fb * c2,
    )


@compiled(inner=True)
def start(block: Complexes, nodes: Complexes) -> None:
    """Set a block to its values at expiry. Lanes beyond `nodes` repeat the last node."""
    for i in range(ROOT):
        block[i] = 0
    for lane in range(LANES):
        block[ROOT + lane] = 1
        block[NODE + lane] = nodes[min(lane, nodes.size - 1)]


@compiled(inner=True)
def step_known(block: Complexes, garch: Garch, eta: Floats) -> None:
    """Step one day back when eta's path is known. `eta` has a value for each lane."""
    for lane in range(LANES):
        day = day_terms(garch, block[NODE + lane], eta[lane], block[B + lane])
        block[A + lane] += day.g
        block[B + lane] = day.f
        block[ROOT + lane] *= day.root


@compiled(inner=True)
def step_random(block: Complexes, garch: Garch, eta: Floats, phi: float, sigma: float) -> None:
    """Step one day back with the second-order terms of an AR(1), after absorbing the next day's shock."""
    for lane in range(LANES):
        day = day_terms(garch, block[NODE + lane], eta[lane], block[B + lane])
        a1 = block[A1 + lane]
        b1 = block[B1 + lane]
        a2 = block[A2 + lane]
        b2 = block[B2 + lane]
        block[C0 + lane], block[C1 + lane], block[C2 + lane] = carry_correction(
            day,
            block[C0 + lane] + times(sigma**2, a1 * a1 + a2),
            block[C1 + lane] + times(sigma**2, times(2.0, a1 * b1) + b2),
            block[C2 + lane] + times(sigma**2, b1 * b1),
        )
        a1 = times(phi, a1)
        b1 = times(phi, b1)
        a2 = times(phi**2, a2)
        b2 = times(phi**2, b2)
        block[A + lane] += day.g
        block[B + lane] = day.f
        block[ROOT + lane] *= day.root
        block[A1 + lane] = a1 + day.gx + day.gb * b1
        block[B1 + lane] = day.fx + day.fb * b1
        block[A2 + lane] = a2 + day.gxx + (day.gxb + day.gxb + day.gbb * b1) * b1 + day.gb * b2
        block[B2 + lane] = day.fxx + (day.fxb + day.fxb + day.fbb * b1) * b1 + day.fb * b2
