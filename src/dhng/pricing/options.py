"""European calls and puts in money terms, with implied volatilities and Greeks."""

import warnings
from functools import cache

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from dhng.arrays import Floats
from dhng.errors import AccuracyWarning, DataWarning, InputError
from dhng.model.parameters import METHODS, Parameters, require_parameters
from dhng.pricing.exact import DEFAULT_PATHS, average_over_eta
from dhng.pricing.forward import ForwardPrices, contracts, forward_prices
from dhng.pricing.greeks import forward_greeks, least_variance_hedge
from dhng.pricing.reliability import unreliable
from dhng.pricing.terms import Terms, checked_terms, days_in_unit

PRICING_METHODS = (*METHODS, "exact")
# Leaving out a rate this large moves the price of a three-month option at the money by about 1.5%.
_NOTABLE_RATE = 0.005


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
    method: str = "dhng",
    *,
    greeks: bool = False,
    memory: ArrayLike | None = None,
    quadrature: str = "sinh",
    paths: int = DEFAULT_PATHS,
    seed: int = 0,
    labels: pd.Index | None = None,
    h_unit: str | None = None,
) -> pd.DataFrame:
    """Price European options, a row each: the `price` in the unit of `spot`, and the `implied_vol`.

    The terms broadcast. Series are paired by label, and the result has their index.

    kind        "call" or "put"
    days        trading days to expiry, from 1 to 7,560
    rate, dividend  annual, continuous decimals, in a year of `parameters.year_days`
    h           tomorrow's physical variance, daily
    eta         today's variance risk ratio; "hng" needs none
    method      "dhng", "auxiliary", "chng", "hng", or "exact", which adds the price's `standard_error`
    greeks      adds `delta` and `gamma`, at fixed h and eta; `dprice_dh` and `dprice_deta`; and
                `hedge_ratio`, the units of the index that hedge a day with the least variance. `delta` is
                not that hedge, since a return also moves h
    memory      the rest of an ARMA's state, as `Fit.state` gives it
    quadrature  "sinh", which is checked, or the paper's "laguerre"
    paths, seed  of eta, for "exact": from 1,024 to 10 million paths
    labels      index the result, and name the rows in errors and warnings
    h_unit      "daily" or "annual". By default h is daily, and a value that looks annual gets a warning
    """
    if method not in PRICING_METHODS:
        raise InputError(f"unknown method {method!r}; choose one of {', '.join(PRICING_METHODS)}")
    if greeks and (method == "exact" or quadrature != "sinh"):
        raise InputError(
            "Greeks come from the formula on its accurate rule: use another method or quadrature"
        )
    eta = required_eta(eta, method)
    check_parameters(parameters)
    given = {"kind": kind, "spot": spot, "strike": strike, "days": days, "rate": rate, "h": h, "eta": eta}
    terms = checked_terms(parameters, given | {"dividend": dividend, "memory": memory}, h_unit, labels)
    state = (terms.moneyness, terms.days, terms.h, terms.eta)
    scale = terms.discounted
    if method == "exact":
        exact = average_over_eta(contracts(parameters, *state, "dhng", terms.memory), paths, seed)
        prices = exact.prices
    else:
        prices = forward_prices(parameters, *state, method, memory=terms.memory, quadrature=quadrature)
    warn_of_limits(parameters, method, terms, prices)
    result = {"price": money_prices(terms, prices)}
    result["implied_vol"] = prices.total_vol / np.sqrt(terms.years)
    if method == "exact":
        result["standard_error"] = scale * exact.standard_error
    if greeks:
        options = contracts(parameters, *state, method, terms.memory)
        slopes = forward_greeks(options)
        carry = scale / terms.spot
        result["delta"] = carry * (slopes.delta + terms.call - 1)
        result["gamma"] = carry * slopes.gamma / terms.spot
        result["dprice_dh"] = scale * slopes.per_log_h / (terms.h * days_in_unit(parameters, h_unit))
        result["dprice_deta"] = 0 * scale if method == "hng" else scale * slopes.per_log_eta / terms.eta
        result["hedge_ratio"] = carry * (least_variance_hedge(options) + terms.call - 1)
    # From one block, a frame is built several times faster than from its columns.
    return pd.DataFrame(np.array([*result.values()]).T, terms.labels, _columns(*result).copy(), copy=False)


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


def rate_or_zero(rate: ArrayLike | None, fits_rate: float, stacklevel: int = 3) -> ArrayLike:
    """Take a missing rate for 0, with a warning if the fit's own is far from that."""
    if rate is None and abs(fits_rate) > _NOTABLE_RATE:
        message = f"no rate is given, so 0 is used, but the fit's own is {fits_rate:.4f}; give either as rate"
        warnings.warn(message, DataWarning, stacklevel=stacklevel)
    return 0.0 if rate is None else rate


def money_prices(terms: Terms, prices: ForwardPrices) -> Floats:
    """Convert prices to the unit of the spot, and keep them within the arbitrage bounds."""
    intrinsic = np.maximum((2 * terms.call - 1) * (1 - terms.moneyness), 0)
    bounded = np.clip(np.where(prices.is_noise, 0, prices.time_value), 0, np.minimum(terms.moneyness, 1))
    return terms.discounted * (bounded + intrinsic)


def warn_of_limits(
    parameters: Parameters, method: str, terms: Terms, prices: ForwardPrices, stacklevel: int = 3
) -> None:
    unsettled = np.isnan(prices.time_value)
    tiny = prices.is_noise
    priced = np.isfinite(prices.total_vol)
    problems = [
        (unsettled, "the price integral does not converge, so there is no price"),
        (tiny, "the time value is below rounding error, so there is no implied volatility"),
        (
            ~priced & ~tiny & ~unsettled,
            "the price breaks an arbitrage bound and is set to it, with no implied volatility",
        ),
    ]
    if method == "dhng":
        far = unreliable(parameters, prices.moneyness, terms.days, terms.h, terms.eta, prices.total_vol)
        problems.append(
            (far & priced, "the second-order formula is not reliable this far out; method 'exact' is")
        )
    for rows, problem in problems:
        terms.warn(rows, problem, AccuracyWarning, stacklevel)
