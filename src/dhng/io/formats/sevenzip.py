"""Members of a 7z archive as files.

Members are packed as one stream, so each can be reached only by unpacking those before it. The first look
at an archive unpacks one block. Any later one streams all of it, once, into a temporary file.
"""

import io
import tempfile
import weakref
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import PurePosixPath
from typing import IO, Any, cast

import py7zr
from py7zr.io import NullIO, WriterFactory

from dhng.checks.findings import Origin

_GLANCE_BYTES = 2**18


class SevenZip(Origin):
    """A 7z archive. `listing` has each file's name and its size, to which py7zr holds it."""

    def __init__(self, name: str, file: IO[bytes]) -> None:
        self.name = name
        self._file = file
        self._spool = _Spool(is_glance=True)
        self._looks = 0
        with self._opened() as archive:
            files = [each for each in archive.list() if not each.is_directory]
        self.listing = [(each.filename, each.uncompressed) for each in files]
        self._sizes = dict(reversed(self.listing))

    def open(self, member: str) -> IO[bytes]:
        return io.BufferedReader(_Member(self, member))

    def read(self, member: str, start: int, size: int) -> bytes:
        size = min(size, self._sizes[member] - start)
        if size <= 0:
            return b""
        while (data := self._spool.part(member, start, size)) is None:
            if self._looks == 2:
                self.refuse("packed", f"cannot be unpacked (no member {member})", "unpack it first")
            spool = _Spool(is_glance=not self._looks)
            with self._opened() as archive, suppress(_SeenEnoughError):
                archive.extract(targets=[member] if spool.is_glance else None, factory=spool)
            self._spool = spool
            self._looks += 1
        return data

    @contextmanager
    def _opened(self) -> Iterator[py7zr.SevenZipFile]:
        self._file.seek(0)
        try:
            with py7zr.SevenZipFile(cast(Any, self._file)) as archive:
                yield archive
        except (py7zr.PasswordRequired, py7zr.UnsupportedCompressionMethodError):
            self.refuse("packed", "has a password, or an unusual method of packing", "unpack it first")


class _SeenEnoughError(Exception):
    pass


class _Spool(WriterFactory, NullIO):
    """Takes the members from py7zr, end to end. No name in the archive becomes a path."""

    def __init__(self, is_glance: bool) -> None:
        self.is_glance = is_glance
        self._file = tempfile.TemporaryFile(prefix="dhng-")  # noqa: SIM115
        self._spans: dict[str, list[int]] = {}  # each member's start and length
        self._span = [0, 0]
        weakref.finalize(self, self._file.close)

    def create(self, filename: str) -> "_Spool":
        self._span = [self._file.tell(), 0]
        self._spans[filename] = self._span
        return self

    def write(self, data: Any) -> int:
        self._span[1] += self._file.write(data)
        if self.is_glance and len(data) > _GLANCE_BYTES:
            raise _SeenEnoughError
        return len(data)

    def part(self, member: str, start: int, size: int) -> bytes | None:
        offset, length = self._spans.get(PurePosixPath(member.lstrip("/")).as_posix(), (0, 0))
        if start + size > length:
            return None
        self._file.seek(offset + start)
        return self._file.read(size)


class _Member(io.RawIOBase):
    def __init__(self, archive: SevenZip, member: str) -> None:
        self._archive = archive
        self._member = member
        self._position = 0

    def readable(self) -> bool:
        return True

    def tell(self) -> int:
        return self._position

    def readinto(self, buffer: Any) -> int:
        data = self._archive.read(self._member, self._position, len(buffer))
        buffer[: len(data)] = data
        self._position += len(data)
        return len(data)
