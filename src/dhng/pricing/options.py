"""European calls and puts in money terms, with implied volatilities and Greeks."""

from __future__ import annotations

from functools import cache

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from dhng.arrays import Floats
from dhng.errors import InputError
from dhng.model.limits import days_in_unit
from dhng.model.parameters import DETERMINISTIC_METHODS, Parameters, method_name, require_parameters
from dhng.pricing.accurate import accurate_prices, estimated_errors
from dhng.pricing.exact import DEFAULT_PATHS, average_over_eta
from dhng.pricing.forward import ForwardPrices, contracts, settle
from dhng.pricing.greeks import ForwardGreeks, forward_greeks
from dhng.pricing.terms import Terms, checked_terms

PRICING_METHODS = (*DETERMINISTIC_METHODS, "exact")
# The estimated error of the paper's formula, in log implied volatility, above which it gets a warning.
FORMULA_TOLERANCE = 0.005
# Scripts read the CSV of `dhng price` by position, so a new column goes at the end.
_COLUMNS = (
    "price",
    "implied_vol",
    "delta",
    "gamma",
    "dprice_dh",
    "dprice_deta",
    "hedge_ratio",
    "standard_error",
    "vega",
    "theta",
    "rho",
)


def price_options(
    parameters: Parameters,
    kind: ArrayLike,
    spot: ArrayLike,
    strike: ArrayLike,
    days: ArrayLike,
    rate: ArrayLike,
    h: ArrayLike,
    eta: ArrayLike | None = None,
    dividend: ArrayLike = 0.0,
    method: str | None = None,
    *,
    greeks: bool = False,
    memory: ArrayLike | None = None,
    quadrature: str = "sinh",
    paths: int = DEFAULT_PATHS,
    seed: int = 0,
    labels: pd.Index | None = None,
    h_unit: str | None = None,
    market_rate: float = 0.0,
) -> pd.DataFrame:
    """Price European options.

    The terms broadcast against each other. Series are paired by label, and the result has their index.

    Parameters
    ----------
    parameters : Parameters
        The model.
    kind : array_like
        "call" or "put".
    spot, strike : array_like
        The underlying's price and the strike, in one unit.
    days : array_like
        Trading days to expiry, from 1 to 7,560.
    rate : array_like
        The interest rate: an annual, continuously compounded decimal, for a year of `parameters.year_days`.
    h : array_like
        Tomorrow's physical variance, daily.
    eta : array_like, optional
        Today's variance risk ratio. Only the method "hng" needs none.
    dividend : array_like
        The dividend yield, in the unit of `rate`. For an option on a future, give the rate here too.
    method : str, optional
        "accurate", the default, is the model's price to about 1% of implied volatility or better. It
        simulates the rows for which it expects a larger error. "exact" simulates every row. "dhng",
        "auxiliary", "chng" and "hng" are the paper's formulas.
    greeks : bool
        Whether to add the Greeks. The method "exact" has none.
    memory : array_like, optional
        The rest of an ARMA's state, as `Fit.state` gives it.
    quadrature : str
        "sinh", which is checked, or "laguerre", the paper's rule. With that rule the default method is the
        paper's formula, "dhng".
    paths : int
        The paths of eta behind a simulated price, from 1,024 to 10 million.
    seed : int
        The seed of those paths.
    labels : pandas.Index, optional
        The result's index, which also names the rows in errors and warnings.
    h_unit : str, optional
        "daily" or "annual". Without it h is daily, and a value that looks annual is refused.
    market_rate : float
        The market's usual rate, if that is very high. A `rate` above both 0.25 and twice this is refused,
        as it is far more likely to be a percentage.

    Returns
    -------
    pandas.DataFrame
        A row for each option, with its `price` in the unit of `spot` and its `implied_vol`. The methods
        "accurate" and "exact" add the price's `standard_error`, which is 0 unless the row was simulated.

        The Greeks have QuantLib's units, and each holds fixed all the arguments that it does not name.
        `delta` and `gamma` are the first two derivatives in the spot. `dprice_dh` and `dprice_deta` are
        the derivatives in h and eta. `hedge_ratio` is the number of units of the underlying that hedges one
        day with the least variance; it differs from `delta` because a return also moves h. `vega` is the
        derivative in the option's own implied volatility, so one point is worth a hundredth of it. `theta`
        is the change as time passes, per year of `parameters.year_days` trading days. `rho` is the
        derivative in the rate, so one percentage point is worth a hundredth of it.
    """
    method = _checked_method(method, quadrature, greeks)
    eta = required_eta(eta, method)
    check_parameters(parameters)
    given = {
        "kind": kind,
        "spot": spot,
        "strike": strike,
        "days": days,
        "rate": rate,
        "h": h,
        "eta": eta,
        "dividend": dividend,
        "memory": memory,
    }
    terms = checked_terms(parameters, given, h_unit, market_rate, labels)
    formula = "dhng" if method == "exact" else method
    options = contracts(parameters, terms.moneyness, terms.days, terms.h, terms.eta, formula, terms.memory)
    if method == "exact":
        sampled = average_over_eta(options, paths, seed)
    else:
        valuation = settle(options, derivatives=greeks, quadrature=quadrature)
        sampled = accurate_prices(options, valuation, paths, seed)
    warn_of_missing(terms, sampled.prices)
    if method == "dhng":
        warn_of_formula(terms, sampled.prices, valuation)

    price = money_prices(terms, sampled.prices)
    result = {"price": price, "implied_vol": sampled.prices.total_vol / np.sqrt(terms.years)}
    if method in ("accurate", "exact"):
        result["standard_error"] = terms.discounted_forward * sampled.standard_error
    if greeks:
        result |= _money_greeks(terms, price, forward_greeks(options, valuation))
        result["dprice_dh"] /= days_in_unit(parameters, h_unit)
        if method == "hng":
            result["dprice_deta"] = np.zeros(price.size)
    # From one block, a frame is built several times faster than from its columns.
    names = [name for name in _COLUMNS if name in result]
    block = np.array([result[name] for name in names]).T
    return pd.DataFrame(block, index=terms.labels, columns=_columns(*names).copy(), copy=False)


