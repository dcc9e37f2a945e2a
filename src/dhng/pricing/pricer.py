"""Many separate calls with the same parameters, priced from tables that are kept between them."""

import math
from typing import Any, overload

import numpy as np
from numpy.typing import ArrayLike

from dhng.arrays import Floats
from dhng.errors import InputError
from dhng.labels import Values, relabel
from dhng.model.garch import garch_values
from dhng.model.limits import annual_looking
from dhng.model.parameters import Parameters
from dhng.pricing.black import invert_time_value
from dhng.pricing.direct import agree
from dhng.pricing.forward import (
    LEAST_VALUE,
    Contracts,
    ForwardPrices,
    agreed_values,
    contracts,
    settled_values,
    table_pair,
)
from dhng.pricing.greeks import least_variance_hedge
from dhng.pricing.options import check_parameters, money_prices, rate_or_zero, required_eta, warn_of_limits
from dhng.pricing.panel import total_vol_range
from dhng.pricing.reliability import spreads_to
from dhng.pricing.table import Table, table_values
from dhng.pricing.terms import KINDS, RULES, Terms, checked_terms, days_in_unit

# One pair of tables serves a cell: a band of maturities, one of log h, and one of three ranges of log eta.
# It takes about 2 MB, and as long to build as ten direct prices.
Cell = tuple[int, int, int]
_DAYS_BAND = 16
_LOG_H_BAND = 3.0
_LOG_ETA_RADIUS = 1.49
_MOST_BYTES = 250e6
_LONGEST_IN_TABLE = 1024
# Where a pair disagrees, as it can away from the forward if the variance is very persistent, try a finer.
_FINENESSES = (1, 3)
_NUMBERS = (float, int, np.floating, np.integer)


