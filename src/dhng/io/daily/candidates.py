"""The series in a table, and which of them a user means."""

import difflib
import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from dhng.checks.column import Column
from dhng.errors import Finding, InputError, Remedy
from dhng.io.daily.columns import DatedRows
from dhng.io.daily.headings import PLAIN, Candidate, find_candidates, symbol_column, value_columns
from dhng.io.daily.identity import DESCRIPTIONS, SYMBOLS, role_of_name, role_of_symbol
from dhng.io.formats.tables import Table, column_key
from dhng.io.vendors.daily import find_layout
from dhng.settings.market import MarketSettings

RETURNS = ("total_return", "price_return")
UNKNOWN = "value"

_MOST_LISTED = 8
_WANTED = {
    UNKNOWN: "series with values",
    "close": "index",
    "total_return_index": "closes of an index",
    "total_return": "returns",
    "vix": "volatility index",
    "rate_percent": "rate",
}


class SeriesTable:
    """A table of daily series, each read only when it is wanted. `dates` names the column of dates.

    A method's `setting` is the key by which the user would name a column, for a remedy.
    """

    def __init__(self, table: Table, settings: MarketSettings, dates: str | None = None) -> None:
        self.table, self.layout = table, find_layout(table) or PLAIN
        self.rows = DatedRows(table, table.read(), dates)
        self._by_vendor = self.layout.read(self.rows, settings) if self.layout.read else {}
        names = {role: str(column.values.name) for role, column in self._by_vendor.items()}
        by_vendor = [Candidate(name, (name,), role) for role, name in names.items()]
        self.candidates = by_vendor if self.layout.read else self._find_candidates()

    def read(self, candidate: Candidate, role: str) -> Column:
        """Read a candidate's column as the series of this role."""
        if candidate.role in self._by_vendor:
            return self._by_vendor[candidate.role]
        rows = self.rows
        if candidate.symbol is not None:
            rows = rows.where(rows.block.text(str(symbol_column(self.table))) == candidate.symbol)
        if role not in (*RETURNS, "rate_percent", UNKNOWN):
            return rows.levels(candidate.column)
        column = rows.values(candidate.column)
        # Bill rates are published in percent, to three places at most. A user's rescaled copy has more.
        is_bill = role == "rate_percent" and (candidate.role or role_of_file(self.table)) == role
        is_original = (column.values - column.values.round(3)).abs().max() < 1e-6
        return replace(column, unit="percent") if is_bill and is_original else column

    def choose(
        self, roles: Sequence[str], name: str | None, setting: str, by_file_name: bool = False
    ) -> tuple[str, Column]:
        """Return the role and the series that `name` heads, or else the best for one of `roles`.

        With `by_file_name`, GSPC.csv is no rate or VIX.
        """
        chosen = self._named(name) if name else self._best(roles, setting)
        found = chosen.role or chosen.kind
        if by_file_name and not found and len(self.candidates) == 1 and roles[0] in ("vix", "rate_percent"):
            found = role_of_file(self.table)
            if found and found not in roles and not name:
                raise self._doubt(self.candidates, f"is named like {DESCRIPTIONS[found]}", setting)
        role = found if found and found in roles else roles[0]
        column = self.read(chosen, role)
        if column.values.empty:
            column.refuse("no_values", f"has no values under {column.values.name}")
        if not name:
            self.note_lookalikes([chosen], roles, setting)
        return role, column

    def identified(self, roles: Sequence[str]) -> dict[str, Column]:
        """Read those of these roles that the header names. Of two columns for one, the first counts."""
        firsts = {candidate.role: candidate for candidate in reversed(self.candidates)}
        return {role: self.read(firsts[role], role) for role in roles if role in firsts}

    def note_lookalikes(self, used: Sequence[Candidate], roles: Sequence[str], setting: str = "") -> None:
        """Note the columns that are passed over, though the user may have meant them for one of `roles`."""

        def choosing(advice: str, column: str) -> Remedy:
            advice += " choose it with"
            return Remedy(advice, {setting: column}) if setting else Remedy(f"{advice} market.columns")

        found = {role for each in self.candidates for role in (each.role, each.kind)}
        taken = {each.column for each in self.candidates if each.role or each in used}
        for column in value_columns(self.table):
            role = None if column in taken else _resembled(self.table.headings(column))
            if role and role in roles and role not in found:
                cause = f"the column {column} is ignored, though it looks like {DESCRIPTIONS[role]}"
                remedy = choosing(f"if it is, rename it {SYMBOLS[role][0].upper()} or", column)
                self.rows.note("ignored_column", cause, remedy)
        for each in used if "total_return_index" in roles else ():
            if each.adjusted and each.role in (None, "close"):
                plain, adjusted = map(self.rows.block.numbers, (each.column, each.adjusted))
                if (np.abs(plain - adjusted) > 1e-3 * np.abs(plain)).mean() > 0.1:
                    cause = f"took {each.column}, from which {each.adjusted} differs"
                    self.rows.note("ignored_column", cause, choosing("for its dividends,", each.adjusted))

    def _best(self, roles: Sequence[str], setting: str) -> Candidate:
        for attribute in ("role", "kind"):
            for role in roles:
                if fitting := [each for each in self.candidates if getattr(each, attribute) == role]:
                    if len(fitting) > 1:
                        raise self._doubt(fitting, "has several series that could serve", setting)
                    return fitting[0]
        unknown = self.with_numbers([each for each in self.candidates if not each.role and not each.kind])
        if len(unknown) == 1:
            return unknown[0]
        if unknown:
            raise self._doubt(unknown, "has several series", setting)
        if not self.candidates and roles[0] in RETURNS and self.table.has("vwretd"):
            self.rows.findings.clear()  # whichever market's return it is, the user wants it
            return self._named("vwretd")
        raise self._doubt(self.candidates, f"holds no {_WANTED.get(roles[0], roles[0])}", setting)

    def with_numbers(self, candidates: list[Candidate]) -> list[Candidate]:
        """Of several candidates, drop those whose column holds text or dates."""
        return [each for each in candidates if len(candidates) == 1 or self.rows.has_numbers(each.column)]

    def _doubt(self, candidates: Sequence[Candidate], cause: str, setting: str) -> InputError:
        names = [
            each.labels[0] + (f" ({DESCRIPTIONS[each.role]})" if each.role in DESCRIPTIONS else "")
            for each in candidates[:_MOST_LISTED]
        ]
        found = ", ".join(names) or self.table.describe_columns()
        cause = "; ".join([f"{cause}: it has {found}", *(note.describe() for note in self.rows.findings)])
        example = next((each.labels[0] for each in candidates if not each.role), "NAME")
        remedy = Remedy("give another file, or choose a column, as in", {setting: example})
        return InputError(Finding("which_column", self.table.name, cause, remedy))

    def _named(self, name: str) -> Candidate:
        """Find a series by a ticker or another heading, or else by the column's own name."""
        fitting = [each for each in self.candidates if column_key(name) in map(column_key, each.labels)]
        if len(fitting) > 1:
            remedy = Remedy(f"choose one of {', '.join(each.labels[0] for each in fitting[:_MOST_LISTED])}")
            raise InputError(
                Finding("which_column", self.table.name, f"has {name} for several series", remedy)
            )
        return fitting[0] if fitting else Candidate(self.table.label(name), (self.table.label(name),))

    def _find_candidates(self) -> list[Candidate]:
        """Complete what the header says with a long table's symbols, or with a ticker in the titles."""
        found = find_candidates(self.table, self.layout)
        if (symbols := symbol_column(self.table)) and len(found) == 1:
            return [
                replace(found[0], labels=(name, *found[0].labels), role=role_of_symbol(name), symbol=name)
                for name in dict.fromkeys(self.rows.block.text(symbols))
            ]
        unnamed = [each for each in found if not each.role and (each.is_close or each.is_total)]
        titles = (role_of_symbol(cell) for row in self.table.titles for cell in row)
        if len(unnamed) == 1 + any(each.is_total for each in unnamed) and (
            role := next(filter(None, titles), None)
        ):
            total = "total_return_index" if role == "close" else None
            return [
                replace(each, role=total if each.is_total else role) if each in unnamed else each
                for each in found
            ]
        return found


