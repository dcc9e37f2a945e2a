"""One series, checked, from all the files that hold a part of it."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from dhng.checks.column import Column
from dhng.checks.series import Rules, checked_prices, checked_rates, checked_returns, checked_volatility
from dhng.checks.sessions import check_gaps
from dhng.errors import Finding, Remedy
from dhng.io.daily.candidates import RETURNS
from dhng.io.daily.series_file import SeriesFile
from dhng.io.vendors.daily import PRECEDENCE
from dhng.settings.market import MarketSettings

# A publisher's revisions touch few days. Files that differ on more are not vintages of one series.
_MOST_REVISED = 0.02


@dataclass
class MergedSeries:
    """The files of one need, from `start` to `end`. `findings` holds, by file name, what was done."""

    need: str
    files: list[SeriesFile]
    settings: MarketSettings
    start: pd.Timestamp
    end: pd.Timestamp | None = None
    findings: dict[str, list[Finding]] = field(default_factory=dict)

    def __post_init__(self) -> None:
        self.files = sorted(self.files, key=lambda file: (PRECEDENCE.index(file.layout), file.name))
        self.calendar, self.rules = self.settings.profile.exchange, Rules.of(self.settings)
        self._joined: dict[tuple[str, str], pd.Series] = {}

    def origin(self, file: SeriesFile | None = None) -> Column:
        """Return an empty column, by which to warn of a file or refuse it: by default the first."""
        name = (file or self.files[0]).name
        return Column(_nothing(), name, "folder", record=self.findings.setdefault(name, []))

    def values(self, role: str, returns: pd.Series | None = None) -> pd.Series:
        """Join the files of each layout, and fill from a later layout only the days that they lack.

        Rates are annual decimals. A volatility index is compared with the `returns` of its underlying.
        """
        return self._layered([(files, self._join(files, role, returns)) for files in self._groups()])

    def returns(self, role: str, level_role: str) -> pd.Series:
        """Return log returns as given, or else between the levels of consecutive sessions in one layout."""
        layers = []
        for files in self._groups():
            levels = self._join(files, level_role)
            adjacent = np.diff(self.calendar.session_number(levels.index)) <= 1  # 0 up to a trusted session
            implied = np.log(levels).diff().iloc[1:][adjacent]
            layers.append((files, self._join(files, role).combine_first(implied)))
        return self._layered(layers)

    def fill(self, missing: pd.Series, limit: int, how: str) -> None:
        """Record that the sessions where `missing` is true are filled `how`, or refuse a long run of them."""
        if missing.any():
            check_gaps(self.origin(), self.need, missing, limit, self.rules.trust)
            # The bond market has holidays of its own, and Cboe's file lacks a few days.
            routine = self.need in ("rate", "vix")
            cause = f"{how} on {missing.sum()} sessions: {{days}}"
            self.origin().warn("filled", cause, days=missing.index[missing], routine=routine)

    def _groups(self) -> list[list[SeriesFile]]:
        layouts = dict.fromkeys(file.layout for file in self.files)
        return [[file for file in self.files if file.layout == layout] for layout in layouts]

    def _join(self, files: list[SeriesFile], role: str, returns: pd.Series | None = None) -> pd.Series:
        if (key := (files[0].layout, role)) not in self._joined:
            parts = []
            for file in (file for file in files if role in file.columns):
                given = file.columns[role]
                values = given.values[self.calendar.covers(given.values.index)]
                column = replace(self.origin(file), values=values, unit=given.unit)
                parts.append(column.having(self._checked(role, column, returns)))
            joined = join_parts(role, parts)
            if len(parts) > 1 and role != "rate_percent":  # a change of base shows only where they meet
                name = " and ".join(part.name for part in parts)
                self._checked(role, replace(parts[0], values=joined, name=name, unit="log"), returns)
            self._joined[key] = joined
        return self._joined[key]

    def _checked(self, role: str, column: Column, returns: pd.Series | None) -> pd.Series:
        if role == "rate_percent":
            return checked_rates(column, self.rules, self.start, self.end).loc[: self.end]
        within = column.between(self.start, self.end, eve=True)
        return checked_values(role, within, self.rules, self.need, returns)

    def _layered(self, layers: list[tuple[list[SeriesFile], pd.Series]]) -> pd.Series:
        joined = layers[0][1]
        for files, values in layers[1:]:
            added = values.index.difference(joined.index)
            added = added[added >= self.start]
            span = f", {added[0]:%Y-%m-%d} to {added[-1]:%Y-%m-%d}," if len(added) else ""
            for file in files:
                text = f"gave only the {len(added)} days{span} that {self.files[0].path.name} lacks"
                self.origin(file).warn("second_source", text, routine=True)
            joined = joined.combine_first(values)
        return joined


def checked_values(
    role: str, column: Column, rules: Rules, need: str = "index", returns: pd.Series | None = None
) -> pd.Series:
    """Check returns, closes or a volatility index, as the role says, and drop the blanks."""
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
            if not (differs := ~agree(new, old)).any():
                continue
            days = new.index[differs]
            if days.size > max(1, _MOST_REVISED * differs.size) or part.last_day == newer.last_day:
                day = days[0]
                cause = f"{role} on {day:%Y-%m-%d} is {old[day]:g}, but {new[day]:g} in {newer.name}"
                part.refuse("files_disagree", cause, Remedy("keep only one of the two files"), days)
            part.warn(
                "revised", f"gave way to the newer {newer.name} on {days.size} days: {{days}}", days=days
            )
        joined = joined.combine_first(part.values)
    return joined


def agree(one: pd.Series, other: pd.Series) -> np.ndarray:
    """Return True where two series are equal to within rounding."""
    return np.isclose(one, other, rtol=1e-4, atol=1e-6)


def _nothing() -> pd.Series:
    return pd.Series(index=pd.DatetimeIndex([], dtype="datetime64[ns]", name="date"), dtype=float)
