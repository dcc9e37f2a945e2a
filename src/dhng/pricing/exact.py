"""The model's true option prices: the MGF given a path of eta is exact, so average it over paths of eta."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from dhng.arrays import Floats, Integers, Mask
from dhng.labels import keeps_index
from dhng.model.limits import MAX_EXACT_PATHS, daily_variance, whole_number
from dhng.model.parameters import Parameters
from dhng.pricing.black import black_vega
from dhng.pricing.direct import Maturity, rough_total_vol
from dhng.pricing.forward import Contracts, ForwardPrices, contracts, sampled_slope
from dhng.pricing.mixture import BATCH_PATHS, LEAST_BATCHES, EtaBatches
from dhng.pricing.quadrature import Rule, rule_for
from dhng.pricing.seeds import check_seed, stream
from dhng.pricing.valuation import NOISE, VALUE
from dhng.threads import map_in_threads, thread_count

DEFAULT_PATHS = 4096
MIN_PATHS = LEAST_BATCHES * BATCH_PATHS
_AGREEMENT = 1e-5
_REFINEMENTS = 12


@dataclass(frozen=True)
class SampledPrices:
    """Prices from a random sample, with their standard errors.

    Attributes
    ----------
    prices : ForwardPrices
        The estimated prices.
    standard_error : array
        The standard error of each price, per unit of forward.
    """

    prices: ForwardPrices
    standard_error: Floats

    @property
    def log_vol_error(self) -> Floats:
        """The standard error of log implied volatility."""
        vol = self.prices.total_vol
        return self.standard_error / (black_vega(self.prices.moneyness, vol) * vol)


@keeps_index("moneyness", "days", "h", "eta")
def exact_prices(
    parameters: Parameters,
    moneyness: ArrayLike,
    days: ArrayLike,
    h: ArrayLike,
    eta: ArrayLike,
    *,
    memory: ArrayLike | None = None,
    paths: int = DEFAULT_PATHS,
    seed: int = 0,
    h_unit: str | None = None,
) -> SampledPrices:
    """Price options without any expansion, by averaging over simulated paths of eta with normal shocks.

    Parameters
    ----------
    parameters : Parameters
        The model.
    moneyness : array_like
        The strike over the forward. It broadcasts with the next three arguments.
    days : array_like
        Trading days to expiry.
    h : array_like
        Tomorrow's physical variance, daily.
    eta : array_like
        Today's variance risk ratio.
    memory : array_like, optional
        The rest of an ARMA's state.
    paths : int
        The paths for each distinct maturity and state, from 1,024 to 10 million. The number is rounded up
        to a multiple of 64.
    seed : int
        Each maturity and state gets the same random numbers, whatever the options' order.
    h_unit : str, optional
        "daily" or "annual". Without it h is daily, and a value that looks annual is refused.

    Returns
    -------
    SampledPrices
        Undiscounted prices per unit of forward. A price whose integral does not settle is NaN.
    """
    h = daily_variance(parameters, h, h_unit)
    options = contracts(parameters, moneyness, days, h, eta, "dhng", memory)
    return average_over_eta(options, paths, seed)


def check_sampling(paths: int, seed: int) -> None:
    """Refuse a bad number of paths or a bad seed, even where no draw turns out to be needed."""
    whole_number("paths", paths, MIN_PATHS, MAX_EXACT_PATHS)
    check_seed(seed)


def average_over_eta(options: Contracts, paths: int, seed: int) -> SampledPrices:
    check_sampling(paths, seed)
    values = np.zeros(options.days.size)
    errors = np.zeros(options.days.size)

    def fill(group: tuple[Maturity, Integers]) -> None:
        maturity, rows = group
        strikes = options.moneyness[rows]
        if maturity.days == 1 or maturity.process.sigma == 0:
            values[rows] = maturity.settle(strikes)[VALUE]
        else:
            values[rows], errors[rows] = _average(maturity, strikes, math.ceil(paths / BATCH_PATHS), seed)

    map_in_threads(fill, options.by_maturity(np.arange(options.days.size)), thread_count(None))
    errors[np.isnan(values)] = np.nan
    find_slope = partial(sampled_slope, partial(_values, paths, seed), options)
    return SampledPrices(options.prices(values, find_slope), errors.reshape(options.shape))


def _values(paths: int, seed: int, options: Contracts) -> Floats:
    return average_over_eta(options, paths, seed).prices.time_value


def _average(maturity: Maturity, strikes: Floats, count: int, seed: int) -> Floats:
    """Estimate prices and standard errors from `count` independent batches, with control variates."""
    batches = EtaBatches(maturity.process, maturity.etas)
    pilot, _ = batches.draw(stream(seed, 0))
    rule, settled = _choose_rule(replace(maturity, mixture=pilot), strikes)
    values = np.empty((count, strikes.size))
    regressors = np.ones((count, 3))
    for index in range(count):
        batch, controls = batches.draw(stream(seed, index))
        values[index] = replace(maturity, mixture=batch).valuation(rule, strikes)[VALUE]
        regressors[index, 1:] = controls
    if not np.isfinite(regressors).all():
        regressors = regressors[:, :1]
    # The controls have mean zero, so the intercept is the price.
    solver = np.linalg.pinv(regressors, rtol=1e-10)
    coefficients = solver @ values
    variance = ((values - regressors @ coefficients) ** 2).sum(axis=0) / (count - regressors.shape[1])
    estimate = np.array([coefficients[0], np.sqrt(variance * (solver[0] @ solver[0]))])
    return np.where(settled, estimate, np.nan)


def _choose_rule(pilot: Maturity, strikes: Floats) -> tuple[Rule, Mask]:
    """Find the first rule that a finer one confirms on one batch, and say which prices it confirms."""
    likely = pilot.etas * pilot.mixture.factors[pilot.mixture.weights > 1e-4]
    vols = np.clip([rough_total_vol(pilot.garch, path, pilot.h) for path in likely], 1e-8, 6.0)

    def priced(refinement: int) -> tuple[Rule, Floats]:
        rule = rule_for(vols.min(), vols.max(), 0.13 / 1.6**refinement, 14 * 1.4**refinement)
        return rule, pilot.valuation(rule, strikes)[VALUE]

    rule, values = priced(0)
    for refinement in range(1, _REFINEMENTS + 1):
        finer_rule, finer = priced(refinement)
        settled = np.abs(finer - values) <= _AGREEMENT * np.abs(finer) + NOISE * np.maximum(strikes, 1)
        if (settled | np.isnan(finer)).all():
            break
        rule = finer_rule
        values = finer
    return rule, settled
