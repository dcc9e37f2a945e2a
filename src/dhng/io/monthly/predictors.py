"""Finding the monthly explanatory variables among a user's files."""

import warnings
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd

from dhng.errors import DataWarning, InputError
from dhng.files import StrPath
from dhng.io.formats.tables import Table, TableOptions, column_key, open_tables
from dhng.io.manifest import checksum, manifest_frame, place
from dhng.io.monthly.layouts import SOURCES, predictor_roles
from dhng.settings.study import PredictorSettings

OWN_SERIES = ("survey_uncertainty", "economic_uncertainty")


@dataclass(frozen=True)
class Predictors:
    """`frame` has the variables that were found, over the sample; `missing` says why not the others."""

    frame: pd.DataFrame
    missing: dict[str, str]
    manifest: pd.DataFrame


class _Candidate(NamedTuple):
    table: Table
    frame: pd.DataFrame  # without the months in which all of its variables are missing


def load_predictors(
    folder: StrPath,
    files: Iterable[StrPath],
    start: str,
    end: str,
    settings: PredictorSettings = PredictorSettings(),  # noqa: B008
    date_order: str = "auto",
) -> Predictors:
    """Read whichever of `files`, in `folder`, hold predictors.

    Of several files with the same series, the one that covers the most months of the sample is used, and then
    the one that ends last. Vintages are never spliced.
    """
    months = pd.date_range(pd.Timestamp(start).replace(day=1), end, freq="MS", name="month", unit="ns")
    found: dict[str, list[_Candidate]] = {role: [] for role in SOURCES}
    for role, table in _recognised(Path(folder), sorted(map(Path, files)), settings, date_order):
        source = SOURCES[role]
        found[role].append(
            _Candidate(table, source.read(table, settings).dropna(how="all", subset=source.variables))
        )
    frame, rows = pd.DataFrame(index=months), []
    missing: dict[str, str] = {}
    for role, source in SOURCES.items():
        candidates = [candidate for candidate in found[role] if len(candidate.frame)]
        if not candidates:
            missing |= dict.fromkeys(source.variables, _why_absent(role, found[role], Path(folder)))
            continue
        best = max(
            candidates,
            key=lambda c: (
                c.frame.reindex(months, columns=source.variables).count().sum(),
                c.frame.index[-1],
            ),
        )
        frame = frame.join(best.frame)
        others = {c.table.path: c for c in reversed(candidates) if c.table.path != best.table.path}
        lacking = int(frame[list(source.variables)].isna().any(axis=1).sum())
        notes = f"lacks {lacking} of the sample's {months.size} months" if lacking else ""
        rows.append(_manifest_row(Path(folder), role, best, notes))
        for other in others.values():
            notes = f"not used: {place(best.table.path, Path(folder))} has this series too"
            rows.append(_manifest_row(Path(folder), role, other, notes))
            warnings.warn(f"{other.table.name}: {role} {notes}", DataWarning, stacklevel=2)
    return Predictors(frame, missing, manifest_frame(rows))


def role_of_file_name(path: Path) -> str | None:
    """The one of OWN_SERIES that this file is named for, if any."""
    stem = column_key(path.name.split(".")[0])
    return next((role for role in OWN_SERIES if stem == column_key(role)), None)


def _recognised(
    folder: Path, files: list[Path], settings: PredictorSettings, date_order: str
) -> Iterator[tuple[str, Table]]:
    chosen = {role: folder / name for role in OWN_SERIES if (name := getattr(settings, f"{role}_file"))}
    for role, path in chosen.items():
        if not path.is_file():
            raise InputError(f"predictors.{role}_file: {path} does not exist")
        yield from _own_tables(role, open_tables(path, TableOptions(date_order)))
    for path in files:
        if (named := role_of_file_name(path)) and named not in chosen:
            yield from _own_tables(named, open_tables(path, TableOptions(date_order)))
            continue
        try:
            tables = open_tables(path, TableOptions(date_order))
        except InputError:
            continue  # the inventory of the data folder reports what cannot be opened
        for table in tables:
            yield from ((role, table) for role in predictor_roles(table) if role not in chosen)


def _own_tables(role: str, tables: list[Table]) -> Iterator[tuple[str, Table]]:
    fitting = [table for table in tables if SOURCES[role].fits(table)]
    if not fitting and len(tables) > 1:
        raise InputError(f"{tables[0].path}: holds {len(tables)} tables; name the column to use {role}")
    return ((role, table) for table in fitting or tables)


def _why_absent(role: str, candidates: list[_Candidate], folder: Path) -> str:
    if candidates:
        name = place(candidates[0].table.path, folder)
        return f"{name} has no values of the chosen form of {SOURCES[role].description}"
    return f"the data folder lacks {SOURCES[role].description}"


def _manifest_row(folder: Path, role: str, candidate: _Candidate, notes: str) -> dict[str, Any]:
    table, frame = candidate
    return {
        "file": place(table.path, folder),
        "role": role,
        "layout": f"monthly, sheet {table.sheet}" if table.sheet else "monthly",
        "sha256": checksum(table.path),
        "bytes": table.path.stat().st_size,
        "rows": len(frame),
        "first": f"{frame.index[0]:%Y-%m}",
        "last": f"{frame.index[-1]:%Y-%m}",
        "notes": notes,
    }
