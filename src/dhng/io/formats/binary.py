"""Parquet, Stata and SAS files and Excel sheets, in blocks like those of text."""

import io
import mmap
import re
import warnings
from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import islice, zip_longest
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
from pandas.errors import CategoricalConversionWarning
from pyarrow import parquet

from dhng.io.formats.containers import Stream, refusing_damage
from dhng.io.formats.header import SEARCHED_ROWS, Header, Row, find_header
from dhng.io.formats.table import Batch, Table, as_batch
from dhng.settings.config import Config

BLOCK_ROWS = 100_000

_TITLES = {"parquet": "Parquet", "stata": "Stata", "sas7bdat": "SAS", "xport": "SAS transport"}


class ColumnTable(Table):
    """A file whose columns have names and types."""

    def __init__(self, stream: Stream, form: str, config: Config) -> None:
        self._form = form
        self._fault = f"cannot be read as {_TITLES[form]}"
        with refusing_damage(stream.name, self._fault), stream.on_disk() as path:
            self._stored = _stored_names(path, form, stream)
        super().__init__(stream, _header(self._stored), config)

    def _batches(self, positions: Sequence[int]) -> Iterator[Batch]:
        row = 1
        with refusing_damage(self.name, self._fault), self._stream.on_disk() as path:
            for columns in _columns(path, self._form, [self._stored[i] for i in positions]):
                yield np.arange(row, row + len(columns[0])), columns
                row += len(columns[0])


def _stored_names(path: Path, form: str, stream: Stream) -> list[str]:
    if form == "parquet":
        with parquet.ParquetFile(path) as file:
            stream.check_size(file.metadata.num_rows, path.stat().st_size)
            return file.schema_arrow.names
    if form == "stata":
        with pd.read_stata(path, iterator=True) as reader:
            return list(reader.variable_labels())
    import pyreadstat

    read = pyreadstat.read_xport if form == "xport" else pyreadstat.read_sas7bdat
    return read(str(path), metadataonly=True, encoding="latin1")[1].column_names


def _columns(path: Path, form: str, names: list[str]) -> Iterator[list[pa.Array]]:
    if form == "parquet":
        with parquet.ParquetFile(path, pre_buffer=False, buffer_size=2**20) as file:
            yield from (batch.select(names).columns for batch in file.iter_batches(BLOCK_ROWS, columns=names))
        return
    for frame in _frames(path, form, names):
        columns = [frame[name] for name in names]
        # A Stata column may mix labels and numbers.
        columns = [column.astype("string") if column.dtype == "category" else column for column in columns]
        yield [pa.table({"": column})[0].combine_chunks() for column in columns]


def _frames(path: Path, form: str, names: list[str]) -> Iterator[pd.DataFrame]:
    if form == "stata":
        with pd.read_stata(path, chunksize=BLOCK_ROWS, columns=names) as reader:
            while True:
                with warnings.catch_warnings(action="ignore", category=CategoricalConversionWarning):
                    frame = next(reader, None)
                if frame is None:
                    return
                yield frame
    elif form == "sas7bdat":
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


class SheetTable(Table):
    """One sheet of a workbook, with its cells as text."""

    def __init__(self, stream: Stream, form: str, sheet: str, header: Header, config: Config) -> None:
        super().__init__(stream, header, config)
        self.name = f"{stream.name}, sheet {sheet}"
        self.sheet = sheet
        self._form = form

    def _batches(self, positions: Sequence[int]) -> Iterator[Batch]:
        yield as_batch(self._rows, positions)

    @cached_property
    def _rows(self) -> list[Row]:
        (rows,) = _read_sheets(self._stream, self._form, self.sheet).values()
        return list(self._header.data_rows(_fitted(rows, len(self.names)), self))


def find_sheets(stream: Stream, form: str, config: Config) -> Iterator[SheetTable]:
    for sheet, top in _read_sheets(stream, form, None).items():
        if header := find_header(_fitted(top, max(map(len, top), default=0))):
            yield SheetTable(stream, form, sheet, header, config)


def _fitted(rows: list[Sequence[Any]], width: int) -> list[Row]:
    """Number the rows, and make each so many cells of text."""
    texts = (["" if cell is None else str(cell) for cell in cells] + [""] * width for cells in rows)
    return [(number, cells[:width]) for number, cells in enumerate(texts, 1)]


def _read_sheets(stream: Stream, form: str, only: str | None) -> dict[str, list[Sequence[Any]]]:
    """Read all of one sheet, or the top of each."""
    with (
        refusing_damage(stream.name, "cannot be read as an Excel workbook"),
        stream.on_disk() as path,
        warnings.catch_warnings(action="ignore"),  # about styles and print settings
    ):
        sheets = _xlsx_sheets(path) if form == "xlsx" else _xls_sheets(path, stream)
        count = None if only else SEARCHED_ROWS
        return {sheet: list(islice(rows, count)) for sheet, rows in sheets if only in (None, sheet)}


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


def _xls_sheets(path: Path, stream: Stream) -> Iterator[tuple[str, Iterator[Sequence[Any]]]]:
    import xlrd

    # Word, Outlook and Windows keep their own files in the container that old Excel uses.
    with path.open("rb") as file, mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ) as data:
        container = xlrd.compdoc.CompDoc(data, logfile=io.StringIO())
        if not any(container.locate_named_stream(part)[0] for part in ("Workbook", "Book")):
            stream.refuse("no_table", "is no Excel workbook, or has a password")
    book = xlrd.open_workbook(path, logfile=io.StringIO())

    def value(cell: Any) -> Any:
        if cell.ctype == xlrd.XL_CELL_DATE:
            return xlrd.xldate_as_datetime(cell.value, book.datemode)
        return xlrd.error_text_from_code[cell.value] if cell.ctype == xlrd.XL_CELL_ERROR else cell.value

    for sheet in book.sheets():
        yield sheet.name, ([value(cell) for cell in row] for row in sheet.get_rows())
