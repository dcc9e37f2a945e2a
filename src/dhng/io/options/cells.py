"""The dates, numbers and words in the cells of option files."""

from functools import lru_cache
from typing import Any

import numpy as np

from dhng.arrays import Floats
from dhng.calendar import Calendar, Dates
from dhng.checks.quote_columns import SETTLEMENTS
from dhng.io.formats.numerals import clean, is_missing
from dhng.io.formats.tables import Block, Table

_MISSING_MARKS = (-99.99, -99.0, -999.0, -9999.0)


def dates_of(block: Block, column: str, calendar: Calendar, monthly: bool = False) -> Dates:
    """Read dates that must be there, and within the calendar's years."""
    dates = block.dates(column, required=True, monthly=monthly)
    if (outside := ~calendar.covers(dates)).any():
        row = int(outside.argmax())
        block.fail(row, f"{block.table.label(column)} reads as {dates[row]}, which is outside 1970-2060")
    return dates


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


@lru_cache(maxsize=2**15, typed=True)
def word(cell: Any) -> str:
    """Return a label in lower case, with 1 for 1.0 and nothing for a missing value."""
    text = "" if is_missing(str(cell)) else clean(str(cell)).lower().rstrip(".")
    try:
        return f"{float(text.replace(',', '.')):.15g}"
    except ValueError:
        return text


def first_cell(table: Table, column: str) -> str:
    """Read the text at the top of a column, if there are rows."""
    block = next(table.blocks([column]), None)
    return "" if block is None else block.text(column)[0]
