"""The Heston-Nandi GARCH model under the physical measure P."""

import math
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from dhng.arrays import Floats
from dhng.compiled import compiled
from dhng.model.parameters import Parameters

# lambda, omega, beta, alpha, gamma: the form in which compiled code takes them.
Garch = tuple[float, float, float, float, float]


def garch_values(parameters: Parameters) -> Garch:
    p = parameters
    return float(p.lambda_), float(p.omega), float(p.beta), float(p.alpha), float(p.gamma)


def next_variance(parameters: Parameters, h: Any, z: Any) -> Any:
    """Take one step of the GARCH recursion from a day's variance and shock, for numbers or arrays."""
    p = parameters
    return p.omega + p.beta * h + p.alpha * (z - p.gamma * h**0.5) ** 2


@compiled(allocates=False)
def _fill_variances(garch: Garch, excess_returns: Floats, h: Floats) -> None:
    lambda_, omega, beta, alpha, gamma = garch
    for t, excess in enumerate(excess_returns):
        h[t + 1] = omega + beta * h[t] + alpha * (excess - (lambda_ - 0.5 + gamma) * h[t]) ** 2 / h[t]


def variance_path(parameters: Parameters, excess_returns: ArrayLike, first_variance: float) -> Floats:
    """Compute each return's variance given the earlier returns. The last entry is the next day's."""
    returns = np.array(excess_returns, dtype=float)
    h = np.full(returns.size + 1, float(first_variance))
    _fill_variances(garch_values(parameters), returns, h)
    return h


def return_loglik(parameters: Parameters, excess_returns: Floats, h: Floats) -> Floats:
    """Compute each day's log-likelihood: R - r is normal with mean (lambda - 1/2) h and variance h."""
    surprise = excess_returns - (parameters.lambda_ - 0.5) * h
    return -(math.log(2 * math.pi) + np.log(h) + surprise**2 / h) / 2


def expected_variances(parameters: Parameters, h: ArrayLike, days: int) -> Floats:
    """Forecast h under P for `days` days, on a new last axis, when the first day's is `h`."""
    mean = parameters.stationary_variance
    return mean + np.multiply.outer(np.asarray(h) - mean, parameters.persistence ** np.arange(days))
