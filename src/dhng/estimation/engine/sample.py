"""Returns and derivative prices as the arrays that the filter runs on."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
import pandas as pd

from dhng.arrays import Floats, Integers
from dhng.errors import InputError
from dhng.model.limits import whole_number
from dhng.model.parameters import TRADING_DAYS
from dhng.pricing.vix import LONGEST_HORIZON


class Panel(NamedTuple):
    """Options in date order. Day t's are rows starts[t] to starts[t + 1]."""

    starts: Integers
    moneyness: Floats  # strike over forward
    days: Integers
    total_vol: Floats
    root_years: Floats  # total_vol over this is the quoted implied volatility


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

    def __post_init__(self) -> None:
        for horizon in self.horizons:
            whole_number("vix: each horizon, in trading days,", horizon, 1, LONGEST_HORIZON)
        if len(set(self.horizons)) < len(self.horizons):
            raise InputError(f"vix: two indices have the same horizon, among {self.horizons}; keep one")

    @property
    def target(self) -> str:
        return "options" if self.panel is not None else "vix" if self.vix is not None else "returns"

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

    def volatilities(self, logs: Floats) -> Floats:
        """Convert values on the scale of `observed` to annual volatilities in percent."""
        return np.exp(logs) if self.panel is None else 100 * np.exp(logs) / self.panel.root_years


def make_panel(dates: pd.DatetimeIndex, options: pd.DataFrame) -> Panel:
    """Build a panel from rows in order of `date`: `strike, forward, days, implied_vol`, perhaps `years`."""
    years = options["years"] if "years" in options else options["days"] / TRADING_DAYS
    root_years = np.sqrt(np.array(years, dtype=float))
    counts = np.bincount(dates.get_indexer(options["date"]), minlength=dates.size)
    return Panel(
        np.concatenate([[0], np.cumsum(counts)]),
        np.array(options["strike"] / options["forward"], dtype=float),
        np.array(options["days"], dtype=np.int64),
        np.array(options["implied_vol"], dtype=float) * root_years,
        root_years,
    )
