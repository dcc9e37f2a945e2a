"""Points in the state of log eta, from whose values a polynomial gives any nearby state's.

A state here is log eta followed by an ARMA's memory. The points fill a region that expected paths never
leave: an interval for an AR(1), and otherwise an ellipsoid around zeta. A linear map makes it the unit ball.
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

# Beyond this size of state, the points are so many that the direct recursion is as quick.
LARGEST_STATE = 3
# Across its long axis the ellipsoid has room for this many standard deviations of a day's change,
# and never less than this much log eta.
_SHOCKS = 5.0
_LEAST_ROOM = 0.1
# The long axis is the one along which the mean of log eta over this many days varies.
_TYPICAL_DAYS = 42


class Grid(NamedTuple):
    """A grid of states, whose places in the unit ball are to_unit @ (state - centre)."""

    centre: Floats
    to_unit: Floats
    degrees: Integers  # of the Chebyshev polynomials on each axis, whose product is one basis function
    to_weights: Floats  # from the basis at a state, to each point's weight in the value and then in its slope


class Steps(NamedTuple):
    """Each point's eta, and matrices that take a function's values at the points to the next day."""

    etas: Floats
    move: Floats  # its value at each point's expected successor
    shock: Floats  # its first and then its second derivatives there, in a shock of unit variance


class _Ball(NamedTuple):
    points: Floats
    degrees: Integers
    to_coefficients: Floats
    derivatives: Floats  # for each axis, from values at the points to derivatives there


def make_grid(process: EtaProcess, low: float, high: float, count: int, shock: float) -> tuple[Grid, Floats]:
    """Build a grid with `count` points for log eta from `low` to `high`, and room for this `shock`.

    The second result has the state at each point.
    """
    ball = _ball(process.size, count)
    zeta = process.zeta
    if process.size == 1:
        phi = process.phi[0]
        if phi != 1:
            # Expected paths end at zeta, and swing around it if phi is negative.
            reached = [low, high, zeta + phi * (low - zeta), zeta + phi * (high - zeta), zeta]
            low = min(reached)
            high = max(reached)
        centre = np.array([(low + high) / 2])
        axes = np.array([[(high - low) / 2]])
    else:
        centre = zeta * np.eye(process.size)[0]
        axes = _ellipsoid(process, max(high - zeta, zeta - low), shock)
    to_unit = np.linalg.inv(axes)
    along_eta = np.tensordot(to_unit[:, 0], ball.derivatives, 1)
    to_weights = np.hstack([ball.to_coefficients, ball.to_coefficients @ along_eta])
    grid = Grid(centre, np.ascontiguousarray(to_unit), ball.degrees, to_weights)
    return grid, centre + ball.points @ axes.T


def make_steps(process: EtaProcess, grid: Grid, states: Floats, count: int) -> Steps:
    """Build the matrices that take values on a grid from `make_grid` one day on."""
    ball = _ball(process.size, count)
    mean = process.zeta * np.eye(process.size)[0]
    following = mean + (states - mean) @ process.transition.T
    move = _basis((following - grid.centre) @ grid.to_unit.T, ball.degrees) @ ball.to_coefficients
    along_shock = np.tensordot(grid.to_unit @ (process.sigma * process.impulse), ball.derivatives, 1)
    first = move @ along_shock
    return Steps(np.exp(states[:, 0]), move, np.vstack([first, first @ along_shock]))


def _ellipsoid(process: EtaProcess, radius: float, shock: float) -> Floats:
    """Find the axes, as columns, of an ellipsoid that the transition maps into itself."""
    # Any stationary covariance gives such an ellipsoid.
    identity = np.eye(process.size)
    impulse = np.outer(process.impulse, process.impulse)
    level = process.stationary_covariance(impulse)
    change = identity - process.transition
    room = change @ ((_SHOCKS * shock) ** 2 * impulse + _LEAST_ROOM**2 * identity) @ change.T
    axes = np.linalg.cholesky(radius**2 * level / level[0, 0] + process.stationary_covariance(room))
    directions = np.column_stack([process.loadings(_TYPICAL_DAYS).mean(axis=0), identity])
    turn, triangle = np.linalg.qr(axes.T @ directions)
    return axes @ (turn * np.copysign(1, triangle.diagonal()))


@cache
def _ball(size: int, count: int) -> _Ball:
    """Choose points and a basis in the unit ball."""
    # Prices vary far less across the first axis than along it, so the others get half its degree.
    every = itertools.product(range(count), repeat=size)
    ranked = sorted((degree[0] + 2 * sum(degree[1:]), degree[::-1]) for degree in every)
    # The table reads four points at a time.
    total = 4 * math.ceil(sum(rank < count for rank, _ in ranked) / 4)
    degrees = np.array([degree[::-1] for _, degree in ranked[:total]])
    points = chebyshev.chebpts1(count)[:, None] if size == 1 else _spread_points(degrees)
    to_coefficients = np.asarray(np.linalg.inv(_basis(points, degrees)), float)
    slopes = np.array([_basis(points, degrees, axis) @ to_coefficients for axis in range(size)])
    return _Ball(points, degrees, to_coefficients, slopes)


def _spread_points(degrees: Integers) -> Floats:
    """Choose points for this basis, each the candidate that the earlier ones predict worst."""
    from scipy.linalg import qr  # slow to import, and an AR(1) does without it

    count, size = degrees.shape
    sphere = np.random.default_rng(0).standard_normal((30 * count, size + 1))
    # A sphere's shadow crowds towards its rim, as Chebyshev points do towards their ends.
    candidates = sphere[:, :size] / np.linalg.norm(sphere, axis=1)[:, None]
    orthogonal = np.linalg.qr(_basis(candidates, degrees))[0]
    return candidates[qr(orthogonal.T, mode="r", pivoting=True)[1][:count]]


def _basis(points: Floats, degrees: Integers, derivative_axis: int | None = None) -> Floats:
    """Evaluate each basis function (column), or its derivative along one axis, at each point (row)."""
    most = int(degrees.max())
    factors = chebyshev.chebvander(points.T, most)
    if derivative_axis is not None:
        factors[derivative_axis] = factors[derivative_axis, :, :most] @ chebyshev.chebder(np.eye(most + 1))
    return np.prod([values[:, degree] for values, degree in zip(factors, degrees.T, strict=True)], axis=0)


@compiled(allocates=False)
def interpolation_weights(grid: Grid, x: float, state: Floats, work: Floats) -> bool:
    """Fill in the weights for log eta `x` with the memory state[1:], and return whether the grid covers it.

    With P points, work[:P] turns values at the points into the value here, and work[P : 2 P] into its
    derivative in x. The next 2 P entries are scratch space.
    """
    count = grid.degrees.shape[0]
    distance = 0.0
    for point in range(count):
        work[point] = work[count + point] = 0.0
        work[2 * count + point] = 1.0
    for axis in range(grid.centre.size):
        y = grid.to_unit[axis, 0] * (x - grid.centre[0])
        for i in range(1, grid.centre.size):
            y += grid.to_unit[axis, i] * state[i]
        distance += y * y
        before = y
        value = 1.0
        for degree in range(count):
            work[3 * count + degree] = value
            before, value = value, 2 * y * value - before
        for point in range(count):
            work[2 * count + point] *= work[3 * count + grid.degrees[point, axis]]
    for point in range(count):
        value = work[2 * count + point]
        for i in range(2 * count):
            work[i] += value * grid.to_weights[point, i]
    return distance <= 1 + 1e-9
