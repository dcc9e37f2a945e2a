"""European calls and puts in money terms, with implied volatilities and Greeks."""

import warnings

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from dhng.errors import AccuracyWarning, InputError
from dhng.model.parameters import METHODS, TRADING_DAYS, Parameters
from dhng.pricing.exact import DEFAULT_PATHS, exact_prices
from dhng.pricing.forward import MAX_DAYS, ForwardPrices, contracts, forward_prices
from dhng.pricing.greeks import forward_greeks
from dhng.pricing.reliability import unreliable

PRICING_METHODS = (*METHODS, "exact")
_KINDS = {"call": 1.0, "c": 1.0, "put": 0.0, "p": 0.0}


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
) -> pd.DataFrame:
    """A row for each option, with `price` and `implied_vol`. The contract's terms broadcast.

    `kind` is call or put, and `days` are trading days. `rate` and `dividend` are annual and continuous
    over 252 days. `h` is tomorrow's physical variance and `eta` today's variance risk ratio.

    `method="exact"` averages over `paths` paths of eta and adds the price's `standard_error`.
    `greeks` adds `delta` and `gamma`, at fixed h and eta, and `dprice_dh` and `dprice_deta`.
    `labels` index the result, and name the rows in errors and warnings.
    """
    if method not in PRICING_METHODS:
        raise InputError(f"unknown method {method!r}; choose one of {', '.join(PRICING_METHODS)}")
    if greeks and (method == "exact" or quadrature != "sinh"):
        raise InputError(
            "Greeks come from the formula on its accurate rule: use another method or quadrature"
        )
    if eta is None and method != "hng":
        raise InputError(f"method {method!r} needs eta, today's variance risk ratio")
    parameters.check()
    given = {"spot": spot, "strike": strike, "days": days, "rate": rate, "h": h, "dividend": dividend}
    terms = _checked_terms(kind, given | {"eta": 1.0 if eta is None else eta}, labels)
    years = terms["days"] / TRADING_DAYS
    carry = np.exp(-terms["dividend"] * years)
    scale = terms["spot"] * carry  # the discounted forward
    moneyness = terms["strike"] * np.exp(-terms["rate"] * years) / scale
    state = (moneyness.to_numpy(), terms["days"].to_numpy(), terms["h"].to_numpy(), terms["eta"].to_numpy())
    if method == "exact":
        exact = exact_prices(parameters, *state, memory=memory, paths=paths, seed=seed)
        prices = exact.prices
    else:
        prices = forward_prices(parameters, *state, method, memory=memory, quadrature=quadrature)
    _warn_of_limits(prices, terms.index)
    if method == "dhng":
        _warn(
            unreliable(parameters, *state, prices.total_vol) & np.isfinite(prices.total_vol),
            terms.index,
            "the second-order formula is not reliable this far out; method 'exact' is",
        )
    intrinsic = np.maximum((2 * terms["call"] - 1) * (1 - moneyness), 0)
    bounded = np.clip(np.where(prices.is_noise, 0, prices.time_value), 0, np.minimum(moneyness, 1))
    result = pd.DataFrame({"price": scale * (bounded + intrinsic)})
    result["implied_vol"] = prices.total_vol / np.sqrt(years)
    if method == "exact":
        result["standard_error"] = scale * exact.standard_error
    if greeks:
        slopes = forward_greeks(contracts(parameters, *state, method, memory))
        result["delta"] = carry * (slopes.delta + terms["call"] - 1)
        result["gamma"] = carry * slopes.gamma / terms["spot"]
        result["dprice_dh"] = scale * slopes.per_log_h / terms["h"]
        result["dprice_deta"] = 0.0 if method == "hng" else scale * slopes.per_log_eta / terms["eta"]
    return result


def _checked_terms(kind: ArrayLike, numbers: dict[str, ArrayLike], labels: pd.Index | None) -> pd.DataFrame:
    kinds = np.asarray(kind, dtype=object)
    codes, spellings = pd.factorize(kinds.ravel(), use_na_sentinel=False)
    calls = np.array([_KINDS.get(str(name).strip().lower(), np.nan) for name in spellings])[codes]
    try:
        columns = np.broadcast_arrays(
            kinds, calls.reshape(kinds.shape), *(np.asarray(given, dtype=float) for given in numbers.values())
        )
    except ValueError as error:
        raise InputError(f"the options' terms must be numbers, in arrays of one length: {error}") from None
    names = ["kind", "call", *numbers]
    terms = pd.DataFrame({name: values.ravel() for name, values in zip(names, columns, strict=True)}, labels)
    days = terms["days"]
    rules = [
        ("kind", terms["call"].notna(), "call or put"),
        *(
            (name, terms[name].between(0, np.inf, "neither"), "positive")
            for name in ("spot", "strike", "eta")
        ),
        ("days", days.between(1, MAX_DAYS) & (days % 1 == 0), f"whole trading days from 1 to {MAX_DAYS}"),
        ("h", terms["h"].between(0, 0.1, "right"), "a positive daily variance, such as 1e-4, up to 0.1"),
        *((name, terms[name].abs() < 1, "an annual decimal, 0.05 for 5%") for name in ("rate", "dividend")),
    ]
    for name, good, need in rules:
        if not good.all():
            first = int(np.argmin(good))
            place = f"{terms.index.name or 'row'} {terms.index[first]}"
            found = terms[name].iloc[first]
            raise InputError(
                f"{place}: {name} must be {need}, not {repr(found) if name == 'kind' else found}"
            )
    return terms


def _warn_of_limits(prices: ForwardPrices, labels: pd.Index) -> None:
    unsettled = np.isnan(prices.time_value)
    tiny = prices.is_noise
    broken = np.isnan(prices.total_vol) & ~tiny & ~unsettled
    _warn(unsettled, labels, "the price integral does not converge, so there is no price")
    _warn(tiny, labels, "the time value is below rounding error, so there is no implied volatility")
    _warn(broken, labels, "the price breaks an arbitrage bound and is set to it, with no implied volatility")


def _warn(rows: np.ndarray, labels: pd.Index, problem: str) -> None:
    if count := int(rows.sum()):
        listed = ", ".join(map(str, labels[rows][:5])) + (f" and {count - 5} more" if count > 5 else "")
        warnings.warn(f"{labels.name or 'row'} {listed}: {problem}", AccuracyWarning, stacklevel=3)
