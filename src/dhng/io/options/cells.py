"""Reading the cells that option files have: labels, flags, times, symbols and the vendors' numbers."""

import math
import re
from collections.abc import Mapping
from contextlib import suppress
from datetime import date, datetime
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from dhng.arrays import Floats, Mask
from dhng.calendar import Dates
from dhng.checks.dates import clock_time
from dhng.checks.quote_terms import SETTLEMENTS
from dhng.io.formats.numerals import clean, is_missing
from dhng.io.formats.table import Block

_MISSING_MARKS = (-99.99, -99.0, -999.0, -9999.0)
# 1 for settlement at the open, 0 at the close, and -1 where it is not given.
SETTLEMENT_FLAGS: Mapping[str, int] = SETTLEMENTS | {"": -1, "-99": -1, "-99.99": -1}

_DAY_SECONDS = 86_400
_FIRST_UNIX_TIME = 1e8
_LAST_UNIX_TIME = 1e11  # in seconds; a larger one counts thousandths or less

# An OCC symbol, such as SPXW220729C03700000, up to its strike. That is in thousandths, and has eight digits,
# or as few as four after the space with which OptionMetrics writes the symbol.
_OCC_STEM = re.compile(r"(?:O:|[-.^])?([A-Z][A-Z0-9]{0,5}?)( *)(\d\d)(\d\d)(\d\d)([CP])")
_STRIKE_DIGITS = 8
_FEWEST_STRIKE_DIGITS = 4
# Cboe's own, until 2018: year, day, a letter for the month and the kind, and the strike in points.
_CBOE_SYMBOL = re.compile(r".*\(([A-Z]{1,6})(\d\d)(\d\d)([A-X])(\d+(?:\.\d+)?)(?:-\w+)?\)")
_ROOT = re.compile(r"[\^$.]?([A-Z]{1,6})")
_STEM = np.dtype(
    [("root", "U6"), ("expiry", "datetime64[D]"), ("put", float), ("strike", float), ("digits", int)]
)


class Symbols(NamedTuple):
    """What contracts' symbols say. A cell that is no whole symbol gives only its leading letters, as root."""

    root: pd.Categorical
    expiry: Dates
    put: Floats
    strike: Floats


@lru_cache(maxsize=2**15, typed=True)
def word(cell: Any) -> str:
    """Return a label in lower case, with 1 for 1.0 and nothing for a missing value."""
    text = "" if is_missing(str(cell)) else clean(str(cell)).lower().rstrip(".")
    try:
        return f"{float(text.replace(',', '.')):.15g}"
    except ValueError:
        return text


def is_one_of(block: Block, column: str, *labels: str) -> Mask:
    return block.convert(column, lambda cell: word(cell) in map(word, labels), bool)


def vendor_numbers(block: Block, column: str) -> Floats:
    """Read numbers, with NaN for the vendors' marks of a missing value."""
    values = block.numbers(column)
    negative = np.flatnonzero(values < 0)
    values[negative[np.isin(values[negative].round(2), _MISSING_MARKS)]] = np.nan
    return values


def settlement_flags(block: Block, column: str | None) -> np.ndarray:
    """Read a column of SETTLEMENT_FLAGS, if there is one."""

    def flag(cell: str) -> int:
        if word(cell) not in SETTLEMENT_FLAGS:
            raise ValueError("is not 1 or am, 0 or pm")
        return SETTLEMENT_FLAGS[word(cell)]

    if column is None:
        return np.full(len(block), -1, np.int8)
    return block.convert(column, flag, np.int8)


@lru_cache(maxsize=2**15)  # an unsorted file has every date in every block
def stamp_seconds(cell: str) -> float:
    """Return a time stamp in seconds from some moment that holds for its day, or NaN if it has no time."""
    with suppress(ValueError):
        stamp = datetime.fromisoformat(cell.strip())
        if stamp.tzinfo:  # in another zone, an exchange's day may run past midnight
            return stamp.timestamp()
    with suppress(ValueError):
        if clock := clock_time(cell):
            # Midnight stands for a date without a time.
            return 3600 * clock.hour + 60 * clock.minute + clock.second or math.nan
        number = float(cell)
        while _LAST_UNIX_TIME < number < math.inf:
            number /= 1000
        if number > _FIRST_UNIX_TIME:
            return number
        if number % 1:  # a spreadsheet's day with a fraction
            return _DAY_SECONDS * number
    return math.nan


def time_seconds(cell: str) -> float:
    """Read a cell of a column of times, which may also be written as 1545 or 154500."""
    if match := re.fullmatch(r"(\d\d?)([0-5]\d)([0-5]\d)?", word(cell)):
        return stamp_seconds(":".join(filter(None, match.groups())))
    return stamp_seconds(cell)


def read_symbols(block: Block, column: str) -> Symbols:
    """Read a column of symbols or roots. Contracts that differ only in strike are parsed once."""
    cells = block.cells[block.table.position(column)].cast(pa.string()).fill_null("")
    cells = pc.ascii_trim_whitespace(cells)
    stems = pc.ascii_rtrim(cells, "0123456789")
    distinct = stems.dictionary_encode()
    codes = distinct.indices.to_numpy()
    parsed = np.array([_parse_stem(stem) for stem in distinct.dictionary.to_pylist()], _STEM)
    digits = pc.subtract(pc.binary_length(cells), pc.binary_length(stems)).to_numpy()
    is_whole = (digits >= parsed["digits"][codes]) & (digits <= _STRIKE_DIGITS)
    strike = parsed["strike"][codes]
    if (is_whole & (digits > 0)).any():
        endings = pc.struct_field(pc.extract_regex(cells, r"(?P<digits>\d{1,8})$"), 0)
        thousandths = endings.cast(pa.float64()).to_numpy(zero_copy_only=False)
        strike = np.where(digits > 0, thousandths / 1000, strike)
    return Symbols(
        root=pd.Categorical(parsed["root"])[codes],
        expiry=np.where(is_whole, parsed["expiry"][codes], np.datetime64("NaT", "D")),
        put=np.where(is_whole, parsed["put"][codes], np.nan),
        strike=np.where(is_whole, strike, np.nan),
    )


@lru_cache(maxsize=2**15)
def _parse_stem(stem: str) -> tuple[str, date | None, float, float, int]:
    """Parse a symbol without its final digits as _STEM, whose `digits` are the fewest that must follow."""
    text = clean(stem).upper()
    with suppress(ValueError):
        if match := _OCC_STEM.fullmatch(text):
            root, space, year, month, day, kind = match.groups()
            digits = _FEWEST_STRIKE_DIGITS if space else _STRIKE_DIGITS
            return root, _date(year, int(month), day), float(kind == "P"), math.nan, digits
        if match := _CBOE_SYMBOL.fullmatch(text):
            root, year, day, letter, strike = match.groups()
            is_put, months = divmod(ord(letter) - ord("A"), 12)
            return root, _date(year, months + 1, day), is_put, float(strike), 0
    match = _ROOT.match(word(stem).upper())
    return match[1] if match else "", None, math.nan, math.nan, _STRIKE_DIGITS + 1


def _date(year: str, month: int, day: str) -> date:
    century = 2000 if int(year) < 70 else 1900
    return date(century + int(year), month, int(day))
