"""One backward day of the MGF of the log return over the forward, for a block of lanes at once.

With the physical variance h as the state and x = log eta, the MGF along a known path of x is
exp(A + b h), and each day before expiry maps

    b <- F = eta (s^2 - s) / 2 + beta b + alpha b k^2 / D       k = gamma + lambda - 1/2 + eta (1/2 - s)
    A <- A + G,  G = omega b - log(D) / 2                       D = 1 - 2 alpha eta b

Theorem 3 multiplies this by 1 + (c0 + c1 h + c2 h^2) / 2, where the bracket is tr(H Sigma). The three c
have recursions of their own, fed by the first and second derivatives of A and b in that day's x, so
no M x M Hessian is formed. docs/method.md derives them.

The accurate price integrates over one direction of the path, the level, so the level's part of the trace
is taken out at the end. docs/method.md derives that too.

A block is one flat array with a row for each term. A row has the real parts of LANES nodes and then their
imaginary parts. Fixed offsets let the compiler vectorise over the lanes.
"""

import cmath
import math
from typing import NamedTuple

import numpy as np

from dhng.arrays import Complexes, Floats
from dhng.compiled import compiled
from dhng.model.garch import Garch
from dhng.pricing.elementary import times

LANES = 16
ROW = 2 * LANES
# The five terms of the MGF come first, and are the recursion's result.
A, B, C0, C1, C2 = range(0, 5 * ROW, ROW)
TERMS = 5 * ROW
# Four rows each: the first derivatives of A and b, and then their second derivatives.
IN_X = TERMS
IN_LEVEL = IN_X + 4 * ROW
# The product of the D^(-1/2), which spares a complex logarithm on each day.
ROOT = IN_LEVEL + 4 * ROW
NODE = ROOT + ROW
BLOCK = NODE + ROW
# The product is moved into A this often, before it can underflow.
DAYS_IN_ROOT = 64


