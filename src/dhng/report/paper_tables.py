"""Tables in the paper's form, from their layouts in paper/tables.yaml and a run's numbers."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from fnmatch import fnmatchcase
from itertools import groupby
from typing import Any

from markupsafe import Markup

from dhng.report.basis_labels import BasisLabels, reasons
from dhng.report.formats import decimals_of, listed, number
from dhng.report.printed_table import PrintedCell, PrintedRow, PrintedTable, TablePart
from dhng.report.table_numbers import TableNumber, TableNumbers

GRADE_MARKS = {"match": "✓", "close": "≈", "differs": "≠"}
STAR_LEVELS = (0.1, 0.05, 0.01)
_ON_COMPARISON = "The paper's numbers are in grey."
_ON_GRADES = "Our number matches the paper's (✓), is close to it (≈) or differs from it (≠)."

Spec = Mapping[str, Any]


@dataclass(frozen=True)
class _RowBlock:
    """Rows that stand together, with the numbers that they show. `stubs` has each row's labels by its key."""

    spec: Spec
    stubs: Mapping[str, list[str]]
    numbers: TableNumbers


def paper_table(layout: Spec, numbers: TableNumbers, compare: bool) -> PrintedTable:
    """Lay out a table, without empty rows or columns. With `compare`, the paper's numbers stand by ours."""
    panels = [(panel, list(_blocks(panel, numbers))) for panel in layout["panels"]]
    shown = [found for _, blocks in panels for block in blocks for found in block.numbers.values()]
    labels = BasisLabels((found.basis for found in shown), compare)
    writer = _TableWriter(layout, numbers, labels, compare)
    parts = []
    notes = [layout["note"]]
    for panel, blocks in panels:
        if panel_parts := writer.parts(panel, blocks):
            parts += panel_parts
            notes.append(panel.get("note", ""))
    notes += _days_used(layout, numbers)
    if compare:
        notes += _on_comparison(shown)
    notes += labels.sentences
    notes += reasons(found.note for found in shown)
    widest = max(part.columns.count("r") for part in parts)
    return PrintedTable(
        title=layout["title"],
        parts=parts,
        note=Markup(" ").join(note for note in notes if note),
        warning=labels.warning,
        small=widest > layout.get("small_beyond", math.inf),
        long=layout.get("long", False),
        wide=widest > layout.get("sideways_beyond", math.inf),
    )


