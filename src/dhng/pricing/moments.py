"""Moments of the cumulative return by Theorem 4, which integrates the MGF rather than differentiating it."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from dhng.arrays import Floats
from dhng.errors import InputError
from dhng.labels import Values, keeps_index
from dhng.model.limits import daily_variance
from dhng.model.parameters import Parameters
from dhng.pricing.transform import Transform, transform

MAX_ORDER = 8
_STEP = 0.06
_REACH = 1000.0
_LARGEST_MGF = 1e3


class Moments(NamedTuple):
    """The moments of the return over a whole horizon.

    Attributes
    ----------
    mean, variance, skewness, kurtosis : array or Series
        One value for each horizon. The kurtosis of a normal law is 3.
    """

    mean: Values
    variance: Values
    skewness: Values
    kurtosis: Values

    @classmethod
    def from_raw(cls, raw: Floats) -> Moments:
        """Convert raw moments to these.

        Parameters
        ----------
        raw : array
            E[X], ..., E[X^4], on the last axis.

        Returns
        -------
        Moments
            The mean, variance, skewness and kurtosis.
        """
        mean, second, third, fourth = np.moveaxis(raw, -1, 0)
        variance = second - mean**2
        skewness = (third - 3 * mean * second + 2 * mean**3) / variance**1.5
        kurtosis = (fourth - 4 * mean * third + 6 * mean**2 * second - 3 * mean**4) / variance**2
        return cls(mean, variance, skewness, kurtosis)


def raw_moments(
    parameters: Parameters,
    days: int,
    h: ArrayLike,
    eta: float,
    method: str | None = None,
    *,
    order: int = 4,
    measure: str = "Q",
    memory: ArrayLike | None = None,
) -> Floats:
    """Compute E[X], ..., E[X^order] of the log return over the forward, X = sum(R - r), after `days` days.

    E[X^k] = k!/pi Int Re[g(v) / v^(k+1) - g(u) / u^(k+1)] ds, with v = c + is and u = -c + is, for s > 0.
    """
    if order not in range(1, MAX_ORDER + 1):
        raise InputError(f"order must be a whole number from 1 to {MAX_ORDER}, not {order}")
    law = transform(parameters, days, h, eta, method, measure, memory)
    offset = _offset(law)
    # s = c sinh(t) puts nodes close together near the pole at 0, and far apart in the tail.
    t = np.arange(_STEP / 2, math.asinh(_REACH / (law.scale * offset)), _STEP)
    s = offset * np.sinh(t)
    weights = _STEP * offset * np.cosh(t) / math.pi
    right = offset + 1j * s
    left = -offset + 1j * s
    at_right = law.mgf(right)
    at_left = law.mgf(left)
    return np.array(
        [
            math.factorial(k) * weights @ (at_right / right ** (k + 1) - at_left / left ** (k + 1)).real
            for k in range(1, int(order) + 1)
        ]
    )


@keeps_index("days")
def moments(
    parameters: Parameters,
    days: ArrayLike,
    h: float,
    eta: float,
    method: str | None = None,
    *,
    measure: str = "Q",
    memory: ArrayLike | None = None,
    h_unit: str | None = None,
) -> Moments:
    """Compute four moments of the log return over the forward, sum(R - r).

    Parameters
    ----------
    parameters : Parameters
        The model.
    days : array_like
        One or more horizons, in trading days.
    h, eta, method, memory, h_unit
        As for `mgf`. The default method is the law behind the accurate prices.
    measure : str
        "Q", the risk-neutral measure, or "P", the physical one, under which eta plays no part.

    Returns
    -------
    Moments
        The mean, variance, skewness and kurtosis at each horizon.
    """
    daily = daily_variance(parameters, h, h_unit)
    horizons = np.asarray(days)
    raw = [
        raw_moments(parameters, day, daily, eta, method, measure=measure, memory=memory)
        for day in horizons.flat
    ]
    return Moments.from_raw(np.reshape(raw, (*horizons.shape, 4)))


def _offset(law: Transform) -> float:
    """Choose Theorem 4's c. A small c loses digits, but the MGF must exist well beyond it."""
    offset = 1 / law.scale
    for _ in range(40):
        if (np.abs(law.mgf(np.array([-2 * offset, 2 * offset], dtype=complex))) < _LARGEST_MGF).all():
            return offset
        offset /= 2
    raise InputError("the MGF of the return does not exist near 0 at these values")
