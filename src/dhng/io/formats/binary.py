"""Parquet, Stata and SAS files and Excel sheets, in blocks like those of text."""

import re
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import cached_property
from itertools import islice, zip_longest
from pathlib import Path
from typing import Any

from dhng.errors import Finding, InputError
from dhng.io.formats.containers import NotATableError, Stream, check_size
from dhng.io.formats.header import SEARCHED_ROWS, Header, Row, find_header
from dhng.io.formats.reader import TableReader

BLOCK_ROWS = 100_000

_TITLES = {"parquet": "Parquet", "stata": "Stata", "sas7bdat": "SAS", "xport": "SAS transport"}


@contextmanager
def _opened(stream: Stream, title: str) -> Iterator[Path]:
    """Give a path to the file, and turn any library's error for a damaged one into a refusal."""
    with stream.on_disk() as path:
        try:
            yield path
        except (InputError, MemoryError):
            raise
        except Exception as error:
            cause = " ".join(str(error).split())[:200] or type(error).__name__
            # Word, Outlook and Windows keep their own files in the container that old Excel uses.
            kind = NotATableError if "find workbook" in cause else InputError
            raise kind(Finding("damaged", stream.name, f"cannot be read as {title} ({cause})")) from error


class ColumnReader(TableReader):
    """Reads a file whose columns have names and types."""

    def __init__(self, stream: Stream, form: str) -> None:
        self.stream, self._form = stream, form
        with _opened(stream, _TITLES[form]) as path:
            self._names = self._read_names(path)
        super().__init__(stream, _header(self._names))

    def blocks(self, positions: Sequence[int]) -> Iterator[tuple[Sequence[int], list[Any]]]:
        names = [self._names[i] for i in positions]
        row = 1
        with _opened(self.stream, _TITLES[self._form]) as path:
            for columns in self._batches(path, names):
                yield range(row, row + len(columns[0])), columns
                row += len(columns[0])

    def _read_names(self, path: Path) -> list[str]:
        if self._form == "parquet":
            from pyarrow import parquet

            with parquet.ParquetFile(path) as file:
                check_size(self.stream.name, file.metadata.num_rows, path.stat().st_size)
                return file.schema_arrow.names
        if self._form == "stata":
            import pandas as pd

            with pd.read_stata(path, iterator=True) as reader:
                return list(reader.variable_labels())
        import pyreadstat

        read = pyreadstat.read_xport if self._form == "xport" else pyreadstat.read_sas7bdat
        return read(str(path), metadataonly=True, encoding="latin1")[1].column_names

    def _batches(self, path: Path, names: list[str]) -> Iterator[list[Any]]:
        import pyarrow as pa

        if self._form == "parquet":
            from pyarrow import parquet

            with parquet.ParquetFile(path, pre_buffer=False, buffer_size=2**20) as file:
                for batch in file.iter_batches(BLOCK_ROWS, columns=names):
                    yield [batch[name] for name in names]
            return
        for frame in self._frames(path, names):
            columns = [frame[name] for name in names]
            # A Stata column may mix labels and numbers.
            columns = [
                column.astype("string") if column.dtype == "category" else column for column in columns
            ]
            yield [pa.table({"": column})[0].combine_chunks() for column in columns]

    def _frames(self, path: Path, names: list[str]) -> Iterator[Any]:
        import pandas as pd

        if self._form == "stata":
            with pd.read_stata(path, chunksize=BLOCK_ROWS, columns=names) as reader:
                while True:
                    with warnings.catch_warnings():
                        warnings.simplefilter("ignore", pd.errors.CategoricalConversionWarning)
                        frame = next(reader, None)
                    if frame is None:
                        return
                    yield frame
        elif self._form == "sas7bdat":
            # pyreadstat starts from the top for each block, which is quadratic in a large file.
            with pd.read_sas(path, format="sas7bdat", chunksize=BLOCK_ROWS, encoding="latin1") as reader:
                yield from reader
        else:
            import pyreadstat

            chunks = pyreadstat.read_file_in_chunks(
                pyreadstat.read_xport, str(path), 10 * BLOCK_ROWS, usecols=names, encoding="latin1"
            )
            yield from (frame for frame, _ in chunks)


