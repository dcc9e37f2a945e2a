"""The rows of those further tables that do not show a facts file's rows as they are."""

import json
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping
from itertools import groupby
from pathlib import PurePath
from typing import Any

import pandas as pd
from markupsafe import Markup

from dhng.report import formats
from dhng.report.further_tables import Record
from dhng.report.scorecard import KINDS, Tolerances, rules, tally
from dhng.report.table_numbers import OBSERVED, Number
from dhng.report.templates import exhibit_number

_CHECKSUM_DIGITS = 8
_MOST_ALIKE = 3


def count_records(card: pd.DataFrame) -> list[Record]:
    tables = [
        {"table": f"Table {exhibit_number(str(name))}", "part": "tables"} | tally(rows)
        for name, rows in card.groupby("table", sort=False)
    ]
    return [*tables, {"table": "All"} | tally(card)]


def tolerance_records(card: pd.DataFrame, tolerances: Tolerances) -> list[Record]:
    graded = rules(card, pd.to_numeric(card["published"]))["kind"][card["status"] != ""]

    def limit(kind: str, status: str) -> str:
        value = tolerances[kind][status]
        unit = KINDS[kind][1]
        if unit == "relative":
            return formats.percent(value)
        return f"{value:g} {unit.removesuffix('s') if value == 1 else unit}"

    return [
        {"kind": name, "graded": (graded == kind).sum()}
        | {status: limit(kind, status) for status in ("match", "close")}
        for kind, (name, _) in KINDS.items()
    ]


def file_records(manifest: pd.DataFrame) -> list[Record]:
    """Many files of one folder and layout share a row. What was removed is left to the attrition table."""
    records: list[Record] = []
    rows = manifest.to_dict("records")
    for _, group in groupby(rows, lambda row: (PurePath(row["file"]).parent, row["role"], row["layout"])):
        alike = [_file_record(row) for row in group]
        records += alike if len(alike) <= _MOST_ALIKE else [_files_record(alike)]
    return records


def _file_record(row: Record) -> Record:
    return {
        **row,
        "role": row["role"].replace("_", " "),
        "rows": pd.to_numeric(row["rows"], errors="coerce"),
        "sha256": row["sha256"][:_CHECKSUM_DIGITS],
        "notes": row["remarks"],
    }


def _files_record(alike: list[Record]) -> Record:
    days = [row[end] for row in alike for end in ("first", "last") if row[end]]
    return {
        "file": f"{alike[0]['file']} and {len(alike) - 1:,} more",
        "role": alike[0]["role"],
        "rows": pd.Series([row["rows"] for row in alike]).sum(),
        "first": min(days, default=""),
        "last": max(days, default=""),
    }


def attrition_records(attrition: pd.DataFrame, basis: str) -> Iterator[Record]:
    """List the steps that removed any quote, over all years."""
    totals = attrition.drop(columns="year").sum()
    left = totals["read"]
    yield {"step": "read", "left": left, "basis": basis}
    for step, removed in totals.drop(["read", "selected"]).items():
        if removed:
            left -= removed
            yield {"step": str(step).replace("_", " "), "removed": removed, "left": left, "basis": basis}


def setting_records(changed: Mapping[str, Any]) -> Iterator[Record]:
    for key, value in changed.items():
        text = value if isinstance(value, str) else json.dumps(value, ensure_ascii=False, default=str)
        yield {"setting": Markup("<code>{}</code>").format(key), "value": text}


def claim_records(claims: Record, main: bool) -> list[Record]:
    """Lay out the main claims, or the others, with a record for each part that has a value to show.

    A simulated value is no evidence, so it is not shown. What a claim needs has a number, for a note.
    """
    titles = {group["key"]: group["title"] for group in claims["groups"]}
    by_name = {row["claim"]: row for row in claims["rows"]}
    needs: dict[str, int] = {}
    records: list[Record] = []
    for claim in (one for one in claims["claims"] if _is_main(one, by_name) == main):
        parts = [by_name[name] for name in claim["parts"]]
        for row in [part for part in parts if part["verdict"] or part["proxy"]] or parts[:1]:
            record = {key: row[key] for key in ("printed", "verdict", "proxy")}
            record |= {"group": titles[row["group"]], "measure": formats.capitalised(row["measure"])}
            record["statement"] = f"{row['statement'].removesuffix('.')} ({row['place']})."
            if row["verdict"] or row["proxy"]:
                record["shown"] = row["shown"]
            else:
                record["needs"] = formats.listed(row["needed"])
                record["need"] = needs.setdefault(record["needs"], len(needs) + 1)
                record["verdict"] = f"needs ({record['need']})"
            records.append(record)
    return records


def _is_main(claim: Record, rows: Mapping[str, Record]) -> bool:
    return bool(rows[claim["claim"]]["main"] or claim["verdict"] == "fails" or claim["proxy"] == "disagrees")


def choice_records(choices: Iterable[Record]) -> Iterator[Record]:
    for row in choices:
        effect = row["effect"] if row["basis"] in (*OBSERVED, "model") else ""
        yield {
            "topic": row["topic"],
            "name": Markup("{}{}<br><code>{}</code>").format(
                row["name"], "†" * row["after_seeing"], row["setting"]
            ),
            "used": row["used"],
            "alternatives": row["alternatives"],
            "reason": Markup("{} <i>{}</i>").format(row["reason"], formats.sentence(effect)),
        }


def definition_records(rows: Iterable[Record], cell: Callable[[str, str, str], Number]) -> Iterator[Record]:
    """List each variable's definitions, and then its published numbers, if any."""
    for variable, group in groupby(rows, lambda row: row["variable"]):
        alike = list(group)
        name = formats.capitalised(alike[0]["name"])
        column = alike[0]["column"]
        for row in alike:
            label = Markup("<b>{}</b>" if row["used"] else "{}").format(row["label"])
            yield {**row, "name": name, "label": label}
        keys = {"coefficient": variable, "se": f"{variable}_se", "r2": "r2", "rho1": "rho1"}
        printed = {
            key: cell("S5", row, column).published or cell("6", row, column).published
            for key, row in keys.items()
        }
        if any(printed.values()):
            published = {key: float(text) for key, text in printed.items() if text}
            yield {"name": name, "label": "published", "muted": True} | published


def under_headings(groups: Mapping[str, Iterable[Record]]) -> list[Record]:
    return [{**row, "heading": heading} for heading, rows in groups.items() for row in rows]


def labelled(rows: Iterable[Record], labels: Mapping[str, str]) -> list[Record]:
    """Give records the labels of the paper's rows, in the paper's order."""
    by_row = {record["row"]: record for record in rows}
    return [{**by_row[row], "label": label} for row, label in labels.items() if row in by_row]


def side_by_side(rows: Iterable[Record], keys: Iterable[str], by: str, values: Iterable[str]) -> list[Record]:
    """Join the rows that share `keys` into one record, in which each of `values` maps from their `by`."""
    groups = defaultdict(list)
    for row in rows:
        if row["basis"] != "missing":
            groups[tuple(row[key] for key in keys)].append(row)
    return [
        {**alike[0]} | {value: {str(row[by]): row[value] for row in alike} for value in values}
        for alike in groups.values()
    ]


def ours_and_published(facts: Record) -> list[Record]:
    """Rows that are each one measure, as a record of ours and one of the paper's."""
    ours, theirs = ({row["measure"]: row[key] for row in facts["rows"]} for key in ("value", "published"))
    return [
        {"label": "Ours", "value": ours, "basis": facts["basis"], "note": facts["note"]},
        {"label": "Paper", "value": theirs, "muted": True},
    ]
