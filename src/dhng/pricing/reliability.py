"""A cheap test of where the second-order formula is too far from the exact price.

The formula's error is of fourth order in the shocks to log eta. It grows with two variances over eta's
paths, of the log variance to expiry and of log eta itself, and with the strike's distance from the forward
in implied standard deviations. The log of the error is modelled as linear in `error_terms`.
"""

from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from dhng.arrays import Floats, stacked
from dhng.model.eta import EtaProcess
from dhng.model.garch import Garch, garch_values
from dhng.model.parameters import Parameters

# In log implied volatility: 0.005 is 0.1 of a point at a volatility of 20%.
TOLERANCE = 0.005
# The estimate is raised by this factor first, as a miss costs more than a false alarm.
_CAUTION = 1.25
_DISTANCES = (-4.0, -2.0, -1.0, 0.0, 1.0, 2.0, 3.0, 4.0, 6.0)
# Least squares on the accuracy map. Each run of the workflow repeats the fit, in facts/figure_accuracy.json.
COEFFICIENTS = np.array([1.82, 1.47, 1.72, -1.15, -2.71, -3.10, -2.37, -0.25, 1.91, 3.09, 4.52])
# Past the outer knots the error keeps growing as it does between the last two, for ten more such steps.
_UNITS = np.eye(len(_DISTANCES))
_KNOT_WEIGHTS = np.vstack([11 * _UNITS[0] - 10 * _UNITS[1], _UNITS, 11 * _UNITS[-1] - 10 * _UNITS[-2]])
_KNOTS = _KNOT_WEIGHTS @ _DISTANCES
_LOG_ERRORS = _KNOT_WEIGHTS @ COEFFICIENTS[2:]


class Spreads:
    """The two variances to one expiry, to first order. The methods take numbers or arrays."""

    def __init__(self, garch: Garch, responses: Floats) -> None:
        """Take the `responses` of log eta to a shock, on each day after the first."""
        (lambda_, omega, beta, alpha, gamma) = garch
        self._days = responses.size + 1
        rate = min(beta + alpha * (gamma + lambda_) ** 2, 0.999)
        decay = rate ** np.arange(self._days)
        self._omega = omega / (1 - rate)
        self._alpha = alpha / (1 - rate)
        self._decay = float(decay.sum())
        # A day's eta scales that day's variance, which decays from h to its level, and feeds all later ones.
        shapes = np.array([np.ones(self._days), decay, 1 - decay[::-1]])[:, 1:]
        effects = np.array([np.correlate(shape, responses, "full")[self._days - 2 :] for shape in shapes])
        self._products = (effects @ effects.T).tolist()
        self._means = (shapes @ np.cumsum(responses**2)).tolist()

    def at(self, h: Any, eta: Any) -> tuple[Any, Any]:
        """Return the variance of the log variance to expiry, and the mean variance of log eta."""
        feedback = self._alpha * eta
        level = self._omega + feedback
        gap = h - level
        total = level * self._days + gap * self._decay
        first, second, third, mean = [
            a * level + b * gap + c * feedback for a, b, c in (*self._products, self._means)
        ]
        return (level * first + gap * second + feedback * third) / total**2, mean / total

    def is_unreliable(self, h: float, eta: float, distance: float) -> bool:
        """Apply the test of `unreliable` to one option that has an implied volatility."""
        of_total, of_eta = self.at(h, eta)
        return of_total > 0 and _CAUTION * _error(of_total, of_eta, distance) > TOLERANCE


@lru_cache(maxsize=2048)
def spreads_to(garch: Garch, process: EtaProcess, days: int) -> Spreads:
    # Maturities up to the same power of 2 share their responses.
    return Spreads(garch, _responses(process, 1 << days.bit_length())[: days - 1])


@lru_cache(maxsize=32)
def _responses(process: EtaProcess, days: int) -> Floats:
    return process.sigma * process.responses(days)


def _error(of_total: Any, of_eta: Any, distance: Any) -> Any:
    size = of_total ** COEFFICIENTS[0] * (of_eta / of_total) ** COEFFICIENTS[1]
    return size * np.exp(np.interp(distance, _KNOTS, _LOG_ERRORS))


def unreliable(
    parameters: Parameters,
    moneyness: ArrayLike,
    days: ArrayLike,
    h: ArrayLike,
    eta: ArrayLike,
    total_vol: ArrayLike,
) -> np.ndarray:
    """Return True where the second-order price is likely off by over TOLERANCE in log volatility.

    `total_vol` is that price's own implied volatility times the root of the time to expiry. Where it is NaN
    the price is unreliable, unless eta is known to expiry, which makes the formula exact.
    """
    of_total, of_eta, distance = _measures(parameters, moneyness, days, h, eta, total_vol)
    with np.errstate(divide="ignore", invalid="ignore"):
        return (of_total != 0) & ~(_CAUTION * _error(of_total, of_eta, distance) <= TOLERANCE)


def error_terms(parameters: Parameters, *options: ArrayLike) -> Floats:
    """Stack the error's regressors: the logs of the first variance and of their ratio, and a spline.

    `options` are the arguments of `unreliable`.
    """
    of_total, of_eta, distance = _measures(parameters, *options)
    with np.errstate(divide="ignore", invalid="ignore"):
        terms = [np.log(of_total), np.log(of_eta / of_total)]
    return np.stack(terms + [np.interp(distance, _KNOTS, unit) for unit in _KNOT_WEIGHTS.T], axis=-1)


def _measures(parameters: Parameters, *options: ArrayLike) -> tuple[Floats, Floats, Floats]:
    """Compute the two variances, and the strike's distance from the forward."""
    strikes, lengths, h, eta, vols = stacked(*options)
    of_total = np.zeros(strikes.shape)
    of_eta = np.zeros(strikes.shape)
    garch = garch_values(parameters)
    process = parameters.eta_process()
    for length in np.unique(lengths[lengths > 1]):
        rows = lengths == length
        spreads = spreads_to(garch, process, int(length))
        of_total[rows], of_eta[rows] = spreads.at(h[rows], eta[rows])
    return of_total, of_eta, np.log(strikes) / np.where(vols > 0, vols, np.nan)