def _checked_method(method: str | None, quadrature: str, greeks: bool) -> str:
    if method is None and quadrature == "laguerre":
        method = "dhng"
    method = method_name(method, PRICING_METHODS)
    if method == "accurate" and quadrature == "laguerre":
        raise InputError("the paper's quadrature rule goes with one of its formulas, such as method 'dhng'")
    if greeks and method == "exact":
        raise InputError("method 'exact' has no Greeks; the default method gives accurate ones")
    if greeks and quadrature == "laguerre":
        raise InputError("Greeks need the default quadrature rule, 'sinh'")
    return method


def _money_greeks(terms: Terms, price: Floats, greeks: ForwardGreeks) -> dict[str, Floats]:
    scale = terms.discounted_forward
    delta = money_delta(terms, greeks.delta)
    # A price is homogeneous in the spot and the discounted strike, which gives the effects of the rates.
    carry = terms.rate * price - (terms.rate - terms.dividend) * terms.spot * delta
    return {
        "delta": delta,
        "gamma": scale * greeks.gamma / terms.spot**2,
        "dprice_dh": scale * greeks.per_log_h / terms.h,
        "dprice_deta": scale * greeks.per_log_eta / terms.eta,
        "hedge_ratio": money_delta(terms, greeks.hedge_ratio),
        "vega": scale * greeks.per_total_vol * np.sqrt(terms.years),
        "theta": carry - scale * greeks.per_day * terms.days / terms.years,
        "rho": terms.years * (terms.spot * delta - price),
    }


@cache
def _columns(*names: str) -> pd.Index:
    return pd.Index(names)


def check_parameters(parameters: Parameters) -> None:
    require_parameters(parameters)
    parameters.check()


def required_eta(eta: ArrayLike | None, method: str) -> ArrayLike:
    if eta is None and method != "hng":
        raise InputError(f"method {method!r} needs eta, today's variance risk ratio")
    return 1.0 if eta is None else eta


def money_prices(terms: Terms, prices: ForwardPrices) -> Floats:
    """Convert prices to the unit of the spot, and keep them within the arbitrage bounds."""
    intrinsic = np.maximum(np.where(terms.is_call, 1 - terms.moneyness, terms.moneyness - 1), 0)
    bounded = np.clip(np.where(prices.is_noise, 0, prices.time_value), 0, np.minimum(terms.moneyness, 1))
    return terms.discounted_forward * (bounded + intrinsic)


def money_delta(terms: Terms, call_delta: Floats) -> Floats:
    """Convert a call's slope in the forward to each option's slope in the spot."""
    return terms.discounted_forward / terms.spot * np.where(terms.is_call, call_delta, call_delta - 1)


def warn_of_missing(terms: Terms, prices: ForwardPrices) -> None:
    """Say why a row has no price or no implied volatility."""
    unsettled = np.isnan(prices.time_value)
    tiny = prices.is_noise
    out_of_bounds = np.isnan(prices.total_vol) & ~tiny & ~unsettled
    for rows, problem in (
        (unsettled, "the price integral does not converge, so there is no price"),
        (tiny, "the time value is below rounding error, so there is no implied volatility"),
        (out_of_bounds, "the price breaks an arbitrage bound and is set to it, with no implied volatility"),
    ):
        terms.warn(rows, problem)


def warn_of_formula(terms: Terms, prices: ForwardPrices, valuation: Floats) -> None:
    """Name the rows for which the paper's second-order formula is likely to be far from the model's price."""
    rows = estimated_errors(prices, valuation) > FORMULA_TOLERANCE
    problem = "the paper's second-order formula is not reliable for this option, so use the default method"
    terms.warn(rows, problem)
