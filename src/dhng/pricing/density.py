"""The density of the cumulative return, by Fourier inversion of its MGF."""

from __future__ import annotations

import math

import numpy as np
from numpy.typing import ArrayLike

from dhng.errors import InputError
from dhng.labels import Values, keeps_index
from dhng.model.limits import daily_variance
from dhng.model.parameters import Parameters
from dhng.pricing.transform import transform

# In standard deviations. An even grid of nodes adds to a density its values whole periods away.
_TAIL = 60
_FURTHEST = 300
_NEGLIGIBLE = 1e-14
_NODES_AT_ONCE = 256
_MOST_NODES = 2**17


@keeps_index("returns")
def density(
    parameters: Parameters,
    returns: ArrayLike,
    days: int,
    h: float,
    eta: float,
    method: str | None = None,
    *,
    measure: str = "Q",
    memory: ArrayLike | None = None,
    h_unit: str | None = None,
) -> Values:
    """Compute the density of the log return over the forward, sum(R - r), by inverting its MGF g.

        f(x) = 1/pi Int Re[exp(-iux) g(iu)] du

    Rounding error is near 1e-13 of the peak. The density integrates to 1, but an expansion in eta's shocks
    can make it slightly negative far out in a tail.

    Parameters
    ----------
    parameters : Parameters
        The model.
    returns : array_like
        The log returns at which to compute the density.
    days, h, eta, method, memory, h_unit
        As for `mgf`. The default method is the law behind the accurate prices.
    measure : str
        "Q", the risk-neutral measure, or "P", the physical one, under which eta plays no part.

    Returns
    -------
    array or Series
        The density at each return.
    """
    law = transform(parameters, days, daily_variance(parameters, h, h_unit), eta, method, measure, memory)
    x = np.asarray(returns, dtype=float)
    if np.isnan(x).any():
        raise InputError("returns must be numbers, not NaN")
    within = np.abs(x) <= _FURTHEST * law.scale + law.scale**2
    points = x[within]
    step = 2 * math.pi / (np.abs(points).max(initial=0) + _TAIL * law.scale + law.scale**2)
    total = np.zeros(points.size)
    for first in range(0, _MOST_NODES, _NODES_AT_ONCE):
        u = step * (np.arange(first, first + _NODES_AT_ONCE) + 0.5)
        values = law.mgf(1j * u)
        for node, value in zip(u, values, strict=True):
            total += value.real * np.cos(node * points) + value.imag * np.sin(node * points)
        if not np.abs(values[-16:]).max() > _NEGLIGIBLE:
            break
    else:
        raise InputError("the density's integral does not converge at these parameters and this state")
    result = np.zeros(x.shape)
    result[within] = total * step / math.pi
    return result
