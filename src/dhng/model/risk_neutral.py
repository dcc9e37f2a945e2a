"""The GARCH dynamics under the risk-neutral measure Q (Theorem 1)."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from dhng.arrays import Floats
from dhng.model.parameters import Parameters


class RiskNeutral(NamedTuple):
    """The GARCH coefficients under Q, where h*[t+1] = eta[t] h[t+1].

    h*[t+1] = omega + beta h*[t] + alpha (z*[t] - gamma sqrt(h*[t]))^2
    """

    omega: Floats
    beta: Floats
    alpha: Floats
    gamma: Floats


def risk_neutral(parameters: Parameters, eta: ArrayLike, previous_eta: ArrayLike) -> RiskNeutral:
    """Compute the coefficients that give h*[t+1], from eta[t] and eta[t-1]."""
    p = parameters
    now = np.asarray(eta, dtype=float)
    before = np.asarray(previous_eta, dtype=float)
    return RiskNeutral(
        omega=p.omega * now,
        beta=p.beta * now / before,
        alpha=p.alpha * now * before,
        gamma=(p.gamma + p.lambda_ - 0.5) / before + 0.5,
    )


def risk_neutral_persistence(parameters: Parameters) -> float:
    """Compute the mean of beta* + alpha* gamma*^2 over the stationary, lognormal law of eta."""
    p = parameters
    process = parameters.eta_process()
    variance = process.variance
    lagged = process.autocovariance(1)

    def moment(power: int) -> float:
        """Compute E[eta[t] eta[t-1]^power]."""
        return float(np.exp((1 + power) * p.zeta + (1 + power**2) * variance / 2 + power * lagged))

    shift = p.gamma + p.lambda_ - 0.5
    return (p.beta + p.alpha * shift**2) * moment(-1) + p.alpha * (shift * moment(0) + moment(1) / 4)
