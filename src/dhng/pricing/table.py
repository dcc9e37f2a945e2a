"""One table per parameter vector: the MGF's terms for every maturity, as polynomials in x = log eta.

A block's lanes hold Chebyshev points in x. One fixed matrix moves all terms from x to the next day's
expected x, so a single backward sweep gives every maturity. An option then costs one interpolation,
which also gives its derivative in x.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.polynomial import chebyshev

from dhng.arrays import Complexes, Floats, Integers
from dhng.compiled import compiled
from dhng.model.eta import EtaProcess
from dhng.model.garch import Garch
from dhng.pricing.quadrature import Rule, known_part
from dhng.pricing.recursion import BLOCK, C0, LANES, ROOT, A, start, step_known, step_random, times

_POINTS = chebyshev.chebpts1(LANES)
_TO_COEFFICIENTS = np.linalg.inv(chebyshev.chebvander(_POINTS, LANES - 1))


class Table(NamedTuple):
    """`terms[slots[days], point]` holds A, b and, at second order, c0, c1, c2 at the rule's nodes."""

    rule: Rule
    terms: Complexes
    slots: Integers
    low: float
    high: float


def build_table(
    garch: Garch, process: EtaProcess, rule: Rule, maturities: Integers, low: float, high: float
) -> Table:
    """The table of an AR(1) `process` for distinct `maturities`, valid for x from `low` to `high`."""
    zeta, (phi,) = process.zeta, process.phi
    if phi != 1:
        # Expected paths must stay in range. They end at zeta, and swing around it if phi is negative.
        reached = (low, high, zeta, zeta + phi * (low - zeta), zeta + phi * (high - zeta))
        low, high = min(reached), max(reached)
    middle, radius = (low + high) / 2, (high - low) / 2
    x = middle + radius * _POINTS
    move = chebyshev.chebvander((zeta + phi * (x - zeta) - middle) / radius, LANES - 1) @ _TO_COEFFICIENTS
    slots = np.full(maturities.max() + 1, -1)
    slots[maturities] = np.arange(maturities.size)
    terms = np.empty((maturities.size, LANES, 5 if process.sigma else 2, rule.nodes.size), complex)
    _sweep(
        terms, slots, garch, rule.nodes, np.exp(x), np.ascontiguousarray(move.T), float(phi), process.sigma
    )
    return Table(rule, terms, slots, float(low), float(high))


@compiled()
def _sweep(
    terms: Complexes,
    slots: Integers,
    garch: Garch,
    nodes: Complexes,
    eta: Floats,
    move: Floats,
    phi: float,
    sigma: float,
) -> None:
    blocks = np.empty((nodes.size, BLOCK), np.complex128)
    for node in range(nodes.size):
        start(blocks[node], nodes[node : node + 1])
    for days in range(1, slots.size):
        for node in range(nodes.size):
            block = blocks[node]
            if phi != 1:
                _move(block, move, ROOT if sigma else C0)
            if sigma:
                step_random(block, garch, eta, phi, sigma)
            else:
                step_known(block, garch, eta)
            # A is smooth in x, where the product of roots would oscillate.
            for lane in range(LANES):
                root = block[ROOT + lane]
                size = root.real**2 + root.imag**2
                block[A + lane] += complex(math.log(size) / 2, math.atan(root.imag / root.real))
                block[ROOT + lane] = 1
        if slots[days] >= 0:
            for point in range(LANES):
                for term in range(terms.shape[2]):
                    for node in range(nodes.size):
                        terms[slots[days], point, term, node] = blocks[node, term * LANES + point]


@compiled()
def _move(block: Complexes, move: Floats, end: int) -> None:
    """Interpolate the rows before `end` at the next day's expected x."""
    real, imaginary = np.empty(LANES), np.empty(LANES)
    for row in range(0, end, LANES):
        for lane in range(LANES):
            real[lane], imaginary[lane] = block[row + lane].real, block[row + lane].imag
        for lane in range(LANES):
            re = im = 0.0
            for point in range(LANES):
                re += move[point, lane] * real[point]
                im += move[point, lane] * imaginary[point]
            block[row + lane] = complex(re, im)


