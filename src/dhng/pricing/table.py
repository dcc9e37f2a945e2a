"""One table per parameter vector: the MGF's terms for every maturity, as polynomials in x = log eta.

The recursion runs at Chebyshev points in x. One fixed matrix moves all terms from x to the next day's
expected x, so a single backward sweep gives every maturity. An option then costs one interpolation,
which also gives its derivative in x.
"""

import math
from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.polynomial import chebyshev

from dhng.arrays import Complexes, Floats, Integers
from dhng.compiled import compiled
from dhng.model.eta import EtaProcess
from dhng.model.garch import Garch
from dhng.pricing.quadrature import Rule, known_part
from dhng.pricing.recursion import BLOCK, C0, LANES, ROOT, A, start, step_known, step_random, times


class Table(NamedTuple):
    """`terms[slots[days], point]` holds A, b and, at second order, c0, c1, c2 at the rule's nodes."""

    rule: Rule
    terms: Complexes
    slots: Integers
    low: float
    high: float
    to_coefficients: Floats  # of the Chebyshev series, from values at the points


@cache
def _chebyshev_grid(count: int) -> tuple[Floats, Floats]:
    points = chebyshev.chebpts1(count)
    return points, np.linalg.inv(chebyshev.chebvander(points, count - 1)).astype(float)


def build_table(
    garch: Garch,
    process: EtaProcess,
    rule: Rule,
    maturities: Integers,
    low: float,
    high: float,
    refinement: int = 0,
) -> Table:
    """The table of an AR(1) `process` for distinct `maturities`, valid for x from `low` to `high`.

    Four points for each unit of x keep the error in log implied volatility near 1e-6, and each
    `refinement` adds four.
    """
    count = 4 * (math.ceil(high - low) + refinement)
    zeta, (phi,) = process.zeta, process.phi
    if phi != 1:
        # Expected paths must stay in range. They end at zeta, and swing around it if phi is negative.
        reached = (low, high, zeta, zeta + phi * (low - zeta), zeta + phi * (high - zeta))
        low, high = min(reached), max(reached)
    points, to_coefficients = _chebyshev_grid(count)
    middle, radius = (low + high) / 2, (high - low) / 2
    x = middle + radius * points
    move = chebyshev.chebvander((zeta + phi * (x - zeta) - middle) / radius, count - 1) @ to_coefficients
    slots = np.full(maturities.max() + 1, -1)
    slots[maturities] = np.arange(maturities.size)
    terms = np.empty((maturities.size, count, 5 if process.sigma else 2, rule.nodes.size), complex)
    _sweep(terms, slots, garch, rule.nodes, np.exp(x), move, float(phi), process.sigma)
    return Table(rule, terms, slots, float(low), float(high), to_coefficients)


@compiled()
def _sweep(
    terms: Complexes,
    slots: Integers,
    garch: Garch,
    nodes: Complexes,
    etas: Floats,
    move: Floats,
    phi: float,
    sigma: float,
) -> None:
    blocks, moved = np.empty((etas.size, BLOCK), np.complex128), np.empty((etas.size, BLOCK), np.complex128)
    eta = np.empty(LANES)
    for first in range(0, nodes.size, LANES):
        for point in range(etas.size):
            start(blocks[point], nodes[first:])
            start(moved[point], nodes[first:])
        for days in range(1, slots.size):
            if phi != 1:
                _move(blocks.view(np.float64), move, moved.view(np.float64), 2 * (ROOT if sigma else C0))
                blocks, moved = moved, blocks
            for point in range(etas.size):
                block = blocks[point]
                for lane in range(LANES):
                    eta[lane] = etas[point]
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
                    for term in range(terms.shape[2]):
                        for lane in range(min(LANES, nodes.size - first)):
                            terms[slots[days], point, term, first + lane] = block[term * LANES + lane]


