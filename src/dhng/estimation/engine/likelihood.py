"""Joint maximum likelihood of returns and derivative prices."""

import math
from dataclasses import dataclass, field, replace
from functools import cache

import numpy as np

from dhng.arrays import Floats
from dhng.errors import InputError
from dhng.estimation.engine.coordinates import Coordinates, lag_names
from dhng.estimation.engine.covariance import (
    automatic_lags,
    first_eta_variance_correction,
    long_run_covariance,
)
from dhng.estimation.engine.filter import Filtered, Model, run_filter
from dhng.estimation.engine.optimise import Maximum, Problem, Progress, maximise
from dhng.estimation.engine.sample import Sample
from dhng.estimation.engine.starting import rough_values
from dhng.model.risk_neutral import risk_neutral_persistence
from dhng.pricing.vix import vix_persistence
from dhng.settings.estimation import Settings
from dhng.threads import thread_count

# The largest error in log implied volatility that the fixed rule may have at the estimate.
PRICE_TOLERANCE = 1e-5
MAX_REFINEMENT = 6
# The refinement that gives directions far from the maximum, with half the nodes and errors near 1e-4.
_ROUGH = -2
# With fewer values of an index, a pass is mostly Python, which threads only slow down.
_FEWEST_FOR_THREADS = 4000


@dataclass(frozen=True)
class Estimation:
    """How an estimate came about. Standard errors exist only for a fit that converged.

    free_parameters  how many were estimated: those on a bound count, and those held do not
    covariance       by name and name, of the reported values that have a standard error
    hac_lags         the days of autocorrelation that the standard errors allow for
    note             what was changed to make the fit sound
    """

    converged: bool
    message: str
    iterations: int
    at_bound: tuple[str, ...]
    standard_errors: dict[str, float]
    first: str
    last: str
    free_parameters: int = 0
    covariance: dict[str, dict[str, float]] = field(default_factory=dict)
    hac_lags: int = 0
    note: str = ""


def reported_values(model: Model, target: str) -> dict[str, float]:
    """List a model's parameters under their names in summaries, and the values derived from them."""
    p = model.parameters
    values = {"lambda": p.lambda_, "omega": p.omega, "beta": p.beta, "alpha": p.alpha, "gamma": p.gamma}
    if model.method != "hng":
        values["zeta"] = p.zeta
    if model.is_dynamic:
        values |= dict(zip(lag_names("phi", len(p.ar)), p.ar, strict=True))
        values |= dict(zip(lag_names("theta", len(p.theta)), p.theta, strict=True))
        values["sigma"] = p.sigma
        if model.first_eta is not None:
            values["first_eta"] = model.first_eta
    if target != "returns":
        values["sigma_e"] = model.sigma_e
    if target == "options" or model.rho or "rho" in model.settings.fixed:
        values["rho"] = model.rho
    if not model.is_dynamic:
        p = replace(p, sigma=0.0, zeta=0.0 if model.method == "hng" else p.zeta)
    with np.errstate(over="ignore"):
        if model.method != "hng":
            values["eta"] = p.eta_process().mean_eta
        return values | {"persistence_p": p.persistence, "persistence_q": risk_neutral_persistence(p)}


def first_variance(model: Model, sample: Sample) -> float:
    if model.settings.first_variance == "stationary":
        return model.parameters.stationary_variance
    return float(sample.excess_returns.var())


def likelihood_terms(model: Model, sample: Sample, refinement: int = 0) -> tuple[Floats, Floats]:
    """Compute each day's joint log-likelihood, and the residuals. An inadmissible model's are not finite."""
    p = model.parameters
    stationary = p.persistence < 1 and p.eta_process().is_stationary
    if sample.target != "returns":
        stationary = stationary and vix_persistence(p) < 1
    if not stationary:
        return np.full(sample.dates.size, -np.inf), np.empty(0)
    filtered = run_filter(model, sample, first_variance(model, sample), refinement=refinement)
    with np.errstate(all="ignore"):
        return filtered.loglik, _residuals(model, sample, filtered)


