import numpy as np
import pandas as pd
import pytest
from scipy.stats import norm

import dhng

H, RETURNS = 1.3e-4, np.linspace(-0.04, 0.04, 9)


@pytest.mark.parametrize("eta", [0.7, 1.7])
def test_the_kernel_is_the_ratio_of_two_normal_densities(published, eta):
    neutral = norm.logpdf(RETURNS, -eta * H / 2, np.sqrt(eta * H))
    physical = norm.logpdf(RETURNS, (published.lambda_ - 0.5) * H, np.sqrt(H))
    assert dhng.log_kernel(published, RETURNS, H, eta) == pytest.approx(neutral - physical)


def next_variance(p, returns):
    return p.omega + p.beta * H + p.alpha * (returns - (p.lambda_ - 0.5 + p.gamma) * H) ** 2 / H


def test_the_risk_aversions_give_the_same_kernel(published):
    equity, variance = dhng.risk_aversion(published, 1.7)
    exponent = equity * RETURNS + variance * next_variance(published, RETURNS)
    assert np.ptp(exponent - dhng.log_kernel(published, RETURNS, H, 1.7)) < 1e-9


def test_news_impact_is_the_change_in_the_next_variance(published):
    eta, shocks = 1.7, np.array([-2.0, 0.0, 1.0])
    following = eta * next_variance(published, np.sqrt(eta * H) * shocks - eta * H / 2)
    assert dhng.news_impact(published, shocks, eta * H, eta) == pytest.approx(following - following[1])


def test_the_log_kernel_takes_a_fits_state_as_it_is(published):
    state = {"h": 1e-4, "eta": 1.2, "memory": np.array([0.1])}
    assert dhng.log_kernel(published, 0.01, **state) == dhng.log_kernel(published, 0.01, 1e-4, 1.2)


@pytest.mark.parametrize(
    ("name", "arguments"),
    [
        *((name, (0.0, 21, 1e-4, 1.0)) for name in ("density", "mgf")),
        *((name, (1.0, 21, 1e-4, 1.0)) for name in ("exact_prices", "monte_carlo_prices")),
        *((name, (21, 1e-4, 1.0)) for name in ("moments", "simulate_paths")),
        *((name, (0.01, 1e-4, 1.0)) for name in ("log_kernel", "news_impact")),
        ("model_vix", (1e-4, 1.0)),
        ("vix_error_bound", (1e-4, 1.0, (0.5, 2))),
        ("risk_aversion", (1.0,)),
        ("price_options", ("call", 100, 100, 21, 0, 1e-4, 1.0)),
        ("pricer", ()),
    ],
)
def test_a_fit_given_for_parameters_gets_the_remedy(published, name, arguments):
    fit = dhng.filter(published, pd.Series([0.01, -0.01, 0.0], pd.bdate_range("2021-03-01", periods=3)))
    with pytest.raises(dhng.InputError, match=r"not a Fit; a fit has \.parameters"):
        getattr(dhng, name)(fit, *arguments)
