"""A table as it is printed, in LaTeX and in HTML alike. Text is plain unless it is `Markup`."""

from collections import defaultdict
from dataclasses import dataclass, field
from itertools import accumulate

from markupsafe import Markup

from dhng.report.formats import sentence

_MARKS = {
    "simulated": ("s", "Simulated, so no evidence on the paper"),
    "proxy": ("p", "A proxy, from real data other than the paper's"),
    "missing": ("m", "Not available"),
}
_REMARK = ("r", "")
# Widths in ems, so that the digits of a column line up whatever follows them.
_STAR, _MARK, _PARENTHESIS = 0.4, 0.42, 0.34


@dataclass(frozen=True)
class Entry:
    """`source` is the basis and note of a number, from which the table derives its mark."""

    text: str = ""
    span: int = 1
    bold: bool = False
    italic: bool = False
    muted: bool = False
    in_parentheses: bool = False
    stars: str = ""
    sign: str = ""
    source: tuple[str, str] = ("", "")


def placed(entries: list[Entry]) -> list[tuple[int, Entry]]:
    """Each entry with the index of its first column."""
    return list(zip(accumulate((entry.span for entry in entries), initial=0), entries, strict=False))


@dataclass(frozen=True)
class Row:
    """A row with one entry is a heading. A row that is `attached` stays with the one above it."""

    entries: list[Entry]
    gap: bool = False
    attached: bool = False


@dataclass(frozen=True)
class Panel:
    """`columns` has, for each, "l" for text, "r" for numbers, or the share of the line to wrap text in."""

    columns: list[str | float]
    header: list[list[Entry]]
    rows: list[Row]
    title: str = ""


@dataclass(frozen=True)
class Table:
    """A `long` table may break across pages, and a `wide` one is turned sideways."""

    title: str
    panels: list[Panel]
    note: str = ""
    small: bool = False
    long: bool = False
    wide: bool = False
    marks: dict[tuple[str, str], str] = field(init=False, default_factory=dict)

    def __post_init__(self) -> None:
        by_letter = defaultdict(list)
        sources = (entry.source for panel in self.panels for row in panel.rows for entry in row.entries)
        for basis, note in dict.fromkeys(sources):
            if basis in _MARKS or (
                note and basis != "model"
            ):  # the model's parameters are in the table's note
                by_letter[_MARKS.get(basis, _REMARK)[0]].append((basis, note))
        for letter, found in by_letter.items():
            for index, source in enumerate(found, 1):
                self.marks[source] = letter if len(found) == 1 else f"{letter}{index}"

    @property
    def warning(self) -> str:
        """For the caption."""
        kinds = [basis for basis in ("simulated", "proxy") if any(basis == used for used, _ in self.marks)]
        return f"contains {' and '.join(kinds)} data" if kinds else ""

    @property
    def legend(self) -> list[Markup]:
        lines = []
        for (basis, note), mark in self.marks.items():
            meaning = ": ".join(filter(None, (_MARKS.get(basis, _REMARK)[1], note)))
            lines.append(Markup("<sup>{}</sup>&nbsp;{}").format(mark, sentence(meaning)))
        return lines

    def superscript(self, entry: Entry) -> str:
        return entry.stars + self.marks.get(entry.source, "") + entry.sign

    def overhangs(self, panel: Panel) -> list[float]:
        """The room, in ems, that each column needs to the right of its last digit."""
        widths = [0.0] * len(panel.columns)
        for row in panel.rows:
            for index, entry in enumerate(row.entries):
                width = _STAR * len(entry.stars) + _PARENTHESIS * entry.in_parentheses
                width += _MARK * (len(self.marks.get(entry.source, "")) + 1.5 * len(entry.sign))
                widths[index] = max(widths[index], round(width, 2))
        return widths
