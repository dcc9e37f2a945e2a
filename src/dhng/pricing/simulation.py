"""Simulated paths of returns, variances and eta, under the physical or the risk-neutral measure."""

import math
from collections.abc import Callable, Iterator
from itertools import islice
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from dhng.arrays import Floats
from dhng.errors import InputError
from dhng.model.eta import EtaProcess
from dhng.model.garch import next_variance
from dhng.model.limits import path_count, warn_if_annual
from dhng.model.parameters import Parameters
from dhng.pricing.forward import single_maturity
from dhng.pricing.seeds import stream

MEASURES = ("P", "Q")
ShockSampler = Callable[[np.random.Generator, int], ArrayLike]


class Paths(NamedTuple):
    """Simulated log `returns`, with the `h` and `eta` known just before each, as arrays of path x day."""

    returns: Floats  # log returns
    h: Floats  # the physical variance
    eta: Floats

    @property
    def h_star(self) -> Floats:
        """The risk-neutral variance."""
        return self.eta * self.h


class Day(NamedTuple):
    """One day's return on each path, and what was known just before it."""

    excess_return: Floats
    h: Floats
    eta: Floats
    states: Floats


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
    """Simulate independent paths of returns, h and eta over `days` trading days.

        under P: R = r + (lambda - 1/2) h + sqrt(h) z
        under Q: R = r - eta h / 2 + sqrt(eta h) z*

    Log eta follows the same process under both, independent of returns; `method` chng holds it, and
    auxiliary moves it along its forecast. `shocks(generator, count)` draws its shocks, by default normal
    with standard deviation sigma. The result takes 24 bytes a path and day.
    """
    check_measure(measure)
    if not math.isfinite(rate):
        raise InputError(f"rate must be finite, not {rate}")
    start = single_maturity(parameters, days, h, eta, method, memory)
    days = start.days
    paths = path_count(paths, start.days)
    warn_if_annual(parameters, start.h, stacklevel=3)
    first = np.full(paths, start.h), np.tile(start.state, (paths, 1))
    walk = simulate_days(
        parameters, start.process, *first, measure, stream(seed), shocks if method == "dhng" else None
    )
    returns, variances, etas = np.empty((3, days, paths))
    for n, day in enumerate(islice(walk, days)):
        returns[n] = rate / parameters.year_days + day.excess_return
        variances[n] = day.h
        etas[n] = day.eta
    return Paths(returns.T, variances.T, etas.T)


def simulate_days(
    parameters: Parameters,
    process: EtaProcess,
    h: Floats,
    states: Floats,
    measure: str,
    random: np.random.Generator,
    shocks: ShockSampler | None = None,
) -> Iterator[Day]:
    """Yield day after day without end, from each path's first `h` and state of log eta."""
    p = parameters
    while True:
        eta = np.exp(process.zeta + states[:, 0])
        z = random.standard_normal(h.size)
        if measure == "Q":
            h_star = eta * h
            excess = np.sqrt(h_star) * z - h_star / 2
        else:
            excess = np.sqrt(h) * z + (p.lambda_ - 0.5) * h
        yield Day(excess, h, eta, states)
        # h follows the returns by the same rule under both measures.
        h = next_variance(p, h, (excess - (p.lambda_ - 0.5) * h) / np.sqrt(h))
        if shocks:
            shock = np.asarray(shocks(random, h.size), dtype=float)
        else:
            shock = process.sigma * random.standard_normal(h.size)
        states = states @ process.transition.T + np.outer(shock, process.impulse)
