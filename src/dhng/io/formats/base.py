"""What the tables of all formats share: named columns, rows in blocks, and conventions for their cells."""

import re
from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from functools import cached_property

import numpy as np
import pyarrow as pa

from dhng.arrays import Integers
from dhng.calendar import Calendar
from dhng.errors import Finding, InputError, Remedy
from dhng.io.formats import dates
from dhng.io.formats.block import Block
from dhng.io.formats.containers import NotATableError, Stream
from dhng.io.formats.header import Header, Row, column_key
from dhng.io.formats.numerals import decimal_marks
from dhng.settings.market import PAPER_MARKET, MarketSettings

MAX_COLUMNS = 2**14

Batch = tuple[Integers, list[pa.Array]]  # the numbers of some rows, and their cells in the wanted columns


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


class Table(ABC):
    """A file, a member of an archive or a sheet, of which only the header has been read.

    `names` are the columns as written and `columns` their keys. One without a name is `column1`, `column2`,
    ... by its position. `titles` are the rows above the names. `has_rows` is false of a mere note.
    `labels` are the names, numbered where several share one. `name` is for messages.
    """

    unit = "row"  # what the numbers in messages count
    sheet: str | None = None

    # Only text has these.
    separator = ""
    has_decimal_commas = False
    ends_mid_line = False  # once the rows are read: whether the last has no line end, as if cut short
    encoding_doubt: Finding | None = None  # what to tell the user if the code page is a guess

    def __init__(self, stream: Stream, header: Header, options: TableOptions) -> None:
        if len(header.names) > MAX_COLUMNS:
            cause = f"has more than the limit of {MAX_COLUMNS:,} columns"
            raise NotATableError(Finding("too_large", stream.name, cause))
        self._stream, self._header, self.options = stream, header, options
        self.path, self.name, self.member = stream.path, stream.name, "/".join(stream.members) or None
        self.titles, self.has_header, self.has_rows = header.titles, any(header.names), header.has_rows
        self.names = tuple(
            name if name and not re.fullmatch(r"Unnamed: \d+", name) else f"column{i + 1}"
            for i, name in enumerate(header.names)
        )
        self.columns = tuple(map(_key, self.names))
        counts = Counter(self.columns)
        self.labels = [
            name if counts[key] == 1 else f"{name} (column {i + 1})"
            for i, (name, key) in enumerate(zip(self.names, self.columns, strict=True))
        ]
        self._positions = {_key(label): i for i, label in enumerate(self.labels)}

    @abstractmethod
    def _batches(self, positions: Sequence[int]) -> Iterator[Batch]:
        """Stream the columns at these positions."""

    def has(self, *columns: str) -> bool:
        return all(key in self._positions or key in self.columns for key in map(_key, columns))

    def find(self, *columns: str) -> str | None:
        """Return the first of these that the table has."""
        return next((column for column in columns if self.has(column)), None)

    def at(self, position: int) -> str:
        """Return a name that finds the column at this position, from 0, even if others share its name."""
        return self.labels[position]

    def every(self, column: str) -> list[str]:
        """Return `at`'s names for all columns called so, with pandas' Date.1 and R's Date...3."""
        return [
            label
            for label, name in zip(self.labels, self.names, strict=True)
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
        return self.labels[self.position(column)]

    def headings(self, column: str) -> tuple[str, ...]:
        """Return the cells over a column, top down, such as a field and a ticker."""
        return self._header.headings(self.position(column))

    def describe_columns(self) -> str:
        names, doubt = ", ".join(" ".join(name.split())[:30] for name in self.names[:40]), self.encoding_doubt
        return f"{names} ({doubt.describe()})" if doubt and not names.isascii() else names

    def blocks(self, columns: Iterable[str] | None = None) -> Iterator[Block]:
        """Stream these columns, or all, in blocks of bounded size."""
        wanted = range(len(self.names)) if columns is None else map(self.position, columns)
        positions = list(dict.fromkeys(wanted))
        for lines, cells in self._batches(positions):
            if len(lines):
                yield Block(self, lines, dict(zip(positions, cells, strict=True)))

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
        epoch = dates.serial_epoch(cells) if self.sheet is None else dates.EXCEL_EPOCH
        if epoch == dates.SAS_EPOCH and dates.day_counts(cells):
            epoch = self._statisticians_epoch
        return lambda cell: dates.parse_date(cell, self._is_day_first, self.options.calendar, epoch, monthly)

    def decimal_mark(self, seen: str) -> str:
        """Return the decimal mark, given that a number like 1.234 or 1,234 has `seen` in it."""
        if seen == "." and not self.has_decimal_commas:
            return "."
        if len(self._decimal_marks) == 1:
            return next(iter(self._decimal_marks))
        if not self._decimal_marks and self.separator == ",":
            return "."
        raise ValueError(
            "may have a decimal mark or a thousands mark; save the file with decimal points only"
        )

    def _is_day_first(self) -> bool:
        order = self._order_shown or self.options.date_order
        if order == "auto":
            raise dates.DateOrderError
        return order == "day-first"

    @cached_property
    def _order_shown(self) -> str | None:
        """The order of day and month that any column and row shows."""
        seen: set[str] = set()
        for block in self.blocks():
            for column in self.labels:
                texts = block.distinct(column)[0]
                if len(texts) < 5000 or any(map(dates.has_order, texts[:50])):
                    seen.update(filter(dates.has_order, texts))
            if order := dates.order_shown(seen, by_custom=self.options.date_order == "auto"):
                return order
        return None

    @cached_property
    def _statisticians_epoch(self) -> date:
        """R's epoch, or that of SAS and Stata, by all columns: one of expiries cannot show it."""
        counts: dict[str, set[int]] = {column: set() for column in self.labels}
        for block in self.blocks():
            for column in list(counts):
                if (found := dates.day_counts(block.distinct(column)[0])) is None:
                    del counts[column]
                    continue
                counts[column] |= found
                if epoch := dates.epoch_shown(counts[column]):
                    return epoch
        return dates.SAS_EPOCH

    @cached_property
    def _decimal_marks(self) -> set[str]:
        for block in self.blocks():
            if marks := decimal_marks(text for column in self.labels for text in block.distinct(column)[0]):
                return marks
        return set()


def as_batch(rows: Sequence[Row], positions: Sequence[int]) -> Batch:
    """Turn rows of text into the columns at these positions."""
    lines = np.array([line for line, _ in rows], np.int64)
    return lines, [pa.array([cells[i] for _, cells in rows], pa.string()) for i in positions]


def _key(name: str) -> str:
    return column_key(name) or name.strip()  # a name such as % has no letters


def _join(parts: list[pa.Array]) -> pa.Array:
    kind = next((part.type for part in parts if part.type != pa.null()), pa.null())
    return pa.concat_arrays([part.cast(kind) for part in parts])
