"""Tables in the paper's form, from their layouts in paper/tables.yaml and a run's cells."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import groupby
from typing import Any

import pandas as pd
from markupsafe import Markup

from dhng.report.formats import decimals_of, number, sentence, signed
from dhng.report.marks import marked
from dhng.report.table import Entry, Panel, Row, Table
from dhng.report.table_numbers import Number, Numbers, numbers_of
from dhng.report.templates import Templates, exhibit_number
from dhng.settings.market import MarketSettings
from dhng.study.cells import BASES, Basis, Note

SIGNS = {"match": "✓", "close": "≈", "differs": "≠"}
_LIKELIHOODS = ("loglik_r", "loglik_vix", "loglik_opt", "loglik_r_vix", "loglik_r_opt")
_OTHER_DAYS = "The paper's counts and likelihoods are not shown where ours are over other days."

Spec = Mapping[str, Any]


def largest_likelihoods(numbers: Numbers, row: str) -> set[str]:
    """Find the columns to set in bold: the best of those with the row's strongest basis and the same days."""
    groups = defaultdict(list)
    for (name, column), found in numbers.items():
        if name == row and found.exists:
            # A fit to part of the sample sums its returns over fewer days than the others.
            returns = numbers["loglik_r", column]
            window = returns.note if returns.basis == "proxy" and row != "loglik_opt" else ""
            groups[BASES.index(found.basis), found.note, window].append((found.value, column))
    return {max(group)[1] for key, group in groups.items() if key[0] == min(groups)[0] and len(group) > 1}


def _is_out_of_sample(row: str, column: str) -> bool:
    """Return True for a likelihood of prices that the column's fit did not see."""
    return row in _LIKELIHOODS[1:] and row.rpartition("_")[2] != column.rpartition("_")[2]


@dataclass(frozen=True)
class _Column:
    """A column of the layout, with those `parts` of ours, paper and gap that it shows."""

    spec: Spec
    parts: tuple[str, ...]
    decimals: int


@dataclass(frozen=True)
class _Builder:
    layout: Spec
    numbers: Numbers
    star_levels: Sequence[float]
    compare: bool

    def panels(self, spec: Spec) -> Iterator[Panel]:
        """Lay out a panel, in parts if it is too wide, leaving out rows and columns that are empty."""
        rows = self.row_keys(spec)
        columns = [found for column in spec["columns"] if (found := self._column(spec, column, rows))]
        if not columns:
            return
        most = spec.get("compared_per_panel", len(columns)) if self.compare else len(columns)
        size = math.ceil(len(columns) / math.ceil(len(columns) / most))
        for first in range(0, len(columns), size):
            yield self._panel(spec, columns[first : first + size])

    def row_keys(self, spec: Spec) -> list[str]:
        return [key for block in spec["blocks"] for key, _ in self._labels(block)]

    def _at(self, row: str, column: str) -> Number:
        return self.numbers.get((row, column), Number())

    def _column(self, panel: Spec, column: Spec, rows: list[str]) -> _Column | None:
        keys = column.get("errors_of") or [column["key"]]
        found = [cell for row in rows for key in keys if (cell := self._at(row, key)).exists]
        if not found or ("errors_of" in column and self.compare):
            return None
        beside = [cell for cell in found if cell.is_compared and self.compare]
        parts = ("ours", *["paper"] * bool(beside), *["gap"] * any(cell.basis == "proxy" for cell in beside))
        decimals = {**self.layout, **panel, **column}["decimals"]
        if "digits" in column and (largest := max(abs(cell.value) for cell in found)):
            decimals = max(decimals, column["digits"] - 1 - math.floor(math.log10(largest)))
        return _Column(column, parts, decimals)

    def _panel(self, spec: Spec, columns: list[_Column]) -> Panel:
        stubs = spec.get("stubs", [""])
        blank = [Entry()] * len(stubs)
        header = [[*map(Entry, stubs), *(Entry(one.spec["label"], len(one.parts)) for one in columns)]]
        if "group" in columns[0].spec:
            groups = groupby(columns, lambda column: column.spec["group"])
            header.insert(
                0, blank + [Entry(name, sum(len(one.parts) for one in same)) for name, same in groups]
            )
        parts = [part for column in columns for part in column.parts]
        names = (
            Entry(part if one.parts[1:] else "", muted=part != "ours")
            for one in columns
            for part in one.parts
        )
        subheader = (*blank, *names) if "paper" in parts else ()
        rows = [row for block in spec["blocks"] for row in self._block(block, columns, blank)]
        kinds: list[str | float] = [*["l"] * len(stubs), *["r"] * len(parts)]
        return Panel(
            kinds, header, [replace(rows[0], gap=False), *rows[1:]], spec.get("title", ""), subheader
        )

    def _block(self, block: Spec, columns: list[_Column], blank: list[Entry]) -> list[Row]:
        keys = [column.spec["key"] for column in columns if "key" in column.spec]
        rows = []
        for key, label in self._labels(block):
            if any(self._at(key, column).exists for column in keys):
                labels = map(Entry, label if isinstance(label, list) else [label])
                rows.append(Row([*labels, *self._entries(key, columns)]))
                if self.layout.get("errors_below") and any(
                    (f"{key}_se", one) in self.numbers for one in keys
                ):
                    rows.append(Row([*blank, *self._entries(f"{key}_se", columns)], attached=True))
        if rows and "heading" in block:
            rows.insert(0, Row([Entry(block["heading"], italic=True)]))
        return [replace(row, gap=index == 0) for index, row in enumerate(rows)]

    def _labels(self, block: Spec) -> Iterator[tuple[str, Any]]:
        """Label the rows. A key with {lag} stands for as many as the run's ARMA model has."""
        present = {row for row, _ in self.numbers}
        for key, label in block["rows"].items():
            if "{lag}" not in key:
                yield key, label
                continue
            lag = 1
            while key.format(lag=lag) in present:
                yield key.format(lag=lag), label.replace("{lag}", str(lag))
                lag += 1

    def _entries(self, row: str, columns: list[_Column]) -> Iterator[Entry]:
        for column in columns:
            if "errors_of" in column.spec:
                errors = (self._at(f"{row}_se", key) for key in column.spec["errors_of"])
                known = [error.value for error in errors if error.exists]
                yield Entry(number(max(known), column.decimals), in_parentheses=True) if known else Entry()
            else:
                parts = self._parts(row, column.spec["key"], 0 if row == "months" else column.decimals)
                yield from (parts.get(part, Entry()) for part in column.parts)

    def _parts(self, row: str, column: str, decimals: int) -> dict[str, Entry]:
        if (found := self.numbers.get((row, column))) is None:
            return {}
        style = Entry(italic=_is_out_of_sample(row, column), in_parentheses=row.endswith("_se"))
        p_value = self._at(f"{row}_p", column).value
        ranked = row in _LIKELIHOODS
        ours = replace(
            style if found.exists else Entry(),
            text=number(found.value, decimals),
            bold=ranked and column in largest_likelihoods(self.numbers, row),
            stars="*" * sum(p_value < level for level in self.star_levels),
            sign=SIGNS.get(found.status, ""),
            source=Basis(found.basis, found.note),
        )
        if not found.is_compared:
            return {"ours": ours}
        padding = "\N{FIGURE SPACE}" * (decimals - decimals_of(found.published))
        parts = {
            "ours": ours,
            "paper": replace(style, text=found.theirs(decimals), padding=padding, muted=True),
        }
        if found.basis == "proxy":
            parts["gap"] = Entry(signed(found.value - float(found.published), decimals), muted=True)
        return parts


