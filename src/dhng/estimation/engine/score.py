"""One day of the score filter: its standardised pricing errors, their score, and the update of log eta."""

import math
from typing import NamedTuple

import numpy as np

from dhng.arrays import Floats, Integers
from dhng.compiled import compiled

# A model price outside the arbitrage bounds has no implied volatility. It is charged as if its error in
# log volatility were this large, more than any real price's, so that breaking a bound never pays.
BROKEN_ERROR = 30.0
# Beyond eta = exp(+-8) the filter has run away, and pricing there would only waste time.
RUNAWAY = 8.0


class Dynamics(NamedTuple):
    """The update state[t+1] = transition @ state[t] + impulse * score[t], and the pricing errors' law."""

    transition: Floats
    impulse: Floats
    sigma_e: float
    rho: float
    shock_table: Floats  # the law's scaled score, for asinh(u) from -table_reach to table_reach
    table_reach: float
    effective_prices: int  # the most prices that a day weighs as
    equal_weights: bool
    errors_are_given: bool  # in a simulation, `observed` holds the pricing errors


class Filtered(NamedTuple):
    """The arrays of one pass through a sample. Those of the day on which eta runs away, and later, are NaN.

    h[t + 1] and states[t] price day t. Both have a row beyond the last day.
    """

    starts: Integers  # day t's prices are starts[t] to starts[t + 1]
    observed: Floats  # the market's log volatilities
    floors: Floats  # the least that an option's model price counts as
    model: Floats  # the model's
    slopes: Floats  # of `model` in log eta
    standardised: Floats  # the pricing errors, made independent and divided by their scale
    weights: Floats  # of each price in the likelihood; 0 if it breaks an arbitrage bound
    h: Floats
    zeta: float
    states: Floats
    scores: Floats
    return_loglik: Floats
    price_loglik: Floats

    @property
    def loglik(self) -> Floats:
        """Each day's joint log-likelihood."""
        return self.return_loglik + self.price_loglik

    @property
    def eta(self) -> Floats:
        return np.exp(self.zeta + self.states[:-1, 0])

    @property
    def errors(self) -> Floats:
        """The pricing errors, market less model in logs. NaN where a price breaks an arbitrage bound."""
        return self.observed - self.model


def correlated(values: Floats, day: Integers, rho: float, power: float) -> Floats:
    """Multiply each day's values by a power of the matrix with 1 on its diagonal and `rho` elsewhere."""
    counts = np.bincount(day)[day]
    means = np.bincount(day, values)[day] / counts
    return (1 - rho) ** power * (values - means) + (1 + (counts - 1) * rho) ** power * means


@compiled(inner=True, allocates=False)
def _shock(dynamics: Dynamics, u: float) -> float:
    """Read the scaled score of a standardised error from the law's table, by a cubic through four points."""
    table = dynamics.shock_table
    if table.size == 0:
        return u
    place = (math.asinh(u) / dynamics.table_reach + 1) / 2 * (table.size - 1)
    place = min(max(place, 1.0), table.size - 2.0)
    i = min(int(place), table.size - 3)
    x = place - i
    outer = x * (x - 1) * ((x + 1) * table[i + 2] - (x - 2) * table[i - 1]) / 6
    inner = (x + 1) * (x - 2) * ((x - 1) * table[i] - x * table[i + 1]) / 2
    return outer + inner


@compiled(inner=True, allocates=False)
def _error_and_slope(dynamics: Dynamics, filtered: Filtered, i: int) -> tuple[float, float]:
    """Return price i's error and weight. Their sum is not finite if the price breaks an arbitrage bound."""
    error = filtered.observed[i] - filtered.model[i]
    if dynamics.errors_are_given and abs(error) < math.inf:
        error = filtered.observed[i]
    return error, 1.0 if dynamics.equal_weights else filtered.slopes[i]


@compiled(allocates=False)
def close_day(dynamics: Dynamics, filtered: Filtered, t: int) -> None:
    """Standardise day t's pricing errors, and compute their score and the next state.

    The errors' mean and their deviations from it are uncorrelated, so dividing each by its own scale gives
    the standardised errors u. The slopes in log eta become v in the same way, and the score is
    sum(v shock(u)) / |v|. On a day without prices it is 0, and log eta follows its forecast.

    A model misses a whole smile smoothly, so hundreds of deviations are not independent evidence. At full
    weight they would pay for any error in the level. So however many there are, they weigh as
    `effective_prices` - 1, and the mean as 1.

    The day's `price_loglik` gets all but the law's log density of u, which numpy adds after the pass.
    """
    count = 0
    broken = 0
    total_error = 0.0
    total_slope = 0.0
    for i in range(filtered.starts[t], filtered.starts[t + 1]):
        error, slope = _error_and_slope(dynamics, filtered, i)
        if abs(error + slope) < math.inf:
            count += 1
            total_error += error
            total_slope += slope
        else:
            broken += 1
    score = 0.0
    loglik = -broken * (BROKEN_ERROR**2 / (2 * (1 - dynamics.rho)) * (1 + 1 / dynamics.sigma_e**2))
    if count:
        mean_error = total_error / count
        mean_slope = total_slope / count
        within = dynamics.sigma_e * math.sqrt(1 - dynamics.rho)
        between = dynamics.sigma_e * math.sqrt(1 + (count - 1) * dynamics.rho)
        effective = min(count, dynamics.effective_prices)
        weight = effective / count
        loglik -= math.log(between)
        if count > 1:
            loglik -= (effective - 1) * math.log(within)
        if effective < count:
            between *= math.sqrt(weight)
            within *= math.sqrt(weight * (count - 1) / (effective - 1))
        squares = 0.0
        for i in range(filtered.starts[t], filtered.starts[t + 1]):
            error, slope = _error_and_slope(dynamics, filtered, i)
            if abs(error + slope) < math.inf:
                u = (error - mean_error) / within + mean_error / between
                v = (slope - mean_slope) / within + mean_slope / between
                filtered.standardised[i] = u
                filtered.weights[i] = weight
                score += v * _shock(dynamics, u)
                squares += v * v
        if squares > 0:
            score *= math.sqrt(weight / squares)
    filtered.scores[t] = score
    filtered.price_loglik[t] = loglik
    for i in range(dynamics.impulse.size):
        filtered.states[t + 1, i] = dynamics.impulse[i] * score
        for j in range(dynamics.impulse.size):
            filtered.states[t + 1, i] += dynamics.transition[i, j] * filtered.states[t, j]
