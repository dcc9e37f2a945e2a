"""Prices at many states, read from two tables that check each other."""

import math

import numpy as np

from dhng.arrays import Floats, Integers
from dhng.compiled import compiled
from dhng.model.eta import EtaProcess
from dhng.model.garch import Garch
from dhng.pricing.direct import rough_total_vol
from dhng.pricing.elementary import exp, times
from dhng.pricing.grid import interpolation_weights
from dhng.pricing.mixture import mixture_for
from dhng.pricing.quadrature import rule_for
from dhng.pricing.recursion import C0, C1, C2, LANES, ROW, TERMS, A, B, get
from dhng.pricing.table import CoefficientTable, build_anchored_table, build_table
from dhng.pricing.valuation import (
    DELTA,
    FIELDS,
    GAMMA,
    HIGHEST_PART,
    LINEAR_PART,
    PER_LOG_ETA,
    PER_LOG_H,
    SQUARED_PART,
    VALUE,
    agree,
)

# The range in log eta that tables cover: eta from 0.25 to 10.5.
TABLE_RANGE = (-1.4, 2.35)
# For a coarse and a fine table: the step and the reach of its rule, and the refinement of its grid.
_FORMULA_TABLES = ((0.13, 20.0, 0), (0.1, 30.0, 1))
_ACCURATE_TABLES = ((0.17, 20.0, 0), (0.12, 30.0, 1))
_LARGEST_VOL = 6.0

TablePair = tuple[CoefficientTable, CoefficientTable]


def total_vol_range(garch: Garch, days: Integers, h: Floats, eta: Floats) -> tuple[float, float]:
    """Approximate a panel's least and greatest total volatility, from its extreme states."""
    guide = days * h * eta
    extremes = {guide.argmin(), guide.argmax(), days.argmin(), days.argmax(), (days * eta**2).argmax()}
    vols = [rough_total_vol(garch, np.full(days[i], eta[i]), h[i]) for i in extremes]
    return min(vols), min(max(vols), _LARGEST_VOL)


def table_pair(
    garch: Garch,
    process: EtaProcess,
    method: str,
    maturities: Integers,
    vols: tuple[float, float],
    span: tuple[float, float],
    fineness: int = 1,
) -> TablePair:
    """Build two tables that share neither nodes nor points, for these `vols` and `span` of log eta."""
    has_levels = mixture_for(method, process, int(maturities[-1])).has_levels

    def build(step: float, reach: float, refinement: int) -> CoefficientTable:
        rule = rule_for(*vols, step / fineness, reach)
        refinement += fineness - 1
        if has_levels:
            return build_anchored_table(garch, process, rule, maturities, *span, refinement, method)
        if process.size > 1:
            # One sweep's table is too rough for an ARMA's formula to pass the check.
            return build_anchored_table(garch, process, rule, maturities, *span, refinement + 1, method)
        return build_table(garch, process, rule, maturities, *span, refinement)

    coarse, fine = _ACCURATE_TABLES if has_levels else _FORMULA_TABLES
    return build(*coarse), build(*fine)


def agreed_valuation(
    pair: TablePair, moneyness: Floats, days: Integers, h: Floats, states: Floats, derivatives: bool = False
) -> Floats:
    """Return the finer table's valuation where the two agree, and NaN elsewhere."""
    coarse = read_table(pair[0], moneyness, days, h, states)
    fine = read_table(pair[1], moneyness, days, h, states, derivatives)
    return np.where(agree(coarse[VALUE], fine[VALUE], pair[1].path_weights.size), fine, np.nan)


def read_table(
    table: CoefficientTable,
    moneyness: Floats,
    days: Integers,
    h: Floats,
    states: Floats,
    derivatives: bool = False,
) -> Floats:
    """Compute a row for each field of a Valuation, with NaN for a state outside the table.

    `states` has a row for each option: log eta, and then an ARMA's memory.
    """
    results = np.empty((FIELDS, days.size))
    _read(table, moneyness, days, h, states, derivatives, results)
    return results


