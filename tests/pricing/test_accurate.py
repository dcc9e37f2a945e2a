from dataclasses import replace

import numpy as np
import pytest

import dhng
from dhng.pricing.forward import forward_prices

pytestmark = pytest.mark.filterwarnings("error")

DISTANCES = np.array([-4, -2, 0, 1, 2, 3])


def strikes_at(parameters, distances, days, h, eta):
    """Strikes over the forward, so many standard deviations from it."""
    return np.exp(distances * forward_prices(parameters, 1.0, days, h, eta, "auxiliary").total_vol)


def errors_against_exact(parameters, strikes, days, h, eta, memory=None):
    """The default price's frame, with its error in log implied volatility and that of the exact price."""
    found = dhng.price_options(parameters, "call", 1, strikes, days, 0, h, eta, memory=memory)
    exact = dhng.exact_prices(parameters, strikes, days, h, eta, memory=memory, paths=2048, seed=1)
    error = np.log(found["implied_vol"] * np.sqrt(days / 252) / exact.prices.total_vol)
    return found.assign(error=error.abs(), noise=exact.log_vol_error)


@pytest.mark.parametrize("name", ["dhng_opt", "dhng_vix"])
@pytest.mark.parametrize(("days", "limit"), [(21, 0.0035), (126, 0.0035), (252, 0.01)])
@pytest.mark.parametrize(("h", "eta"), [(3e-5, 0.7), (6e-4, 3.0)])
def test_the_default_price_is_near_the_exact_one(name, days, limit, h, eta):
    p = dhng.published_parameters(name)
    found = errors_against_exact(p, strikes_at(p, DISTANCES, days, h, eta), days, h, eta)
    near = found[DISTANCES <= 2]
    assert (near["standard_error"] == 0).all()
    assert near["error"].max() < limit
    assert found["error"].max() < 0.01


def test_an_arma_is_as_accurate(published):
    p = replace(published, phi=(1.29, -0.297), theta=(-0.2,), sigma=0.05)
    found = errors_against_exact(p, strikes_at(p, DISTANCES[:-1], 126, 1e-4, 1.3), 126, 1e-4, 1.3, [-0.1])
    assert (found["standard_error"] == 0).all()
    assert found["error"].max() < 0.0035


@pytest.mark.parametrize(
    ("kind", "strike", "days"), [("call", 120, 63), ("call", 130, 126), ("put", 60, 252)]
)
def test_wing_prices_that_the_papers_formula_puts_far_too_low(kind, strike, days):
    p = dhng.published_parameters("dhng_vix")
    terms = kind, 100, strike, days, 0, 7e-5, 1.1
    exact = dhng.price_options(p, *terms, method="exact")["price"].item()
    with pytest.warns(dhng.AccuracyWarning):
        assert dhng.price_options(p, *terms, method="dhng")["price"].item() < 0.9 * exact
    assert dhng.price_options(p, *terms)["price"].item() == pytest.approx(exact, rel=0.025)


def test_poor_rows_are_simulated_and_marked_and_the_smile_does_not_jump():
    p = dhng.published_parameters("dhng_vix")
    state = 252, 7e-5, 1.3
    strikes = strikes_at(p, np.linspace(0, 6, 241), *state)
    found = errors_against_exact(p, strikes, *state)
    is_marked = found["standard_error"] > 0
    assert not is_marked.iloc[0]
    assert is_marked.iloc[-1]
    assert (found["error"] < 0.011 + 4 * found["noise"]).all()
    assert np.abs(np.diff(np.log(found["implied_vol"]), 2)).max() < 5e-4
    one = dhng.pricer(p).price("call", 1, strikes[-1], 252, 0, *state[1:])
    assert one == pytest.approx(found["price"].iloc[-1], rel=1e-4)


def test_a_wild_eta_is_simulated_even_at_the_money(published):
    wild = replace(published, sigma=0.12)
    terms = "call", 100, 100, 252, 0, 1e-4, 1.1
    found = dhng.price_options(wild, *terms, paths=1024)
    assert found["standard_error"].item() > 0
    np.testing.assert_allclose(found, dhng.price_options(wild, *terms, method="exact", paths=1024))


def test_a_panel_gets_the_prices_that_each_option_gets_alone(published):
    random = np.random.default_rng(0)
    days = np.concatenate([np.full(20, 1), random.integers(33, 65, 40)])
    h = np.exp(random.normal(-9, 0.8, 60))
    eta = np.exp(random.normal(0.1, 0.5, 60))
    strikes = 100 * np.exp(random.uniform(-2, 1.5, 60) * np.sqrt(days * h * eta))
    together = dhng.price_options(published, "put", 100, strikes, days, 0.02, h, eta, greeks=True)
    for i in range(0, 60, 6):
        alone = dhng.price_options(
            published, "put", 100, strikes[i], days[i], 0.02, h[i], eta[i], greeks=True
        )
        np.testing.assert_allclose(together.iloc[i], alone.iloc[0], rtol=2e-4)


def test_with_small_shocks_it_is_the_papers_formula(published):
    calm = replace(published, sigma=0.002)
    accurate, formula, first_order = (
        forward_prices(calm, [0.9, 1.05], 63, 1e-4, 1.2, method).call
        for method in (None, "dhng", "auxiliary")
    )
    np.testing.assert_allclose(accurate - first_order, formula - first_order, rtol=1e-3)


@pytest.mark.parametrize(("sample", "paths"), [(dhng.exact_prices, 1024), (dhng.monte_carlo_prices, 100_000)])
def test_a_simulated_price_has_a_slope_in_eta(published, sample, paths):
    options = [0.95, 1.02], 21, 1e-4, 1.2
    expected = forward_prices(published, *options, "accurate").log_vol_slope
    np.testing.assert_allclose(
        sample(published, *options, paths=paths).prices.log_vol_slope, expected, rtol=0.02
    )
