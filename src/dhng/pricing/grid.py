"""Polynomials in the state of log eta, and the points at which their values determine them.

A state here is log eta followed by an ARMA's memory. The points fill a region that expected paths never
leave: an interval for an AR(1), and otherwise an ellipsoid. A linear map makes it the unit ball, on which
each basis function is a product of Chebyshev polynomials.
"""

import itertools
import math
from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.polynomial import chebyshev

from dhng.arrays import Floats, Integers
from dhng.compiled import compiled
from dhng.model.eta import EtaProcess

# Beyond this size of state, a table has too many points to keep in memory.
LARGEST_STATE = 5
# Prices vary most along the first axis, so a degree on each later axis counts as this many on the first.
# The second axis moves today's eta, the third tomorrow's, and so on.
_DEGREE_COSTS = (1, 2, 3, 3, 3)
# The trace is a small part of a price, so for an ARMA its polynomial stops this many degrees earlier.
_FEWER_FOR_TRACE = 3
# Across its long axis the ellipsoid has room for this many standard deviations of a day's change,
# and never less than this much log eta.
_SHOCKS = 5.0
_LEAST_ROOM = 0.1
# The long axis is the one along which the mean of log eta over this many days varies.
_TYPICAL_DAYS = 42


class PolynomialBasis(NamedTuple):
    """The basis functions, lowest first, at a state whose place in the ball is to_unit @ (state - centre)."""

    centre: Floats
    to_unit: Floats
    degrees: Integers  # of each function, on each axis
    highest_degree: int
    trace_size: int  # the trace's polynomial has only this many of the functions


class Grid(NamedTuple):
    """A basis, with as many states as it has functions."""

    basis: PolynomialBasis
    states: Floats
    to_coefficients: Floats  # from a polynomial's values at the states


class Steps(NamedTuple):
    """Each state's eta, and the matrices that take a function from one day's states to the day before."""

    etas: Floats
    to_coefficients: Floats
    move: Floats  # from the coefficients to the value at each state's expected successor
    shock: Floats  # from them to its first and then its second derivatives there, in a shock of unit variance


class _Ball(NamedTuple):
    points: Floats
    degrees: Integers
    trace_size: int
    to_coefficients: Floats
    derivatives: Floats  # for each axis, from a polynomial's coefficients to its derivative's


def make_grid(process: EtaProcess, low: float, high: float, count: int, shock: float) -> Grid:
    """Build a grid of `count` degrees for log eta from `low` to `high`, with room for this `shock`."""
    ball = _ball(process.size, count)
    if process.size == 1:
        low, high = _reached(process.zeta, process.phi[0], low, high)
        centre = np.array([(low + high) / 2])
        axes = np.array([[(high - low) / 2]])
    else:
        try:
            centre, axes = _ellipsoid(process, low, high, shock)
        except np.linalg.LinAlgError:
            # With several roots next to 1, rounding hides the ellipsoid. This grid then covers no state.
            centre = np.full(process.size, np.nan)
            axes = np.eye(process.size)
    basis = PolynomialBasis(
        centre=centre,
        to_unit=np.ascontiguousarray(np.linalg.inv(axes)),
        degrees=ball.degrees,
        highest_degree=int(ball.degrees.max()),
        trace_size=ball.trace_size,
    )
    return Grid(basis, centre + ball.points @ axes.T, ball.to_coefficients)


def make_steps(process: EtaProcess, grid: Grid, count: int) -> Steps:
    """Build the matrices for a grid that `make_grid` gave for this `count`."""
    basis = grid.basis
    mean = process.zeta * np.eye(process.size)[0]
    following = mean + (grid.states - mean) @ process.transition.T
    move = _basis_at((following - basis.centre) @ basis.to_unit.T, basis.degrees)
    shock_in_ball = basis.to_unit @ (process.sigma * process.impulse)
    along_shock = np.tensordot(shock_in_ball, _ball(process.size, count).derivatives, 1)
    first = move @ along_shock
    return Steps(
        np.exp(grid.states[:, 0]), grid.to_coefficients, move, np.vstack([first, first @ along_shock])
    )


def _reached(zeta: float, autocorrelation: float, low: float, high: float) -> tuple[float, float]:
    """Widen a range of log eta to hold the expected paths that start in it."""
    if autocorrelation == 1:
        return low, high
    # Expected paths end at zeta, and swing around it if the autocorrelation is negative.
    reached = [low, high, zeta + autocorrelation * (low - zeta), zeta + autocorrelation * (high - zeta), zeta]
    return min(reached), max(reached)


