"""The paper's eleven tables, from their layouts in paper/tables.yaml and a run's cells."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import groupby
from typing import Any, NamedTuple

import pandas as pd
from markupsafe import Markup

from dhng.report.formats import decimals_of, number
from dhng.report.table import Entry, Panel, Row, Table
from dhng.report.templates import Templates, exhibit_number
from dhng.study.cells import BASES

SIGNS = {"match": "✓", "close": "≈", "differs": "≠"}
_LIKELIHOODS = ("loglik_r", "loglik_vix", "loglik_opt", "loglik_r_vix", "loglik_r_opt")


class Number(NamedTuple):
    """One of our numbers, with the published one as printed, if there is one."""

    value: float = math.nan
    basis: str = "missing"
    note: str = ""
    published: str = ""
    status: str = ""

    @property
    def ours(self) -> str:
        return number(self.value, decimals_of(self.published) if self.published else 3)

    @property
    def theirs(self) -> str:
        return number(float(self.published), decimals_of(self.published)) if self.published else ""


Numbers = Mapping[tuple[str, str], Number]


def numbers_of(table: str, cells: pd.DataFrame, published: pd.DataFrame) -> Numbers:
    """By row and column. `published` may be the scorecard, which adds the statuses."""
    found: dict[tuple[str, str], Number] = {}
    for frame in (cells, published.drop(columns=["value", "basis"], errors="ignore")):
        for record in frame[frame["table"] == table].drop(columns="table").to_dict("records"):
            key = record.pop("row"), record.pop("column")
            found[key] = found.get(key, Number())._replace(**record)
    return found


def largest_likelihoods(numbers: Numbers, row: str) -> set[str]:
    """The columns to set in bold: the best of those with the row's strongest basis and the same days."""
    groups = defaultdict(list)
    for (name, column), found in numbers.items():
        if name == row and found.basis != "missing":
            # A fit to part of the sample sums its returns over fewer days than the others.
            returns = numbers["loglik_r", column]
            window = returns.note if returns.basis == "proxy" and row != "loglik_opt" else ""
            groups[BASES.index(found.basis), found.note, window].append((found.value, column))
    return {max(group)[1] for key, group in groups.items() if key[0] == min(groups)[0] and len(group) > 1}


def _is_out_of_sample(row: str, column: str) -> bool:
    """Whether this is a likelihood of prices that the column's fit did not see."""
    return row in _LIKELIHOODS[1:] and row.rpartition("_")[2] != column.rpartition("_")[2]


