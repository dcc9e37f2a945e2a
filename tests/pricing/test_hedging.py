from dataclasses import replace

import numpy as np
import pytest

import dhng

H, ETA, RATE, DIVIDEND = 1.2e-4, 1.1, 0.04, 0.02


def simulated_day(p, kind, strike, days, draws=40_000):
    """Tomorrow's value of an option, and of a unit of the index with its dividend, by the model."""
    z, shock = np.random.default_rng(1).standard_normal((2, draws))
    total = 100 * np.exp(RATE / 252 + (p.lambda_ - 0.5) * H + np.sqrt(H) * z)
    spot = total * np.exp(-DIVIDEND / 252)
    if days == 1:
        return np.maximum((spot - strike) * (1 if kind == "call" else -1), 0), total
    h = p.omega + p.beta * H + p.alpha * (z - p.gamma * np.sqrt(H)) ** 2
    eta = np.exp(p.zeta + p.phi * (np.log(ETA) - p.zeta) + p.sigma * shock)
    return dhng.price_options(p, kind, spot, strike, days - 1, RATE, h, eta, DIVIDEND)["price"], total


@pytest.mark.filterwarnings("ignore::dhng.AccuracyWarning")
@pytest.mark.parametrize(("kind", "strike", "days"), [("call", 100.5, 1), ("call", 100, 5), ("put", 96, 42)])
def test_the_hedge_ratio_leaves_the_least_variance_in_simulation(published, kind, strike, days):
    terms = kind, 100, strike, days, RATE, H, ETA, DIVIDEND
    found = dhng.price_options(published, *terms, greeks=True).iloc[0]
    option, index = simulated_day(published, kind, strike, days)
    assert found["hedge_ratio"] == pytest.approx(np.polyfit(index, option, 1)[0], abs=0.005)
    assert np.var(option - found["hedge_ratio"] * index) < np.var(option - found["delta"] * index)


def test_a_long_option_is_hedged_as_the_first_order_formula_says(published):
    found = dhng.price_options(published, "call", 100, [90, 100, 110], 126, RATE, H, ETA, greeks=True)
    expected = found["delta"] - 2 * published.alpha * published.gamma * found["dprice_dh"] / 100
    assert found["hedge_ratio"].tolist() == pytest.approx(expected.tolist(), abs=0.005)


@pytest.mark.parametrize("case", ["accurate", "dhng", "hng", "arma"])
def test_the_pricer_gives_the_same_hedge(published, case):
    p = replace(published, theta=(0.3,)) if case == "arma" else published
    method = None if case == "arma" else case
    terms = ["call", "put", "put"], 100, [100, 100, 95], [1, 17, 63], RATE, H, ETA, DIVIDEND
    memory = [0.02]
    expected = dhng.price_options(p, *terms, method, greeks=True, memory=memory)["hedge_ratio"]
    pricer = dhng.pricer(p, method)
    assert pricer.hedge_ratio(*terms, memory=memory) == pytest.approx(expected.to_numpy(), abs=1e-6)
    one = pricer.hedge_ratio("put", 100, 95, 63, *terms[4:], memory=memory)
    assert isinstance(one, float)
    assert one == pytest.approx(expected[2], abs=1e-6)
