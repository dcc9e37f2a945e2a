"""The one way in for tabular input, whatever its format and however it was saved.

    table = open_table("quotes.csv.gz")           # reads only the header
    if table.has("date", "best_bid"):
        for block in table.blocks(["date", "best_bid"]):    # or table.read() for all at once
            block.dates("date"), block.numbers("best_bid")

Columns are named without regard to case, spaces or punctuation: `am_settlement` finds `AMSettlement`.
"""

import atexit
import re
import shutil
import sys
import tempfile
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from datetime import date, tzinfo
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

from dhng.calendar import Calendar
from dhng.errors import InputError
from dhng.files import StrPath
from dhng.io.formats.binary import ColumnSource, find_sheets
from dhng.io.formats.block import Block
from dhng.io.formats.containers import NotATableError, NothingToReadError, Stream, find_streams
from dhng.io.formats.dates import (
    DATE_ORDERS,
    EXCEL_EPOCH,
    SAS_EPOCH,
    day_counts,
    epoch_shown,
    has_order,
    order_shown,
    serial_epoch,
)
from dhng.io.formats.header import column_key
from dhng.io.formats.numerals import decimal_marks
from dhng.io.formats.records import RecordSource
from dhng.io.formats.source import Source
from dhng.io.formats.text import TextSource
from dhng.settings.market import PAPER_MARKET

__all__ = [
    "DATE_ORDERS",
    "Block",
    "NotATableError",
    "Table",
    "column_key",
    "find_tables",
    "open_table",
    "open_tables",
]


