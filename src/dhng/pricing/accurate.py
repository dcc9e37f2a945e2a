"""The default price: the integral over eta's level, and simulation where that expects to be poor."""

from functools import partial

import numpy as np

from dhng.arrays import Floats
from dhng.pricing.black import black_vega
from dhng.pricing.exact import DEFAULT_PATHS, SampledPrices, average_over_eta, check_sampling
from dhng.pricing.forward import Contracts, ForwardPrices, sampled_slope, settle
from dhng.pricing.valuation import VALUE, Valuation

# In log implied volatility. From this estimated error to twice it, a price passes gradually from the integral
# to the simulation, so that neighbouring strikes do not jump.
TOLERANCE = 0.01


def estimated_errors(prices: ForwardPrices, valuation: Floats) -> Floats:
    """Estimate the error of each price in log implied volatility. It is NaN where there is no volatility."""
    vol = np.ravel(prices.total_vol)
    with np.errstate(all="ignore"):
        return Valuation(*valuation).estimated_error(black_vega(np.ravel(prices.moneyness), vol) * vol)


def simulated_shares(options: Contracts, prices: ForwardPrices, valuation: Floats) -> Floats:
    """Compute the weight of the simulation in each price, from 0 to 1."""
    if not options.has_levels:
        return np.zeros(options.days.size)
    shares = np.clip(estimated_errors(prices, valuation) / TOLERANCE - 1, 0, 1)
    # A price beyond an arbitrage bound is simulated. One that is lost in rounding error would stay lost.
    is_hopeless = np.ravel(prices.is_noise) | np.isnan(valuation[VALUE])
    return np.where(is_hopeless, 0.0, np.nan_to_num(shares, nan=1.0))


def accurate_prices(
    options: Contracts, valuation: Floats | None = None, paths: int = DEFAULT_PATHS, seed: int = 0
) -> SampledPrices:
    """Price options by their method, from their `valuation` if it is at hand.

    Accurate prices that need it are simulated. The others have a standard error of 0.
    """
    check_sampling(paths, seed)
    if valuation is None:
        valuation = settle(options)
    prices = options.prices(valuation[VALUE])
    shares = simulated_shares(options, prices, valuation)
    errors = np.zeros(shares.size)
    rows = np.flatnonzero(shares)
    if rows.size:
        sampled = average_over_eta(options.take(rows), paths, seed)
        values = valuation[VALUE].copy()
        values[rows] += shares[rows] * (sampled.prices.time_value - values[rows])
        errors[rows] = shares[rows] * sampled.standard_error
        prices = options.prices(values, partial(sampled_slope, partial(_values, paths, seed), options))
    return SampledPrices(prices, errors.reshape(options.shape))


def _values(paths: int, seed: int, options: Contracts) -> Floats:
    return accurate_prices(options, paths=paths, seed=seed).prices.time_value
