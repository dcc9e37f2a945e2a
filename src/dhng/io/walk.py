"""The files of a folder that may hold data: not documents, programs or system files."""

import fnmatch
import os
from collections.abc import Iterable, Sequence
from pathlib import Path

from dhng.checks.findings import Origin
from dhng.files import StrPath
from dhng.io.formats.containers import SYSTEM_NAME, is_aside


def walk(folder: Path, ignore: Sequence[str] = (), skip: Iterable[StrPath] = ()) -> list[Path]:
    """List the files under `folder`, through links. `ignore` holds patterns, and `skip` files and folders."""
    if not folder.is_dir():
        cause = f"the data folder {'is a file' if folder.exists() else 'does not exist'}"
        Origin(folder).refuse("no_folder", cause)

    def refuse(error: OSError) -> None:
        Origin(error.filename).refuse("unreadable", str(error.strerror))

    def is_ignored(path: Path) -> bool:
        place = path.relative_to(folder).as_posix()
        is_listed = any(place == pattern or fnmatch.fnmatch(place, pattern.rstrip("/")) for pattern in ignore)
        return is_listed or os.path.realpath(path) in skipped

    files = list[Path]()
    skipped = {os.path.realpath(path) for path in skip}
    seen = {os.path.realpath(folder)}
    for parent, folders, names in os.walk(folder, onerror=refuse, followlinks=True):
        entered = []
        for path in (Path(parent, name) for name in sorted(folders) if not SYSTEM_NAME.fullmatch(name)):
            if not is_ignored(path) and os.path.realpath(path) not in seen:
                seen.add(os.path.realpath(path))
                entered.append(path.name)
        folders[:] = entered
        listed = (Path(parent, name) for name in names if not is_aside(name))
        # A broken link is kept, so that opening it says what is missing.
        files += [path for path in listed if (path.is_file() or not path.exists()) and not is_ignored(path)]
    return sorted(files)
