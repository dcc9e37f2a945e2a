"""One series, checked, from all the files that hold a part of it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from dhng.calendar import Calendar
from dhng.checks.column import Column
from dhng.checks.series import Rules, checked_prices, checked_rates, checked_returns, checked_volatility
from dhng.checks.sessions import check_gaps
from dhng.errors import InputError
from dhng.io.daily.layouts import SeriesFile
from dhng.io.daily.offers import RETURNS
from dhng.io.daily.vendors import PRECEDENCE

# A publisher's revisions touch few days. Files that differ on more are not vintages of one series.
_MOST_REVISED = 0.02


@dataclass
class Sources:
    """The files of one need, from `start` to `end`. `notes` holds, by file name, what was done."""

    need: str
    files: list[SeriesFile]
    calendar: Calendar
    rules: Rules
    start: pd.Timestamp
    end: pd.Timestamp | None = None
    notes: dict[str, list[str]] = field(default_factory=dict)

    def __post_init__(self) -> None:
        self.files = sorted(self.files, key=lambda file: (PRECEDENCE.index(file.layout), file.name))
        self._joined: dict[tuple[str, str], pd.Series] = {}

    def origin(self, file: SeriesFile | None = None) -> Column:
        """What to address a note or a refusal to: by default the first file."""
        name = (file or self.files[0]).name
        return Column(_nothing(), name, "folder", record=self.notes.setdefault(name, []))

    def values(self, role: str, returns: pd.Series | None = None) -> pd.Series:
        """Files of one layout are parts of one series. A later layout gives only the days that they lack.

        Rates are annual decimals. A volatility index is compared with the `returns` of its underlying.
        """
        return self._layered([(files, self._join(files, role, returns)) for files in self._groups()])

    def returns(self, role: str, level_role: str) -> pd.Series:
        """Log returns as given, or else between the levels of consecutive sessions in one layout."""
        layers = []
        for files in self._groups():
            levels = self._join(files, level_role)
            adjacent = np.diff(self.calendar.session_number(levels.index)) == 1
            implied = np.log(levels).diff().iloc[1:][adjacent]
            layers.append((files, self._join(files, role).combine_first(implied)))
        return self._layered(layers)

    def fill(self, missing: pd.Series, limit: int, how: str) -> None:
        """Record that the sessions where `missing` is true are filled `how`, or refuse a long run of them."""
        if missing.any():
            check_gaps(self.origin(), self.need, missing, limit, self.rules.trust)
            # The bond market has holidays of its own, and Cboe's file lacks a few days.
            routine = self.need in ("rate", "vix")
            self.origin().note(f"{how} on {missing.sum()} sessions", missing.index[missing], routine)

    def _groups(self) -> list[list[SeriesFile]]:
        layouts = dict.fromkeys(file.layout for file in self.files)
        return [[file for file in self.files if file.layout == layout] for layout in layouts]

    def _join(self, files: list[SeriesFile], role: str, returns: pd.Series | None = None) -> pd.Series:
        if (key := (files[0].layout, role)) not in self._joined:
            check = self._check(role, returns)
            parts = []
            for file in (file for file in files if role in file.columns):
                given = file.columns[role]
                values = given.values[self.calendar.covers(given.values.index)]
                column = replace(self.origin(file), values=values, unit=given.unit)
                parts.append(column.having(check(column).dropna()))
            joined = join_parts(role, parts) if parts else _nothing()
            if len(parts) > 1 and role != "rate_percent":  # a change of base shows only where they meet
                check(replace(parts[0], values=joined, name=" and ".join(p.name for p in parts), unit="log"))
            self._joined[key] = joined
        return self._joined[key]

    def _check(self, role: str, returns: pd.Series | None) -> Callable[[Column], pd.Series]:
        def check(column: Column) -> pd.Series:
            within = column.between(self.start, self.end, eve=True)
            if role == "rate_percent":
                return checked_rates(column, self.rules, self.start, self.end).loc[: self.end]
            if role in RETURNS:
                return checked_returns(within, self.rules, self.need).column.values
            if role in ("close", "total_return_index"):
                return checked_prices(within, self.rules, self.need).column.values
            return checked_volatility(within, self.rules, returns)

        return check

    def _layered(self, layers: list[tuple[list[SeriesFile], pd.Series]]) -> pd.Series:
        joined = layers[0][1]
        for files, values in layers[1:]:
            added = values.index.difference(joined.index)
            added = added[added >= self.start]
            span = f", {added[0]:%Y-%m-%d} to {added[-1]:%Y-%m-%d}," if len(added) else ""
            for file in files:
                text = f"gave only the {len(added)} days{span} that {self.files[0].path.name} lacks"
                self.origin(file).note(text, routine=True)
            joined = joined.combine_first(values)
        return joined


def join_parts(role: str, parts: Sequence[Column]) -> pd.Series:
    """One series from parts of it. Where they differ on a few days, the one that ends later holds."""
    parts = sorted((part for part in parts if len(part.values)), key=lambda part: part.last_day)[::-1]
    joined = parts[0].values if parts else _nothing()
    for position, part in enumerate(parts[1:], 1):
        for newer in parts[:position]:
            new, old = newer.values.dropna().align(part.values.dropna(), join="inner")
            if not (differs := ~agree(new, old)).any():
                continue
            if differs.sum() > max(1, _MOST_REVISED * differs.size) or part.last_day == newer.last_day:
                raise InputError(
                    f"{part.name}: {role} on {new.index[differs][0]:%Y-%m-%d} is {old[differs].iloc[0]:g}, "
                    f"but {new[differs].iloc[0]:g} in {newer.name}; keep only one of the two files"
                )
            part.note(f"gave way to the newer {newer.name} on {differs.sum()} days", new.index[differs])
        joined = joined.combine_first(part.values)
    return joined


def agree(one: pd.Series, other: pd.Series) -> np.ndarray:
    """But for rounding."""
    return np.isclose(one, other, rtol=1e-4, atol=1e-6)


def _nothing() -> pd.Series:
    return pd.Series(index=pd.DatetimeIndex([], dtype="datetime64[ns]", name="date"), dtype=float)
