"""The covariance of estimates, from each day's influence on them: a row for each estimate."""

import numpy as np

from dhng.arrays import Floats

# Andrews and Monahan's cap, without which one nearly integrated series would claim the whole sample.
_MOST_PERSISTENT = 0.97


def long_run_covariance(influence: Floats, lags: int) -> Floats:
    """Estimate the covariance of the sum over days, with Newey and West's weights.

    With no lags it is the plain sandwich. The weights are the overlaps of windows of lags + 1 days, so
    moving sums give it in one product.
    """
    totals = np.cumsum(np.pad(influence, ((0, 0), (lags + 1, lags))), axis=1)
    windows = totals[:, lags + 1 :] - totals[:, : -lags - 1]
    return np.einsum("it,jt->ij", windows, windows) / (lags + 1)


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
