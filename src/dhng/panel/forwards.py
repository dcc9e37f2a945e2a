"""The index level, discount factor and forward price of each series: a date, an expiry and a settlement."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from dhng.arrays import Floats, Integers
from dhng.calendar import CALENDAR_DAYS, ONE_DAY, as_days
from dhng.checks.findings import Origin
from dhng.checks.quote_cleaning import first_known, parity_forwards, stated_discounts
from dhng.panel.scope import Scope

_CLEAR_RATE = 0.005  # a T-bill rate high enough to show whether zero rates are in percent
# How a series gets each value from its quotes.
_OF_QUOTES = dict.fromkeys(("date", "expiry", "am", "to_saturday", "rate", "discount"), "first")
_OF_QUOTES |= {"spot": "max", "forward": "max"}


class Forwards:
    """Built once from the market and the companion tables, then asked for each period's series."""

    def __init__(self, scope: Scope, companions: Mapping[str, pd.DataFrame]) -> None:
        self.scope, self.settings, self._tables = scope, scope.selection, companions
        if (curve := companions.get("zerocd")) is not None:
            bill = scope.on(curve["date"], "rate") * scope.calendar.year_days
            if (curve["rate"] / bill)[bill > _CLEAR_RATE].median() < 0.05:
                cause = "rate must be in percent a year, but is about 1% of the T-bill rate"
                Origin("zerocd").refuse("rate_unit", cause)

    def describe(self, quotes: pd.DataFrame, origin: Origin) -> pd.DataFrame:
        """Work out the terms of each series. The quotes are sorted, and have its number as `series`."""
        rules = {name: rule for name, rule in _OF_QUOTES.items() if name in quotes}
        series = quotes.groupby("series").agg(rules)
        scope, settings, dates = self.scope, self.settings, as_days(series["date"])
        days, dtm = scope.maturities(series)
        to_expiry = (as_days(series["expiry"]) - dates).astype(np.int64)
        years, calendar_years = scope.years(days, to_expiry), to_expiry / CALENDAR_DAYS

        market_close = scope.on(dates, "close")
        close = self._first_near(market_close, self._join(series, "secprd", ["date"]), market_close)
        spot = self._first_near(close, series["spot"], close)
        bill = np.exp(-scope.on(dates, "rate") * days)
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
            "trailing_yield": spot * np.exp(-scope.on(dates, "dividend") * days) / discount,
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
        if (yields := self._tables.get("idxdvd")) is None:
            return found
        flat = yields[yields["expiry"].isna()].set_index("date")["dividend_yield"]
        return np.where(np.isnan(found), self._latest(flat, series["date"]), found)

    def _zero_rates(self, dates: pd.Series, dtm: Integers) -> Floats:
        """Interpolate the latest curve linearly in calendar days, and flat beyond its ends."""
        rates = np.full(len(dates), np.nan)
        if (frame := self._tables.get("zerocd")) is not None:
            curves, days = frame.groupby("date"), frame["date"].drop_duplicates()
            latest = self._latest(days.set_axis(days), dates)
            for day, rows in latest.groupby(latest).indices.items():
                curve = curves.get_group(day)
                rates[rows] = np.interp(dtm[rows], curve["dtm"], curve["rate"])
        return rates

    def _latest(self, values: pd.Series, dates: pd.Series) -> pd.Series:
        """Look up the last value on or shortly before each date."""
        return values.reindex(dates, method="ffill", tolerance=self.settings.max_stale_days * ONE_DAY)

    def _join(self, series: pd.DataFrame, table: str, keys: list[str]) -> Floats:
        """Look up a companion's value, which is its last column, for each series."""
        if (frame := self._tables.get(table)) is None:
            return np.full(len(series), np.nan)
        period = frame[frame["date"].between(*series["date"].iloc[[0, -1]])]
        return series[keys].merge(period, on=keys, how="left").iloc[:, -1].to_numpy(float)

    def _first_near(self, level: Floats, *candidates: Any) -> Floats:
        """Take the first candidate that is within the tolerance of `level`, or NaN."""
        near = [np.abs(candidate / level - 1) <= self.settings.index_tolerance for candidate in candidates]
        return np.select(near, candidates, np.nan)
