"""What each file of a data folder holds, judged by its content. Of option files, only the header is read."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import NamedTuple

from dhng.checks.findings import keep_going
from dhng.errors import Finding, InputError, Remedy
from dhng.files import StrPath
from dhng.io.daily.folder import MarketFiles
from dhng.io.daily.identity import role_of_name
from dhng.io.formats.header import is_value
from dhng.io.formats.tables import Table, TableOptions, column_key
from dhng.io.manifest import place
from dhng.io.monthly.layouts import OWN_SERIES, PUBLICATIONS
from dhng.io.options.recognition import recognise, recognise_surface
from dhng.io.vendors.historicaloptiondata import is_by_product
from dhng.io.vendors.minneapolis import holds_densities
from dhng.io.vendors.optionmetrics import COMPANIONS
from dhng.io.walk import data_tables, walk
from dhng.settings.market import MarketSettings
from dhng.settings.options import ReadingSettings
from dhng.settings.study import PredictorSettings

_OPTION_NAME = re.compile(r"opprcd|optsum|option|chain|quotes|spx_eod|secprd|zerocd|idxdvd|fwdprd", re.I)
_OPTION_COLUMN = re.compile(
    r"(option)?(strike|strk).{0,8}|exerciseprice|cpflag|putcall|callput|bestbid|exdate"
)


class Entry(NamedTuple):
    """One use of a file. A daily series has no `table`, since it is read already.

    `role` is one of the market's series, vix9d, vix3m, vix6m, skew, densities, options, companion, surface,
    or a key of PUBLICATIONS. A file that has none is "unused", or "refused" if it has a problem.
    """

    path: Path
    role: str
    layout: str = ""
    table: Table | None = None


@dataclass
class Catalogue:
    """A folder's files. `problems` are those of files that a run must not pass over, but the market can."""

    folder: Path
    daily: MarketFiles
    entries: list[Entry] = field(default_factory=list)
    problems: list[Finding] = field(default_factory=list)

    def paths(self, *roles: str) -> list[Path]:
        return sorted({entry.path for entry in self.entries if entry.role in roles})

    def tables(self, role: str) -> list[Table]:
        return [entry.table for entry in self.entries if entry.role == role and entry.table]


def catalogue(
    folder: StrPath,
    market: MarketSettings | None = None,
    reading: ReadingSettings | None = None,
    predictors: PredictorSettings | None = None,
    paths: Iterable[StrPath] | None = None,
) -> Catalogue:
    """Sort the files in a folder, or only its `paths`, by what they hold."""
    folder, market = Path(folder), market or MarketSettings()
    found, mapping = Catalogue(folder, MarketFiles(folder, market)), (reading or ReadingSettings()).columns
    own = {role: folder / name for role in OWN_SERIES if (name := getattr(predictors, f"{role}_file", None))}
    listed = walk(folder, market.ignore) if paths is None else map(Path, paths)
    files, refused = sorted({*listed, *own.values()}), set()
    for path in files:
        stem = column_key(path.name.split(".")[0])
        named = [
            role for role in OWN_SERIES if (own[role] == path if role in own else stem == column_key(role))
        ]
        refused.add(path)
        with keep_going():
            count = len(found.problems)
            tables = _open(found, path, mapping, is_expected=bool(named))
            for role in named:
                found.entries += _own_series(role, tables)
            for table in tables:
                found.entries += [
                    Entry(path, role, layout, table)
                    for role, layout in _uses(found, table, mapping)
                    if role not in own and role not in named
                ]
            if len(found.problems) == count:
                refused.remove(path)
    found.daily.assign()
    for need, holders in found.daily.by_need.items():
        found.entries += [Entry(file.path, need, file.layout.name) for file in holders]
    used = {entry.path for entry in found.entries}
    found.entries += [
        Entry(path, "refused" if path in refused else "unused") for path in files if path not in used
    ]
    return found


def _open(found: Catalogue, path: Path, mapping: Mapping[str, str], is_expected: bool) -> list[Table]:
    """Open a file's tables. One that is named as a daily series is refused at once if it cannot be read."""
    is_series = bool(role_of_name(path.name))
    try:
        tables = data_tables(
            path,
            TableOptions.of(found.daily.settings),
            is_expected or is_series or bool(_OPTION_NAME.search(path.name)),
            lambda table: is_by_product(table) or recognise(table, mapping),
        )
    except InputError as error:
        problem = error.finding
    except OSError as error:
        problem = Finding("unreadable", str(path), str(error.strerror))
    else:
        return [table for table in tables if not is_by_product(table)]
    if not (problem.remedy and problem.remedy.choices):
        advice = f"{problem.remedy.advice}; or, " if problem.remedy else ""
        ignored = {"market.ignore": [place(path, found.folder)]}
        problem = replace(
            problem, remedy=Remedy(f"{advice}to run without this file, remove it or say", ignored)
        )
    if is_series or is_expected:
        raise InputError(problem)
    found.problems.append(problem)
    return []


def _uses(found: Catalogue, table: Table, mapping: Mapping[str, str]) -> list[tuple[str, str]]:
    """Return a table's roles and layouts, but for daily series, whose roles depend on the other files."""
    if layout := recognise(table, mapping):
        return [("companion" if layout in COMPANIONS else "options", layout)]
    if layout := recognise_surface(table):
        return [("surface", layout)]
    if not table.has_rows:
        return []
    if holds_densities(table):
        return [("densities", "minneapolis_fed")]
    columns = table.columns
    has_quotes = any("bid" in key for key in columns) and any(key.startswith("exp") for key in columns)
    is_stated = found.daily.is_stated(table)
    if is_stated or not ((has_quotes or any(map(_OPTION_COLUMN.fullmatch, columns))) and _has_numbers(table)):
        if found.daily.add(table) or is_stated:
            return []
        is_named = _OPTION_NAME.search(table.member or table.path.name) and len(columns) > 4
        if not (is_named and _has_numbers(table)):
            return [(role, "monthly") for role, each in PUBLICATIONS.items() if each.fits(table)]
    fields = ("date", "expiry", "kind", "strike", *(("bid", "ask") if has_quotes else ("price",)))
    remedy = Remedy(
        "name the columns, or pass over the file, with",
        {"reading.columns": {name: "COLUMN" for name in fields if not table.has(mapping.get(name, name))}},
        {"market.ignore": [place(table.path, found.folder)]},
    )
    cause = f"looks like option quotes, but no known layout has the columns {table.describe_columns()}"
    found.problems.append(Finding("unknown_layout", table.name, cause, remedy))
    return []


def _has_numbers(table: Table) -> bool:
    """Return True where three columns have numbers, as quotes do and a list of variables does not."""
    try:
        block = next(table.blocks(), None)
    except InputError:
        return True
    cells = (block.distinct(column)[0][:20] for column in table.labels) if block else ()
    return sum(any(map(is_value, column)) for column in cells) >= 3


def _own_series(role: str, tables: Sequence[Table]) -> list[Entry]:
    """Take a file that is named for one of OWN_SERIES as that series, whatever its header says."""
    fitting = [table for table in tables if PUBLICATIONS[role].fits(table)]
    if not fitting and len(tables) > 1:
        raise InputError(f"{tables[0].path}: holds {len(tables)} tables; name the column to use {role}")
    return [Entry(table.path, role, "monthly", table) for table in fitting or tables]
