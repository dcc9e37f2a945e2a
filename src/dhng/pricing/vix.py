"""The model's VIX (Theorem 2), for any ARMA(p, q) and any law of its shocks."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from dhng.arrays import Floats
from dhng.compiled import compiled
from dhng.errors import InputError
from dhng.model.eta import EtaProcess
from dhng.model.parameters import TRADING_DAYS, Parameters

VIX_HORIZON = 21
LogMgf = Callable[[Floats], Floats]


class VixFormula(NamedTuple):
    """VIX^2 = sum over n of m[n] (constant[n] + per_variance[n] h + sum over j < n of pairs[n, j] m[j]).

    m = exp(zeta + loadings @ state) is eta along its expected path. The rest does not depend on the day.
    """

    zeta: float
    loadings: Floats
    constant: Floats
    per_variance: Floats
    pairs: Floats


def vix_persistence(parameters: Parameters, eta: float = 1.0) -> float:
    """The persistence of h under Q at this eta. Theorem 2 takes it at eta = 1 throughout."""
    return parameters.beta + parameters.alpha * (parameters.gamma + parameters.lambda_ + (eta - 1) / 2) ** 2


def vix_formula(
    parameters: Parameters,
    process: EtaProcess,
    horizon: int,
    log_mgf: LogMgf | None = None,
    persistence: float | None = None,
) -> VixFormula:
    if horizon < 1 or horizon != int(horizon):
        raise InputError(f"the VIX horizon must be a whole number of trading days, not {horizon}")
    horizon = int(horizon)
    cumulant = log_mgf or (lambda s: (process.sigma * s) ** 2 / 2)
    rate = vix_persistence(parameters) if persistence is None else persistence
    loadings = process.loadings(horizon)
    psi = loadings @ process.impulse
    # log E[eta[n]] and log E[eta[n] eta[j]], less their values along the expected path.
    single = np.concatenate([[0.0], np.cumsum(cumulant(psi[:-1]))])
    powers = rate ** np.arange(horizon)
    pairs = np.zeros((horizon, horizon))
    for lag in range(1, horizon):
        earlier = np.arange(horizon - lag)
        shared = np.concatenate([[0.0], np.cumsum(cumulant(psi[lag:-1] + psi[: horizon - lag - 1]))])
        pairs[earlier + lag, earlier] = parameters.alpha * powers[lag - 1] * np.exp(single[lag] + shared)
    annual = 100**2 * TRADING_DAYS / horizon
    mean = annual * np.exp(single)
    constant = parameters.omega * (np.cumsum(powers) - powers) * mean
    return VixFormula(process.zeta, loadings, constant, powers * mean, annual * pairs)


@compiled()
def log_vix(formula: VixFormula, state: Floats, h: float, path: Floats) -> tuple[float, float]:
    """log VIX and its derivative in today's log eta. `path` is scratch space of the horizon's length."""
    square = slope = 0.0
    for n in range(path.size):
        x = formula.zeta
        for i in range(state.size):
            x += formula.loadings[n, i] * state[i]
        path[n] = math.exp(x)
        level, earlier_slope = formula.constant[n] + formula.per_variance[n] * h, 0.0
        for j in range(n):
            level += formula.pairs[n, j] * path[j]
            earlier_slope += formula.pairs[n, j] * path[j] * formula.loadings[j, 0]
        square += path[n] * level
        slope += path[n] * (level * formula.loadings[n, 0] + earlier_slope)
    return math.log(square) / 2, slope / square / 2


@compiled()
def _vix_levels(formula: VixFormula, states: Floats, h: Floats) -> Floats:
    levels, path = np.empty(h.size), np.empty(formula.constant.size)
    for t in range(h.size):
        levels[t] = math.exp(log_vix(formula, states[t], h[t], path)[0])
    return levels


def _evaluate(
    formula: VixFormula, process: EtaProcess, h: ArrayLike, eta: ArrayLike, memory: ArrayLike | None
) -> Floats:
    variances, etas = np.broadcast_arrays(np.asarray(h, dtype=float), np.asarray(eta, dtype=float))
    if not ((variances > 0) & (etas > 0)).all():
        raise InputError("h and eta must be positive")
    states = process.state(etas, memory).reshape(-1, process.size)
    return _vix_levels(formula, states, variances.flatten()).reshape(variances.shape)


def model_vix(
    parameters: Parameters,
    h: ArrayLike,
    eta: ArrayLike,
    horizon: int = VIX_HORIZON,
    method: str = "dhng",
    *,
    memory: ArrayLike | None = None,
    log_mgf: LogMgf | None = None,
) -> Floats:
    """VIX = 100 sqrt(252 mean(E[h*])) over the next `horizon` trading days, with h* = eta h.

    `h` is tomorrow's physical variance. `log_mgf(s)` is log E[exp(s eps)] of the shock to log eta, taking
    and returning arrays; by default the shock is normal with standard deviation sigma.
    """
    process = parameters.eta_process(method)
    formula = vix_formula(parameters, process, horizon, log_mgf if method == "dhng" else None)
    return _evaluate(formula, process, h, np.ones_like(eta) if method == "hng" else eta, memory)


def vix_error_bound(
    parameters: Parameters,
    h: ArrayLike,
    eta: ArrayLike,
    eta_range: tuple[float, float],
    horizon: int = VIX_HORIZON,
    *,
    memory: ArrayLike | None = None,
    log_mgf: LogMgf | None = None,
) -> Floats:
    """A bound, in VIX points, on the error of `model_vix` for as long as eta stays within `eta_range`.

    The formula holds the persistence of h under Q at its value for eta = 1. The true VIX and the formula
    both lie between the formula's values at the least and the greatest persistence in the range.
    """
    low, high = min(eta_range[0], 1.0), max(eta_range[1], 1.0)
    flattest = min(max(1 - 2 * (parameters.gamma + parameters.lambda_), low), high)
    rates = [vix_persistence(parameters, value) for value in (low, flattest, high)]
    process = parameters.eta_process()
    least, greatest = (
        _evaluate(vix_formula(parameters, process, horizon, log_mgf, rate), process, h, eta, memory)
        for rate in (min(rates), max(rates))
    )
    return greatest - least
