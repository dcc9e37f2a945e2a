from dataclasses import replace

import numpy as np
import pytest

import dhng
from dhng.model.garch import next_variance, return_loglik, variance_path
from dhng.study.cells import Basis
from dhng.study.claims.standard_errors import lambda_errors, sample_bounds
from dhng.study.printed import printed_numbers


def shifted(parameters, step):
    """Lambda moves, and its sum with gamma does not."""
    return replace(parameters, lambda_=parameters.lambda_ + step, gamma=parameters.gamma - step)


@pytest.fixture(scope="module")
def excess(world):
    return world.market["total_return"] - world.market["rate"]


def test_prices_cannot_tell_lambda_from_gamma(published):
    def prices(p):
        calls = dhng.price_options(p, "call", 100, [95, 100, 104], 63, 0.0, h=1e-4, eta=1.3, method="dhng")
        return [*calls["price"], float(dhng.model_vix(p, 1e-4, 1.3))]

    assert prices(shifted(published, 2.0)) == pytest.approx(prices(published), rel=1e-7)


def test_the_bound_is_the_curvature_of_the_likelihood(published, excess):
    returns = excess.to_numpy()
    left, middle, right = (
        return_loglik(p, returns, variance_path(p, returns, returns.var())[:-1]).sum()
        for p in (shifted(published, step) for step in (-1, 0, 1))
    )
    assert sample_bounds(published, returns)["bound"] == pytest.approx((2 * middle - left - right) ** -0.5)


def test_the_bound_is_the_spread_of_the_estimate_over_simulated_samples(published):
    h = np.full(1000, published.stationary_variance)
    total_return = np.zeros(h.size)
    total_variance = np.zeros(h.size)
    for shocks in np.random.default_rng(1).standard_normal((4000, h.size)):
        total_return += (published.lambda_ - 0.5) * h + np.sqrt(h) * shocks
        total_variance += h
        h = next_variance(published, h, shocks)
    spread = np.std(total_return / total_variance)
    assert spread == pytest.approx(total_variance.mean() ** -0.5, rel=0.07)


@pytest.mark.parametrize(("market", "bounds"), [(Basis("real"), 5), (Basis("simulated"), 0)])
def test_four_published_errors_are_too_small_even_without_data(paper, world, market, bounds):
    printed = printed_numbers(paper)
    cells = printed.to_frame("value").assign(basis=market.kind)
    frame, facts = lambda_errors(printed, cells, world.market, market)
    assert facts["floor"] == pytest.approx((8064 * 0.1811**2 / 252) ** -0.5)
    assert frame.loc[frame["too_small"], "published"].tolist() == [0.662, 0.022, 0.644, 0.588]
    assert frame["bound"].count() == frame["ours"].count() == bounds