def _ellipsoid(process: EtaProcess, low: float, high: float, shock: float) -> tuple[Floats, Floats]:
    """Find the centre and the axes, as columns, of an ellipsoid that the transition maps into itself."""
    # Any stationary covariance gives such an ellipsoid.
    identity = np.eye(process.size)
    impulse = np.outer(process.impulse, process.impulse)
    shape = process.stationary_covariance(impulse)
    shape /= shape[0, 0]
    low, high = _reached(process.zeta, process.transition[0] @ shape[0], low, high)
    # The mean state, given that log eta is in the middle of the range.
    centre = process.zeta * identity[0] + ((low + high) / 2 - process.zeta) * shape[0]
    change = identity - process.transition
    room = change @ ((_SHOCKS * shock) ** 2 * impulse + _LEAST_ROOM**2 * identity) @ change.T
    axes = np.linalg.cholesky(((high - low) / 2) ** 2 * shape + process.stationary_covariance(room))
    directions = np.column_stack([process.loadings(_TYPICAL_DAYS).mean(axis=0), identity])
    turn, triangle = np.linalg.qr(axes.T @ directions)
    return centre, axes @ (turn * np.copysign(1, triangle.diagonal()))


@cache
def _ball(size: int, count: int) -> _Ball:
    """Choose points and a basis in the unit ball."""
    costs = np.array(_DEGREE_COSTS[:size])
    every = itertools.product(*(range(count // cost + 1) for cost in costs))
    ranked = sorted((costs @ degree, degree[::-1]) for degree in every)

    def count_below(limit: int) -> int:
        # The table reads four coefficients at a time.
        return 4 * math.ceil(sum(rank < limit for rank, _ in ranked) / 4)

    degrees = np.array([degree[::-1] for _, degree in ranked[: count_below(count)]])
    if size == 1:
        points = chebyshev.chebpts1(count)[:, None]
        trace_size = count
    else:
        points = _spread_points(degrees)
        trace_size = count_below(count - _FEWER_FOR_TRACE)
    to_coefficients = np.ascontiguousarray(np.linalg.inv(_basis_at(points, degrees)))
    derivatives = np.array([to_coefficients @ _basis_at(points, degrees, axis) for axis in range(size)])
    return _Ball(points, degrees, trace_size, to_coefficients, derivatives)


def _spread_points(degrees: Integers) -> Floats:
    """Choose points for this basis, each the candidate that the earlier ones predict worst."""
    from scipy.linalg import qr  # slow to import, and an AR(1) does without it

    count, size = degrees.shape
    sphere = np.random.default_rng(0).standard_normal((30 * count, size + 1))
    # A sphere's shadow crowds towards its rim, as Chebyshev points do towards their ends.
    candidates = sphere[:, :size] / np.linalg.norm(sphere, axis=1)[:, None]
    orthogonal = np.linalg.qr(_basis_at(candidates, degrees))[0]
    return candidates[qr(orthogonal.T, mode="r", pivoting=True)[1][:count]]


def _basis_at(points: Floats, degrees: Integers, derivative_axis: int | None = None) -> Floats:
    """Evaluate each basis function (column), or its derivative along one axis, at each point (row)."""
    most = int(degrees.max())
    factors = chebyshev.chebvander(points.T, most)
    if derivative_axis is not None:
        factors[derivative_axis] = factors[derivative_axis, :, :most] @ chebyshev.chebder(np.eye(most + 1))
    return np.prod([values[:, degree] for values, degree in zip(factors, degrees.T, strict=True)], axis=0)


@compiled(allocates=False)
def interpolation_weights(basis: PolynomialBasis, x: float, state: Floats, work: Floats) -> bool:
    """Evaluate the basis at log eta `x` with the memory state[1:], and return whether the grid covers that.

    With P functions, work[:P] gets their values and work[P : 2 P] their derivatives in x. The next 2 P
    entries are scratch space.
    """
    count = basis.degrees.shape[0]
    slopes = count
    on_axis = 2 * count
    slopes_on_axis = 3 * count
    for i in range(count):
        work[i] = 1.0
        work[slopes + i] = 0.0
    distance = 0.0
    for axis in range(basis.centre.size):
        per_x = basis.to_unit[axis, 0]
        y = per_x * (x - basis.centre[0])
        for i in range(1, basis.centre.size):
            y += basis.to_unit[axis, i] * (state[i] - basis.centre[i])
        distance += y * y
        # Chebyshev's recurrence, and its derivative.
        work[on_axis] = 1.0
        work[on_axis + 1] = y
        work[slopes_on_axis] = 0.0
        work[slopes_on_axis + 1] = per_x
        for degree in range(2, basis.highest_degree + 1):
            at = on_axis + degree
            work[at] = 2 * y * work[at - 1] - work[at - 2]
            slope_at = slopes_on_axis + degree
            work[slope_at] = 2 * (per_x * work[at - 1] + y * work[slope_at - 1]) - work[slope_at - 2]
        for i in range(count):
            degree = basis.degrees[i, axis]
            factor = work[on_axis + degree]
            work[slopes + i] = work[slopes + i] * factor + work[i] * work[slopes_on_axis + degree]
            work[i] *= factor
    return distance <= 1 + 1e-9
