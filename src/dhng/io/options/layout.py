"""What a vendor's module in `dhng.io.vendors` says of its layout, so that its tables can be read."""

import re
from collections.abc import Mapping
from typing import Any, ClassVar

from dhng.arrays import Mask
from dhng.checks.quote_terms import SYNONYMS
from dhng.io.formats.header import column_key
from dhng.io.formats.table import Block, Table
from dhng.io.options.tables import OptionTable
from dhng.settings.options import FIELDS, ReadingSettings

Columns = Mapping[str, str]  # a table's column for each field
Quotes = dict[str, Any]  # a block's quotes while they are read, as an array for each field

CONTRACT_FIELDS = {"expiry", "kind", "strike"}  # all of which an OCC symbol gives
_REQUIRED = ("date", "expiry", "kind", "strike", "bid", "ask")
# A column of these names may be anything, so only a layout that lists them reads it.
_AMBIGUOUS = ("price", "symbol")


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
        """List the names that a field's column may have, best first."""
        n = "cp".index(side)
        pattern = self.columns.get(field, "")
        own = pattern.format(side=side, kind=("call", "put")[n], n=n, time=reading.datashop_time)
        return [*own.split(), field, *SYNONYMS.get(field, ())]

    def find_columns(self, table: Table, reading: ReadingSettings, side: str = "c") -> dict[str, str]:
        """Find the column of each field that the table has. The user's mapping goes first."""
        mapped = {field: column for field, column in reading.columns.items() if table.has(column)}
        taken = set(map(column_key, mapped.values()))
        usual = [field for field in FIELDS if field not in _AMBIGUOUS]
        found = {}
        for field in dict.fromkeys([*usual, *self.columns]):
            for spelling in self.spellings(field, reading, side):
                if column_key(spelling) not in taken and (column := _find(table, spelling)):
                    found[field] = column
                    break
        if "price" in mapped:
            mapped["bid"] = mapped["price"]
            mapped["ask"] = mapped["price"]
        return found | mapped

    def missing(self, columns: Columns) -> list[str]:
        """List the fields that are needed and that nothing gives."""
        given = set(columns)
        if "symbol" in columns:
            given |= CONTRACT_FIELDS
        if len(self.sides) == 2:
            given.add("kind")
        if self.is_page:
            given.add("date")
        return [field for field in _REQUIRED if field not in given]

    def check(self, source: OptionTable) -> None:
        """Refuse, warn of or set aside the columns in `source.by_side` that cannot be read as they are."""

    def read_titles(self, source: OptionTable) -> dict[str, Any]:
        """Return the `date`, `time` and `spot` that the lines above the header give."""
        return {}

    def is_wanted(self, block: Block, columns: Columns, source: OptionTable) -> Mask | None:
        """Find the options on the wanted underlying by the vendor's own fields, or leave it to the roots."""
        return None

    def correct(self, quotes: Quotes, block: Block, columns: Columns, source: OptionTable) -> None:
        """Put the vendor's quirks right, in place, and set `not_standard` and the like where they apply.

        `expiry` is as listed, and `am` is -1 where it is not given.
        """


def _find(table: Table, spelling: str) -> str | None:
    name, _, position = spelling.partition("#")
    if not position:
        return table.find(name)
    # pandas calls a second column Bid.1, and R calls it Bid...3.
    keys = (column_key(re.sub(r"(\.|\.\.\.)\d+$", "", each)) for each in table.names)
    namesakes = [label for label, key in zip(table.labels, keys, strict=True) if key == column_key(name)]
    return next(iter(namesakes[int(position) :]), None)
