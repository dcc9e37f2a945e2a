"""A table of any format: its named columns, and its rows in blocks whose cells are converted on request.

Columns are named without regard to case, spaces or punctuation: `am_settlement` finds `AMSettlement`.
"""

import re
from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from functools import cached_property, partial
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from dhng.arrays import Floats, Integers, Mask
from dhng.calendar import Dates
from dhng.checks.findings import Origin, notify
from dhng.encoding import decode
from dhng.errors import Finding, InputError, name_some
from dhng.io.formats import dates
from dhng.io.formats.containers import Stream
from dhng.io.formats.header import Header, Row, as_written, column_key
from dhng.io.formats.numerals import clean, decimal_marks, is_missing, parse_number, shows_decimal_commas
from dhng.labels import SIMULATED_MARK
from dhng.settings.config import Config

MAX_COLUMNS = 2**14
TOP_ROWS = 50
_DAY_ZERO = date(1970, 1, 1).toordinal()
_NO_DAY = np.iinfo(np.int64).min  # NaT

_COMMON_MISSING = pa.array(["", ".", "NA", "<NA>", "NaN", "nan", "null", "NULL"])

Batch = tuple[Integers, list[pa.Array]]  # the numbers of some rows, and their cells in the wanted columns


class Table(Origin, ABC):
    """A file, a member of an archive or a sheet, of which only the header has been read.

    name      the file, with the member or sheet, for messages
    names     the columns as written; one without a name is `column1`, `column2`, ... by its position
    columns   the names without case, spaces or punctuation
    labels    the names, numbered where several columns share one
    titles    the rows above the names
    has_rows  false if the file is only a note
    config    settles what the file leaves in doubt: the order of dates, the encoding and the time zone
    """

    unit = "row"  # what the numbers in messages count
    sheet: str | None = None

    # Only text has these.
    separator = ""
    ends_mid_line = False  # once the rows are read: whether the last has no line end, as if cut short
    encoding_doubt: Finding | None = None  # set if the text is not Unicode, and no encoding was named

    def __init__(self, stream: Stream, header: Header, config: Config) -> None:
        if len(header.names) > MAX_COLUMNS:
            stream.refuse("no_table", f"has more than the limit of {MAX_COLUMNS:,} columns")
        self._stream = stream
        self._header = header
        self.config = config
        self.path = stream.path
        self.name = stream.name
        self.member = "/".join(stream.members) or None
        self.titles = header.titles
        self.has_header = any(header.names)
        self.has_rows = header.has_rows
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
        self.is_simulated = self.has(SIMULATED_MARK)
        self._proven_order: str | None = None

    @abstractmethod
    def _batches(self, positions: Sequence[int]) -> Iterator[Batch]:
        """Stream the columns at these positions."""

    def has(self, *columns: str) -> bool:
        return all(key in self._positions or key in self.columns for key in map(_key, columns))

    def find(self, *columns: str) -> str | None:
        """Return the first of these that the table has."""
        return next(filter(self.has, columns), None)

    def position(self, column: str) -> int:
        """Return a column's position from 0, or refuse one that is absent or doubled."""
        if not self.has(column):
            self.refuse("no_column", f"has no column {column}; its columns are {self.describe_columns()}")
        if _key(column) not in self._positions:
            self.refuse("same_name", f"has more than one column {column}", "rename or remove the others")
        return self._positions[_key(column)]

    def label(self, column: str) -> str:
        """Return the column's name as the file writes it."""
        return self.labels[self.position(column)]

    def headings(self, column: str) -> tuple[str, ...]:
        """Return the cells over a column, top down, such as a field and a ticker; or else its label."""
        return self._header.headings(self.position(column)) or (column,)

    def describe_columns(self) -> str:
        names = ", ".join(" ".join(name.split())[:30] for name in self.names[:40])
        return names + self.encoding_hint(names)

    def encoding_hint(self, shown: str) -> str:
        """Return what a message should add if it shows text that the wrong encoding may have garbled."""
        if self.encoding_doubt is None or shown.isascii():
            return ""
        return f" ({self.encoding_doubt.describe()})"

    def blocks(self, columns: Iterable[str] | None = None) -> Iterator["Block"]:
        """Stream these columns, or all, in blocks of bounded size."""
        positions = list(dict.fromkeys(map(self.position, self.labels if columns is None else columns)))
        for lines, cells in self._batches(positions):
            if len(lines):
                yield Block(self, lines, dict(zip(positions, cells, strict=True)))

    def read(self, columns: Iterable[str] | None = None) -> "Block":
        """Read all rows as one block. A table without rows is refused."""
        if not (blocks := list(self.blocks(columns))):
            self.refuse("no_rows", "has a header but no rows of data")
        cells = {key: _join([block.cells[key] for block in blocks]) for key in blocks[0].cells}
        return Block(self, np.concatenate([block.lines for block in blocks]), cells)

    def first_cell(self, column: str) -> str:
        """Read the text at the top of a column, if there are rows."""
        block = self.top([column])
        return block.text(column)[0] if block else ""

    def top(self, columns: Iterable[str] | None = None) -> "Block | None":
        """Read the first rows of these columns, or of all. Return None if there are no rows."""
        block = next(self.blocks(columns), None)
        return block and block.head(TOP_ROWS)

    def decimal_mark(self, seen: str) -> str:
        """Return the decimal mark, given that a number like 1.234 or 1,234 has `seen` in it."""
        if seen == "." and not self.has_decimal_commas:
            return "."
        marks = self._decimal_marks
        if not marks and self.separator == ",":
            return "."
        if len(marks) != 1:
            raise ValueError(
                "may have a decimal mark or a thousands mark; save the file with decimal points only"
            )
        return next(iter(marks))

    @cached_property
    def has_decimal_commas(self) -> bool:
        return shows_decimal_commas(next(self._text_cells(), []))

    def learn_date_order(self, block: "Block") -> None:
        """Keep the order of day and month if a block proves it, which spares reading the file for it."""
        self._proven_order = self._proven_order or dates.order_shown(
            block.dates_with_order(), by_custom=False
        )

    def is_day_first(self) -> bool:
        order = self._proven_order or self._order_shown or self.config.reading.date_order
        if order == "auto":
            cause = "may have the day or the month first, and no other date settles it"
            choices = ({"reading.date_order": each} for each in ("month-first", "day-first"))
            raise _UnsettledError(cause, "say", *choices)
        return order == "day-first"

    @cached_property
    def _order_shown(self) -> str | None:
        """The order of day and month that any column and row shows."""
        seen: set[str] = set()
        for block in self.blocks():
            seen |= block.dates_with_order()
            if order := dates.order_shown(seen, by_custom=self.config.reading.date_order == "auto"):
                return order
        return None

    @cached_property
    def statisticians_epoch(self) -> date:
        """R's epoch, or that of SAS and Stata. All columns are searched, as expiries cannot show it."""
        counts: dict[str, set[int]] = {column: set() for column in self.labels}
        for block in self.blocks():
            found = {column: dates.day_counts(block.texts(column)) for column in counts}
            counts = {column: counts[column] | new for column, new in found.items() if new is not None}
            if epoch := next(filter(None, map(dates.epoch_shown, counts.values())), None):
                return epoch
        return dates.SAS_EPOCH

    @cached_property
    def _decimal_marks(self) -> set[str]:
        return next(filter(None, map(decimal_marks, self._text_cells())), set())

    def _text_cells(self) -> Iterator[list[str]]:
        """Yield each block's cells that are stored as text. Typed numbers show no decimal mark."""
        for block in self.blocks():
            yield [text for column in self.labels if block.is_text(column) for text in block.texts(column)]


