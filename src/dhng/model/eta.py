"""The ARMA(p, q) process for x = log eta, in state-space form."""

from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np
from numpy.typing import ArrayLike

from dhng.arrays import Floats
from dhng.errors import InputError


@dataclass(frozen=True)
class EtaProcess:
    """The ARMA process of x = log eta, whose shocks eps have the standard deviation sigma.

        x[t] - zeta = sum(phi[i] (x[t-1-i] - zeta)) + eps[t] + sum(theta[j] eps[t-1-j])

    The state z has max(p, q + 1) entries: z[t+1] = transition @ z[t] + impulse * eps[t+1], and
    z[0] = x - zeta. The other entries hold what earlier days and shocks will add to later values of x.
    """

    zeta: float
    phi: tuple[float, ...]
    theta: tuple[float, ...]
    sigma: float

    @property
    def size(self) -> int:
        return max(len(self.phi), len(self.theta) + 1)

    @cached_property
    def transition(self) -> Floats:
        matrix = np.eye(self.size, k=1)
        matrix[: len(self.phi), 0] = self.phi
        return matrix

    @cached_property
    def impulse(self) -> Floats:
        vector = np.zeros(self.size)
        vector[: len(self.theta) + 1] = (1.0, *self.theta)
        return vector

    @property
    def is_stationary(self) -> bool:
        return bool(np.abs(np.linalg.eigvals(self.transition)).max() < 1)

    def loadings(self, days: int) -> Floats:
        """Return the matrix whose row k, times today's state, is E[x[t+k]] - zeta."""
        # Horizons up to the same power of 2 share one computation.
        return _loadings(self, 1 << int(days - 1).bit_length())[:days].copy()

    def expected_etas(self, states: Floats, days: int) -> Floats:
        """Compute exp(E[log eta]) for today and the following days, in place of the states' last axis."""
        return np.exp(self.zeta + (states[..., None, :] * self.loadings(days)).sum(axis=-1))

    def responses(self, days: int) -> Floats:
        """Return the impulse responses: the effect of a unit shock on x after each number of days."""
        return self.loadings(days) @ self.impulse

    def stationary_covariance(self, shocks: Floats) -> Floats:
        """Solve for the state's stationary covariance, if each day's shock has the covariance `shocks`."""
        from scipy.linalg import solve_discrete_lyapunov  # slow to import, and an AR(1) prices without it

        return solve_discrete_lyapunov(self.transition, shocks)

    def autocovariance(self, lag: int) -> float:
        """Compute the stationary autocovariance of log eta at this lag."""
        with_x = self.stationary_covariance(np.outer(self.impulse, self.impulse))[0]
        return float(self.loadings(lag + 1)[lag] @ with_x * self.sigma**2)

    @property
    def variance(self) -> float:
        return self.autocovariance(0)

    @property
    def mean_eta(self) -> float:
        """The stationary mean of eta, with normal shocks."""
        return float(np.exp(self.zeta + self.variance / 2))

    def state(self, eta: ArrayLike, memory: ArrayLike | None = None) -> Floats:
        """Build the state for each eta, on a new last axis.

        `memory` is the rest of the state, z[1:]. Without it, earlier days are at zeta, free of shocks.
        """
        deviation = np.log(np.asarray(eta, dtype=float)) - self.zeta
        state = np.zeros((*deviation.shape, self.size))
        state[..., 0] = deviation
        if memory is not None and self.size > 1:
            try:
                state[..., 1:] = memory
            except ValueError:
                raise InputError(f"memory must hold {self.size - 1} values for each eta") from None
        return state


@lru_cache(maxsize=64)
def _loadings(process: EtaProcess, days: int) -> Floats:
    rows = np.zeros((days, process.size))
    rows[0, 0] = 1.0
    for k in range(1, days):
        rows[k] = rows[k - 1] @ process.transition
    return rows
