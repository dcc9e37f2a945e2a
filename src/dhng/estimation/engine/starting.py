"""Where the optimiser starts."""

import math
from dataclasses import replace

import numpy as np

from dhng.arrays import Floats
from dhng.estimation.engine.coordinates import Coordinates
from dhng.estimation.engine.filter import run_filter
from dhng.estimation.engine.likelihood import ROUGH, likelihood_problem, rough_problem
from dhng.estimation.engine.model import Model
from dhng.estimation.engine.optimise import Maximum, maximise
from dhng.estimation.engine.sample import Sample
from dhng.pricing.vix import vix_persistence

# Roughly what log eta must move by to move log volatility by 1.
_ETA_PER_VOLATILITY = 1.5


def starting_point(coordinates: Coordinates, sample: Sample, earlier: Model | None, threads: int) -> Floats:
    """Start at an `earlier` fit if it suits the sample, and otherwise at values that the data suggest."""
    earlier = earlier or _fitted_ar1(coordinates, sample, threads)
    if earlier is None:
        return _suggested(coordinates, sample)
    problem = rough_problem(coordinates, sample)
    point = coordinates.nearest(earlier)
    # Held values can put the earlier fit's other parameters far from any maximum.
    if coordinates.held or problem.at(point).total == -np.inf:
        return max(_suggested(coordinates, sample), point, key=lambda each: problem.at(each).total)
    return point


def second_start(coordinates: Coordinates, sample: Sample, first: Maximum) -> Floats | None:
    """Suggest a start near another kind of maximum, where the `first` may well not be the highest.

    With a constant eta, h must follow the prices alone, and it can do so with a small alpha, a large gamma
    and a long memory. A fit with beta on its bound has often missed that maximum too.
    """
    names = [coordinate.name for coordinate in coordinates.all]
    if sample.target == "returns" or "leverage" not in names:
        return None
    leverage = first.point[names.index("leverage")]
    if coordinates.method in ("auxiliary", "dhng") and first.converged and abs(leverage) < 1:
        return None
    values = {"alpha": -6.0, "memory": 4.5, "leverage": math.copysign(0.7, leverage), "omega": 0.004}
    point = np.array([values.get(c.name, c.neutral) for c in coordinates.all])
    return _completed(coordinates, sample, point)


def _fitted_ar1(coordinates: Coordinates, sample: Sample, threads: int) -> Model | None:
    """Fit the AR(1) within an ARMA for options, as its passes take a fraction of the time."""
    settings = coordinates.settings
    is_arma = coordinates.method in ("auxiliary", "dhng") and (settings.ar_order, settings.ma_order) != (1, 0)
    if sample.panel is None or not is_arma:
        return None
    ar1 = replace(coordinates, settings=replace(settings, ar_order=1, ma_order=0))
    problem = rough_problem(ar1, sample, threads)
    return ar1.model(maximise(problem, _suggested(ar1, sample), settings.max_iterations, confirm=False).point)


def _suggested(coordinates: Coordinates, sample: Sample) -> Floats:
    """Take the GARCH of the returns alone, and what its pricing errors suggest for the other parameters."""
    point = coordinates.neutral
    if sample.target == "returns":
        return point
    garch = replace(coordinates, method="hng", most_prices=0)
    problem = likelihood_problem(garch, Sample(sample.dates, sample.excess_returns))
    limit = coordinates.settings.max_iterations
    fitted = garch.model(maximise(problem, garch.neutral, limit, confirm=False).point)
    if vix_persistence(fitted.parameters) < 0.995:
        count = len(garch.all)
        point[:count] = coordinates.nearest(fitted)[:count]
    return _completed(coordinates, sample, point)


def _completed(coordinates: Coordinates, sample: Sample, point: Floats) -> Floats:
    """Keep a point's GARCH, and guess the rest."""
    guess = _rough_values(coordinates.model(point), sample, coordinates.variance)
    guessed = np.array([guess.get(c.name, x) for c, x in zip(coordinates.all, point, strict=True)])
    return guessed if rough_problem(coordinates, sample).at(guessed).total > -np.inf else point


def _rough_values(model: Model, sample: Sample, variance: float) -> dict[str, float]:
    """Guess starting values in the optimiser's coordinates, given the GARCH parameters of `model`."""
    constant = replace(model, method="hng" if model.method == "hng" else "chng")
    zeta = model.parameters.zeta
    for _ in range(2):
        constant = replace(constant, parameters=replace(constant.parameters, zeta=zeta))
        errors = run_filter(constant, sample, variance, refinement=ROUGH).errors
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
    guess["sigma_e"] = math.log(error_variance * model.error_law.information) / 2
    if pairs := (counts * (counts - 1)).sum():
        products = (np.bincount(day, errors) ** 2).sum() - (errors**2).sum()
        guess["rho"] = np.clip(products / pairs / error_variance, 0, 0.95)
    return guess


def _shift(error: float) -> float:
    return min(max(_ETA_PER_VOLATILITY * error, -1), 1)
