"""Opening a run's market, fits and series from a workflow rule's named inputs."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd

from dhng.files import StrPath, read_frame, read_json
from dhng.study.basis import market_basis, option_basis, split_basis
from dhng.study.cells import Basis, weakest
from dhng.study.evaluation import Evaluation
from dhng.study.fits import FitName, load_fit


class Run(NamedTuple):
    """A run's data and fits. `days` is `market` within the sample."""

    market: pd.DataFrame
    days: pd.DataFrame
    basis: Basis
    options: pd.DataFrame | None
    panel: Basis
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
    """Open a run. `files` has `market` and `market_summary`, and perhaps `options` and `options_summary`.

    Its lists `fits`, `days` and, if wanted, `priced` run in parallel.
    """
    files = dict(files.items())  # a rule's inputs look for values, not names, with `in`
    market = pd.read_parquet(files["market"])
    summary = read_json(files["market_summary"])
    basis = market_basis(summary, market, sample)
    days = market.loc[sample["start"] : sample["end"]]
    options = pd.read_parquet(files["options"]) if files.get("options") else None

    panel = read_json(files["options_summary"]) if options is not None else {}

    def panel_over(sessions: pd.DatetimeIndex) -> Basis:
        if options is None:
            return Basis("missing", "no options were read")
        return option_basis(panel, options, sessions)

    evaluations = {}
    for i, path in enumerate(files.get("fits", ())):
        name = FitName.parse(Path(path).stem)
        priced = pd.read_parquet(files["priced"][i]) if i < len(files.get("priced", ())) else pd.DataFrame()
        is_early = name.window == "early"
        window = weakest(basis, split_basis(sample)) if is_early and summary["is_papers"] else basis
        # An early fit to the VIX meets options only after the split.
        used = days.index[days.index > sample["split"]] if is_early and name.target == "vix" else days.index
        series = pd.read_parquet(files["days"][i])
        evaluations[Path(path).stem] = Evaluation(
            name, load_fit(path), series, priced, window, panel_over(used)
        )
    return Run(market, days, basis, options, panel_over(days.index), evaluations, "surface" in panel)
