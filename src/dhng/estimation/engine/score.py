"""One day of the score filter: the likelihood of its pricing errors and the update of log eta."""

import math
from typing import NamedTuple

from dhng.arrays import Floats, Integers
from dhng.compiled import compiled

# A model price outside the arbitrage bounds has no implied volatility. It is charged as if its error in
# log volatility were this large, more than any real price's, so that breaking a bound never pays.
BROKEN_ERROR = 30.0
# Beyond eta = exp(+-8) the filter has run away, and pricing there would only waste time.
RUNAWAY = 8.0


class Dynamics(NamedTuple):
    """The update state[t+1] = transition @ state[t] + shock * score[t], and the pricing errors' law."""

    transition: Floats
    shock: Floats
    sigma_e: float
    rho: float
    equal_weights: bool


class Record(NamedTuple):
    """The arrays that a pass reads (the first three) and fills in."""

    starts: Integers  # day t's prices are starts[t] to starts[t + 1]
    observed: Floats
    h: Floats  # h[t + 1] prices day t
    model: Floats
    slopes: Floats  # of `model` in log eta
    states: Floats
    scores: Floats
    loglik: Floats


@compiled(allocates=False)
def equicorrelated_loglik(count: int, total: float, squares: float, sigma_e: float, rho: float) -> float:
    """Compute the log-likelihood of equally correlated normal errors from their sum and sum of squares."""
    spread = 1 + (count - 1) * rho
    log_determinant = (count - 1) * math.log(1 - rho) + math.log(spread)
    form = (squares - rho / spread * total**2) / (1 - rho)
    return -(count * math.log(2 * math.pi * sigma_e**2) + log_determinant + form / sigma_e**2) / 2


@compiled(allocates=False)
def close_day(dynamics: Dynamics, record: Record, t: int) -> None:
    """Compute day t's likelihood and score from its model prices, and then the next state.

    The score is d' W e / (sigma_e sqrt(d' W d)), for errors e, slopes d and the inverse W of the
    correlation matrix. On a day without prices it is 0, and log eta follows its forecast.
    """
    sigma_e = dynamics.sigma_e
    rho = dynamics.rho
    count = broken = 0
    e = ee = d = dd = de = 0.0
    for i in range(record.starts[t], record.starts[t + 1]):
        error = record.observed[i] - record.model[i]
        slope = 1.0 if dynamics.equal_weights else record.slopes[i]
        if abs(error + slope) < math.inf:
            count += 1
            e = e + error
            ee = ee + error**2
            d = d + slope
            dd = dd + slope**2
            de = de + slope * error
        else:
            broken += 1
    score = 0.0
    loglik = -broken * (BROKEN_ERROR**2 / (2 * (1 - rho)) * (1 + 1 / sigma_e**2))
    if count:
        loglik += equicorrelated_loglik(count, e, ee, sigma_e, rho)
        common = rho / (1 + (count - 1) * rho)
        if dd > 0:
            score = (de - common * d * e) / (sigma_e * math.sqrt((1 - rho) * (dd - common * d * d)))
    record.scores[t] = score
    record.loglik[t] = loglik
    for i in range(dynamics.shock.size):
        record.states[t + 1, i] = dynamics.shock[i] * score
        for j in range(dynamics.shock.size):
            record.states[t + 1, i] += dynamics.transition[i, j] * record.states[t, j]
