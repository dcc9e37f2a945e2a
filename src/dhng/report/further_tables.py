"""The report's tables that the paper does not have, from their layouts in paper/further_tables.yaml."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import pandas as pd
from markupsafe import Markup

from dhng.data.daily.manifest import without_days
from dhng.report import formats
from dhng.report.scorecard import KINDS, Tolerances, rules, tally
from dhng.report.table import Entry, Panel, Row, Table
from dhng.report.templates import exhibit_number

Record = Mapping[str, Any]

_CHECKSUM_DIGITS = 12


def further_table(layout: Record, records: Sequence[Record]) -> Table:
    """A record's `basis` and `note`, if it has them, mark each of its numbers."""
    columns = layout["columns"]
    kinds = [column.get("width", "r" if "decimals" in column else "l") for column in columns]
    header = [Entry(Markup(column["label"])) for column in columns]
    groups = [record.get(layout.get("group_by", "")) for record in records]
    rows = [
        Row(
            [_entry(column, record) for column in columns],
            gap=index > 0 and groups[index - 1] != groups[index],
        )
        for index, record in enumerate(records)
    ]
    panel = Panel(kinds, [header], rows)
    small, long = (layout.get(key, False) for key in ("small", "long"))
    return Table(Markup(layout["title"]), [panel], Markup(layout["note"]), small, long)


def _entry(column: Record, record: Record) -> Entry:
    value, basis = record.get(column["key"]), record.get("basis", "")
    if "decimals" not in column:
        return Entry("" if value is None else column.get("names", {}).get(value, str(value)))
    if not formats.is_number(value) and basis != "missing":
        return Entry()
    if column["key"] == "p_value":
        text = formats.p_value(value)
    elif value is not None and column["decimals"] == 0:
        text = formats.count(value).replace("-", formats.MINUS)
    else:
        text = formats.number(None if value is None else value * column.get("scale", 1), column["decimals"])
    return Entry(text, source=(basis, record.get("note", "")))


def count_records(card: pd.DataFrame) -> list[Record]:
    tables = [
        {"table": f"Table {exhibit_number(str(name))}", "part": "tables"} | tally(rows)
        for name, rows in card.groupby("table", sort=False)
    ]
    return [*tables, {"table": "All"} | tally(card)]


def tolerance_records(card: pd.DataFrame, tolerances: Tolerances) -> list[Record]:
    graded = rules(card, card["published"].astype(float))["kind"][card["status"] != ""]

    def limit(kind: str, status: str) -> str:
        value, unit = tolerances[kind][status], KINDS[kind][1]
        if unit == "relative":
            return formats.percent(value)
        return f"{value:g} {unit.removesuffix('s') if value == 1 else unit}"

    return [
        {"kind": name, "graded": (graded == kind).sum()}
        | {status: limit(kind, status) for status in ("match", "close")}
        for kind, (name, _) in KINDS.items()
    ]


def file_records(manifest: pd.DataFrame, most: int) -> list[Record]:
    """What was removed from option files is left to the table of attrition."""
    return [
        row
        | {
            "role": row["role"].replace("_", " "),
            "sha256": row["sha256"][:_CHECKSUM_DIGITS],
            "notes": without_days(row["notes"]).partition("removed:")[0].strip("; "),
        }
        for row in manifest.head(most).to_dict("records")
    ]


def attrition_records(attrition: pd.DataFrame, basis: str) -> Iterable[Record]:
    """The steps that removed any quote, over all years."""
    totals = attrition.drop(columns="year").sum()
    left = totals["read"]
    yield {"step": "read", "left": left, "basis": basis}
    for step, removed in totals.drop(["read", "selected"]).items():
        if removed:
            left -= removed
            yield {"step": str(step).replace("_", " "), "removed": removed, "left": left, "basis": basis}
