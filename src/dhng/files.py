"""Writing files whole or not at all, and CSV in which text never becomes a spreadsheet's formula."""

import errno
import io
import json
import os
import re
import shutil
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO, TYPE_CHECKING, Any

if TYPE_CHECKING:
    import pandas as pd

StrPath = str | os.PathLike[str]

PARTIAL = ".partial-"
_ABANDONED_SECONDS = 3600

_FORMULA = re.compile(r"'*\s*[-+=@\uff0b\uff0d\uff1d\uff20]")
_HARMLESS = re.compile(r"'*\s*([-+]+|[-+]([\d.,' ]+(e[-+]?\d+)?%?|inf))\s*", re.IGNORECASE)


@contextmanager
def atomic(path: StrPath) -> Iterator[Path]:
    """Yield a hidden path with the same suffix, and move it to `path` once the block has succeeded.

    A file that is replaced keeps its permissions, and a link keeps pointing at it. If the process is killed
    inside the block, the next write of the same path removes the hidden file.
    """
    target = Path(os.path.realpath(path))
    if Path(path).exists() and not Path(path).is_file():
        yield Path(path)  # a pipe or a device, such as /dev/stdout, must not be replaced
        return
    name = Path(path).name
    target.parent.mkdir(parents=True, exist_ok=True)
    _remove_leftovers(target.parent, name)
    partial = target.with_name(f"{PARTIAL}{os.getpid()}-{name}")
    try:
        if target.exists():
            partial.touch(mode=0o600)  # private until it has the permissions of the file that it replaces
        yield partial
        if target.exists():
            _copy_permissions(target, partial)
        partial.replace(target)
    except OSError as error:
        if error.errno and error.filename in (None, str(partial)):
            error.filename = str(path)
        raise
    finally:
        partial.unlink(missing_ok=True)


def _copy_permissions(source: Path, target: Path) -> None:
    if sys.platform != "win32":
        with suppress(OSError):  # only a member of the group may choose it
            os.chown(target, -1, source.stat().st_gid)
    with suppress(OSError):  # some shared drives have no permissions
        shutil.copymode(source, target)


def _remove_leftovers(folder: Path, name: str) -> None:
    """Remove the hidden files that killed processes left for the file `name`, and old ones for others."""
    for leftover in folder.glob(f"{PARTIAL}*"):
        match = re.fullmatch(r"(\d{1,9})-(.*)", leftover.name.removeprefix(PARTIAL))
        if not match or _is_running(int(match[1])):
            continue
        with suppress(OSError):
            # A recent one for another file may belong to a job on another machine of a cluster.
            if match[2] == name or time.time() - leftover.stat().st_mtime > _ABANDONED_SECONDS:
                leftover.unlink()


def _is_running(process_id: int) -> bool:
    if sys.platform == "win32":
        return False  # Windows itself refuses to remove a file that is being written
    try:
        os.kill(process_id, 0)  # signal 0 only asks whether the process exists
    except OSError as error:
        return isinstance(error, PermissionError)
    return True


def write_text(path: StrPath, text: str) -> None:
    """Write a file whole or not at all. On Linux, a process that is killed meanwhile leaves nothing."""
    try:
        _write_unnamed(path, text)
    except OSError:  # the system or the drive has no unnamed files; any other fault comes up again
        with atomic(path) as partial:
            partial.write_text(text, encoding="utf-8")


def _write_unnamed(path: StrPath, text: str) -> None:
    """Write to a file without a name, which vanishes with the process, and name it only once it is whole."""
    target = Path(os.path.realpath(path))
    if sys.platform != "linux" or (Path(path).exists() and not Path(path).is_file()):
        raise OSError(errno.ENOTSUP, "no unnamed file can be made here")
    descriptor = os.open(target.parent, os.O_TMPFILE | os.O_WRONLY, 0o600 if target.exists() else 0o666)
    with os.fdopen(descriptor, "w", encoding="utf-8") as file:
        file.write(text)
        file.flush()
        with atomic(path) as partial:
            partial.unlink(missing_ok=True)
            # Python follows the link in /proc only if it is given a descriptor, which it then ignores.
            os.link(f"/proc/self/fd/{descriptor}", partial, src_dir_fd=descriptor)


def write_json(path: StrPath, content: Any) -> None:
    write_text(path, json.dumps(content, indent=1, allow_nan=False) + "\n")


def read_json(path: StrPath) -> Any:
    return json.loads(Path(path).read_text(encoding="utf-8"))


def write_frame(path: StrPath, frame: "pd.DataFrame") -> None:
    """Write Parquet (index kept) or CSV (index dropped), by the suffix."""
    with atomic(path) as partial:
        if partial.suffix == ".parquet":
            frame.to_parquet(partial)
        else:
            with partial.open("w", encoding="utf-8", errors="backslashreplace", newline="") as file:
                _write_csv(file, frame)


def print_frame(frame: "pd.DataFrame", header: bool = True, float_format: str | None = None) -> None:
    """Print CSV, in UTF-8 whatever the console's code page."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8", errors="backslashreplace")
    _write_csv(sys.stdout, frame, header, float_format)


def read_frame(path: StrPath, **options: Any) -> "pd.DataFrame":
    """Read what `write_frame` wrote. `options` are those of pandas.read_csv."""
    import pandas as pd

    if Path(path).suffix == ".parquet":
        return pd.read_parquet(path)
    return _with_text(pd.read_csv(path, **options), unguarded)


def guarded(text: str) -> str:
    """Put an apostrophe before text that a spreadsheet would take for a formula. Numbers get none."""
    return f"'{text}" if _FORMULA.match(text) and not _HARMLESS.fullmatch(text) else text


def unguarded(text: str) -> str:
    """Take off the apostrophe that `guarded` put on."""
    return text[1:] if text.startswith("'") and guarded(text[1:]) == text else text


def _write_csv(
    file: IO[str], frame: "pd.DataFrame", header: bool = True, float_format: str | None = None
) -> None:
    # A bare carriage return is not quoted by every Python, and would start a row.
    safe = _with_text(frame, lambda text: guarded(text.replace("\r\n", "\n").replace("\r", "\n")))
    safe.to_csv(file, index=False, header=header, lineterminator="\n", float_format=float_format)


def _with_text(frame: "pd.DataFrame", change: Callable[[str], str]) -> "pd.DataFrame":
    """Copy a frame, with `change` made to each name and cell that is text."""

    def changed(cell: Any) -> Any:
        return change(str(cell)) if isinstance(cell, str | os.PathLike) else cell

    frame = frame.rename(columns=changed)
    for position, (_, column) in enumerate(list(frame.items())):
        if column.dtype.kind in "OU":
            cells = column if column.dtype == object else column.unique()
            if any(changed(cell) != cell for cell in cells if isinstance(cell, str | os.PathLike)):
                frame.isetitem(position, column.astype(object).map(changed).to_numpy())
    return frame
