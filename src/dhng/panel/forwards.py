"""The index level, discount factor and forward price of each series: a date, an expiry and a settlement."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from dhng.arrays import Floats, Integers
from dhng.calendar import ONE_DAY, Calendar, Dates, as_days
from dhng.checks.quote_checks import parity_forwards
from dhng.errors import InputError
from dhng.io.options.conventions import CALENDAR_DAYS
from dhng.settings.options import SelectionSettings

_CLEAR_RATE = 0.005  # a T-bill rate high enough to show whether zero rates are in percent


class Forwards:
    """Built once from the market frame and the companion tables, then asked for each period's series."""

    def __init__(
        self,
        market: pd.DataFrame,
        companions: Mapping[str, pd.DataFrame],
        settings: SelectionSettings,
        calendar: Calendar,
    ) -> None:
        self._settings, self._calendar = settings, calendar
        self._days = as_days(market.index)
        self._close, self._rate = market["close"].to_numpy(float), market["rate"].to_numpy(float)
        self._trailing = _trailing_yield(market, settings.trailing_days)
        self._tables = {name: (as_days(frame["date"]), frame) for name, frame in companions.items()}
        self._check_zero_rates()

    def close(self, dates: Dates) -> Floats:
        """The market's close, and NaN on a day without one or without a rate."""
        return self._on(dates, np.where(np.isnan(self._rate), np.nan, self._close))

    def carried(self, dates: Dates, days: Integers) -> Floats:
        """The close carried over `days` sessions at the rate less the trailing dividend yield."""
        return self.close(dates) * np.exp(self._on(dates, self._rate - self._trailing) * days)

    def describe(self, quotes: np.ndarray, starts: Integers) -> pd.DataFrame:
        """A row for each series of sorted `quotes`; `starts` are the positions of their first quotes."""
        settings, first = self._settings, quotes[starts]
        series = pd.DataFrame({name: first[name] for name in ("date", "expiry")})
        series["am"] = first["am"].astype(int)
        series["days"] = days = trading_days(first, settings, self._calendar)
        series["dtm"], dtm = (
            calendar_days(first, settings),
            (first["expiry"] - first["date"]).astype(np.int64),
        )
        calendar_years = dtm / CALENDAR_DAYS
        series["years"] = (
            days / self._calendar.year_days if settings.year_fraction == "trading" else calendar_years
        )

        market_close = self.close(first["date"])
        close = self._first_near(market_close, self._join(series, "secprd", ["date"], "close"), market_close)
        series["spot"] = spot = self._first_near(close, np.fmax.reduceat(quotes["spot"], starts), close)
        zero_rate = self._zero_rates(first["date"], dtm)
        bill = self._on(first["date"], self._rate) * days
        series["rate_source"] = np.where(np.isnan(zero_rate), "t_bill", "zero_curve")
        series["discount"] = discount = np.exp(
            -np.where(np.isnan(zero_rate), bill, zero_rate * calendar_years)
        )

        series["close"] = market_close
        series["parity"] = parity = self._parity(quotes, starts, spot, discount)
        candidates = {
            "vendor_forward": lambda: self._first_near(
                spot,
                self._join(series, "fwdprd", ["date", "expiry", "am"], "forward"),
                self._join(series.assign(am=-1), "fwdprd", ["date", "expiry", "am"], "forward"),
                np.fmax.reduceat(quotes["forward"], starts),
            ),
            "vendor_yield": lambda: close * np.exp(-self._vendor_yield(series) * calendar_years) / discount,
            "parity": lambda: parity,
            "trailing_yield": lambda: (
                spot * np.exp(-self._on(first["date"], self._trailing) * days) / discount
            ),
        }
        forward, source = np.full(len(series), np.nan), np.full(len(series), "", dtype=object)
        for name in settings.forward_sources:
            if np.isnan(forward).any():
                candidate = self._first_near(spot, candidates[name]())
                taken = np.isnan(forward) & ~np.isnan(candidate)
                forward[taken], source[taken] = candidate[taken], name
        return series.assign(forward=forward, forward_source=source)

    def _parity(self, quotes: np.ndarray, starts: Integers, spot: Floats, discount: Floats) -> Floats:
        series = np.repeat(np.arange(len(starts)), np.diff(starts, append=len(quotes)))
        mid, settings = (quotes["bid"] + quotes["ask"]) / 2, self._settings
        return parity_forwards(
            series, quotes["strike"], mid, spot, discount, settings.parity_strikes, settings.parity_band
        )

    def _vendor_yield(self, series: pd.DataFrame) -> Floats:
        """The expiry's own yield, else the latest that is given for all expiries."""
        found = self._join(series, "idxdvd", ["date", "expiry"], "dividend_yield")
        if "idxdvd" not in self._tables:
            return found
        days, frame = self._tables["idxdvd"]
        flat = frame["expiry"].isna().to_numpy()
        latest = self._latest(days[flat], as_days(series["date"]))
        return np.where(np.isnan(found), np.append(frame["dividend_yield"][flat], np.nan)[latest], found)

    def _zero_rates(self, dates: Dates, dtm: Integers) -> Floats:
        """Linear in calendar days along the latest curve, and flat beyond its ends."""
        rates = np.full(len(dates), np.nan)
        if "zerocd" in self._tables:
            days, frame = self._tables["zerocd"]
            tenors, values = frame["dtm"].to_numpy(), frame["rate"].to_numpy()
            latest = self._latest(days, dates)
            for last in np.unique(latest[latest >= 0]):
                curve = slice(np.searchsorted(days, days[last]), last + 1)
                rates[latest == last] = np.interp(dtm[latest == last], tenors[curve], values[curve])
        return rates

    def _latest(self, days: Dates, dates: Dates) -> Integers:
        """The last position in sorted `days` on or shortly before each date, or -1."""
        found = np.searchsorted(days, dates, side="right") - 1
        oldest = np.searchsorted(days, dates - self._settings.max_stale_days * ONE_DAY)
        return np.where(found >= oldest, found, -1)

    def _join(self, series: pd.DataFrame, table: str, keys: list[str], value: str) -> Floats:
        if table not in self._tables:
            return np.full(len(series), np.nan)
        days, frame = self._tables[table]
        first, last = as_days(series["date"])[[0, -1]]
        period = frame.iloc[np.searchsorted(days, first) : np.searchsorted(days, last, side="right")]
        return series[keys].merge(period, on=keys, how="left")[value].to_numpy(float)

    def _on(self, dates: Dates, values: Floats) -> Floats:
        found = np.searchsorted(self._days, dates).clip(max=len(self._days) - 1)
        return np.where(self._days[found] == dates, values[found], np.nan)

    def _first_near(self, level: Floats, *candidates: Floats) -> Floats:
        """The first candidate that is within the tolerance of `level`, or NaN."""
        near = [np.abs(candidate / level - 1) <= self._settings.index_tolerance for candidate in candidates]
        return np.select(near, candidates, np.nan)

    def _check_zero_rates(self) -> None:
        if "zerocd" in self._tables:
            days, frame = self._tables["zerocd"]
            bill = self._on(days, self._rate) * self._calendar.year_days
            clear = bill > _CLEAR_RATE
            if clear.any() and np.median(frame["rate"][clear] / bill[clear]) < 0.05:
                raise InputError("zerocd: rate must be in percent a year, but is about 1% of the T-bill rate")


def trading_days(quotes: np.ndarray, settings: SelectionSettings, calendar: Calendar) -> Integers:
    """The model's steps to settlement."""
    return calendar.trading_days(quotes["date"], quotes["expiry"]) - settings.am_days_fewer * quotes["am"]


def calendar_days(quotes: np.ndarray, settings: SelectionSettings) -> Integers:
    """The days to maturity by which options are filtered and grouped."""
    days = (quotes["expiry"] - quotes["date"]).astype(np.int64)
    return days + quotes["to_saturday"] if settings.dtm_to == "saturday" else days


def _trailing_yield(market: pd.DataFrame, window: int) -> Floats:
    """The mean daily excess of total over price return. The days of the first window share its mean."""
    if "total_return" not in market:
        return np.full(len(market), np.nan)
    excess = (market["total_return"] - market["price_return"]).dropna()
    mean = excess.rolling(max(1, min(window, len(excess)))).mean().bfill()
    return mean.reindex(market.index).bfill(limit=1).to_numpy(float)