class Pricer:
    """A pricer that keeps its tables between calls, from `dhng.pricer` or `Fit.pricer`.

    Its `h`, `eta` and `memory` are the defaults of `price`.
    """

    def __init__(
        self,
        parameters: Parameters,
        method: str = "dhng",
        *,
        h: float | None = None,
        eta: float | None = None,
        memory: ArrayLike | None = None,
        h_unit: str | None = None,
        fits_rate: float = 0.0,
    ) -> None:
        if method == "exact":
            raise InputError(
                "method 'exact' simulates for each state, so it keeps no table: use price_options"
            )
        check_parameters(parameters)
        self._parameters = parameters
        self._method = method
        self._h_unit = h_unit
        self._process = parameters.eta_process(method)
        self._days_in_unit = days_in_unit(parameters, h_unit)
        self._garch = garch_values(parameters)
        self._h = h
        self._eta = eta
        self._memory = memory
        self._fits_rate = fits_rate
        self._largest_h = math.inf if h_unit else annual_looking(parameters)
        self._centre = 0.0 if method == "hng" else self._process.zeta
        self._tables: dict[tuple[Cell, int], list[Table]] = {}

    def __repr__(self) -> str:
        return f"Pricer({self._parameters}, {self._method!r})"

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
        days: ArrayLike,
        rate: ArrayLike | None = ...,
        h: ArrayLike | None = ...,
        eta: ArrayLike | None = ...,
        dividend: ArrayLike = ...,
        *,
        memory: ArrayLike | None = ...,
    ) -> Values: ...

    def price(
        self,
        kind: ArrayLike,
        spot: ArrayLike,
        strike: ArrayLike,
        days: ArrayLike,
        rate: ArrayLike | None = None,
        h: ArrayLike | None = None,
        eta: ArrayLike | None = None,
        dividend: ArrayLike = 0.0,
        *,
        memory: ArrayLike | None = None,
    ) -> Any:
        """Price options, with the arguments, checks and warnings of `price_options`.

        It is a float for numbers, an array for arrays, and a Series for Series.
        """
        given = self._given(kind, spot, strike, days, rate, h, eta, dividend, memory)
        try:
            if (price := self._ordinary_price(given)) is not None:
                return price
        except ArithmeticError:  # plain floats raise where arrays give infinity, which is refused below
            pass
        terms = checked_terms(self._parameters, given, self._h_unit)
        _, prices = self._priced(terms)
        return _shaped(money_prices(terms, prices), terms)

    def hedge_ratio(
        self,
        kind: ArrayLike,
        spot: ArrayLike,
        strike: ArrayLike,
        days: ArrayLike,
        rate: ArrayLike | None = None,
        h: ArrayLike | None = None,
        eta: ArrayLike | None = None,
        dividend: ArrayLike = 0.0,
        *,
        memory: ArrayLike | None = None,
    ) -> Any:
        """Compute the units of the index that hedge a day with the least variance. See `price`."""
        given = self._given(kind, spot, strike, days, rate, h, eta, dividend, memory)
        terms = checked_terms(self._parameters, given, self._h_unit)
        options, _ = self._priced(terms)
        slopes = least_variance_hedge(options, self._time_values)
        return _shaped(terms.discounted / terms.spot * (slopes + terms.call - 1), terms)

    def _given(self, *arguments: Any) -> dict[str, Any]:
        """Name the arguments of `price`, and fill in those left out."""
        kind, spot, strike, days, rate, h, eta, dividend, memory = arguments
        if h is None and self._h is None:
            raise InputError("a price needs h, tomorrow's physical variance")
        return {
            "kind": kind,
            "spot": spot,
            "strike": strike,
            "days": days,
            "rate": rate_or_zero(rate, self._fits_rate, stacklevel=4),
            "h": self._h if h is None else h,
            "eta": required_eta(self._eta if eta is None else eta, self._method),
            "dividend": dividend,
            "memory": self._memory if memory is None else memory,
        }

    def _priced(self, terms: Terms) -> tuple[Contracts, ForwardPrices]:
        state = terms.moneyness, terms.days, terms.h, terms.eta
        options = contracts(self._parameters, *state, self._method, terms.memory)
        prices = ForwardPrices(terms.moneyness, self._time_values(options))
        warn_of_limits(self._parameters, self._method, terms, prices, stacklevel=4)
        return options, prices

    def _ordinary_price(self, given: dict[str, Any]) -> float | None:
        """Price one option in plain floats. None hands it to the arrays, which alone refuse and warn."""
        kind = given["kind"]
        if not isinstance(kind, str) or (call := KINDS.get(kind.lower())) is None or self._process.size > 1:
            return None
        numbers = {}
        for name, (test, _) in RULES.items():
            if not isinstance(value := given[name], _NUMBERS) or type(value) is np.timedelta64:
                return None
            numbers[name] = value = float(value) / self._days_in_unit if name == "h" else float(value)
            if not test(value):
                return None
        days = int(numbers["days"])
        h = numbers["h"]
        eta = numbers["eta"]
        years = days / self._parameters.year_days
        x = 0.0 if self._method == "hng" else math.log(eta)
        discounted = numbers["spot"] * math.exp(-numbers["dividend"] * years)
        moneyness = numbers["strike"] * math.exp(-numbers["rate"] * years) / discounted
        if h > self._largest_h or days > _LONGEST_IN_TABLE or not 0 < moneyness < math.inf:
            return None
        value = self._time_value(moneyness, days, h, x)
        vol = invert_time_value(moneyness, value, 0.0)
        if not (vol > 0 and value > LEAST_VALUE * max(moneyness, 1)):
            return None
        if self._method == "dhng" and days > 1:
            spreads = spreads_to(self._garch, self._process, days)
            if spreads.is_unreliable(h, eta, math.log(moneyness) / vol):
                return None
        return discounted * (value + max((2 * call - 1) * (1 - moneyness), 0))

    def _time_value(self, moneyness: float, days: int, h: float, x: float) -> float:
        """Look up a time value, which is NaN unless a pair of tables agrees."""
        option = np.array([moneyness]), np.array([days]), np.array([h]), np.array([x])
        for fineness in _FINENESSES:
            coarse, fine = self._pair(self._cell(days, math.log(h), x), fineness)
            if agree(table_values(coarse, *option).item(0), value := table_values(fine, *option).item(0)):
                return value
        return math.nan

    def _time_values(self, options: Contracts) -> Floats:
        if self._process.size > 1:
            return settled_values(options)[0]
        moneyness = options.moneyness
        days = options.days
        h = options.h
        values = np.full(days.size, np.nan)
        x = options.states[:, 0] + self._process.zeta
        near = np.flatnonzero(days <= _LONGEST_IN_TABLE)
        cells = np.column_stack(self._cell(days, np.log(h), x)).astype(int)[near]
        distinct, which = np.unique(cells, axis=0, return_inverse=True)
        for number, cell in enumerate(distinct.tolist()):
            rows = near[which.ravel() == number]
            for fineness in _FINENESSES:
                if (rows := rows[np.isnan(values[rows])]).size:
                    pair = self._pair(tuple(cell), fineness)
                    values[rows] = agreed_values(pair, moneyness[rows], days[rows], h[rows], x[rows])[0]
        for maturity, rows in options.by_maturity(np.flatnonzero(np.isnan(values))):
            values[rows] = maturity.settle(moneyness[rows])[1]
        return values

    def _cell(self, days: Any, log_h: Any, x: Any) -> Cell:
        """Find the cell whose tables serve an option, for numbers or arrays."""
        side = 1 * (x > self._centre + _LOG_ETA_RADIUS) - 1 * (x < self._centre - _LOG_ETA_RADIUS)
        return (days - 1) // _DAYS_BAND, log_h // _LOG_H_BAND, side

    def _pair(self, cell: Cell, fineness: int) -> list[Table]:
        if (pair := self._tables.get((cell, fineness))) is None:
            band, level, side = cell
            days = band * _DAYS_BAND + np.arange(1, _DAYS_BAND + 1)
            span = (self._centre + side - _LOG_ETA_RADIUS, self._centre + side + _LOG_ETA_RADIUS)
            h = np.exp(_LOG_H_BAND * np.array([level, level + 1]))
            vols = total_vol_range(self._garch, days[[0, -1]], h, np.exp(span))
            pair = table_pair(self._garch, self._process, days, vols, span, fineness)
            self._tables[cell, fineness] = pair
            while (
                sum(table.terms.nbytes for kept in [*self._tables.values()] for table in kept) > _MOST_BYTES
            ):
                self._tables.pop(next(iter(self._tables)), None)
        return pair


def _shaped(values: Floats, terms: Terms) -> Any:
    found = values.reshape(terms.shape)
    return relabel(found, terms.template) if terms.shape else float(found)


def pricer(parameters: Parameters, method: str = "dhng", *, h_unit: str | None = None) -> Pricer:
    """Make a `Pricer` for options that come one at a time, as in a hedging loop or a root search.

    It builds tables as it needs them, in milliseconds, and keeps up to 250 MB of them. Each price is checked
    against a second table. `method` and `h_unit` are as for `price_options`, without "exact".
    """
    return Pricer(parameters, method, h_unit=h_unit)
