"""Held-out options: quotes or surfaces that no fit sees, as points to price."""

from collections import Counter
from collections.abc import Mapping, Sequence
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
from dhng.panel.records import manifest
from dhng.panel.selection import Scope, select_inputs
from dhng.panel.surfaces import select_surface
from dhng.settings.market import PAPER_MARKET, MarketProfile
from dhng.settings.options import ReadingSettings, SelectionSettings, SurfaceSettings


@dataclass(frozen=True)
class HeldOut:
    points: pd.DataFrame  # POINT_COLUMNS and `source`, by source and date
    sources: list[dict[str, Any]]  # each has source, kind, basis, count, days, first and last
    attrition: pd.DataFrame  # by source and year
    manifest: pd.DataFrame


def read_holdout(
    paths: Sequence[StrPath],
    market: pd.DataFrame,
    reading: ReadingSettings | None = None,
    selection: SelectionSettings | None = None,
    start: str | None = None,
    end: str | None = None,
    *,
    profile: MarketProfile = PAPER_MARKET,
    ends: Mapping[str, str] | None = None,
    rule: SurfaceSettings | None = None,
) -> HeldOut:
    """Read held-out options. Each path, a file or a folder, is one source, named by its last part.

    Quotes go through the paper's selection. A grid keeps all its points within the selection's maturities
    and deltas, and coefficients give the options that `rule` takes. The other arguments are those of
    `build_panel`.
    """
    if not paths:
        raise InputError("holdout.files is empty")
    scope = Scope(market, profile, selection or SelectionSettings(), start, end, ends)
    points, sources, tables, manifests = [], [], [], []
    for name, path in _named(paths).items():
        inputs = _open(path, reading or ReadingSettings(), profile)
        is_surface = inputs[0].layout in SURFACES
        found, attrition, files = _read(inputs, scope, rule or SurfaceSettings(), path.parent)
        points.append(found[POINT_COLUMNS].assign(source=name))
        tables.append(attrition.assign(source=name))
        manifests.append(files.assign(role="holdout"))
        sources.append(
            {
                "source": name,
                "kind": "surface" if is_surface else "quotes",
                "basis": "simulated" if any(source.is_simulated for source in inputs) else "real",
                "count": len(found),
                "days": found["date"].nunique(),
                "first": f"{found['date'].min():%Y-%m-%d}",
                "last": f"{found['date'].max():%Y-%m-%d}",
            }
        )
    all_points, attrition, files = (
        pd.concat(part, ignore_index=True) for part in (points, tables, manifests)
    )
    return HeldOut(all_points, sources, attrition, files)


def _named(paths: Sequence[StrPath]) -> dict[str, Path]:
    named, seen = {}, Counter[str]()
    for path in dict.fromkeys(
        Path(path).resolve() if Path(path).name in ("", "..") else Path(path) for path in paths
    ):
        seen[path.name] += 1
        named[path.name + (f" ({seen[path.name]})" if seen[path.name] > 1 else "")] = path
    return named


def _open(path: Path, reading: ReadingSettings, profile: MarketProfile) -> list[OptionTable]:
    """Open a source's tables. Settings made for the main files' layout apply only to tables in it."""
    usual = (
        replace(reading, columns={}, date_order="auto", strike_scale="auto") if reading.columns else reading
    )

    def settings_of(table: Table) -> ReadingSettings:
        return reading if table.has(*reading.columns.values()) else usual

    def layout_of(table: Table) -> str | None:
        table.options = replace(table.options, date_order=settings_of(table).date_order)
        return recognise(table, settings_of(table).columns) or recognise_surface(table)

    tables = open_option_tables([path], reading, profile, layout_of)
    if len({source.layout == "coefficients" for source in tables}) > 1:
        raise InputError(
            f"{path}, in holdout.files: holds a surface's coefficients and other options; list them apart"
        )
    kinds = {source.layout in SURFACES for source in tables if source.layout not in COMPANIONS}
    if len(kinds) != 1:
        cause = "both quotes and surfaces; list them apart" if kinds else "neither quotes nor a surface"
        raise InputError(f"{path}, in holdout.files: holds {cause}")
    wanted = (source for source in tables if (source.layout in SURFACES) in kinds)
    return [replace(source, reading=settings_of(source.table)) for source in wanted]


def _read(
    inputs: Sequence[OptionTable], scope: Scope, rule: SurfaceSettings, root: Path
) -> tuple[pd.DataFrame, ...]:
    """Return the points, their attrition and their manifest."""
    if inputs[0].layout not in SURFACES:
        found = select_inputs(inputs, scope, root)
    elif inputs[0].layout == "coefficients":
        found = select_surface(inputs, scope, rule, root)
    else:
        attrition = Attrition()
        points = read_points(inputs, scope, attrition)
        return points, attrition.table(), manifest(inputs, attrition, root)
    return found.panel, found.attrition, found.manifest
