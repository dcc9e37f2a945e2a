"""The market that options are of: each day's close and rate, and each series' discount and forward."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from dhng.arrays import Floats, Integers, Mask
from dhng.calendar import CALENDAR_DAYS, FIRST_DAY, LAST_DAY, ONE_DAY, as_days
from dhng.checks.findings import Origin
from dhng.checks.quote_cleaning import first_known, is_out_of_range, parity_forwards, stated_discounts
from dhng.settings.config import DEFAULTS, Config

_CLEAR_RATE = 0.005  # a T-bill rate high enough to show whether zero rates are in percent
# How a series gets each value from its quotes.
_OF_QUOTES = dict.fromkeys(("date", "expiry", "am", "to_saturday", "rate", "discount"), "first")
_OF_QUOTES |= {"spot": "max", "forward": "max"}


@dataclass
class Scope:
    """What a panel is made with, besides its files.

    market  by session: `close`, the daily `rate`, `price_return` and `total_return`
    ends    each of the market's series' last day, to explain why later quotes are left out
    tables  OptionMetrics' companions, by their layouts
    """

    market: pd.DataFrame
    config: Config = DEFAULTS
    start: str | None = None
    end: str | None = None
    ends: Mapping[str, str] = field(default_factory=dict)
    tables: Mapping[str, pd.DataFrame] = field(default_factory=dict)

    def __post_init__(self) -> None:
        self.selection = self.config.selection
        self.calendar = self.config.market.exchange
        # A close counts only beside a rate. The days of the first trailing window share its mean yield.
        market = self.market.sort_index()
        excess = (market["total_return"] - market["price_return"]).dropna()
        mean = excess.rolling(max(1, min(self.selection.trailing_days, len(excess)))).mean().bfill()
        self._daily = market.assign(
            close=market["close"].where(market["rate"].notna()),
            dividend=mean.reindex(market.index).bfill(limit=1),
        )
        if (curve := self.tables.get("zerocd")) is not None:
            bill = self.on(curve["date"], "rate") * self.calendar.year_days
            if (curve["rate"] / bill)[bill > _CLEAR_RATE].median() < 0.05:
                cause = "rate must be in percent a year, but is about 1% of the T-bill rate"
                Origin("zerocd").refuse("rate_unit", cause)

    def on(self, dates: Any, name: str) -> Floats:
        """Look up the `close`, the daily `rate` or the trailing daily `dividend`; NaN on other days."""
        return self._daily[name].reindex(dates).to_numpy(float)

    def carried(self, dates: Any, days: Integers) -> Floats:
        """Carry the close over `days` sessions at the rate less the trailing dividend yield."""
        return self.on(dates, "close") * np.exp((self.on(dates, "rate") - self.on(dates, "dividend")) * days)

    def maturities(self, quotes: pd.DataFrame) -> tuple[Integers, Integers]:
        """Count the model's steps to settlement, and the calendar days by which options are filtered."""
        settings = self.selection
        date = as_days(quotes["date"])
        expiry = as_days(quotes["expiry"])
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
        settings = self.selection
        close = self.on(dates, "close")
        return {
            "outside_sample": ~self.in_sample(dates),
            "closed_day": ~self.calendar.is_session(dates),
            "no_market_data": np.isnan(close),
            "strike_range": is_out_of_range(strike, close, settings.strike_ratio),
            "maturity": (dtm < settings.min_dtm) | (dtm > settings.max_dtm) | (days < 1),
        }

    def series_terms(self, quotes: pd.DataFrame, origin: Origin) -> pd.DataFrame:
        """Work out the terms of each series. The quotes are sorted, and have its number as `series`."""
        rules = {name: rule for name, rule in _OF_QUOTES.items() if name in quotes}
        series = quotes.groupby("series").agg(rules)
        settings = self.selection
        dates = as_days(series["date"])
        days, dtm = self.maturities(series)
        to_expiry = (as_days(series["expiry"]) - dates).astype(np.int64)
        years = self.years(days, to_expiry)
        calendar_years = to_expiry / CALENDAR_DAYS

        market_close = self.on(dates, "close")
        close = self._first_near(market_close, self._join(series, "secprd", ["date"]), market_close)
        spot = self._first_near(close, series["spot"], close)
        bill = np.exp(-self.on(dates, "rate") * days)
        discounts = {
            "given": stated_discounts(series.assign(years=years), bill, origin),
            "zero_curve": np.exp(-self._zero_rates(series["date"], to_expiry) * calendar_years),
            "t_bill": bill,
        }
        discount, rate_source = first_known(discounts)

        parity = parity_forwards(quotes, quotes["series"].to_numpy(), spot, discount, settings)
        flagged = series.astype({"am": int}), series.assign(am=-1)
        vendors = (self._join(each, "fwdprd", ["date", "expiry", "am"]) for each in flagged)
        candidates = {
            "vendor_forward": self._first_near(spot, *vendors, series["forward"]),
            "vendor_yield": close * np.exp(-self._vendor_yield(series) * calendar_years) / discount,
            "parity": parity,
            "trailing_yield": spot * np.exp(-self.on(dates, "dividend") * days) / discount,
        }
        believed = {name: self._first_near(spot, candidates[name]) for name in settings.forward_sources}
        forward, forward_source = first_known(believed)
        return pd.DataFrame(
            {"days": days, "dtm": dtm, "years": years, "close": market_close, "spot": spot, "parity": parity}
            | {"discount": discount, "rate_source": rate_source}
            | {"forward": forward, "forward_source": forward_source}
        )

    def _vendor_yield(self, series: pd.DataFrame) -> Floats:
        """Take the expiry's own yield, and else the latest that is given for all expiries."""
        found = self._join(series, "idxdvd", ["date", "expiry"])
        if (yields := self.tables.get("idxdvd")) is None:
            return found
        flat = yields[yields["expiry"].isna()].set_index("date")["dividend_yield"]
        return np.where(np.isnan(found), self._latest(flat, series["date"]), found)

    def _zero_rates(self, dates: pd.Series, dtm: Integers) -> Floats:
        """Interpolate the latest curve linearly in calendar days, and flat beyond its ends."""
        rates = np.full(len(dates), np.nan)
        if (frame := self.tables.get("zerocd")) is not None:
            curves = frame.groupby("date")
            days = frame["date"].drop_duplicates()
            latest = self._latest(days.set_axis(days), dates)
            for day, rows in latest.groupby(latest).indices.items():
                curve = curves.get_group(day)
                rates[rows] = np.interp(dtm[rows], curve["dtm"], curve["rate"])
        return rates

    def _latest(self, values: pd.Series, dates: pd.Series) -> pd.Series:
        """Look up the last value on or shortly before each date."""
        return values.reindex(dates, method="ffill", tolerance=self.selection.max_stale_days * ONE_DAY)

    def _join(self, series: pd.DataFrame, table: str, keys: list[str]) -> Floats:
        """Look up a companion's value, which is its last column, for each series."""
        if (frame := self.tables.get(table)) is None:
            return np.full(len(series), np.nan)
        period = frame[frame["date"].between(*series["date"].iloc[[0, -1]])]
        return series[keys].merge(period, on=keys, how="left").iloc[:, -1].to_numpy(float)

    def _first_near(self, level: Floats, *candidates: Any) -> Floats:
        """Take the first candidate that is within the tolerance of `level`, or NaN."""
        near = [np.abs(candidate / level - 1) <= self.selection.index_tolerance for candidate in candidates]
        return np.select(near, candidates, np.nan)
