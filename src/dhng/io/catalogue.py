"""What each file of a data folder holds, judged by its header and its name."""

import re
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from dhng.checks.findings import Origin, keep_going
from dhng.errors import Finding, InputError, Remedy
from dhng.files import StrPath
from dhng.io.daily.folder import MarketFiles
from dhng.io.daily.identity import role_of_name
from dhng.io.formats.header import column_key, is_value
from dhng.io.formats.opening import data_tables, open_tables
from dhng.io.formats.table import Table
from dhng.io.manifest import place
from dhng.io.monthly.layouts import OWN_SERIES, PUBLICATIONS, is_monthly, own_columns
from dhng.io.options.recognition import recognise, recognise_surface
from dhng.io.vendors import minneapolis
from dhng.io.vendors.historicaloptiondata import is_by_product
from dhng.io.vendors.optionmetrics import COMPANIONS
from dhng.io.walk import walk
from dhng.settings.config import DEFAULTS, Config

_OPTION_NAME = re.compile(r"opprcd|optsum|option|chain|quotes|spx_eod|secprd|zerocd|idxdvd|fwdprd", re.I)
_OPTION_COLUMN = re.compile(
    r"(option)?(strike|strk).{0,8}|exerciseprice|cpflag|putcall|callput|bestbid|exdate"
)


class FileUse(NamedTuple):
    """One use of a file. A daily series has no `table`, since it is read already.

    `role` is one of the market's series, vix9d, vix3m, vix6m, skew, densities, options, companion, surface,
    extra, or a key of PUBLICATIONS. A file that has none is "unused", or "refused" if it has a problem.
    """

    path: Path
    role: str
    layout: str = ""
    table: Table | None = None


