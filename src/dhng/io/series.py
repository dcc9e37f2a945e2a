"""Daily series from files that a user names, in any layout of dhng.io.vendors.daily."""

from collections.abc import Sequence
from dataclasses import replace

import pandas as pd

from dhng.checks.column import Column
from dhng.checks.findings import notify
from dhng.checks.series import Rules
from dhng.checks.trust import Trust
from dhng.errors import Finding, InputError
from dhng.files import StrPath
from dhng.io.daily.choice import choose_from
from dhng.io.daily.identity import UNKNOWN
from dhng.io.daily.merging import checked_values, join_parts
from dhng.io.daily.series_file import SeriesFile
from dhng.io.formats.tables import TableOptions, open_tables
from dhng.io.vendors.daily import find_layout
from dhng.labels import mark_simulated
from dhng.settings.market import MarketSettings

# The roles that each kind can give. A series that nothing identifies is taken to be the first.
ROLES_OF_KIND = {
    "index": ("close", "price_return", "total_return", "total_return_index"),
    "total_return": ("total_return_index", "total_return"),
    "vix": ("vix", "vix9d", "vix3m", "vix6m", "other_volatility"),
    "rate": ("rate_percent",),
}
KINDS = (*ROLES_OF_KIND, "series")


def read_column(
    path: StrPath, roles: Sequence[str], name: str | None, setting: str, settings: MarketSettings
) -> tuple[str, Column]:
    """Return the role and the unchecked series that `choose_from` takes, joined from all its parts."""
    files = choose_from(path, roles, name, setting, settings, by_file_name=True)
    for file in files:
        _announce(file)
    role = next(role for role in roles if any(role in file.columns for file in files))
    parts = [file.columns[role] for file in files if role in file.columns]
    values = join_parts(role, parts)
    return role, parts[0].having(mark_simulated(values) if any(file.simulated for file in files) else values)


def tidy_series(
    kind: str, paths: Sequence[StrPath], settings: MarketSettings | None = None, name: str | None = None
) -> pd.DataFrame:
    """Return `date` and each series of this kind in the files, or the one that `name` heads.

    Returns are logs, and rates percent a year. What a fit would refuse is printed with a warning.
    """
    settings = settings or MarketSettings()
    roles = ROLES_OF_KIND.get(kind, (UNKNOWN,))
    parts: dict[str, list[Column]] = {}
    for path in paths:
        identified = [] if name else _identified(path, roles, settings)
        for role, column in identified or [read_column(path, roles, name, "column", settings)]:
            parts.setdefault(role, []).append(column.having(_as_checked(role, column, settings)))
    frame = pd.DataFrame({role: join_parts(role, columns) for role, columns in parts.items()})
    return frame.rename_axis("date").reset_index()


def _identified(path: StrPath, roles: Sequence[str], settings: MarketSettings) -> list[tuple[str, Column]]:
    found = []
    for table in filter(find_layout, open_tables(path, TableOptions.of(settings))):
        file = SeriesFile(table, settings).take_all()
        wanted = file.columns if roles == (UNKNOWN,) else [role for role in roles if role in file.columns]
        if wanted:
            _announce(file)
        found += [(role, file.columns[role]) for role in wanted]
    return found


def _announce(file: SeriesFile) -> None:
    for finding in file.findings:
        notify(finding)
    if file.simulated:
        notify(Finding("simulated", file.name, "holds simulated data"))


def _as_checked(role: str, column: Column, settings: MarketSettings) -> pd.Series:
    if role in (UNKNOWN, "skew"):
        return column.values.dropna()
    rules = replace(Rules.of(settings), calendar=None)  # the file may be of any market
    try:
        values = checked_values(role, column, rules)
    except InputError as doubt:
        values = checked_values(role, column, replace(rules, trust=Trust.of("all")))
        notify(doubt.finding)
    return (100 * values).round(12) if role == "rate_percent" else values
