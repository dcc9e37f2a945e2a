"""Saying what a table's numbers rest on, once: for the whole table, or else by column, block, row or cell."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from markupsafe import Markup

from dhng.report.formats import sentence
from dhng.report.table import Entry, Panel, Table, placed
from dhng.study.cells import Basis, reasons_of

# The letter of each basis, what it means, and what is said of a table that has no other.
_MEANINGS = {
    "simulated": ("s", "Simulated, so no evidence", "All our numbers here are simulated, so no evidence"),
    "proxy": ("p", "A proxy", "All our numbers here are proxies"),
    "missing": ("m", "Not available", "Not available"),
    "real": ("r", "", ""),
}


class _Place(NamedTuple):
    """The row of a column's name is -1."""

    panel: int
    row: int
    column: int


def marked(table: Table) -> Table:
    """Add a table's marks, their legend and the caption's warning, all from its entries' sources."""
    sources = {
        _Place(p, r, c): entry.source
        for p, panel in enumerate(table.panels)
        for r, row in enumerate(panel.rows)
        for c, entry in enumerate(row.entries)
        if entry.source
    }
    numbers = frozenset(place for place, source in sources.items() if source.kind != "missing")
    groups = _groups(sources)
    if ("simulated", numbers) in groups:  # then a further reason changes nothing
        groups = {
            group: reasons
            for group, reasons in groups.items()
            if group[0] != "simulated" or group[1] == numbers
        }
    partial = [group for group in groups if group[1] != numbers]
    marks: dict[_Place, list[str]] = defaultdict(list)
    legend = []
    for (kind, places), reasons in sorted(groups.items(), key=lambda item: item[0] in partial):
        letter, meaning, of_all = _MEANINGS[kind]
        if places == numbers:
            legend.append(sentence(": ".join(filter(None, (of_all, "; ".join(reasons))))))
            continue
        alike = [group for group in partial if group[0] == kind]
        mark = letter if len(alike) == 1 else f"{letter}{alike.index((kind, places)) + 1}"
        said = (kind, numbers) in groups
        text = sentence(": ".join(filter(None, ("" if said else meaning, "; ".join(reasons)))))
        legend.append(Markup("<sup>{}</sup>&nbsp;{}").format(mark, text))
        for place in _fewest_places(table, places, frozenset(sources) if kind == "missing" else numbers):
            marks[place].append(mark)
    kinds = [kind for kind in ("simulated", "proxy") if any(kind == used for used, _ in groups)]
    return replace(
        table,
        panels=[_with_marks(index, panel, marks) for index, panel in enumerate(table.panels)],
        warning=f"contains {' and '.join(kinds)} data" if kinds else "",
        legend=(*legend, *table.legend),
    )


def _groups(sources: dict[_Place, Basis]) -> dict[tuple[str, frozenset[_Place]], list[str]]:
    """Group the reasons that hold for the same numbers, which then share a mark."""
    holders: dict[tuple[str, str], set[_Place]] = defaultdict(set)
    for place, source in sources.items():
        kind = source.kind
        note = source.note
        # The model's parameters are in the table's own note.
        if kind != "model" and (note or kind != "real"):
            for reason in reasons_of(note) or ("",):
                holders[kind, reason].add(place)
    groups = defaultdict(list)
    for (kind, reason), places in holders.items():
        groups[kind, frozenset(places)].append(reason)
    return groups


def _fewest_places(table: Table, places: frozenset[_Place], among: frozenset[_Place]) -> Iterator[_Place]:
    left = set(places)
    for index, panel in enumerate(table.panels):
        for label, members in _units(index, panel, {place for place in among if place.panel == index}):
            if len(members) > 1 and members <= places and members & left:
                left -= members
                yield label
    for place in left:
        if not (
            table.panels[place.panel].rows[place.row].attached and place._replace(row=place.row - 1) in left
        ):
            yield place


def _units(index: int, panel: Panel, places: set[_Place]) -> Iterator[tuple[_Place, set[_Place]]]:
    """Give each column, block and row: where its name stands, and its numbers."""
    blocks: dict[int, set[_Place]] = defaultdict(set)
    rows: dict[int, set[_Place]] = defaultdict(set)
    heading = None
    parent = 0
    for number, row in enumerate(panel.rows):
        heading = number if row.is_heading else None if row.gap else heading
        parent = parent if row.attached else number
        members = {place for place in places if place.row == number}
        rows[parent] |= members
        if heading is not None:
            blocks[heading] |= members
    columns = [
        (_Place(index, -1, first), {place for place in places if 0 <= place.column - first < entry.span})
        for first, entry in placed(panel.header[-1])
    ]
    across = [(_Place(index, number, 0), members) for number, members in (*blocks.items(), *rows.items())]
    # The largest come first, so that a column is not marked for rows that are marked anyway.
    yield from sorted(columns + across, key=lambda unit: -len(unit[1]))


def _with_marks(index: int, panel: Panel, marks: dict[_Place, list[str]]) -> Panel:
    def line(number: int, entries: list[Entry]) -> list[Entry]:
        return [
            replace(entry, mark=",".join(found))
            if (found := marks.get(_Place(index, number, first)))
            else entry
            for first, entry in placed(entries)
        ]

    rows = [replace(row, entries=line(number, row.entries)) for number, row in enumerate(panel.rows)]
    return replace(panel, header=[*panel.header[:-1], line(-1, panel.header[-1])], rows=rows)