class _TableWriter:
    def __init__(self, layout: Spec, numbers: TableNumbers, labels: BasisLabels, compare: bool) -> None:
        self._layout = layout
        self._numbers = numbers
        self._compare = compare
        self._labels = labels

    def parts(self, panel: Spec, blocks: list[_RowBlock]) -> list[TablePart]:
        """Lay out a panel, in several parts if it has too many columns for one."""
        filled = {column for block in blocks for _, column in block.numbers}
        columns = [column for column in _columns(panel, self._numbers) if column["key"] in filled]
        if not columns:
            return []
        compared = set()
        if self._compare:
            for block in blocks:
                compared |= {column for (_, column), found in block.numbers.items() if found.is_compared}
        printed_columns = len(columns) + len(compared)
        count = math.ceil(printed_columns / panel.get("most_columns", printed_columns))
        size = math.ceil(len(columns) / count)
        return [
            self._part(panel, blocks, columns[first : first + size], compared)
            for first in range(0, len(columns), size)
        ]

    def _part(
        self, panel: Spec, blocks: list[_RowBlock], columns: list[Spec], compared: set[str]
    ) -> TablePart:
        widths = {column["key"]: 2 if column["key"] in compared else 1 for column in columns}
        stubs = panel.get("stubs", [""])
        kinds: list[str | float] = [panel.get("stub_width", "l") for _ in stubs]
        kinds += ["r"] * sum(widths.values())
        rows = [row for block in blocks for row in self._rows(block, columns, widths)]
        return TablePart(kinds, _header(stubs, columns, widths), rows, title=panel.get("title", ""))

    def _rows(self, block: _RowBlock, columns: list[Spec], widths: Mapping[str, int]) -> list[PrintedRow]:
        rows = []
        for key, labels in block.stubs.items():
            stubs = [PrintedCell(label) for label in labels]
            if word := block.spec.get("word"):
                rows.append(PrintedRow(stubs + _word_cells(word, widths)))
            elif any((key, column) in block.numbers for column in widths):
                rows.append(PrintedRow(stubs + self._cells(block, key, columns, widths)))
                errors = f"{key}_se"
                if self._layout.get("errors_below") and any((errors, one) in self._numbers for one in widths):
                    blanks = [PrintedCell() for _ in labels]
                    rows.append(
                        PrintedRow(blanks + self._cells(block, errors, columns, widths), attached=True)
                    )
        if not rows:
            return []
        if "heading" in block.spec:
            rows.insert(0, PrintedRow([PrintedCell(block.spec["heading"], italic=True)]))
        return [replace(rows[0], starts_block=True), *rows[1:]]

    def _cells(
        self, block: _RowBlock, row: str, columns: list[Spec], widths: Mapping[str, int]
    ) -> list[PrintedCell]:
        cells = []
        for column in columns:
            key = column["key"]
            ours = PrintedCell()
            theirs = PrintedCell()
            if (row.removesuffix("_se"), key) in block.numbers and (row, key) in self._numbers:
                decimals = self._decimals(block, column)
                ours = self._ours(block, row, key, decimals)
                theirs = self._theirs(row, key, decimals)
            cells.append(ours)
            if widths[key] == 2:
                cells.append(theirs)
        return cells

    def _decimals(self, block: _RowBlock, column: Spec) -> int:
        decimals = block.spec.get("decimals", column.get("decimals", self._layout["decimals"]))
        if "digits" in column:
            largest = max(found.value for (_, key), found in self._numbers.items() if key == column["key"])
            decimals = max(decimals, column["digits"] - 1 - math.floor(math.log10(largest)))
        return decimals

    def _ours(self, block: _RowBlock, row: str, column: str, decimals: int) -> PrintedCell:
        found = self._numbers[row, column]
        is_error = row.endswith("_se")
        # A standard error that would print as 0 gets more digits, and so does its estimate if that would too.
        error = found if is_error else self._numbers.get((f"{row}_se", column))
        if error and error.value > 0 and self._layout.get("errors_below"):
            prints_as_zero = round(max(error.value, abs(found.value)), decimals) == 0
            decimals = -math.floor(math.log10(error.value)) if prints_as_zero else decimals
        stars = ""
        if p_value := self._numbers.get((f"{row}_p", column)):
            stars = "".join("*" for level in STAR_LEVELS if p_value.value < level)
        mark = self._labels.mark(found.basis)
        if self._compare and found.status:
            mark = GRADE_MARKS[found.status]
        return PrintedCell(
            text=number(found.value, decimals),
            bold=block.spec.get("bold_largest", False) and column == _largest(block.numbers, row),
            italic=is_error or _is_of_unseen_prices(row, column),
            in_parentheses=is_error,
            stars=stars,
            mark=mark,
        )

    def _theirs(self, row: str, column: str, decimals: int) -> PrintedCell:
        found = self._numbers[row, column]
        if not found.is_compared:
            return PrintedCell()
        is_error = row.endswith("_se")
        return PrintedCell(
            text=found.in_paper(decimals),
            muted=True,
            italic=is_error or _is_of_unseen_prices(row, column),
            in_parentheses=is_error,
            stars=_published_stars(self._layout, row, column),
            padding="\N{FIGURE SPACE}" * (decimals - decimals_of(found.published)),
        )


def _columns(panel: Spec, numbers: TableNumbers) -> list[Spec]:
    """List a panel's columns. A panel that names none, as the regressions', has those of its numbers."""
    if "columns" in panel:
        return panel["columns"]
    keys = sorted({column for _, column in numbers}, key=lambda key: int(key.strip("()")))
    return [{"key": key, "label": key} for key in keys]


def _header(stubs: list[str], columns: list[Spec], widths: Mapping[str, int]) -> list[list[PrintedCell]]:
    blanks = [PrintedCell() for _ in stubs]
    header = []
    if "group" in columns[0]:
        groups = [
            PrintedCell(name, span=sum(widths[column["key"]] for column in members))
            for name, members in groupby(columns, lambda column: column["group"])
        ]
        header.append(blanks + groups)
    names = [PrintedCell(column["label"], span=widths[column["key"]]) for column in columns]
    header.append([PrintedCell(stub) for stub in stubs] + names)
    if 2 in widths.values():
        sides = []
        for width in widths.values():
            sides += [PrintedCell("ours"), PrintedCell("paper", muted=True)][:width]
        header.append(blanks + sides)
    return header