class Table:
    """A file, a member of an archive or a sheet, of which only the header has been read.

    `names` are the columns as written and `columns` their keys. One without a name is `column1`, `column2`,
    ... by its position. `titles` are the rows above the names. `has_rows` is false of a mere note.
    `name` is for messages, and `date_order` is as given or as found so far.
    """

    def __init__(self, source: Source, date_order: str, calendar: Calendar) -> None:
        self._source, header = source, source.header
        self.path, self.name, self.unit = source.stream.path, source.name, source.unit
        self.member, self.sheet = "/".join(source.stream.members) or None, source.sheet
        self.titles, self.has_header, self.has_rows = header.titles, any(header.names), header.has_rows
        self.date_order, self._calendar = date_order, calendar
        self.known_dates: dict[tuple[date, bool], dict[str, int]] = {}  # saves parsing them in every block
        self.names = tuple(
            name if name and not re.fullmatch(r"Unnamed: \d+", name) else f"column{i + 1}"
            for i, name in enumerate(header.names)
        )
        self.columns = tuple(map(_key, self.names))
        counts = Counter(self.columns)
        self._labels = [
            name if counts[key] == 1 else f"{name} (column {i + 1})"
            for i, (name, key) in enumerate(zip(self.names, self.columns, strict=True))
        ]
        self._positions = {_key(label): i for i, label in enumerate(self._labels)}

    def has(self, *columns: str) -> bool:
        return all(key in self._positions or key in self.columns for key in map(_key, columns))

    def find(self, *columns: str) -> str | None:
        """The first of these that the table has."""
        return next((column for column in columns if self.has(column)), None)

    def at(self, position: int) -> str:
        """A name that finds the column at this position, from 0, even if others are called the same."""
        return self._labels[position]

    def every(self, column: str) -> list[str]:
        """Such names for all columns called so. pandas and R write a second Date as Date.1 or Date...3."""
        return [
            label
            for label, name in zip(self._labels, self.names, strict=True)
            if _key(column) in (_key(name), _key(re.sub(r"(\.|\.\.\.)\d+$", "", name)))
        ]

    def position(self, column: str) -> int:
        """Refuses a column that is absent or doubled."""
        if (position := self._positions.get(_key(column))) is not None:
            return position
        if self.has(column):
            raise InputError(f"{self.name}: has more than one column {column}; rename or remove the others")
        raise InputError(f"{self.name}: has no column {column}; its columns are {self.describe_columns()}")

    def label(self, column: str) -> str:
        """The column's name as the file writes it."""
        return self._labels[self.position(column)]

    def headings(self, column: str) -> tuple[str, ...]:
        """The cells over the column in a header of several rows, top down, such as a field and a ticker."""
        return self._source.header.headings(self.position(column))

    def describe_columns(self) -> str:
        names = ", ".join(" ".join(name.split())[:30] for name in self.names[:40])
        return f"{names} ({self.encoding_doubt})" if self.encoding_doubt and not names.isascii() else names

    @property
    def encoding_doubt(self) -> str:
        """What to tell the user if the code page is a guess, and otherwise empty."""
        return self._source.encoding_doubt

    @property
    def ends_mid_line(self) -> bool:
        """Whether the last line of a text file has no line end, as when it was cut short."""
        return self._source.ends_mid_line()

    def blocks(self, columns: Iterable[str] | None = None) -> Iterator[Block]:
        """Stream these columns, or all, in blocks of bounded size."""
        wanted = range(len(self.names)) if columns is None else map(self.position, columns)
        positions = list(dict.fromkeys(wanted))
        for lines, cells in self._source.blocks(positions):
            numbers = np.arange(lines.start, lines.stop) if isinstance(lines, range) else np.array(lines)
            if len(numbers):
                yield Block(self, numbers, dict(zip(positions, cells, strict=True)))
        self.known_dates.clear()

    def read(self, columns: Iterable[str] | None = None) -> Block:
        """All rows as one block. A table without rows is refused."""
        blocks = list(self.blocks(columns))
        if not blocks:
            raise InputError(f"{self.name}: has a header but no rows of data")
        if len(blocks) == 1:
            return blocks[0]
        cells = {key: _join([block.cells[key] for block in blocks]) for key in blocks[0].cells}
        return Block(self, np.concatenate([block.lines for block in blocks]), cells)

    def is_day_first(self) -> bool:
        """Whether 04/01/1996 is in January, as the dates of any column and row show."""
        if self.date_order == "auto":
            self.date_order = self._find_date_order()
        return self.date_order == "day-first"

    def time_zone(self) -> tzinfo:
        return self._calendar.time_zone

    def epoch(self, cells: Sequence[str]) -> date:
        """The day from which the day counts among these cells run."""
        epoch = serial_epoch(cells) if self.sheet is None else EXCEL_EPOCH
        return self._statisticians_epoch if epoch == SAS_EPOCH and day_counts(cells) else epoch

    @cached_property
    def _statisticians_epoch(self) -> date:
        """R's, or that of SAS and Stata. Asked of the table, as a column of expiries cannot show it."""
        counts: dict[str, set[int]] = {column: set() for column in self._labels}
        for block in self.blocks():
            for column in list(counts):
                if (found := day_counts(block.distinct(column)[0])) is None:
                    del counts[column]
                    continue
                counts[column] |= found
                if epoch := epoch_shown(counts[column]):
                    return epoch
        return SAS_EPOCH

    @cached_property
    def has_decimal_commas(self) -> bool:
        return "," in decimal_marks(self._source.sample_cells())

    def decimal_mark(self, seen: str) -> str:
        """The decimal mark, given that a number like 1.234 or 1,234 has `seen` in it."""
        if seen == "." and not self.has_decimal_commas:
            return "."
        if len(self._decimal_marks) == 1:
            return next(iter(self._decimal_marks))
        if not self._decimal_marks and self._source.separator == ",":
            return "."
        raise ValueError(
            "may have a decimal mark or a thousands mark; save the file with decimal points only"
        )

    @cached_property
    def _decimal_marks(self) -> set[str]:
        for block in self.blocks():
            if marks := decimal_marks(self._texts(block)):
                return marks
        return set()

    def _find_date_order(self) -> str:
        seen: dict[str, str] = {}
        for block in self.blocks():
            for column in self._labels:
                texts, codes = block.distinct(column)
                if any(map(has_order, texts if len(texts) < 5000 else texts[:50])):
                    lines = block.lines[np.unique(codes, return_index=True)[1]]
                    for text, line in zip(texts, lines, strict=True):
                        if text not in seen and has_order(text):
                            seen[text] = f"{self.unit} {line}: {self.label(column)} {text.strip()!r}"
            if order := order_shown(seen):
                return order
        raise InputError(
            f"{self.name}, {next(iter(seen.values()), 'a date')} may have the day or the month first, and no "
            "date in the file settles it; set reading.date_order (--date-order) to month-first or day-first"
        )

    def _texts(self, block: Block) -> Iterator[str]:
        for column in self._labels:
            yield from block.distinct(column)[0]


