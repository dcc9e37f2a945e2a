"""The MGF of the cumulative log return under either measure."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from dhng.arrays import Complexes
from dhng.errors import InputError
from dhng.labels import ComplexValues, keeps_index
from dhng.model.garch import expected_variances
from dhng.model.limits import warn_if_annual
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
    method: str = "dhng",
    memory: ArrayLike | None = None,
) -> ComplexValues:
    """Compute the moment generating function E[exp(s log(S_T / F))] under Q, for real or complex `s`.

    `h`, `eta` and `memory` are a state, as in `price_options`. The result is NaN where no MGF exists.
    """
    maturity = single_maturity(parameters, days, h, eta, method, memory)
    nodes = np.asarray(s, dtype=complex)
    warn_if_annual(parameters, h)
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
    h: float,
    eta: float,
    method: str,
    measure: str,
    memory: ArrayLike | None,
) -> Transform:
    check_measure(measure)
    maturity = single_maturity(parameters, days, h, eta, method, memory)
    if measure == "P":
        scale = math.sqrt(expected_variances(parameters, maturity.h, maturity.days).sum())
        return Transform(lambda s: physical_mgf(parameters, s, maturity.days, maturity.h), scale)
    scale = rough_total_vol(maturity.garch, maturity.etas(), maturity.h)
    if not math.isfinite(scale):
        raise InputError(f"at eta = {eta}, the risk-neutral variance explodes within {days} days")
    return Transform(maturity.mgf, scale)
