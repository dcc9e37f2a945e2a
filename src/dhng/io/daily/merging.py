"""One series, checked, from all the files that hold a part of it."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import groupby

import numpy as np
import pandas as pd

from dhng.checks.alignment import STALE_RATE
from dhng.checks.column import Column
from dhng.checks.rules import Rules
from dhng.checks.series import checked_prices, checked_rates, checked_returns, checked_volatility
from dhng.checks.sessions import check_gaps
from dhng.errors import Finding
from dhng.io.daily.identity import RETURNS, ROLES
from dhng.io.daily.series_file import SeriesFile
from dhng.io.vendors.daily import PRECEDENCE
from dhng.spelling import counted

# A publisher's revisions touch few days. Files that differ on more are not vintages of one series.
_MOST_REVISED = 0.02
_RETURN_OF = {"index": "price_return", "total_return": "total_return"}

Span = tuple[pd.Timestamp, pd.Timestamp]


class MergedSeries:
    """One of the market's series, such as "index" or "rate", within a `window` of days.

    Files of one layout are joined, and those of the next layout fill their gaps. A volatility index is
    checked against the returns of its `underlying`.

    levels    closes, annual decimal rates, or points of a volatility index
    returns   of an index: logs as given, or else between the levels of consecutive sessions in one layout
    findings  what was done, by file name
    """

    def __init__(
        self, need: str, files: Sequence[SeriesFile], window: Span, underlying: "MergedSeries | None" = None
    ) -> None:
        self.need = need
        self.window = window
        self.settings = files[0].table.config.market
        self.rules = Rules.of(self.settings)
        self.files = sorted(files, key=lambda file: (PRECEDENCE.index(file.layout.name), file.name))
        self.findings: dict[str, list[Finding]] = {file.name: [] for file in files}
        self._underlying = underlying.returns if underlying else None
        self._layouts = [list(alike) for _, alike in groupby(self.files, lambda file: file.layout)]
        levels = [self._joined(alike, ROLES[need][0]) for alike in self._layouts]
        self.levels: pd.Series = _nothing() if need == "total_return" else self._layered(levels)
        self.returns: pd.Series = _nothing()
        if need in _RETURN_OF:
            self.returns = self._layered(list(map(self._returns, self._layouts, levels)))

    def origin(self, file: SeriesFile | None = None) -> Column:
        """Return an empty column, by which to warn of a file or refuse it: by default the first."""
        name = (file or self.files[0]).name
        return Column(_nothing(), name, "folder", record=self.findings[name])

    def carried(self, dates: pd.DatetimeIndex) -> pd.Series:
        """Return the levels on these sessions, carried forward over those that have none."""
        missing = self.levels.reindex(dates).isna()
        if is_monthly_rate(self.need, self.files):
            self.origin().note("monthly_rate", "is monthly, and carried forward")
            missing = self.levels.reindex(dates, method="ffill", tolerance=STALE_RATE).isna()
        self.fill(missing, "carried forward")
        return self.levels.reindex(dates, method="ffill")

    def fill(self, missing: pd.Series, how: str) -> None:
        """Record that the sessions where `missing` is true are filled `how`, or refuse a long run of them."""
        if missing.any():
            # A missing level of the total return costs two returns: that day's and the next.
            limit = self.settings.longest_gap[self.need]
            if self.need == "total_return" and "total_return" not in self.files[0].columns:
                limit += 1
            check_gaps(self.origin(), self.need, missing, limit, self.rules.trust)
            # The bond market has holidays of its own, and Cboe's file lacks a few days.
            report = self.origin().note if self.need in ("rate", "vix") else self.origin().warn
            report(
                "filled",
                f"{how} on {counted(missing.sum(), 'session')}: {{days}}",
                days=missing.index[missing],
            )

    def _returns(self, files: list[SeriesFile], levels: pd.Series) -> pd.Series:
        """Return the files' own returns, and on other days those between consecutive sessions' levels."""
        exchange = self.settings.exchange
        steps = np.diff(exchange.session_number(levels.index))  # 0 up to a trusted day that is no session
        is_consecutive = (steps <= 1) | ~exchange.knows_holidays(levels.index[1:])
        implied = np.log(levels).diff().iloc[1:][is_consecutive]
        return self._joined(files, _RETURN_OF[self.need]).combine_first(implied)

    def _joined(self, files: list[SeriesFile], role: str) -> pd.Series:
        parts = []
        for file in files:
            if role not in file.columns:
                continue
            given = file.columns[role]
            values = given.values[self.settings.exchange.covers(given.values.index)]
            column = replace(self.origin(file), values=values, unit=given.unit)
            parts.append(column.having(self._checked(role, column)))
        joined = join_parts(role, parts)
        if len(parts) > 1 and role != "rate_percent":  # a change of base shows only where they meet
            name = " and ".join(part.name for part in parts)
            self._checked(role, replace(parts[0], values=joined, name=name, unit="log"))
        return joined

    def _checked(self, role: str, column: Column) -> pd.Series:
        if role == "rate_percent":
            return checked_rates(column, self.rules, *self.window).loc[: self.window[1]]
        within = column.between(*self.window, eve=True)
        return checked_values(role, within, self.rules, self.need, self._underlying)

    def _layered(self, layers: list[pd.Series]) -> pd.Series:
        """Fill the gaps in the first layout's values from the later layouts."""
        joined = layers[0]
        for files, values in zip(self._layouts[1:], layers[1:], strict=True):
            added = values.index.difference(joined.index)
            added = added[added >= self.window[0]]
            span = f", {added[0]:%Y-%m-%d} to {added[-1]:%Y-%m-%d}," if len(added) else ""
            for file in files:
                text = (
                    f"gave only the {counted(len(added), 'day')}{span} that {self.files[0].path.name} lacks"
                )
                self.origin(file).note("second_source", text)
            joined = joined.combine_first(values)
        return joined