class DayTerms(NamedTuple):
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
def day_terms(garch: Garch, s: complex, eta: float, b: complex) -> DayTerms:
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
    return DayTerms(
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
def carry_correction(
    day: DayTerms, c0: complex, c1: complex, c2: complex
) -> tuple[complex, complex, complex]:
    """Carry the coefficients of the second-order term one day back."""
    return (
        c0 + day.gb * c1 + (day.gb * day.gb + day.gbb) * c2,
        day.fb * c1 + (times(2.0, day.fb * day.gb) + day.fbb) * c2,
        day.fb * day.fb * c2,
    )


@compiled(inner=True, allocates=False)
def get(values: Floats, i: int) -> complex:
    # An unsigned index spares the test for a negative one, which would stop vectorisation.
    return complex(values[np.uint64(i)], values[np.uint64(i + LANES)])


@compiled(inner=True, allocates=False)
def put(values: Floats, i: int, z: complex) -> None:
    values[np.uint64(i)] = z.real
    values[np.uint64(i + LANES)] = z.imag


@compiled(inner=True, allocates=False)
def start(block: Floats, nodes: Complexes, first: int) -> None:
    """Set a block to its values at expiry, from node `first` on. Spare lanes repeat the last node."""
    for i in range(BLOCK):
        block[i] = 0.0
    for lane in range(LANES):
        block[ROOT + lane] = 1.0
        put(block, NODE + lane, nodes[min(first + lane, nodes.size - 1)])


@compiled(inner=True, allocates=False)
def advance(block: Floats, lane: int, day: DayTerms) -> None:
    """Take A and b one day back."""
    a = get(block, A + lane) + day.g
    root = get(block, ROOT + lane) * day.root
    # A table interpolates A, so its imaginary part must not jump. Half turns of the product go into A.
    if root.real < 0:
        a += complex(0.0, math.copysign(math.pi, root.imag))
        root = -root
    put(block, A + lane, a)
    put(block, B + lane, day.f)
    put(block, ROOT + lane, root)


@compiled(inner=True, allocates=False)
def differentiate(block: Floats, at: int, day: DayTerms, later: float, today: float) -> None:
    """Take four rows of derivatives one day back, by the chain rule.

    They are now in a variable that moves today's x by `today`, and the next day's variable by `later`.
    """
    a1 = times(later, get(block, at))
    b1 = times(later, get(block, at + ROW))
    a2 = times(later * later, get(block, at + 2 * ROW))
    b2 = times(later * later, get(block, at + 3 * ROW))
    g2 = times(today * today, day.gxx) + (times(2 * today, day.gxb) + day.gbb * b1) * b1
    f2 = times(today * today, day.fxx) + (times(2 * today, day.fxb) + day.fbb * b1) * b1
    put(block, at, a1 + times(today, day.gx) + day.gb * b1)
    put(block, at + ROW, times(today, day.fx) + day.fb * b1)
    put(block, at + 2 * ROW, a2 + g2 + day.gb * b2)
    put(block, at + 3 * ROW, f2 + day.fb * b2)


@compiled(inner=True, allocates=False)
def add_shock(block: Floats, lane: int, at: int, variance: float) -> None:
    """Add a shock's part to the trace. The four rows from `at` hold the derivatives in that shock."""
    a1 = get(block, at + lane)
    b1 = get(block, at + ROW + lane)
    a2 = get(block, at + 2 * ROW + lane)
    b2 = get(block, at + 3 * ROW + lane)
    put(block, C0 + lane, get(block, C0 + lane) + times(variance, a1 * a1 + a2))
    put(block, C1 + lane, get(block, C1 + lane) + times(variance, times(2.0, a1 * b1) + b2))
    put(block, C2 + lane, get(block, C2 + lane) + times(variance, b1 * b1))


@compiled(inner=True, allocates=False)
def advance_with_trace(block: Floats, lane: int, day: DayTerms, per_level: float) -> None:
    """Take the five terms one day back, and the derivatives in the level."""
    c0, c1, c2 = carry_correction(day, get(block, C0 + lane), get(block, C1 + lane), get(block, C2 + lane))
    put(block, C0 + lane, c0)
    put(block, C1 + lane, c1)
    put(block, C2 + lane, c2)
    differentiate(block, IN_LEVEL + lane, day, 1.0, per_level)
    advance(block, lane, day)


@compiled(inner=True, allocates=False)
def fold_root(block: Floats) -> None:
    """Move the product of the D^(-1/2) into A."""
    for lane in range(LANES):
        root = get(block, ROOT + lane)
        put(block, A + lane, get(block, A + lane) + complex(math.log(abs(root)), cmath.phase(root)))
        put(block, ROOT + lane, 1 + 0j)


@compiled(inner=True, allocates=False)
def finish(block: Floats, terms: Floats) -> None:
    """Take the level's part out of the trace, and copy the five terms."""
    for lane in range(LANES):
        add_shock(block, lane, IN_LEVEL, -1.0)
    for i in range(TERMS):
        terms[i] = block[i]


@compiled(allocates=False)
def sweep_ar1(
    garch: Garch,
    nodes: Complexes,
    etas: Floats,
    per_level: Floats,
    phi: float,
    sigma: float,
    block: Floats,
    terms: Floats,
) -> None:
    """Fill terms[path, block] for each path in `etas`, when log eta is an AR(1) or `sigma` is 0."""
    for path in range(etas.shape[0]):
        for number in range(terms.shape[1]):
            start(block, nodes, number * LANES)
            for t in range(etas.shape[1] - 1, -1, -1):
                eta = etas[path, t]
                shift = per_level[t]
                if sigma == 0:
                    for lane in range(LANES):
                        day = day_terms(garch, get(block, NODE + lane), eta, get(block, B + lane))
                        advance(block, lane, day)
                else:
                    for lane in range(LANES):
                        day = day_terms(garch, get(block, NODE + lane), eta, get(block, B + lane))
                        add_shock(block, lane, IN_X, sigma * sigma)
                        differentiate(block, IN_X + lane, day, phi, 1.0)
                        advance_with_trace(block, lane, day, shift)
                if t % DAYS_IN_ROOT == 0:
                    fold_root(block)
            finish(block, terms[path, number])
