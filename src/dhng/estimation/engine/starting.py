"""Starting values for eta's process and the errors' law, from the pricing errors of a constant eta."""

import math
from dataclasses import replace

import numpy as np

from dhng.estimation.engine.filter import Model, run_filter
from dhng.estimation.engine.sample import Sample

# Roughly what log eta must move by to move log volatility by 1.
_ETA_PER_VOLATILITY = 1.5


def rough_values(model: Model, sample: Sample, variance: float) -> dict[str, float]:
    """Guess starting values in the optimiser's coordinates, given the GARCH parameters of `model`."""
    constant = replace(model, method="hng" if model.method == "hng" else "chng")
    zeta = model.parameters.zeta
    for _ in range(2):
        constant = replace(constant, parameters=replace(constant.parameters, zeta=zeta))
        errors = run_filter(constant, sample, variance).errors
        priced = np.isfinite(errors)
        days = sample.day_of_price[priced]
        errors = errors[priced]
        if errors.size < 2:
            return {}
        zeta += _shift(errors.mean())
    day = np.unique(days, return_inverse=True)[1]
    counts = np.bincount(day)
    means = np.bincount(day, errors) / counts
    guess = {"zeta": zeta, "first_eta": zeta + _shift(means[0])}
    if model.is_dynamic:
        # The filter follows each day's mean error, and leaves about what differs from the last day's.
        earlier = np.concatenate([means[:1], means[:-1]])
        errors = errors - earlier[day]
        guess |= {"sigma": (means - earlier).std(), "ar0": math.atanh(0.98)}
    error_variance = max((errors**2).mean(), 1e-4)
    guess["sigma_e"] = math.log(error_variance) / 2
    if pairs := (counts * (counts - 1)).sum():
        products = (np.bincount(day, errors) ** 2).sum() - (errors**2).sum()
        guess["rho"] = np.clip(products / pairs / error_variance, 0, 0.95)
    return guess


def _shift(error: float) -> float:
    return min(max(_ETA_PER_VOLATILITY * error, -1), 1)
