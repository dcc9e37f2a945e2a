"""A table of options, and what a vendor's module must say of its layout for the table to be read."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, ClassVar

import numpy as np

from dhng.arrays import Mask
from dhng.checks.quote_columns import SYNONYMS
from dhng.io.formats.tables import Block, Table, column_key
from dhng.settings.market import MarketProfile
from dhng.settings.options import FIELDS, ReadingSettings

Columns = Mapping[str, str]  # a table's column for each field
_REQUIRED = ("date", "expiry", "kind", "strike", "bid", "ask")
# These decide which quotes are kept, so a name that only looks like theirs is not enough.
_EXACT = ("underlying", "spot", "implied_vol")


@dataclass
class OptionTable:
    """A table of quotes, a surface or a companion, and what reading it has shown."""

    number: int
    table: Table
    layout: str
    reading: ReadingSettings
    profile: MarketProfile
    by_side: dict[str, dict[str, str]] = field(default_factory=dict)  # the columns, once the header is read
    constants: dict[str, Any] = field(default_factory=dict)  # the fields that hold for every row
    rows: int = 0
    first: np.datetime64 | None = None
    last: np.datetime64 | None = None
    notes: list[str] = field(default_factory=list)  # for the manifest
    roots: set[str] = field(default_factory=set)  # of the quotes taken, with their exercise `styles`
    styles: set[str] = field(default_factory=set)
    others: set[str] = field(default_factory=set)  # the underlyings passed over

    @property
    def fields(self) -> set[str]:
        return set(self.by_side["c"])

    @property
    def is_simulated(self) -> bool:
        return self.table.has("dhng_simulated")

    @property
    def names_underlying(self) -> bool:
        return bool(self.fields & {"secid", "underlying", "issuer", "symbol"})

    def note(self, text: str) -> None:
        if text not in self.notes:
            self.notes.append(text)

    def saw(self, dates: np.ndarray) -> None:
        """Count rows with these dates as read."""
        self.rows += len(dates)
        self.first = dates.min() if self.first is None else min(self.first, dates.min())
        self.last = dates.max() if self.last is None else max(self.last, dates.max())


def name_tables(sources: Sequence[OptionTable]) -> str:
    """Name the first table, and count the rest."""
    return sources[0].table.name + (f" and {len(sources) - 1} more" if len(sources) > 1 else "")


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

    def spellings(self, field: str, side: str = "c", time: str = "eod") -> list[str]:
        n = "cp".index(side)
        own = self.columns.get(field, "").format(side=side, kind=("call", "put")[n], n=n, time=time).split()
        return [*own, field, *(() if field in _EXACT else SYNONYMS.get(field, ()))]

    def find_columns(
        self, table: Table, mapping: Columns, side: str = "c", time: str = "eod"
    ) -> dict[str, str]:
        """Find the column of each field that the table has. `mapping` is the user's, and goes first."""
        mapped = {field: column for field, column in mapping.items() if table.has(column)}
        taken, found = set(map(column_key, mapped.values())), {}
        # A column that is merely called price may be anything, and one called symbol may hold a ticker.
        for name in (*(name for name in FIELDS if name not in ("price", "symbol")), *self.columns):
            free = (each for each in self.spellings(name, side, time) if column_key(each) not in taken)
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
    namesakes = table.every(name)
    return namesakes[int(position)] if int(position) < len(namesakes) else None
