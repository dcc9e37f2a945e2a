from dataclasses import replace

import numpy as np
import pytest

import dhng

H, PATHS = 1.5e-4, 200_000


def simulated_square(parameters, eta, **options):
    """VIX squared and its standard error, from paths of the true model."""
    paths = dhng.simulate_paths(parameters, 21, H, eta, paths=PATHS, **options)
    squares = 100**2 * 252 * paths.h_star.mean(axis=1)
    return squares.mean(), squares.std() / np.sqrt(PATHS)


@pytest.mark.parametrize(
    ("change", "eta", "memory"),
    [
        ({}, 0.7, None),
        ({"sigma": 0.12}, 1.3, None),
        ({"phi": (0.6, 0.3), "theta": (0.5,), "sigma": 0.1}, 1.0, [0.2]),
    ],
)
def test_the_formula_agrees_with_simulation(published, change, eta, memory):
    model = replace(published, **change)
    mean, error = simulated_square(model, eta, memory=memory)
    # The formula takes the persistence of h at eta = 1, and so many paths can tell.
    level, bound = (
        dhng.model_vix(model, H, eta, memory=memory),
        dhng.vix_error_bound(model, H, eta, (eta, eta), memory=memory),
    )
    assert bound < 0.003 * level
    assert level**2 == pytest.approx(mean, abs=4 * error + 2 * level * bound)
    if change:
        assert abs(dhng.model_vix(model, H, eta, method="auxiliary", memory=memory) ** 2 - mean) > 10 * error


def test_another_law_of_the_shocks(published):
    """A centred exponential shock, whose log-MGF is -log(1 - cs) - cs."""
    scale = 0.15
    model = replace(published, phi=0.9, sigma=scale)
    mean, error = simulated_square(model, 1.0, shocks=lambda random, n: random.exponential(scale, n) - scale)
    skewed = dhng.model_vix(model, H, 1.0, log_mgf=lambda s: -np.log1p(-scale * s) - scale * s)
    assert skewed**2 == pytest.approx(mean, abs=4 * error)
    assert abs(dhng.model_vix(model, H, 1.0) ** 2 - mean) > 4 * error


@pytest.mark.parametrize("eta", [0.3, 4.0])
def test_the_bound_covers_the_error_at_a_constant_eta(published, eta):
    """There, the true VIX is a geometric sum."""
    p = replace(published, zeta=np.log(eta), sigma=0.0)
    rate, variances = p.beta + p.alpha * (p.gamma + p.lambda_ + (eta - 1) / 2) ** 2, [H]
    for _ in range(20):
        variances.append(p.omega + p.alpha * eta + rate * variances[-1])
    error = abs(dhng.model_vix(p, H, eta) - 100 * np.sqrt(252 * eta * np.mean(variances)))
    assert error > 1e-3
    assert error == pytest.approx(dhng.vix_error_bound(p, H, eta, (eta, eta)), rel=1e-9)
    assert error < dhng.vix_error_bound(p, H, eta, (0.2, 5))


def test_one_day_is_tomorrows_variance(published):
    assert dhng.model_vix(published, H, 1.7, horizon=1) == pytest.approx(100 * np.sqrt(252 * 1.7 * H))
