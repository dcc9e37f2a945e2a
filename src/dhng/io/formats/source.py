"""What each format gives a Table."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from typing import Any

from dhng.io.formats.containers import NotATableError, Stream
from dhng.io.formats.header import Header

MAX_COLUMNS = 2**14


class Source(ABC):
    """The defaults are those of a format other than text."""

    unit = "row"  # what the numbers in messages count
    separator = ""
    sheet: str | None = None
    encoding_doubt = ""  # a sentence for the user, if the code page is a guess

    def __init__(self, stream: Stream, header: Header) -> None:
        self.stream, self.name, self.header = stream, stream.name, header
        if len(header.names) > MAX_COLUMNS:
            raise NotATableError(f"{self.name}: has more than the limit of {MAX_COLUMNS:,} columns")

    @abstractmethod
    def blocks(self, positions: Sequence[int]) -> Iterator[tuple[Sequence[int], list[Any]]]:
        """The rows' numbers, and for each position a list of text or an Arrow array."""

    def sample_cells(self) -> set[str]:
        """Cells from the top of the file that might hold a decimal comma."""
        return set()

    def ends_mid_line(self) -> bool:
        return False
