"""Black's formula and its inverse, undiscounted and per unit of forward.

`moneyness` is strike over forward, and `total_vol` is volatility times the root of the time to expiry.
"""

import math
from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from dhng.arrays import Floats, stacked
from dhng.compiled import compiled

_ROOT_HALF = math.sqrt(0.5)
_ROOT_TWO_PI = math.sqrt(2 * math.pi)
_SMILE_STEPS = 100
_DELTA_TOLERANCE = 1e-9


@compiled()
def time_value(moneyness: float, total_vol: float) -> float:
    """Compute the out-of-the-money option's price, which is either side's less its intrinsic value."""
    upper = total_vol / 2 - abs(math.log(moneyness)) / total_vol
    lower = upper - total_vol
    near = min(moneyness, 1.0)
    far = max(moneyness, 1.0)
    return (near * math.erfc(-upper * _ROOT_HALF) - far * math.erfc(-lower * _ROOT_HALF)) / 2


@compiled()
def vega(moneyness: float, total_vol: float) -> float:
    """Compute the derivative of the price in total_vol."""
    d1 = total_vol / 2 - math.log(moneyness) / total_vol
    return math.exp(-d1 * d1 / 2) / _ROOT_TWO_PI


@compiled()
def invert_time_value(moneyness: float, value: float, guess: float) -> float:
    """Solve for the total_vol at which `time_value` is `value`; NaN outside the arbitrage bounds.

    Householder's method of order three on the log price, kept inside a shrinking bracket. `guess` may be 0.
    """
    if not 0 < value < min(moneyness, 1.0):
        return math.nan
    distance = abs(math.log(moneyness))
    vol = guess
    if not vol > 0:
        scaled = value / math.sqrt(moneyness)
        vol = _ROOT_TWO_PI * scaled + distance / math.sqrt(1 - 2 * math.log(scaled))
    low = 0.0
    high = math.inf
    for _ in range(200):
        price = time_value(moneyness, vol)
        if price > value:
            high = vol
        else:
            low = vol
        slope = vega(moneyness, vol) / price
        newton = math.log(value / price) / slope
        # The log price's second and third derivatives, over its first.
        bend = distance**2 / vol**3 - vol / 4 - slope
        twist = bend * (bend - slope) - 3 * distance**2 / vol**4 - 1 / 4
        step = newton / max(1 + newton * bend / 2, 0.5)
        if abs(newton * bend) < 0.5 and abs(newton**2 * twist) < 1:
            step = newton * (1 + newton * bend / 2) / (1 + newton * (bend + newton * twist / 6))
        # Convergence is quartic, so a step this small leaves only rounding error.
        if abs(step) < 3e-4 * vol:
            return vol + step
        vol += step
        if not low < vol < high:
            vol = 2 * low if high == math.inf else (low + high) / 2
    return math.nan


@compiled(allocates=False)
def _time_values(moneyness: Floats, total_vol: Floats, out: Floats) -> None:
    for i in range(out.size):
        out[i] = time_value(moneyness[i], total_vol[i])


@compiled(allocates=False)
def _vegas(moneyness: Floats, total_vol: Floats, out: Floats) -> None:
    for i in range(out.size):
        out[i] = vega(moneyness[i], total_vol[i])


@compiled(allocates=False)
def _inversions(moneyness: Floats, value: Floats, out: Floats) -> None:
    for i in range(out.size):
        out[i] = invert_time_value(moneyness[i], value[i], 0.0)


def _broadcast(fill: Callable[[Floats, Floats, Floats], None], first: ArrayLike, second: ArrayLike) -> Floats:
    left, right = stacked(first, second)
    out = np.empty(left.size)
    fill(left.flatten(), right.flatten(), out)
    return out.reshape(left.shape)


def intrinsic_call(moneyness: ArrayLike) -> Floats:
    return np.maximum(1 - np.asarray(moneyness, dtype=float), 0)


def black_call(moneyness: ArrayLike, total_vol: ArrayLike) -> Floats:
    """Compute the call's price. The put's is this less 1 - moneyness."""
    return _broadcast(_time_values, moneyness, total_vol) + intrinsic_call(moneyness)


def black_vega(moneyness: ArrayLike, total_vol: ArrayLike) -> Floats:
    return _broadcast(_vegas, moneyness, total_vol)


def black_delta(moneyness: ArrayLike, total_vol: ArrayLike) -> Floats:
    """Compute the call's delta on the forward, N(d1)."""
    from scipy.special import ndtr  # slow to import, and `dhng price` does without it

    vol = np.asarray(total_vol, dtype=float)
    return ndtr(vol / 2 - np.log(moneyness) / vol)


def moneyness_at_delta(delta: ArrayLike, total_vol: ArrayLike) -> Floats:
    """Find the strike over forward at which a call has this delta."""
    from scipy.special import ndtri

    vol = np.asarray(total_vol, dtype=float)
    return np.exp(vol * (vol / 2 - ndtri(delta)))


def moneyness_on_smile(delta: Floats, total_vol: Callable[[Floats], Floats]) -> Floats:
    """Find the strike over forward at which a call has this delta at its own implied volatility.

    `total_vol` gives the smile at an array of moneyness. The result is NaN where the smile is.
    """
    low = np.full(np.shape(delta), np.nan)
    high = low.copy()
    moneyness = np.ones(np.shape(delta))
    for _ in range(_SMILE_STEPS):
        vol = total_vol(moneyness)
        excess = black_delta(moneyness, vol) - delta
        found = np.abs(excess) < _DELTA_TOLERANCE
        if found.all():
            break
        is_low = np.where(np.isnan(excess), moneyness < 1, excess > 0)  # off the smile, turn to the money
        low = np.where(is_low, moneyness, low)
        high = np.where(is_low, high, moneyness)
        # Step to the strike that has the delta at this volatility, or halve the bracket if that leaves it.
        step = moneyness_at_delta(delta, vol)
        is_lost = np.isnan(step) | (step <= low) | (step >= high)
        moneyness = np.where(found, moneyness, np.where(is_lost, (low + high) / 2, step))
    return np.where(found, moneyness, np.nan)


def total_vol_from_time_value(moneyness: ArrayLike, value: ArrayLike) -> Floats:
    """Compute implied total_vol from the out-of-the-money price; NaN outside the arbitrage bounds."""
    return _broadcast(_inversions, moneyness, value)


def implied_total_vol(moneyness: ArrayLike, call: ArrayLike) -> Floats:
    """Compute implied total_vol from the call's price; NaN outside the arbitrage bounds."""
    return total_vol_from_time_value(moneyness, np.asarray(call, dtype=float) - intrinsic_call(moneyness))
