"""The series that a table offers, and which of them a user means."""

import difflib
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from dhng.checks.column import Column
from dhng.errors import InputError
from dhng.io.daily import crsp
from dhng.io.daily.columns import DatedRows
from dhng.io.daily.identity import DESCRIPTIONS, SYMBOLS, role_of_name, role_of_symbol
from dhng.io.daily.vendors import (
    Heading,
    find_headings,
    find_layout,
    symbol_column,
    value_columns,
)
from dhng.io.formats.tables import Table, column_key
from dhng.settings.market import MarketSettings

RETURNS = ("total_return", "price_return")
UNKNOWN = "value"

_FAMA_FRENCH_DAYS = 252
_MOST_LISTED = 8
_WANTED = {
    UNKNOWN: "series with values",
    "close": "index",
    "total_return_index": "closes of an index",
    "total_return": "returns",
    "vix": "volatility index",
    "rate_percent": "rate",
}


@dataclass(frozen=True)
class Offer:
    """A series in a table. `read` takes the role that it is wanted for."""

    heading: Heading
    read: Callable[[str], Column]


class Offers:
    """A table's series, each read only when it is wanted. `dates` names the column of dates."""

    def __init__(self, table: Table, settings: MarketSettings, dates: str | None = None) -> None:
        layout = find_layout(table)
        self.table, self.layout = table, layout.name if layout else "plain"
        self.rows = DatedRows(table, table.read(), dates)
        self.notes, self.has_chosen = self.rows.notes, False
        if self.layout == "crsp":
            self.all = self._ready(crsp.read_wide(self.rows, settings.crsp_universe))
        elif self.layout == "crsp_ciz_long":
            self.all = self._ready(crsp.read_long(self.rows))
        elif self.layout == "fama_french":
            self.all = self._ready({"rate_percent": self._fama_french_rate()})
        else:
            self.all = self._offers(find_headings(table, layout) if layout else find_headings(table))

    def choose(
        self, roles: Sequence[str], name: str | None, setting: str, by_file_name: bool = False
    ) -> tuple[str, Column]:
        """The series that `name` heads, or else the best for one of `roles`, and its role.

        `setting` is how the user would give the name. With `by_file_name`, GSPC.csv is no rate or VIX.
        """
        offer = self._named(name) if name else self._best(roles, setting)
        found = offer.heading.role or offer.heading.kind
        if by_file_name and not found and len(self.all) == 1 and roles[0] in ("vix", "rate_percent"):
            found = role_of_file(self.table)
            if found and found not in roles and not name:
                raise self._doubt(self.all, f"is named like {DESCRIPTIONS[found]}", setting)
        self.has_chosen = True
        role = found if found and found in roles else roles[0]
        column = offer.read(role)
        if column.values.empty:
            column.refuse(f"has no values under {column.values.name}")
        if not name:
            self.note_lookalikes([offer], roles, setting)
        return role, column

    def identified(self, roles: Sequence[str]) -> dict[str, Column]:
        """Those of these roles that the header names. Of two columns for one, the first counts."""
        firsts = {offer.heading.role: offer for offer in reversed(self.all)}
        return {role: firsts[role].read(role) for role in roles if role in firsts}

    def note_lookalikes(self, used: Sequence[Offer], roles: Sequence[str], setting: str) -> None:
        """Of the columns that are passed over, those that the user may have meant for one of `roles`."""
        found = {role for offer in self.all for role in (offer.heading.role, offer.heading.kind)}
        taken = {offer.heading.column for offer in (*used, *(o for o in self.all if o.heading.role))}
        for column in value_columns(self.table):
            role = None if column in taken else _resembled(self.table.headings(column))
            if role in roles and role not in found:
                self.notes.append(
                    f"the column {column} is ignored, though it looks like {DESCRIPTIONS[str(role)]}; "
                    f"if it is, rename it {SYMBOLS[str(role)][0].upper()} or choose it with {setting}"
                )
        for heading in (offer.heading for offer in used if "total_return_index" in roles):
            if heading.adjusted and heading.role in (None, "close"):
                pair = [self.rows.block.numbers(column) for column in (heading.column, heading.adjusted)]
                if (np.abs(pair[0] - pair[1]) > 1e-3 * np.abs(pair[0])).mean() > 0.1:
                    self.notes.append(
                        f"took {heading.column}, from which {heading.adjusted} differs; for the closes with "
                        f"dividends, choose that column with {setting}"
                    )

    def _best(self, roles: Sequence[str], setting: str) -> Offer:
        for attribute in ("role", "kind"):
            for role in roles:
                if fitting := [offer for offer in self.all if getattr(offer.heading, attribute) == role]:
                    if len(fitting) > 1:
                        raise self._doubt(fitting, "has several series that could serve", setting)
                    return fitting[0]
        unknown = [offer for offer in self.all if not offer.heading.role and not offer.heading.kind]
        if len(unknown) > 1:
            unknown = [offer for offer in unknown if self.rows.has_numbers(offer.heading.column)]
        if len(unknown) == 1:
            return unknown[0]
        if unknown:
            raise self._doubt(unknown, "has several series", setting)
        if not self.all and roles[0] in RETURNS and self.table.has("vwretd"):
            self.notes.clear()  # whichever market's return it is, the user gave it as the one to model
            return self._named("vwretd")
        raise self._doubt(self.all, f"holds no {_WANTED.get(roles[0], roles[0])}", setting)

    def _doubt(self, offers: Sequence[Offer], cause: str, setting: str) -> InputError:
        names = [
            o.heading.labels[0] + (f" ({DESCRIPTIONS[r]})" if (r := o.heading.role) in DESCRIPTIONS else "")
            for o in offers[:_MOST_LISTED]
        ]
        found = ", ".join(names) or self.table.describe_columns()
        causes = "; ".join([f"{cause}: it has {found}", *self.notes])
        return InputError(
            f"{self.table.name}: {causes}; give another file, or choose a column with {setting}"
        )

    def _named(self, name: str) -> Offer:
        """By a ticker or another heading, or else by the column's own name."""
        key = column_key(name)
        fitting = [offer for offer in self.all if key in map(column_key, offer.heading.labels)]
        if len(fitting) > 1:
            names = ", ".join(offer.heading.labels[0] for offer in fitting[:_MOST_LISTED])
            raise InputError(f"{self.table.name}: has {name} for several series; choose one of {names}")
        if fitting:
            return fitting[0]
        column = self.table.label(name)
        return Offer(Heading(column, (column,)), partial(_read, self.rows, column, None))

    def _offers(self, headings: list[Heading]) -> list[Offer]:
        block, symbols = self.rows.block, symbol_column(self.table)
        if symbols and len(headings) == 1:
            names, heading = block.text(symbols), headings[0]
            parts = {
                name: replace(self.rows, block=block.take(names == name)) for name in dict.fromkeys(names)
            }
            return [
                Offer(
                    replace(heading, labels=(name, *heading.labels), role=role_of_symbol(name)),
                    partial(_read, rows, heading.column, role_of_symbol(name)),
                )
                for name, rows in parts.items()
            ]
        unnamed = [h for h in headings if not h.role and (h.is_close or h.is_total)]
        if len(unnamed) == 1 + any(h.is_total for h in unnamed) and (role := self._role_in_titles()):
            total = "total_return_index" if role == "close" else None
            headings = [
                replace(h, role=total if h.is_total else role) if h in unnamed else h for h in headings
            ]
        return [
            Offer(heading, partial(_read, self.rows, heading.column, heading.role)) for heading in headings
        ]

    def _role_in_titles(self) -> str | None:
        cells = (cell for row in self.table.titles for cell in row)
        return next(filter(None, map(role_of_symbol, cells)), None)

    def _ready(self, columns: dict[str, Column]) -> list[Offer]:
        return [
            Offer(Heading(str(column.values.name), (str(column.values.name),), role), partial(_given, column))
            for role, column in columns.items()
        ]

    def _fama_french_rate(self) -> Column:
        """RF is percent a day in French's own file, and a decimal in the copy at WRDS."""
        in_percent = self.rows.values("mktrf").values.abs().median() > 0.05
        self.notes.append(
            f"the rate is RF, from the one-month bill; {self.table.label('mktrf')} is not the index's"
        )
        rate = self.rows.values("rf")
        return replace(
            rate, values=rate.values * _FAMA_FRENCH_DAYS * (1 if in_percent else 100), unit="percent"
        )


