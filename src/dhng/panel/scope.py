"""The market that options are of, and the settings by which they are read and selected."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from dhng.arrays import Floats, Integers, Mask
from dhng.calendar import CALENDAR_DAYS, FIRST_DAY, LAST_DAY, as_days
from dhng.checks.quote_cleaning import is_out_of_range
from dhng.settings.config import DEFAULTS, Config


@dataclass
class Scope:
    """What a panel is made with, besides its files.

    market  by session: `close`, the daily `rate`, `price_return` and `total_return`
    ends    each of the market's series' last day, to explain why later quotes are left out
    """

    market: pd.DataFrame
    config: Config = DEFAULTS
    start: str | None = None
    end: str | None = None
    ends: Mapping[str, str] = field(default_factory=dict)

    def __post_init__(self) -> None:
        self.selection, self.calendar = self.config.selection, self.config.market.exchange
        # A close counts only beside a rate. The days of the first trailing window share its mean yield.
        market = self.market.sort_index()
        excess = (market["total_return"] - market["price_return"]).dropna()
        mean = excess.rolling(max(1, min(self.selection.trailing_days, len(excess)))).mean().bfill()
        close, dividend = (
            market["close"].where(market["rate"].notna()),
            mean.reindex(market.index).bfill(limit=1),
        )
        self._daily = market.assign(close=close, dividend=dividend)

    def on(self, dates: Any, name: str) -> Floats:
        """Look up the `close`, the daily `rate` or the trailing daily `dividend`; NaN on other days."""
        return self._daily[name].reindex(dates).to_numpy(float)

    def carried(self, dates: Any, days: Integers) -> Floats:
        """Carry the close over `days` sessions at the rate less the trailing dividend yield."""
        return self.on(dates, "close") * np.exp((self.on(dates, "rate") - self.on(dates, "dividend")) * days)

    def maturities(self, quotes: pd.DataFrame) -> tuple[Integers, Integers]:
        """Count the model's steps to settlement, and the calendar days by which options are filtered."""
        settings, date, expiry = self.selection, as_days(quotes["date"]), as_days(quotes["expiry"])
        days = self.calendar.trading_days(date, expiry) - settings.am_days_fewer * quotes["am"].to_numpy()
        extra = quotes["to_saturday"].to_numpy() if settings.dtm_to == "saturday" else 0
        return days, (expiry - date).astype(np.int64) + extra

    def years(self, days: Any, calendar_days: Any) -> Floats:
        """Return the time to expiry by which implied volatility is annualised."""
        if self.selection.year_fraction == "trading":
            return days / self.calendar.year_days
        return calendar_days / CALENDAR_DAYS

    def in_sample(self, dates: Any) -> Mask:
        days = as_days(dates)
        return (days >= as_days(self.start or FIRST_DAY)) & (days <= as_days(self.end or LAST_DAY))

    def faults(self, dates: Any, days: Any, dtm: Any, strike: Any = np.nan) -> dict[str, Any]:
        """Find, by step, the options whose date, maturity or strike rules them out."""
        settings, close = self.selection, self.on(dates, "close")
        return {
            "outside_sample": ~self.in_sample(dates),
            "closed_day": ~self.calendar.is_session(dates),
            "no_market_data": np.isnan(close),
            "strike_range": is_out_of_range(strike, close, settings.strike_ratio),
            "maturity": (dtm < settings.min_dtm) | (dtm > settings.max_dtm) | (days < 1),
        }
