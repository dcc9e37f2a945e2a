"""The likelihood of given pricing errors, when only their law is fitted."""

import math

import numpy as np
import pandas as pd

from dhng.arrays import Floats, rms
from dhng.estimation.engine.error_law import ErrorLaw
from dhng.estimation.engine.score import correlated


def concentrated_loglik(errors: pd.Series, law: ErrorLaw) -> float:
    """Compute the likelihood of pricing errors, indexed by date, at the sigma_e and rho that suit best.

    The law's own parameters keep their values.
    """
    from scipy.optimize import minimize  # slow to import

    if errors.empty:
        return math.nan
    day = pd.factorize(errors.index)[0]
    counts = np.bincount(day)
    values = errors.to_numpy(float)

    def mean_loss(point: Floats) -> float:
        log_scale, rho = point
        standardised = correlated(values, day, rho, power=-0.5) / math.exp(log_scale)
        log_determinant = np.sum((counts - 1) * math.log1p(-rho) + np.log1p((counts - 1) * rho))
        return float(log_scale - law.log_density(standardised).mean() + log_determinant / (2 * values.size))

    rho_bounds = (-0.99 / (counts.max() - 1), 0.999) if counts.max() > 1 else (0.0, 0.0)
    start = np.array([math.log(rms(values)), 0.0])
    best = minimize(mean_loss, start, method="SLSQP", bounds=[(-20, 5), rho_bounds], tol=1e-14)
    return -values.size * float(best.fun)