@compiled()
def _move(values: Floats, move: Floats, moved: Floats, end: int) -> None:
    """moved = move @ values in the columns before `end`, without a BLAS and its threads."""
    for q in range(move.shape[0]):
        for i in range(end):
            moved[q, i] = 0.0
        for p in range(0, move.shape[1], 4):
            w0, w1, w2, w3 = move[q, p], move[q, p + 1], move[q, p + 2], move[q, p + 3]
            for i in range(end):
                moved[q, i] += (
                    w0 * values[p, i] + w1 * values[p + 1, i] + w2 * values[p + 2, i] + w3 * values[p + 3, i]
                )


@compiled()
def interpolation_weights(table: Table, x: float, weights: Floats) -> None:
    """Fill `weights[0]` and `weights[1]`, which turn values at the points into value and derivative at x."""
    radius, count = (table.high - table.low) / 2, weights.shape[1]
    y = (x - table.low) / radius - 1
    # The Chebyshev polynomials of degree -1 and 0, and their derivatives.
    before, value, slope_before, slope = y, 1.0, 1.0, 0.0
    for point in range(count):
        weights[0, point] = weights[1, point] = 0.0
    for degree in range(count):
        for point in range(count):
            weights[0, point] += value * table.to_coefficients[degree, point]
            weights[1, point] += slope / radius * table.to_coefficients[degree, point]
        slope_before, slope = slope, 2 * value + 2 * y * slope - slope_before
        before, value = value, 2 * y * value - before


@compiled()
def workspace(table: Table) -> tuple[Floats, Complexes]:
    """Room for `interpolation_weights` and for `table_value`."""
    return np.empty((2, table.terms.shape[1])), np.empty((4, table.rule.nodes.size), np.complex128)


@compiled()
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
    """Rows of `sums`: A + b h, its derivative in x, tr(H Sigma) and its derivative.

    Memory traffic bounds this loop, and with it the likelihood. Four points at a time halve that.
    """
    for i in range(sums.shape[1]):
        sums[0, i] = sums[1, i] = sums[2, i] = sums[3, i] = 0.0
    for p in range(0, weights.shape[1], 4):
        w0, w1, w2, w3 = weights[0, p], weights[0, p + 1], weights[0, p + 2], weights[0, p + 3]
        d0, d1, d2, d3 = weights[1, p], weights[1, p + 1], weights[1, p + 2], weights[1, p + 3]
        for i in range(sums.shape[1]):
            y0, y1 = _exponent(terms, p, i, h), _exponent(terms, p + 1, i, h)
            y2, y3 = _exponent(terms, p + 2, i, h), _exponent(terms, p + 3, i, h)
            sums[0, i] += w0 * y0 + w1 * y1 + w2 * y2 + w3 * y3
            sums[1, i] += d0 * y0 + d1 * y1 + d2 * y2 + d3 * y3
        if terms.shape[1] > 2:
            for i in range(sums.shape[1]):
                y0, y1 = _trace(terms, p, i, h), _trace(terms, p + 1, i, h)
                y2, y3 = _trace(terms, p + 2, i, h), _trace(terms, p + 3, i, h)
                sums[2, i] += w0 * y0 + w1 * y1 + w2 * y2 + w3 * y3
                sums[3, i] += d0 * y0 + d1 * y1 + d2 * y2 + d3 * y3


@compiled()
def _exponent(terms: Floats, point: int, i: int, h: float) -> float:
    return terms[point, 0, i] + terms[point, 1, i] * h


@compiled()
def _trace(terms: Floats, point: int, i: int, h: float) -> float:
    return terms[point, 2, i] + (terms[point, 3, i] + terms[point, 4, i] * h) * h


@compiled()
def table_value(
    table: Table, weights: Floats, moneyness: float, days: int, h: float, scratch: Complexes
) -> tuple[float, float]:
    """The out-of-the-money price and its derivative in x."""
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
    weights, scratch = workspace(table)
    for i in range(x.size):
        if table.low <= x[i] <= table.high:
            interpolation_weights(table, x[i], weights)
            results[0, i], results[1, i] = table_value(table, weights, moneyness[i], days[i], h[i], scratch)
    return results
