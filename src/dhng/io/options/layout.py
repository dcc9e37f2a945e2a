"""A table of options, and what a vendor's module must say of its layout for the table to be read."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any, ClassVar

import numpy as np

from dhng.arrays import Floats, Mask
from dhng.calendar import Dates
from dhng.checks.findings import Origin
from dhng.checks.quote_terms import SETTLEMENTS, SYNONYMS
from dhng.io.formats.header import column_key
from dhng.io.formats.numerals import clean, is_missing
from dhng.io.formats.table import Block, Table
from dhng.settings.market import MarketSettings
from dhng.settings.options import FIELDS, ReadingSettings

Columns = Mapping[str, str]  # a table's column for each field
_REQUIRED = ("date", "expiry", "kind", "strike", "bid", "ask")
# These decide which quotes are kept, so a name that only looks like theirs is not enough.
_EXACT = ("underlying", "spot", "implied_vol")
_MISSING_MARKS = (-99.99, -99.0, -999.0, -9999.0)


@dataclass
class OptionTable:
    """A table of quotes, a surface or a companion, and what reading it has shown."""

    number: int
    table: Table
    layout: str
    reading: ReadingSettings
    profile: MarketSettings
    by_side: dict[str, dict[str, str]] = field(default_factory=dict)  # the columns, once the header is read
    constants: dict[str, Any] = field(default_factory=dict)  # the fields that hold for every row
    rows: int = 0
    days: set[str] = field(default_factory=set)  # among them the first and the last
    notes: dict[str, None] = field(default_factory=dict)  # for the manifest
    roots: set[str] = field(default_factory=set)  # of the quotes taken, with their exercise `styles`
    styles: set[str] = field(default_factory=set)
    others: set[str] = field(default_factory=set)  # the underlyings passed over

    @property
    def fields(self) -> set[str]:
        return set(self.by_side["c"])

    @property
    def names_underlying(self) -> bool:
        return bool(self.fields & {"secid", "underlying", "issuer", "symbol"})

    def note(self, text: str) -> None:
        self.notes[text] = None

    def dates(self, block: Block, column: str, monthly: bool = False) -> Dates:
        """Read dates that must be there, and within the calendar's years."""
        dates = block.dates(column, required=True, monthly=monthly)
        outside = ~self.profile.exchange.covers(dates)
        cause = f"{self.table.label(column)} reads as {dates[outside.argmax()]}, which is outside 1970-2060"
        block.refuse(outside, None, cause)
        return dates

    def saw(self, dates: Dates) -> Dates:
        """Count rows with these dates as read."""
        self.rows += len(dates)
        self.days |= {str(dates.min()), str(dates.max())}
        return dates


def origin_of(sources: Sequence[OptionTable]) -> Origin:
    """Name the first table, and count the rest."""
    return Origin(sources[0].table.name + (f" and {len(sources) - 1} more" if len(sources) > 1 else ""))


def vendor_numbers(block: Block, column: str) -> Floats:
    """Read numbers, with NaN for the vendors' marks of a missing value."""
    values = block.numbers(column)
    negative = np.flatnonzero(values < 0)
    values[negative[np.isin(values[negative].round(2), _MISSING_MARKS)]] = np.nan
    return values


def settlement_flags(block: Block, column: str | None) -> np.ndarray:
    """Read 1 for settlement at the open and 0 at the close, with -1 where it is not given."""

    def flag(cell: str) -> int:
        if word(cell) not in (*SETTLEMENTS, "", "-99", "-99.99"):
            raise ValueError("is not 1 or am, 0 or pm")
        return SETTLEMENTS.get(word(cell), -1)

    return block.convert(column, flag, np.int8) if column else np.full(len(block), -1, np.int8)


def is_one_of(block: Block, column: str, *labels: str) -> Mask:
    return block.convert(column, lambda cell: word(cell) in map(word, labels), bool)


@lru_cache(maxsize=2**15, typed=True)
def word(cell: Any) -> str:
    """Return a label in lower case, with 1 for 1.0 and nothing for a missing value."""
    text = "" if is_missing(str(cell)) else clean(str(cell)).lower().rstrip(".")
    try:
        return f"{float(text.replace(',', '.')):.15g}"
    except ValueError:
        return text


class Layout:
    """A vendor's columns. A subclass overrides the methods in which the vendor has a quirk.

    marks    columns of which any two give the layout away
    columns  each field's spellings, before its usual ones; `bid#1` is the second column of that name
    sides    "cp" if a call and a put share a row; then {side} is c or p, {kind} call or put, and {n} 0 or 1
    is_page  whether it is one day's chain of one underlying, saved from a web page without a column of dates
    """

    name: ClassVar[str]
    marks: ClassVar[str] = ""
    columns: ClassVar[Columns] = {}
    sides: ClassVar[str] = "c"
    is_page: ClassVar[bool] = False

    def is_marked(self, table: Table) -> bool:
        return sum(map(table.has, self.marks.split())) >= 2

    def spellings(self, field: str, reading: ReadingSettings, side: str) -> list[str]:
        n = "cp".index(side)
        time = reading.datashop_time
        own = self.columns.get(field, "").format(side=side, kind=("call", "put")[n], n=n, time=time).split()
        return [*own, field, *(() if field in _EXACT else SYNONYMS.get(field, ()))]

    def find_columns(self, table: Table, reading: ReadingSettings, side: str = "c") -> dict[str, str]:
        """Find the column of each field that the table has. The user's mapping goes first."""
        mapped = {field: column for field, column in reading.columns.items() if table.has(column)}
        taken = set(map(column_key, mapped.values()))
        found = {}
        # A column that is merely called price may be anything, and one called symbol may hold a ticker.
        for name in (*(name for name in FIELDS if name not in ("price", "symbol")), *self.columns):
            free = (each for each in self.spellings(name, reading, side) if column_key(each) not in taken)
            if column := next(filter(None, (_find(table, spelling) for spelling in free)), None):
                found[name] = column
        if "price" in mapped:
            mapped["bid"] = mapped["ask"] = mapped["price"]
        return found | mapped

    def missing(self, columns: Columns) -> list[str]:
        """List the fields that are needed and that nothing gives."""
        implied = {"expiry", "kind", "strike"} if "symbol" in columns else set()
        implied |= {"kind"} if len(self.sides) == 2 else set()
        implied |= {"date"} if self.is_page else set()
        return [field for field in _REQUIRED if field not in columns and field not in implied]

    def check(self, source: OptionTable) -> None:
        """Refuse, or warn of, columns that cannot be read as they are."""

    def read_titles(self, source: OptionTable) -> dict[str, Any]:
        """Return the `date`, `time` and `spot` that the lines above the header give."""
        return {}

    def is_ours(self, block: Block, columns: Columns, source: OptionTable) -> Mask | None:
        """Find the options on our underlying by the vendor's own fields, or leave it to their symbols."""
        return None

    def correct(self, quotes: dict[str, Any], block: Block, columns: Columns, source: OptionTable) -> None:
        """Put the vendor's quirks right, in place, and set `not_standard` and the like where they apply.

        `quotes` has an array for each field, with `expiry` as listed and `am` -1 where it is not given.
        """


def _find(table: Table, spelling: str) -> str | None:
    name, _, position = spelling.partition("#")
    if not position:
        return table.find(name)
    keys = (column_key(re.sub(r"(\.|\.\.\.)\d+$", "", each)) for each in table.names)  # Bid.1, or R's Bid...3
    namesakes = [label for label, key in zip(table.labels, keys, strict=True) if key == column_key(name)]
    return next(iter(namesakes[int(position) :]), None)