def paper_table(layout: Spec, numbers: Numbers, star_levels: Sequence[float], compare: bool = False) -> Table:
    """Lay out a table. With `compare`, published numbers stand beside ours, and a proxy shows its gap."""
    builder = _Builder(layout, numbers, star_levels, compare)
    built = [(spec, list(builder.panels(spec))) for spec in layout["panels"]]
    panels = [panel for _, parts in built for panel in parts]
    entries = [entry for panel in panels for row in panel.rows for entry in row.entries]
    laid_out = [
        numbers[key]
        for spec in layout["panels"]
        for row in builder.row_keys(spec)
        for column in spec["columns"]
        if (key := (row, column.get("key", ""))) in numbers
    ]
    shown = {entry.source for entry in entries}
    absent = (cell.note for cell in laid_out if not cell.exists and Basis("missing", cell.note) not in shown)
    reasons = Note(*absent)
    if not panels:
        return Table(layout["title"], [], reasons)
    note = Markup(" ").join(
        [layout["note"], *(spec["note"] for spec, parts in built if parts and "note" in spec)]
    )
    legend = [sentence(f"Rows and columns that would be empty are left out: {reasons}")] if reasons else []
    legend += [_OTHER_DAYS] * (compare and not all(cell.comparable for cell in laid_out))
    small = layout.get("dense", False) and (compare or len(panels[0].columns) > 8)
    return marked(Table(layout["title"], panels, note, small, legend=tuple(legend)))


def standalone_table(
    templates: Templates, name: str, cells: pd.DataFrame, published: pd.DataFrame, settings: Mapping[str, Any]
) -> str:
    """Write the text of tables/table_<name>.tex, which has our numbers only."""
    numbers = numbers_of(name.upper(), cells, published, MarketSettings(**settings["market"]))
    table = paper_table(
        templates.layout(name, settings, numbers=numbers), numbers, settings["report"]["star_levels"]
    )
    return table_file(templates, table, f"table_{name}", exhibit_number(name))


def table_file(templates: Templates, table: Table, label: str, number: str = "") -> str:
    """Typeset a table for another document. Without a `number`, that document gives it one."""
    heading = "% Written by dhng. It needs \\usepackage{amssymb,booktabs} and a line of about 6.5 inches.\n"
    place = {"label": label, "number": number, "standalone": True}
    return heading + templates.render("layout/table.tex.jinja", table=table, **place)
