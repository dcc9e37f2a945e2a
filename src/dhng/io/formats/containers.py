"""Finding the streams in a file, through any archive or compression, by content and not by name."""

import bz2
import errno
import gzip
import lzma
import os
import re
import tempfile
import weakref
import zipfile
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, nullcontext
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path, PurePosixPath
from typing import IO, Any

from dhng.checks.findings import Origin
from dhng.encoding import unicode_form
from dhng.errors import InputError

MAX_UNPACKED_BYTES = 100 * 2**30
MAX_WORKBOOK_BYTES = 2**30
MAX_MEMBERS = 100_000
# Quotes pack about 5 to 20 times. The ratio is only tested beyond the allowance.
MAX_PACKING_RATIO = 200
RATIO_ALLOWANCE_BYTES = 64 * 2**20

_DECOMPRESSORS: dict[bytes, Any] = {b"\x1f\x8b": gzip.open, b"BZh": bz2.open, b"\xfd7zXZ": lzma.open}
_ZIP = (b"PK\x03\x04", b"PK\x05\x06")
_SEVEN_ZIP = b"7z\xbc\xaf\x27\x1c"
# How the files of each format begin.
_MARKS = {
    "parquet": rb"PAR1",
    "stata": rb"<stata_dta>|[h-s][\x01\x02]\x01.{98}",
    "sas7bdat": rb".{12}\xc2\xea\x81\x60\xb3\x14\x11\xcf",
    "xport": rb"HEADER RECORD\*{7}LIB",
    "xls": rb"\xd0\xcf\x11\xe0",
    "packed": rb"Rar!|\x28\xb5\x2f\xfd|.{257}ustar",
    "other": rb"%PDF|\x89PNG|\xff\xd8\xff",
}
_MAX_NESTING = 3
_STEP_BYTES = 2**20
# Files and folders that are hidden, or left by an editor or the operating system.
SYSTEM_NAME = re.compile(
    r"[.#].*|~\$.*|.*~|__macosx|__pycache__|\$recycle\.bin|@eadir|lost\+found|system volume information"
    r"|(eh)?thumbs(_vista)?\.db|desktop\.ini|icon\r|.*:zone\.identifier",
    re.IGNORECASE,
)
_DOCUMENT = re.compile(
    r"(.*\.(md|rst|rtf|pdf|docx?|odt|pptx?|tex|bib|html?|eml|url|lnk|png|jpe?g|gif|svg"
    r"|py|ipynb|r|rmd|m|jl|do|sas|sql|sh|bat|ps1|log|ini|toml|ya?ml|md5|sha256|bak|tmp)"
    r"|(read.?me|licen[cs]e|copying|changelog)([-_ .][^.]*)?(\.txt)?)(\.(gz|bz2|xz))?",
    re.IGNORECASE,
)


def is_aside(place: str) -> bool:
    """Return True for the path, in a folder or archive, of a document, a program or a system file."""
    parts = [part for part in PurePosixPath(place.replace("\\", "/")).parts if part != ".."]
    return not parts or any(map(SYSTEM_NAME.fullmatch, parts)) or bool(_DOCUMENT.fullmatch(parts[-1]))


@contextmanager
def refusing_damage(name: str, fault: str = "the archive is damaged or cut short") -> Iterator[None]:
    """Turn whatever a library raises on a damaged file into a refusal."""
    try:
        yield
    except InputError:
        raise
    except Exception as error:
        cause = " ".join(str(error).split())[:200] or type(error).__name__
        number = error.errno if isinstance(error, OSError) else None
        if number == errno.ENOSPC:
            Origin(name).refuse("packed", cause, "set TMPDIR to a folder with room")
        if number not in (None, errno.EINVAL):  # a seek in a damaged archive gives EINVAL
            raise
        Origin(name).refuse("damaged", f"{fault} ({cause})")


