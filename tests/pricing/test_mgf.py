from dataclasses import replace

import numpy as np
import pytest

from dhng.model.garch import garch_values
from dhng.pricing.mixture import _level_rule
from dhng.pricing.transform import mgf
from tests.pricing.explicit_hessian import explicit_mgf, path_moments

NODES = np.concatenate([0.5 + 1j * np.geomspace(0.1, 150, 17), [-2.0, 3.0, 1 + 20j]])


@pytest.mark.parametrize("days", [1, 2, 3, 21, 63])
@pytest.mark.parametrize(("h", "eta", "phi"), [(4e-5, 0.7, 0.994), (6e-4, 3.0, 0.9), (1e-4, 1.2, -0.5)])
def test_recursion_equals_the_explicit_hessian(published, days, h, eta, phi):
    p = replace(published, phi=phi)
    etas, covariance = path_moments(p.zeta, [phi], [], p.sigma, [np.log(eta)], [], days)
    expected = explicit_mgf(garch_values(p), NODES, etas, covariance, h)
    np.testing.assert_allclose(mgf(p, NODES, days, h, eta, "dhng"), expected, rtol=1e-9)
    first_order = explicit_mgf(garch_values(p), NODES, etas, 0 * covariance, h)
    np.testing.assert_allclose(mgf(p, NODES, days, h, eta, "auxiliary"), first_order, rtol=1e-9)
    assert (days == 1) == np.allclose(expected, first_order, rtol=1e-7, atol=0)


@pytest.mark.parametrize(
    ("phi", "theta"),
    [((1.3, -0.35), ()), ((0.95,), (-0.4,)), ((0.5, 0.3, 0.1), (0.3,)), ((0.9,), (0.5, 0.2))],
)
def test_arma_recursion_equals_the_explicit_hessian(published, phi, theta):
    p = replace(published, phi=phi, theta=theta)
    process, x, shocks = p.eta_process(), [], []
    state = np.zeros(process.size)
    for shock in np.random.default_rng(1).normal(0, 0.1, 8):
        state = process.transition @ state + process.impulse * shock
        x, shocks = [p.zeta + state[0], *x], [shock, *shocks]
    etas, covariance = path_moments(p.zeta, phi, theta, p.sigma, x, shocks, 40)
    expected = explicit_mgf(garch_values(p), NODES, etas, covariance, 1e-4)
    np.testing.assert_allclose(
        mgf(p, NODES, 40, 1e-4, etas[0], "dhng", memory=state[1:]), expected, rtol=1e-9
    )


def test_arma_with_idle_lags_is_the_ar1(published):
    padded = replace(published, phi=(published.phi, 0.0), theta=(0.0,))
    np.testing.assert_allclose(mgf(padded, NODES, 50, 1e-4, 1.5), mgf(published, NODES, 50, 1e-4, 1.5), 1e-11)


@pytest.mark.parametrize("method", ["hng", "chng", "auxiliary", "dhng", "accurate"])
def test_the_forward_is_a_martingale(published, method):
    np.testing.assert_allclose(mgf(published, [0, 1], 126, 2e-4, 2.0, method), 1, rtol=1e-13)


def test_an_mgf_that_does_not_exist_is_nan(published):
    assert np.isnan(mgf(published, -400.0, 126, 1e-4, 2.0))


@pytest.mark.parametrize(("phi", "theta"), [((0.99,), ()), ((1.3, -0.35), (0.2,))])
def test_the_accurate_mgf_equals_its_definition_with_explicit_matrices(published, phi, theta):
    p = replace(published, phi=phi, theta=theta)
    garch = garch_values(p)
    etas, covariance = path_moments(p.zeta, phi, theta, p.sigma, [np.log(1.4), p.zeta], [0.0], 70)
    per_level = covariance.sum(axis=1) / np.sqrt(covariance.sum())
    rest = covariance - np.outer(per_level, per_level)
    levels, weights = _level_rule()
    expected = 0
    for level, weight in zip(levels, weights, strict=True):
        path = etas * np.exp(level * per_level)
        along_path = explicit_mgf(garch, NODES, path, 0 * rest, 1e-4)
        half_trace = explicit_mgf(garch, NODES, path, rest, 1e-4) / along_path - 1
        expected += weight * along_path * (1 + half_trace + half_trace**2 / 2)
    np.testing.assert_allclose(mgf(p, NODES, 70, 1e-4, 1.4), expected, rtol=1e-8)
