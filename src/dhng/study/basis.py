"""What kind of data a run's market series and option panel are.

Another market's data is real whatever its period, since no published number stands beside it.
"""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from dhng.study.cells import Basis, weakest

PAPER_SAMPLE = {"start": "1990-01-02", "end": "2021-12-31", "split": "2007-12-31"}
# A real panel stands for the paper's if it has options on this share of the days in question.
_FULL_COVERAGE = 0.9


def market_basis(summary: Mapping[str, Any], market: pd.DataFrame, sample: Mapping[str, str]) -> Basis:
    """Judge the market from data/market.json. Real data over another period than the paper's is a proxy."""
    dates = market.loc[sample["start"] : sample["end"]].index
    first, last = (f"{date:%Y-%m-%d}" for date in dates[[0, -1]])
    other_days = (first, last) != (PAPER_SAMPLE["start"], PAPER_SAMPLE["end"])
    if summary["basis"] == "simulated":
        return Basis("simulated", "the market is simulated", other_days)
    bases = [Basis("real")]
    is_papers = summary.get("is_papers", True)
    if other_days and is_papers:
        bases.append(Basis("proxy", f"the sample is {first} to {last}, not the paper's", other_days))
    if (assumed := summary.get("dividend_yield_assumed")) or (assumed is not None and is_papers):
        bases.append(Basis("proxy", f"the total return is the price return plus {assumed:.1%} a year"))
    return weakest(*bases)


def split_basis(sample: Mapping[str, str]) -> Basis:
    if sample["split"] != PAPER_SAMPLE["split"]:
        return Basis("proxy", f"estimated to {sample['split']}, not to the paper's date", other_days=True)
    return Basis("real")


def option_basis(summary: Mapping[str, Any], options: pd.DataFrame, sessions: pd.DatetimeIndex) -> Basis:
    """Judge the panel for a number that uses `sessions`. A surface, or part of the days, is a proxy."""
    if summary["basis"] == "simulated":
        return Basis("simulated", "the options are simulated")
    if summary["basis"] == "missing":
        return Basis("missing", summary["note"])
    dates = sessions[sessions.isin(options["date"])]
    if dates.empty:
        return Basis("missing", "there are no options on these days")
    is_partial = len(dates) < _FULL_COVERAGE * len(sessions) or set(dates.year) != set(sessions.year)
    basis = Basis(summary["basis"], summary.get("note", ""))
    if is_partial and summary.get("is_papers", True):
        span = f"{dates[0]:%Y-%m-%d} to {dates[-1]:%Y-%m-%d}"
        note = "" if "surface" in summary else f"the options cover only {len(dates):,} days, {span}"
        return weakest(basis, Basis("proxy", note, other_days=True))
    return basis