def find_tables(
    path: StrPath,
    date_order: str = "auto",
    is_wanted: Callable[[str], bool] | None = None,
    calendar: Calendar = PAPER_MARKET.exchange,
) -> Iterator[Table]:
    """As `open_tables`, but an archive's members are opened in turn, and only if their name `is_wanted`."""
    if date_order not in DATE_ORDERS:
        raise InputError(f"reading.date_order must be one of {', '.join(DATE_ORDERS)}, not {date_order!r}")
    refusal: InputError = NothingToReadError(f"{path}: holds no table")
    found, without_rows = False, []
    for stream, form in find_streams(_stream(path), is_wanted):
        try:
            sources = _sources(stream, form)
        except NotATableError as error:
            refusal, sources = error, []
        for table in (Table(source, date_order, calendar) for source in sources):
            if table.has_rows:
                found = True
                yield table
            else:
                without_rows.append(table)  # a note, unless the file has nothing else
    if not found and not without_rows:
        raise refusal
    yield from [] if found else without_rows


def open_tables(
    path: StrPath, date_order: str = "auto", calendar: Calendar = PAPER_MARKET.exchange
) -> list[Table]:
    """Every table in the file: one, or one for each member of an archive and each sheet of a workbook.

    `-` is standard input. A time stamp gets its date at the exchange of `calendar`. Raises NotATableError, an
    InputError, if the file holds none.
    """
    return list(find_tables(path, date_order, calendar=calendar))


def open_table(
    path: StrPath,
    date_order: str = "auto",
    having: Sequence[str] = (),
    calendar: Calendar = PAPER_MARKET.exchange,
) -> Table:
    """The file's one table, or the only one of several that has the columns `having`."""
    tables = open_tables(path, date_order, calendar)
    fitting = [table for table in tables if table.has(*having)]
    if not fitting:
        nearest = max(tables, key=lambda table: sum(map(table.has, having)))
        nearest.label(next(column for column in having if not nearest.has(column)))
    if len(fitting) > 1:
        parts = ", ".join(table.sheet or table.member or "" for table in fitting[:5])
        raise InputError(f"{path}: holds {len(fitting)} tables ({parts}) where one is expected")
    return fitting[0]


def _key(name: str) -> str:
    return column_key(name) or name.strip()  # a name such as % has no letters


def _sources(stream: Stream, form: str) -> Sequence[Source]:
    if form == "text":
        return [TextSource(stream)]
    if form in ("xlsx", "xls"):
        return find_sheets(stream, form)
    if form == "json":
        return [RecordSource(stream)]
    if form == "packed":
        raise InputError(f"{stream.name}: is a RAR, tar or Zstandard archive; unpack it first")
    if form == "other":
        raise NotATableError(f"{stream.name}: is not text, Parquet, Stata, SAS or Excel")
    return [ColumnSource(stream, form)]


def _stream(path: StrPath) -> Stream:
    """A pipe is copied to a file, as a table is read more than once."""
    file = Path(path)
    if path != "-" and (file.is_file() or file.is_dir() or not file.exists()):
        return Stream(file, str(path))
    with tempfile.NamedTemporaryFile(prefix="dhng-", delete=False) as spool:
        atexit.register(Path(spool.name).unlink, missing_ok=True)
        if path == "-":
            shutil.copyfileobj(sys.stdin.buffer, spool)
        else:
            with file.open("rb") as pipe:
                shutil.copyfileobj(pipe, spool)
    return Stream(Path(spool.name), "standard input" if path == "-" else str(path))


def _join(parts: list[Any]) -> Any:
    if all(isinstance(part, list) for part in parts):
        return [cell for part in parts for cell in part]
    import pyarrow as pa

    arrays = [pa.array(part, pa.string()) if isinstance(part, list) else part for part in parts]
    kind = next((array.type for array in arrays if array.type != pa.null()), pa.null())
    return pa.concat_arrays([array.cast(kind) for array in arrays])
