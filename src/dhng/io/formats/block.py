"""Some rows of a table, whose columns are converted on request."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import date
from typing import Any, NoReturn, Protocol

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from dhng.arrays import Floats, Integers
from dhng.calendar import Dates
from dhng.checks.findings import notify
from dhng.encoding import decode
from dhng.errors import Finding, InputError, Remedy
from dhng.io.formats.dates import DateOrderError
from dhng.io.formats.header import as_written
from dhng.io.formats.numerals import clean, is_missing, parse_number

_NO_DAY = np.iinfo(np.int64).min  # NaT
_UNIX_ORDINAL = date(1970, 1, 1).toordinal()
_COMMON_MISSING = pa.array(["", ".", "NA", "<NA>", "NaN", "nan", "null", "NULL"])
_STATE_ORDER = Remedy("say", {"reading.date_order": "month-first"}, {"reading.date_order": "day-first"})


class Conventions(Protocol):
    """What only the whole table can say about a cell."""

    name: str
    unit: str
    has_decimal_commas: bool
    encoding_doubt: Finding | None

    def position(self, column: str) -> int: ...
    def date_parser(self, cells: Sequence[str], monthly: bool) -> Callable[[str], date | None]: ...
    def label(self, column: str) -> str: ...
    def decimal_mark(self, seen: str) -> str: ...


@dataclass(frozen=True)
class Block:
    """Some rows of a table. A bad cell raises an InputError that names the file, line, column and value."""

    table: Conventions
    lines: Integers  # each row's line in the file, or row in the sheet
    cells: dict[int, pa.Array]  # by the column's position

    def __len__(self) -> int:
        return len(self.lines)

    def fail(self, row: int, cause: str, remedy: Remedy | None = None, code: str = "bad_cell") -> NoReturn:
        """Refuse the file at this row of the block, counted from 0."""
        table, rows = self.table, [int(self.lines[row])]
        raise InputError(Finding(code, table.name, cause, remedy, rows=rows, row_name=table.unit))

    def take(self, keep: NDArray[np.bool_]) -> "Block":
        """Return the rows where `keep` is true."""
        if keep.all():
            return self
        rows = np.flatnonzero(keep)
        cells = {position: column.take(rows) for position, column in self.cells.items()}
        return Block(self.table, self.lines[rows], cells)

    def distinct(self, column: str, prefix: int | None = None) -> tuple[list[str], Integers]:
        """Return the column's distinct cells as text, and each row's position among them.

        Given `prefix`, a cell may be cut to that many characters, which leaves fewer of them.
        """
        cells = self._column(column)
        if prefix and cells.type in ("string", "large_string"):
            cells = pc.utf8_slice_codeunits(pc.ascii_ltrim_whitespace(cells), 0, prefix)
        coded = cells.dictionary_encode(null_encoding="encode")
        texts = [
            "" if cell is None else decode(cell) if isinstance(cell, bytes) else str(cell)
            for cell in coded.dictionary.to_pylist()
        ]
        return texts, np.from_dlpack(coded.indices).astype(np.int64)

    def convert(self, column: str, parse: Callable[[str], Any], dtype: Any) -> NDArray[Any]:
        """Apply `parse` once to each distinct cell. Its ValueError says what the cell `is not`."""
        return self._convert(column, *self.distinct(column), parse, dtype)

    def text(self, column: str) -> NDArray[np.object_]:
        """Return trimmed text, empty where missing."""
        return self.convert(column, lambda cell: "" if is_missing(cell) else clean(as_written(cell)), object)

    def written(self, column: str) -> list[str]:
        """Return trimmed text with the user's own characters, to be echoed."""
        texts, codes = self.distinct(column)
        if self.table.encoding_doubt and not all(map(str.isascii, [*texts, self.table.label(column)])):
            notify(self.table.encoding_doubt)
        texts = [as_written(text) for text in texts]
        return [texts[code] for code in codes]

    def has_percent_signs(self, column: str) -> bool:
        return any("%" in clean(text) for text in self.distinct(column)[0])

    def numbers(self, column: str, required: bool = False, percent: float | None = None) -> Floats:
        """Return finite numbers, and NaN where missing unless `required`.

        A percent sign is refused unless `percent` says what it stands for: 1 reads 2% as 2, and 0.01 as 0.02.
        """
        values = self._arrow_numbers(self._column(column))
        if values is None:
            values = self.convert(
                column, lambda cell: parse_number(cell, self.table.decimal_mark, percent), float
            )
        if required:
            self._require(column, np.isnan(values))
        return values

    def dates(self, column: str, required: bool = False, monthly: bool = False) -> Dates:
        """Return days, and NaT where missing unless `required`. `monthly` also takes 199001 or Jan 1990."""
        texts, codes = self.distinct(column)
        parse_date = self.table.date_parser(texts, monthly)

        def parse(cell: str) -> int:
            return day.toordinal() - _UNIX_ORDINAL if (day := parse_date(cell)) else _NO_DAY

        values = self._convert(column, texts, codes, parse, np.int64).view("datetime64[D]")
        if required:
            self._require(column, np.isnat(values))
        return values

    def _column(self, column: str) -> pa.Array:
        cells = self.cells[self.table.position(column)]
        return cells.dictionary_decode() if pa.types.is_dictionary(cells.type) else cells

    def _convert(
        self, column: str, texts: Sequence[str], codes: Integers, parse: Callable[[str], Any], dtype: Any
    ) -> NDArray[Any]:
        values = []
        for code, text in enumerate(texts):
            try:
                values.append(parse(text))
            except InputError:
                raise
            except ValueError as error:
                row = int(np.argmax(codes == code))
                cell = f"{self.table.label(column)} {text.strip()[:60]!r}"
                if isinstance(error, DateOrderError):
                    cause = f"{cell} may have the day or the month first, and no other date settles it"
                    self.fail(row, cause, _STATE_ORDER, "date_order")
                self.fail(row, f"{cell} {error}")
        return np.array(values, dtype=dtype)[codes]

    def _require(self, column: str, missing: NDArray[np.bool_]) -> None:
        if missing.any():
            self.fail(int(missing.argmax()), f"{self.table.label(column)} is missing")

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
