"""Opening a run's market, fits and series from a workflow rule's named inputs."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd

from dhng.files import read_json
from dhng.study.basis import market_basis, option_basis, split_basis
from dhng.study.cells import Basis, weakest
from dhng.study.evaluation import Evaluation
from dhng.study.fits import FitName, load_fit


class Run(NamedTuple):
    """`days` is `market` within the sample."""

    market: pd.DataFrame
    days: pd.DataFrame
    basis: Basis
    options: pd.DataFrame | None
    panel: Basis
    evaluations: dict[str, Evaluation]

    @property
    def quoted(self) -> pd.Series:
        """The date of each option."""
        return pd.Series(dtype="datetime64[ns]") if self.options is None else self.options["date"]


def open_run(files: Mapping[str, Any], sample: Mapping[str, str]) -> Run:
    """`files` has `market` and `market_summary`, and may have `options` and `options_summary`.

    Its lists `fits`, `days` and, if wanted, `priced` run in parallel.
    """
    files = dict(files.items())  # a rule's inputs look for values, not names, with `in`
    market = pd.read_parquet(files["market"])
    basis = market_basis(read_json(files["market_summary"]), market, sample)
    options, panel = None, Basis("missing", "no options were read")
    if files.get("options"):
        options = pd.read_parquet(files["options"])
        panel = option_basis(read_json(files["options_summary"]), options, market, sample)
    evaluations = {}
    for i, path in enumerate(files.get("fits", ())):
        name = FitName.parse(Path(path).stem)
        priced = pd.read_parquet(files["priced"][i]) if i < len(files.get("priced", ())) else pd.DataFrame()
        window = weakest(basis, split_basis(sample)) if name.window == "early" else basis
        days = pd.read_parquet(files["days"][i])
        evaluations[Path(path).stem] = Evaluation(name, load_fit(path), days, priced, window, panel)
    return Run(market, market.loc[sample["start"] : sample["end"]], basis, options, panel, evaluations)