def choose_from(
    tables: Sequence[Table],
    settings: MarketSettings,
    roles: Sequence[str],
    name: str | None,
    setting: str,
    dates: str | None = None,
    by_file_name: bool = False,
) -> list[tuple[Offers, str, Column]]:
    """`Offers.choose` from each table that has the series, as those of an archive may each hold a part."""
    fitting = [table for table in tables if find_layout(table) or (name and table.has(name))]
    found, refusals = [], []
    for table in fitting or tables[:1]:
        offers = Offers(table, settings, dates)
        try:
            found.append((offers, *offers.choose(roles, name, setting, by_file_name)))
        except InputError as error:
            if offers.has_chosen:  # so the fault is in the series itself
                raise
            refusals.append(error)
    if not found:
        raise refusals[0]
    return found


def role_of_file(table: Table) -> str | None:
    return role_of_name(table.member or "") or role_of_name(table.path.name)


def _read(rows: DatedRows, name: str, identified: str | None, role: str) -> Column:
    column = rows.values(name) if role in (*RETURNS, "rate_percent", UNKNOWN) else rows.levels(name)
    is_bill = role == "rate_percent" and (identified or role_of_file(rows.table)) == role
    return _as_published(column) if is_bill else column


def _given(column: Column, role: str) -> Column:
    return column


def _as_published(rate: Column) -> Column:
    """Bill rates are published in percent, to three places at most. A user's rescaled copy has more."""
    values = rate.values.dropna()
    is_original = (values - values.round(3)).abs().max() < 1e-6
    return replace(rate, unit="percent") if is_original else rate


def _resembled(headings: Sequence[str]) -> str | None:
    """The role whose symbol one of these nearly is, or begins with."""
    roles = {symbol: role for role, symbols in SYMBOLS.items() for symbol in symbols}
    roles |= {"totalreturnindex": "total_return_index", "tbill": "rate_percent"}
    text = " ".join(headings).lower()
    if re.search(r"open|high|low|vol|change|chg|adj", text):
        return None
    for word in (*map(column_key, headings), *re.findall(r"[^\W_]+", text)):
        if near := difflib.get_close_matches(word, roles, n=1, cutoff=0.8):
            return roles[near[0]]
    return None
