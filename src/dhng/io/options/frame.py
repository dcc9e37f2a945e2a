"""A pandas DataFrame as a table, so that its quotes are read exactly as a file's are."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import pandas as pd
import pyarrow as pa

from dhng.arrays import refuse_time_difference
from dhng.checks.quote_terms import SYNONYMS
from dhng.errors import Finding, Remedy
from dhng.io.formats.containers import Stream
from dhng.io.formats.header import Header, column_key
from dhng.io.formats.table import Batch, Table
from dhng.labels import is_simulated
from dhng.settings.config import Config

_DATE_KEYS = {column_key(name) for name in ("date", *SYNONYMS["date"])}


class FrameTable(Table):
    """A frame's columns and named index levels. Messages name its rows by their labels."""

    entry_point = "python"

    def __init__(self, frame: pd.DataFrame, name: str, config: Config) -> None:
        self._labels = frame.index
        self._series = [column for _, column in frame.items()]
        names = [str(column) for column in frame.columns]
        keys = set(map(column_key, names))
        for position, label in enumerate(frame.index.names):
            level = frame.index.get_level_values(position)
            is_unnamed_date = isinstance(level, pd.DatetimeIndex) and frame.index.nlevels == 1
            if is_unnamed_date and not keys & _DATE_KEYS:
                label = "date"
            if label is not None and column_key(str(label)) not in keys:
                names.append(str(label))
                self._series.append(level.to_series())
        super().__init__(Stream(Path(name), name), Header(tuple(names), 1, len(names)), config)
        self.unit = str(frame.index.name or "row")
        self.is_simulated |= is_simulated(frame)

    def finding(self, code: str, cause: str, *remedy: Any, **where: Any) -> Finding:
        """Word a setting as a call of `dhng.read_options`, since a fit takes no settings for reading."""
        found = super().finding(code, cause, *remedy, **where)
        if not found.remedy or not found.remedy.choices:
            return found
        calls = []
        for choice in found.remedy.choices:
            keywords = (f"{key.rpartition('.')[2]}={value!r}" for key, value in choice.items())
            calls.append(f"dhng.read_options(frame, {', '.join(keywords)})")
        return replace(found, remedy=Remedy(f"{found.remedy.advice} {' or '.join(calls)}"))

    def _batches(self, positions: Sequence[int]) -> Iterator[Batch]:
        labels = self._labels if self._labels.dtype.kind in "iu" else self._labels.astype(object)
        yield labels.to_numpy(), [self._cells(position) for position in positions]

    def _cells(self, position: int) -> pa.Array:
        column = self._series[position]
        if self.columns[position] == "days":
            refuse_time_difference(column, f"{self.name}: days")
        if column.dtype.kind == "O":  # Python objects of any mix, categories and periods
            column = column.astype("string")
        return pa.table({"": column.array})[0].combine_chunks()