class _UnsettledError(ValueError):
    """Only a setting can say how a cell is to be read. The arguments are the cause and the remedy."""


@dataclass(frozen=True)
class Block:
    """Some rows of a table. A bad cell raises an InputError that names the file, line, column and value."""

    table: Table
    lines: Integers  # each row's line in the file, or row in the sheet
    cells: dict[int, pa.Array]  # by the column's position

    def __len__(self) -> int:
        return len(self.lines)

    def refuse(self, bad: Any, column: str | None, cause: str, *remedy: Any, code: str = "bad_cell") -> None:
        """Refuse the file if any row is `bad`. The cause follows the first one's cell in `column`."""
        rows = np.flatnonzero(bad)
        if not rows.size:
            return
        table = self.table
        first, *others = self.lines[rows].tolist()
        if column:
            label = table.label(column)
            cell = self.convert(column, str.strip, object)[rows[0]][:60]
            cause = f"{label} is missing" if is_missing(cell) else f"{label} {cell!r} {cause}"
            cause += table.encoding_hint(cell)
        if others:
            cause += f" (likewise {table.unit} {name_some(others)})"
        table.refuse(code, cause, *remedy, rows=[first], row_name=table.unit)

    def without_repeats(self, frame: pd.DataFrame, keys: list[str], cause: str) -> pd.DataFrame:
        """Drop a frame's repeated rows, and refuse any that share only the `keys`, which fill `cause`."""
        repeated = frame.duplicated()
        if (clash := frame.duplicated(keys) & ~repeated).any():
            rows = clash.reindex(range(len(self)), fill_value=False)
            self.refuse(rows, None, cause.format(*frame.loc[clash, keys].iloc[0]))
        return frame[~repeated]

    def head(self, count: int) -> "Block":
        cells = {position: column[:count] for position, column in self.cells.items()}
        return Block(self.table, self.lines[:count], cells)

    def take(self, keep: Mask) -> "Block":
        """Return the rows where `keep` is true."""
        if keep.all():
            return self
        cells = {position: column.filter(pa.array(keep)) for position, column in self.cells.items()}
        return Block(self.table, self.lines[keep], cells)

    def distinct(self, column: str) -> tuple[list[str], Integers]:
        """Return the column's distinct cells as text, and each row's position among them."""
        cells = self._column(column)
        coded = cells.dictionary_encode(null_encoding="encode")
        if self.is_text(column):
            texts = coded.dictionary.fill_null("").to_pylist()
        else:
            texts = list(map(_as_text, coded.dictionary.to_pylist()))
        return texts, np.from_dlpack(coded.indices).astype(np.int64)

    def is_text(self, column: str) -> bool:
        """Return True if the column is stored as text, and not as numbers or dates."""
        return self._column(column).type in ("string", "large_string")

    def texts(self, column: str) -> list[str]:
        return self.distinct(column)[0]

    def dates_with_order(self) -> set[str]:
        """Return the cells of any column that are dates such as 04/01/1996."""
        found: set[str] = set()
        for position in self.cells:
            column = self.table.labels[position]
            if self.is_text(column):
                cells = pc.unique(self._column(column))
                likely = cells.filter(pc.match_substring_regex(cells, dates.MAY_HAVE_ORDER))
                found.update(filter(dates.has_order, likely.to_pylist()))
        return found

    def convert(self, column: str, parse: Callable[[str], Any], dtype: Any) -> np.ndarray:
        """Apply `parse` once to each distinct cell. Its ValueError says what the cell `is not`."""
        texts, codes = self.distinct(column)
        values = []
        faults = {}
        for position, text in enumerate(texts):
            try:
                values.append(parse(text))
            except InputError:
                raise
            except ValueError as error:
                faults[position] = error
        if faults:
            fault = faults[min(faults)]
            code = "date_order" if isinstance(fault, _UnsettledError) else "bad_cell"
            alike = [position for position, other in faults.items() if other.args == fault.args]
            self.refuse(np.isin(codes, alike), column, *fault.args, code=code)
        return np.array(values, dtype=dtype)[codes]

    def text(self, column: str) -> np.ndarray:
        """Return trimmed text, empty where missing."""
        return self.convert(column, lambda cell: "" if is_missing(cell) else clean(as_written(cell)), object)

    def written(self, column: str) -> list[str]:
        """Return trimmed text with the user's own characters, to be echoed."""
        doubt = self.table.encoding_doubt
        if doubt and not all(map(str.isascii, [*self.texts(column), self.table.label(column)])):
            notify(doubt)
        return self.convert(column, as_written, object).tolist()

    def numbers(self, column: str, required: bool = False, percent: float | None = None) -> Floats:
        """Return finite numbers, and NaN where missing unless `required`.

        A percent sign is refused unless `percent` says what it stands for: 1 reads 2% as 2, and 0.01 as 0.02.
        """
        if (values := self._arrow_numbers(self._column(column))) is None:
            parse = partial(parse_number, decimal_mark=self.table.decimal_mark, percent=percent)
            values = self.convert(column, parse, float)
        self.refuse(required and np.isnan(values), column, "is missing")
        return values

    def dates(self, column: str, required: bool = False, monthly: bool = False) -> Dates:
        """Return days, and NaT where missing unless `required`. `monthly` also takes 199001 or Jan 1990."""
        if (values := self._arrow_dates(self._column(column))) is None:
            values = self._parsed_dates(column, monthly)
        self.refuse(required and np.isnat(values), column, "is missing")
        return values

    def _arrow_dates(self, cells: pa.Array) -> Dates | None:
        """Convert a column quickly if it is typed or written as 1996-01-04, and otherwise return None."""
        is_local_time = pa.types.is_timestamp(cells.type) and cells.type.tz is None
        if not (is_local_time or pa.types.is_date(cells.type) or pa.types.is_string(cells.type)):
            return None
        try:
            values = cells.cast(pa.date32()).to_numpy(zero_copy_only=False)
        except pa.ArrowInvalid:
            return None
        years = values.astype("datetime64[Y]").astype(np.int64) + 1970
        return values if np.isin(years, dates.YEARS).all() else None

    def _parsed_dates(self, column: str, monthly: bool) -> Dates:
        table = self.table
        texts = self.texts(column)
        epoch = dates.serial_epoch(texts) if table.sheet is None else dates.EXCEL_EPOCH
        if epoch == dates.SAS_EPOCH and dates.day_counts(texts):
            epoch = table.statisticians_epoch
        if any(map(dates.has_order, texts[:TOP_ROWS])):
            table.learn_date_order(self)
        calendar = table.config.market.exchange

        def day_number(cell: str) -> int:
            # numpy converts whole numbers many times as fast as it converts dates.
            day = dates.parse_date(cell, table.is_day_first, calendar, epoch, monthly)
            return _NO_DAY if day is None else day.toordinal() - _DAY_ZERO

        return self.convert(column, day_number, np.int64).view("datetime64[D]")

    def _column(self, column: str) -> pa.Array:
        cells = self.cells[self.table.position(column)]
        return cells.dictionary_decode() if pa.types.is_dictionary(cells.type) else cells

    def _arrow_numbers(self, cells: pa.Array) -> Floats | None:
        """Convert a column quickly if it is typed or plainly written, and otherwise return None."""
        try:
            if pa.types.is_float32(cells.type):
                cells = cells.cast(pa.string())  # so that 21.3 does not become 21.299999
            elif pa.types.is_string(cells.type) or pa.types.is_large_string(cells.type):
                cells = pc.ascii_trim_whitespace(cells)
                cells = pc.if_else(pc.is_in(cells, _COMMON_MISSING), None, cells)
                if self.table.has_decimal_commas:
                    if pc.any(pc.match_substring(cells, ".")).as_py() or self.table.decimal_mark(",") != ",":
                        return None
                    cells = pc.replace_substring(cells, ",", ".")
            values = cells.cast(pa.float64()).to_numpy(zero_copy_only=False, writable=True)
        except (ValueError, pa.ArrowNotImplementedError):
            return None
        return None if np.isinf(values).any() else values


def as_batch(rows: Sequence[Row], positions: Sequence[int]) -> Batch:
    """Turn rows of text into the columns at these positions."""
    lines = np.array([line for line, _ in rows], np.int64)
    return lines, [pa.array([cells[i] for _, cells in rows], pa.string()) for i in positions]


def _as_text(cell: Any) -> str:
    if cell is None:
        return ""
    return decode(cell) if isinstance(cell, bytes) else str(cell)


def _key(name: str) -> str:
    return column_key(name) or name.strip()  # a name such as % has no letters


def _join(parts: list[pa.Array]) -> pa.Array:
    kind = next((part.type for part in parts if part.type != pa.null()), pa.null())
    return pa.concat_arrays([part.cast(kind) for part in parts])
