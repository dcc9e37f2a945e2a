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
from collections.abc import Iterable, Iterator, Sequence
from datetime import date
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

from dhng.data.tabular.binary import ColumnSource, SheetSource, find_sheets
from dhng.data.tabular.block import Block
from dhng.data.tabular.containers import NotATableError, Stream, find_streams
from dhng.data.tabular.dates import DATE_ORDERS, has_order, order_shown
from dhng.data.tabular.header import column_key
from dhng.data.tabular.numerals import decimal_marks
from dhng.data.tabular.text import TextSource
from dhng.errors import InputError
from dhng.files import StrPath

__all__ = ["DATE_ORDERS", "Block", "NotATableError", "Table", "column_key", "open_table", "open_tables"]

Source = TextSource | ColumnSource | SheetSource


class Table:
    """A file, a member of an archive or a sheet, of which only the header has been read.

    `names` are the columns as written and `columns` their keys. One without a name is `column1`, `column2`,
    ... by its position. `name` is for messages, and `date_order` is as given or as found so far.
    """

    def __init__(self, source: Source, date_order: str = "auto") -> None:
        self._source = source
        self.path, self.name, self.unit = source.stream.path, source.name, source.unit
        self.member = "/".join(source.stream.members) or None
        self.sheet = source.sheet if isinstance(source, SheetSource) else None
        self.date_order = date_order
        self.known_dates: dict[tuple[date, bool], dict[str, int]] = {}  # saves parsing them in every block
        self.names = tuple(
            name if column_key(name) and not re.fullmatch(r"Unnamed: \d+", name) else f"column{i + 1}"
            for i, name in enumerate(source.names)
        )
        self.columns = tuple(map(column_key, self.names))

    def has(self, *columns: str) -> bool:
        return all(column_key(column) in self.columns for column in columns)

    def find(self, *columns: str) -> str | None:
        """The first of these that the table has."""
        return next((column for column in columns if self.has(column)), None)

    def label(self, column: str) -> str:
        """The column's name as the file writes it."""
        key = column_key(column)
        if key not in self.columns:
            raise InputError(
                f"{self.name}: has no column {column}; its columns are {self.describe_columns()}"
            )
        if self.columns.count(key) > 1:
            raise InputError(f"{self.name}: has more than one column {column}")
        return self.names[self.columns.index(key)]

    def describe_columns(self) -> str:
        return ", ".join(" ".join(name.split())[:30] for name in self.names[:40])

    def blocks(self, columns: Iterable[str] | None = None) -> Iterator[Block]:
        """Stream these columns, or all, in blocks of bounded size."""
        wanted = self.columns if columns is None else [column_key(self.label(name)) for name in columns]
        keys = list(dict.fromkeys(wanted))
        for lines, cells in self._source.blocks([self.columns.index(key) for key in keys]):
            numbers = np.arange(lines.start, lines.stop) if isinstance(lines, range) else np.array(lines)
            if len(numbers):
                yield Block(self, numbers, dict(zip(keys, cells, strict=True)))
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
            for column in self._plain_columns():
                texts, codes = block.distinct(column)
                if any(map(has_order, texts[:50])) or len(texts) < 5000:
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

    def _plain_columns(self) -> list[str]:
        return [column for column in self.columns if self.columns.count(column) == 1]

    def _texts(self, block: Block) -> Iterator[str]:
        for column in self._plain_columns():
            yield from block.distinct(column)[0]


def open_tables(path: StrPath, date_order: str = "auto") -> list[Table]:
    """Every table in the file: one, or one for each member of an archive and each sheet of a workbook.

    `-` is standard input. Raises NotATableError, an InputError, if the file holds none.
    """
    if date_order not in DATE_ORDERS:
        raise InputError(f"reading.date_order must be one of {', '.join(DATE_ORDERS)}, not {date_order!r}")
    sources: list[Source] = []
    refusal = NotATableError(f"{path}: holds no table")
    for stream, form in find_streams(_stream(path)):
        try:
            sources += _sources(stream, form)
        except NotATableError as error:
            refusal = error
    if not sources:
        raise refusal
    return [Table(source, date_order) for source in sources]


def open_table(path: StrPath, date_order: str = "auto", having: Sequence[str] = ()) -> Table:
    """The file's one table, or the only one of several that has the columns `having`."""
    tables = open_tables(path, date_order)
    fitting = [table for table in tables if table.has(*having)]
    if not fitting:
        nearest = max(tables, key=lambda table: sum(map(table.has, having)))
        nearest.label(next(column for column in having if not nearest.has(column)))
    if len(fitting) > 1:
        parts = ", ".join(table.sheet or table.member or "" for table in fitting[:5])
        raise InputError(f"{path}: holds {len(fitting)} tables ({parts}) where one is expected")
    return fitting[0]


def _sources(stream: Stream, form: str) -> Sequence[Source]:
    if form == "text":
        return [TextSource(stream)]
    if form in ("xlsx", "xls"):
        return find_sheets(stream, form)
    if form == "7z":
        raise InputError(f"{stream.name}: is a 7z or RAR archive; unpack it first")
    if form == "other":
        raise NotATableError(f"{stream.name}: is not text, Parquet, Stata, SAS or Excel")
    return [ColumnSource(stream, form)]


def _stream(path: StrPath) -> Stream:
    """A pipe is copied to a file, as a table is read more than once."""
    file = Path(path)
    if path != "-" and (file.is_file() or file.is_dir() or not file.exists()):
        return Stream(file, str(path))
    with tempfile.NamedTemporaryFile(prefix="dhng-", delete=False) as copy:
        atexit.register(Path(copy.name).unlink, missing_ok=True)
        if path == "-":
            shutil.copyfileobj(sys.stdin.buffer, copy)
        else:
            with file.open("rb") as pipe:
                shutil.copyfileobj(pipe, copy)
    return Stream(Path(copy.name), "standard input" if path == "-" else str(path))


def _join(parts: list[Any]) -> Any:
    if all(isinstance(part, list) for part in parts):
        return [cell for part in parts for cell in part]
    import pyarrow as pa

    arrays = [pa.array(part, pa.string()) if isinstance(part, list) else part for part in parts]
    kind = next((array.type for array in arrays if array.type != pa.null()), pa.null())
    return pa.concat_arrays([array.cast(kind) for array in arrays])
