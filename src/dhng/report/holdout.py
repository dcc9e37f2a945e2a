"""The errors on option prices that no fit has seen, as a table in the form of Table 5."""

from collections.abc import Mapping
from typing import Any

from dhng.report.paper_tables import paper_table, table_file
from dhng.report.table import Table
from dhng.report.table_numbers import Number, Numbers
from dhng.report.templates import Templates

_SOURCES_PER_PANEL = 2


def holdout_numbers(facts: Mapping[str, Any]) -> Numbers:
    """Collect the table's numbers. A column's key is its source's place, then the fit or "count"."""
    places = {source["source"]: place for place, source in enumerate(facts.get("sources", []))}
    numbers = {}
    for row in facts.get("rows", []):
        if row["value"] is not None:
            place = places[row["source"]]
            basis = (row["basis"], row["note"])
            published = "" if row["published"] is None else f"{row['published']:.3f}"
            numbers[row["row"], f"{place}_{row['column']}"] = Number(row["value"], *basis, published)
            numbers[row["row"], f"{place}_count"] = Number(row["count"], *basis)
    return numbers


def holdout_table(templates: Templates, facts: Mapping[str, Any], settings: Mapping[str, Any]) -> Table:
    layout = templates.layout("holdout", settings, compare=True)
    if facts["basis"] == "missing":
        return Table(layout["title"], [], facts["note"])
    (panel,) = layout["panels"]
    columns = [
        column | {"group": source["source"], "key": f"{place}_{column['key']}"}
        for place, source in enumerate(facts["sources"])
        for column in panel["columns"]
    ]
    size = _SOURCES_PER_PANEL * len(panel["columns"])
    panels = [panel | {"columns": columns[first : first + size]} for first in range(0, len(columns), size)]
    return paper_table(layout | {"panels": panels}, holdout_numbers(facts), (), compare=True)


def standalone_holdout(templates: Templates, facts: Mapping[str, Any], settings: Mapping[str, Any]) -> str:
    """Write the text of tables/table_holdout.tex."""
    return table_file(templates, holdout_table(templates, facts, settings), "table_holdout")
