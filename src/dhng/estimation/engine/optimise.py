"""Maximising a sum of daily log-likelihoods within bounds, and each day's influence on the maximum.

Parameters differ in precision by orders of magnitude and are strongly correlated. So every numerical
derivative is taken along a basis in which a unit is about one standard error, and the directions are
about uncorrelated. One step size then suits them all.

A pass through the sample is what costs. The passes of a gradient also yield the Fisher information, which
approximates the curvature, and the latest changes in the gradient correct it (BFGS). The Hessian itself is
computed only to confirm the maximum. Passes that do not depend on each other run on separate threads.
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from dhng.arrays import Floats
from dhng.threads import map_in_threads

# The daily log-likelihoods at a point, of which any that is not finite marks it as inadmissible, and the
# residuals: a vector whose Jacobian J gives the Fisher information J'J.
Terms = Callable[[Floats], tuple[Floats, Floats]]
Progress = Callable[[float], None]

# A fit has converged when a Newton step would add less than this to the log-likelihood.
TOLERANCE = 1e-3
_CLOSE = 0.01  # in log-likelihood still to gain: a seventh of a standard error
_LAST_GAIN = 0.15  # after a step that gains less than this, about _CLOSE is left
_GRADIENT_STEP = 1e-4
_HESSIAN_STEP = 0.02
_HESSIAN_STEP_OVER_KINKS = 0.3
_TOLERANCE_OVER_KINKS = 0.05
_POLISHING_STEP = 1e-3
_MOST_POLISHING_STEPS = 5
_HESSIAN_MISS = 0.2  # the share of a step's gain by which an approximate Hessian may be wrong
_MOST_TRIALS = 12  # along one step
_MOST_CORRECTIONS = 10
_LONG_STEP = 1.0  # in log-likelihood gained: about a standard error or more
_CONVERGED = "converged"
_STALLED = "the optimiser stalled where the likelihood is flat, kinked or at the model's limits"


@dataclass(frozen=True)
class Maximum:
    """Where the optimiser stopped. Only a maximum that the Hessian confirmed has the last two fields."""

    point: Floats
    loglik: float
    at_bound: np.ndarray
    iterations: int
    converged: bool
    message: str
    influence: Floats | None = None  # of each day (column) on each coordinate, and 0 on a bound
    curvature: Floats | None = None  # the Hessian's negative


class Trial(NamedTuple):
    point: Floats
    daily: Floats
    residuals: Floats
    total: float


@dataclass(frozen=True)
class Problem:
    terms: Terms
    lower: Floats
    upper: Floats
    scale: Floats  # the most that one step should move a coordinate about which the data say nothing
    threads: int = 1
    is_smooth: bool = True  # False if there may be small kinks, which second differences must average over

    def at(self, point: Floats) -> Trial:
        daily, residuals = self.terms(point)
        total = daily.sum()
        return Trial(point, daily, residuals, float(total) if np.isfinite(total) else -np.inf)

    def on_bound(self, point: Floats) -> np.ndarray:
        return (point == self.lower) | (point == self.upper)

    def daily_changes(self, here: Trial, steps: Iterable[Floats]) -> Floats:
        """Compute what each step adds to each day's log-likelihood."""
        found = map_in_threads(lambda step: self.terms(here.point + step)[0], steps, self.threads)
        return np.reshape(found, (-1, here.daily.size)) - here.daily

    def derivatives(self, here: Trial, steps: Floats) -> tuple[Floats, Floats]:
        """Compute the gradient and the Fisher information from a step along each column."""

        def change(step: Floats) -> tuple[float, Floats]:
            for sign in (1, -1):  # backwards where forwards is barred
                if (near := self.at(here.point + sign * step)).total > -np.inf:
                    return sign * (near.daily - here.daily).sum(), sign * (near.residuals - here.residuals)
            return 0.0, np.zeros_like(here.residuals)

        rises, shifts = map(np.array, zip(*map_in_threads(change, steps.T, self.threads), strict=True))
        # Unlike BLAS, einsum adds in the same order on any number of cores.
        back = np.linalg.inv(steps)
        products = np.einsum("it,jt->ij", shifts, shifts)
        return rises @ back, back.T @ products @ back + np.diag(self.scale**-2.0)


