"""The one-day pricing kernel, its risk aversion parameters, and the news impact curve under Q."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from dhng.arrays import Floats
from dhng.errors import InputError
from dhng.labels import Values, keeps_index
from dhng.model.limits import warn_if_annual
from dhng.model.parameters import Parameters, require_parameters
from dhng.model.risk_neutral import risk_neutral


class RiskAversion(NamedTuple):
    """The pricing kernel's coefficients, which are Theorem 1's phi and xi.

    The kernel is proportional to exp(equity R[t+1] + variance h[t+2]).
    """

    equity: Values
    variance: Values


@keeps_index("eta")
def risk_aversion(parameters: Parameters, eta: ArrayLike) -> RiskAversion:
    """Compute the kernel's coefficients at which the variance under Q is `eta` times that under P."""
    require_parameters(parameters)
    if parameters.alpha == 0:
        raise InputError("with alpha = 0 the variance is not random, so no risk aversion gives eta")
    inverse = 1 / _positive("eta", eta)
    return RiskAversion(
        equity=(1 - inverse) * (parameters.gamma - 0.5) - inverse * parameters.lambda_,
        variance=(1 - inverse) / (2 * parameters.alpha),
    )


@keeps_index("excess_return", "h", "eta")
def log_kernel(
    parameters: Parameters,
    excess_return: ArrayLike,
    h: ArrayLike,
    eta: ArrayLike,
    *,
    memory: ArrayLike | None = None,
) -> Values:
    """Compute the log pricing kernel, log(dQ/dP), at one day's excess return x = R - r (Lemma 1).

        -lambda x + (1 - 1/eta) x^2 / (2 h) - log(eta) / 2 + ((lambda - 1/2)^2 / 2 - eta / 8) h

    The lemma prints the linear term as -lambda R. Only -lambda (R - r), as in its proof, has mean 1.
    `memory` has no effect over one day, and is taken so that `**fit.state()` works.
    """
    x = np.asarray(excess_return, dtype=float)
    variance = _positive("h", h)
    ratio = _positive("eta", eta)
    warn_if_annual(parameters, variance)
    level = -np.log(ratio) / 2 + ((parameters.lambda_ - 0.5) ** 2 / 2 - ratio / 8) * variance
    return level - parameters.lambda_ * x + (1 - 1 / ratio) * x**2 / (2 * variance)


@keeps_index("shock", "h_star", "eta", "previous_eta")
def news_impact(
    parameters: Parameters,
    shock: ArrayLike,
    h_star: ArrayLike,
    eta: ArrayLike,
    previous_eta: ArrayLike | None = None,
) -> Values:
    """Compute how much a risk-neutral shock z* raises the next day's variance h*, against a shock of 0.

    That is alpha* (z*^2 - 2 gamma* sqrt(h*[t]) z*). `previous_eta` is eta[t-1], by default equal to eta[t].
    """
    require_parameters(parameters)
    now = _positive("eta", eta)
    before = now if previous_eta is None else _positive("previous_eta", previous_eta)
    star = risk_neutral(parameters, now, before)
    z = np.asarray(shock, dtype=float)
    return star.alpha * z * (z - 2 * star.gamma * np.sqrt(_positive("h_star", h_star)))


def _positive(name: str, given: ArrayLike) -> Floats:
    values = np.asarray(given, dtype=float)
    if (bad := ~(np.isfinite(values) & (values > 0))).any():
        raise InputError(f"{name} must be positive, not {values[bad][0]:g}")
    return values
