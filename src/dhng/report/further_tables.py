"""The report's tables that the paper does not have, from their layouts in paper/further_tables.yaml."""

from collections.abc import Mapping, Sequence
from itertools import groupby
from typing import Any

from markupsafe import Markup

from dhng.report import formats
from dhng.report.marks import marked
from dhng.report.table import Entry, Panel, Row, Table
from dhng.study.cells import Basis

Record = Mapping[str, Any]


def further_table(layout: Record, records: Sequence[Record]) -> Table:
    """Lay out records, leaving out empty columns. A record's `basis` and `note` mark its numbers."""
    columns = [
        column
        for column in layout["columns"]
        if any(_value(column, record) is not None for record in records)
    ]
    kinds = [column.get("width", "r" if "decimals" in column else "l") for column in columns]
    header = [[Entry(column["label"]) for column in columns]]
    if any("group" in column for column in columns):
        groups = groupby(columns, lambda column: column.get("group", ""))
        header.insert(0, [Entry(name, len(list(same))) for name, same in groups])
    key = layout.get("heading_by") or layout.get("group_by", "")
    blocks = [
        (
            layout.get("headings", {}).get(name, name),
            [[_entry(column, one) for column in columns] for one in alike],
        )
        for name, alike in groupby(records, lambda record: record.get(key))
    ]
    rows: list[Row] = []
    for heading, block in blocks:
        lines = [[Entry(heading, italic=True)], *block] if "heading_by" in layout else block
        rows += [Row(entries, gap=bool(rows) and index == 0) for index, entries in enumerate(lines)]
    return marked(
        Table(layout["title"], [Panel(kinds, header, rows)], layout["note"], layout.get("small", False))
    )


def _value(column: Record, record: Record) -> Any:
    """Look up a column's value. A key with a dot looks inside the record's mapping of that name."""
    outer, _, inner = Markup(column["key"]).unescape().partition(".")
    value = (record.get(outer) or {}).get(inner) if inner else record.get(outer)
    if "decimals" in column:
        return value if formats.is_number(value) else None
    return None if value == "" else value


def _entry(column: Record, record: Record) -> Entry:
    value = _value(column, record)
    muted = column.get("muted", record.get("muted", False))
    is_ours = "basis" in record and not muted and column.get("marked", "decimals" in column)
    source = Basis(record["basis"], record.get("note", "")) if is_ours else None
    if value is None:
        return Entry(formats.UNAVAILABLE, source=source) if source and source.kind == "missing" else Entry()
    if "decimals" not in column:
        text = column.get("names", {}).get(value, value if isinstance(value, str) else str(value))
    elif column["key"] == "p_value":
        text = formats.p_value(value)
    else:
        write = formats.signed if column.get("signed") else formats.number
        text = write(value * column.get("scale", 1), column["decimals"])
    return Entry(text, muted=muted, source=source)
