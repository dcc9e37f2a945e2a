"""The joint likelihood of returns and derivative prices, as the optimiser needs it."""

import math

import numpy as np

from dhng.arrays import Floats, rms
from dhng.estimation.engine.coordinates import Coordinates
from dhng.estimation.engine.error_law import TABLE_POINTS, TABLE_WIDTHS, ErrorLaw, is_built_in
from dhng.estimation.engine.filter import run_filter
from dhng.estimation.engine.model import Model
from dhng.estimation.engine.optimise import Problem
from dhng.estimation.engine.sample import Sample
from dhng.estimation.engine.score import Filtered
from dhng.pricing.vix import vix_persistence

# The largest error in log implied volatility that the fixed rule may have at the estimate.
PRICE_TOLERANCE = 1e-5
_ARMA_TOLERANCE = 3e-4  # as each refinement of its table costs 3 to 10 times as much
# No rule resolves the furthest quotes of a whole chain so well. There the rule's errors may be this share
# of the pricing errors, in root mean square.
_CHAIN_TOLERANCE = 0.02
MAX_REFINEMENT = 6
# The refinement that gives directions far from the maximum, with half the nodes and errors near 1e-4.
ROUGH = -2
_ROUGH_FOR_CHAINS = 1
_MOST_ROUGH_PRICES = 100  # on one day
# With fewer values of an index, a pass is mostly Python, which threads only slow down.
_FEWEST_FOR_THREADS = 4000


def first_variance(model: Model, sample: Sample) -> float:
    if model.settings.first_variance == "stationary":
        return model.parameters.stationary_variance
    return float(sample.excess_returns.var())


def likelihood_problem(
    coordinates: Coordinates, sample: Sample, refinement: int = 0, threads: int = 1
) -> Problem:
    """State the maximisation of the likelihood in the optimiser's coordinates."""

    def terms(point: Floats) -> tuple[Floats, Floats]:
        try:
            with np.errstate(all="ignore"):
                return likelihood_terms(coordinates.model(point), sample, refinement)
        except (OverflowError, ZeroDivisionError):
            return np.full(sample.dates.size, -np.inf), np.empty(0)

    is_heavy = sample.panel is not None or sample.observed.size >= _FEWEST_FOR_THREADS
    return Problem(
        terms=terms,
        lower=np.array([coordinate.lower for coordinate in coordinates.all]),
        upper=np.array([coordinate.upper for coordinate in coordinates.all]),
        scale=np.array([coordinate.scale for coordinate in coordinates.all]),
        threads=threads if is_heavy else 1,
        is_smooth=is_built_in(coordinates.error_law),
    )


def rough_problem(coordinates: Coordinates, sample: Sample, threads: int = 1) -> Problem:
    """State a problem that is cheaper for options, and has nearly the same maximum and curvature."""
    effective_prices = coordinates.settings.effective_prices
    if effective_prices is not None and sample.panel is not None and sample.most_prices > _MOST_ROUGH_PRICES:
        # A day of a whole chain weighs the same with fewer quotes, but its wings need a finer rule.
        thinned = sample.thinned(max(_MOST_ROUGH_PRICES, effective_prices))
        return likelihood_problem(coordinates, thinned.for_rough_passes, _ROUGH_FOR_CHAINS, threads)
    return likelihood_problem(coordinates, sample.for_rough_passes, ROUGH, threads)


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
    """Stack the standardised errors and the logs of their scales.

    For normal errors, this vector's Jacobian J gives the Fisher information J'J. Another law is rescaled to
    inform as much as the normal one about its location, and J'J is then close enough to guide the optimiser.
    """
    h = filtered.h[:-1]
    surprises = (sample.excess_returns - (model.parameters.lambda_ - 0.5) * h) / np.sqrt(h)
    stretch = math.sqrt(model.error_law.information)
    errors = stretch * np.sqrt(filtered.weights) * filtered.standardised
    count = filtered.weights.sum()
    # The mean of a day's errors has one scale, and their deviations from it have another. One entry stands
    # for all the days with the same number of prices, and one for all the deviations.
    days_with = np.bincount(np.diff(sample.starts))[1:]
    log_scale = np.log(model.sigma_e / stretch)
    between = log_scale + np.log1p(np.arange(days_with.size) * model.rho) / 2
    within = log_scale + np.log1p(-model.rho) / 2
    parts = [
        surprises,
        np.log(h) / 2,
        errors,
        np.sqrt(days_with) * between,
        [math.sqrt(max(count - days_with.sum(), 0)) * within],
    ]
    if model.error_law.parameters:
        parts.append(math.sqrt(count) * _root_density(model.error_law, stretch))
    return np.concatenate(parts)


def _root_density(law: ErrorLaw, stretch: float) -> Floats:
    """Compute twice the root of the rescaled density, whose Jacobian informs on the law's parameters."""
    density = np.nan_to_num(np.exp(law.log_density(TABLE_POINTS / stretch))) / stretch
    return 2 * np.sqrt(density * TABLE_WIDTHS)


def settled_filter(
    model: Model, sample: Sample, variance: float, state: Floats | None = None, refinement: int = 0
) -> tuple[Filtered, int]:
    """Filter on the coarsest option rule, from `refinement` on, that a finer one agrees with."""
    filtered = run_filter(model, sample, variance, state, refinement)
    while sample.panel is not None and model.settings.quadrature == "sinh" and refinement < MAX_REFINEMENT:
        finer = run_filter(model, sample, variance, state, refinement + 1)
        if _agree(filtered, finer):
            break
        filtered = finer
        refinement += 1
    return filtered, refinement


def _agree(filtered: Filtered, finer: Filtered) -> bool:
    """Tell whether two rules give the same prices. A price may break a bound under both."""
    gaps = np.where(np.isnan(filtered.model) & np.isnan(finer.model), 0.0, filtered.model - finer.model)
    if filtered.floors.any():
        return rms(gaps) <= _CHAIN_TOLERANCE * rms(np.nan_to_num(finer.errors))
    is_arma = filtered.states.shape[1] > 1
    return bool(np.abs(gaps).max() <= (_ARMA_TOLERANCE if is_arma else PRICE_TOLERANCE))
