"""The report's tables that the paper does not have, from their layouts in paper/further_tables.yaml."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import groupby
from typing import Any

from markupsafe import Markup

from dhng.report import formats
from dhng.report.basis_labels import BasisLabels, reasons
from dhng.report.printed_table import PrintedCell, PrintedRow, PrintedTable, TablePart
from dhng.report.templates import Record


def further_table(layout: Record, records: Sequence[Record], compare: bool) -> PrintedTable:
    """Lay out records, without empty columns. A record's `basis` and `note` label its row.

    Muted columns hold the paper's numbers, and are left out without `compare`.
    """
    columns = [
        column
        for column in layout["columns"]
        if any(_value(column, record) is not None for record in records)
        and (compare or not column.get("muted"))
    ]
    labels = BasisLabels((record["basis"] for record in records if "basis" in record), compare)
    rows: list[PrintedRow] = []
    for heading, members in groupby(records, lambda record: record.get("heading")):
        block = [PrintedRow(_cells(columns, record, labels)) for record in members]
        if heading:
            block.insert(0, PrintedRow([PrintedCell(heading, italic=True)]))
        rows += [replace(block[0], starts_block=True), *block[1:]]
    kinds = [column.get("width", "r" if "decimals" in column else "l") for column in columns]
    notes = [layout["note"], *labels.sentences, *reasons(record.get("note", "") for record in records)]
    return PrintedTable(
        title=layout["title"],
        parts=[TablePart(kinds, _header(columns), rows)],
        note=Markup(" ").join(notes),
        warning=labels.warning,
        small=layout.get("small", False),
        long=layout.get("long", False),
    )


def _header(columns: list[Record]) -> list[list[PrintedCell]]:
    names = [PrintedCell(column["label"], muted=column.get("muted", False)) for column in columns]
    if not any("group" in column for column in columns):
        return [names]
    groups = groupby(columns, lambda column: column.get("group", ""))
    return [[PrintedCell(name, span=len(list(members))) for name, members in groups], names]


def _cells(columns: list[Record], record: Record, labels: BasisLabels) -> list[PrintedCell]:
    first, *others = (
        PrintedCell(_text(column, record), muted=column.get("muted", False)) for column in columns
    )
    return [replace(first, mark=labels.mark(record.get("basis", ""))), *others]


def _value(column: Record, record: Record) -> Any:
    value = record.get(column["key"])
    if "decimals" in column:
        return value if formats.is_number(value) else None
    return value or None


def _text(column: Record, record: Record) -> str:
    value = _value(column, record)
    if value is None:
        return ""
    if "decimals" not in column:
        return column.get("names", {}).get(value, value)
    if column["key"] == "p_value":
        return formats.p_value(value)
    write = formats.signed if column.get("signed") else formats.number
    return write(value * column.get("scale", 1), column["decimals"])
