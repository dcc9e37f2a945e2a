"""One table per parameter vector: the MGF's terms for every maturity, as polynomials in the state of log eta.

The recursion runs at the points of a `grid`. Fixed matrices move all terms to the next day's expected
state and differentiate them in its shock, so a single backward sweep gives every maturity. An option then
costs one interpolation, which also gives its derivative in x = log eta.

Nodes come in blocks of LANES, with real and imaginary parts apart, so that the compiler vectorises over a
block. A row of terms has a block's A and b and then, at second order, its c0, c1 and c2.
"""

import math
from typing import NamedTuple

import numpy as np

from dhng.arrays import Floats, Integers
from dhng.compiled import compiled
from dhng.model.eta import EtaProcess
from dhng.model.garch import Garch
from dhng.pricing.elementary import exp, log, times
from dhng.pricing.grid import LARGEST_STATE, Grid, Steps, interpolation_weights, make_grid
from dhng.pricing.quadrature import Rule
from dhng.pricing.recursion import LANES, carry_correction, day_terms

# The room that a block's values of one complex term take, of two, and so on.
_ONE, _TWO, _THREE, _FOUR, _FIVE = range(2 * LANES, 12 * LANES, 2 * LANES)


class Table(NamedTuple):
    """The MGF's terms, of which `terms[block, slots[days], point]` is a row."""

    grid: Grid
    nodes: Floats  # a row for each block, with its nodes and then their weights
    constant: float  # and slope: the rule's
    slope: float
    terms: Floats
    slots: Integers


def build_table(
    garch: Garch,
    process: EtaProcess,
    rule: Rule,
    maturities: Integers,
    low: float,
    high: float,
    refinement: int = 0,
    shock: float | None = None,
) -> Table:
    """Build the table for ascending `maturities`, valid for x from `low` to `high`.

    Four points for each unit of x keep the error in log implied volatility near 1e-6, and each
    `refinement` adds four. An ARMA's memory may be what shocks of size `shock`, by default sigma, leave.
    """
    if process.size > 1:
        refinement = min(refinement, LARGEST_STATE + 1 - process.size)  # more points would fill the memory
    count = 4 * (max(math.ceil(high - low - 1e-9), 2 if process.sigma else 1) + refinement)
    grid, steps = make_grid(process, low, high, count, process.sigma if shock is None else shock)
    spare = -rule.nodes.size % LANES
    pairs = np.array([np.pad(rule.nodes, (0, spare), "edge"), np.pad(rule.weights, (0, spare))])
    nodes = pairs.view(float).reshape(2, -1, LANES, 2).transpose(1, 0, 3, 2).reshape(-1, _TWO)
    # A day that is no maturity borrows the slot of the next one.
    slots = np.searchsorted(maturities, np.arange(maturities[-1] + 1))
    points = steps.etas.size
    width = _FIVE if process.sigma else _TWO
    terms = _aligned(len(nodes), maturities.size, points, width)
    _sweep(garch, nodes, steps, slots, terms, _aligned(points, width), _aligned(2 * points, _TWO))
    return Table(grid, nodes, rule.constant, rule.slope, terms, slots)


@compiled(inner=True, allocates=False)
def _get(values: Floats, i: int) -> complex:
    return complex(values[np.uint64(i)], values[np.uint64(i + LANES)])


@compiled(inner=True, allocates=False)
def _put(values: Floats, i: int, z: complex) -> None:
    values[np.uint64(i)] = z.real
    values[np.uint64(i + LANES)] = z.imag


@compiled(allocates=False)
def _sweep(
    garch: Garch, nodes: Floats, steps: Steps, slots: Integers, terms: Floats, moved: Floats, shocked: Floats
) -> None:
    """Fill `terms` from expiry backwards, a block at a time, so that the work stays in the cache."""
    for block in range(len(nodes)):
        moved.fill(0.0)
        shocked.fill(0.0)
        for days in range(1, slots.size):
            today = terms[block, slots[days]]
            _step(garch, nodes[block], steps.etas, moved, shocked, today)
            _multiply(steps.move, today, moved)
            if terms.shape[3] > _TWO:
                _multiply(steps.shock, today, shocked)


@compiled(inner=True, allocates=False)
def _multiply(matrix: Floats, rows: Floats, out: Floats) -> None:
    """Set `out` to the first columns of matrix @ rows, two rows at a time."""
    out.fill(0.0)
    for r in range(0, len(matrix), 2):
        u = matrix[r]
        v = matrix[r + 1]
        upper = out[r]
        lower = out[r + 1]
        for p in range(0, len(rows), 4):
            u0 = u[p]
            u1 = u[p + 1]
            u2 = u[p + 2]
            u3 = u[p + 3]
            v0 = v[p]
            v1 = v[p + 1]
            v2 = v[p + 2]
            v3 = v[p + 3]
            for i in range(upper.size):
                y0 = rows[p, i]
                y1 = rows[p + 1, i]
                y2 = rows[p + 2, i]
                y3 = rows[p + 3, i]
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
            day = day_terms(garch, _get(nodes, i), eta, _get(later, i + _ONE))
            _put(row, i, _get(later, i) + day.g + log(day.root))
            _put(row, i + _ONE, day.f)
        if row.size > _TWO:
            for i in range(LANES):
                day = day_terms(garch, _get(nodes, i), eta, _get(later, i + _ONE))
                a1 = _get(first, i)
                b1 = _get(first, i + _ONE)
                c0, c1, c2 = carry_correction(
                    day,
                    _get(later, i + _TWO) + a1 * a1 + _get(second, i),
                    _get(later, i + _THREE) + times(2.0, a1 * b1) + _get(second, i + _ONE),
                    _get(later, i + _FOUR) + b1 * b1,
                )
                _put(row, i + _TWO, c0)
                _put(row, i + _THREE, c1)
                _put(row, i + _FOUR, c2)


