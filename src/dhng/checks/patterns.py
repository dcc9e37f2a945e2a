"""Faults that no single day shows: a series that has frozen, or two that are a day out of step."""

import numpy as np
import pandas as pd

from dhng.checks.column import Column
from dhng.checks.dates import name_span
from dhng.checks.rules import Trust, trusting
from dhng.checks.units import ENOUGH_TO_JUDGE, refuse_as_price

# Days in a row without a change. A coarse price that often stands still needs a run too long for chance.
_FROZEN_DAYS, _CHANCE = 5, 0.01
# Moves that correlate more than this are those of one index.
SAME_INDEX = 0.9
# By how much, and by how many standard errors, the correlation a day apart must pass the same day's.
_OUT_OF_STEP = (0.25, 3.5)


def check_frozen(column: Column, series: str, changes: pd.Series, trust: Trust) -> None:
    """Warn of each run of days whose `changes` are zero. Trusting a day covers its run."""
    still = changes.dropna() == 0
    runs = (~still).cumsum()[still]
    for _, run in runs[runs.groupby(runs).transform("size") >= _FROZEN_DAYS].groupby(runs):
        days = run.index
        share = (runs.size - days.size) / max(still.size - days.size, 1)  # of other days that stand still
        is_trusted = trust.covers(series, days).all() or days.isin(trust.days).any()
        if not is_trusted and still.size * share**days.size < _CHANCE:
            cause = f"does not move on {days.size} days in a row, {name_span(days)}"
            advice = "replace stale values, or if they are right, say"
            column.warn("frozen", cause, advice, trusting(days[0]), days=days)


def check_against_returns(column: Column, levels: pd.Series, returns: pd.Series) -> None:
    """Refuse a volatility index that moves as a price, and warn of one that is a day out of step."""
    pairs = pd.concat([np.log(levels).diff(), returns], axis=1, join="inner").dropna()
    if len(pairs) < ENOUGH_TO_JUDGE or (pairs.iloc[1:-1].nunique() < 2).any():
        return
    if (correlation := pairs.corr().iloc[0, 1]) > SAME_INDEX:
        refuse_as_price(column, f"it moves with the index, with correlation {correlation:.2f}")
    # Ranks, so that one crash and its rebound decide nothing.
    changes, moves = (pairs.iloc[:, side].rank() for side in (0, 1))
    same, *apart = (moves.corr(changes.shift(lag)) for lag in (0, 1, -1))
    best = max(apart, key=abs)
    if abs(best) - abs(same) > max(_OUT_OF_STEP[0], _OUT_OF_STEP[1] / np.sqrt(len(pairs))):
        when = "day before" if best == apart[0] else "next"
        cause = (
            "seems a day out of step with the returns: their rank correlation with its change is "
            f"{same:+.2f} on the same day, and {best:+.2f} on the {when}"
        )
        advice = "sort a newest-first table before taking returns" if best > 0 else "check the dates of both"
        column.warn("out_of_step", cause, f"{advice}, or if they are right, say", trusting("vix"))
