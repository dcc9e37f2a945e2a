"""The interface that each file format gives a Table."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from typing import Any

from dhng.errors import Finding
from dhng.io.formats.containers import NotATableError, Stream
from dhng.io.formats.header import Header

MAX_COLUMNS = 2**14


class TableReader(ABC):
    """Reads the header and the rows of one table. The defaults suit every format but text."""

    unit = "row"  # what the numbers in messages count
    separator = ""
    sheet: str | None = None
    encoding_doubt: Finding | None = None  # if the code page is a guess

    def __init__(self, stream: Stream, header: Header) -> None:
        self.stream, self.name, self.header = stream, stream.name, header
        if len(header.names) > MAX_COLUMNS:
            raise NotATableError(
                Finding("too_large", self.name, f"has more than the limit of {MAX_COLUMNS:,} columns")
            )

    @abstractmethod
    def blocks(self, positions: Sequence[int]) -> Iterator[tuple[Sequence[int], list[Any]]]:
        """Yield the rows' numbers, and for each position a list of text or an Arrow array."""

    def sample_cells(self) -> set[str]:
        """Return cells from the top of the file that might hold a decimal comma."""
        return set()

    def ends_mid_line(self) -> bool:
        return False
