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
from dataclasses import dataclass
from datetime import date
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

from dhng.calendar import Calendar
from dhng.errors import Finding, InputError, Remedy
from dhng.files import StrPath
from dhng.io.formats.binary import ColumnReader, find_sheets
from dhng.io.formats.block import Block
from dhng.io.formats.containers import NotATableError, NothingToReadError, Stream, find_streams
from dhng.io.formats.dates import (
    EXCEL_EPOCH,
    SAS_EPOCH,
    day_counts,
    epoch_shown,
    has_order,
    order_shown,
    parse_date,
    serial_epoch,
)
from dhng.io.formats.header import column_key
from dhng.io.formats.numerals import decimal_marks
from dhng.io.formats.reader import TableReader
from dhng.io.formats.records import RecordReader
from dhng.io.formats.text import TextReader
from dhng.settings.market import PAPER_MARKET, MarketSettings

__all__ = [
    "Block",
    "NotATableError",
    "Table",
    "TableOptions",
    "column_key",
    "find_tables",
    "open_table",
    "open_tables",
]


@dataclass(frozen=True)
class TableOptions:
    """The answers to what a file may leave in doubt. A file that settles a question itself is believed.

    date_order  "month-first" or "day-first", for dates like 04/01/1996
    encoding    of text that is not Unicode
    calendar    of the exchange at which a time stamp has its date
    """

    date_order: str = "auto"
    encoding: str = "auto"
    calendar: Calendar = PAPER_MARKET.exchange

    @classmethod
    def of(cls, settings: MarketSettings) -> "TableOptions":
        return cls(settings.date_order, settings.encoding, settings.exchange)


DEFAULT_OPTIONS = TableOptions()


class Table:
    """A file, a member of an archive or a sheet, of which only the header has been read.

    `names` are the columns as written and `columns` their keys. One without a name is `column1`, `column2`,
    ... by its position. `titles` are the rows above the names. `has_rows` is false of a mere note.
    `name` is for messages.
    """

    def __init__(self, reader: TableReader, options: TableOptions) -> None:
        self._reader, header = reader, reader.header
        self.path, self.name, self.unit = reader.stream.path, reader.name, reader.unit
        self.member, self.sheet = "/".join(reader.stream.members) or None, reader.sheet
        self.titles, self.has_header, self.has_rows = header.titles, any(header.names), header.has_rows
        self.options = options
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
        """Return the first of these that the table has."""
        return next((column for column in columns if self.has(column)), None)

    def at(self, position: int) -> str:
        """Return a name that finds the column at this position, from 0, even if others share its name."""
        return self._labels[position]

    def every(self, column: str) -> list[str]:
        """Return `at`'s names for all columns called so, with pandas' Date.1 and R's Date...3."""
        return [
            label
            for label, name in zip(self._labels, self.names, strict=True)
            if _key(column) in (_key(name), _key(re.sub(r"(\.|\.\.\.)\d+$", "", name)))
        ]

    def position(self, column: str) -> int:
        """Return a column's position from 0, or refuse one that is absent or doubled."""
        if (position := self._positions.get(_key(column))) is not None:
            return position
        if self.has(column):
            remedy = Remedy("rename or remove the others")
            raise InputError(Finding("same_name", self.name, f"has more than one column {column}", remedy))
        cause = f"has no column {column}; its columns are {self.describe_columns()}"
        raise InputError(Finding("no_column", self.name, cause))

    def label(self, column: str) -> str:
        """Return the column's name as the file writes it."""
        return self._labels[self.position(column)]

    def headings(self, column: str) -> tuple[str, ...]:
        """Return the cells over a column, top down, such as a field and a ticker."""
        return self._reader.header.headings(self.position(column))

    def describe_columns(self) -> str:
        names, doubt = ", ".join(" ".join(name.split())[:30] for name in self.names[:40]), self.encoding_doubt
        return f"{names} ({doubt.describe()})" if doubt and not names.isascii() else names

    @property
    def encoding_doubt(self) -> Finding | None:
        """What to tell the user if the code page is a guess."""
        return self._reader.encoding_doubt

    @property
    def ends_mid_line(self) -> bool:
        """Whether the last line of a text file has no line end, as when it was cut short."""
        return self._reader.ends_mid_line()

    def blocks(self, columns: Iterable[str] | None = None) -> Iterator[Block]:
        """Stream these columns, or all, in blocks of bounded size."""
        wanted = range(len(self.names)) if columns is None else map(self.position, columns)
        positions = list(dict.fromkeys(wanted))
        for lines, cells in self._reader.blocks(positions):
            numbers = np.arange(lines.start, lines.stop) if isinstance(lines, range) else np.array(lines)
            if len(numbers):
                yield Block(self, numbers, dict(zip(positions, cells, strict=True)))

    def read(self, columns: Iterable[str] | None = None) -> Block:
        """Read all rows as one block. A table without rows is refused."""
        blocks = list(self.blocks(columns))
        if not blocks:
            raise InputError(Finding("no_rows", self.name, "has a header but no rows of data"))
        if len(blocks) == 1:
            return blocks[0]
        cells = {key: _join([block.cells[key] for block in blocks]) for key in blocks[0].cells}
        return Block(self, np.concatenate([block.lines for block in blocks]), cells)

    def date_parser(self, cells: Sequence[str], monthly: bool) -> Callable[[str], date | None]:
        """Return the function that parses these cells as dates, under the table's conventions."""
        epoch = serial_epoch(cells) if self.sheet is None else EXCEL_EPOCH
        epoch = self._statisticians_epoch if epoch == SAS_EPOCH and day_counts(cells) else epoch
        return lambda cell: parse_date(cell, self._is_day_first, self.options.calendar, epoch, monthly)

    def _is_day_first(self) -> bool:
        return self._date_order == "day-first"

    @cached_property
    def _statisticians_epoch(self) -> date:
        """R's epoch, or that of SAS and Stata, by all columns: one of expiries cannot show it."""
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
        return "," in decimal_marks(self._reader.sample_cells())

    def decimal_mark(self, seen: str) -> str:
        """Return the decimal mark, given that a number like 1.234 or 1,234 has `seen` in it."""
        if seen == "." and not self.has_decimal_commas:
            return "."
        if len(self._decimal_marks) == 1:
            return next(iter(self._decimal_marks))
        if not self._decimal_marks and self._reader.separator == ",":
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

    @cached_property
    def _date_order(self) -> str:
        """The order of day and month that any column and row shows, or else the stated one."""
        stated = self.options.date_order
        seen: dict[str, tuple[int, str]] = {}  # each date's first line and column
        for block in self.blocks():
            for column in self._labels:
                texts, codes = block.distinct(column)
                if any(map(has_order, texts if len(texts) < 5000 else texts[:50])):
                    lines = block.lines[np.unique(codes, return_index=True)[1]]
                    for text, line in zip(texts, lines, strict=True):
                        if text not in seen and has_order(text):
                            seen[text] = int(line), column
            if order := order_shown(seen, by_custom=stated == "auto"):
                return order
        if stated != "auto":
            return stated
        text, (line, column) = next(iter(seen.items()), ("", (1, "a date")))
        cause = f"{column} {text.strip()!r} may have the day or the month first, and no other date settles it"
        remedy = Remedy("say", *({"reading.date_order": order} for order in ("month-first", "day-first")))
        raise InputError(Finding("date_order", self.name, cause, remedy, rows=[line], row_name=self.unit))

    def _texts(self, block: Block) -> Iterator[str]:
        for column in self._labels:
            yield from block.distinct(column)[0]


