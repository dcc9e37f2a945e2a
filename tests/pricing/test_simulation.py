from dataclasses import replace

import numpy as np
import pytest

import dhng
from dhng.pricing.forward import forward_prices

H, STRIKES = 1.2e-4, np.array([0.92, 1.0, 1.05])
ARMA = {"phi": (0.7, 0.25), "theta": (0.3,), "sigma": 0.05}


def within_error(values, expected):
    return (np.abs(values.mean(axis=0) - expected) < 4 * values.std(axis=0) / np.sqrt(len(values))).all()


def test_the_index_is_a_martingale_under_q_and_earns_its_premium_under_p(published):
    under_q = dhng.simulate_paths(published, 42, H, 1.7, paths=100_000, rate=0.05)
    assert within_error(np.exp(under_q.returns.sum(axis=1)), np.exp(0.05 * 42 / 252))
    under_p = dhng.simulate_paths(published, 42, H, 1.7, paths=100_000, measure="P")
    assert within_error(np.exp((under_p.returns - published.lambda_ * under_p.h).sum(axis=1)), 1)
    assert not within_error(np.exp(under_p.returns.sum(axis=1)), 1)


def test_the_kernel_turns_paths_under_p_into_prices(published):
    paths = dhng.simulate_paths(published, 10, H, 1.2, paths=400_000, measure="P")
    weights = np.exp(dhng.log_kernel(published, paths.returns, paths.h, paths.eta).sum(axis=1))
    payoffs = np.maximum(np.exp(paths.returns.sum(axis=1))[:, None] - STRIKES, 0)
    assert within_error(weights[:, None] * payoffs, forward_prices(published, STRIKES, 10, H, 1.2).call)


@pytest.mark.parametrize(("change", "memory"), [({}, None), ({"sigma": 0.1}, None), (ARMA, [0.1])])
def test_three_pricers_of_the_true_model_agree(published, change, memory):
    model, state = replace(published, **change), (STRIKES, 42, H, 0.8)
    exact = dhng.exact_prices(model, *state, memory=memory, paths=1024)
    fast = dhng.monte_carlo_prices(model, *state, memory=memory, paths=400_000)
    gaps = (fast.prices.call - exact.prices.call) / np.hypot(fast.standard_error, exact.standard_error)
    assert np.abs(gaps).max() < 4
    assert (fast.standard_error < fast.plain_error).all()
    plain = dhng.simulate_paths(model, 42, H, 0.8, paths=100_000, memory=memory).returns.sum(axis=1)
    assert within_error(np.maximum(np.exp(plain)[:, None] - STRIKES, 0), exact.prices.call)


@pytest.mark.parametrize(("change", "memory"), [({}, None), (ARMA, [0.1])])
def test_each_order_comes_closer_to_simulation(published, change, memory):
    model, state = replace(published, **change), (1.0, 63, H, 0.7)
    true = dhng.monte_carlo_prices(model, *state, memory=memory, paths=400_000).prices.total_vol
    chng, auxiliary, second = (
        abs(np.log(forward_prices(model, *state, method, memory=memory).total_vol / true))
        for method in ("chng", "auxiliary", "dhng")
    )
    assert chng > auxiliary > 5 * second
    assert second < 1.5e-3


@pytest.mark.parametrize(("pricer", "paths"), [(dhng.monte_carlo_prices, 4000), (dhng.exact_prices, 1024)])
def test_standard_errors_are_the_spread_over_seeds(published, pricer, paths):
    runs = [pricer(published, 1.0, 21, H, 1.1, paths=paths, seed=seed) for seed in range(40)]
    spread = np.std([run.prices.call for run in runs], ddof=1)
    assert 0.6 < spread / np.sqrt(np.mean([run.standard_error**2 for run in runs])) < 1.6


def test_one_seed_gives_the_same_prices_on_any_number_of_threads(published):
    one, three, other = (
        dhng.monte_carlo_prices(
            published, STRIKES, 21, H, 1.1, paths=50_001, seed=seed, threads=threads
        ).prices.call
        for seed, threads in ((5, 1), (5, 3), (6, 1))
    )
    assert (one == three).all()
    assert (one != other).all()


def test_without_shocks_the_exact_price_is_the_first_order_one(published):
    exact = dhng.exact_prices(replace(published, sigma=0.0), STRIKES, 63, H, 1.7)
    assert exact.prices.call == pytest.approx(
        forward_prices(published, STRIKES, 63, H, 1.7, "auxiliary").call
    )
    assert not exact.standard_error.any()


@pytest.mark.parametrize(
    ("change", "message"),
    [({"measure": "R"}, "unknown measure"), ({"paths": 0}, "paths must"), ({"seed": -1}, "seed")],
)
def test_bad_arguments_are_named(published, change, message):
    with pytest.raises(dhng.InputError, match=message):
        dhng.simulate_paths(published, 5, H, 1.0, **change)
