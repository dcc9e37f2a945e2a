"""Prices of contracts that have expiry dates and forwards of their own, today and after a move.

`terms` are rows of `date`, `kind`, `strike`, `days`, `spot`, `forward` and `rate`, from `book_terms`.
"""

import warnings
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from dhng.arrays import Floats
from dhng.calendar import Calendar
from dhng.checks.dates import as_dates
from dhng.checks.findings import notify
from dhng.checks.quote_maturity import sessions_to_expiry
from dhng.errors import AccuracyWarning, Finding, InputError
from dhng.labels import relabel, unlabel
from dhng.model.limits import LARGEST_USUAL_RATE, describe_percent_rate, largest_rate
from dhng.model.parameters import Parameters
from dhng.model.state import State
from dhng.panel.books import contract_terms
from dhng.pricing.options import price_options


def days_to_expiry(calendar: Calendar, day: pd.Timestamp, expiry: ArrayLike, settlement: ArrayLike) -> Any:
    """Count the trading days from `day` to each expiry. The result has the shape and labels of the input."""
    plain, template = unlabel({"expiry": expiry, "settlement": settlement})
    expiries, settlements = np.broadcast_arrays(plain["expiry"], plain["settlement"])
    words = np.char.lower(settlements.astype(str))
    if (unknown := ~np.isin(words, ("am", "pm"))).any():
        raise InputError(f"settlement must be 'am' or 'pm', not {settlements[unknown].tolist()[0]!r}")
    dates = as_dates(
        pd.Index(expiries.ravel().tolist() if expiries.dtype.kind in "OU" else expiries.ravel()), "expiry"
    )
    days = sessions_to_expiry(calendar, day, dates, am=words.ravel() == "am")
    if (days < 1).any():
        raise InputError(
            f"the expiry {dates[days < 1][0]:%Y-%m-%d} leaves no trading day after {day:%Y-%m-%d}"
        )
    return relabel(days.reshape(expiries.shape), template) if expiries.shape else int(days[0])


def refuse_percent_rate(rate: float, market_rate: float, source: str = "rate") -> None:
    if abs(rate) > largest_rate(market_rate):
        remedy = "give the contracts in a table with their forward and discount"
        raise InputError(describe_percent_rate(rate, source, remedy))


def refuse_percent_dividend(dividend: float | None, source: str = "dividend") -> None:
    if dividend is not None and not abs(dividend) <= LARGEST_USUAL_RATE:
        raise InputError(f"{source} must be an annual decimal, 0.02 for 2%, not {dividend:g}")


def book_terms(
    book: pd.DataFrame,
    rates: pd.Series | None,
    calendar: Calendar | None,
    year_days: int,
    dividend: float | None = None,
    date: pd.Timestamp | None = None,
    name: str = "book",
) -> pd.DataFrame:
    """Check a table of contracts, and find each one's trading days, forward and annual rate."""
    refuse_percent_dividend(dividend)
    terms = contract_terms(
        book, rates, calendar, dividend=dividend, date=date, name=name, year_days=year_days
    )
    if (expired := terms["days"] < 0).any():
        cause = "the contract has expired, and gets no price"
        rows = terms.index[expired]
        notify(Finding("expired", name, cause, rows=rows, row_name=str(terms.index.name or "row")))
    rate = np.log(1 / terms["discount"]) * year_days / terms["days"].where(terms["days"] > 0)
    return terms.assign(rate=rate.round(12))  # so that a stated rate reads as it was given


def states_by_row(dates: pd.Series, state_of: Callable[[pd.Timestamp], State]) -> dict[str, Any]:
    """Give each row the `h`, `eta` and `memory` of its date."""
    which, days = pd.factorize(dates)
    states = [state_of(day) for day in days]
    values = {name: np.array([state[name] for state in states])[which] for name in ("h", "eta")}
    if states and states[0].memory is not None:
        values["memory"] = np.array([state.memory for state in states])[which]
    return values


def price_book(
    parameters: Parameters, terms: pd.DataFrame, states: Mapping[str, Any], **options: Any
) -> pd.DataFrame:
    """Price each row at its entry in the arrays of `states`. `options` are those of `price_options`.

    A contract with no trading day left is worth its payoff at the forward, and has that payoff's Greeks.
    """
    is_live = (terms["days"] > 0).to_numpy()
    live = terms[is_live]
    years = live["days"].to_numpy() / parameters.year_days
    # The contracts are priced on an index without dividends that has the same forward.
    prepaid = live["forward"].to_numpy() * np.exp(-live["rate"].to_numpy() * years)
    options["market_rate"] = live["rate"].abs().max()  # as the reader has judged the book's rates
    prices = price_options(
        parameters,
        live["kind"].to_numpy(),
        spot=prepaid,
        strike=live["strike"].to_numpy(),
        days=live["days"].to_numpy(),
        rate=live["rate"].to_numpy(),
        labels=live.index,
        **{name: values[is_live] for name, values in states.items()},
        **options,
    )
    if "delta" in prices:
        prices = _greeks_in_spot(prices, prepaid, live["spot"].to_numpy(), years)
    table = prices.set_axis(np.flatnonzero(is_live)).reindex(range(len(terms))).set_axis(terms.index)
    sign = np.where(terms["kind"] == "put", -1, 1)
    payoff = np.maximum(sign * (terms["forward"] - terms["strike"]).to_numpy(), 0)
    is_expiring = (terms["days"] == 0).to_numpy()
    slope = np.where(payoff > 0, sign, 0)
    at_expiry = {"price": payoff, "implied_vol": np.nan, "delta": slope, "hedge_ratio": slope}
    for name in table:
        table[name] = np.where(is_expiring, at_expiry.get(name, 0.0), table[name])
    return table.assign(**{name: terms[name].to_numpy() for name in ("date", "days", "rate", "forward")})


def book_values(
    parameters: Parameters, terms: pd.DataFrame, states: Mapping[str, Any], method: str
) -> Floats:
    """Compute the prices alone, with no warning of the implied volatilities that worthless options lack."""
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", ".*time value is below rounding error", AccuracyWarning)
        return price_book(parameters, terms, states, method=method, h_unit="daily")["price"].to_numpy()


def _greeks_in_spot(
    prices: pd.DataFrame, prepaid: np.ndarray, spot: np.ndarray, years: np.ndarray
) -> pd.DataFrame:
    """Restate Greeks in the prepaid forward as Greeks in the spot, at a fixed dividend yield."""
    per_spot = np.where(np.isnan(spot), 1.0, prepaid / spot)
    dividend = -np.log(per_spot) / years
    return prices.assign(
        delta=prices["delta"] * per_spot,
        gamma=prices["gamma"] * per_spot**2,
        hedge_ratio=prices["hedge_ratio"] * per_spot,
        theta=prices["theta"] + dividend * prepaid * prices["delta"],
    )


def terms_after(terms: pd.DataFrame, log_return: float, year_days: int) -> pd.DataFrame:
    """Move the terms on by one trading day, on which the index earns `log_return`, dividends included."""
    growth = np.exp(log_return - terms["rate"] / year_days)
    return terms.assign(days=terms["days"] - 1, forward=terms["forward"] * growth)
