"""What the report reads of a run."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any

import pandas as pd

from dhng.files import StrPath, read_json
from dhng.report.differences import KnownDifference
from dhng.report.table_numbers import TableNumbers, numbers_of


@dataclass(frozen=True)
class RunResults:
    """The results that a run could make, and what it says about the others.

    `facts` has each JSON file by its stem, and `images` each figure's PNG. `absent` says what data each of
    the other exhibits needs, and `failed_fits` are left out of them all.
    `changed` has the settings that differ from their defaults. `choices` are the
    conventions that the paper leaves open, and `known` the reasons for numbers that differ from its own.
    """

    config: Mapping[str, Any]
    card: pd.DataFrame
    cells: pd.DataFrame
    facts: Mapping[str, Any]
    manifest: pd.DataFrame
    attrition: pd.DataFrame | None = None
    images: Mapping[str, Path] = field(default_factory=dict)
    absent: Mapping[str, str] = field(default_factory=dict)
    failed_fits: Sequence[str] = ()
    changed: Mapping[str, Any] = field(default_factory=dict)
    choices: Sequence[Mapping[str, Any]] = ()
    known: Sequence[KnownDifference] = ()

    @cached_property
    def numbers(self) -> dict[str, TableNumbers]:
        """The numbers of each of the paper's tables that the run has, by names such as "S1"."""
        return {name: numbers_of(name, self.cells, self.card) for name in self.cells["table"].unique()}

    @property
    def vix_name(self) -> str:
        return self.config["market"]["vix_name"]

    def rows(self, name: str, key: str = "rows") -> list[Mapping[str, Any]]:
        """Return a list from a facts file, which is empty if the run could not make that file."""
        return self.facts.get(name, {}).get(key, [])


def read_facts(paths: Iterable[StrPath]) -> dict[str, Any]:
    return {Path(path).stem: read_json(path) for path in paths}
