"""Simulated paths of returns, variances and eta, under the physical or the risk-neutral measure."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from itertools import islice
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from dhng.arrays import Floats
from dhng.errors import InputError
from dhng.model.eta import EtaProcess
from dhng.model.garch import next_variance
from dhng.model.limits import daily_variance, path_count
from dhng.model.parameters import RANDOM_ETA_METHODS, Parameters, method_name
from dhng.pricing.forward import single_maturity
from dhng.pricing.seeds import stream

MEASURES = ("P", "Q")
ShockSampler = Callable[[np.random.Generator, int], ArrayLike]


class Paths(NamedTuple):
    """Simulated paths, with a row for each path and a column for each day.

    Attributes
    ----------
    returns : array
        The log returns.
    h, eta : array
        The physical variance and the variance risk ratio, as known just before each return.
    """

    returns: Floats
    h: Floats
    eta: Floats

    @property
    def h_star(self) -> Floats:
        """The risk-neutral variance."""
        return self.eta * self.h


class SimulatedDay(NamedTuple):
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
    method: str | None = None,
    rate: float = 0.0,
    memory: ArrayLike | None = None,
    shocks: ShockSampler | None = None,
    seed: int = 0,
    h_unit: str | None = None,
) -> Paths:
    """Simulate independent paths of returns, h and eta.

        under P: R = r + (lambda - 1/2) h + sqrt(h) z
        under Q: R = r - eta h / 2 + sqrt(eta h) z*

    Log eta follows the same process under both measures, independent of returns.

    Parameters
    ----------
    parameters : Parameters
        The model.
    days : int
        The length of each path, in trading days.
    h : float
        Tomorrow's physical variance, daily.
    eta : float
        Today's variance risk ratio.
    paths : int
        The number of paths. The result takes 24 bytes for each path and day.
    measure : str
        "Q", the risk-neutral measure, or "P", the physical one.
    method : str, optional
        By default eta is random, as with "dhng". "auxiliary" moves it along its forecast, "chng" holds it,
        and "hng" holds it at 1.
    rate : float
        The interest rate, as an annual decimal.
    memory : array_like, optional
        The rest of an ARMA's state.
    shocks : callable, optional
        `shocks(generator, count)` draws the shocks to log eta. By default they are normal, with the standard
        deviation sigma.
    seed : int
        The seed of the random numbers.
    h_unit : str, optional
        "daily" or "annual". Without it h is daily, and a value that looks annual is refused.

    Returns
    -------
    Paths
        The log returns, h and eta, with a row for each path and a column for each day.
    """
    check_measure(measure)
    if not abs(rate) < 1:
        raise InputError(f"rate must be an annual decimal, 0.05 for 5%, not {rate}")
    start = single_maturity(parameters, days, daily_variance(parameters, h, h_unit), eta, method, memory)
    days = start.days
    paths = path_count(paths, days)
    walk = simulate_days(
        parameters,
        start.process,
        h=np.full(paths, start.h),
        states=np.tile(start.state, (paths, 1)),
        measure=measure,
        random=stream(seed),
        shocks=shocks if method_name(method) in RANDOM_ETA_METHODS else None,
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
) -> Iterator[SimulatedDay]:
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
        yield SimulatedDay(excess, h, eta, states)
        # h follows the returns by the same rule under both measures.
        h = next_variance(p, h, (excess - (p.lambda_ - 0.5) * h) / np.sqrt(h))
        if shocks:
            shock = np.asarray(shocks(random, h.size), dtype=float)
        else:
            shock = process.sigma * random.standard_normal(h.size)
        states = states @ process.transition.T + np.outer(shock, process.impulse)