@np.errstate(all="ignore")  # differences between inadmissible points are NaN, and are handled as such
def maximise(
    problem: Problem,
    start: Floats,
    max_iterations: int,
    progress: Progress | None = None,
    confirm: bool = True,
) -> Maximum:
    """Take quasi-Newton steps to a maximum, and `confirm` it by the Hessian, or else stop close to it."""
    here = problem.at(start)
    iterations = 0

    def stopped(message: str) -> Maximum:
        return Maximum(
            point=here.point,
            loglik=here.total,
            at_bound=problem.on_bound(here.point),
            iterations=iterations,
            converged=message == _CONVERGED,
            message=message,
        )

    if here.total == -np.inf:
        return stopped("the likelihood is not finite at the starting values")
    if not start.size:
        return stopped(_CONVERGED)
    steps = np.diag(1e-7 * problem.scale)
    hessian = None
    path: list[tuple[Floats, Floats]] = []
    while True:
        gradient, information = problem.derivatives(here, steps)
        path = [*path[-_MOST_CORRECTIONS:], (here.point, gradient)]
        curvature = _corrected(information if hessian is None else hessian, path)
        if not all(np.isfinite(m).all() and (np.diag(m) > 0).all() for m in (information, curvature)):
            return stopped(_STALLED)  # rounding has swamped the differences
        step = _newton_step(problem, here.point, gradient, curvature)
        reached = here
        expected_gain = float(gradient @ step - step @ curvature @ step / 2)
        if expected_gain > TOLERANCE / 10:
            reached = _search(problem, here, step, gradient)
        if not confirm and max(expected_gain, reached.total - here.total) < _LAST_GAIN:
            here = reached
            return stopped(_CONVERGED)
        # Near a maximum the Hessian is the better guide, and it is needed anyway.
        if not reached.total > here.total + (_CLOSE if confirm else TOLERANCE):
            here = reached
            # A bound holds only while the likelihood presses against it.
            outwards = np.where(here.point == problem.upper, 1, -1) * gradient > 0
            held = problem.on_bound(here.point) & outwards
            hessian, slope, influence = _second_derivatives(problem, here, information, ~held)
            if influence is not None and (last := _last_step(problem, here, slope, influence.sum(axis=1))):
                here = last
                return replace(stopped(_CONVERGED), at_bound=held, influence=influence, curvature=hessian)
            reached = _search(problem, here, _newton_step(problem, here.point, slope, hessian), slope)
            if not reached.total > here.total + TOLERANCE / 100:
                return stopped(_STALLED)
            path = path[-1:]
        if iterations == max_iterations:
            return stopped(f"no maximum within {max_iterations} iterations")
        if reached.total > here.total + _LONG_STEP:
            # After such a step, the curvature further back misleads.
            hessian = None
            path = path[-1:]
        here = reached
        steps = _GRADIENT_STEP * _unit_basis(information)
        iterations += 1
        if progress:
            progress(here.total)


@np.errstate(all="ignore")
def polish(problem: Problem, near: Maximum) -> Maximum | None:
    """Go on from the confirmed maximum of a cheap approximation to the problem's own, by Newton's method.

    The approximation's Hessian serves throughout. The result is None if it does not predict the gains.
    """
    if near.curvature is None or near.at_bound.all():
        return None
    free = ~near.at_bound
    basis = np.zeros((free.sum(), free.size))
    basis[:, free] = _unit_basis(near.curvature[np.ix_(free, free)]).T
    here = problem.at(near.point)
    for iterations in range(1, _MOST_POLISHING_STEPS + 1):
        daily = problem.daily_changes(here, _POLISHING_STEP * basis) / _POLISHING_STEP
        # The curvature along each step is 1, so a forward difference is too low by half the step.
        slopes = daily.sum(axis=1) + _POLISHING_STEP / 2
        point = here.point + slopes @ basis
        if not ((problem.lower <= point) & (point <= problem.upper)).all():
            return None
        expected_gain = slopes @ slopes / 2
        reached = problem.at(point)
        miss = abs(reached.total - here.total - expected_gain)
        if not miss < TOLERANCE + _HESSIAN_MISS * expected_gain:
            return None
        if expected_gain < _CLOSE:
            return replace(
                near,
                point=point,
                loglik=reached.total,
                iterations=near.iterations + iterations,
                influence=np.einsum("ij,it->jt", basis, daily),
            )
        here = reached
    return None


def _last_step(problem: Problem, here: Trial, gradient: Floats, step: Floats) -> Trial | None:
    """Take the last Newton step, or return None if that leaves more than the tolerance to gain."""
    expected_gain = gradient @ step / 2
    point = here.point + step
    is_inside = ((problem.lower < point) & (point < problem.upper) | (step == 0)).all()
    if is_inside and expected_gain < _CLOSE:
        reached = problem.at(point)
        if reached.total > here.total and abs(reached.total - here.total - expected_gain) < TOLERANCE:
            return reached
    tolerance = TOLERANCE if problem.is_smooth else _TOLERANCE_OVER_KINKS
    return here if expected_gain < tolerance else None


