"""Telling the header from titles, and data from notes, among rows of text cells."""

import re
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache

from dhng.checks.findings import Origin
from dhng.files import unguarded
from dhng.io.formats.dates import WEEKDAY
from dhng.io.formats.numerals import clean
from dhng.spelling import counted

Row = tuple[int, list[str]]  # the line number and the cells
Cells = tuple[str, ...]

SEARCHED_ROWS = 200

_LONGEST_VALUE = 200
_VALUE = re.compile(
    r"[-+($]?[.,]?\d[-+\d.,:/' )%]*|[-+]?[\d.,]+e[-+]?\d+|\d{4}-\d\d-\d\d[t ]\d.*|\d{4}[mq]\d\d?"
    r"|\d\d?[-/. ]*[a-z]{3,9}[-/. ]*\d\d[\d: ]*"
    r"|(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*[-. ][\d, ]+"
    r"|\d{4} ?[年년] ?\d\d? ?[月월]( ?\d\d? ?[日일])?"
)
_UNIT = re.compile(r"\(.*\)|%|\$|-|usd|percent|points|units?|(yyyy|mm|dd)[-/.ymd]*")
# Not a spreadsheet's error, nor a label such as #1.
_COMMENT = re.compile(
    r"\s*#(?!n/?a\b|nv$|n/d$|name\?|(null|num|div/0|ref|value)!|\d{1,3}( |$))", re.IGNORECASE
)
_SUMMARY = re.compile(r"(grand )?totals?:?|sum|average|mean")


@lru_cache(maxsize=2**12)
def column_key(name: str) -> str:
    """Return a column's name without case, spaces and punctuation."""
    text = clean(name).lower()
    if text.isascii():
        return "".join(filter(str.isalnum, text))
    # Thai and Hindi write vowels as marks.
    return "".join(c for c in text.replace("i\u0307", "i") if unicodedata.category(c)[0] in "LNM")


def is_value(cell: str) -> bool:
    """Return True if the cell looks like a number or a date."""
    return bool(len(cell) < _LONGEST_VALUE and _VALUE.fullmatch(WEEKDAY.sub("", clean(cell).lower())))


@dataclass(frozen=True)
class Header:
    names: Cells  # as written; empty where a column has none
    first_line: int  # of the data
    score: float  # how much it looks like a header: its distinct names, 0 if there is no header
    titles: tuple[Cells, ...] = ()  # the rows above the names
    subheaders: tuple[Cells, ...] = ()  # the rows between the names and the data
    attached: int = 0  # how many of the last titles are rows of the header too
    has_rows: bool = True  # whether rows of about its width, with numbers or dates, were seen below it

    def headings(self, position: int) -> Cells:
        """Return the cells over a column, top down. One above the names spans the blanks to its right."""
        found: list[str] = []
        for row in self.titles[len(self.titles) - self.attached :]:
            start = position
            while start and not any(row[start : start + 1]) and self.names[start - 1]:
                start -= 1
            found += row[start : start + 1]
        found += [cell for row in (self.names, *self.subheaders) for cell in row[position : position + 1]]
        return tuple(filter(None, found))

    def data_rows(self, rows: Iterable[Row], origin: Origin, aligned: bool = False) -> Iterator[Row]:
        """Yield the rows of data, as wide as the header, without blanks, notes, totals or a second header."""
        width = len(self.names)
        named = len(_trim(self.names)) or width
        keys = [column_key(name) for name in self.names[:named]]
        for line, cells in rows:
            first = next((cell for cell in cells if cell.strip()), None)
            if line < self.first_line or first is None or _is_note(first, cells, keys, aligned):
                continue
            if len(cells) != width:
                if len(cells) < named or len(_trim(cells)) > width:
                    cause = f"has {counted(len(cells), 'field')} where the header has {width}"
                    origin.refuse("bad_row", cause, rows=[line])
                cells = _padded(cells, width)[:width]
            yield line, cells


