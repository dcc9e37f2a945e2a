"""The one way in for tabular input, whatever its format and however it was saved."""

import atexit
import re
import shutil
import sys
import tempfile
from collections.abc import Callable, Sequence
from contextlib import nullcontext
from pathlib import Path

from dhng.checks.findings import Origin
from dhng.errors import InputError
from dhng.files import StrPath
from dhng.io.formats.binary import ColumnTable
from dhng.io.formats.containers import Stream, find_streams
from dhng.io.formats.records import RecordTable
from dhng.io.formats.table import Table
from dhng.io.formats.text import TextTable
from dhng.io.formats.workbooks import find_sheets
from dhng.settings.config import DEFAULTS, Config

# The findings of an undamaged file without a table. `not_data`, such as a query, cannot be a failed download.
_WITHOUT_TABLE = ("no_table", "not_data")
_NOTE = re.compile(r"(?<![a-z])(notes?|todo|read.?me|query|queries|dictionary|manual|docs?)(?![a-z])", re.I)

TableTest = Callable[[Table], object]


def open_tables(path: StrPath, config: Config = DEFAULTS, is_typical: TableTest | None = None) -> list[Table]:
    """Read the header of a file, or of each member of an archive and each sheet. `-` is standard input.

    After a member that `is_typical`, those whose names differ from it only in digits are not opened.
    """
    refusal = InputError(Origin(path).finding("not_data", "holds no table"))
    tables = list[Table]()
    known = set[str]()
    for stream, form in find_streams(_stream(path), lambda member: _pattern(member) not in known):
        try:
            found = _tables(stream, form, config)
        except InputError as error:
            if error.finding.code not in _WITHOUT_TABLE:
                raise
            refusal = error
            continue
        tables += found
        if stream.members and is_typical and any(table.has_rows and is_typical(table) for table in found):
            known.add(_pattern(stream.members[-1]))
    if not tables:
        raise refusal
    return [table for table in tables if table.has_rows] or tables  # the others are notes, unless alone


def open_table(path: StrPath, config: Config = DEFAULTS, having: Sequence[str] = ()) -> Table:
    """Open the file's one table, or the only one of several that has the columns `having`."""
    tables = open_tables(path, config)
    if len(fitting := [table for table in tables if table.has(*having)]) > 1:
        parts = ", ".join(table.sheet or table.member or "" for table in fitting[:5])
        Origin(path).refuse("several_tables", f"holds {len(fitting)} tables ({parts}) where one is expected")
    nearest = max(tables, key=lambda table: sum(map(table.has, having)))
    for column in having:
        nearest.position(column)  # refuses a column that is absent
    return nearest


def data_tables(
    path: Path, config: Config, is_expected: bool = False, is_typical: TableTest | None = None
) -> list[Table]:
    """Open the tables of a file that was found in a folder: none if it is a note or of another format.

    A damaged file could be anything, and is refused. So is one without a table, if data `is_expected` in it.
    """
    is_expected = is_expected and not _NOTE.search(path.name)
    try:
        tables = open_tables(path, config, is_typical)
    except InputError as error:
        if error.finding.code not in (["not_data"] if is_expected else _WITHOUT_TABLE):
            raise
        return []
    # An extract that came back empty is still one.
    return [table for table in tables if table.has_rows or (is_expected and not table.member)]


def _tables(stream: Stream, form: str, config: Config) -> Sequence[Table]:
    if form in ("xlsx", "xls"):
        return find_sheets(stream, config)
    if form == "packed":
        stream.refuse("packed", "is a RAR, tar or Zstandard archive", "unpack it first")
    if form == "other":
        stream.refuse("no_table", "is not text, Parquet, Stata, SAS or Excel")
    if form == "text":
        return [TextTable(stream, config)]
    if form == "json":
        return [RecordTable(stream, config)]
    return [ColumnTable(stream, form, config)]


def _stream(path: StrPath) -> Stream:
    """Return a path's stream. A pipe is copied to a file, as a table is read more than once."""
    file = Path(path)
    if path != "-" and (file.is_file() or file.is_dir() or not file.exists()):
        return Stream(file, str(path))
    with (
        nullcontext(sys.stdin.buffer) if path == "-" else file.open("rb") as pipe,
        tempfile.NamedTemporaryFile(prefix="dhng-", delete=False) as spool,
    ):
        atexit.register(Path(spool.name).unlink, missing_ok=True)
        shutil.copyfileobj(pipe, spool)
    return Stream(Path(spool.name), "standard input" if path == "-" else str(path))


def _pattern(member: str) -> str:
    return re.sub(r"\d", "0", member.rpartition("/")[2])