def _residuals(model: Model, sample: Sample, filtered: Filtered) -> Floats:
    """Stack the standardised errors and the logs of their standard deviations.

    For normal errors, this vector's Jacobian J gives the Fisher information J'J. A day's pricing errors
    enter as their mean and their deviations from it, which are independent.
    """
    h = filtered.record.h[:-1]
    errors = filtered.errors
    day = sample.day_of_price
    surprises = sample.excess_returns - (model.parameters.lambda_ - 0.5) * h
    errors[np.isnan(errors)] = 0.0
    counts = np.maximum(np.diff(sample.starts), 1)
    means = np.bincount(day, errors, h.size) / counts
    priced = np.diff(sample.starts) > 0
    between = model.sigma_e * np.sqrt(model.rho + (1 - model.rho) / counts)
    within = model.sigma_e * np.sqrt(1 - model.rho)
    standardised = surprises / np.sqrt(h), means / between, (errors - means[day]) / within
    # The deviations share one standard deviation, so one entry stands for them all.
    logs = np.log(h) / 2, priced * np.log(between), [math.sqrt(errors.size - priced.sum()) * np.log(within)]
    return np.concatenate([*standardised, *logs])


def settled_filter(
    model: Model, sample: Sample, variance: float, state: Floats | None = None, refinement: int = 0
) -> tuple[Filtered, int]:
    """Filter on the coarsest option rule, from `refinement` on, that a finer one agrees with."""
    filtered = run_filter(model, sample, variance, state, refinement)
    while sample.panel is not None and model.settings.quadrature == "sinh" and refinement < MAX_REFINEMENT:
        finer = run_filter(model, sample, variance, state, refinement + 1)
        if np.allclose(filtered.record.model, finer.record.model, 0, PRICE_TOLERANCE, equal_nan=True):
            break
        filtered = finer
        refinement = refinement + 1
    return filtered, refinement


def estimate(
    method: str,
    sample: Sample,
    settings: Settings,
    progress: Progress | None = None,
    start: Model | None = None,
    threads: int | None = None,
) -> tuple[Model, Estimation]:
    """Maximise the likelihood from `start`, such as a nested model, or from a fit to the returns alone."""
    if (settings.hac_lags or 0) >= sample.dates.size:
        raise InputError(f"hac_lags must be below the {sample.dates.size} days of the sample")
    variance = float(sample.excess_returns.var())
    coordinates = Coordinates(method, settings, variance, int(np.diff(sample.starts).max()), sample.year_days)
    coordinates.check_held()
    point = None if start is None else coordinates.nearest(start)
    problem = _problem(coordinates, sample)
    # Held values can put the earlier fit's other parameters far from any maximum.
    if point is None or coordinates.held or problem.at(point).total == -np.inf:
        own = coordinates.neutral if sample.target == "returns" else _start(coordinates, sample)
        point = own if point is None else max(own, point, key=lambda each: problem.at(each).total)
    maximum, filtered = _climb(coordinates, sample, point, progress, thread_count(threads))
    model = coordinates.model(maximum.point)
    if broken := int(np.isnan(filtered.errors).sum()):
        message = f"{broken} model prices break an arbitrage bound at the best point found"
        maximum = replace(maximum, influence=None, message=message)
    at_bound = tuple(c.parameter for c, held in zip(coordinates.all, maximum.at_bound, strict=True) if held)
    covariance, lags = _covariance(coordinates, maximum, sample.target, at_bound)
    errors = {name: math.sqrt(row[name]) for name, row in covariance.items()}
    first, last = (str(date.date()) for date in sample.dates[[0, -1]])
    outcome = maximum.influence is not None, maximum.message, maximum.iterations, at_bound
    return model, Estimation(*outcome, errors, first, last, point.size, covariance, lags)


