"""A table's daily series, as far as its header, its name and its values identify them."""

from dataclasses import dataclass, field
from pathlib import Path

import pandas as pd

from dhng.checks.column import Column
from dhng.errors import Finding, InputError, Remedy
from dhng.io.daily.candidates import RETURNS, UNKNOWN, SeriesTable, role_of_file
from dhng.io.daily.headings import Candidate
from dhng.io.daily.identity import DESCRIPTIONS, role_of_values
from dhng.io.formats.tables import Table
from dhng.io.vendors.daily import find_layout
from dhng.labels import SIMULATED_MARK
from dhng.settings.market import MarketSettings

# The roles that can meet each need, of which the first is that of a lone column of levels.
ROLES = {
    "index": ("close",),
    "total_return": ("total_return_index", "total_return"),
    "rate": ("rate_percent",),
    "vix": ("vix",),
}


@dataclass(frozen=True)
class SeriesFile:
    """What a table holds, by role: a key of identity.DESCRIPTIONS, one of RETURNS, or UNKNOWN."""

    path: Path
    name: str
    layout: str
    rows: int
    columns: dict[str, Column]
    findings: list[Finding] = field(default_factory=list)
    simulated: bool = False

    @property
    def series(self) -> dict[str, pd.Series]:
        """The values as written, without the blanks."""
        return {role: column.values.dropna() for role, column in self.columns.items()}

    @property
    def last_day(self) -> pd.Timestamp:
        return max(column.last_day for column in self.columns.values())

    def meets(self, need: str) -> bool:
        return any(role in self.columns for role in ROLES[need])

    @property
    def spacing(self) -> float:
        """The usual number of days from one value to the next, in the densest series."""
        steps = [s.index.to_series().diff().dt.days.median() for s in self.series.values() if len(s) > 1]
        return min(steps, default=1)

    @property
    def is_daily(self) -> bool:
        return self.spacing < 5


def as_file(series: SeriesTable, columns: dict[str, Column]) -> SeriesFile:
    table, rows = series.table, series.rows
    columns = {role: column for role, column in columns.items() if len(column.values)}
    simulated = table.has(SIMULATED_MARK)
    return SeriesFile(
        table.path, table.name, series.layout.name, len(rows.block), columns, rows.findings, simulated
    )


def read_layout(table: Table, settings: MarketSettings) -> SeriesFile:
    """Read every series that the header, the file's name or the values identify. A lone other is UNKNOWN."""
    if find_layout(table) is None:
        cause = f"is in no known layout of daily series; its columns are {table.describe_columns()}"
        remedy = Remedy("name the one to take with --column, or in market.columns")
        raise InputError(Finding("which_column", table.name, cause, remedy))
    series = SeriesTable(table, settings)
    used = [each for each in series.candidates if each.role]
    columns = series.identified([str(each.role) for each in used])
    others = series.with_numbers([each for each in series.candidates if not each.role])
    lone = [each for each in others if each.is_close] or others * (not used)
    if len(lone) == 1:
        role, column = _identify(series, lone[0])
        columns.setdefault(UNKNOWN if role in columns else role, column)
        used += lone
    headed = series.candidates[0].role if len(series.candidates) == 1 else None
    if headed in DESCRIPTIONS and (named := role_of_file(table)) and named != headed:
        series.rows.note("misnamed", f"is named like {DESCRIPTIONS[named]}, but holds {DESCRIPTIONS[headed]}")
    if used:
        series.note_lookalikes(used, ("close", "total_return_index", "vix", "rate_percent"))
    return as_file(series, columns)


def _identify(series: SeriesTable, candidate: Candidate) -> tuple[str, Column]:
    """Read a column that the header does not identify, and find its role by the file's name or its values."""
    table, kind = series.table, candidate.kind
    named = role_of_file(table)
    if kind in RETURNS:
        return ("total_return" if named == "total_return_index" else UNKNOWN), series.read(candidate, kind)
    column = series.read(candidate, named or ("close" if candidate.is_close else UNKNOWN))
    values = column.values.dropna()
    if named == "rate_percent" or table.has(SIMULATED_MARK) or values.empty:
        return named or UNKNOWN, column
    found = role_of_values(values, series.layout.name == "cboe")
    # A name that rules out the VIX is always believed.
    if named in ("close", "total_return_index", "vix") and found and found != named:
        need = next(need for need, roles in ROLES.items() if named in roles)
        seems, holds = DESCRIPTIONS[named], DESCRIPTIONS[found]
        cause = f"is named like {seems}, but its dates and values are those of {holds}"
        remedy = Remedy("rename it, or if the name is right, say", {f"market.files.{need}": table.path.name})
        column.refuse("misnamed", cause, remedy)
    return named or found or UNKNOWN, column
