"""Telling errors from real extremes and real calm, by a series' daily moves."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from dhng.arrays import Floats, Mask
from dhng.checks.column import Column
from dhng.checks.dates import name_span
from dhng.checks.rules import Trust, trusting
from dhng.checks.units import ENOUGH_TO_JUDGE, refuse_as_price


class _Limit(NamedTuple):
    """A move is an error if it passes both a size, in logs, and a number of standard deviations."""

    size: float
    deviations: float


# The crash of October 1987 was 0.23. That of bitcoin in March 2020 was 0.46, but only about 12 deviations.
_JUMP = _Limit(size=0.35, deviations=25)
_SPIKE = _Limit(size=0.15, deviations=15)  # of a move that the next day undoes
_NEVER_REAL = 1.0
_NEIGHBOURS = 30
# The VIX rose 2.2-fold on 2018-02-05, and its nine-day sibling just over threefold.
_VOLATILITY_JUMP = 4.5
_VOLATILITY_SPIKE = 3.5
# A rate near zero often changes severalfold, but not by 1.5 percentage points at once.
_RATE_FACTOR = 8.0
_RATE_MOVE = 0.015
# Days in a row without a change. A coarse price that often stands still needs a run too long for chance.
_FROZEN_DAYS = 5
_CHANCE = 1e-4
_WEEKDAYS = ("Mondays", "Tuesdays", "Wednesdays", "Thursdays", "Fridays", "Saturdays", "Sundays")
# Moves that correlate more than this are those of one index.
SAME_INDEX = 0.9
# By how much, and by how many standard errors, the correlation a day apart must pass the same day's.
_OUT_OF_STEP_MARGIN = 0.25
_OUT_OF_STEP_ERRORS = 3.5


def check_returns(column: Column, series: str, returns: pd.Series, trust: Trust) -> None:
    """Refuse a jump or a standstill among `returns`, the log returns that the column gives."""
    moves = returns.to_numpy()
    undone = _undone(moves)
    odd = np.zeros(moves.size, bool)
    for day in np.flatnonzero(np.abs(moves) > _SPIKE.size).tolist():
        limit = _SPIKE if undone[day] else _JUMP
        largest = max(limit.size, limit.deviations * _deviation(moves, day))
        odd[day] = abs(moves[day]) > min(_NEVER_REAL, largest)
    jumps = _doubted(odd, undone, returns.index, series, trust)
    if len(jumps):
        change = np.expm1(min(returns[jumps.index[0]], 50))
        _refuse_jump(column, jumps, f"moves by {change:+.0%}", could_be_split=True)
    check_frozen(column, series, returns, trust)
    _check_regular_zeros(column, series, returns, trust)


def check_volatility(column: Column, levels: pd.Series, trust: Trust) -> None:
    """Refuse a jump in a volatility index."""
    moves = np.diff(np.log(levels.to_numpy()))
    undone = _undone(moves)
    odd = np.abs(moves) > np.log(np.where(undone, _VOLATILITY_SPIKE, _VOLATILITY_JUMP))
    _check_levels(column, "vix", levels, odd, undone, trust, style="g")


def check_rates(column: Column, rates: pd.Series, trust: Trust) -> None:
    """Refuse a jump in `rates`, which are annual decimals."""
    values = rates.to_numpy()
    moves = np.diff(values)
    sizes = np.abs(values)
    larger = np.maximum(sizes[1:], sizes[:-1])
    smaller = np.minimum(sizes[1:], sizes[:-1])
    undone = _undone(moves)
    # A monthly rate, spread over its days, does fall severalfold at once, and then stays there.
    is_alone = undone | np.isin(np.arange(moves.size), (0, moves.size - 1))
    is_other_unit = (larger > 70 * smaller) & (larger < 140 * smaller)
    odd = (is_alone & (larger > _RATE_FACTOR * smaller)) | is_other_unit
    _check_levels(column, "rate", rates, odd & (np.abs(moves) > _RATE_MOVE), undone, trust, style=".2%")


def check_frozen(column: Column, series: str, changes: pd.Series, trust: Trust) -> None:
    """Refuse a run of days whose `changes` are zero. Trusting a day covers its run."""
    still = changes.dropna() == 0
    runs = (~still).cumsum()[still]
    for _, run in runs[runs.groupby(runs).transform("size") >= _FROZEN_DAYS].groupby(runs):
        days = run.index
        share = (runs.size - days.size) / max(still.size - days.size, 1)  # of other days that stand still
        is_trusted = trust.covers(series, days).all() or days.isin(trust.days).any()
        if not is_trusted and still.size * share**days.size < _CHANCE:
            cause = f"does not move on {days.size} days in a row, {name_span(days)}"
            advice = "replace stale values, or if they are right, say"
            column.refuse("frozen", cause, advice, trusting(days[0]), days=days)


def _check_regular_zeros(column: Column, series: str, returns: pd.Series, trust: Trust) -> None:
    """Refuse returns that are zero on nearly every day of one kind, as when gaps were filled with zeros."""
    is_zero = (returns == 0).to_numpy()
    if is_zero.sum() < _FROZEN_DAYS or trust.whole(series):
        return
    days = returns.index
    kinds = {"days that follow a closed day": days.to_series().diff().dt.days.to_numpy() > 1}
    kinds |= {name: days.day_of_week == number for number, name in enumerate(_WEEKDAYS)}
    for name, is_kind in kinds.items():
        zeros = days[is_zero & is_kind & ~trust.covers(series, days)]
        share_elsewhere = (is_zero[~is_kind].sum() + 1) / ((~is_kind).sum() + 1)
        is_regular = zeros.size >= max(_FROZEN_DAYS, 0.75 * is_kind.sum())
        if is_regular and share_elsewhere < 0.25 and share_elsewhere**zeros.size < _CHANCE:
            cause = f"the return is exactly 0 on {zeros.size} of the {is_kind.sum()} {name}: {{days}}"
            advice = (
                "take each return from the last close before it, and drop the days when the market was shut; "
                "or if the zeros are right, say"
            )
            column.refuse("regular_zeros", cause, advice, trusting(series), days=zeros)


def check_against_returns(column: Column, levels: pd.Series, returns: pd.Series) -> None:
    """Refuse a volatility index that moves as a price does, or that is a day out of step."""
    pairs = pd.concat([np.log(levels).diff(), returns], axis=1, join="inner").dropna()
    if len(pairs) < ENOUGH_TO_JUDGE or (pairs.iloc[1:-1].nunique() < 2).any():
        return
    if (correlation := pairs.corr().iloc[0, 1]) > SAME_INDEX:
        refuse_as_price(column, f"it moves with the index, with correlation {correlation:.2f}")
    # Ranks, so that one crash and its rebound decide nothing.
    changes = pairs.iloc[:, 0].rank()
    moves = pairs.iloc[:, 1].rank()
    same = moves.corr(changes)
    apart = {"day before": moves.corr(changes.shift(1)), "next": moves.corr(changes.shift(-1))}
    when = max(apart, key=lambda day: abs(apart[day]))
    best = apart[when]
    if abs(best) - abs(same) > max(_OUT_OF_STEP_MARGIN, _OUT_OF_STEP_ERRORS / np.sqrt(len(pairs))):
        cause = (
            "seems a day out of step with the returns: their rank correlation with its change is "
            f"{same:+.2f} on the same day, and {best:+.2f} on the {when}"
        )
        advice = "sort a newest-first table before taking returns" if best > 0 else "check the dates of both"
        column.refuse("out_of_step", cause, f"{advice}, or if they are right, say", trusting("vix"))


def _check_levels(
    column: Column, series: str, levels: pd.Series, odd: Mask, undone: Mask, trust: Trust, style: str
) -> None:
    """Refuse the `odd` moves that are not trusted. `style` formats a level for the message."""
    # Over weeks without a quote, anything can happen.
    odd = odd & (np.diff(levels.index) <= pd.Timedelta(days=10))
    if len(jumps := _doubted(odd, undone, levels.index[1:], series, trust)):
        day = jumps.index[0]
        _refuse_jump(column, jumps, f"goes from {levels.shift()[day]:{style}} to {levels[day]:{style}}")


def _undone(moves: Floats) -> Mask:
    """Return True where the next move takes back nearly all of this one."""
    return np.abs(moves + np.append(moves[1:], np.inf)) < 0.25 * np.abs(moves)


def _deviation(moves: Floats, at: int) -> float:
    """Estimate the standard deviation around a day by medians, on its wilder side, within limits."""
    sides = (moves[max(at - _NEIGHBOURS, 0) : at], moves[at + 2 : at + 2 + _NEIGHBOURS])
    near = [np.median(np.abs(side)) for side in sides if side.size >= 5]
    if not near:
        return 0.025  # too few days to tell: take a lively market's
    moving = np.abs(moves[moves != 0])
    return float(1.4826 * np.clip(max(near), np.median(moving) / 2, 2 * np.median(moving)))


def _doubted(odd: Mask, undone: Mask, days: pd.DatetimeIndex, series: str, trust: Trust) -> pd.Series:
    """Return, for each odd day that is not trusted, whether the next undoes it. The way back is no jump."""
    trusted = trust.covers(series, days)
    is_way_back = np.roll((odd | trusted) & undone, 1)
    return pd.Series(undone, days)[odd & ~trusted & ~is_way_back]


def _refuse_jump(column: Column, jumps: pd.Series, move: str, could_be_split: bool = False) -> None:
    day = jumps.index[0]
    looks = ", which looks like a slipped decimal point or a change of unit"
    if could_be_split:
        looks = ", which looks like a slipped decimal point, a split or a change of unit"
    if jumps[day]:
        looks = " and back the next day, which looks like a slipped decimal point or digit"
    elif day == column.last_day:
        looks = ", its last day, which looks like a slipped decimal point or a file cut short"
    elif day in column.values.index[1:2]:
        looks = f", just after its first day, {column.values.index[0]:%Y-%m-%d}{looks}"
    cause = f"{move} on {day:%Y-%m-%d}{looks}"
    if len(jumps) > 1:
        cause += " (all such days: {days})"
    advice = "correct it, or if it is right, say"
    column.refuse("jump", cause, advice, trusting(*jumps.index), days=jumps.index)
