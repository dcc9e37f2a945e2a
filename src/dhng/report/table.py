"""A table as it is printed, in LaTeX and in HTML alike. Text is plain unless it is `Markup`."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import accumulate

from markupsafe import Markup

from dhng.study.cells import Basis

# Widths in ems, so that the digits of a column line up whatever follows them.
_STAR = 0.4
_MARK = 0.42
_PARENTHESIS = 0.34
# What fits a page beside the caption and notes, in ordinary and in small type.
_LINES_TO_A_PAGE = {False: 58, True: 70}
_LETTERS_TO_A_LINE = {False: 120, True: 132}


@dataclass(frozen=True)
class Entry:
    """A printed cell. `source` is what its number rests on, and `mark` the raised letter that says so.

    `padding` is room for digits that the number lacks, so that the others line up.
    """

    text: str = ""
    span: int = 1
    bold: bool = False
    italic: bool = False
    muted: bool = False
    in_parentheses: bool = False
    stars: str = ""
    sign: str = ""
    mark: str = ""
    padding: str = ""
    source: Basis | None = None

    @property
    def superscript(self) -> str:
        return self.stars + self.mark + self.sign

    @property
    def overhang(self) -> float:
        """The room, in ems, that it needs to the right of its last digit."""
        marks = _MARK * (len(self.mark) + 1.5 * len(self.sign))
        return round(_STAR * len(self.stars) + _PARENTHESIS * self.in_parentheses + marks, 2)


def placed(entries: list[Entry]) -> list[tuple[int, Entry]]:
    """Pair each entry with the index of its first column."""
    return list(zip(accumulate((entry.span for entry in entries), initial=0), entries, strict=False))


@dataclass(frozen=True)
class Row:
    """A row with one entry is a heading. A row that is `attached` belongs to the one above it."""

    entries: list[Entry]
    gap: bool = False
    attached: bool = False

    @property
    def is_heading(self) -> bool:
        return len(self.entries) == 1


@dataclass(frozen=True)
class Panel:
    """Part of a table. Each of `columns` is "l" for text, "r" for numbers, or a share of the line.

    The last line of `header` names the columns. `subheader` parts each into ours and the paper's.
    """

    columns: list[str | float]
    header: list[list[Entry]]
    rows: list[Row]
    title: str = ""
    subheader: tuple[Entry, ...] = ()

    @property
    def head(self) -> list[list[Entry]]:
        return [*self.header, list(self.subheader)] if self.subheader else self.header

    @property
    def overhangs(self) -> list[float]:
        body = [row.entries for row in self.rows if not row.is_heading]
        return [
            max(entries[index].overhang for entries in body) if kind == "r" else 0
            for index, kind in enumerate(self.columns)
        ]

    def lines(self, row: Row, letters: int) -> float:
        """About how many lines a row takes."""
        wrapped = (
            math.ceil(len(Markup.escape(entry.text).striptags()) / (width * letters))
            for entry, width in zip(row.entries, self.columns, strict=False)
            if isinstance(width, float) and not row.is_heading
        )
        return max(1, *wrapped, 0) + row.gap / 2


@dataclass(frozen=True)
class Table:
    """A printed table. `warning` is for its caption. With no panel, the note says why."""

    title: str
    panels: list[Panel]
    note: str = ""
    small: bool = False
    warning: str = ""
    legend: tuple[str, ...] = ()

    @property
    def wraps(self) -> bool:
        return any(isinstance(kind, float) for panel in self.panels for kind in panel.columns)

    @property
    def width(self) -> float:
        """The table's share of the line. Over all of it, a few columns would stand too far apart."""
        if self.wraps or not self.panels:
            return 1
        return round(min(1, 0.3 + 0.11 * max(len(panel.columns) for panel in self.panels)), 2)

    def pages(self) -> list[list[Panel]]:
        """Divide the panels among pages."""
        pages: list[list[Panel]] = [[]]
        used = 0.0
        for part, lines in (found for panel in self.panels for found in self._parts(panel)):
            if pages[-1] and used + lines > _LINES_TO_A_PAGE[self.small]:
                pages.append([])
                used = 0
            pages[-1].append(part)
            used += lines
        return pages

    def _parts(self, panel: Panel) -> Iterator[tuple[Panel, float]]:
        """Cut a panel between rows into parts that each fit a page, and count the lines that they take."""
        rows: list[Row] = []
        used = head = len(panel.head) + 1.0
        for row in panel.rows:
            lines = panel.lines(row, _LETTERS_TO_A_LINE[self.small])
            may_cut = rows and not row.attached and not rows[-1].is_heading
            if may_cut and used + lines > _LINES_TO_A_PAGE[self.small]:
                yield replace(panel, rows=rows), used
                rows = []
                used = head
            rows.append(row if rows else replace(row, gap=False))
            used += lines
        yield replace(panel, rows=rows), used
