"""Opening a run's data together with its fits, from a workflow rule's named inputs."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd

from dhng.estimation.results.fit import load
from dhng.files import StrPath, read_frame
from dhng.study.cells import Basis
from dhng.study.evaluation import Evaluation
from dhng.study.fits import option_series
from dhng.study.run_data import ByFit, open_data


class Run(NamedTuple):
    """A run's data and fits. `days` is `market` within the sample. Without options, `panel` is None too."""

    market: pd.DataFrame
    days: pd.DataFrame
    basis: Basis
    options: pd.DataFrame | None
    panel: Basis | None
    evaluations: dict[str, Evaluation]
    is_surface: bool = False  # whether a rule took the options from a volatility surface

    @property
    def quoted(self) -> pd.Series:
        """The date of each option."""
        return pd.Series(dtype="datetime64[ns]") if self.options is None else self.options["date"]


def published_numbers(path: StrPath) -> dict[tuple[str, str, str], float]:
    """Read the published numbers, by table, row and column."""
    return read_frame(path, dtype={"table": str}).set_index(["table", "row", "column"])["published"].to_dict()


def open_run(files: Mapping[str, Any], sample: Mapping[str, str]) -> Run:
    """Open the files that the workflow's `fit_files` lists. With `priced`, each fit prices the options."""
    data = open_data(files, sample)
    paths = {Path(path).stem: path for path in files.get("fits", ())}
    evaluations = ByFit[Evaluation]()
    for key, series in data.series.items():
        fit = load(paths[key])
        priced = pd.DataFrame()
        if files.get("priced") and data.options is not None:
            priced = option_series(fit, series.days, data.options)
        evaluations[key] = Evaluation(series.name, fit, series.days, priced, series.market, series.panel)
    return Run(data.market, data.days, data.basis, data.options, data.panel, evaluations, data.is_surface)
