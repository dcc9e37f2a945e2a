"""Each option's log implied volatility as a polynomial in its log price, near the market's.

Inverting Black's formula is a third of the work of a rough pass. A fit makes hundreds of passes over the same
options, so it inverts the formula once for each, at a few prices, and interpolates to about 1e-6.
"""

import math

import numpy as np
from numpy.polynomial import chebyshev, polynomial

from dhng.arrays import Floats
from dhng.compiled import compiled
from dhng.pricing.black import black_call, intrinsic_call, total_vol_from_time_value

_REACH = 0.3  # in log volatility, to either side of the market's
_NODES = chebyshev.chebpts1(8)
# Towards its arbitrage bounds a price says so little of the volatility that no polynomial follows it.
_LARGEST_TOTAL_VOL = 1.0
_LEAST_VALUE = 1e-7


def volatility_polynomials(moneyness: Floats, total_vol: Floats) -> Floats:
    """Fit the polynomials. A row has the centre and the radius of its range, then the coefficients."""
    ends = np.multiply.outer(np.exp([-_REACH, _REACH]), total_vol)
    lowest, highest = black_call(moneyness, ends) - intrinsic_call(moneyness)
    is_usable = (lowest > _LEAST_VALUE) & (total_vol < _LARGEST_TOTAL_VOL)
    lowest = np.where(is_usable, lowest, np.nan)
    centre = np.log(highest * lowest) / 2
    radius = np.log(highest / lowest) / 2
    log_vols = np.log(total_vol_from_time_value(moneyness, np.exp(centre + np.outer(_NODES, radius))))
    to_coefficients = np.linalg.inv(polynomial.polyvander(_NODES, _NODES.size - 1))
    return np.column_stack([centre, radius, np.einsum("kn,ni->ik", to_coefficients, log_vols)])


@compiled(inner=True, allocates=False)
def interpolated_log_vol(polynomials: Floats, i: int, value: float) -> tuple[float, float]:
    """Return option i's log volatility at this time value, and its derivative. They are NaN out of range."""
    if polynomials.shape[1] == 0:
        return math.nan, math.nan
    radius = polynomials[i, 1]
    x = (math.log(value) - polynomials[i, 0]) / radius
    if not abs(x) < 1:
        return math.nan, math.nan
    log_vol = 0.0
    slope = 0.0
    for k in range(polynomials.shape[1] - 1, 1, -1):
        slope = slope * x + log_vol
        log_vol = log_vol * x + polynomials[i, k]
    return log_vol, slope / (radius * value)