def _unit_basis(curvature: Floats) -> Floats:
    """Find the columns B for which B' curvature B is the identity."""
    size = np.sqrt(np.diag(curvature))
    values, vectors = np.linalg.eigh(curvature / np.outer(size, size))
    return (vectors / np.sqrt(np.maximum(values, 1e-12))) @ vectors.T / size[:, None]


def _corrected(curvature: Floats, path: list[tuple[Floats, Floats]]) -> Floats:
    """Apply BFGS updates, with Powell's damping, along a path of points and their gradients."""
    for (origin, before), (point, after) in pairwise(path):
        step = point - origin
        fall = before - after
        expected = curvature @ step
        if (ratio := (step @ fall) / (step @ expected)) < 0.2:
            fall = expected + 0.8 / (1 - ratio) * (fall - expected)
        curvature = (
            curvature
            - np.outer(expected, expected) / (step @ expected)
            + np.outer(fall, fall) / (step @ fall)
        )
    return curvature


def _newton_step(problem: Problem, point: Floats, gradient: Floats, curvature: Floats) -> Floats:
    """Find the step to the top of the quadratic model, within the bounds."""
    from scipy.optimize import lsq_linear  # slow to import, and a saved fit needs none

    size = np.sqrt(np.diag(curvature))
    basis = _unit_basis(curvature)
    bounds = (problem.lower - point) * size, (problem.upper - point) * size
    return lsq_linear(np.linalg.inv(basis) / size, basis.T @ gradient, bounds, "bvls").x / size


def _search(problem: Problem, here: Trial, step: Floats, gradient: Floats) -> Trial:
    """Return the best of a few points along `step`, each at the top of a parabola through the last."""
    best = here
    length = 1.0
    for _ in range(_MOST_TRIALS):
        point = here.point + length * step
        near = 1e-9 * problem.scale
        point = np.where(point < problem.lower + near, problem.lower, point)
        trial = problem.at(np.where(point > problem.upper - near, problem.upper, point))
        if trial.total > best.total:
            best = trial
        elif best is not here:
            break
        share = (trial.total - here.total) / (length * gradient @ step)
        if 0.3 < share < 0.7:
            break
        length *= np.clip(0.5 / max(1 - float(share), 1e-9), 0.2, 3)
    return best


def _second_derivatives(
    problem: Problem, here: Trial, information: Floats, free: np.ndarray
) -> tuple[Floats, Floats, Floats | None]:
    """Compute the curvature, the gradient and, if the curvature is a peak's, each day's influence.

    Coordinates on a bound are held there: the usual theory fails for them, and holds for the others.
    """
    block = np.ix_(free, free)
    steps = np.zeros((free.sum(), free.size))
    length = _HESSIAN_STEP if problem.is_smooth else _HESSIAN_STEP_OVER_KINKS
    steps[:, free] = length * _unit_basis(information[block]).T
    ahead = problem.daily_changes(here, steps)
    behind = problem.daily_changes(here, -steps)
    first, second = np.tril_indices(len(steps), -1)

    def mixed_differences(sign: int, changes: Floats) -> Floats:
        rises = changes.sum(axis=1)
        both = problem.daily_changes(here, sign * (steps[first] + steps[second])).sum(axis=1)
        return both - rises[first] - rises[second]

    mixed = mixed_differences(1, ahead)
    if not problem.is_smooth:  # over long steps, a one-sided difference is biased
        mixed = (mixed + mixed_differences(-1, behind)) / 2
    hessian = np.diag((ahead + behind).sum(axis=1))
    hessian[first, second] = mixed
    hessian[second, first] = mixed
    curvature = np.diag(np.diag(information))
    gradient = np.zeros(free.size)
    if not np.isfinite(hessian).all():
        return information, gradient, None
    values, vectors = np.linalg.eigh(-hessian)
    daily = (ahead - behind) / 2
    back = np.linalg.inv(steps[:, free])
    # Away from a peak, the sizes of the curvatures still give a step that climbs.
    curvature[block] = back @ (vectors * np.maximum(np.abs(values), 1e-3 * length**2)) @ vectors.T @ back.T
    gradient[free] = back @ daily.sum(axis=1)
    influence = np.einsum("ij,jt->it", steps.T @ (vectors / values) @ vectors.T, daily)
    return curvature, gradient, influence if (values > 0).all() else None
