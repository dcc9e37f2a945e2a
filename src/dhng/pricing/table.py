"""One table per parameter vector: the MGF's terms for every maturity, as polynomials in the state of log eta.

The recursion runs at the points of a `grid`. Fixed matrices move all terms to the next day's expected
state and differentiate them in its shock, so a single backward sweep gives every maturity. An option then
costs one interpolation, which also gives its derivative in x = log eta.

Nodes come in blocks of LANES, with real and imaginary parts apart, so that the compiler vectorises over a
block. Each basis function has coefficients for a block's A and b and, at second order, its c0, c1 and c2.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.polynomial import chebyshev

from dhng.arrays import Floats, Integers, aligned
from dhng.compiled import compiled
from dhng.model.eta import EtaProcess
from dhng.model.garch import Garch
from dhng.pricing.elementary import exp, log, times
from dhng.pricing.grid import PolynomialBasis, Steps, make_grid, make_steps
from dhng.pricing.mgf import path_terms
from dhng.pricing.mixture import mixture_for
from dhng.pricing.quadrature import Rule
from dhng.pricing.recursion import C0, C1, C2, LANES, ROW, TERMS, B, carry_correction, day_terms, get, put

# The width of A and b alone, which are all the terms when eta's path is known.
KNOWN_TERMS = 2 * ROW
# What `table_value` interpolates: A + b h, its derivative in x, the trace, and its derivative.
_EXPONENT, _EXPONENT_SLOPE, _TRACE, _TRACE_SLOPE = range(0, 4 * ROW, ROW)
# The maturities at which an anchored table runs the recursion, before any refinement.
_ANCHORS = 5


class CoefficientTable(NamedTuple):
    """The MGF's terms, as coefficients: `terms[block, slots[days], function]` is for a block of nodes."""

    grid: PolynomialBasis
    nodes: Floats  # a row for each block, with its nodes and then their weights
    constant: float  # and slope: the rule's
    slope: float
    terms: Floats
    slots: Integers
    path_weights: Floats  # with several paths of eta, each has all the blocks in turn


def build_table(
    garch: Garch,
    process: EtaProcess,
    rule: Rule,
    maturities: Integers,
    low: float,
    high: float,
    refinement: int = 0,
    shock: float | None = None,
) -> CoefficientTable:
    """Build the table for ascending `maturities`, valid for x from `low` to `high`.

    Four points for each unit of x keep the error in log implied volatility near 1e-6, and each
    `refinement` adds four. An ARMA's memory may be what shocks of size `shock`, by default sigma, leave.
    """
    if process.size > 1:
        refinement = min(refinement, max(4 - process.size, 0))  # more points would fill the memory
    count = _degree_count(process, low, high, refinement)
    grid = make_grid(process, low, high, count, process.sigma if shock is None else shock)
    steps = make_steps(process, grid, count)
    nodes = _node_blocks(rule)
    slots = _slots(maturities)
    size = len(grid.states)
    width = TERMS if process.sigma else KNOWN_TERMS
    terms = aligned(len(nodes), maturities.size, size, width)
    values = aligned(2, size, width)
    _sweep(garch, nodes, steps, grid.basis.trace_size, slots, terms, values, aligned(2 * size, KNOWN_TERMS))
    return CoefficientTable(
        grid.basis, nodes, rule.constant, rule.slope, terms, slots, path_weights=np.ones(1)
    )


def build_anchored_table(
    garch: Garch,
    process: EtaProcess,
    rule: Rule,
    maturities: Integers,
    low: float,
    high: float,
    refinement: int,
    method: str,
) -> CoefficientTable:
    """Build any method's table, for ascending `maturities` that span at most a factor of two.

    The accurate price's paths depend on the maturity, so no sweep serves two. Instead the direct recursion
    runs from each state of the grid to a few maturities, and a polynomial through those gives the others.
    """
    count = _degree_count(process, low, high, refinement)
    if process.size > 1:
        # An ARMA has many states for each degree, so its count does not grow with the range.
        count = 4 * (2 + refinement)
    grid = make_grid(process, low, high, count, process.sigma)
    states = grid.states - process.zeta * np.eye(process.size)[0]
    anchors, from_anchors = _anchor_maturities(maturities, _ANCHORS + refinement)
    nodes = _node_blocks(rule)
    at_anchors = []
    for days in anchors:
        mixture = mixture_for(method, process, days)
        by_point = path_terms(garch, process, mixture, rule.nodes, process.expected_etas(states, days))
        coefficients = grid.to_coefficients @ by_point.reshape(len(states), -1)
        at_anchors.append(coefficients.reshape(len(states), -1, TERMS))
    by_block = np.transpose(at_anchors, (2, 0, 1, 3))
    terms = aligned(len(by_block), maturities.size, len(states), TERMS)
    with np.errstate(all="ignore"):
        flat = terms.reshape(len(terms), maturities.size, -1)
        np.matmul(from_anchors, by_block.reshape(len(terms), len(anchors), -1), out=flat)
    return CoefficientTable(
        grid.basis, nodes, rule.constant, rule.slope, terms, _slots(maturities), mixture.weights
    )


