"""The one way in for tabular input, whatever its format and however it was saved.

    table = open_table("quotes.csv.gz")           # reads only the header
    if table.has("date", "best_bid"):
        for block in table.blocks(["date", "best_bid"]):    # or table.read() for all at once
            block.dates("date"), block.numbers("best_bid")

Columns are named without regard to case, spaces or punctuation: `am_settlement` finds `AMSettlement`.
"""

import atexit
import shutil
import sys
import tempfile
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path

from dhng.errors import Finding, InputError, Remedy
from dhng.files import StrPath
from dhng.io.formats.base import Table, TableOptions
from dhng.io.formats.binary import ColumnTable, find_sheets
from dhng.io.formats.block import Block
from dhng.io.formats.containers import NotATableError, NothingToReadError, Stream, find_streams
from dhng.io.formats.header import column_key
from dhng.io.formats.records import RecordTable
from dhng.io.formats.text import TextTable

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

DEFAULT_OPTIONS = TableOptions()


def find_tables(
    path: StrPath, options: TableOptions = DEFAULT_OPTIONS, is_wanted: Callable[[str], bool] | None = None
) -> Iterator[Table]:
    """Yield the tables of `open_tables` in turn. An archive's member is opened only if it `is_wanted`."""
    refusal: InputError = NothingToReadError(Finding("no_table", str(path), "holds no table"))
    found, without_rows = False, []
    for stream, form in find_streams(_stream(path), is_wanted):
        try:
            tables = _tables(stream, form, options)
        except NotATableError as error:
            refusal, tables = error, []
        for table in tables:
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


def _tables(stream: Stream, form: str, options: TableOptions) -> Sequence[Table]:
    if form == "text":
        return [TextTable(stream, options)]
    if form == "json":
        return [RecordTable(stream, options)]
    if form in ("xlsx", "xls"):
        return list(find_sheets(stream, form, options))
    if form == "packed":
        remedy = Remedy("unpack it first")
        raise InputError(Finding("packed", stream.name, "is a RAR, tar or Zstandard archive", remedy))
    if form == "other":
        raise NotATableError(Finding("no_table", stream.name, "is not text, Parquet, Stata, SAS or Excel"))
    return [ColumnTable(stream, form, options)]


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
