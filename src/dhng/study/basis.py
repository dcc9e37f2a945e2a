"""What kind of data a run's market series and option panel are.

Another market's data is real whatever its period, since no published number stands beside it.
"""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from dhng.study.cells import Basis, span_of, weakest

PAPER_SAMPLE = {"start": "1990-01-02", "end": "2021-12-31", "split": "2007-12-31"}
# A real panel stands for the paper's if it has options on this share of the days in question.
_FULL_COVERAGE = 0.9


def market_basis(summary: Mapping[str, Any], market: pd.DataFrame, sample: Mapping[str, str]) -> Basis:
    """Judge the market over the sample, from its summary in data/market.json."""
    span = span_of(market.loc[sample["start"] : sample["end"]].index)
    other_days = span != "{start} to {end}".format(**PAPER_SAMPLE)
    if summary["basis"] == "simulated":
        return Basis("simulated", "the market is simulated", other_days)
    is_papers = summary.get("is_papers", True)
    basis = Basis("real")
    if other_days and is_papers:
        basis = Basis("real", f"the sample is {span}, which is not the paper's", other_days=True)
    assumed = summary.get("dividend_yield_assumed")
    if assumed or (assumed is not None and is_papers):
        note = f"the total return is the price return plus {assumed:.1%} a year"
        return weakest(basis, Basis("proxy", note))
    return basis


def split_basis(last_fitted: pd.Timestamp) -> Basis:
    """Judge an out-of-sample fit by the last session up to the split."""
    date = f"{last_fitted:%Y-%m-%d}"
    if date == PAPER_SAMPLE["split"]:
        return Basis("real")
    return Basis("real", f"the sample is split on {date}, which is not the paper's date", other_days=True)


def option_basis(
    summary: Mapping[str, Any], options: pd.DataFrame, sessions: pd.DatetimeIndex, is_graded: bool = True
) -> Basis:
    """Judge the panel for a number that uses `sessions`.

    A surface is a proxy. So are options on only some of the days, if they would be graded as the paper's.
    """
    if summary["basis"] == "simulated":
        return Basis("simulated", "the options are simulated")
    basis = Basis(summary["basis"], summary.get("note", ""))
    dates = sessions[sessions.isin(options["date"])]
    is_partial = len(dates) < _FULL_COVERAGE * len(sessions) or set(dates.year) != set(sessions.year)
    if not (is_partial and summary.get("is_papers", True)):
        return basis
    if "surface" in summary or not is_graded:
        return basis._replace(other_days=True)
    return Basis("proxy", f"the options cover only {len(dates):,} days, {span_of(dates)}", other_days=True)