def _anchor_maturities(maturities: Integers, count: int) -> tuple[list[int], Floats]:
    """Choose up to `count` maturities, and the matrix that interpolates from them to all."""
    if maturities.size <= count:
        return maturities.tolist(), np.eye(maturities.size)
    middle = (maturities[0] + maturities[-1]) / 2
    radius = maturities[-1] - middle
    anchors = np.unique(np.round(middle + radius * chebyshev.chebpts2(count)))
    at_anchors = chebyshev.chebvander((anchors - middle) / radius, anchors.size - 1)
    at_all = chebyshev.chebvander((maturities - middle) / radius, anchors.size - 1)
    return anchors.astype(int).tolist(), at_all @ np.linalg.inv(at_anchors)


def _slots(maturities: Integers) -> Integers:
    """Give each number of days its place in the table. One that is no maturity borrows that of the next."""
    return np.searchsorted(maturities, np.arange(maturities[-1] + 1))


def _degree_count(process: EtaProcess, low: float, high: float, refinement: int) -> int:
    least = 2 if process.sigma else 1
    return 4 * (max(math.ceil(high - low - 1e-9), least) + refinement)


def _node_blocks(rule: Rule) -> Floats:
    """Arrange a rule in blocks of two rows: the nodes and their weights. Spare lanes have no weight."""
    pairs = np.zeros((2, LANES * math.ceil(rule.nodes.size / LANES)), complex)
    pairs[0] = rule.nodes[-1]
    pairs[:, : rule.nodes.size] = rule.nodes, rule.weights
    return pairs.view(float).reshape(2, -1, LANES, 2).transpose(1, 0, 3, 2).reshape(-1, 2 * ROW)


@compiled(allocates=False)
def _sweep(
    garch: Garch,
    nodes: Floats,
    steps: Steps,
    trace_size: int,
    slots: Integers,
    terms: Floats,
    values: Floats,
    shocked: Floats,
) -> None:
    """Fill `terms` from expiry backwards, a block at a time, so that the work stays in the cache.

    `values` has two parts: the terms at each state of the grid, and the next day's at its successor.
    """
    size = terms.shape[2]
    width = terms.shape[3]
    today = values[0]
    moved = values[1]
    for block in range(len(nodes)):
        moved.fill(0.0)
        shocked.fill(0.0)
        for days in range(1, slots.size):
            coefficients = terms[block, slots[days]]
            _step(garch, nodes[block], steps.etas, moved, shocked, today)
            # Part 0 is A and b, and part 1 the trace. One loop for both is quicker to compile.
            for part in range(2 if width > KNOWN_TERMS else 1):
                start = 0 if part == 0 else KNOWN_TERMS
                end = KNOWN_TERMS if part == 0 else width
                used = size if part == 0 else trace_size
                _multiply(steps.to_coefficients, today, coefficients, used, size, start, end)
                _multiply(steps.move, coefficients, moved, size, used, start, end)
                if part == 0 and width > KNOWN_TERMS:
                    _multiply(steps.shock, coefficients, shocked, 2 * size, size, start, end)


@compiled(inner=True, allocates=False)
def _multiply(
    matrix: Floats, rows: Floats, out: Floats, height: int, depth: int, start: int, end: int
) -> None:
    """Set out[:height, start:end] to matrix[:height, :depth] @ rows[:depth, start:end].

    Two rows of the result and four of `rows` at a time spare memory traffic.
    """
    for r in range(0, height, 2):
        u = matrix[r]
        v = matrix[r + 1]
        upper = out[r, start:end]
        lower = out[r + 1, start:end]
        for i in range(upper.size):
            upper[i] = 0.0
            lower[i] = 0.0
        for p in range(0, depth, 4):
            u0 = u[p]
            u1 = u[p + 1]
            u2 = u[p + 2]
            u3 = u[p + 3]
            v0 = v[p]
            v1 = v[p + 1]
            v2 = v[p + 2]
            v3 = v[p + 3]
            for i in range(upper.size):
                column = np.uint64(start + i)
                y0 = rows[p, column]
                y1 = rows[p + 1, column]
                y2 = rows[p + 2, column]
                y3 = rows[p + 3, column]
                upper[i] += u0 * y0 + u1 * y1 + u2 * y2 + u3 * y3
                lower[i] += v0 * y0 + v1 * y1 + v2 * y2 + v3 * y3


