"""Telling a slipped decimal, a split or a number cut short from a real extreme."""

import numpy as np
import pandas as pd

from dhng.arrays import Floats, Mask
from dhng.checks.column import Column
from dhng.checks.rules import Trust, trusting

# A move is an error if it passes both a size, in logs, and a number of standard deviations. The crash of
# October 1987 was 0.23; that of bitcoin in March 2020 was 0.46, but only about a dozen of its deviations.
_JUMP = (0.35, 25)
_SPIKE = (0.15, 15)  # of a move that the next day undoes
_NEVER_REAL = 1.0
_NEIGHBOURS = 30
# The VIX rose 2.2-fold on 2018-02-05, and its nine-day sibling just over threefold.
_VOLATILITY_JUMP, _VOLATILITY_SPIKE = 4.5, 3.5
# A rate near zero often changes severalfold, but not by 1.5 percentage points at once.
_RATE_JUMP = (8.0, 0.015)


def check_returns(column: Column, series: str, returns: pd.Series, trust: Trust) -> None:
    """Refuse a jump among `returns`, the log returns that the column gives."""
    moves = returns.to_numpy()
    undone = _undone(moves)
    odd = np.zeros(moves.size, bool)
    for day in np.flatnonzero(np.abs(moves) > _SPIKE[0]).tolist():
        size, deviations = _SPIKE if undone[day] else _JUMP
        odd[day] = abs(moves[day]) > min(_NEVER_REAL, max(size, deviations * _deviation(moves, day)))
    if len(jumps := _doubted(odd, undone, returns.index, series, trust)):
        _refuse(column, jumps, f"moves by {np.expm1(min(returns[jumps.index[0]], 50)):+.0%}", ", a split")


def check_volatility(column: Column, levels: pd.Series, trust: Trust) -> None:
    """Refuse a jump in a volatility index."""
    moves = np.diff(np.log(levels.to_numpy()))
    undone = _undone(moves)
    odd = np.abs(moves) > np.log(np.where(undone, _VOLATILITY_SPIKE, _VOLATILITY_JUMP))
    _check_levels(column, "vix", levels, odd, undone, trust, "g")


def check_rates(column: Column, rates: pd.Series, trust: Trust) -> None:
    """Refuse a jump in `rates`, which are annual decimals."""
    values = rates.to_numpy()
    moves, sizes = np.diff(values), np.abs(values)
    larger, smaller = np.maximum(sizes[1:], sizes[:-1]), np.minimum(sizes[1:], sizes[:-1])
    undone = _undone(moves)
    # A monthly rate, spread over its days, does fall severalfold at once, and then stays there.
    is_alone = undone | np.isin(np.arange(moves.size), (0, moves.size - 1))
    is_other_unit = (larger > 70 * smaller) & (larger < 140 * smaller)
    odd = (is_alone & (larger > _RATE_JUMP[0] * smaller)) | is_other_unit
    _check_levels(column, "rate", rates, odd & (np.abs(moves) > _RATE_JUMP[1]), undone, trust, ".2%")


def _check_levels(
    column: Column, series: str, levels: pd.Series, odd: Mask, undone: Mask, trust: Trust, style: str
) -> None:
    # Over weeks without a quote, anything can happen.
    odd = odd & (np.diff(levels.index) <= pd.Timedelta(days=10))
    if len(jumps := _doubted(odd, undone, levels.index[1:], series, trust)):
        day = jumps.index[0]
        _refuse(column, jumps, f"goes from {levels.shift()[day]:{style}} to {levels[day]:{style}}")


def _undone(moves: Floats) -> Mask:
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


def _refuse(column: Column, jumps: pd.Series, move: str, also: str = "") -> None:
    day = jumps.index[0]
    looks = f", which looks like a slipped decimal point{also} or a change of unit"
    if jumps[day]:
        looks = " and back the next day, which looks like a slipped decimal point or digit"
    elif day == column.last_day:
        looks = ", its last day, which looks like a slipped decimal point or a file cut short"
    elif day in column.values.index[1:2]:
        looks = f", just after its first day, {column.values.index[0]:%Y-%m-%d}{looks}"
    cause = f"{move} on {day:%Y-%m-%d}{looks}" + " (all such days: {days})" * (len(jumps) > 1)
    column.refuse(
        "jump", cause, "correct it, or if it is right, say", trusting(*jumps.index), days=jumps.index
    )
