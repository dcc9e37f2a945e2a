"""The MGF of the cumulative log return under either measure."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from dhng.arrays import Complexes
from dhng.errors import InputError
from dhng.labels import ComplexValues, keeps_index
from dhng.model.garch import expected_variances
from dhng.model.limits import daily_variance
from dhng.model.parameters import Parameters
from dhng.pricing.direct import rough_total_vol
from dhng.pricing.forward import single_maturity
from dhng.pricing.simulation import check_measure


class Transform(NamedTuple):
    mgf: Callable[[Complexes], Complexes]
    scale: float  # roughly the standard deviation


@keeps_index("s")
def mgf(
    parameters: Parameters,
    s: ArrayLike,
    days: int,
    h: float,
    eta: float,
    method: str | None = None,
    memory: ArrayLike | None = None,
    *,
    h_unit: str | None = None,
) -> ComplexValues:
    """Compute the moment generating function of the log return over the forward, E[(S_T / F)^s], under Q.

    Parameters
    ----------
    parameters : Parameters
        The model.
    s : array_like
        Real or complex arguments.
    days : int
        Trading days to the horizon.
    h : float
        Tomorrow's physical variance, daily.
    eta : float
        Today's variance risk ratio.
    method : str, optional
        "accurate", the default, is the law behind the default prices, without their simulation. "dhng",
        "auxiliary", "chng" and "hng" are the paper's formulas.
    memory : array_like, optional
        The rest of an ARMA's state.
    h_unit : str, optional
        "daily" or "annual". Without it h is daily, and a value that looks annual is refused.

    Returns
    -------
    array or Series
        The complex values, which are NaN where the method has no MGF.
    """
    maturity = single_maturity(parameters, days, daily_variance(parameters, h, h_unit), eta, method, memory)
    nodes = np.asarray(s, dtype=complex)
    return maturity.mgf(nodes.flatten()).reshape(nodes.shape)


def physical_mgf(parameters: Parameters, s: ArrayLike, days: int, h: float) -> Complexes:
    """Compute E[exp(s sum(R - r))] under P, where eta plays no part. NaN where it does not exist."""
    p = parameters
    nodes = np.asarray(s, dtype=complex)
    a = np.zeros_like(nodes)
    b = np.zeros_like(nodes)
    with np.errstate(invalid="ignore", over="ignore"):
        for _ in range(days):
            d = 1 - 2 * p.alpha * b
            d = np.where(d.real > 0, d, np.nan)
            a = a + p.omega * b - np.log(d) / 2
            b = nodes * (p.lambda_ - 0.5 + nodes / 2) + b * (p.beta + p.alpha * (p.gamma - nodes) ** 2 / d)
        return np.exp(a + b * h)


def transform(
    parameters: Parameters,
    days: int,
    h: ArrayLike,
    eta: float,
    method: str | None,
    measure: str,
    memory: ArrayLike | None,
) -> Transform:
    check_measure(measure)
    maturity = single_maturity(parameters, days, h, eta, method, memory)
    if measure == "P":
        scale = math.sqrt(expected_variances(parameters, maturity.h, maturity.days).sum())
        return Transform(lambda s: physical_mgf(parameters, s, maturity.days, maturity.h), scale)
    scale = rough_total_vol(maturity.garch, maturity.etas, maturity.h)
    if not math.isfinite(scale):
        raise InputError(f"at eta = {eta}, the risk-neutral variance explodes within {days} days")
    return Transform(maturity.mgf, scale)
