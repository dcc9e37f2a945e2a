"""Finding the streams in a file, through any archive or compression, by content and not by name."""

import bz2
import gzip
import lzma
import shutil
import tempfile
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, replace
from functools import lru_cache
from pathlib import Path, PurePosixPath
from typing import IO, Any

from dhng.errors import InputError

MAX_UNPACKED_BYTES = 100 * 2**30
MAX_WORKBOOK_BYTES = 2**30
# Quotes pack about 5 to 20 times. The ratio is only tested beyond the allowance.
MAX_PACKING_RATIO = 200
RATIO_ALLOWANCE_BYTES = 64 * 2**20

_DECOMPRESSORS: dict[bytes, Any] = {b"\x1f\x8b": gzip.open, b"BZh": bz2.open, b"\xfd7zXZ": lzma.open}
_ZIP = (b"PK\x03\x04", b"PK\x05\x06")
_DAMAGE = (EOFError, zlib.error, lzma.LZMAError, zipfile.BadZipFile, gzip.BadGzipFile)
_MAX_NESTING = 3


class NotATableError(InputError):
    """The file is sound but holds no table: it is empty, a web page, or of some other format."""


class Reader:
    """Unpacked bytes, held to the limits."""

    def __init__(self, name: str, unpacked: IO[bytes], packed: IO[bytes]) -> None:
        self._name, self._unpacked, self._packed, self._count = name, unpacked, packed, 0

    def read(self, size: int = 2**20, /) -> bytes:
        data = self._unpacked.read(size)
        self._count += len(data)
        if self._unpacked is not self._packed:
            _check_size(self._name, self._count, self._packed.tell())
        return data


@dataclass(frozen=True)
class Stream:
    """The bytes of a file, or of the member that `members` leads to through nested zip archives."""

    path: Path
    name: str
    members: tuple[str, ...] = ()

    @contextmanager
    def layers(self) -> Iterator[tuple[IO[bytes], IO[bytes]]]:
        """The unpacked bytes, and the file or archive member that they are read from."""
        try:
            with ExitStack() as stack:
                file: IO[bytes] = stack.enter_context(self.path.open("rb"))
                inner = _decompress(file, stack)
                for depth, member in enumerate(self.members):
                    if depth == 0 and inner is file:
                        status = self.path.stat()
                        archive = _archive(self.path.resolve(), status.st_mtime_ns, status.st_size)
                    else:
                        archive = stack.enter_context(zipfile.ZipFile(inner))
                    try:
                        file = stack.enter_context(archive.open(member))
                        inner = _decompress(file, stack)
                    except (RuntimeError, NotImplementedError) as error:
                        raise InputError(f"{self.name}: cannot be unpacked ({error}); unzip it") from error
                yield inner, file
        except _DAMAGE as error:
            raise InputError(f"{self.name}: the archive is damaged or cut short ({error})") from error

    @contextmanager
    def open(self) -> Iterator[Reader]:
        with self.layers() as (inner, file):
            yield Reader(self.name, inner, file)

    def head(self, size: int) -> bytes:
        with self.open() as reader:
            return reader.read(size)

    @contextmanager
    def on_disk(self) -> Iterator[Path]:
        """A path to the unpacked bytes, for libraries that need to seek."""
        with self.layers() as (inner, file):
            if inner is file and not self.members:
                yield self.path
                return
            with tempfile.TemporaryDirectory(prefix="dhng-") as folder:
                path = Path(folder) / "unpacked"
                with path.open("wb") as copy:
                    shutil.copyfileobj(Reader(self.name, inner, file), copy, 2**20)
                yield path


def find_streams(stream: Stream) -> list[tuple[Stream, str]]:
    """Each stream with its format: text, parquet, stata, sas7bdat, xport, xlsx, xls, 7z or other."""
    with stream.layers() as (inner, _):
        head = inner.read(1024)
        if not head.startswith(_ZIP):
            return [(stream, _format(head))]
        with zipfile.ZipFile(inner) as archive:
            entries = archive.infolist()
    size = sum(entry.file_size for entry in entries)
    _check_size(stream.name, size, sum(entry.compress_size for entry in entries))
    names = sorted({entry.filename for entry in entries if not entry.is_dir()})
    if "xl/workbook.xml" in names:
        if size > MAX_WORKBOOK_BYTES:
            raise InputError(f"{stream.name}: the workbook unpacks to more than the limit of 1 GiB")
        return [(stream, "xlsx")]
    if len(stream.members) == _MAX_NESTING:
        raise InputError(f"{stream.name}: archives are nested more than {_MAX_NESTING} deep")
    return [
        found
        for name in names
        if not PurePosixPath(name).name.startswith(".")
        for found in find_streams(
            replace(stream, name=f"{stream.name}:{name}", members=(*stream.members, name))
        )
    ]


@lru_cache(maxsize=1)
def _archive(path: Path, *version: int) -> zipfile.ZipFile:
    """Kept open, as reading the directory again for each of thousands of members takes minutes."""
    return zipfile.ZipFile(path)


def _decompress(file: IO[bytes], stack: ExitStack) -> IO[bytes]:
    head = file.read(8)
    file.seek(0)
    for magic, opener in _DECOMPRESSORS.items():
        if head.startswith(magic):
            return stack.enter_context(opener(file, "rb"))
    return file


def _check_size(name: str, unpacked: int, packed: int) -> None:
    if unpacked > MAX_UNPACKED_BYTES:
        raise InputError(f"{name}: unpacks to more than the limit of {MAX_UNPACKED_BYTES >> 30} GiB")
    if unpacked > max(RATIO_ALLOWANCE_BYTES, MAX_PACKING_RATIO * packed):
        raise InputError(f"{name}: unpacks to more than the limit of {MAX_PACKING_RATIO} times its size")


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
    if head.startswith((b"7z\xbc\xaf", b"Rar!")):
        return "7z"
    if head.startswith((b"%PDF", b"\x89PNG", b"\xff\xd8\xff", b"\x28\xb5\x2f\xfd")):
        return "other"
    return "text"