def choose_from(
    tables: Sequence[Table],
    settings: MarketSettings,
    roles: Sequence[str],
    name: str | None,
    setting: str,
    dates: str | None = None,
    by_file_name: bool = False,
) -> list[tuple[SeriesTable, str, Column]]:
    """Choose the series from each table that has it, as those of an archive may each hold a part."""
    fitting = [table for table in tables if find_layout(table) or (name and table.has(name))]
    found, refusals = [], []
    for table in fitting or tables[:1]:
        series = SeriesTable(table, settings, dates)
        try:
            found.append((series, *series.choose(roles, name, setting, by_file_name)))
        except InputError as error:
            if error.finding.code not in ("which_column", "no_column"):
                raise
            refusals.append(error)
    if not found:
        raise refusals[0]
    return found


def role_of_file(table: Table) -> str | None:
    return role_of_name(table.member or "") or role_of_name(table.path.name)


def _resembled(headings: Sequence[str]) -> str | None:
    """Return the role whose symbol one of these headings nearly is, or begins with."""
    roles = {symbol: role for role, symbols in SYMBOLS.items() for symbol in symbols}
    roles |= {"totalreturnindex": "total_return_index", "tbill": "rate_percent"}
    text = " ".join(headings).lower()
    if re.search(r"open|high|low|vol|change|chg|adj", text):
        return None
    for word in (*map(column_key, headings), *re.findall(r"[^\W_]+", text)):
        if near := difflib.get_close_matches(word, roles, n=1, cutoff=0.8):
            return roles[near[0]]
    return None
