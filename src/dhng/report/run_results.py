"""What the report reads of a run."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd

from dhng.files import StrPath, read_frame, read_json
from dhng.report.scorecard import read_numbers
from dhng.report.wording import worded_facts
from dhng.settings.market import MarketSettings


@dataclass(frozen=True)
class RunResults:
    """A run's results. `facts` has each file of facts/, and `market` and `options`, by name."""

    folder: Path
    card: pd.DataFrame
    cells: pd.DataFrame
    facts: Mapping[str, Any]
    manifest: pd.DataFrame
    attrition: pd.DataFrame

    @classmethod
    def load(
        cls, folder: Path, cells: Iterable[StrPath], facts: Iterable[StrPath], market: MarketSettings
    ) -> "RunResults":
        return cls(
            folder,
            read_numbers(folder / "scorecard.csv"),
            read_numbers(*cells),
            {Path(path).stem: read_facts(path, market) for path in facts},
            read_frame(folder / "data" / "manifest.csv", dtype={"sha256": str}, keep_default_na=False),
            read_frame(folder / "data" / "attrition.csv"),
        )


def read_facts(path: StrPath, market: MarketSettings) -> dict[str, Any]:
    """Read a facts file in the report's wording. Facts that are missing need not list their rows."""
    return {"rows": []} | worded_facts(read_json(path), market)
