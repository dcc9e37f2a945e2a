"""Many separate calls with the same parameters, priced from tables that are kept between them."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import Any, overload

import numpy as np
from numpy.typing import ArrayLike

from dhng.arrays import Floats
from dhng.errors import InputError
from dhng.labels import Values, relabel
from dhng.model.limits import annual_looking, days_in_unit, largest_rate
from dhng.model.parameters import Parameters, method_name
from dhng.pricing.accurate import TOLERANCE, accurate_prices
from dhng.pricing.black import invert_time_value, vega
from dhng.pricing.forward import Contracts, contracts
from dhng.pricing.greeks import hedge_ratios
from dhng.pricing.options import (
    FORMULA_TOLERANCE,
    check_parameters,
    money_delta,
    money_prices,
    required_eta,
    warn_of_formula,
    warn_of_missing,
)
from dhng.pricing.table_cache import TableCache
from dhng.pricing.terms import IS_CALL, RULES, Terms, checked_terms
from dhng.pricing.valuation import LEAST_VALUE, VALUE

_NUMBERS = (float, int, np.floating, np.integer)


class Pricer:
    """A pricer that keeps its tables between calls. `dhng.pricer` and `Fit.pricer` make one.

    Parameters
    ----------
    parameters : Parameters
        The model.
    method : str, optional
        As for `price_options`, except "exact".
    h, eta, memory : optional
        The state for calls that give none.
    h_unit : str, optional
        "daily" or "annual", for every h.
    rate : float
        The interest rate for calls that give none.
    market_rate : float
        As for `price_options`.
    date : optional
        The day of that state, which the pricer only shows.
    days_to : callable, optional
        `days_to(expiry, settlement)` counts the trading days to an expiry. Only with it may calls give one.
    """

    def __init__(
        self,
        parameters: Parameters,
        method: str | None = None,
        *,
        h: float | None = None,
        eta: float | None = None,
        memory: ArrayLike | None = None,
        h_unit: str | None = None,
        rate: float = 0.0,
        market_rate: float = 0.0,
        date: Any = None,
        days_to: Callable[[Any, Any], ArrayLike] | None = None,
    ) -> None:
        if method == "exact":
            raise InputError("method 'exact' simulates each state, so it keeps no table: use price_options")
        check_parameters(parameters)
        self._parameters = parameters
        self._method = method_name(method)
        self._h = h
        self._eta = eta
        self._memory = memory
        self._h_unit = h_unit
        self._rate = rate
        self._market_rate = market_rate
        self._largest_rate = largest_rate(market_rate)
        self._date = date
        self._days_to = days_to
        self._days_in_unit = days_in_unit(parameters, h_unit)
        self._largest_h = math.inf if h_unit else annual_looking(parameters)
        self._tolerance = FORMULA_TOLERANCE if self._method == "dhng" else TOLERANCE
        self._tables = TableCache(parameters, self._method)

    def __repr__(self) -> str:
        shown = [repr(self._parameters), repr(self._method)]
        for name, value in (("h", self._h), ("eta", self._eta), ("rate", self._rate)):
            if value is not None:
                shown.append(f"{name}={value}")
        if self._date is not None:
            shown.append(f"date={self._date:%Y-%m-%d}")
        return f"Pricer({', '.join(shown)})"

    @overload
    def price(
        self,
        kind: str,
        spot: float,
        strike: float,
        days: float,
        rate: float | None = ...,
        h: float | None = ...,
        eta: float | None = ...,
        dividend: float = ...,
        *,
        memory: ArrayLike | None = ...,
    ) -> float: ...

    @overload
    def price(
        self,
        kind: ArrayLike,
        spot: ArrayLike,
        strike: ArrayLike,
        days: ArrayLike | None = ...,
        rate: ArrayLike | None = ...,
        h: ArrayLike | None = ...,
        eta: ArrayLike | None = ...,
        dividend: ArrayLike = ...,
        *,
        memory: ArrayLike | None = ...,
        expiry: Any = ...,
        settlement: Any = ...,
    ) -> Values: ...

    def price(
        self,
        kind: ArrayLike,
        spot: ArrayLike,
        strike: ArrayLike,
        days: ArrayLike | None = None,
        rate: ArrayLike | None = None,
        h: ArrayLike | None = None,
        eta: ArrayLike | None = None,
        dividend: ArrayLike = 0.0,
        *,
        memory: ArrayLike | None = None,
        expiry: Any = None,
        settlement: Any = "pm",
    ) -> Any:
        """Price options, with the checks and warnings of `price_options`.

        Parameters
        ----------
        kind, spot, strike, days, dividend : array_like
            As for `price_options`.
        rate, h, eta, memory : array_like, optional
            As for `price_options`. The defaults are the pricer's own.
        expiry : date or array_like, optional
            The expiry, in place of `days`. Only a fit's pricer takes it.
        settlement : str or array_like
            "pm" if the option settles at that day's close, or "am" if at its open.

        Returns
        -------
        float, array or Series
            The prices, in the form of the arguments.
        """
        days = self._days(days, expiry, settlement)
        given = self._given(kind, spot, strike, days, rate, h, eta, dividend, memory)
        try:
            price = self._ordinary_price(given)
        except ArithmeticError:  # plain floats raise where arrays give infinity, which is refused below
            price = None
        if price is not None:
            return price
        terms, options, valuation = self._valued(given)
        prices = accurate_prices(options, valuation).prices
        warn_of_missing(terms, prices)
        return _shaped(money_prices(terms, prices), terms)

    def hedge_ratio(
        self,
        kind: ArrayLike,
        spot: ArrayLike,
        strike: ArrayLike,
        days: ArrayLike | None = None,
        rate: ArrayLike | None = None,
        h: ArrayLike | None = None,
        eta: ArrayLike | None = None,
        dividend: ArrayLike = 0.0,
        *,
        memory: ArrayLike | None = None,
        expiry: Any = None,
        settlement: Any = "pm",
    ) -> Any:
        """Compute the units of the underlying that hedge one day with the least variance.

        Parameters
        ----------
        kind, spot, strike, days, rate, h, eta, dividend, memory, expiry, settlement
            As for `price`.

        Returns
        -------
        float, array or Series
            The hedge ratios, in the form of the arguments.
        """
        days = self._days(days, expiry, settlement)
        given = self._given(kind, spot, strike, days, rate, h, eta, dividend, memory)
        terms, options, valuation = self._valued(given)
        return _shaped(money_delta(terms, hedge_ratios(options, valuation, self._tables.settle)), terms)

    def _days(self, days: ArrayLike | None, expiry: Any, settlement: Any) -> ArrayLike:
        if days is not None and expiry is None:
            return days
        if days is not None or expiry is None:
            raise InputError("give either days or expiry")
        if self._days_to is None:
            raise InputError("only a fit's pricer takes an expiry, as it knows the day and the calendar")
        return self._days_to(expiry, settlement)

    def _given(
        self,
        kind: Any,
        spot: Any,
        strike: Any,
        days: Any,
        rate: Any,
        h: Any,
        eta: Any,
        dividend: Any,
        memory: Any,
    ) -> dict[str, Any]:
        """Name the arguments of `price`, and fill in those left out."""
        if h is None and self._h is None:
            raise InputError("a price needs h, tomorrow's physical variance")
        return {
            "kind": kind,
            "spot": spot,
            "strike": strike,
            "days": days,
            "rate": self._rate if rate is None else rate,
            "h": self._h if h is None else h,
            "eta": required_eta(self._eta if eta is None else eta, self._method),
            "dividend": dividend,
            "memory": self._memory if memory is None else memory,
        }

    def _valued(self, given: dict[str, Any]) -> tuple[Terms, Contracts, Floats]:
        terms = checked_terms(self._parameters, given, self._h_unit, self._market_rate)
        options = contracts(
            self._parameters, terms.moneyness, terms.days, terms.h, terms.eta, self._method, terms.memory
        )
        valuation = self._tables.settle(options)
        if self._method == "dhng":
            warn_of_formula(terms, options.prices(valuation[VALUE]), valuation)
        return terms, options, valuation

    def _ordinary_price(self, given: dict[str, Any]) -> float | None:
        """Price one option in plain floats. None leaves it to the arrays, which refuse, warn and simulate."""
        kind = given["kind"]
        is_call = IS_CALL.get(kind.lower()) if isinstance(kind, str) else None
        numbers = self._plain_numbers(given)
        if is_call is None or numbers is None:
            return None
        years = numbers["days"] / self._parameters.year_days
        discounted_forward = numbers["spot"] * math.exp(-numbers["dividend"] * years)
        moneyness = numbers["strike"] * math.exp(-numbers["rate"] * years) / discounted_forward
        if not 0 < moneyness < math.inf:
            return None
        x = 0.0 if self._method == "hng" else math.log(numbers["eta"])
        found = self._tables.look_up(moneyness, int(numbers["days"]), numbers["h"], x)
        if found is None or not found.value > LEAST_VALUE * max(moneyness, 1):
            return None
        vol = invert_time_value(moneyness, found.value, 0.0)
        if not found.estimated_error(vega(moneyness, vol) * vol) <= self._tolerance:
            return None
        intrinsic = max(1 - moneyness if is_call else moneyness - 1, 0)
        return discounted_forward * (found.value + intrinsic)

    def _plain_numbers(self, given: dict[str, Any]) -> dict[str, float] | None:
        """Return the terms as floats, with a daily h, if each is one number that passes the checks."""
        numbers = {}
        for name in RULES:
            value = given[name]
            if not isinstance(value, _NUMBERS) or type(value) is np.timedelta64:
                return None
            numbers[name] = float(value)
        numbers["h"] /= self._days_in_unit
        for test, _ in RULES.values():
            if not test(numbers):
                return None
        if numbers["h"] > self._largest_h or abs(numbers["rate"]) > self._largest_rate:
            return None
        return numbers


def _shaped(values: Floats, terms: Terms) -> Any:
    found = values.reshape(terms.shape)
    return relabel(found, terms.template) if terms.shape else float(found)


def pricer(
    parameters: Parameters, method: str | None = None, *, h_unit: str | None = None, market_rate: float = 0.0
) -> Pricer:
    """Make a pricer for options that come one at a time, as in a hedging loop or a root search.

    It builds tables as it needs them, in milliseconds, and keeps up to 250 MB of them. Each price is checked
    against a second table.

    Parameters
    ----------
    parameters : Parameters
        The model.
    method : str, optional
        As for `price_options`, except "exact". The default is the accurate price.
    h_unit : str, optional
        "daily" or "annual", for every h.
    market_rate : float
        As for `price_options`.

    Returns
    -------
    Pricer
        An object with the methods `price` and `hedge_ratio`. Its default rate is 0.
    """
    return Pricer(parameters, method, h_unit=h_unit, market_rate=market_rate)
