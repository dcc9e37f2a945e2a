"""The market that options are of: each day's close, rate and dividends, and OptionMetrics' companions."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from dhng.arrays import Floats, Integers, Mask
from dhng.calendar import CALENDAR_DAYS, FIRST_DAY, LAST_DAY, ONE_DAY, as_days
from dhng.checks.findings import Origin
from dhng.checks.quote_cleaning import is_out_of_range
from dhng.checks.quote_maturity import agreed_days, countable_sessions
from dhng.panel.forwards import stated_years
from dhng.settings.config import DEFAULTS, Config

_CLEAR_RATE = 0.005  # a T-bill rate high enough to show whether zero rates are in percent


@dataclass
class Scope:
    """What a panel is made with, besides its files.

    market      by session: `close`, the daily `rate`, `price_return` and `total_return`
    start, end  the sample's first and last day
    ends        the last day of each of the market's series, to explain why later quotes are left out
    companions  OptionMetrics' tables of closes, rates, yields and forwards, by their layouts
    """

    market: pd.DataFrame
    config: Config = DEFAULTS
    start: str | None = None
    end: str | None = None
    ends: Mapping[str, str] = field(default_factory=dict)
    companions: Mapping[str, pd.DataFrame] = field(default_factory=dict)

    def __post_init__(self) -> None:
        self.selection = self.config.selection
        self.calendar = self.config.market.exchange
        market = self.market.sort_index()
        dividends = (market["total_return"] - market["price_return"]).dropna()
        window = max(1, min(self.selection.trailing_days, len(dividends)))
        # The days of the first window share its mean.
        trailing = dividends.rolling(window).mean().bfill()
        self._daily = market.assign(
            close=market["close"].where(market["rate"].notna()),  # a close is of no use without a rate
            dividend=trailing.reindex(market.index).bfill(limit=1),
        )
        if (curve := self.companions.get("zerocd")) is not None:
            bill = self.on(curve["date"], "rate") * self.calendar.year_days
            if (curve["rate"] / bill)[bill > _CLEAR_RATE].median() < 0.05:
                cause = "rate must be in percent a year, but is about 1% of the T-bill rate"
                Origin("zerocd").refuse("rate_unit", cause)

    def on(self, dates: Any, name: str) -> Floats:
        """Look up the `close`, the daily `rate` or the trailing daily `dividend`; NaN on other days."""
        codes, days = pd.factorize(np.asarray(dates))
        return self._daily[name].reindex(days).to_numpy(float)[codes]

    def carried(self, dates: Any, days: Any) -> Floats:
        """Carry the close over `days` sessions at the rate less the trailing dividend yield."""
        return self.on(dates, "close") * np.exp((self.on(dates, "rate") - self.on(dates, "dividend")) * days)

    def maturities(self, quotes: pd.DataFrame, origin: Origin) -> tuple[Floats, Integers]:
        """Count the trading days to settlement, and the calendar days by which options are filtered.

        The trading days are NaN where they cannot be counted.
        """
        date = as_days(quotes["date"])
        expiry = as_days(quotes["expiry"])
        has_day_fewer = quotes["am"].to_numpy() & (self.selection.am_days_fewer == 1)
        days = countable_sessions(self.calendar, date, expiry, has_day_fewer)
        dtm = (expiry - date).astype(np.int64)
        if "days" in quotes:
            days = agreed_days(quotes["days"].to_numpy(), days, dtm.astype(float), origin)
        if self.selection.dtm_to == "saturday":
            dtm += quotes["to_saturday"].to_numpy()
        return days, dtm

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
            "beyond_calendar": np.isnan(days),
        }

    def with_market(self, quotes: pd.DataFrame, origin: Origin) -> pd.DataFrame:
        """Add to cleaned chains what `with_forwards` needs of the market, `close` and `rate_source`."""
        series = quotes.drop_duplicates("series")
        dates = as_days(series["date"])
        days = series["days"].to_numpy()
        dtm = (as_days(series["expiry"]) - dates).astype(np.int64)
        calendar_years = dtm / CALENDAR_DAYS
        market_close = self.on(dates, "close")
        close = self._join(series, "secprd", ["date"])
        close = np.where(np.isnan(close), market_close, close)
        by_curve = np.exp(-self._zero_rates(series["date"], dtm) * calendar_years)
        lacks_curve = np.isnan(by_curve)
        of_series = {
            "close": market_close,
            "market_discount": np.where(lacks_curve, np.exp(-self.on(dates, "rate") * days), by_curve),
            "rate_source": pd.Categorical(np.where(lacks_curve, "t_bill", "zero_curve")),
            "market_payout": np.exp(-self.on(dates, "dividend") * days),
            "vendor_ex_dividend": close * np.exp(-self._vendor_yield(series) * calendar_years),
        }
        number = quotes["series"].to_numpy()
        forward = self._vendor_forward(series)[number]
        return quotes.assign(
            years=stated_years(quotes, self.years(days, dtm)[number], origin),
            spot=np.where(quotes["spot"].isna(), close[number], quotes["spot"]),
            forward=np.where(np.isnan(forward), quotes["forward"], forward),
            **{name: values[number] for name, values in of_series.items()},
        )

    def _vendor_forward(self, series: pd.DataFrame) -> Floats:
        """Take the forward for the series' own time of settlement, and else one that is given for any."""
        keys = ["date", "expiry", "am"]
        own = self._join(series.astype({"am": int}), "fwdprd", keys)
        return np.where(np.isnan(own), self._join(series.assign(am=-1), "fwdprd", keys), own)

    def _vendor_yield(self, series: pd.DataFrame) -> Floats:
        """Take the expiry's own yield, and else the latest that is given for all expiries."""
        found = self._join(series, "idxdvd", ["date", "expiry"])
        if (yields := self.companions.get("idxdvd")) is None:
            return found
        flat = yields[yields["expiry"].isna()].set_index("date")["dividend_yield"]
        return np.where(np.isnan(found), self._latest(flat, series["date"]), found)

    def _zero_rates(self, dates: pd.Series, dtm: Integers) -> Floats:
        """Interpolate the latest curve linearly in calendar days, and flat beyond its ends."""
        rates = np.full(len(dates), np.nan)
        if (frame := self.companions.get("zerocd")) is not None:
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

    def _join(self, series: pd.DataFrame, layout: str, keys: list[str]) -> Floats:
        """Look up a companion's value, which is its last column, for each series."""
        if (frame := self.companions.get(layout)) is None:
            return np.full(len(series), np.nan)
        period = frame[frame["date"].between(*series["date"].iloc[[0, -1]])]
        return series[keys].merge(period, on=keys, how="left").iloc[:, -1].to_numpy(float)
