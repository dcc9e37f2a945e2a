"""A cheap test of where the second-order formula is too far from the exact price.

The formula's error is of fourth order in the shocks to log eta. It grows with two variances over eta's
paths, of the log variance to expiry and of log eta itself, and with the strike's distance from the forward
in implied standard deviations. The log of the error is modelled as linear in `error_terms`.
"""

import numpy as np
from numpy.typing import ArrayLike

from dhng.arrays import Floats
from dhng.model.parameters import Parameters

# In log implied volatility: 0.005 is 0.1 of a point at a volatility of 20%.
TOLERANCE = 0.005
# The estimate is raised by this factor first, as a miss costs more than a false alarm.
_CAUTION = 1.25
_DISTANCES = (-4.0, -2.0, -1.0, 0.0, 1.0, 2.0, 3.0, 4.0, 6.0)
# Least squares on the accuracy map. Each run of the workflow repeats the fit, in facts/figure_accuracy.json.
COEFFICIENTS = np.array([1.82, 1.47, 1.72, -1.15, -2.71, -3.10, -2.37, -0.25, 1.91, 3.09, 4.52])


def unreliable(
    parameters: Parameters,
    moneyness: ArrayLike,
    days: ArrayLike,
    h: ArrayLike,
    eta: ArrayLike,
    total_vol: ArrayLike,
) -> np.ndarray:
    """True where the second-order price is likely to be off by more than TOLERANCE in log implied volatility.

    `total_vol` is that price's own implied volatility times the root of the time to expiry. Where it is NaN
    the price is unreliable, unless eta is known to expiry, which makes the formula exact.
    """
    return _CAUTION * estimated_error(parameters, moneyness, days, h, eta, total_vol) > TOLERANCE


def estimated_error(
    parameters: Parameters,
    moneyness: ArrayLike,
    days: ArrayLike,
    h: ArrayLike,
    eta: ArrayLike,
    total_vol: ArrayLike,
) -> Floats:
    """The likely size of the formula's error in log implied volatility. It is a guide, and not a bound."""
    terms = error_terms(parameters, moneyness, days, h, eta, total_vol)
    is_exact = np.isneginf(terms[..., 0])
    errors = np.exp(np.where(is_exact[..., None], 0, terms) @ COEFFICIENTS)
    return np.where(is_exact, 0.0, np.where(np.isnan(errors), np.inf, errors))


def error_terms(
    parameters: Parameters,
    moneyness: ArrayLike,
    days: ArrayLike,
    h: ArrayLike,
    eta: ArrayLike,
    total_vol: ArrayLike,
) -> Floats:
    """On a new last axis: the logs of the first variance and of their ratio, and a spline in distance."""
    given = (np.asarray(values, dtype=float) for values in (moneyness, days, h, eta, total_vol))
    strikes, lengths, variances, etas, vols = np.broadcast_arrays(*given)
    of_total, of_eta = np.zeros(strikes.shape), np.zeros(strikes.shape)
    responses = parameters.sigma * parameters.eta_process().responses(int(lengths.max(initial=1)))
    for length in np.unique(lengths[lengths > 1]):
        rows = lengths == length
        of_total[rows], of_eta[rows] = _spreads(
            parameters, responses[: int(length) - 1], variances[rows], etas[rows]
        )
    with np.errstate(divide="ignore", invalid="ignore"):
        distance = np.log(strikes) / np.where(vols > 0, vols, np.nan)
        terms = [np.log(of_total), np.log(of_eta / of_total)]
    spline = [np.interp(distance, _DISTANCES, unit) for unit in np.eye(len(_DISTANCES))]
    # Past the outer knots the error keeps growing, as it does between the last two.
    for end, inner in ((0, 1), (-1, -2)):
        beyond = np.clip((distance - _DISTANCES[end]) / (_DISTANCES[end] - _DISTANCES[inner]), 0, 10)
        spline[end], spline[inner] = spline[end] + beyond, spline[inner] - beyond
    terms += spline
    return np.stack(terms, axis=-1)


def _spreads(parameters: Parameters, responses: Floats, h: Floats, eta: Floats) -> tuple[Floats, Floats]:
    """The variance of the log variance to expiry, and the mean variance of log eta, both to first order."""
    p, days = parameters, responses.size + 1
    rate = min(p.beta + p.alpha * (p.gamma + p.lambda_) ** 2, 0.999)
    decay = rate ** np.arange(days)
    level, feedback = (p.omega + p.alpha * eta) / (1 - rate), p.alpha * eta / (1 - rate)
    # A day's eta scales that day's variance, which decays from h to its level, and feeds all later ones.
    shapes, sizes = np.array([np.ones(days), decay, 1 - decay[::-1]]), np.array([level, h - level, feedback])
    total = level * days + (h - level) * decay.sum()
    effects = np.array([np.correlate(shape[1:], responses, "full")[days - 2 :] for shape in shapes])
    of_total = (sizes * (effects @ effects.T @ sizes)).sum(axis=0) / total**2
    return of_total, shapes[:, 1:] @ np.cumsum(responses**2) @ sizes / total
