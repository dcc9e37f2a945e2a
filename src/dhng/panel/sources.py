"""From files of quotes or surfaces to a run's panel, and to the held-out options that no fit sees."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import pandas as pd

from dhng.checks.findings import Origin
from dhng.files import StrPath
from dhng.io.formats.table import Table
from dhng.io.options.recognition import SURFACES, open_option_tables, recognise, recognise_surface
from dhng.io.options.tables import OptionTable
from dhng.io.vendors.optionmetrics import COMPANIONS
from dhng.panel.grids import POINT_COLUMNS, read_points
from dhng.panel.records import Attrition, Selection, count_days
from dhng.panel.scope import Scope
from dhng.panel.selection import select_quotes
from dhng.panel.surfaces import select_surface

_KINDS = dict.fromkeys(SURFACES, "surfaces") | {"coefficients": "a surface's coefficients"}


@dataclass(frozen=True)
class HeldOut:
    """Options that no fit sees, with the record of how they were read."""

    points: pd.DataFrame  # POINT_COLUMNS and `source`, by source and date
    attrition: pd.DataFrame  # by source and year
    manifest: pd.DataFrame
    sources: list[dict[str, Any]]  # each has source, kind, basis, count, days, sessions, first and last


def build_panel(
    paths: Iterable[StrPath], scope: Scope, root: StrPath | None = None, is_surface: bool = False
) -> Selection:
    """Select a panel from files or folders of quotes, or of a surface. Its manifest starts at `root`."""
    inputs = open_option_tables(paths, scope.config, recognise_surface if is_surface else None)
    if is_surface:
        return select_surface(inputs, scope, root)
    return select_quotes(inputs, scope, root)


def read_holdout(paths: Sequence[StrPath], scope: Scope) -> HeldOut:
    """Read held-out options. Each path, a file or a folder, is one source, named by its last part.

    Quotes go through the paper's selection, and coefficients give their panel. A grid keeps all its points
    within the selection's maturities and deltas.
    """
    parts = []
    sources = []
    for name, path in _named(paths).items():
        inputs = _open(path, scope)
        points, attrition, manifest = _read(path, inputs, scope)
        points = points[POINT_COLUMNS].assign(source=name)
        parts.append((points, attrition.assign(source=name), manifest.assign(role="holdout")))
        kind = "surface" if inputs[0].layout in SURFACES else "quotes"
        sources.append({"source": name, "kind": kind} | count_days(points, inputs, "real"))
    points, attrition, manifest = (
        pd.concat(frames, ignore_index=True) for frames in zip(*parts, strict=True)
    )
    return HeldOut(points=points, attrition=attrition, manifest=manifest, sources=sources)


def _named(paths: Sequence[StrPath]) -> dict[str, Path]:
    """Name each path by its last part, and number those that share one."""
    named = {}
    seen = Counter[str]()
    with_names = (path.resolve() if path.name in ("", "..") else path for path in map(Path, paths))
    for path in dict.fromkeys(with_names):
        seen[path.name] += 1
        name = path.name if seen[path.name] == 1 else f"{path.name} ({seen[path.name]})"
        named[name] = path
    return named


def _open(path: Path, scope: Scope) -> list[OptionTable]:
    """Open a source's tables. Settings made for the main files' layout apply only to tables in it."""
    reading = scope.config.reading
    unmapped = replace(reading, columns={}, date_order="auto", strike_scale="auto")
    for_others = replace(scope.config, reading=unmapped)

    def layout_of(table: Table) -> str | None:
        if not table.has(*reading.columns.values()):
            table.config = for_others
        return recognise(table, table.config.reading) or recognise_surface(table)

    tables = open_option_tables([path], scope.config, layout_of)
    kinds = sorted({_KINDS.get(each.layout, "quotes") for each in tables if each.layout not in COMPANIONS})
    if len(kinds) != 1:
        cause = f"both {' and '.join(kinds)}; list them apart" if kinds else "neither quotes nor a surface"
        Origin(f"{path}, in holdout.files").refuse("no_table", f"holds {cause}")
    wanted = (source for source in tables if source.layout in SURFACES or kinds == ["quotes"])
    return [replace(source, reading=source.table.config.reading) for source in wanted]


def _read(path: Path, inputs: Sequence[OptionTable], scope: Scope) -> tuple[pd.DataFrame, ...]:
    """Return the points, their attrition and their manifest."""
    layout = inputs[0].layout
    if layout == "coefficients":
        found = select_surface(inputs, scope, path.parent)
    elif layout in SURFACES:
        attrition = Attrition()
        points = read_points(inputs, scope, attrition)
        return points, *attrition.records(inputs, path.parent)
    else:
        found = select_quotes(inputs, scope, path.parent)
    return found.panel, found.attrition, found.manifest
