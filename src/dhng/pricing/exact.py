"""The model's true option prices: the MGF given a path of eta is exact, so average it over paths of eta."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from dhng.arrays import Complexes, Floats
from dhng.labels import keeps_index
from dhng.model.limits import MAX_EXACT_PATHS, warn_if_annual, whole_number
from dhng.model.parameters import Parameters
from dhng.pricing.black import black_vega
from dhng.pricing.direct import NOISE, Maturity, rough_total_vol
from dhng.pricing.eta_batches import BATCH_PATHS, EtaBatch, EtaBatches
from dhng.pricing.forward import Contracts, ForwardPrices, contracts
from dhng.pricing.mgf import path_mgf
from dhng.pricing.quadrature import Rule, rule_for, time_values
from dhng.pricing.seeds import stream

DEFAULT_PATHS = 4096
# Fewer batches than this would leave the standard error itself too uncertain.
MIN_PATHS = 16 * BATCH_PATHS
_AGREEMENT = 1e-5
_REFINEMENTS = 12


@dataclass(frozen=True)
class SampledPrices:
    """Prices from a random sample, with the standard error of each price per unit of forward."""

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
) -> SampledPrices:
    """Price options without the second-order approximation, by averaging over paths of eta.

    Prices are undiscounted, per unit of forward. Each distinct (days, h, eta) gets `paths` paths with normal
    shocks, rounded up to a multiple of 64, from the same random numbers whatever the options' order.
    A price whose integral does not settle is NaN.
    """
    options = contracts(parameters, moneyness, days, h, eta, "dhng", memory)
    warn_if_annual(parameters, options.h)
    return average_over_eta(options, paths, seed)


def average_over_eta(options: Contracts, paths: int, seed: int) -> SampledPrices:
    paths = whole_number("paths", paths, MIN_PATHS, MAX_EXACT_PATHS)
    stream(seed)  # refuses a bad seed even where no draw is needed
    results = np.zeros((2, options.days.size))
    for maturity, rows in options.by_maturity(np.arange(options.days.size)):
        strikes = options.moneyness[rows]
        if maturity.days == 1 or maturity.process.sigma == 0:
            known = replace(maturity, process=replace(maturity.process, sigma=0.0))
            results[0, rows] = known.settle(strikes)[1]
        else:
            results[:, rows] = _average(maturity, strikes, -(-paths // BATCH_PATHS), seed)
    values, errors = results.reshape(2, *options.shape)
    prices = ForwardPrices(options.moneyness.reshape(options.shape), values)
    return SampledPrices(prices, np.where(np.isnan(values), np.nan, errors))


def _average(maturity: Maturity, strikes: Floats, count: int, seed: int) -> Floats:
    """Estimate prices and standard errors from `count` independent batches, with control variates."""
    batches = EtaBatches(maturity)
    rule, settled = _choose_rule(maturity, batches.draw(stream(seed, 0)), strikes)
    values = np.empty((count, strikes.size))
    regressors = np.ones((count, 3))
    for index in range(count):
        batch = batches.draw(stream(seed, index))
        values[index] = time_values(rule, _mean_mgf(maturity, batch, rule), strikes)
        regressors[index, 1:] = batch.controls
    if not np.isfinite(regressors).all():
        regressors = regressors[:, :1]
    # The controls have mean zero, so the intercept is the price.
    solver = np.linalg.pinv(regressors, rtol=1e-10)
    coefficients = solver @ values
    variance = ((values - regressors @ coefficients) ** 2).sum(axis=0) / (count - regressors.shape[1])
    estimate = np.array([coefficients[0], np.sqrt(variance * (solver[0] @ solver[0]))])
    return np.where(settled, estimate, np.nan)


def _mean_mgf(maturity: Maturity, batch: EtaBatch, rule: Rule) -> Complexes:
    values = np.array(
        [path_mgf(maturity.garch, rule.nodes, path, maturity.h, 0.0, 0.0) for path in batch.etas]
    )
    return (batch.weights[:, None] * values).sum(axis=0)


def _choose_rule(maturity: Maturity, pilot: EtaBatch, strikes: Floats) -> tuple[Rule, np.ndarray]:
    """Find the first rule that a finer one confirms on one batch, and say which prices it confirms."""
    likely = pilot.etas[pilot.weights > 1e-4]
    vols = np.clip([rough_total_vol(maturity.garch, path, maturity.h) for path in likely], 1e-8, 6.0)

    def priced(level: int) -> tuple[Rule, Floats]:
        rule = rule_for(vols.min(), vols.max(), 0.13 / 1.6**level, 14 * 1.4**level)
        return rule, time_values(rule, _mean_mgf(maturity, pilot, rule), strikes)

    rule, values = priced(0)
    for level in range(1, _REFINEMENTS + 1):
        finer_rule, finer = priced(level)
        settled = np.abs(finer - values) <= _AGREEMENT * np.abs(finer) + NOISE * np.maximum(strikes, 1)
        if (settled | np.isnan(finer)).all():
            break
        rule = finer_rule
        values = finer
    return rule, settled
