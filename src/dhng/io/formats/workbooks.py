"""The sheets of an Excel workbook as tables. A cell that holds an error, such as #N/A, is read as blank."""

import re
import zipfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import cached_property
from pathlib import Path
from typing import Any

from python_calamine import CalamineWorkbook, PasswordError, SheetTypeEnum

from dhng.io.formats.containers import Stream, refusing_damage
from dhng.io.formats.header import SEARCHED_ROWS, Header, Row, find_header
from dhng.io.formats.numerals import cell_text
from dhng.io.formats.table import Batch, Table, as_batch
from dhng.settings.config import Config

# A sheet is held in memory as a full rectangle, from A1 to its last row and column.
MAX_SHEET_CELLS = 50_000_000

_DIMENSION = re.compile(rb'<(?:\w+:)?dimension ref="[A-Z]+\d+:([A-Z]+)(\d+)"')
_FILLED_CELL = re.compile(rb'<(?:\w+:)?c r="([A-Z]+)(\d+)"[^>/]*>')
# Word, Outlook and Windows keep their own files in the container of old Excel files. Its directory, which
# starts with the first name, has one of the others only in a workbook.
_CONTAINER_ROOT = "Root Entry".encode("utf-16-le")
_WORKBOOK_PARTS = ("Workbook\0".encode("utf-16-le"), "Book\0".encode("utf-16-le"))

Cells = list[list[Any]]


class SheetTable(Table):
    """One sheet of a workbook, with its cells as text."""

    sheet: str

    def __init__(self, stream: Stream, sheet: str, header: Header, config: Config) -> None:
        super().__init__(stream, header, config)
        self.name = f"{stream.name}, sheet {sheet}"
        self.sheet = sheet

    def _batches(self, positions: Sequence[int]) -> Iterator[Batch]:
        yield as_batch(self._rows, positions)

    def _text_cells(self) -> Iterator[list[str]]:
        below_header = self._cells[self._header.first_line - 1 :]
        yield list({cell for row in below_header for cell in row if isinstance(cell, str)})

    @cached_property
    def _cells(self) -> Cells:
        with _opened(self._stream) as workbook:
            cells = _read_cells(workbook, self.sheet)
        return [row[: len(self.names)] for row in cells]

    @cached_property
    def _rows(self) -> list[Row]:
        return list(self._header.data_rows(_as_rows(self._cells, self.has_decimal_commas), self))


def find_sheets(stream: Stream, config: Config) -> list[SheetTable]:
    """Return a table for each sheet that is not blank."""
    tables = []
    with _opened(stream) as workbook:
        for sheet in workbook.sheets_metadata:
            if sheet.typ != SheetTypeEnum.WorkSheet:
                continue
            top = _read_cells(workbook, sheet.name, SEARCHED_ROWS)
            if header := find_header(_as_rows(top)):
                tables.append(SheetTable(stream, sheet.name, header, config))
    return tables


def _read_cells(workbook: CalamineWorkbook, name: str, rows: int | None = None) -> Cells:
    sheet = workbook.get_sheet_by_name(name, load_merged_cells=False)
    return sheet.to_python(skip_empty_area=False, nrows=rows)


def _as_rows(cells: Cells, has_decimal_commas: bool = False) -> list[Row]:
    return [
        (number, [cell_text(cell, has_decimal_commas) for cell in row]) for number, row in enumerate(cells, 1)
    ]


@contextmanager
def _opened(stream: Stream) -> Iterator[CalamineWorkbook]:
    with refusing_damage(stream.name, "cannot be read as an Excel workbook"), stream.on_disk() as path:
        if stream.head(2) == b"PK":
            _check_sheet_sizes(stream, path)
        else:
            _check_is_workbook(stream, path)
        try:
            with path.open("rb") as file, CalamineWorkbook.from_filelike(file) as workbook:
                yield workbook
        except PasswordError:
            stream.refuse("no_table", "has a password", "save it without one")


def _check_is_workbook(stream: Stream, path: Path) -> None:
    content = path.read_bytes()
    if _CONTAINER_ROOT in content and not any(part in content for part in _WORKBOOK_PARTS):
        stream.refuse("no_table", "is no Excel workbook, or has a password")


def _check_sheet_sizes(stream: Stream, path: Path) -> None:
    """Refuse a sheet that one stray cell, far from the others, would make too large for the memory."""
    with zipfile.ZipFile(path) as archive:
        for name in archive.namelist():
            if not name.startswith("xl/worksheets/"):
                continue
            with archive.open(name) as sheet:
                top = sheet.read(4096)
                # The recorded size is quick to read, but it counts cells that are only formatted.
                if _area(_DIMENSION.findall(top)) <= MAX_SHEET_CELLS:
                    continue
                if _area(_FILLED_CELL.findall(top + sheet.read())) > MAX_SHEET_CELLS:
                    cause = f"has a sheet that spans more than the limit of {MAX_SHEET_CELLS:,} cells"
                    stream.refuse("too_large", cause, "delete its stray cells, or save it as CSV")


def _area(addresses: list[tuple[bytes, bytes]]) -> int:
    """Count the cells from A1 to the last of these columns and rows."""
    columns = 0
    for letter in max((letters.rjust(3) for letters, _ in addresses), default=b"").strip():
        columns = 26 * columns + letter - ord("A") + 1
    return columns * max((int(row) for _, row in addresses), default=0)