def find_tables(
    path: StrPath, options: TableOptions = DEFAULT_OPTIONS, is_wanted: Callable[[str], bool] | None = None
) -> Iterator[Table]:
    """Yield the tables of `open_tables` in turn. An archive's member is opened only if it `is_wanted`."""
    refusal: InputError = NothingToReadError(Finding("no_table", str(path), "holds no table"))
    found, without_rows = False, []
    for stream, form in find_streams(_stream(path), is_wanted):
        try:
            readers = _readers(stream, form, options)
        except NotATableError as error:
            refusal, readers = error, []
        for table in (Table(reader, options) for reader in readers):
            if table.has_rows:
                found = True
                yield table
            else:
                without_rows.append(table)  # a note, unless the file has nothing else
    if not found and not without_rows:
        raise refusal
    yield from [] if found else without_rows


def open_tables(path: StrPath, options: TableOptions = DEFAULT_OPTIONS) -> list[Table]:
    """Open every table in the file: one, or one for each member of an archive and each sheet of a workbook.

    `-` is standard input. Raises NotATableError, an InputError, if the file holds none.
    """
    return list(find_tables(path, options))


def open_table(path: StrPath, options: TableOptions = DEFAULT_OPTIONS, having: Sequence[str] = ()) -> Table:
    """Open the file's one table, or the only one of several that has the columns `having`."""
    tables = open_tables(path, options)
    fitting = [table for table in tables if table.has(*having)]
    if not fitting:
        nearest = max(tables, key=lambda table: sum(map(table.has, having)))
        nearest.label(next(column for column in having if not nearest.has(column)))
    if len(fitting) > 1:
        parts = ", ".join(table.sheet or table.member or "" for table in fitting[:5])
        cause = f"holds {len(fitting)} tables ({parts}) where one is expected"
        raise InputError(Finding("several_tables", str(path), cause))
    return fitting[0]


def _key(name: str) -> str:
    return column_key(name) or name.strip()  # a name such as % has no letters


def _readers(stream: Stream, form: str, options: TableOptions) -> Sequence[TableReader]:
    if form == "text":
        return [TextReader(stream, options.encoding)]
    if form in ("xlsx", "xls"):
        return find_sheets(stream, form)
    if form == "json":
        return [RecordReader(stream)]
    if form == "packed":
        remedy = Remedy("unpack it first")
        raise InputError(Finding("packed", stream.name, "is a RAR, tar or Zstandard archive", remedy))
    if form == "other":
        raise NotATableError(Finding("no_table", stream.name, "is not text, Parquet, Stata, SAS or Excel"))
    return [ColumnReader(stream, form)]


def _stream(path: StrPath) -> Stream:
    """Return a path's stream. A pipe is copied to a file, as a table is read more than once."""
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
