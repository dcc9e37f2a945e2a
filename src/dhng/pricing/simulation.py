"""Simulated paths of returns, variances and eta, under the physical or the risk-neutral measure."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from dhng.arrays import Floats
from dhng.errors import InputError
from dhng.model.parameters import TRADING_DAYS, Parameters
from dhng.pricing.forward import contracts
from dhng.pricing.seeds import stream

MEASURES = ("P", "Q")
ShockSampler = Callable[[np.random.Generator, int], ArrayLike]


class Paths(NamedTuple):
    """Arrays of path x day. `h` and `eta` are the values known just before that day's return."""

    returns: Floats  # log returns
    h: Floats  # the physical variance
    eta: Floats

    @property
    def h_star(self) -> Floats:
        """The risk-neutral variance."""
        return self.eta * self.h


def check_measure(measure: str) -> None:
    if measure not in MEASURES:
        raise InputError(f"unknown measure {measure!r}; choose P (physical) or Q (risk-neutral)")


def simulate_paths(
    parameters: Parameters,
    days: int,
    h: float,
    eta: float,
    *,
    paths: int = 1,
    measure: str = "Q",
    method: str = "dhng",
    rate: float = 0.0,
    memory: ArrayLike | None = None,
    shocks: ShockSampler | None = None,
    seed: int = 0,
) -> Paths:
    """Independent paths over `days` trading days, from tomorrow's physical variance `h` and today's `eta`.

    Under P: R = r + (lambda - 1/2) h + sqrt(h) z.    Under Q: R = r - eta h / 2 + sqrt(eta h) z*.

    Log eta follows the same process under both, independent of returns; `method` chng holds it, and
    auxiliary moves it along its forecast. `shocks(generator, count)` draws its shocks, by default normal
    with standard deviation sigma. `rate` is annual and continuous. The result takes 24 bytes a path and day;
    `monte_carlo_prices` needs no memory for paths.
    """
    check_measure(measure)
    if not (paths >= 1 and paths % 1 == 0):
        raise InputError(f"paths must be a whole number, at least 1, not {paths}")
    if not math.isfinite(rate):
        raise InputError(f"rate must be finite, not {rate}")
    start = contracts(parameters, 1.0, days, h, eta, method, memory)
    if start.days.size != 1:
        raise InputError("days, h and eta must be single numbers")
    p, process, random, paths = parameters, start.process, stream(seed), int(paths)
    state, variance = np.tile(start.states, (paths, 1)), np.full(paths, start.h[0])
    returns, variances, etas = np.empty((3, start.days[0], paths))
    for day in range(start.days[0]):
        variances[day], etas[day] = variance, np.exp(process.zeta + state[:, 0])
        z = random.standard_normal(paths)
        if measure == "Q":
            h_star = etas[day] * variance
            excess = np.sqrt(h_star) * z - h_star / 2
        else:
            excess = np.sqrt(variance) * z + (p.lambda_ - 0.5) * variance
        returns[day] = rate / TRADING_DAYS + excess
        # h follows the returns by the same rule under both measures.
        news = excess - (p.lambda_ - 0.5 + p.gamma) * variance
        variance = p.omega + p.beta * variance + p.alpha * news**2 / variance
        if shocks and method == "dhng":
            shock = np.asarray(shocks(random, paths), dtype=float)
        else:
            shock = process.sigma * random.standard_normal(paths)
        state = state @ process.transition.T + np.outer(shock, process.impulse)
    return Paths(returns.T, variances.T, etas.T)
