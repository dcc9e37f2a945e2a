"""The density of the cumulative return, by Fourier inversion of its MGF."""

import math
import warnings

import numpy as np
from numpy.typing import ArrayLike

from dhng.errors import AccuracyWarning, InputError
from dhng.labels import Values, keeps_index
from dhng.model.limits import warn_if_annual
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
    method: str = "dhng",
    *,
    measure: str = "Q",
    memory: ArrayLike | None = None,
) -> Values:
    """Compute the density of the log return over the forward, sum(R - r), after `days` trading days.

        f(x) = 1/pi Int Re[exp(-iux) g(iu)] du

    g is the MGF of `method` under Q, or with `measure="P"` that under P. Rounding error is near 1e-13 of the
    peak. The second-order density integrates to 1, but is not certain to be positive.
    """
    law = transform(parameters, days, h, eta, method, measure, memory)
    warn_if_annual(parameters, h)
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
        warnings.warn("the density's integral did not converge", AccuracyWarning, stacklevel=3)
    result = np.zeros(x.shape)
    result[within] = total * step / math.pi
    return result