@compiled()
def _read(
    table: CoefficientTable,
    moneyness: Floats,
    days: Integers,
    h: Floats,
    states: Floats,
    derivatives: bool,
    results: Floats,
) -> None:
    points = table.terms.shape[2]
    weights = np.empty(4 * points)
    # The five terms at the option's state, their derivatives in x, and each field's sums by lane.
    work = np.empty(2 * TERMS + FIELDS * LANES)
    paths = table.path_weights.size
    blocks = len(table.nodes)
    for n in range(days.size):
        for field in range(FIELDS):
            results[field, n] = math.nan
        if not interpolation_weights(table.grid, states[n, 0], states[n], weights):
            continue
        for i in range(work.size):
            work[i] = 0.0
        log_strike = math.log(moneyness[n])
        for path in range(paths):
            for block in range(blocks):
                terms = table.terms[path * blocks + block, table.slots[days[n]]]
                for row in range(2 if derivatives else 1):
                    _weigh(terms, weights, row * points, work, row * TERMS)
                _add_block(table.nodes[block], table.path_weights, path, log_strike, h[n], work)
        for field in range(FIELDS if derivatives else PER_LOG_ETA):
            total = 0.0
            for lane in range(LANES):
                total += work[2 * TERMS + field * LANES + lane]
            results[field, n] = total
        known = table.constant + table.slope * moneyness[n] - max(1 - moneyness[n], 0.0)
        results[VALUE, n] += known
        results[DELTA, n] += table.constant
        if paths > 1:
            results[HIGHEST_PART, n] += table.path_weights[paths - 1] * known


@compiled(inner=True, allocates=False)
def _weigh(terms: Floats, weights: Floats, first: int, work: Floats, at: int) -> None:
    """Set work[at:] to weights[first:] @ terms, four rows at a time to spare memory traffic."""
    for i in range(terms.shape[1]):
        work[np.uint64(at + i)] = 0.0
    for p in range(0, terms.shape[0], 4):
        w0 = weights[first + p]
        w1 = weights[first + p + 1]
        w2 = weights[first + p + 2]
        w3 = weights[first + p + 3]
        for i in range(terms.shape[1]):
            total = w0 * terms[p, i] + w1 * terms[p + 1, i] + w2 * terms[p + 2, i] + w3 * terms[p + 3, i]
            work[np.uint64(at + i)] += total


@compiled(inner=True, allocates=False)
def _add_block(
    nodes: Floats, path_weights: Floats, path: int, log_strike: float, h: float, work: Floats
) -> None:
    """Add one path's share of each field at a block of nodes."""
    weight = path_weights[path]
    keep_squared = 1.0 if path_weights.size > 1 else 0.0
    is_highest = keep_squared if path == path_weights.size - 1 else 0.0
    for lane in range(LANES):
        s = get(nodes, lane)
        exponent, half_trace = _at_variance(work, lane, h)
        along_path = times(weight, get(nodes, ROW + lane)) * exp(exponent + times(log_strike, 1 - s))
        linear = along_path * half_trace
        squared = times(0.5, linear * half_trace)
        whole = along_path + linear + times(keep_squared, squared)
        per_half_trace = along_path + times(keep_squared, linear)
        exponent_in_x, half_trace_in_x = _at_variance(work, TERMS + lane, h)
        half_trace_in_h = times(0.5, get(work, C1 + lane)) + times(h, get(work, C2 + lane))
        per_h = whole * get(work, B + lane) + per_half_trace * half_trace_in_h
        sums = 2 * TERMS + lane
        work[sums + VALUE * LANES] += whole.real
        work[sums + LINEAR_PART * LANES] += linear.real
        work[sums + SQUARED_PART * LANES] += squared.real
        work[sums + HIGHEST_PART * LANES] += is_highest * whole.real
        work[sums + PER_LOG_ETA * LANES] += (whole * exponent_in_x + per_half_trace * half_trace_in_x).real
        work[sums + PER_LOG_H * LANES] += h * per_h.real
        work[sums + DELTA * LANES] += (s * whole).real
        work[sums + GAMMA * LANES] += (s * (s - 1) * whole).real


@compiled(inner=True, allocates=False)
def _at_variance(terms: Floats, i: int, h: float) -> tuple[complex, complex]:
    """Evaluate A + b h, and half of c0 + c1 h + c2 h^2."""
    trace = get(terms, i + C0) + times(h, get(terms, i + C1) + times(h, get(terms, i + C2)))
    return get(terms, i + A) + times(h, get(terms, i + B)), times(0.5, trace)
