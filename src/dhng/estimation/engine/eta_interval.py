"""An interval for each day's eta, from the uncertainty of the estimates."""

from statistics import NormalDist

import numpy as np
import pandas as pd

from dhng.arrays import Floats
from dhng.errors import InputError
from dhng.estimation.engine.estimation import Estimation
from dhng.estimation.engine.filter import run_filter
from dhng.estimation.engine.history import History
from dhng.estimation.engine.model import Model, reported_values, with_values

# The derivatives are taken over this share of a standard error.
_STEP = 0.01


def eta_interval(model: Model, estimation: Estimation | None, history: History, level: float) -> pd.DataFrame:
    """Tabulate `eta`, `lower` and `upper` by date, by the delta method on log eta.

    Given the parameters, the filter knows eta exactly. So its variance is J S J', where S is the covariance
    of the estimates and J the derivative of the filtered log eta in them.
    """
    if estimation is None or not estimation.converged:
        raise InputError("an interval for eta needs estimates from a fit that converged")
    if estimation.standard_errors and not estimation.covariance:
        raise InputError("an interval for eta needs covariances, which format 1 did not save; fit again")
    sample = history.sample(model.parameters.year_days)

    def log_eta(values: dict[str, float]) -> Floats:
        moved = with_values(model, values)
        variance = history.first_variance
        if model.settings.first_variance == "stationary":
            variance = moved.parameters.stationary_variance
        return np.log(run_filter(moved, sample, variance).eta)

    covariance = pd.DataFrame(estimation.covariance, dtype=float)
    estimates = pd.Series(reported_values(model, history.target))[covariance.index]
    central = log_eta({})
    variance = np.zeros(central.size)
    for direction in _directions(covariance.to_numpy()):
        variance += ((log_eta(dict(estimates + _STEP * direction)) - central) / _STEP) ** 2
    factor = np.exp(NormalDist().inv_cdf((1 + level) / 2) * np.sqrt(variance))
    eta = history.days["eta"]
    return pd.DataFrame({"eta": eta, "lower": eta / factor, "upper": eta * factor})


def _directions(covariance: Floats) -> Floats:
    """Find rows whose outer products add up to the covariance, which derived values make singular."""
    errors = np.sqrt(np.diag(covariance))
    values, vectors = np.linalg.eigh(covariance / np.outer(errors, errors))
    kept = values > 1e-10
    return (errors[:, None] * vectors[:, kept] * np.sqrt(values[kept])).T
