"""The option files and companion tables of a run, and their manifest."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
import pandas as pd

from dhng.calendar import Calendar
from dhng.errors import InputError
from dhng.files import StrPath
from dhng.io.formats.tables import Table, TableOptions, open_tables
from dhng.io.manifest import checksum, manifest_frame, place
from dhng.io.options.attrition import Attrition
from dhng.io.options.layouts import COMPANIONS, recognise
from dhng.io.walk import data_tables, walk
from dhng.settings.options import ReadingSettings


@dataclass
class Input:
    """One table, and what reading it has shown."""

    number: int
    table: Table
    layout: str
    reading: ReadingSettings
    fields: set[str] = field(default_factory=set)
    rows: int = 0
    first: np.datetime64 | None = None
    last: np.datetime64 | None = None
    notes: list[str] = field(default_factory=list)
    others: set[str] = field(default_factory=set)  # some of the other underlyings that it has

    @property
    def is_companion(self) -> bool:
        return self.layout in COMPANIONS

    @property
    def is_simulated(self) -> bool:
        return self.table.has("dhng_simulated")

    @property
    def names_underlying(self) -> bool:
        return bool(self.fields & {"secid", "underlying", "issuer", "symbol"})

    def note(self, text: str) -> None:
        if text not in self.notes:
            self.notes.append(text)

    def saw(self, dates: np.ndarray) -> None:
        self.rows += len(dates)
        self.first = dates.min() if self.first is None else min(self.first, dates.min())
        self.last = dates.max() if self.last is None else max(self.last, dates.max())


def open_inputs(paths: Iterable[StrPath], reading: ReadingSettings, calendar: Calendar) -> list[Input]:
    """The tables of quotes and their companions."""
    tables = tables_with_layouts(
        paths, reading.date_order, calendar, lambda table: recognise(table, reading.columns)
    )
    return [Input(number, table, layout, reading) for number, (table, layout) in enumerate(tables)]


def tables_with_layouts(
    paths: Iterable[StrPath], date_order: str, calendar: Calendar, layout_of: Callable[[Table], str | None]
) -> list[tuple[Table, str]]:
    """Those with a layout, in the order of their names. A named file must hold one; a folder's need not."""
    found: dict[tuple[Path, str | None, str | None], tuple[Table, str]] = {}
    options = TableOptions(date_order, calendar=calendar)
    for path in sorted(paths, key=str):
        is_folder = path != "-" and Path(path).is_dir()
        for file in walk(Path(path)) if is_folder else [path]:
            tables = data_tables(Path(file), options) if is_folder else open_tables(file, options)
            ours = [(table, layout) for table in tables if (layout := layout_of(table))]
            if not ours and not is_folder:
                raise InputError(
                    f"{file}: no known option layout has the columns {tables[0].describe_columns()}; "
                    "map them in reading.columns (--column FIELD=NAME)"
                )
            for table, layout in ours:
                found.setdefault((table.path.resolve(), table.member, table.sheet), (table, layout))
    return list(found.values())


def name_tables(inputs: Sequence[Input]) -> str:
    return inputs[0].table.name + (f" and {len(inputs) - 1} more" if len(inputs) > 1 else "")


def describe_loss(inputs: Sequence[Input], attrition: Attrition) -> str:
    """Where the quotes went, for when none is left."""
    if not attrition.by_year:
        return "there are no rows of data"
    remedy = ""
    if attrition.spans.keys() == {"read", "other_underlying"}:
        others = sorted(set().union(*(source.others for source in inputs)))
        if others:
            remedy = f". To read those of {others[0]}, set reading.underlyings (--underlying {others[0]})"
    return f"removed: {attrition.describe()}{remedy}"


def checksums(inputs: Sequence[Input]) -> dict[Path, str]:
    return {path: checksum(path) for path in {source.table.path for source in inputs}}


def manifest(
    inputs: Sequence[Input], digests: Mapping[Path, str], attrition: Attrition, root: StrPath | None
) -> pd.DataFrame:
    """A row for each table. The checksum and size are those of the file that holds it."""
    rows = []
    for source in inputs:
        path, notes = source.table.path, list(source.notes)
        if not source.is_companion:
            if removed := attrition.describe(source.number):
                notes.append(f"removed: {removed}")
            notes.append(f"selected: {attrition.by_source[source.number, 'selected']:,}")
        rows.append(
            (
                ":".join(filter(None, (place(path, root), source.table.member, source.table.sheet))),
                "companion" if source.is_companion else "options",
                source.layout,
                digests[path],
                path.stat().st_size,
                source.rows,
                *("" if day is None else str(day) for day in (source.first, source.last)),
                "; ".join(notes),
            )
        )
    return manifest_frame(rows)
