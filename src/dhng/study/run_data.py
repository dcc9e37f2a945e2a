"""Opening a run's market, options and filtered series from a workflow rule's named inputs.

This loads no estimation code, so a job that needs no more starts quickly.
"""

from collections.abc import Mapping
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

import pandas as pd

from dhng.errors import InputError
from dhng.files import read_json
from dhng.study.basis import market_basis, option_basis, split_basis
from dhng.study.cells import Basis, weakest

T = TypeVar("T")


class FitName(NamedTuple):
    """A fit's name, <model>_<target>_<window>: the target is vix or opt, and the window full or early."""

    model: str
    target: str
    window: str

    @classmethod
    def parse(cls, name: str) -> "FitName":
        return cls(*name.split("_"))

    @property
    def label(self) -> str:
        model = "Auxiliary" if self.model == "auxiliary" else self.model.upper()
        return f"{model}[{'VIX' if self.target == 'vix' else 'Opt'}]"


class ByFit(dict[str, T]):
    """Something for each of a run's sound fits, by the fit's name."""

    def __missing__(self, name: str) -> T:
        raise InputError(
            f"this result needs the fit {name}, which did not converge or ran away (see its log). "
            "Try a longer sample, or raise estimation.max_iterations"
        )


class FitSeries(NamedTuple):
    """A fit's `days` from `daily_series`, with the bases of the market and of the options that it meets.

    `estimates` has each parameter's row of `Fit.estimates`.
    """

    name: FitName
    days: pd.DataFrame
    market: Basis
    panel: Basis | None
    estimates: Mapping[str, Mapping[str, float]] = {}

    @property
    def basis(self) -> Basis:
        return fit_basis(self.name, self.market, self.panel)


class RunData(NamedTuple):
    """A run's data. `days` is `market` within the sample. Without options, `options` and `panel` are None."""

    market: pd.DataFrame
    days: pd.DataFrame
    basis: Basis
    options: pd.DataFrame | None
    panel: Basis | None
    is_surface: bool
    series: ByFit[FitSeries]


def fit_basis(name: FitName, market: Basis, panel: Basis | None) -> Basis:
    """Give the basis of a fit's estimates, and of all else that needs no further data."""
    return weakest(market, panel) if panel and name.target == "opt" else market


def open_data(files: Mapping[str, Any], sample: Mapping[str, str]) -> RunData:
    """Open the files that the workflow's `fit_files` lists. A fit that failed is left out."""
    files = dict(files.items())  # a rule's inputs look for values, not names, with `in`
    market = pd.read_parquet(files["market"])
    market_summary = read_json(files["market_summary"])
    basis = market_basis(market_summary, market, sample)
    days = market.loc[sample["start"] : sample["end"]]
    options = pd.read_parquet(files["options"]) if files.get("options") else None
    options_summary = read_json(files["options_summary"]) if files.get("options") else {}

    def panel_over(sessions: pd.DatetimeIndex, beside: Basis) -> Basis | None:
        if options is None or not sessions.isin(options["date"]).any():
            return None
        return option_basis(options_summary, options, sessions, is_graded=not beside.other_days)

    series = ByFit[FitSeries]()
    for path in files.get("days", ()):
        key = Path(path).stem.removesuffix("_days")
        name = FitName.parse(key)
        window = basis
        sessions = days.index
        if name.window == "early" and market_summary["is_papers"]:
            window = weakest(basis, split_basis(days.loc[: sample["split"]].index[-1]))
        if name.window == "early" and name.target == "vix":  # which meets options only after the split
            sessions = sessions[sessions > sample["split"]]
        frame = pd.read_parquet(path)
        estimates = frame.attrs.pop("estimates", {})
        if not frame.attrs.pop("failure", ""):
            series[key] = FitSeries(name, frame, window, panel_over(sessions, window), estimates)
    return RunData(
        market=market,
        days=days,
        basis=basis,
        options=options,
        panel=panel_over(days.index, basis),
        is_surface="surface" in options_summary,
        series=series,
    )
