"""Held-out options: quotes or surfaces that no fit sees, as points to price."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import pandas as pd

from dhng.errors import InputError
from dhng.files import StrPath
from dhng.io.formats.tables import Table
from dhng.io.options.layout import OptionTable
from dhng.io.options.recognition import SURFACES, open_option_tables, recognise, recognise_surface
from dhng.io.vendors.optionmetrics import COMPANIONS
from dhng.panel.attrition import Attrition
from dhng.panel.grids import POINT_COLUMNS, read_points
from dhng.panel.records import count_days
from dhng.panel.scope import Scope
from dhng.panel.selection import select_tables
from dhng.panel.surfaces import select_surface
from dhng.settings.options import ReadingSettings

_KINDS = dict.fromkeys(SURFACES, "surfaces") | {"coefficients": "a surface's coefficients"}


@dataclass(frozen=True)
class HeldOut:
    points: pd.DataFrame  # POINT_COLUMNS and `source`, by source and date
    attrition: pd.DataFrame  # by source and year
    manifest: pd.DataFrame
    sources: list[dict[str, Any]]  # each has source, kind, basis, count, days, sessions, first and last


def read_holdout(paths: Sequence[StrPath], scope: Scope) -> HeldOut:
    """Read held-out options. Each path, a file or a folder, is one source, named by its last part.

    Quotes go through the paper's selection, and coefficients give their panel. A grid keeps all its points
    within the selection's maturities and deltas.
    """
    parts, sources = [], []
    for name, path in _named(paths).items():
        inputs = _open(path, scope)
        points, attrition, files = _read(path, inputs, scope)
        points = points[POINT_COLUMNS].assign(source=name)
        parts.append((points, attrition.assign(source=name), files.assign(role="holdout")))
        kind = "surface" if inputs[0].layout in SURFACES else "quotes"
        sources.append({"source": name, "kind": kind} | count_days(points, inputs, "real"))
    points, attrition, files = (pd.concat(frames, ignore_index=True) for frames in zip(*parts, strict=True))
    return HeldOut(points, attrition, files, sources)


def _named(paths: Sequence[StrPath]) -> dict[str, Path]:
    named, seen = {}, Counter[str]()
    for path in dict.fromkeys(
        path.resolve() if path.name in ("", "..") else path for path in map(Path, paths)
    ):
        seen[path.name] += 1
        named[path.name + (f" ({seen[path.name]})" if seen[path.name] > 1 else "")] = path
    return named


def _open(path: Path, scope: Scope) -> list[OptionTable]:
    """Open a source's tables. Settings made for the main files' layout apply only to tables in it."""

    def settings_of(table: Table) -> ReadingSettings:
        if table.has(*scope.reading.columns.values()):
            return scope.reading
        return replace(scope.reading, columns={}, date_order="auto", strike_scale="auto")

    def layout_of(table: Table) -> str | None:
        table.options = replace(table.options, date_order=settings_of(table).date_order)
        return recognise(table, settings_of(table).columns) or recognise_surface(table)

    tables = open_option_tables([path], scope.reading, scope.profile, layout_of)
    kinds = sorted(
        {_KINDS.get(source.layout, "quotes") for source in tables if source.layout not in COMPANIONS}
    )
    if len(kinds) != 1:
        cause = f"both {' and '.join(kinds)}; list them apart" if kinds else "neither quotes nor a surface"
        raise InputError(f"{path}, in holdout.files: holds {cause}")
    wanted = (source for source in tables if source.layout in SURFACES or kinds == ["quotes"])
    return [replace(source, reading=settings_of(source.table)) for source in wanted]


def _read(path: Path, inputs: Sequence[OptionTable], scope: Scope) -> tuple[pd.DataFrame, ...]:
    """Return the points, their attrition and their manifest."""
    if inputs[0].layout not in SURFACES:
        found = select_tables(inputs, scope, path.parent)
    elif inputs[0].layout == "coefficients":
        found = select_surface([path], replace(scope, reading=inputs[0].reading), path.parent)
    else:
        attrition = Attrition()
        return read_points(inputs, scope, attrition), *attrition.records(inputs, path.parent)
    return found.panel, found.attrition, found.manifest