class Catalogue:
    """What the files in a folder hold, or only those of `paths`.

    entries   each use of each file
    daily     the daily series, already read
    extra     the table of each series in regressions.extra, by its name
    problems  of files that stop a run, although the market can be read without them
    """

    def __init__(
        self, folder: StrPath, config: Config = DEFAULTS, paths: Iterable[StrPath] | None = None
    ) -> None:
        self.folder = Path(folder)
        self.config = config
        self.daily = MarketFiles(self.folder, config)
        self.entries: list[FileUse] = []
        self.extra: dict[str, Table] = {}
        self.problems: list[Finding] = []
        stated = {role: getattr(config.predictors, f"{role}_file") for role in OWN_SERIES}
        self._stated = {role: self.folder / name for role, name in stated.items() if name}
        extra_files = {self.folder / name for name in config.regressions.extra.values()}
        listed = walk(self.folder, config.market.ignore) if paths is None else map(Path, paths)
        files = sorted({*listed, *self._stated.values(), *extra_files})
        readable = set()
        for path in files:
            with keep_going():
                count = len(self.problems)
                if path in extra_files:
                    self._add_extra(path)
                else:
                    self._add(path)
                if len(self.problems) == count:
                    readable.add(path)
        self.daily.assign()
        for need, holders in self.daily.by_need.items():
            self.entries += [FileUse(file.path, need, file.layout.name) for file in holders]
        others = sorted(set(files) - {entry.path for entry in self.entries})
        self.entries += [FileUse(path, "unused" if path in readable else "refused") for path in others]

    def paths(self, *roles: str) -> list[Path]:
        return sorted({entry.path for entry in self.entries if entry.role in roles})

    def tables(self, role: str) -> list[Table]:
        return [entry.table for entry in self.entries if entry.role == role and entry.table]

    def _add(self, path: Path) -> None:
        """Enter a file's tables. A file named for one of OWN_SERIES is that, whatever its header says."""
        stem = column_key(path.name.split(".")[0])
        by_name = {role: path for role in OWN_SERIES if stem == column_key(role)}
        named = [role for role, file in (by_name | self._stated).items() if file == path]
        tables = self._open(path, is_required=bool(named or role_of_name(path.name)))
        for role in named:
            fitting = [table for table in tables if PUBLICATIONS[role].fits(table)]
            if not fitting and len(tables) > 1:
                advice = f"name the column to use {role}"
                Origin(path).refuse("several_tables", f"holds {len(tables)} tables", advice)
            self.entries += [FileUse(path, role, "monthly", table) for table in fitting or tables]
        for table in tables:
            for role, layout in self._uses(table).items():
                if role not in self._stated and role not in named:
                    self.entries.append(FileUse(path, role, layout, table))

    def _add_extra(self, path: Path) -> None:
        """Enter a file of regressions.extra. It has no other use, unless it is a publisher's wide table."""
        names = [name for name, file in self.config.regressions.extra.items() if self.folder / file == path]
        if not path.is_file():
            Origin().refuse(
                "no_file", f"regressions.extra names {path} for {names[0]}, but there is no such file"
            )
        tables = open_tables(path, self.config)
        for name in names:
            fitting = [table for table in tables if table.has(name)] or tables
            fitting = [table for table in fitting if is_monthly(table)] or fitting
            if len(fitting) > 1:
                advice = f"keep one, or name the column to use {name}"
                Origin(path).refuse("several_tables", f"holds {len(fitting)} tables", advice)
            self.extra[name] = fitting[0]
            self.entries.append(FileUse(path, "extra", "monthly", fitting[0]))
        for table in tables:
            for role, publication in PUBLICATIONS.items():
                if publication.fits(table) and len(own_columns(table)[1]) > 1:
                    self.entries.append(FileUse(path, role, "monthly", table))

    def _open(self, path: Path, is_required: bool) -> list[Table]:
        """Open a file's tables. If it cannot be read, that is a problem, or an error if it `is_required`."""
        is_expected = is_required or bool(_OPTION_NAME.search(path.name))
        reading = self.config.reading

        def is_typical(table: Table) -> bool:
            return is_by_product(table) or bool(recognise(table, reading))

        try:
            tables = data_tables(path, self.config, is_expected, is_typical)
            return [table for table in tables if not is_by_product(table)]
        except InputError as error:
            problem = error.finding
        except OSError as error:
            problem = Origin(path).finding("unreadable", str(error.strerror))
        if not (problem.remedy and problem.remedy.choices):
            advice = f"{problem.remedy.advice}; or, " if problem.remedy else ""
            remedy = Remedy(f"{advice}to run without this file, remove it or say", self._ignoring(path))
            problem = replace(problem, remedy=remedy)
        if is_required:
            raise InputError(problem)
        self.problems.append(problem)
        return []

    def _uses(self, table: Table) -> dict[str, str]:
        """Return a table's layout by role, but for daily series, whose roles depend on the other files."""
        columns = table.columns
        if layout := recognise(table, self.config.reading):
            return {"companion" if layout in COMPANIONS else "options": layout}
        if layout := recognise_surface(table):
            return {"surface": layout}
        if not table.has_rows:
            return {}
        if minneapolis.holds_densities(table):
            return {"densities": minneapolis.LAYOUT}
        has_quotes = any("bid" in key for key in columns) and any(key.startswith("exp") for key in columns)
        is_stated = self.daily.is_stated(table)
        has_contracts = has_quotes or any(map(_OPTION_COLUMN.fullmatch, columns)) or self._is_mapped(table)
        if is_stated or not (has_contracts and _has_numbers(table)):
            if self.daily.add(table) or is_stated:
                return {}
            is_named = _OPTION_NAME.search(table.member or table.path.name) and len(columns) > 4
            if not (is_named and _has_numbers(table)):
                return {role: "monthly" for role, each in PUBLICATIONS.items() if each.fits(table)}
        self.problems.append(self._unknown_layout(table, has_quotes))
        return {}

    def _is_mapped(self, table: Table) -> bool:
        """Return True if reading.columns names a column of contracts in this table, or may do so."""
        mapping = self.config.reading.columns
        names = [mapping[field] for field in ("expiry", "kind", "strike") if field in mapping]
        return any(map(table.has, names)) or self._hides_mapped_names(table)

    def _hides_mapped_names(self, table: Table) -> bool:
        """Return True if the table's unstated encoding may be why it lacks a name of reading.columns."""
        lacking = [name for name in self.config.reading.columns.values() if not table.has(name)]
        return bool(table.encoding_hint("".join(table.names))) and not "".join(lacking).isascii()

    def _unknown_layout(self, table: Table, has_quotes: bool) -> Finding:
        if table.encoding_doubt and self._hides_mapped_names(table):
            doubt = table.encoding_doubt
            cause = f"lacks the columns that reading.columns names; {doubt.cause}"
            return replace(doubt, code="unknown_layout", cause=cause)
        prices = ("bid", "ask") if has_quotes else ("price",)
        mapping = self.config.reading.columns
        fields = ("date", "expiry", "kind", "strike", *prices)
        unnamed = [name for name in fields if not table.has(mapping.get(name, name))]
        return table.finding(
            "unknown_layout",
            f"looks like option quotes, but no known layout has the columns {table.describe_columns()}",
            "name the columns, or pass over the file, with",
            {"reading.columns": dict.fromkeys(unnamed, "COLUMN")},
            self._ignoring(table.path),
        )

    def _ignoring(self, path: Path) -> dict[str, list[str]]:
        return {"market.ignore": [place(path, self.folder)]}


def _has_numbers(table: Table) -> bool:
    """Return True where three columns have numbers, as quotes do and a list of variables does not."""
    try:
        block = table.top()
    except InputError:
        return True
    return block is not None and sum(any(map(is_value, block.texts(name)[:20])) for name in table.labels) >= 3
