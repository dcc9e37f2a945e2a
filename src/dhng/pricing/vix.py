"""The model's VIX (Theorem 2), for any ARMA(p, q) and any law of its shocks."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from dhng.arrays import Floats
from dhng.compiled import compiled
from dhng.errors import InputError
from dhng.labels import Values, keeps_index
from dhng.model.eta import EtaProcess
from dhng.model.limits import MAX_HORIZON, daily_variance, whole_number
from dhng.model.parameters import RANDOM_ETA_METHODS, TRADING_DAYS, Parameters, method_name

VIX_HORIZON = 21
# Of an index that is filtered. The work for each day grows with the square of the horizon.
LONGEST_HORIZON = 2 * TRADING_DAYS
LogMgf = Callable[[Floats], Floats]


class VixFormula(NamedTuple):
    """The coefficients of Theorem 2's formula for the squared VIX.

        VIX^2 = mean over n of m[n] (constant[n] + per_variance[n] h + sum over j < n of pairs[n, j] m[j])

    m = exp(zeta + loadings @ state) is eta along its expected path. The rest depends on neither the day
    nor the horizon, so one formula serves every horizon up to its length.
    """

    zeta: float
    loadings: Floats
    constant: Floats
    per_variance: Floats
    pairs: Floats


def vix_persistence(parameters: Parameters, eta: float = 1.0) -> float:
    """Compute the persistence of h under Q at this eta. Theorem 2 takes it at eta = 1 throughout."""
    return parameters.beta + parameters.alpha * (parameters.gamma + parameters.lambda_ + (eta - 1) / 2) ** 2


def vix_formula(
    parameters: Parameters,
    process: EtaProcess,
    horizon: int,
    log_mgf: LogMgf | None = None,
    persistence: float | None = None,
) -> VixFormula:
    horizon = whole_number("the VIX horizon", horizon, 1, MAX_HORIZON)
    cumulant = log_mgf or (lambda s: (process.sigma * s) ** 2 / 2)
    rate = vix_persistence(parameters) if persistence is None else persistence
    loadings = process.loadings(horizon)
    psi = loadings @ process.impulse
    # log E[eta[n]] and log E[eta[n] eta[j]], less their values along the expected path.
    single = np.concatenate([[0.0], np.cumsum(cumulant(psi[:-1]))])
    powers = rate ** np.arange(horizon)
    later, earlier = np.nonzero(np.tri(horizon, k=-1, dtype=bool))
    lag = later - earlier
    shared = np.zeros((horizon, horizon + 1))
    pairs = np.zeros((horizon, horizon))
    inner = later < horizon - 1
    shared[lag[inner], earlier[inner] + 1] = cumulant(psi[later[inner]] + psi[earlier[inner]])
    both = single[lag] + np.cumsum(shared, axis=1)[lag, earlier]
    pairs[later, earlier] = parameters.alpha * powers[lag - 1] * np.exp(both)
    annual = 100**2 * parameters.year_days
    mean = annual * np.exp(single)
    constant = parameters.omega * (np.cumsum(powers) - powers) * mean
    return VixFormula(process.zeta, loadings, constant, powers * mean, annual * pairs)


@compiled(allocates=False)
def vix_squares(formula: VixFormula, state: Floats, h: float, horizon: int, work: Floats) -> None:
    """Fill work[0, n] with n + 1 times the squared VIX of n + 1 days, for each n below `horizon`.

    work[1] gets its derivative in today's log eta, and two more rows are scratch space.
    """
    square = 0.0
    slope = 0.0
    for n in range(horizon):
        x = formula.zeta
        for i in range(state.size):
            x += formula.loadings[n, i] * state[i]
        eta = math.exp(x)
        work[2, n] = eta
        work[3, n] = eta * formula.loadings[n, 0]
        level = formula.constant[n] + formula.per_variance[n] * h
        earlier_slope = 0.0
        for j in range(n):
            level += formula.pairs[n, j] * work[2, j]
            earlier_slope += formula.pairs[n, j] * work[3, j]
        square += eta * level
        slope += work[3, n] * level + eta * earlier_slope
        work[0, n] = square
        work[1, n] = slope


@compiled(allocates=False)
def _vix_levels(formula: VixFormula, states: Floats, h: Floats, work: Floats, levels: Floats) -> None:
    horizon = formula.constant.size
    for t in range(h.size):
        vix_squares(formula, states[t], h[t], horizon, work)
        levels[t] = math.sqrt(work[0, horizon - 1] / horizon)


def _evaluate(
    formula: VixFormula, process: EtaProcess, h: ArrayLike, eta: ArrayLike, memory: ArrayLike | None
) -> Floats:
    variances, etas = np.broadcast_arrays(np.asarray(h, dtype=float), np.asarray(eta, dtype=float))
    if not ((variances > 0) & (etas > 0)).all():
        raise InputError("h and eta must be positive")
    states = process.state(etas, memory).reshape(-1, process.size)
    levels = np.empty(variances.size)
    _vix_levels(formula, states, variances.flatten(), np.empty((4, formula.constant.size)), levels)
    return levels.reshape(variances.shape)


@keeps_index("h", "eta")
def model_vix(
    parameters: Parameters,
    h: ArrayLike,
    eta: ArrayLike,
    horizon: int = VIX_HORIZON,
    method: str | None = None,
    *,
    memory: ArrayLike | None = None,
    log_mgf: LogMgf | None = None,
    h_unit: str | None = None,
) -> Values:
    """Compute the model's volatility index, 100 sqrt(year_days mean(E[eta h])), by the paper's Theorem 2.

    Parameters
    ----------
    parameters : Parameters
        The model.
    h : array_like
        Tomorrow's physical variance, daily.
    eta : array_like
        Today's variance risk ratio.
    horizon : int
        The trading days that the index covers.
    method : str, optional
        By default eta is random, as with "dhng". "auxiliary" moves it along its forecast, "chng" holds it,
        and "hng" holds it at 1.
    memory : array_like, optional
        The rest of an ARMA's state.
    log_mgf : callable, optional
        `log_mgf(s)` is log E[exp(s eps)] for the shock to log eta, taking and returning arrays. By default
        the shock is normal, with the standard deviation sigma.
    h_unit : str, optional
        "daily" or "annual". Without it h is daily, and a value that looks annual is refused.

    Returns
    -------
    array or Series
        The index, in percent a year.
    """
    h = daily_variance(parameters, h, h_unit)
    process = parameters.eta_process(method)
    if method_name(method) not in RANDOM_ETA_METHODS:
        log_mgf = None
    if method == "hng":
        eta = np.ones_like(eta)
    return _evaluate(vix_formula(parameters, process, horizon, log_mgf), process, h, eta, memory)


@keeps_index("h", "eta")
def vix_error_bound(
    parameters: Parameters,
    h: ArrayLike,
    eta: ArrayLike,
    eta_range: tuple[float, float],
    horizon: int = VIX_HORIZON,
    *,
    memory: ArrayLike | None = None,
    log_mgf: LogMgf | None = None,
    h_unit: str | None = None,
) -> Values:
    """Bound the error of `model_vix` for as long as eta stays within a range.

    The formula holds the persistence of h under Q at its value for eta = 1. The true VIX and the formula
    both lie between the formula's values at the least and the greatest persistence in the range.

    Parameters
    ----------
    parameters : Parameters
        The model.
    h, eta, horizon, memory, log_mgf, h_unit
        As for `model_vix`.
    eta_range : tuple of float
        The least and the greatest eta.

    Returns
    -------
    array or Series
        The bound, in points of the index.
    """
    h = daily_variance(parameters, h, h_unit)
    low = min(eta_range[0], 1.0)
    high = max(eta_range[1], 1.0)
    flattest = min(max(1 - 2 * (parameters.gamma + parameters.lambda_), low), high)
    rates = [vix_persistence(parameters, value) for value in (low, flattest, high)]
    process = parameters.eta_process()
    least, greatest = (
        _evaluate(vix_formula(parameters, process, horizon, log_mgf, rate), process, h, eta, memory)
        for rate in (min(rates), max(rates))
    )
    return greatest - least
