"""What kind of data a run's market series and option panel are."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from dhng.study.cells import Basis

PAPER_SAMPLE = {"start": "1990-01-02", "end": "2021-12-31", "split": "2007-12-31"}
# A real panel stands for the paper's if it has options on this share of the sample's days.
_FULL_COVERAGE = 0.9


def market_basis(summary: Mapping[str, Any], market: pd.DataFrame, sample: Mapping[str, str]) -> Basis:
    """From data/market.json. Real data over another period than the paper's is a proxy."""
    if summary["basis"] == "simulated":
        return Basis("simulated", "the market is simulated")
    dates = market.loc[sample["start"] : sample["end"]].index
    first, last = (f"{date:%Y-%m-%d}" for date in dates[[0, -1]])
    if (first, last) != (PAPER_SAMPLE["start"], PAPER_SAMPLE["end"]):
        return Basis("proxy", f"the sample is {first} to {last}, not the paper's")
    return Basis("real")


def split_basis(sample: Mapping[str, str]) -> Basis:
    if sample["split"] != PAPER_SAMPLE["split"]:
        return Basis("proxy", f"estimated to {sample['split']}, not to the paper's date")
    return Basis("real")


def option_basis(
    summary: Mapping[str, Any], options: pd.DataFrame, market: pd.DataFrame, sample: Mapping[str, str]
) -> Basis:
    """From data/options.json. A real panel that covers only part of the sample is a proxy."""
    if summary["basis"] == "simulated":
        return Basis("simulated", "the options are simulated")
    if options.empty:
        return Basis("missing", "no option passed the selection")
    dates, sessions = options["date"].drop_duplicates(), market.loc[sample["start"] : sample["end"]].index
    if len(dates) < _FULL_COVERAGE * len(sessions) or set(dates.dt.year) != set(sessions.year):
        span = f"{dates.min():%Y-%m-%d} to {dates.max():%Y-%m-%d}"
        return Basis("proxy", f"the options cover only {len(dates):,} days, {span}")
    return Basis("real")
