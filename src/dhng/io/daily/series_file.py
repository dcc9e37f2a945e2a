"""A table's daily series, and which they are, as far as its header and its name say."""

import difflib
import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from dhng.checks.column import Column
from dhng.io.daily import identity
from dhng.io.daily.columns import DatedRows
from dhng.io.daily.headings import PLAIN, Candidate, find_candidates, symbol_column, value_columns
from dhng.io.daily.identity import DESCRIPTIONS, RETURNS, ROLE_OF_SYMBOL, TOTAL_INDEX, UNKNOWN
from dhng.io.formats.header import column_key
from dhng.io.formats.table import Table
from dhng.io.vendors.daily import find_layout


class SeriesFile(DatedRows):
    """A table of daily series, each read only when it is wanted. `dates` names the column of dates.

    columns  the series that were taken, unchecked, by role: a key of DESCRIPTIONS, one of RETURNS or UNKNOWN
    named    the role that the file's name suggests
    """

    def __init__(self, table: Table, dates: str | None = None) -> None:
        super().__init__(table, dates)
        self.path = table.path
        self.simulated = table.is_simulated
        self.layout = find_layout(table) or PLAIN
        self.named = identity.role_of_name(table.member or "") or identity.role_of_name(table.path.name)
        self.columns: dict[str, Column] = {}
        self._by_vendor: dict[str, Column] = {}
        if self.layout.read:
            self._by_vendor = self.layout.read(self, table.config.market)
            names = {role: str(column.values.name) for role, column in self._by_vendor.items()}
            self.candidates = [Candidate(name, (name,), role) for role, name in names.items()]
        else:
            self.candidates = self._find_candidates()

    @property
    def last_day(self) -> pd.Timestamp:
        return max(column.last_day for column in self.columns.values())

    @property
    def spacing(self) -> float:
        """The usual number of days from one value to the next, in the densest series."""
        dates = (column.values.dropna().index.to_series() for column in self.columns.values())
        return min((days.diff().dt.days.median() for days in dates if len(days) > 1), default=1)

    @property
    def is_daily(self) -> bool:
        return self.spacing < 5

    def read(self, candidate: Candidate, role: str) -> Column:
        """Read a candidate's column as the series of this role."""
        if candidate.role in self._by_vendor:
            return self._by_vendor[candidate.role]
        rows: DatedRows = self
        if candidate.symbol is not None:
            rows = rows.where(rows.block.text(str(symbol_column(self.table))) == candidate.symbol)
        if role in RETURNS:
            return rows.returns(candidate.column)
        if role not in ("rate_percent", UNKNOWN):
            return rows.levels(candidate.column)
        column = rows.values(candidate.column)
        # Bill rates are published in percent, to three places at most. A user's rescaled copy has more.
        is_bill = role == "rate_percent" and (candidate.role or self.named) == role
        is_original = (column.values - column.values.round(3)).abs().max() < 1e-6
        return replace(column, unit="percent") if is_bill and is_original else column

    def take(self, role: str) -> None:
        """Take the first series to which the header gives this role, if it has values."""
        first = next((each for each in self.candidates if each.role == role), None)
        if first is None or role in self.columns:
            return
        column = self.read(first, role)
        if len(column.values):
            self.columns[role] = column

    def take_all(self) -> "SeriesFile":
        """Take each series that the header or the file's name identifies, or else a lone unknown one."""
        used = [each for each in self.candidates if each.role]
        for each in used:
            self.take(str(each.role))
        others = self.with_numbers([each for each in self.candidates if not each.role])
        lone = [each for each in others if each.is_close]
        if not lone and not used:
            lone = others
        if len(lone) == 1:
            role, column = self._identify(lone[0])
            if len(column.values):
                self.columns.setdefault(UNKNOWN if role in self.columns else role, column)
            used += lone
        headed = self.candidates[0].role if len(self.candidates) == 1 else None
        if headed in DESCRIPTIONS and self.named and self.named != headed:
            cause = f"is named like {DESCRIPTIONS[self.named]}, but holds {DESCRIPTIONS[headed]}"
            self.note("misnamed", cause)
        if used:
            self.note_lookalikes(used, ("close", TOTAL_INDEX, "vix", "rate_percent"))
        return self

    def with_numbers(self, candidates: list[Candidate]) -> list[Candidate]:
        """Drop the candidates whose column holds text or dates, if there are several."""
        return [each for each in candidates if len(candidates) == 1 or self.has_numbers(each.column)]

    def note_lookalikes(self, used: Sequence[Candidate], roles: Sequence[str], setting: str = "") -> None:
        """Note the columns that are passed over, though the user may have meant them for one of `roles`."""

        def note(column: str, cause: str, advice: str) -> None:
            if setting:
                self.note("ignored_column", cause, f"{advice} with", {setting: column})
            else:
                self.note("ignored_column", cause, f"{advice} with market.columns")

        found = {role for each in self.candidates for role in (each.role, each.kind)}
        taken = {each.column for each in self.candidates if each.role or each in used}
        for column in value_columns(self.table):
            role = None if column in taken else _resembled(self.table.headings(column))
            if role and role in roles and role not in found:
                cause = f"the column {column} is ignored, though it looks like {DESCRIPTIONS[role]}"
                symbol = next(symbol.upper() for symbol, its in ROLE_OF_SYMBOL.items() if its == role)
                note(column, cause, f"if it is, rename it {symbol} or choose it")
        for each in used:
            if TOTAL_INDEX in roles and each.adjusted and each.role in (None, "close"):
                plain = self.block.numbers(each.column)
                adjusted = self.block.numbers(each.adjusted)
                if (np.abs(plain - adjusted) > 1e-3 * np.abs(plain)).mean() > 0.1:
                    cause = f"took {each.column}, from which {each.adjusted} differs"
                    note(each.adjusted, cause, "for its dividends, choose it")

    def _identify(self, candidate: Candidate) -> tuple[str, Column]:
        """Read a column that the header does not identify, with the role that the file's name gives it."""
        if candidate.kind in RETURNS:
            role = "total_return" if self.named == TOTAL_INDEX else UNKNOWN
            return role, self.read(candidate, candidate.kind)
        read_as = self.named or ("close" if candidate.is_close else UNKNOWN)
        return self.named or UNKNOWN, self.read(candidate, read_as)

    def _find_candidates(self) -> list[Candidate]:
        """Complete what the header says with a long table's symbols, or with a ticker in the titles."""
        found = find_candidates(self.table, self.layout)
        if (symbols := symbol_column(self.table)) and len(found) == 1:
            one = found[0]
            names = dict.fromkeys(self.block.text(symbols))
            roles = {name: identity.first_role([name]) for name in names}
            return [replace(one, labels=(name, *one.labels), role=roles[name], symbol=name) for name in roles]
        unnamed = [each for each in found if not each.role and (each.is_close or each.is_total)]
        role = identity.first_role(cell for row in self.table.titles for cell in row)
        # A title names one series, which may come with its total return.
        expected = 2 if any(each.is_total for each in unnamed) else 1
        if not role or len(unnamed) != expected:
            return found
        total = TOTAL_INDEX if role == "close" else None
        named = {each: replace(each, role=total if each.is_total else role) for each in unnamed}
        return [named.get(each, each) for each in found]


def _resembled(headings: Sequence[str]) -> str | None:
    """Return the role whose symbol one of these headings nearly is, or begins with."""
    roles = ROLE_OF_SYMBOL | {"totalreturnindex": TOTAL_INDEX, "tbill": "rate_percent"}
    text = " ".join(headings).lower()
    if re.search(r"open|high|low|vol|change|chg|adj", text):
        return None
    for word in (*map(column_key, headings), *re.findall(r"[^\W_]+", text)):
        if near := difflib.get_close_matches(word, roles, n=1, cutoff=0.8):
            return roles[near[0]]
    return None
