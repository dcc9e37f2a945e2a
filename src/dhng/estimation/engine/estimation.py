"""Estimating a model by joint maximum likelihood."""

import math
from dataclasses import dataclass, field, replace

import numpy as np

from dhng.arrays import Floats
from dhng.errors import InputError
from dhng.estimation.engine.coordinates import Coordinates
from dhng.estimation.engine.covariance import estimates_covariance
from dhng.estimation.engine.error_law import check_law, resolve_law
from dhng.estimation.engine.likelihood import (
    first_variance,
    likelihood_problem,
    rough_problem,
    settled_filter,
)
from dhng.estimation.engine.model import Model
from dhng.estimation.engine.optimise import Maximum, Problem, Progress, maximise, polish
from dhng.estimation.engine.sample import Sample
from dhng.estimation.engine.score import Filtered
from dhng.estimation.engine.starting import second_start, starting_point
from dhng.settings.estimation import Settings
from dhng.threads import thread_count

# Two climbs to the same maximum end closer than this in log-likelihood.
_HIGHER = 0.05


@dataclass(frozen=True)
class Estimation:
    """How an estimate came about. Standard errors exist only for a fit that converged.

    Attributes
    ----------
    converged : bool
        Whether the optimiser found a maximum of the likelihood.
    message : str
        Why the optimiser stopped.
    iterations : int
        The number of its steps.
    at_bound : tuple of str
        The parameters whose estimates are on a bound.
    standard_errors : dict of str to float
        The standard error of each reported value that has one.
    first, last : str
        The first and the last day of the sample.
    free_parameters : int
        The number of parameters that were estimated. Those on a bound count, and those held do not.
    covariance : dict of str to dict
        The covariance of each pair of the values that have a standard error.
    hac_lags : int
        The days of autocorrelation that the standard errors allow for.
    note : str
        What else a user should know, such as a parameter that the fit held of its own accord.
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


def estimate(
    method: str,
    sample: Sample,
    settings: Settings,
    progress: Progress | None = None,
    start: Model | None = None,
    threads: int | None = None,
    standard_errors: bool = True,
) -> tuple[Model, Estimation]:
    """Maximise the likelihood from `start`, such as a nested model, or from a fit to the returns alone.

    Without `standard_errors` the Hessian is not computed, which saves about half of the work.
    """
    if (settings.hac_lags or 0) >= sample.dates.size:
        raise InputError(f"hac_lags must be below the {sample.dates.size} days of the sample")
    threads = thread_count(threads)
    coordinates = _coordinates(method, sample, settings)
    maximum, note = _rough_maximum(coordinates, sample, start, progress, threads, standard_errors)
    maximum, filtered = _accurate_maximum(coordinates, sample, maximum, progress, threads, standard_errors)
    model = coordinates.model(maximum.point)
    if sample.most_prices:
        check_law(model.error_law)
    if broken := int(np.isnan(filtered.errors).sum()):
        message = f"{broken} model prices break an arbitrage bound at the best point found"
        maximum = replace(maximum, converged=False, influence=None, message=message)
    at_bound = tuple(c.parameter for c, held in zip(coordinates.all, maximum.at_bound, strict=True) if held)
    covariance, lags = estimates_covariance(coordinates, maximum, sample.target, at_bound)
    return model, Estimation(
        converged=maximum.converged,
        message=maximum.message,
        iterations=maximum.iterations,
        at_bound=at_bound,
        standard_errors={name: math.sqrt(row[name]) for name, row in covariance.items()},
        first=f"{sample.dates[0]:%Y-%m-%d}",
        last=f"{sample.dates[-1]:%Y-%m-%d}",
        free_parameters=maximum.point.size,
        covariance=covariance,
        hac_lags=lags,
        note=note,
    )


def _coordinates(method: str, sample: Sample, settings: Settings) -> Coordinates:
    law = resolve_law(settings.errors if sample.most_prices else "normal")
    settings = replace(settings, errors=law.name, fixed={**law.held, **settings.fixed})
    if sample.target != "vix" and settings.closed_day_weight == "estimated":
        settings = replace(settings, closed_day_weight=1.0)
    if settings.closed_day_weight == "estimated" and np.ptp(sample.open_shares(settings.vix_horizon)) == 0:
        raise InputError(
            "closed_day_weight cannot be estimated, as the number of closed days in the index's horizon "
            "never varies, as when the market never closes"
        )
    coordinates = Coordinates(
        method=method,
        settings=settings,
        variance=float(sample.excess_returns.var()),
        most_prices=sample.most_prices,
        year_days=sample.year_days,
        first_eta_day=sample.first_eta_day,
        error_law=law,
    )
    coordinates.check_held()
    return coordinates


def _rough_maximum(
    coordinates: Coordinates,
    sample: Sample,
    start: Model | None,
    progress: Progress | None,
    threads: int,
    confirm: bool,
) -> tuple[Maximum, str]:
    """Maximise on rough option prices, and from a second start too if the user gave none.

    A note comes with the maximum if the likelihood is higher elsewhere, but has no maximum there.
    """
    limit = coordinates.settings.max_iterations
    problem = rough_problem(coordinates, sample, threads)
    first = maximise(problem, starting_point(coordinates, sample, start, threads), limit, progress, confirm)
    if start is not None or first.iterations == limit:
        return first, ""
    if (point := second_start(coordinates, sample, first)) is None:
        return first, ""
    second = maximise(problem, point, limit, confirm=False)
    if not second.loglik > first.loglik + _HIGHER:
        return first, ""
    second = _gone_on(problem, second, limit, progress, confirm)
    if second.converged or not first.converged:
        return second, ""
    gamma = coordinates.model(second.point).parameters.gamma
    return first, (
        f"this is the highest maximum that was found; the likelihood is {second.loglik - first.loglik:.1f} "
        f"higher near the model's limits, at a gamma of {gamma:,.0f}, but has no maximum there"
    )


def _accurate_maximum(
    coordinates: Coordinates,
    sample: Sample,
    maximum: Maximum,
    progress: Progress | None,
    threads: int,
    confirm: bool,
) -> tuple[Maximum, Filtered]:
    """Go on from a rough maximum, with as fine a rule for option prices as the new maximum needs."""
    limit = coordinates.settings.max_iterations

    def settled(point: Floats, refinement: int) -> tuple[Filtered, int]:
        model = coordinates.model(point)
        return settled_filter(model, sample, first_variance(model, sample), refinement=refinement)

    filtered, refinement = settled(maximum.point, 0)
    if sample.panel is None or (maximum.converged and not confirm and refinement == 0):
        return maximum, filtered
    while True:
        problem = likelihood_problem(coordinates, sample, refinement, threads)
        maximum = polish(problem, maximum) or _gone_on(problem, maximum, limit, progress, confirm)
        filtered, needed = settled(maximum.point, refinement)
        if needed == refinement or not maximum.converged:
            return maximum, filtered
        refinement = needed


def _gone_on(
    problem: Problem, earlier: Maximum, limit: int, progress: Progress | None, confirm: bool
) -> Maximum:
    """Go on from where an earlier climb stopped, within what it left of the `limit` on iterations."""
    if earlier.iterations >= limit and not earlier.converged:
        return earlier
    found = maximise(problem, earlier.point, max(limit - earlier.iterations, 1), progress, confirm)
    return replace(found, iterations=earlier.iterations + found.iterations)
