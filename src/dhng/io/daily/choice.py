"""The series that a user means, in files that they name."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import product
from typing import NoReturn

import pandas as pd

from dhng.checks.column import Column
from dhng.checks.findings import notify
from dhng.checks.rules import Rules, Trust
from dhng.errors import InputError
from dhng.files import StrPath
from dhng.io.daily.headings import Candidate
from dhng.io.daily.identity import DESCRIPTIONS, RETURNS, UNKNOWN
from dhng.io.daily.merging import checked_values, join_parts
from dhng.io.daily.series_file import SeriesFile
from dhng.io.formats.header import column_key
from dhng.io.formats.opening import open_tables
from dhng.io.vendors.daily import find_layout
from dhng.labels import mark_simulated
from dhng.settings.config import Config

# The roles that each kind can give. A series that nothing identifies is taken to be the first.
ROLES_OF_KIND = {
    "index": ("close", "price_return", "total_return", "total_return_index"),
    "total_return": ("total_return_index", "total_return"),
    "vix": ("vix", "vix9d", "vix3m", "vix6m", "other_volatility"),
    "rate": ("rate_percent",),
    "series": (UNKNOWN,),
}
_MOST_LISTED = 8
_WANTED = {
    UNKNOWN: "series with values",
    "close": "index",
    "total_return_index": "closes of an index",
    "total_return": "returns",
    "vix": "volatility index",
    "rate_percent": "rate",
}


def read_column(
    path: StrPath, roles: Sequence[str], name: str | None, setting: str, config: Config
) -> tuple[str, Column]:
    """Return the role and the unchecked series that `choose_from` takes, joined from all its parts."""
    files = choose_from(path, roles, name, setting, config, by_file_name=True)
    _announce(*files)
    role = next(role for role in roles if any(role in file.columns for file in files))
    parts = [file.columns[role] for file in files if role in file.columns]
    values = join_parts(role, parts)
    return role, parts[0].having(mark_simulated(values) if any(file.simulated for file in files) else values)


def tidy_series(kind: str, paths: Sequence[StrPath], config: Config, name: str | None = None) -> pd.DataFrame:
    """Return `date` and each series of this kind in the files, or the one that `name` heads.

    Returns are logs, and rates percent a year. What a fit would refuse is printed with a warning.
    """
    roles = ROLES_OF_KIND[kind]
    parts = dict[str, list[Column]]()
    for path in paths:
        identified = [] if name else list(_identified(path, roles, config))
        for role, column in identified or [read_column(path, roles, name, "column", config)]:
            parts.setdefault(role, []).append(column.having(_as_checked(role, column, config)))
    frame = pd.DataFrame({role: join_parts(role, columns) for role, columns in parts.items()})
    return frame.rename_axis("date").reset_index()


def choose_from(
    path: StrPath,
    roles: Sequence[str],
    name: str | None,
    setting: str,
    config: Config,
    dates: str | None = None,
    by_file_name: bool = False,
) -> list[SeriesFile]:
    """Take the series that `name` heads, or else the best for one of `roles`, from each table that has it.

    The tables of an archive may each hold a part. `setting` is the key by which the user would give the name.
    With `by_file_name`, a file named like another series, such as GSPC.csv, is refused as a rate or a VIX.
    """
    tables = open_tables(path, config)
    fitting = [table for table in tables if find_layout(table) or (name and table.has(name))]
    files = []
    refusals = []
    for table in fitting or tables[:1]:
        file = SeriesFile(table, dates)
        try:
            _take(file, roles, name, setting, by_file_name)
            files.append(file)
        except InputError as error:
            if error.finding.code not in ("which_column", "no_column"):
                raise
            refusals.append(error)
    if not files:
        raise refusals[0]
    return files


def _take(file: SeriesFile, roles: Sequence[str], name: str | None, setting: str, by_file_name: bool) -> None:
    chosen = _named(file, name) if name else _best(file, roles, setting)
    found = chosen.role or chosen.kind
    if by_file_name and not found and len(file.candidates) == 1 and roles[0] in ("vix", "rate_percent"):
        found = file.named
        if found and found not in roles and not name:
            _ask(file, file.candidates, f"is named like {DESCRIPTIONS[found]}", setting)
    role = found if found and found in roles else roles[0]
    column = file.read(chosen, role)
    file.columns[role] = column
    if column.values.empty:
        column.refuse("no_values", f"has no values under {column.values.name}")
    if not name:
        file.note_lookalikes([chosen], roles, setting)


def _named(file: SeriesFile, name: str) -> Candidate:
    """Find a series by a ticker or another heading, or else by the column's own name."""
    fitting = [each for each in file.candidates if column_key(name) in map(column_key, each.labels)]
    if len(fitting) > 1:
        advice = f"choose one of {', '.join(_own_label(file, each) for each in fitting[:_MOST_LISTED])}"
        file.refuse("which_column", f"has {name} for several series", advice)
    return fitting[0] if fitting else Candidate(file.table.label(name), (file.table.label(name),))


