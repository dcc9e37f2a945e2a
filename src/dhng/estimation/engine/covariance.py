"""The covariance of estimates, from each day's influence on them."""

import math

import numpy as np

from dhng.arrays import Floats
from dhng.estimation.engine.coordinates import Coordinates
from dhng.estimation.engine.model import reported_values
from dhng.estimation.engine.optimise import Maximum

# Andrews and Monahan's cap, without which one nearly integrated series would claim the whole sample.
_MOST_PERSISTENT = 0.97


def estimates_covariance(
    coordinates: Coordinates, maximum: Maximum, target: str, at_bound: tuple[str, ...]
) -> tuple[dict[str, dict[str, float]], int]:
    """Compute the covariance of the reported values by the delta method, and the lags that it allows for.

    A value that is held or on its bound is left out.
    """
    if maximum.influence is None or maximum.curvature is None:
        return {}, 0
    settings = coordinates.settings
    lags = 0
    if settings.standard_errors == "hac":
        lags = automatic_lags(maximum.influence) if settings.hac_lags is None else settings.hac_lags
    covariance = long_run_covariance(maximum.influence, lags)
    free = [coordinate.name for coordinate in coordinates.all]
    if "first_eta" in free:
        covariance += first_eta_variance_correction(maximum.curvature, covariance, free.index("first_eta"))

    def values(point: Floats) -> Floats:
        return np.array(list(reported_values(coordinates.model(point), target).values()))

    steps = 1e-6 * np.eye(maximum.point.size)
    slopes = np.array([values(maximum.point + step) - values(maximum.point - step) for step in steps]) / 2e-6
    matrix = slopes.T @ covariance @ slopes
    matrix = (matrix + matrix.T) / 2
    kept = {
        name: i
        for i, name in enumerate(reported_values(coordinates.model(maximum.point), target))
        if 0 < matrix[i, i] < math.inf and name not in (*at_bound, *settings.fixed)
    }
    return {a: {b: float(matrix[i, j]) for b, j in kept.items()} for a, i in kept.items()}, lags


def long_run_covariance(influence: Floats, lags: int) -> Floats:
    """Estimate the covariance of the rows' sums by Newey and West's method. No lags give the sandwich."""
    if lags == 0:
        return np.einsum("it,jt->ij", influence, influence)
    from statsmodels.stats.sandwich_covariance import S_hac_simple  # slow to import

    return S_hac_simple(influence.T, lags)


def automatic_lags(influence: Floats) -> int:
    """Choose those lags by Andrews' (1991) rule, from an AR(1) of each row at unit variance."""
    rows = influence[influence.any(axis=1)]
    if not rows.size:
        return 0
    rho = (rows[:, 1:] * rows[:, :-1]).sum(axis=1) / (rows**2).sum(axis=1)
    rho = np.clip(rho, -_MOST_PERSISTENT, _MOST_PERSISTENT)
    weights = ((1 + rho) / (1 - rho)) ** 2
    alpha = np.average((2 * rho / (1 - rho**2)) ** 2, weights=weights)
    return int(1.1447 * (alpha * rows.shape[1]) ** (1 / 3))


def first_eta_variance_correction(curvature: Floats, covariance: Floats, index: int) -> Floats:
    """Compute what the sandwich misses for an estimate that only a few days inform.

    The fit brings those days' scores near 0, so their squares understate the score's variance. This adds
    what brings that variance up to the model's own, which is the curvature.
    """
    missing = curvature[index, index] - curvature[index] @ covariance @ curvature[index]
    effect = np.linalg.inv(curvature)[index]
    return max(missing, 0.0) * np.outer(effect, effect)
