"""A run's results as one claim reads them."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import pandas as pd

from dhng.study.cells import Basis, is_comparable


class NoEvidenceError(Exception):
    """The run lacks something that a claim is computed from."""


@dataclass
class Evidence:
    """A run's results, which record the basis of each part that is read, so that none can be forgotten.

    `cells` has the tables' numbers, indexed by table, row and column. `facts` and `frames` are keyed by the
    stems of their files, and have only what the run made. `other_days` says that the run's sample is not the
    paper's.
    """

    cells: pd.DataFrame
    facts: Mapping[str, Any]
    frames: Mapping[str, pd.DataFrame]
    other_days: bool = False
    bases: list[Basis] = field(default_factory=list)

    def has_cell(self, table: str, row: str, column: str) -> bool:
        return pd.notna(self.cells["value"].get((table, row, column)))

    def cell(self, table: str, row: str, column: str) -> float:
        if not self.has_cell(table, row, column):
            raise NoEvidenceError
        found = self.cells.loc[(table, row, column)]
        self.bases.append(Basis(found["basis"], found["note"], not is_comparable(found["comparable"])))
        return float(found["value"])

    def facts_of(self, exhibit: str, series: str | None = None) -> Mapping[str, Any]:
        """Read an exhibit's facts. With `series`, only that part of the exhibit counts toward the basis."""
        if exhibit not in self.facts:
            raise NoEvidenceError
        part = self.facts[exhibit]
        if series is not None:
            part = part["series"].get(series)
        if part is None:
            raise NoEvidenceError
        self.bases.append(Basis(part["basis"], part["note"], self.other_days))
        return self.facts[exhibit]

    def frame(self, exhibit: str, series: str | None = None) -> pd.DataFrame:
        """Read an exhibit's frame, or its rows for one series, which is "vix" or "options"."""
        self.facts_of(exhibit, series)
        frame = self.frames[exhibit]
        if series is None:
            return frame
        return frame[frame["source"] == series]
