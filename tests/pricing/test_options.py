from functools import partial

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


def test_a_hopeless_strike_is_worth_its_intrinsic_value(published):
    with pytest.warns(dhng.AccuracyWarning, match="row 0, 1: the time value is below rounding error"):
        found = dhng.price_options(published, ["call", "put"], 100, 150, 5, 0, 1e-4, 1)
    assert found["price"].tolist() == [0, 50]
    assert found["implied_vol"].isna().all()


def test_the_papers_formula_warns_where_it_is_poor_and_not_at_the_money(published):
    with pytest.warns(dhng.AccuracyWarning, match="^row 1: the paper's second-order formula is not reliable"):
        dhng.price_options(published, "call", 100, [100, 120], 63, 0, 1e-4, 1.1, method="dhng")


def test_the_papers_rule_implies_the_papers_formula(published):
    terms = "call", 100, 102, 21, 0, 1e-4, 1.1
    found = dhng.price_options(published, *terms, quadrature="laguerre")
    assert found.equals(dhng.price_options(published, *terms, method="dhng", quadrature="laguerre"))


def test_an_option_on_a_future_may_have_any_rate_as_its_dividend(published):
    rates = [0, 0.4]
    prices = dhng.price_options(published, "call", 100, 100, 63, rates, 1e-4, 1, rates, market_rate=0.4)
    free, dear = prices["price"]
    assert dear == pytest.approx(free * np.exp(-0.1))


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"kind": ["call", "straddle"]}, "row 1: kind must be call or put, not 'straddle'"),
        ({"rate": 5}, "rate must be an annual decimal"),
        ({"dividend": 0.6}, "dividend must be an annual decimal, 0.013 for 1.3%"),
        ({"method": "accurate", "quadrature": "laguerre"}, "goes with one of its formulas"),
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


def test_a_rate_that_looks_like_a_percentage_is_refused_unless_the_markets_is_as_high(published):
    terms = {"kind": "call", "spot": 100, "strike": 100, "days": 63, "rate": 0.6, "h": 1e-4, "eta": 1.1}
    for price in (partial(dhng.price_options, published), dhng.pricer(published).price):
        with pytest.raises(dhng.InputError, match=r"really is 60% a year, give market_rate=0\.6"):
            price(**terms)
    discounted = terms | {"strike": 100 * np.exp(-0.6 / 4), "rate": 0}
    expected = pytest.approx(dhng.price_options(published, **discounted)["price"][0], rel=1e-4)
    assert dhng.price_options(published, **terms, market_rate=0.5)["price"][0] == expected
    assert dhng.pricer(published, market_rate=0.5).price(**terms) == expected


def test_a_warning_is_given_once_for_an_option_and_again_for_another(published):
    price = partial(
        dhng.price_options, published, "call", 100, days=63, rate=0, h=1e-4, eta=1.1, method="dhng"
    )
    with pytest.warns(dhng.AccuracyWarning) as caught:
        for strike in (125, 125, 130):
            price(strike=strike)
    assert len(caught) == 2