def _word_cells(word: str, widths: Mapping[str, int]) -> list[PrintedCell]:
    cells = []
    for width in widths.values():
        cells += [PrintedCell(word), PrintedCell()][:width]
    return cells


def _blocks(panel: Spec, numbers: TableNumbers) -> Iterator[_RowBlock]:
    """Give each block its rows. A key with a * stands for the run's rows that no other key names."""
    named = {key for spec in panel["blocks"] for key in spec["rows"]}
    unnamed = {
        row: found.label or row
        for (row, _), found in numbers.items()
        if row not in named and not row.endswith("_se") and not _is_p_value(row, numbers)
    }
    for spec in panel["blocks"]:
        labels = {}
        for key, label in spec["rows"].items():
            if "*" not in key:
                labels[key] = label if isinstance(label, list) else [label]
                continue
            for row in [row for row in unnamed if fnmatchcase(row, key)]:
                labels[row] = [label.format(name=unnamed.pop(row), lag=row.rpartition("_")[2])]
        block = _RowBlock(spec, labels, {key: found for key, found in numbers.items() if key[0] in labels})
        if spec.get("by_sample"):
            yield from _likelihoods_by_sample(block)
        else:
            yield block


def _is_p_value(row: str, numbers: TableNumbers) -> bool:
    return row.endswith("_p") and any(other == row.removesuffix("_p") for other, _ in numbers)


def _likelihoods_by_sample(block: _RowBlock) -> Iterator[_RowBlock]:
    """Divide the likelihoods by the days that they sum over, since only those of one sample compare.

    Every fit prices the same options, so that row goes with the fits to options. A sum of returns and options
    over different days is left out.
    """
    spans = {column: found.span for (row, column), found in block.numbers.items() if row == "loglik_r"}
    option_span = next((span for column, span in spans.items() if column.endswith("_opt")), None)
    samples: dict[str, dict[tuple[str, str], TableNumber]] = defaultdict(dict)
    for (row, column), found in block.numbers.items():
        span = spans[column]
        if row == "loglik_opt":
            span = option_span or span
        if row != "loglik_r_opt" or span == option_span:
            samples[span][row, column] = found
    for span, numbers in samples.items():
        heading = Markup("{}, {}").format(block.spec["heading"], span)
        yield _RowBlock({**block.spec, "heading": heading}, block.stubs, numbers)


def _largest(numbers: TableNumbers, row: str) -> str | None:
    """Find the column with a row's largest number. A simulated one does not compete with real ones."""
    in_row = {column: found for (key, column), found in numbers.items() if key == row}
    rivals = {column: found for column, found in in_row.items() if found.basis != "simulated"} or in_row
    return max(rivals, key=lambda column: rivals[column].value) if len(rivals) > 1 else None


def _is_of_unseen_prices(row: str, column: str) -> bool:
    """Tell whether a cell is a likelihood that includes prices to which its column was not fitted."""
    prices = row.rpartition("_")[2]
    return row.startswith("loglik") and prices != "r" and prices != column.rpartition("_")[2]


def _published_stars(layout: Spec, row: str, column: str) -> str:
    counts = layout.get("published_stars", {}).get(row)
    return "*" * int(counts[int(column.strip("()")) - 1]) if counts else ""


def _days_used(layout: Spec, numbers: TableNumbers) -> Iterator[str]:
    """Say which days the rows in the layout's `days` use, and name the columns where those differ."""
    names = {
        column["key"]: column.get("name", column["label"])
        for panel in layout["panels"]
        for column in _columns(panel, numbers)
    }
    for row, opening in layout.get("days", {}).items():
        columns_by_span: dict[str, dict[str, None]] = defaultdict(dict)
        for key, name in names.items():
            if (found := numbers.get((row, key))) and found.span:
                columns_by_span[found.span][name] = None
        if len(columns_by_span) == 1:
            yield Markup("{} {}.").format(opening, *columns_by_span)
        elif columns_by_span:
            clauses = [Markup("{} for {}").format(span, listed(of)) for span, of in columns_by_span.items()]
            yield Markup("{} {}.").format(opening, Markup(", and from ").join(clauses))


def _on_comparison(shown: list[TableNumber]) -> list[str]:
    sentences = []
    if any(found.is_compared for found in shown):
        sentences.append(_ON_COMPARISON)
    if any(found.status for found in shown):
        sentences.append(_ON_GRADES)
    return sentences
