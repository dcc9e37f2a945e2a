from dataclasses import replace

import numpy as np
import pytest
import QuantLib as ql

import dhng

TERMS = {"kind": ["call", "put"], "strike": [104, 93], "dividend": 0.02}
AT = {"spot": 100.0, "h": 1.3e-4, "eta": 1.4, "rate": 0.03, "days": 42}


def black_scholes(kind, strike, days, rate, dividend, vol):
    """QuantLib's calculator, for a spot of 100."""
    years = days / 252
    payoff = ql.PlainVanillaPayoff(ql.Option.Call if kind == "call" else ql.Option.Put, strike)
    forward = 100 * np.exp((rate - dividend) * years)
    black = ql.BlackCalculator(payoff, forward, vol * np.sqrt(years), np.exp(-rate * years))
    return {
        "price": black.value(),
        "delta": black.delta(100),
        "gamma": black.gamma(100),
        "vega": black.vega(years),
        "theta": black.theta(100, years),
        "rho": black.rho(years),
    }


@pytest.mark.parametrize(("kind", "strike", "days"), [("call", 101, 1), ("put", 90, 63), ("call", 120, 504)])
def test_with_constant_variance_the_greeks_are_quantlibs(kind, strike, days):
    h = 0.25**2 / 252
    flat = dhng.Parameters(lambda_=2, omega=h, beta=0, alpha=0, gamma=0)
    found = dhng.price_options(flat, kind, 100, strike, days, 0.05, h, 1.0, 0.02, greeks=True).iloc[0]
    expected = black_scholes(kind, strike, days, 0.05, 0.02, 0.25)
    assert found[list(expected)].to_dict() == pytest.approx(expected, rel=1e-6)
    assert list(found.index[-3:]) == ["vega", "theta", "rho"]


@pytest.mark.parametrize("case", ["chng", "auxiliary", "dhng", "accurate", "arma"])
def test_greeks_are_the_derivatives_of_the_price(published, case):
    p = replace(published, theta=(0.3,)) if case == "arma" else published
    method = None if case == "arma" else case

    def moved(name, step):
        return dhng.price_options(p, **TERMS, **AT | {name: AT[name] + step}, method=method)

    def change(name, step):
        return (moved(name, step) - moved(name, -step)) / (2 * step)

    found = dhng.price_options(p, **TERMS, **AT, method=method, greeks=True)
    for name, greek in (("spot", "delta"), ("h", "dprice_dh"), ("eta", "dprice_deta"), ("rate", "rho")):
        np.testing.assert_allclose(found[greek], change(name, 2e-4 * AT[name])["price"], rtol=1e-4)
    bend = (moved("spot", 0.1)["price"] - 2 * found["price"] + moved("spot", -0.1)["price"]) / 0.1**2
    np.testing.assert_allclose(found["gamma"], bend, rtol=1e-3)
    with_eta = change("eta", 1e-3)
    np.testing.assert_allclose(found["vega"], with_eta["price"] / with_eta["implied_vol"], rtol=1e-4)
    np.testing.assert_allclose(found["theta"], -252 * change("days", 1)["price"], rtol=0.01)


def test_a_simulated_row_has_the_greeks_of_the_exact_price(published):
    wild = replace(published, sigma=0.4)
    at = AT | {"kind": "call", "strike": 103, "days": 25}

    def change(name, step):
        above, below = (
            dhng.price_options(wild, **at | {name: at[name] + move}, method="exact")["price"].item()
            for move in (step, -step)
        )
        return (above - below) / (2 * step)

    found = dhng.price_options(wild, **at, greeks=True).iloc[0]
    assert found["standard_error"] > 0
    assert found["delta"] == pytest.approx(change("spot", 0.1), rel=0.01)
    assert found["dprice_deta"] == pytest.approx(change("eta", 0.01), rel=0.03)
    assert dhng.pricer(wild).hedge_ratio(**at) == pytest.approx(found["hedge_ratio"], abs=1e-4)


def test_an_option_without_time_value_has_the_greeks_of_a_forward(published):
    with pytest.warns(dhng.AccuracyWarning, match="below rounding error"):
        found = dhng.price_options(published, "put", 100, 150, 5, 0.04, 1e-4, 1, greeks=True).iloc[0]
    discounted = 150 * np.exp(-0.04 * 5 / 252)
    expected = {"delta": -1, "vega": 0, "theta": 0.04 * discounted, "rho": -5 / 252 * discounted}
    assert found[list(expected)].to_dict() == pytest.approx(expected)
