"""The one-day pricing kernel, its risk aversion parameters, and the news impact curve under Q."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from dhng.arrays import Floats
from dhng.errors import InputError
from dhng.labels import Values, keeps_index
from dhng.model.limits import daily_variance
from dhng.model.parameters import Parameters, require_parameters
from dhng.model.risk_neutral import risk_neutral


class RiskAversion(NamedTuple):
    """The pricing kernel's coefficients, which are Theorem 1's phi and xi.

    The kernel is proportional to exp(equity R[t+1] + variance h[t+2]).

    Attributes
    ----------
    equity, variance : array or Series
        The coefficients of the return and of the next variance.
    """

    equity: Values
    variance: Values


@keeps_index("eta")
def risk_aversion(parameters: Parameters, eta: ArrayLike) -> RiskAversion:
    """Compute the kernel's coefficients at which the variance under Q is `eta` times that under P.

    Parameters
    ----------
    parameters : Parameters
        The model.
    eta : array_like
        The variance risk ratio.

    Returns
    -------
    RiskAversion
        The coefficients of equity and of variance, for each eta.
    """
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
    h_unit: str | None = None,
) -> Values:
    """Compute the log pricing kernel, log(dQ/dP), at one day's excess return x = R - r (Lemma 1).

        -lambda x + (1 - 1/eta) x^2 / (2 h) - log(eta) / 2 + ((lambda - 1/2)^2 / 2 - eta / 8) h

    The lemma prints the linear term as -lambda R. Only -lambda (R - r), as in its proof, has mean 1.

    Parameters
    ----------
    parameters : Parameters
        The model.
    excess_return : array_like
        The day's log return less the daily rate.
    h : array_like
        Tomorrow's physical variance, daily.
    eta : array_like
        Today's variance risk ratio.
    memory : array_like, optional
        It has no effect over one day, and is taken so that `**fit.state()` works.
    h_unit : str, optional
        "daily" or "annual". Without it h is daily, and a value that looks annual is refused.

    Returns
    -------
    array or Series
        The log of the kernel.
    """
    x = np.asarray(excess_return, dtype=float)
    variance = _positive("h", daily_variance(parameters, h, h_unit))
    ratio = _positive("eta", eta)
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

    That is alpha* (z*^2 - 2 gamma* sqrt(h*[t]) z*).

    Parameters
    ----------
    parameters : Parameters
        The model.
    shock : array_like
        The standardised shock z*.
    h_star : array_like
        The day's risk-neutral variance.
    eta : array_like
        The day's variance risk ratio, eta[t].
    previous_eta : array_like, optional
        That of the day before, by default the same.

    Returns
    -------
    array or Series
        The change in the daily variance.
    """
    require_parameters(parameters)
    now = _positive("eta", eta)
    before = now if previous_eta is None else _positive("previous_eta", previous_eta)
    star = risk_neutral(parameters, now, before)
    z = np.asarray(shock, dtype=float)
    return star.alpha * z * (z - 2 * star.gamma * np.sqrt(_positive("h_star", h_star)))


def _positive(name: str, given: ArrayLike) -> Floats:
    values = np.asarray(given, dtype=float)
    bad = ~(np.isfinite(values) & (values > 0))
    if bad.any():
        raise InputError(f"{name} must be positive, not {values[bad][0]:g}")
    return values
