"""Daily series from files that a user names, in any layout of dhng.io.vendors.daily."""

from collections.abc import Sequence
from dataclasses import replace

import pandas as pd

from dhng.checks.column import Column
from dhng.checks.findings import notify
from dhng.checks.series import Rules, checked_rates
from dhng.checks.trust import Trust
from dhng.errors import Finding, InputError
from dhng.files import StrPath
from dhng.io.daily.candidates import UNKNOWN, choose_from
from dhng.io.daily.merging import checked_values, join_parts
from dhng.io.daily.series_file import SeriesFile, as_file, read_layout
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
    """Return the role and the unchecked series that `name` heads, or else the best for one of `roles`.

    `setting` is the key by which the user would give the name.
    """
    found: dict[str, list[Column]] = {}
    simulated = False
    tables = open_tables(path, TableOptions.of(settings))
    for series, role, column in choose_from(tables, settings, roles, name, setting, by_file_name=True):
        _announce(file := as_file(series, {}))
        simulated |= file.simulated
        found.setdefault(role, []).append(column)
    role = min(found, key=roles.index)
    values = join_parts(role, found[role])
    return role, found[role][0].having(mark_simulated(values) if simulated else values)


def read_series(path: StrPath, *, kind: str = "series", settings: MarketSettings | None = None) -> pd.Series:
    """Return the first series of `tidy_series`, by date."""
    return tidy_series(kind, [path], settings).set_index("date").iloc[:, 0].dropna()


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
        for role, column in _columns(path, roles, name, settings):
            parts.setdefault(role, []).append(column.having(_as_checked(role, column, settings)))
    frame = pd.DataFrame({role: join_parts(role, columns) for role, columns in parts.items()})
    return frame.rename_axis("date").reset_index()


def read_series_files(path: StrPath, settings: MarketSettings) -> list[SeriesFile]:
    """Read the file's tables of series, unchecked: one, or several in an archive."""
    tables = open_tables(path, TableOptions.of(settings))
    return [read_layout(table, settings) for table in list(filter(find_layout, tables)) or tables[:1]]


def _columns(
    path: StrPath, roles: Sequence[str], name: str | None, settings: MarketSettings
) -> list[tuple[str, Column]]:
    """Read all series that are identified as one of `roles`, or else the one that can be chosen."""
    found = []
    for table in [] if name else filter(find_layout, open_tables(path, TableOptions.of(settings))):
        file = read_layout(table, settings)
        wanted = file.columns if roles == (UNKNOWN,) else [role for role in roles if role in file.columns]
        if wanted:
            _announce(file)
        found += [(role, file.columns[role]) for role in wanted]
    return found or [read_column(path, roles, name, "column", settings)]


def _announce(file: SeriesFile) -> None:
    for finding in file.findings:
        notify(finding)
    if file.simulated:
        notify(Finding("simulated", file.name, "holds simulated data"))


def _as_checked(role: str, column: Column, settings: MarketSettings) -> pd.Series:
    def check(rules: Rules) -> pd.Series:
        if role == "rate_percent":
            return (100 * checked_rates(column, rules)).round(12)
        return column.values.dropna() if role in (UNKNOWN, "skew") else checked_values(role, column, rules)

    rules = replace(Rules.of(settings), calendar=None)  # the file may be of any market
    try:
        return check(rules)
    except InputError as doubt:
        values = check(replace(rules, trust=Trust.of("all")))
        notify(doubt.finding)
        return values