def _header(names: Sequence[str]) -> Header:
    """Build a header from stored names. pandas stores one of several levels as the text of a tuple."""
    levels = [
        re.findall(r"'([^']*)'", name) if re.fullmatch(r"\('[^']*'(, '[^']*')+\)", name) else [name]
        for name in ("" if name == "__index_level_0__" else name for name in names)
    ]
    first, *others = list(zip_longest(*levels, fillvalue="")) or [()]
    return Header(first, 1, len(first), subheaders=tuple(others))


class SheetReader(TableReader):
    """Reads one sheet of a workbook, with its cells as text."""

    sheet: str

    def __init__(self, stream: Stream, form: str, sheet: str, header: Header, top: list[Row]) -> None:
        super().__init__(stream, header)
        self.name, self.sheet, self._form, self._top = f"{stream.name}, sheet {sheet}", sheet, form, top

    def blocks(self, positions: Sequence[int]) -> Iterator[tuple[Sequence[int], list[Any]]]:
        if rows := self._rows:
            yield [row for row, _ in rows], [[cells[i] for _, cells in rows] for i in positions]

    @cached_property
    def _rows(self) -> list[Row]:
        rows = self._top
        if len(rows) == SEARCHED_ROWS:
            rows = _read_sheets(self.stream, self._form, self.sheet)[self.sheet]
        width = len(self.header.names)
        fitted = ((row, [*cells, *[""] * width][:width]) for row, cells in rows)
        return list(self.header.data_rows(fitted, self.name))


def find_sheets(stream: Stream, form: str) -> list[SheetReader]:
    readers = []
    for sheet, top in _read_sheets(stream, form, None).items():
        width = max((len(cells) for _, cells in top), default=0)
        if header := find_header([(row, [*cells, *[""] * width][:width]) for row, cells in top]):
            readers.append(SheetReader(stream, form, sheet, header, top))
    return readers


def _read_sheets(stream: Stream, form: str, only: str | None) -> dict[str, list[Row]]:
    """Read all of one sheet, or the top of each."""
    read = _xlsx_sheets if form == "xlsx" else _xls_sheets
    with _opened(stream, "an Excel workbook") as path, warnings.catch_warnings():
        warnings.simplefilter("ignore")  # about styles and print settings
        return {
            sheet: [
                (number, ["" if cell is None else str(cell) for cell in cells])
                for number, cells in enumerate(islice(rows, None if only else SEARCHED_ROWS), 1)
            ]
            for sheet, rows in read(path)
            if only in (None, sheet)
        }


def _xlsx_sheets(path: Path) -> Iterator[tuple[str, Iterator[Sequence[Any]]]]:
    from openpyxl.reader.excel import ExcelReader

    with path.open("rb") as file:
        reader = ExcelReader(file, read_only=True, data_only=True, keep_links=False)
        # Some publishers write the workbook's date of creation wrongly, and no property is needed.
        reader.read_properties = reader.read_custom = lambda: None
        reader.read()
        for sheet in reader.wb.worksheets:
            sheet.reset_dimensions()  # some programs record a wrong size
            yield sheet.title, sheet.iter_rows(values_only=True)


def _xls_sheets(path: Path) -> Iterator[tuple[str, Iterator[Sequence[Any]]]]:
    import io

    import xlrd

    book = xlrd.open_workbook(path, logfile=io.StringIO())

    def value(cell: Any) -> Any:
        if cell.ctype == xlrd.XL_CELL_DATE:
            return xlrd.xldate_as_datetime(cell.value, book.datemode)
        return xlrd.error_text_from_code[cell.value] if cell.ctype == xlrd.XL_CELL_ERROR else cell.value

    for sheet in book.sheets():
        yield sheet.name, ([value(cell) for cell in row] for row in sheet.get_rows())