@compiled()
def interpolation_weights(table: Table, x: float, weights: Floats) -> None:
    """Fill `weights[0]` and `weights[1]`, which turn values at the points into value and derivative at x."""
    radius = (table.high - table.low) / 2
    y = (x - table.low) / radius - 1
    # The Chebyshev polynomials of degree -1 and 0, and their derivatives.
    before, value, slope_before, slope = y, 1.0, 1.0, 0.0
    for point in range(LANES):
        weights[0, point] = weights[1, point] = 0.0
    for degree in range(LANES):
        for point in range(LANES):
            weights[0, point] += value * _TO_COEFFICIENTS[degree, point]
            weights[1, point] += slope / radius * _TO_COEFFICIENTS[degree, point]
        slope_before, slope = slope, 2 * value + 2 * y * slope - slope_before
        before, value = value, 2 * y * value - before


@compiled(forceinline=True)
def _exp(z: complex) -> complex:
    """exp(z) to about 1e-14 for Re z < 1, by a series and squaring: unlike the library's, it vectorises."""
    turns = np.floor(z.imag / (2 * math.pi) + 0.5)
    w = complex(max(z.real, -60.0) / 64, (z.imag - 2 * math.pi * turns) / 64)
    w2 = w * w
    even = 1 / 2 + w2 * (1 / 24 + w2 * (1 / 720 + times(1 / 40320, w2)))
    odd = 1 + w2 * (1 / 6 + w2 * (1 / 120 + times(1 / 5040, w2)))
    # Squaring exp(w) - 1 keeps the digits that adding 1 would round away.
    excess = w * odd + w2 * even
    for _ in range(6):
        excess *= excess + 2
    return excess + 1


@compiled()
def _interpolate(terms: Floats, weights: Floats, h: float, sums: Floats) -> None:
    """Rows of `sums`: A + b h, its derivative in x, tr(H Sigma) and its derivative."""
    for i in range(sums.shape[1]):
        sums[0, i] = sums[1, i] = sums[2, i] = sums[3, i] = 0.0
    for point in range(LANES):
        weight, slope = weights[0, point], weights[1, point]
        for i in range(sums.shape[1]):
            exponent = terms[point, 0, i] + terms[point, 1, i] * h
            sums[0, i] += weight * exponent
            sums[1, i] += slope * exponent
        if terms.shape[1] > 2:
            for i in range(sums.shape[1]):
                trace = terms[point, 2, i] + (terms[point, 3, i] + terms[point, 4, i] * h) * h
                sums[2, i] += weight * trace
                sums[3, i] += slope * trace


@compiled()
def table_value(
    table: Table, weights: Floats, moneyness: float, days: int, h: float, scratch: Complexes
) -> tuple[float, float]:
    """The out-of-the-money price and its derivative in x. `scratch` has four rows of the rule's length."""
    _interpolate(table.terms[table.slots[days]].view(np.float64), weights, h, scratch.view(np.float64))
    nodes, rule_weights, log_strike = table.rule.nodes, table.rule.weights, math.log(moneyness)
    value = slope = 0.0
    for j in range(nodes.size):
        known = rule_weights[j] * _exp(scratch[0, j] + times(log_strike, 1 - nodes[j]))
        term = known * (1 + times(0.5, scratch[2, j]))
        value += term.real
        slope += (term * scratch[1, j]).real + (known * scratch[3, j]).real / 2
    return value + known_part(table.rule, moneyness), slope


@compiled()
def table_values(table: Table, moneyness: Floats, days: Integers, h: Floats, x: Floats) -> Floats:
    """Rows: out-of-the-money prices and their derivatives in x. NaN where x is outside the table."""
    results = np.full((2, x.size), np.nan)
    weights, scratch = np.empty((2, LANES)), np.empty((4, table.rule.nodes.size), np.complex128)
    for i in range(x.size):
        if table.low <= x[i] <= table.high:
            interpolation_weights(table, x[i], weights)
            results[0, i], results[1, i] = table_value(table, weights, moneyness[i], days[i], h[i], scratch)
    return results