def is_monthly_rate(need: str, files: Sequence[SeriesFile]) -> bool:
    return need == "rate" and all(28 <= file.spacing <= 31 for file in files)


def checked_values(
    role: str, column: Column, rules: Rules, need: str = "index", returns: pd.Series | None = None
) -> pd.Series:
    """Check a series as its role says, and drop the blanks."""
    if role == "rate_percent":
        return checked_rates(column, rules)
    if role in RETURNS:
        return checked_returns(column, rules, need).column.values.dropna()
    if role in ("close", "total_return_index"):
        return checked_prices(column, rules, need).column.values.dropna()
    return checked_volatility(column, rules, returns)


def join_parts(role: str, parts: Sequence[Column]) -> pd.Series:
    """Join the parts of a series. Where they differ on a few days, the one that ends later holds."""
    parts = sorted((part for part in parts if len(part.values)), key=lambda part: part.last_day)[::-1]
    joined = parts[0].values if parts else _nothing()
    for position, part in enumerate(parts[1:], 1):
        for newer in parts[:position]:
            new, old = newer.values.dropna().align(part.values.dropna(), join="inner")
            allowed = 0 if part.last_day == newer.last_day else max(1, _MOST_REVISED * new.size)
            if (days := new.index[~agree(new, old)]).size > allowed:
                day = days[0]
                cause = f"{role} on {day:%Y-%m-%d} is {old[day]:g}, but {new[day]:g} in {newer.name}"
                part.refuse("files_disagree", cause, "keep only one of the two files", days=days)
            if days.size:
                cause = f"gave way to the newer {newer.name} on {counted(days.size, 'day')}: {{days}}"
                part.warn("revised", cause, days=days)
        joined = joined.combine_first(part.values)
    return joined


def agree(one: pd.Series, other: pd.Series) -> np.ndarray:
    """Return True where two series are equal to within rounding."""
    return np.isclose(one, other, rtol=1e-4, atol=1e-6)


def _nothing() -> pd.Series:
    return pd.Series(index=pd.DatetimeIndex([], dtype="datetime64[ns]", name="date"), dtype=float)
