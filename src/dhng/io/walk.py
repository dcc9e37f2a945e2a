"""The files of a folder that may hold data, and their tables; not notes, queries or system files."""

import fnmatch
import os
import re
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path

from dhng.errors import InputError
from dhng.files import StrPath
from dhng.io.formats.containers import NothingToReadError, is_aside, is_system_name
from dhng.io.formats.tables import DEFAULT_OPTIONS, NotATableError, Table, TableOptions, find_tables

_NOTE = re.compile(r"(?<![a-z])(notes?|todo|read.?me|query|queries|dictionary|manual|docs?)(?![a-z])", re.I)


def walk(folder: Path, ignore: Sequence[str] = (), skip: Iterable[StrPath] = ()) -> list[Path]:
    """The files under `folder`, through links. `ignore` holds patterns, and `skip` files and folders."""
    if not folder.is_dir():
        raise InputError(f"{folder}: the data folder {'is a file' if folder.exists() else 'does not exist'}")

    def refuse(error: OSError) -> None:
        raise InputError(f"{error.filename}: {error.strerror}")

    def is_ignored(path: Path) -> bool:
        place = path.relative_to(folder).as_posix()
        return any(place == pattern or fnmatch.fnmatch(place, pattern.rstrip("/")) for pattern in ignore)

    skipped = {os.path.realpath(path) for path in skip}
    files, seen = [], skipped | {os.path.realpath(folder)}
    for parent, folders, names in os.walk(folder, onerror=refuse, followlinks=True):
        entered = []
        for path in (Path(parent, name) for name in sorted(folders)):
            if not is_system_name(path.name) and not is_ignored(path) and os.path.realpath(path) not in seen:
                seen.add(os.path.realpath(path))
                entered.append(path.name)
        folders[:] = entered
        for path in (Path(parent, name) for name in names if not is_aside(name)):
            # A broken link is kept, so that opening it says what is missing.
            if (path.is_file() or not path.exists()) and not is_ignored(path):
                files += [] if os.path.realpath(path) in skipped else [path]
    return sorted(files)


def data_tables(
    path: Path,
    options: TableOptions = DEFAULT_OPTIONS,
    is_expected: bool = False,
    stands_for_others: Callable[[Table], object] | None = None,
) -> list[Table]:
    """The tables of a file that was found in a folder: none if it is a note, a query or of another format.

    A damaged file could be anything, and is refused. So is a web page, say, whose name `is_expected` of data.
    After a member that `stands_for_others`, those of the archive whose names differ only in digits are not
    opened.
    """
    is_note = bool(_NOTE.search(path.name))
    is_expected = is_expected and not is_note
    tables, known = [], set()
    try:
        for table in find_tables(path, options, lambda member: _pattern(member) not in known):
            # An extract that came back empty is still one.
            if table.has_rows or (is_expected and not table.member):
                tables.append(table)
                if table.member and stands_for_others and stands_for_others(table):
                    known.add(_pattern(table.member))
    except NothingToReadError:
        return []
    except NotATableError:
        if is_expected:
            raise
    return tables


def _pattern(member: str) -> str:
    return re.sub(r"\d", "0", member.rpartition("/")[2])