def _best(file: SeriesFile, roles: Sequence[str], setting: str) -> Candidate:
    if not file.candidates and roles[0] in RETURNS and file.table.has("vwretd"):
        file.record.clear()  # whichever market's return it is, the user wants it
        return _named(file, "vwretd")
    for attribute, role in product(("role", "kind"), roles):
        if fitting := [each for each in file.candidates if getattr(each, attribute) == role]:
            if len(fitting) > 1:
                _ask(file, fitting, "has several series that could serve", setting)
            return fitting[0]
    unknown = file.with_numbers([each for each in file.candidates if not each.role and not each.kind])
    if len(unknown) != 1:
        cause = "has several series" if unknown else f"holds no {_WANTED.get(roles[0], roles[0])}"
        _ask(file, unknown or file.candidates, cause, setting)
    return unknown[0]


def _ask(file: SeriesFile, candidates: Sequence[Candidate], cause: str, setting: str) -> NoReturn:
    """Refuse the file, list its series, and say how to choose one."""
    names = []
    for each in candidates[:_MOST_LISTED]:
        label = _own_label(file, each)
        names.append(f"{label} ({DESCRIPTIONS[each.role]})" if each.role in DESCRIPTIONS else label)
    found = ", ".join(names)
    found = found + file.table.encoding_hint(found) if names else file.table.describe_columns()
    cause = "; ".join([f"{cause}: it has {found}", *(note.describe() for note in file.record)])
    example = next((_own_label(file, each) for each in candidates if not each.role), "NAME")
    advice = "give another file, or choose a column, as in"
    file.refuse("which_column", cause, advice, {setting: example})


def _own_label(file: SeriesFile, candidate: Candidate) -> str:
    """Return the first label that chooses this series alone. A title above the header names them all."""
    others = [each for each in file.candidates if each != candidate]
    shared = {column_key(label) for each in others for label in each.labels}
    return next((label for label in candidate.labels if column_key(label) not in shared), candidate.column)


def _identified(path: StrPath, roles: Sequence[str], config: Config) -> Iterator[tuple[str, Column]]:
    for table in filter(find_layout, open_tables(path, config)):
        file = SeriesFile(table).take_all()
        wanted = list(file.columns) if UNKNOWN in roles else [role for role in roles if role in file.columns]
        if wanted:
            _announce(file)
            yield from ((role, file.columns[role]) for role in wanted)


def _announce(*files: SeriesFile) -> None:
    for file in files:
        for finding in file.record:
            notify(finding)
        if file.simulated:
            file.table.warn("simulated", "holds simulated data")


def _as_checked(role: str, column: Column, config: Config) -> pd.Series:
    if role in (UNKNOWN, "skew"):
        return column.values.dropna()
    rules = replace(Rules.of(config.market), calendar=None)  # the file may be of any market
    try:
        values = checked_values(role, column, rules)
    except InputError as doubt:
        values = checked_values(role, column, replace(rules, trust=Trust.of("all")))
        notify(doubt.finding)
    return (100 * values).round(12) if role == "rate_percent" else values
