"""A table as it is printed, in LaTeX and in HTML alike. Text is plain unless it is `Markup`."""

from dataclasses import dataclass
from itertools import accumulate

# Widths in ems, so that the digits of a column line up whatever follows them.
_STAR_WIDTH = 0.38
_MARK_WIDTH = 0.62
_PARENTHESIS_WIDTH = 0.34
_FEWEST_ROWS_ON_A_PAGE = 3
_MOST_ROWS_KEPT_TOGETHER = 8


@dataclass(frozen=True)
class PrintedCell:
    """One cell. `mark` is a raised grade, or the letter of a simulated or proxy number.

    `padding` is room for digits that the number lacks, so that the others line up.
    """

    text: str = ""
    span: int = 1
    bold: bool = False
    italic: bool = False
    muted: bool = False
    in_parentheses: bool = False
    stars: str = ""
    mark: str = ""
    padding: str = ""

    @property
    def superscript(self) -> str:
        return self.stars + self.mark

    @property
    def overhang(self) -> float:
        """The room, in ems, that it needs to the right of its last digit."""
        width = _STAR_WIDTH * len(self.stars) + _MARK_WIDTH * len(self.mark)
        if self.in_parentheses:
            width += _PARENTHESIS_WIDTH
        return round(width, 2)


def with_first_columns(cells: list[PrintedCell]) -> list[tuple[int, PrintedCell]]:
    """Pair each cell of a line with the index of the first column that it spans."""
    return list(zip(accumulate((cell.span for cell in cells), initial=0), cells, strict=False))


@dataclass(frozen=True)
class PrintedRow:
    """One row. A row of one cell is a heading, and one that is `attached` stays with the row above it."""

    cells: list[PrintedCell]
    starts_block: bool = False
    attached: bool = False

    @property
    def is_heading(self) -> bool:
        return len(self.cells) == 1


@dataclass(frozen=True)
class TablePart:
    """Rows under one header. Each of `columns` is "l" for text, "r" for numbers, or a share of the line."""

    columns: list[str | float]
    header: list[list[PrintedCell]]
    rows: list[PrintedRow]
    title: str = ""

    @property
    def overhangs(self) -> list[float]:
        """The room that each column of numbers needs for its marks."""
        body = [row.cells for row in self.rows if not row.is_heading]
        return [
            max(cells[index].overhang for cells in body) if kind == "r" else 0
            for index, kind in enumerate(self.columns)
        ]

    def may_break_before(self, index: int, inside_blocks: bool) -> bool:
        """Tell whether a row may start a page. It must not leave a heading or a few rows on their own."""
        if not _FEWEST_ROWS_ON_A_PAGE <= index <= len(self.rows) - _FEWEST_ROWS_ON_A_PAGE:
            return False
        if self.rows[index].starts_block:
            return True
        neighbours = self.rows[index - 2 : index + 3]
        is_near_an_edge = any(row.starts_block for row in neighbours)
        return inside_blocks and not is_near_an_edge and not self.rows[index].attached


@dataclass(frozen=True)
class PrintedTable:
    """A whole table. `warning` follows its title.

    A `long` table may run over several pages, and a `wide` one is turned sideways in a file of its own.
    """

    title: str
    parts: list[TablePart]
    note: str
    warning: str = ""
    small: bool = False
    long: bool = False
    wide: bool = False

    @property
    def is_short(self) -> bool:
        """Whether the report keeps it on one page, rather than fill the page that it starts on."""
        return not self.long and sum(len(part.rows) for part in self.parts) <= _MOST_ROWS_KEPT_TOGETHER