def workspace(table: Table) -> tuple[Floats, Floats]:
    """Allocate room for `interpolation_weights` and for `table_value`."""
    return np.empty(4 * table.terms.shape[2]), _aligned(_FOUR)


@compiled(inner=True, allocates=False)
def table_value(
    table: Table, weights: Floats, moneyness: float, days: int, h: float, sums: Floats
) -> tuple[float, float]:
    """Compute an out-of-the-money price and its derivative in x."""
    value = table.constant + table.slope * moneyness - max(1 - moneyness, 0.0)
    log_strike = math.log(moneyness)
    slope = 0.0
    for block in range(len(table.nodes)):
        terms = table.terms[block, table.slots[days]]
        nodes = table.nodes[block]
        # A + b h, its derivative in x, tr(H Sigma) and its derivative.
        for i in range(_FOUR):
            sums[i] = 0.0
        _interpolate(terms, weights, 0, h, False, sums)
        if terms.shape[1] > _TWO:
            _interpolate(terms, weights, _TWO, h, True, sums[_TWO:])
        for i in range(LANES):
            known = _get(nodes, _ONE + i) * exp(_get(sums, i) + times(log_strike, 1 - _get(nodes, i)))
            term = known * (1 + times(0.5, _get(sums, _TWO + i)))
            value += term.real
            slope += (term * _get(sums, _ONE + i)).real + (known * _get(sums, _THREE + i)).real / 2
    return value, slope


@compiled(inner=True, allocates=False)
def _interpolate(terms: Floats, weights: Floats, at: int, h: float, quadratic: bool, sums: Floats) -> None:
    """Add a block's polynomial in h to `sums`, and after it its derivative in x.

    Memory traffic bounds this loop, and with it the likelihood. Four points at a time halve that.
    """
    for p in range(0, terms.shape[0], 4):
        q = terms.shape[0] + p
        w0 = weights[p]
        w1 = weights[p + 1]
        w2 = weights[p + 2]
        w3 = weights[p + 3]
        d0 = weights[q]
        d1 = weights[q + 1]
        d2 = weights[q + 2]
        d3 = weights[q + 3]
        for i in range(_ONE):
            y0 = _in_h(terms, p, at + i, h, quadratic)
            y1 = _in_h(terms, p + 1, at + i, h, quadratic)
            y2 = _in_h(terms, p + 2, at + i, h, quadratic)
            y3 = _in_h(terms, p + 3, at + i, h, quadratic)
            sums[i] += w0 * y0 + w1 * y1 + w2 * y2 + w3 * y3
            sums[_ONE + i] += d0 * y0 + d1 * y1 + d2 * y2 + d3 * y3


@compiled(inner=True, allocates=False)
def _in_h(terms: Floats, point: int, i: int, h: float, quadratic: bool) -> float:
    p = np.uint64(point)
    at = np.uint64(i)
    linear = terms[p, at + np.uint64(_ONE)]
    if quadratic:
        linear += terms[p, at + np.uint64(_TWO)] * h
    return terms[p, at] + linear * h


def _aligned(*shape: int) -> Floats:
    """Allocate an array that starts on a cache line. A vector that straddles two is read twice."""
    room = np.empty(math.prod(shape) + 7)
    first = -room.ctypes.data % 64 // 8
    return room[first : first + math.prod(shape)].reshape(shape)


def table_values(table: Table, moneyness: Floats, days: Integers, h: Floats, x: Floats) -> Floats:
    """Compute a row of out-of-the-money prices and one of their derivatives in x; NaN outside the table.

    For an ARMA, `x` has a row for each option: log eta, and then the memory.
    """
    return _table_values(table, moneyness, days, h, x.reshape(days.size, table.grid.centre.size))


@compiled()
def _table_values(table: Table, moneyness: Floats, days: Integers, h: Floats, states: Floats) -> Floats:
    results = np.empty((2, days.size))
    weights = np.empty(4 * table.terms.shape[2])
    sums = np.empty(_FOUR)
    for i in range(days.size):
        results[0, i] = results[1, i] = math.nan
        if interpolation_weights(table.grid, states[i, 0], states[i], weights):
            results[0, i], results[1, i] = table_value(table, weights, moneyness[i], days[i], h[i], sums)
    return results
