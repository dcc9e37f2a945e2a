"""Option prices from simulated paths of the true risk-neutral model.

No MGF enters, not even in the control variates, so these prices are an independent check on the others.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from dhng.arrays import Floats, Integers
from dhng.compiled import compiled
from dhng.labels import keeps_index
from dhng.model.limits import daily_variance
from dhng.model.parameters import Parameters
from dhng.pricing.exact import SampledPrices
from dhng.pricing.forward import Contracts, contracts, sampled_slope
from dhng.pricing.path_blocks import (
    ETAS,
    EXPECTED_VARIANCE,
    SHOCKS,
    SURPRISE,
    VARIANCE,
    Simulation,
    batch_pairs,
    map_batches,
)

_REGRESSORS = 9  # a constant and the controls
_MEAN_ABSOLUTE_NORMAL = math.sqrt(2 / math.pi)


@dataclass(frozen=True)
class MonteCarloPrices(SampledPrices):
    """Prices from simulated returns, with more detail on their errors than `SampledPrices` has.

    Attributes
    ----------
    plain_error : array
        The standard error that each call would have had from as many paths with no variance reduction.
    batch_errors : array
        Each independent batch's price less the overall one, with the batches on the first axis.
    """

    plain_error: Floats
    batch_errors: Floats


@keeps_index("moneyness", "days", "h", "eta")
def monte_carlo_prices(
    parameters: Parameters,
    moneyness: ArrayLike,
    days: ArrayLike,
    h: ArrayLike,
    eta: ArrayLike,
    *,
    memory: ArrayLike | None = None,
    paths: int = 1_000_000,
    seed: int = 0,
    threads: int | None = None,
    h_unit: str | None = None,
) -> MonteCarloPrices:
    """Price options by simulating returns and eta, with antithetic and control variates.

    A strike that no path reaches has a price of 0, so `exact_prices` suits far strikes better.

    Parameters
    ----------
    parameters : Parameters
        The model.
    moneyness, days, h, eta, memory, h_unit
        As for `exact_prices`.
    paths : int
        The paths from each state, from 2,000 to a billion. Memory does not grow with their number.
    seed : int
        The seed of the random numbers, which all states share.
    threads : int, optional
        The number of threads, by default one for each core. The result does not depend on it.

    Returns
    -------
    MonteCarloPrices
        Undiscounted prices per unit of forward, with their standard errors.
    """
    h = daily_variance(parameters, h, h_unit)
    return _simulated_prices(
        contracts(parameters, moneyness, days, h, eta, "dhng", memory), paths, seed, threads
    )


def _values(paths: int, seed: int, threads: int | None, options: Contracts) -> Floats:
    return _simulated_prices(options, paths, seed, threads).prices.time_value


def _simulated_prices(options: Contracts, paths: int, seed: int, threads: int | None) -> MonteCarloPrices:
    pairs = np.array(batch_pairs(paths))
    if not options.days.size:
        empty = np.empty(options.shape)
        return MonteCarloPrices(options.prices(empty), empty, empty, np.empty((pairs.size, *empty.shape)))
    starts, start_of = np.unique(np.column_stack([options.h, options.states]), axis=0, return_inverse=True)
    recorded, day_of = np.unique(options.days, return_inverse=True)
    simulation = Simulation(
        options.garch, options.process, recorded, starts[:, 0].copy(), starts[:, 1:].copy()
    )
    groups, group_of = np.unique(np.column_stack([start_of.ravel(), day_of]), axis=0, return_inverse=True)
    group_of = group_of.ravel()
    mean_etas = _mean_eta_sums(simulation)

    def summarise(blocks: Iterator[Floats]) -> tuple[Floats, Floats]:
        grams = np.zeros((len(groups), _REGRESSORS, _REGRESSORS))
        products = np.zeros((group_of.size, _REGRESSORS + 3))
        for records in blocks:
            spots = np.exp(records[:, :, SURPRISE] - records[:, :, VARIANCE] / 2)
            _accumulate(
                records, spots, recorded, mean_etas, groups, group_of, options.moneyness, grams, products
            )
        return grams, products

    batches = map_batches(simulation, summarise, paths, seed, threads)
    grams = np.array([batch[0] for batch in batches])
    products = np.array([batch[1] for batch in batches])
    crosses = products[..., :_REGRESSORS]
    total = products.sum(axis=0)
    count = pairs.sum()
    # The controls have mean zero, so the intercept of the payoff on them is the price.
    inverses = _inverse(grams.sum(axis=0))[group_of]
    coefficients = (inverses * total[:, None, :_REGRESSORS]).sum(axis=2)
    squares, call_sum, call_squares = total[:, _REGRESSORS:].T
    residual = np.maximum(squares - (coefficients * total[:, :_REGRESSORS]).sum(axis=1), 0)
    errors = np.sqrt(residual / (count - _REGRESSORS) * inverses[:, 0, 0])
    plain = np.sqrt(np.maximum(call_squares - call_sum**2 / (2 * count), 0)) / (2 * count)
    batch_errors = (crosses[..., 0] - (grams[:, group_of, 0] * coefficients).sum(axis=2)) / pairs[:, None]
    find_slope = partial(sampled_slope, partial(_values, paths, seed, threads), options)
    return MonteCarloPrices(
        prices=options.prices(coefficients[:, 0], find_slope),
        standard_error=errors.reshape(options.shape),
        plain_error=plain.reshape(options.shape),
        batch_errors=batch_errors.reshape(-1, *options.shape),
    )


def _mean_eta_sums(simulation: Simulation) -> Floats:
    """Compute the expected sum of eta for each start and recorded day, from the lognormal law."""
    process = simulation.process
    responses = process.sigma * process.responses(int(simulation.days[-1]))
    variances = np.cumsum(responses**2) - responses**2
    sums = np.cumsum(simulation.expected_etas * np.exp(variances / 2), axis=1)
    return np.ascontiguousarray(sums[:, simulation.days - 1])


def _inverse(grams: Floats) -> Floats:
    """Invert Gram matrices, leaving out controls that are zero or repeat others, as at sigma = 0."""
    scales = np.sqrt(np.diagonal(grams, axis1=1, axis2=2) / grams[:, :1, 0])
    scales = np.where(scales > 1e-9, scales, np.inf)
    outer = scales[:, :, None] * scales[:, None, :]
    scaled = grams / outer
    usable = np.isfinite(scaled).all(axis=(1, 2), keepdims=True)
    return np.where(usable, np.linalg.pinv(np.where(usable, scaled, 0), rtol=1e-10) / outer, np.nan)


@compiled(inner=True, allocates=False)
def _dot(left: Floats, right: Floats) -> float:
    total = 0.0
    for i in range(left.size):
        total += left[i] * right[i]
    return total


@compiled(inner=True, allocates=False)
def _controls(sums: Floats, spots: Floats, days: int, mean_etas: float, out: Floats) -> None:
    """Fill in each antithetic pair's mean of the control variates, whose expectations are 0."""
    pairs = out.shape[1]
    per_shock = 1 / math.sqrt(days)
    for row in range(_REGRESSORS):
        for pair in range(pairs):
            out[row, pair] = 0.0
    for first in (0, pairs):
        for pair in range(pairs):
            i = first + pair
            surprise = sums[SURPRISE, i]
            variance = sums[VARIANCE, i]
            expected = sums[EXPECTED_VARIANCE, i]
            # Given the path of eta, `expected` is a constant, so it may scale a control.
            per_vol = 1 / math.sqrt(expected)
            z = sums[SHOCKS, i] * per_shock
            x = surprise * per_vol
            v = variance * per_vol**2
            out[0, pair] += 0.5
            out[1, pair] += (spots[i] - 1) / 2
            out[2, pair] += x
            out[3, pair] += x * x - v
            out[4, pair] += x * (x * x - 3 * v)
            out[5, pair] += v - 1
            out[6, pair] += abs(z) - _MEAN_ABSOLUTE_NORMAL
            out[7, pair] += z * z - 1
            out[8, pair] += sums[ETAS, i] / mean_etas - 1


