"""Finding the streams in a file, through any archive or compression, by content and not by name."""

import bz2
import errno
import gzip
import io
import lzma
import os
import re
import shutil
import struct
import tempfile
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, replace
from functools import lru_cache
from pathlib import Path, PurePosixPath
from typing import IO, TYPE_CHECKING, Any

from dhng.encoding import wide_encoding
from dhng.errors import Finding, InputError, Remedy

if TYPE_CHECKING:
    from dhng.io.formats.sevenzip import SevenZip

MAX_UNPACKED_BYTES = 100 * 2**30
MAX_WORKBOOK_BYTES = 2**30
MAX_MEMBERS = 100_000
# Quotes pack about 5 to 20 times. The ratio is only tested beyond the allowance.
MAX_PACKING_RATIO = 200
RATIO_ALLOWANCE_BYTES = 64 * 2**20

_DECOMPRESSORS: dict[bytes, Any] = {b"\x1f\x8b": gzip.open, b"BZh": bz2.open, b"\xfd7zXZ": lzma.open}
_ZIP = (b"PK\x03\x04", b"PK\x05\x06")
_SEVEN_ZIP = b"7z\xbc\xaf\x27\x1c"
_DAMAGE = (EOFError, zlib.error, lzma.LZMAError, zipfile.BadZipFile, gzip.BadGzipFile)
_MAX_NESTING = 3
_STEP_BYTES = 2**20
_SYSTEM = re.compile(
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


class NotATableError(InputError):
    """The file is sound but holds no table: it is empty, a web page, or of some other format."""


class NothingToReadError(NotATableError):
    """The file is a query, or an archive of documents, and so is no failed download."""


def is_system_name(name: str) -> bool:
    """Whether a file or folder of this name is hidden, or left by an editor or the operating system."""
    return bool(_SYSTEM.fullmatch(name))


def is_aside(place: str) -> bool:
    """Whether this path in a folder or archive is that of a document, a program or a system file."""
    parts = [part for part in PurePosixPath(place.replace("\\", "/")).parts if part != ".."]
    return not parts or any(map(is_system_name, parts)) or bool(_DOCUMENT.fullmatch(parts[-1]))


class LimitedReader:
    """Reads unpacked bytes within the limits. They come from `file`, within a file of `size` bytes."""

    def __init__(self, name: str, unpacked: IO[bytes], file: IO[bytes], size: int) -> None:
        self._name, self._unpacked, self._file, self._size = name, unpacked, file, size
        self.is_packed = unpacked is not file
        self._count = 0
        self._stretch, self._stretch_start = 0, 0  # the latest bytes, if they pack beyond the ratio
        self._ahead = io.BytesIO()

    def read(self, size: int = 2**20, /) -> bytes:
        parts = [self._ahead.read(size)]
        missing = size - len(parts[0])
        if missing:
            # Unpacking is quick and parsing is slow, so a file that is heading for the limit is run up to it.
            while missing > 0 or self._stretch > _STEP_BYTES:
                is_stepped = self.is_packed and not 0 < missing < _STEP_BYTES
                if not (part := self._take(_STEP_BYTES if is_stepped else missing)):
                    break
                parts.append(part)
                missing -= len(part)
        data = b"".join(filter(None, parts))
        if missing < 0:
            self._ahead = io.BytesIO(data[size:])
        return data[:size]

    def _take(self, size: int) -> bytes:
        try:
            data = self._unpacked.read(size)
        except OSError as error:
            raise _as_damage(error) from None
        if self.is_packed:
            self._count, self._stretch = self._count + len(data), self._stretch + len(data)
            packed = self._file.tell() - self._stretch_start
            check_size(self._name, self._count, self._size)  # lest the ratios of nested archives multiply
            check_size(self._name, self._stretch, packed)
            if self._stretch <= MAX_PACKING_RATIO * packed:
                self._stretch, self._stretch_start = 0, self._file.tell()
        return data


@dataclass(frozen=True)
class Stream:
    """The bytes of a file, or of the member that `members` leads to through nested archives."""

    path: Path
    name: str
    members: tuple[str, ...] = ()

    @contextmanager
    def layers(self) -> Iterator[tuple[IO[bytes], IO[bytes]]]:
        """Open the unpacked bytes, and the file or archive member that they are read from."""
        try:
            with ExitStack() as stack:
                file = stack.enter_context(self._member(stack) if self.members else self.path.open("rb"))
                yield _decompress(file, stack), file
        except _DAMAGE as error:
            cause = f"the archive is damaged or cut short ({error})"
            raise InputError(Finding("damaged", self.name, cause)) from error

    def _member(self, stack: ExitStack) -> IO[bytes]:
        parent = Stream(self.path, self.name.removesuffix(f":{self.members[-1]}"), self.members[:-1])
        inner, file = stack.enter_context(parent.layers())
        if inner.read(len(_SEVEN_ZIP)) == _SEVEN_ZIP:
            return _seven_zip(parent, *_version(self.path)).open(self.members[-1])
        with _zip_errors(self.name):
            if inner is file and not parent.members:
                return _zip(*_version(self.path)).open(self.members[-1])
            return stack.enter_context(zipfile.ZipFile(inner)).open(self.members[-1])

    @contextmanager
    def open(self) -> Iterator[LimitedReader]:
        with self.layers() as (inner, file):
            yield LimitedReader(self.name, inner, file, self.path.stat().st_size)

    def head(self, size: int) -> bytes:
        with self.open() as reader:
            return reader.read(size)

    @contextmanager
    def on_disk(self) -> Iterator[Path]:
        """Give a path to the unpacked bytes, for libraries that need to seek."""
        with self.layers() as (inner, file):
            if inner is file and not self.members:
                yield self.path
                return
            with tempfile.TemporaryDirectory(prefix="dhng-") as folder:
                path = Path(folder) / "unpacked"
                with path.open("wb") as copy:
                    shutil.copyfileobj(
                        LimitedReader(self.name, inner, file, self.path.stat().st_size), copy, 2**20
                    )
                yield path


def find_streams(
    stream: Stream, is_wanted: Callable[[str], bool] | None = None, allowed: int = MAX_MEMBERS
) -> Iterator[tuple[Stream, str]]:
    """Yield each stream in a file or archive, with its format.

    That is text, json, parquet, stata, sas7bdat, xport, xlsx, xls, packed or other.
    `is_wanted` is asked of each member's name just before it would be opened.
    """
    head = stream.head(1024)
    if not head.startswith((*_ZIP, _SEVEN_ZIP)):
        yield stream, _format(head)
        return
    names, size, packed = _listing(stream, head.startswith(_SEVEN_ZIP))
    check_size(stream.name, size, min(packed, stream.path.stat().st_size))
    if "xl/workbook.xml" in names:
        if size > MAX_WORKBOOK_BYTES:
            raise _too_large(stream.name, "the workbook unpacks to more than the limit of 1 GiB")
        yield stream, "xlsx"
    elif "[Content_Types].xml" in names or "mimetype" in names:
        yield stream, "other"  # an office document
    elif len(stream.members) == _MAX_NESTING:
        raise _too_large(stream.name, f"archives are nested beyond the limit of {_MAX_NESTING} deep")
    elif len(names) > allowed:
        raise _too_large(str(stream.path), f"holds more than the limit of {MAX_MEMBERS:,} files; unpack it")
    else:
        for name in names:
            if not is_aside(name) and (is_wanted is None or is_wanted(name)):
                member = replace(stream, name=f"{stream.name}:{name}", members=(*stream.members, name))
                yield from find_streams(member, is_wanted, allowed // len(names))


def _listing(stream: Stream, is_seven_zip: bool) -> tuple[list[str], int, int]:
    """List an archive's files, and their size unpacked and packed."""
    with stream.open() as reader:
        while reader.is_packed and reader.read():  # seeking to the directory would pass the limits by
            pass
    if is_seven_zip:
        archive = _seven_zip(stream, *_version(stream.path))
        return list(archive.sizes)[::-1], archive.unpacked_size, stream.path.stat().st_size
    with stream.layers() as (inner, _), _zip_errors(stream.name), zipfile.ZipFile(inner) as zipped:
        entries = zipped.infolist()
    names = sorted({entry.filename for entry in entries if not entry.filename.endswith("/")})
    return names, sum(entry.file_size for entry in entries), sum(entry.compress_size for entry in entries)


def _version(path: Path) -> tuple[Path, int, int, int]:
    status = path.stat()
    return path.resolve(), status.st_mtime_ns, status.st_size, os.getpid()


@lru_cache(maxsize=1)
def _zip(path: Path, *version: int) -> zipfile.ZipFile:
    """Keep an archive open, as reading its directory again for thousands of members takes minutes."""
    return zipfile.ZipFile(path)


@lru_cache(maxsize=2)
def _seven_zip(stream: Stream, *version: object) -> "SevenZip":
    from dhng.io.formats.sevenzip import SevenZip

    @contextmanager
    def opener() -> Iterator[IO[bytes]]:
        with stream.layers() as (inner, _):
            yield inner

    return SevenZip(stream.name, opener)


@contextmanager
def _zip_errors(name: str) -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except (RuntimeError, NotImplementedError) as error:
        raise InputError(
            Finding("packed", name, f"cannot be unpacked ({error})", Remedy("unzip it"))
        ) from error
    except (ValueError, OverflowError, struct.error, OSError) as error:
        raise _as_damage(error) from None


def _as_damage(error: Exception) -> Exception:
    """Tell damage from the system's errors: bz2, and a seek in a damaged archive, raise OSError too."""
    is_systems = isinstance(error, OSError) and error.errno not in (None, errno.EINVAL)
    return error if is_systems else EOFError(error)


def _decompress(file: IO[bytes], stack: ExitStack) -> IO[bytes]:
    try:
        head = file.read(8)
    except OSError as error:
        raise _as_damage(error) from None
    file.seek(0)
    for magic, opener in _DECOMPRESSORS.items():
        if head.startswith(magic):
            return stack.enter_context(opener(file, "rb"))
    return file


def check_size(name: str, unpacked: int, packed: int) -> None:
    if unpacked > MAX_UNPACKED_BYTES:
        raise _too_large(name, f"unpacks to more than the limit of {MAX_UNPACKED_BYTES >> 30} GiB")
    if unpacked > max(RATIO_ALLOWANCE_BYTES, MAX_PACKING_RATIO * packed):
        raise _too_large(name, f"unpacks to more than the limit of {MAX_PACKING_RATIO} times its size")


def _too_large(name: str, cause: str) -> InputError:
    return InputError(Finding("too_large", name, cause))


def _format(head: bytes) -> str:
    if head.startswith(b"PAR1"):
        return "parquet"
    if head.startswith(b"<stata_dta>") or (
        len(head) > 100 and 104 <= head[0] <= 115 and head[1] in (1, 2) and head[2] == 1
    ):
        return "stata"
    if head[12:20] == b"\xc2\xea\x81\x60\xb3\x14\x11\xcf":
        return "sas7bdat"
    if head.startswith(b"HEADER RECORD*******LIB"):
        return "xport"
    if head.startswith(b"\xd0\xcf\x11\xe0"):
        return "xls"
    if head.startswith((b"Rar!", b"\x28\xb5\x2f\xfd")) or head[257:262] == b"ustar":
        return "packed"
    if head.startswith((b"%PDF", b"\x89PNG", b"\xff\xd8\xff")):
        return "other"
    return "json" if re.match(r'\s*(\[\s*)?\{\s*"', _opening(head)) else "text"


def _opening(head: bytes) -> str:
    return head.decode(wide_encoding(head) or "utf-8-sig", "replace")
