from unittest import mock

import numpy as np
import pytest
import statsmodels.api as sm

from dhng.estimation.engine.optimise import Problem, maximise, polish

rng = np.random.default_rng(0)
X = np.column_stack([np.ones(500), 1e3 + rng.normal(size=500), 1e-2 * rng.normal(size=500)])
Y = X @ [1, 0.5, -30] + rng.normal(size=500) * (1 + np.abs(X[:, 2]) * 100)
FREE, SCALE = np.full(3, np.inf), np.array([1e3, 1, 100])


def least_squares(point):
    residuals = Y - X @ point
    return -(residuals**2) / 2, residuals


def test_the_maximum_and_sandwich_are_those_of_robust_least_squares():
    found = maximise(Problem(least_squares, -FREE, FREE, SCALE), np.zeros(3), 100)
    expected = sm.OLS(Y, X).fit(cov_type="HC0")
    np.testing.assert_allclose((found.point - expected.params) / expected.bse, 0, atol=0.02)
    np.testing.assert_allclose(found.influence @ found.influence.T, expected.cov_params(), rtol=0.01)


@pytest.mark.parametrize("shift", [0.001, 0.1])
def test_polishing_a_rough_maximum_finds_the_true_one_in_few_passes(shift):
    plain = maximise(Problem(least_squares, -FREE, FREE, SCALE), np.zeros(3), 100)
    rough = Problem(lambda point: least_squares(point + np.array([shift, 0, 0])), -FREE, FREE, SCALE)
    exact = mock.Mock(wraps=least_squares)
    found = polish(Problem(exact, -FREE, FREE, SCALE), maximise(rough, np.zeros(3), 100))
    covariance = plain.influence @ plain.influence.T
    np.testing.assert_allclose((found.point - plain.point) / np.sqrt(covariance.diagonal()), 0, atol=1e-3)
    np.testing.assert_allclose(found.influence @ found.influence.T, covariance, rtol=0.01)
    assert exact.call_count < 10


def test_polishing_gives_up_where_the_rough_curvature_is_wrong():
    def too_flat(point):
        daily, residuals = least_squares(point + np.array([0.1, 0, 0]))
        return daily / 4, residuals / 2

    rough = maximise(Problem(too_flat, -FREE, FREE, SCALE), np.zeros(3), 100)
    assert polish(Problem(least_squares, -FREE, FREE, SCALE), rough) is None


def test_a_coordinate_on_its_bound_is_held_there():
    lower = np.array([-np.inf, -np.inf, 0])
    found = maximise(Problem(least_squares, lower, FREE, SCALE), np.ones(3), 100)
    assert (found.point[2], found.at_bound.tolist()) == (0, [False, False, True])
    expected = sm.OLS(Y, X[:, :2]).fit(cov_type="HC0").cov_params()
    np.testing.assert_allclose(found.influence @ found.influence.T, np.pad(expected, (0, 1)), rtol=0.01)


def test_a_start_on_a_bound_leaves_it():
    upper = np.array([np.inf, np.inf, 0])
    found = maximise(Problem(least_squares, -FREE, upper, SCALE), np.zeros(3), 100)
    assert found.point[2] == pytest.approx(sm.OLS(Y, X).fit().params[2], abs=0.2)


def test_a_wall_before_the_maximum_is_no_convergence():
    def walled(point):
        return least_squares(point) if point[2] > -5 else np.full((2, Y.size), np.nan)

    found = maximise(Problem(walled, -FREE, FREE, SCALE), np.zeros(3), 100)
    assert found.influence is None
    assert found.point[2] > -5