@compiled()
def _accumulate(
    records: Floats,
    spots: Floats,
    days: Integers,
    mean_etas: Floats,
    groups: Integers,
    group_of: Integers,
    moneyness: Floats,
    grams: Floats,
    products: Floats,
) -> None:
    """Add a block to the regressions of each option's payoff on its group's controls."""
    pairs = spots.shape[2] // 2
    controls = np.empty((_REGRESSORS, pairs))
    payoffs = np.empty(pairs)
    for group in range(groups.shape[0]):
        start = groups[group, 0]
        record = groups[group, 1]
        spot = spots[start, record]
        _controls(records[start, record], spot, days[record], mean_etas[start, record], controls)
        for row in range(_REGRESSORS):
            for column in range(row + 1):
                grams[group, row, column] += _dot(controls[row], controls[column])
                grams[group, column, row] = grams[group, row, column]
        for option in range(moneyness.size):
            if group_of[option] != group:
                continue
            strike = moneyness[option]
            side = 1.0 if strike >= 1 else -1.0
            call_sum = 0.0
            call_squares = 0.0
            for i in range(pairs):
                one = spot[i] - strike
                other = spot[pairs + i] - strike
                payoffs[i] = (max(side * one, 0.0) + max(side * other, 0.0)) / 2
                call_sum += max(one, 0.0) + max(other, 0.0)
                call_squares += max(one, 0.0) ** 2 + max(other, 0.0) ** 2
            for row in range(_REGRESSORS):
                products[option, row] += _dot(controls[row], payoffs)
            products[option, _REGRESSORS] += _dot(payoffs, payoffs)
            products[option, _REGRESSORS + 1] += call_sum
            products[option, _REGRESSORS + 2] += call_squares