@dataclass(unsafe_hash=True)
class Stream(Origin):
    """The bytes of a file, or of the member that `members` leads to through nested archives."""

    path: Path
    name: str
    members: tuple[str, ...] = ()

    def head(self, size: int) -> bytes:
        return next(self.pieces(size), b"")[:size]

    def pieces(self, size: int) -> Iterator[bytes]:
        """Yield the unpacked bytes, `size` or more at a time, within the limits."""
        with self._layers() as (unpacked, file):
            if unpacked is file:
                yield from iter(lambda: file.read(size), b"")
                return
            total = 0
            whole_size = self.path.stat().st_size
            stretch = 0  # the number of the latest bytes, if they pack beyond the ratio
            stretch_start = 0
            parts: list[bytes] = []
            step = min(size, _STEP_BYTES)
            while data := unpacked.read(step):
                parts.append(data)
                total += len(data)
                stretch += len(data)
                packed = file.tell() - stretch_start
                self.check_size(total, whole_size)  # or the ratios of nested archives would multiply
                self.check_size(stretch, packed)
                if stretch <= MAX_PACKING_RATIO * packed:
                    stretch = 0
                    stretch_start = file.tell()
                # Unpacking is quick and parsing is slow, so a suspect stretch is unpacked to its end first.
                if len(parts) * step >= size and stretch <= _STEP_BYTES:
                    piece = b"".join(parts)
                    parts = []
                    yield piece
            if parts:
                yield b"".join(parts)

    @contextmanager
    def on_disk(self) -> Iterator[Path]:
        """Give a path to the unpacked bytes, for libraries that need to seek."""
        with self._layers() as (unpacked, file):
            is_plain = unpacked is file and not self.members
        if is_plain:
            yield self.path
            return
        with tempfile.TemporaryDirectory(prefix="dhng-") as folder:
            path = Path(folder, "unpacked")
            with path.open("wb") as copy:
                copy.writelines(self.pieces(_STEP_BYTES))
            yield path

    def check_size(self, unpacked: int, packed: int) -> None:
        if unpacked > MAX_UNPACKED_BYTES:
            self.refuse("too_large", f"unpacks to more than the limit of {MAX_UNPACKED_BYTES >> 30} GiB")
        if unpacked > max(RATIO_ALLOWANCE_BYTES, MAX_PACKING_RATIO * packed):
            self.refuse("too_large", f"unpacks to more than the limit of {MAX_PACKING_RATIO} times its size")

    @contextmanager
    def _layers(self) -> Iterator[tuple[IO[bytes], IO[bytes]]]:
        """Open the unpacked bytes, and the file or archive member that they are read from."""
        with refusing_damage(self.name), self._member() if self.members else self.path.open("rb") as file:
            head = file.peek(8)
            opener = next((opener for mark, opener in _DECOMPRESSORS.items() if head.startswith(mark)), None)
            with opener(file, "rb") if opener else nullcontext(file) as unpacked:
                yield unpacked, file

    def _member(self) -> Any:
        parent = Stream(self.path, self.name.removesuffix(f":{self.members[-1]}"), self.members[:-1])
        status = self.path.stat()
        version = self.path.resolve(), status.st_mtime_ns, status.st_size, os.getpid()
        try:
            return _kept_open(parent, version).open(self.members[-1])
        except RuntimeError as error:  # a password, or an unusual method of packing
            self.refuse("packed", f"cannot be unpacked ({error})", "unzip it")


def find_streams(
    stream: Stream, is_wanted: Callable[[str], bool], allowed: int = MAX_MEMBERS
) -> Iterator[tuple[Stream, str]]:
    """Yield each stream in a file or archive, with its format.

    That is text, json, parquet, stata, sas7bdat, xport, xlsx, xls, packed or other.
    `is_wanted` is asked of each member's name just before it would be opened.
    """
    head = stream.head(1024)
    if not head.startswith((*_ZIP, _SEVEN_ZIP)):
        yield stream, _format(head)
        return
    names = dict(_open_archive(stream)[1])
    if "xl/workbook.xml" in names:
        if sum(names.values()) > MAX_WORKBOOK_BYTES:
            stream.refuse("too_large", "the workbook unpacks to more than the limit of 1 GiB")
        yield stream, "xlsx"
    elif "[Content_Types].xml" in names or "mimetype" in names:
        yield stream, "other"  # an office document
    elif len(stream.members) == _MAX_NESTING:
        stream.refuse("too_large", f"archives are nested beyond the limit of {_MAX_NESTING} deep")
    elif len(names) > allowed:
        Origin(stream.path).refuse("too_large", f"holds over the limit of {MAX_MEMBERS:,} files", "unpack it")
    else:
        for name in names:
            if not is_aside(name) and is_wanted(name):
                member = Stream(stream.path, f"{stream.name}:{name}", (*stream.members, name))
                yield from find_streams(member, is_wanted, allowed // len(names))


@lru_cache(maxsize=_MAX_NESTING)
def _kept_open(stream: Stream, version: object) -> Any:
    """Keep an archive open, as reading its directory again for thousands of members takes minutes."""
    return _open_archive(stream)[0]


def _open_archive(stream: Stream) -> tuple[Any, list[tuple[str, int]]]:
    """Open a zip or 7z archive, and list its files with their sizes. It stays open while it is in use."""
    with refusing_damage(stream.name), ExitStack() as stack:
        file = stack.enter_context(stack.enter_context(stream.on_disk()).open("rb"))
        if stream.head(8).startswith(_SEVEN_ZIP):
            from dhng.io.formats.sevenzip import SevenZip  # slow to import

            archive: Any = SevenZip(stream.name, file)
            sizes = archive.listing
        else:
            archive = zipfile.ZipFile(file)
            entries = (entry for entry in archive.infolist() if not entry.is_dir())
            sizes = sorted((entry.filename, entry.file_size) for entry in entries)
        packed = min(file.seek(0, os.SEEK_END), stream.path.stat().st_size)
        stream.check_size(sum(size for _, size in sizes), packed)
        weakref.finalize(archive, stack.pop_all().close)
    return archive, sizes


def _format(head: bytes) -> str:
    for form, mark in _MARKS.items():
        if re.match(mark, head, re.DOTALL):
            return form
    opening = head.decode(unicode_form(head), "replace")
    return "json" if re.match(r'\s*(\[\s*)?\{\s*"', opening) else "text"