@compiled(inner=True, allocates=False)
def _step(garch: Garch, nodes: Floats, etas: Floats, moved: Floats, shocked: Floats, today: Floats) -> None:
    """Step one day back, from the next day's terms and their derivatives in its shock."""
    for point in range(etas.size):
        eta = etas[point]
        later = moved[point]
        row = today[point]
        first = shocked[point]
        second = shocked[etas.size + point]
        for i in range(LANES):
            day = day_terms(garch, get(nodes, i), eta, get(later, B + i))
            put(row, i, get(later, i) + day.g + log(day.root))
            put(row, B + i, day.f)
        if row.size > KNOWN_TERMS:
            for i in range(LANES):
                day = day_terms(garch, get(nodes, i), eta, get(later, B + i))
                a1 = get(first, i)
                b1 = get(first, B + i)
                c0, c1, c2 = carry_correction(
                    day,
                    get(later, C0 + i) + a1 * a1 + get(second, i),
                    get(later, C1 + i) + times(2.0, a1 * b1) + get(second, B + i),
                    get(later, C2 + i) + b1 * b1,
                )
                put(row, C0 + i, c0)
                put(row, C1 + i, c1)
                put(row, C2 + i, c2)


def workspace(table: CoefficientTable) -> tuple[Floats, Floats]:
    """Allocate room for `interpolation_weights` and for `table_value`."""
    return np.empty(4 * table.terms.shape[2]), aligned(len(table.nodes), 4 * ROW)


@compiled(inner=True, allocates=False)
def table_value(
    table: CoefficientTable,
    weights: Floats,
    moneyness: float,
    days: int,
    h: float,
    work: Floats,
    is_repeat: bool,
) -> tuple[float, float]:
    """Compute the paper's formula for an out-of-the-money price, and its derivative in x.

    If only the strike differs from the last call's, `is_repeat` spares the interpolation.
    """
    value = table.constant + table.slope * moneyness - max(1 - moneyness, 0.0)
    log_strike = math.log(moneyness)
    slope = 0.0
    for block in range(len(table.nodes)):
        terms = table.terms[block, table.slots[days]]
        nodes = table.nodes[block]
        sums = work[block]
        if not is_repeat:
            for i in range(4 * ROW):
                sums[i] = 0.0
            _interpolate(terms, weights, len(terms), h, False, sums)
            if terms.shape[1] > KNOWN_TERMS:
                _interpolate(terms, weights, table.grid.trace_size, h, True, sums[_TRACE:])
        for i in range(LANES):
            exponent = get(sums, _EXPONENT + i) + times(log_strike, 1 - get(nodes, i))
            along_path = get(nodes, ROW + i) * exp(exponent)
            term = along_path * (1 + times(0.5, get(sums, _TRACE + i)))
            value += term.real
            slope += (term * get(sums, _EXPONENT_SLOPE + i)).real
            slope += (along_path * get(sums, _TRACE_SLOPE + i)).real / 2
    return value, slope


@compiled(inner=True, allocates=False)
def _interpolate(terms: Floats, weights: Floats, count: int, h: float, is_trace: bool, sums: Floats) -> None:
    """Add A + b h or the trace to `sums`, from `count` coefficients, and after it its derivative in x.

    Memory traffic bounds this loop, and with it the likelihood. Four coefficients at a time halve that.
    """
    for p in range(0, count, 4):
        q = terms.shape[0] + p
        w0 = weights[p]
        w1 = weights[p + 1]
        w2 = weights[p + 2]
        w3 = weights[p + 3]
        d0 = weights[q]
        d1 = weights[q + 1]
        d2 = weights[q + 2]
        d3 = weights[q + 3]
        for i in range(ROW):
            y0 = _in_h(terms, p, i, h, is_trace)
            y1 = _in_h(terms, p + 1, i, h, is_trace)
            y2 = _in_h(terms, p + 2, i, h, is_trace)
            y3 = _in_h(terms, p + 3, i, h, is_trace)
            sums[i] += w0 * y0 + w1 * y1 + w2 * y2 + w3 * y3
            sums[ROW + i] += d0 * y0 + d1 * y1 + d2 * y2 + d3 * y3


@compiled(inner=True, allocates=False)
def _in_h(terms: Floats, function: int, i: int, h: float, is_trace: bool) -> float:
    p = np.uint64(function)
    if is_trace:
        return (
            terms[p, np.uint64(C0 + i)] + (terms[p, np.uint64(C1 + i)] + terms[p, np.uint64(C2 + i)] * h) * h
        )
    return terms[p, np.uint64(i)] + terms[p, np.uint64(B + i)] * h
