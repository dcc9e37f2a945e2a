"""Returns and derivative prices as the arrays that the filter runs on."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
import pandas as pd

from dhng.arrays import Floats, Integers
from dhng.calendar import Calendar
from dhng.errors import InputError
from dhng.estimation.engine.closed_days import open_shares
from dhng.estimation.engine.volatility_polynomials import volatility_polynomials
from dhng.model.limits import whole_number
from dhng.model.parameters import TRADING_DAYS
from dhng.pricing.black import black_call, intrinsic_call
from dhng.pricing.vix import LONGEST_HORIZON

_WEEK = 5
_GOLDEN_RATIO = (1 + 5**0.5) / 2
# In a whole chain's wings the model's price can be below what the integral resolves, and so have no implied
# volatility. It counts as at least this share of the market's price, and at least half of a typical tick.
LEAST_SHARE = 0.01
_TICK = 2e-5  # over the forward


class Panel(NamedTuple):
    """Options in date order. Day t's are rows starts[t] to starts[t + 1]."""

    starts: Integers
    moneyness: Floats  # strike over forward
    days: Integers
    total_vol: Floats
    root_years: Floats  # total_vol over this is the quoted implied volatility
    polynomials: Floats  # a row for each option, which is empty unless `Sample.for_rough_passes` filled it


@dataclass(frozen=True)
class Sample:
    """Daily excess log returns, with volatility indices (NaN where missing), options, or neither.

    `vix` has a column for each of `horizons`, in trading days. Without them it is one series, whose
    horizon is the model's setting.
    """

    dates: pd.DatetimeIndex
    excess_returns: Floats
    vix: Floats | None = None
    panel: Panel | None = None
    horizons: tuple[int, ...] = ()
    year_days: int = TRADING_DAYS
    calendar: Calendar | None = None
    _open_shares: dict[int, Floats] = field(default_factory=dict, init=False, repr=False)

    def __post_init__(self) -> None:
        for horizon in self.horizons:
            whole_number("vix: each horizon, in trading days,", horizon, 1, LONGEST_HORIZON)
        if len(set(self.horizons)) < len(self.horizons):
            raise InputError(f"vix: two indices have the same horizon, among {self.horizons}; keep one")

    @property
    def target(self) -> str:
        """What is observed besides the returns: "options", "vix", or only "returns"."""
        if self.panel is not None:
            return "options"
        return "returns" if self.vix is None else "vix"

    @cached_property
    def starts(self) -> Integers:
        """The index in `observed` at which each day's prices begin."""
        if self.panel is not None:
            return self.panel.starts
        return np.concatenate([[0], np.cumsum(self._quoted.sum(axis=1))])

    @cached_property
    def _quoted(self) -> np.ndarray:
        """Whether each index (column) has a value on each day (row)."""
        if self.vix is None:
            return np.zeros((self.dates.size, 1), bool)
        return ~np.isnan(self.vix).reshape(self.dates.size, -1)

    def days_ahead(self, vix_horizon: int) -> Integers:
        """Return the trading days that each price covers."""
        if self.panel is not None:
            return self.panel.days
        return np.array(self.horizons or [vix_horizon], np.int64)[self._index_of_price]

    @cached_property
    def _index_of_price(self) -> Integers:
        return np.nonzero(self._quoted)[1]

    @cached_property
    def observed(self) -> Floats:
        """The market's log VIX or log total implied volatility, in date order."""
        if self.panel is not None:
            return np.log(self.panel.total_vol)
        return np.empty(0) if self.vix is None else np.log(self.vix[~np.isnan(self.vix)])

    @cached_property
    def day_of_price(self) -> Integers:
        return np.repeat(np.arange(self.dates.size), np.diff(self.starts))

    @property
    def first_priced_day(self) -> int:
        """The position of the first day with a price, or the number of days if none has one."""
        return int(self.day_of_price[0]) if self.day_of_price.size else self.dates.size

    @property
    def first_eta_day(self) -> int:
        """The position of the day on which eta has its first value: the first day that has prices.

        Prices that begin within the returns' first week tell as much about the first day's eta.
        """
        return self.first_priced_day if _WEEK <= self.first_priced_day < self.dates.size else 0

    @cached_property
    def most_prices(self) -> int:
        """The most prices on one day."""
        return int(np.diff(self.starts).max())

    @cached_property
    def for_rough_passes(self) -> "Sample":
        """The same sample, with polynomials in place of most inversions of Black's formula."""
        if self.panel is None:
            return self
        polynomials = volatility_polynomials(self.panel.moneyness, self.panel.total_vol)
        return replace(self, panel=self.panel._replace(polynomials=polynomials))

    def thinned(self, most_prices: int) -> "Sample":
        """Keep at most this many of each day's options, spread over its maturities and strikes."""
        assert self.panel is not None
        day = self.day_of_price
        rank = np.arange(day.size) - self.starts[day]
        share = most_prices / np.diff(self.starts)[day]
        # Each day starts its count elsewhere, so that no place in the chain is always kept.
        place = rank * share + _GOLDEN_RATIO * day
        kept = np.floor(place + share) > np.floor(place)
        starts = np.concatenate([[0], np.cumsum(kept)])[self.starts]
        return replace(self, panel=Panel(starts, *(column[kept] for column in self.panel[1:])))

    def price_floors(self, effective_prices: int | None) -> Floats:
        """Return the least that each option's model price counts as. It is 0 except in whole chains."""
        if effective_prices is None or self.most_prices <= effective_prices:
            return np.zeros(self.observed.size)
        return np.where(np.diff(self.starts)[self.day_of_price] > effective_prices, self._floors, 0.0)

    @cached_property
    def _floors(self) -> Floats:
        if self.panel is None:
            return np.zeros(self.observed.size)
        value = black_call(self.panel.moneyness, self.panel.total_vol) - intrinsic_call(self.panel.moneyness)
        return np.maximum(LEAST_SHARE * value, np.clip(value, 1e-12, _TICK) / 2)

    def open_shares(self, vix_horizon: int) -> Floats:
        """Return the share of sessions among the calendar days that each value of an index covers."""
        if vix_horizon not in self._open_shares:
            dates = self.dates[self.day_of_price]
            horizons = self.days_ahead(vix_horizon)
            self._open_shares[vix_horizon] = open_shares(self.calendar, dates, horizons, self.year_days)
        return self._open_shares[vix_horizon]

    def volatilities(self, logs: Floats) -> Floats:
        """Convert values on the scale of `observed` to annual volatilities in percent."""
        return np.exp(logs) if self.panel is None else 100 * np.exp(logs) / self.panel.root_years


def make_panel(dates: pd.DatetimeIndex, options: pd.DataFrame) -> Panel:
    """Build a panel from rows in order of `date`: `strike, forward, days, implied_vol`, perhaps `years`."""
    years = options["years"] if "years" in options else options["days"] / TRADING_DAYS
    root_years = np.sqrt(np.array(years, dtype=float))
    counts = np.bincount(dates.get_indexer(options["date"]), minlength=dates.size)
    moneyness = np.array(options["strike"] / options["forward"], dtype=float)
    total_vol = np.array(options["implied_vol"], dtype=float) * root_years
    return Panel(
        starts=np.concatenate([[0], np.cumsum(counts)]),
        moneyness=moneyness,
        days=np.array(options["days"], dtype=np.int64),
        total_vol=total_vol,
        root_years=root_years,
        polynomials=np.empty((moneyness.size, 0)),
    )