def find_header(rows: Sequence[Row], aligned: bool = False) -> Header | None:
    """Find the row with the most distinct names that stands above data. None if all rows are blank.

    `aligned` rows were split at spaces, so that a title has as many cells as words.
    """
    rows = [row for row in rows[:SEARCHED_ROWS] if _trim(row[1])]
    if not rows:
        return None
    best: Header | None = None
    start = 0  # of the rows of text that stand above the current one
    first_data: int | None = None
    for end, (_, cells) in enumerate(rows):
        if not _is_data(cells, aligned):
            continue
        if first_data is None:
            first_data = end
        if start < end:
            score, place = max((_score(rows[i][1], cells, aligned), i) for i in range(start, end))
            earlier = rows[first_data][1]
            if first_data < start and len(earlier) == len(cells) > 1 and is_value(earlier[0]) and score < 1.5:
                score = 0  # a note within a table that has no header
            if score > (best.score if best else 0):
                best = _header(rows[: end + 1], start, place, score)
            if best and best.score >= max(2, len(_trim(cells)) - 1) and len(_trim(best.names)) > 2:
                break
        start = end + 1
    if best:
        below = (cells for line, cells in rows if line >= best.first_line and _is_data(cells, aligned))
        return replace(best, has_rows=any(2 * len(cells) > len(best.names) for cells in below))
    if first_data is not None:
        line, cells = rows[first_data]
        return Header(("",) * len(cells), first_line=line, score=0, titles=_written(rows[:first_data]))
    line, names = max(rows, key=lambda row: len(_trim(row[1])))
    score = 0.1 if len(names) > 1 else 0.01  # so that any header above data ranks higher
    return Header(tuple(map(as_written, names)), first_line=line + 1, score=score, has_rows=False)


def as_written(cell: str) -> str:
    """Trim a cell, and remove the apostrophe that dhng puts before text which looks like a formula."""
    return unguarded(cell.replace("\ufeff", "").strip())


def _header(rows: Sequence[Row], start: int, place: int, score: float) -> Header:
    """Build a header from text rows that begin at `start`, have the names at `place`, and end in data."""
    line, data = rows[-1]
    names = rows[place][1]
    top = place
    while top > start and rows[top - 1][0] == rows[top][0] - 1 and len(rows[top - 1][1]) == len(names):
        top -= 1
    titles = _written(rows[:place])
    subheaders = _written(rows[place + 1 : -1])
    return Header(
        names=_names(names, rows[-2][1], len(data)),
        first_line=line,
        score=score,
        titles=titles,
        subheaders=subheaders,
        attached=place - top,
    )


def _written(rows: Sequence[Row]) -> tuple[Cells, ...]:
    return tuple(tuple(map(as_written, _trim(cells))) for _, cells in rows)


def _is_data(cells: Sequence[str], aligned: bool) -> bool:
    if _COMMENT.match(cells[0]):
        return False
    if aligned:
        return 2 * sum(map(is_value, cells)) >= len(cells)
    # A wide header may have a number, such as a year, among its names.
    return 12 * sum(map(is_value, cells)) >= len(_trim(cells))


def _is_note(first: str, cells: Sequence[str], keys: list[str], aligned: bool) -> bool:
    """Return True for a comment, a total, a repeated header or a footer. `first` is its first filled cell."""
    if is_value(first):
        return False
    if _COMMENT.match(cells[0]) or _SUMMARY.fullmatch(clean(first).lower()):
        return True
    if column_key(first) in keys and [column_key(cell) for cell in cells[: len(keys)]] == keys:
        return True
    if aligned:
        return not _is_data(cells, aligned)
    sparse = len(cells) != len(keys) or 2 * sum(bool(cell.strip()) for cell in cells) <= len(keys)
    return sparse and not any(map(is_value, cells))


def _score(names: Sequence[str], data: Sequence[str], aligned: bool) -> float:
    """Rate a row as the header of a row of data: its distinct names, less a little for each misfit."""
    distinct = {column_key(name) for name in names if not _UNIT.fullmatch(clean(name).lower())} - {""}
    if aligned and len(names) != len(data):
        return 0
    score = float(len(distinct))
    if len(_trim(names)) > len(data):
        score = min(score, len(data)) - 0.5
    if names[0].lstrip().startswith("#") or len(names) < len(_trim(data)):
        score -= 0.25
    if len(_trim(data)) == 2 and not is_value(data[0]) and data[0].strip():
        score -= 0.4  # perhaps only a title of two cells, above another such as `Start Date,01/02/2019`
    return score


def _names(names: Sequence[str], last_above: Sequence[str], data_width: int) -> tuple[str, ...]:
    found = [as_written(name) for name in _trim(names)]
    # pandas writes the name of the index on a row of its own below a header of several rows.
    if len(_trim(last_above)) == 1 and column_key(last_above[0]) in ("date", "datetime"):
        found[0] = clean(last_above[0])
    width = max(len(found), min(len(names), data_width))
    return tuple(_padded(found, width))


def _padded(cells: list[str], width: int) -> list[str]:
    return cells + [""] * (width - len(cells))


def _trim(cells: Sequence[str]) -> Sequence[str]:
    end = len(cells)
    while end and not cells[end - 1].strip():
        end -= 1
    return cells[:end]