def _climb(
    coordinates: Coordinates, sample: Sample, point: Floats, progress: Progress | None, threads: int
) -> tuple[Maximum, Filtered]:
    """Maximise, and go on with a finer option rule for as long as the maximum needs one."""
    refinement = 0
    iterations = 0
    limit = coordinates.settings.max_iterations

    @cache
    def settled(place: tuple[float, ...], level: int) -> tuple[Filtered, int]:
        model = coordinates.model(np.array(place))
        return settled_filter(model, sample, first_variance(model, sample), None, level)

    def is_fine_enough(place: Floats) -> bool:
        return settled(tuple(place), refinement)[1] == refinement

    while True:
        problem = _problem(coordinates, sample, refinement, threads)
        if sample.panel is not None and not refinement:
            problem = replace(problem, rough=_problem(coordinates, sample, _ROUGH, threads))
        maximum = maximise(problem, point, limit, progress, is_fine_enough)
        point = maximum.point
        iterations = iterations + maximum.iterations
        filtered, needed = settled(tuple(point), refinement)
        if needed == refinement or maximum.iterations == limit:
            return replace(maximum, iterations=iterations), filtered
        refinement = needed


def _problem(coordinates: Coordinates, sample: Sample, refinement: int = 0, threads: int = 1) -> Problem:
    lower, upper, scale = np.array([(c.lower, c.upper, c.scale) for c in coordinates.all]).reshape(-1, 3).T

    def terms(point: Floats) -> tuple[Floats, Floats]:
        try:
            with np.errstate(all="ignore"):
                return likelihood_terms(coordinates.model(point), sample, refinement)
        except (OverflowError, ZeroDivisionError):
            return np.full(sample.dates.size, -np.inf), np.empty(0)

    is_heavy = sample.panel is not None or sample.observed.size >= _FEWEST_FOR_THREADS
    return Problem(terms, lower, upper, scale, threads if is_heavy else 1)


def _start(coordinates: Coordinates, sample: Sample) -> Floats:
    """Find starting values: the GARCH of the returns alone, and what its pricing errors suggest."""
    point = coordinates.neutral
    garch = replace(coordinates, method="hng", most_prices=0)
    problem = _problem(garch, Sample(sample.dates, sample.excess_returns))
    fitted = maximise(
        problem, garch.neutral, coordinates.settings.max_iterations, None, lambda _: False
    ).point
    if vix_persistence(garch.model(fitted).parameters) < 0.995:
        point[: fitted.size] = fitted
    guess = rough_values(coordinates.model(point), sample, coordinates.variance)
    guessed = np.array([guess.get(c.name, x) for c, x in zip(coordinates.all, point, strict=True)])
    return guessed if _problem(coordinates, sample).at(guessed).total > -np.inf else point


def _covariance(
    coordinates: Coordinates, maximum: Maximum, target: str, at_bound: tuple[str, ...]
) -> tuple[dict[str, dict[str, float]], int]:
    """Compute the covariance of the estimates by the delta method, and the lags that it allows for.

    A value that is held or on its bound is left out.
    """
    if maximum.influence is None or maximum.curvature is None:
        return {}, 0

    def values(point: Floats) -> Floats:
        return np.array(list(reported_values(coordinates.model(point), target).values()))

    steps = 1e-6 * np.eye(maximum.point.size)
    slopes = np.array([values(maximum.point + step) - values(maximum.point - step) for step in steps]) / 2e-6
    settings = coordinates.settings
    lags = 0
    if settings.standard_errors == "hac":
        lags = automatic_lags(maximum.influence) if settings.hac_lags is None else settings.hac_lags
    covariance = long_run_covariance(maximum.influence, lags)
    if "first_eta" in (names := [coordinate.name for coordinate in coordinates.all]):
        covariance += first_eta_variance_correction(maximum.curvature, covariance, names.index("first_eta"))
    matrix = slopes.T @ covariance @ slopes
    kept = {
        name: i
        for i, name in enumerate(reported_values(coordinates.model(maximum.point), target))
        if 0 < matrix[i, i] < math.inf and name not in (*at_bound, *settings.fixed)
    }
    return {
        a: {b: float(matrix[i, j] + matrix[j, i]) / 2 for b, j in kept.items()} for a, i in kept.items()
    }, lags
