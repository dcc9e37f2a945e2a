import numpy as np
import pytest
from scipy.stats import norm

import dhng

REFERENCE = [
    (100, 10, 4e-5, 0.7, 0.7481733, 0.7538490, 0.7553815),
    (95, 21, 1.2e-4, 1.1, 5.6951513, 5.6955258, 5.7045599),
    (108, 63, 1.2e-4, 1.7, 1.7934740, 1.5625335, 1.6564970),
    (85, 126, 6e-4, 3.0, 22.8932402, 20.6982426, 20.9871902),
]


@pytest.mark.parametrize(("column", "method"), list(enumerate(["chng", "auxiliary", "dhng"])))
def test_prices_of_an_independent_prototype(published, column, method):
    strike, days, h, eta, *expected = np.array(REFERENCE).T
    found = dhng.price_options(published, "call", 100, strike, days, 0, h, eta, method=method)
    np.testing.assert_allclose(found["price"], expected[column], atol=1e-7, rtol=0)


def test_heston_nandi_prices_from_the_tests_of_finoptions():
    p = dhng.Parameters(lambda_=0, omega=2.3e-6, beta=0.85, alpha=2.9e-6, gamma=184.25)
    kinds, strikes = ["call", "put", "call", "put"], [100, 100, 90, 90]
    found = dhng.price_options(p, kinds, 100, strikes, 252, 0.05, p.stationary_variance, method="hng")
    np.testing.assert_allclose(found["price"], [8.9921, 4.115042, 15.85447, 1.465121], atol=1e-5, rtol=0)


def test_one_day_is_black_scholes(published):
    strike, variance, carry = np.array([97.0, 100, 102]), 1.5 * 2e-4, (0.05 - 0.02) / 252
    found = dhng.price_options(published, "call", 100, strike, 1, 0.05, 2e-4, 1.5, 0.02, greeks=True)
    d1 = (np.log(100 / strike) + carry + variance / 2) / np.sqrt(variance)
    call = 100 * np.exp(carry) * norm.cdf(d1) - strike * norm.cdf(d1 - np.sqrt(variance))
    np.testing.assert_allclose(found["price"], np.exp(-0.05 / 252) * call, rtol=1e-9)
    np.testing.assert_allclose(found["implied_vol"], np.sqrt(252 * variance), rtol=1e-9)
    np.testing.assert_allclose(found["delta"], np.exp(-0.02 / 252) * norm.cdf(d1), rtol=1e-9)


def test_put_call_parity(published):
    call, put = dhng.price_options(published, ["call", "P"], 100, 95, 63, 0.04, 1e-4, 1.3, 0.02).itertuples()
    assert call.price - put.price == pytest.approx(100 * np.exp(-0.005) - 95 * np.exp(-0.01))
    assert call.implied_vol == put.implied_vol


@pytest.mark.parametrize("method", ["chng", "auxiliary", "dhng"])
def test_greeks_are_the_derivatives_of_the_price(published, method):
    terms = {"kind": ["call", "put"], "strike": [104, 93], "days": 42, "rate": 0.03, "dividend": 0.02}
    at = {"spot": 100.0, "h": 1.3e-4, "eta": 1.4}

    def price(name, factor):
        return dhng.price_options(published, **terms, **at | {name: at[name] * factor}, method=method)[
            "price"
        ]

    found = dhng.price_options(published, **terms, **at, method=method, greeks=True)
    for name, greek in (("spot", "delta"), ("h", "dprice_dh"), ("eta", "dprice_deta")):
        slope = (price(name, 1.0002) - price(name, 0.9998)) / (0.0004 * at[name])
        np.testing.assert_allclose(found[greek], slope, rtol=1e-4)
    bend = (price("spot", 1.001) - 2 * found["price"] + price("spot", 0.999)) / 0.1**2
    np.testing.assert_allclose(found["gamma"], bend, rtol=1e-3)


def test_a_hopeless_strike_is_worth_its_intrinsic_value(published):
    with pytest.warns(dhng.AccuracyWarning, match="row 0, 1: the time value is below rounding error"):
        found = dhng.price_options(published, ["call", "put"], 100, 150, 5, 0, 1e-4, 1)
    assert found["price"].tolist() == [0, 50]
    assert found["implied_vol"].isna().all()


def test_far_maturities_warn_and_the_exact_method_does_not(published, recwarn):
    wild = dhng.Parameters(**vars(published) | {"sigma": 0.1})
    exact = dhng.price_options(wild, "call", 100, 100, 252, 0, 1e-4, 1.1, method="exact", paths=1024)
    assert not recwarn.list
    with pytest.warns(dhng.AccuracyWarning, match="second-order formula is not reliable"):
        formula = dhng.price_options(wild, "call", 100, 100, 252, 0, 1e-4, 1.1)
    assert abs(formula["price"][0] - exact["price"][0]) > 5 * exact["standard_error"][0] > 0


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"kind": ["call", "straddle"]}, "row 1: kind must be call or put, not 'straddle'"),
        ({"rate": 5}, "rate must be an annual decimal"),
        ({"h": 0.2}, "h must be a positive daily variance"),
        ({"days": 0}, "days must be whole trading days"),
        ({"strike": [1, 2, 3], "spot": [1, 2]}, "arrays of one length"),
        ({"eta": None}, "needs eta"),
    ],
)
def test_bad_terms_are_named(published, change, message):
    terms = {"kind": "call", "spot": 100, "strike": 100, "days": 21, "rate": 0, "h": 1e-4, "eta": 1}
    with pytest.raises(dhng.InputError, match=message):
        dhng.price_options(published, **terms | change)
