"""The errors on option prices that no fit has seen, as a table in the form of Table 5."""

from collections.abc import Mapping
from typing import Any

from dhng.report.paper_tables import Spec, paper_table
from dhng.report.printed_table import PrintedTable
from dhng.report.table_numbers import TableNumber

_SOURCES_PER_PANEL = 2


def holdout_table(layout: Spec, facts: Mapping[str, Any], compare: bool) -> PrintedTable:
    """Repeat the layout's columns for each source of prices."""
    numbers = {}
    for row in facts["rows"]:
        if row["value"] is not None:
            source = row["source"]
            error = TableNumber(row["value"], row["basis"], row["note"])
            numbers[row["row"], f"{source}_{row['column']}"] = error
            numbers[row["row"], f"{source}_count"] = error._replace(value=row["count"])
    (panel,) = layout["panels"]
    columns = [
        column | {"group": source["source"], "key": f"{source['source']}_{column['key']}"}
        for source in facts["sources"]
        for column in panel["columns"]
    ]
    size = _SOURCES_PER_PANEL * len(panel["columns"])
    panels = [panel | {"columns": columns[first : first + size]} for first in range(0, len(columns), size)]
    return paper_table({**layout, "panels": panels, "long": len(panels) > 1}, numbers, compare)
