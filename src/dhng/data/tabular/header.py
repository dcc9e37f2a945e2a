"""Telling the header from titles, and data from notes, among rows of text cells."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

from dhng.data.tabular.numerals import clean
from dhng.errors import InputError

Row = tuple[int, list[str]]  # the line number and the cells

SEARCHED_ROWS = 200

_VALUE = re.compile(
    r"[-+($]?[.,]?\d[-+\d.,:/' )%]*|[-+]?[\d.,]+e[-+]?\d+|\d{4}-\d\d-\d\d[t ]\d.*|\d{4}[mq]\d\d?"
    r"|\d\d?[-/. ]*[a-z]{3,9}[-/. ]*\d\d[\d: ]*"
    r"|(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*[-. ][\d, ]+"
)
_UNIT = re.compile(r"\(.*\)|%|\$|-|usd|percent|points|units?|(yyyy|mm|dd)[-/.ymd]*")
_SPREADSHEET_ERROR = re.compile(r"#(n/?a\b|name\?|(null|num|div/0|ref|value)!)")
_SUMMARY = re.compile(r"(grand )?totals?:?|sum|average|mean")


def column_key(name: str) -> str:
    """What is left of a column's name without case, spaces and punctuation."""
    return "".join(filter(str.isalnum, clean(name).lower()))


def is_value(cell: str) -> bool:
    """Whether the cell looks like a number or a date."""
    return bool(_VALUE.fullmatch(clean(cell).lower()))


@dataclass(frozen=True)
class Header:
    names: tuple[str, ...]  # as written; empty where a column has none
    first_line: int  # of the data
    score: float  # how much it looks like a header: its distinct names, 0 if there is no header

    def data_rows(self, rows: Iterable[Row], name: str, aligned: bool = False) -> Iterator[Row]:
        """The rows of data, all as wide as the header; not blank rows, notes, totals or the header again."""
        width = len(self.names)
        named = len(_trim(self.names)) or width
        keys = [column_key(name) for name in self.names[:named]]
        for line, cells in rows:
            if line < self.first_line:
                continue
            first = next((cell for cell in cells if cell.strip()), None)
            if first is None:
                continue
            if not is_value(first) and _is_note(first, cells, keys, aligned):
                continue
            if len(cells) != width:
                if len(cells) < named or len(_trim(cells)) > width:
                    raise InputError(
                        f"{name}, line {line}: has {len(cells)} fields where the header has {width}"
                    )
                cells = [*cells, *[""] * width][:width]
            yield line, cells


def find_header(rows: Sequence[Row], aligned: bool = False) -> Header | None:
    """The row of text with the most distinct names that stands above data. None if all rows are blank.

    `aligned` rows were split at spaces, so that a title has as many cells as words.
    """
    rows = [row for row in rows[:SEARCHED_ROWS] if _trim(row[1])]
    if not rows:
        return None
    best: Header | None = None
    above: list[list[str]] = []
    first_data: Row | None = None
    for line, cells in rows:
        if not _is_data(cells, aligned):
            above.append(cells)
            continue
        first_data = first_data or (line, cells)
        if above:
            names = max(reversed(above), key=lambda names: _score(names, cells, aligned))
            score = _score(names, cells, aligned)
            if score > (best.score if best else 0):
                best = Header(_names(names, above[-1], len(cells)), line, score)
            if best and best.score >= max(2, len(_trim(cells)) - 1) and len(best.names) > 2:
                break
        above = []
    if best:
        return best
    if first_data:
        return Header(("",) * len(first_data[1]), first_data[0], 0)
    line, names = max(rows, key=lambda row: len(_trim(row[1])))
    return Header(tuple(map(clean, names)), line + 1, 0.1 if len(names) > 1 else 0.01)


def _is_data(cells: Sequence[str], aligned: bool) -> bool:
    if cells[0].lstrip().startswith("#"):
        return False
    if aligned:
        return 2 * sum(map(is_value, cells)) >= len(cells)
    # A wide header may have a number, such as a year, among its names.
    return 12 * sum(map(is_value, cells)) >= len(_trim(cells))


def _is_note(first: str, cells: Sequence[str], keys: list[str], aligned: bool) -> bool:
    text = clean(first).lower()
    if (text.startswith("#") and not _SPREADSHEET_ERROR.match(text)) or _SUMMARY.fullmatch(text):
        return True
    if column_key(first) in keys and [column_key(cell) for cell in cells[: len(keys)]] == keys:
        return True
    if aligned:
        return not _is_data(cells, aligned)
    sparse = len(cells) != len(keys) or 2 * sum(bool(cell.strip()) for cell in cells) <= len(keys)
    return sparse and not any(map(is_value, cells))


def _score(names: Sequence[str], data: Sequence[str], aligned: bool) -> float:
    distinct = {column_key(name) for name in names if not _UNIT.fullmatch(clean(name).lower())} - {""}
    if aligned and len(names) != len(data):
        return 0
    score = float(len(distinct))
    if len(_trim(names)) > len(data):
        score = min(score, len(data)) - 0.5
    if names[0].lstrip().startswith("#") or len(names) < len(_trim(data)):
        score -= 0.25
    return score


def _names(names: Sequence[str], last_above: Sequence[str], data_width: int) -> tuple[str, ...]:
    found = [clean(name) for name in _trim(names)]
    # pandas writes the name of the index on a row of its own below a header of several rows.
    if len(_trim(last_above)) == 1 and column_key(last_above[0]) in ("date", "datetime"):
        found[0] = clean(last_above[0])
    width = max(len(found), min(len(names), data_width))
    return (*found, *[""] * (width - len(found)))


def _trim(cells: Sequence[str]) -> Sequence[str]:
    end = len(cells)
    while end and not cells[end - 1].strip():
        end -= 1
    return cells[:end]