@dataclass(frozen=True)
class _Builder:
    layout: Mapping[str, Any]
    numbers: Numbers
    star_levels: Sequence[float]
    compare: bool

    def panel(self, spec: Mapping[str, Any]) -> Panel:
        stubs = spec.get("stubs", [""])
        columns = spec["columns"]
        header = list(self._header(stubs, columns))
        kinds: list[str | float] = ["l"] * len(stubs)
        kinds += ["r"] * sum(map(self._span, columns))
        rows = [row for block in spec["blocks"] for row in self._block(block, columns, len(stubs))]
        return Panel(kinds, header, [replace(rows[0], gap=False), *rows[1:]], Markup(spec.get("title", "")))

    def _span(self, column: Mapping[str, Any]) -> int:
        return 2 if self.compare and "key" in column else 1

    def _header(self, stubs: list[str], columns: list[Mapping[str, Any]]) -> Iterator[list[Entry]]:
        blank = [Entry()] * len(stubs)
        if "group" in columns[0]:
            groups = groupby(columns, lambda column: column["group"])
            yield blank + [Entry(Markup(name), sum(map(self._span, group))) for name, group in groups]
        titled = [Entry(Markup(stub)) for stub in stubs]
        yield titled + [Entry(Markup(column["label"]), self._span(column)) for column in columns]
        if self.compare:
            pair = [Entry("ours"), Entry("paper", muted=True)]
            yield blank + [entry for column in columns for entry in (pair if "key" in column else [Entry()])]

    def _block(self, block: Mapping[str, Any], columns: list[Mapping[str, Any]], stubs: int) -> list[Row]:
        rows = [Row([Entry(Markup(block["heading"]), italic=True)])] if "heading" in block else []
        present = {row for row, _ in self.numbers}
        for key, label in self._labels(block.get("rows", {}), present):
            labels = [Entry(Markup(text)) for text in (label if isinstance(label, list) else [label])]
            rows.append(Row(labels + self._entries(key, columns)))
            if f"{key}_se" in present and not any("errors_of" in column for column in columns):
                rows.append(Row([Entry()] * stubs + self._entries(f"{key}_se", columns), attached=True))
        if "other_controls" in block:
            rows.insert(0, Row([Entry(block["other_controls"]), *self._controls(columns)]))
        return [replace(rows[0], gap=True), *rows[1:]]

    def _labels(self, labels: Mapping[str, Any], present: set[str]) -> Iterator[tuple[str, Any]]:
        """A key with {lag} stands for as many rows as the run's ARMA model has."""
        for key, label in labels.items():
            if "{lag}" not in key:
                yield key, label
                continue
            lag = 1
            while key.format(lag=lag) in present:
                yield key.format(lag=lag), label.format(lag=lag)
                lag += 1

    def _controls(self, columns: list[Mapping[str, Any]]) -> Iterator[Entry]:
        for column in columns:
            fitted = self.numbers["r2", column["key"]]
            yield Entry(fitted.ours if fitted.basis == "missing" else "yes", source=fitted[1:3])
            if self.compare:
                yield Entry("yes", muted=True)

    def _entries(self, row: str, columns: list[Mapping[str, Any]]) -> list[Entry]:
        entries = []
        for column in columns:
            if "errors_of" in column:
                errors = (self.numbers.get((f"{row}_se", key), Number()).value for key in column["errors_of"])
                known = [error for error in errors if math.isfinite(error)]
                entries.append(
                    Entry(number(max(known), 3), italic=True, in_parentheses=True) if known else Entry()
                )
            else:
                entries += self._pair(row, column["key"])[: self._span(column)]
        return entries

    def _pair(self, row: str, column: str) -> list[Entry]:
        """Ours, then the published one."""
        if (found := self.numbers.get((row, column))) is None:
            return [Entry(), Entry()]
        is_error, exists = row.endswith("_se"), found.basis != "missing"
        style = Entry(italic=is_error or _is_out_of_sample(row, column), in_parentheses=is_error)
        p_value = self.numbers.get((f"{row}_p", column), Number()).value
        ranked = self.layout.get("bold_likelihoods", False) and row in _LIKELIHOODS
        ours = replace(
            style if exists else Entry(),
            text=number(found.value, 0) if row == "months" else found.ours,
            bold=ranked and column in largest_likelihoods(self.numbers, row),
            stars="*" * sum(p_value < level for level in self.star_levels),
            sign=SIGNS.get(found.status, ""),
            source=(found.basis, found.note),
        )
        if not found.published:
            return [ours, Entry()]
        rivals = (float(other.published) for (name, _), other in self.numbers.items() if name == row)
        is_best = ranked and float(found.published) == max(rivals)
        return [ours, replace(style, text=found.theirs, bold=is_best, muted=True)]


def paper_table(
    layout: Mapping[str, Any], numbers: Numbers, star_levels: Sequence[float], compare: bool = False
) -> Table:
    """With `compare`, each of our numbers has the published one beside it."""
    builder = _Builder(layout, numbers, star_levels, compare)
    dense = layout.get("dense", False)
    return Table(
        Markup(layout["title"]),
        [builder.panel(spec) for spec in layout["panels"]],
        Markup(layout["note"]),
        small=dense,
        long=dense and compare,
        wide=dense and compare,
    )


def standalone_table(
    templates: Templates, name: str, cells: pd.DataFrame, published: pd.DataFrame, settings: Mapping[str, Any]
) -> str:
    """tables/table_<name>.tex, with our numbers only."""
    numbers = numbers_of(name.upper(), cells, published)
    table = paper_table(templates.layout(name, settings), numbers, settings["report"]["star_levels"])
    place = {"label": f"table_{name}", "number": exhibit_number(name), "placement": "htbp"}
    heading = "% Written by dhng. It needs \\usepackage{amssymb,booktabs} and a line of about 6.5 inches.\n"
    return heading + templates.render("layout/table.tex.jinja", table=table, **place)
