"""The paper's identities and theorems against plain computations, and the slips in its printed formulas."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pytest

import dhng
from dhng.model.garch import next_variance
from dhng.model.kernel import log_kernel, news_impact, risk_aversion
from dhng.pricing.vix import vix_error_bound


class OneDay(NamedTuple):
    """A day from the mean variance, on Gauss-Hermite nodes. `kernel` is Assumption 2's, as it is defined."""

    weights: np.ndarray
    excess_return: np.ndarray
    next_variance: np.ndarray
    kernel: np.ndarray


def one_day(parameters, eta):
    shocks, weights = np.polynomial.hermite_e.hermegauss(60)
    weights = weights / weights.sum()
    h = parameters.stationary_variance
    excess_return = (parameters.lambda_ - 0.5) * h + np.sqrt(h) * shocks
    following = next_variance(parameters, h, shocks)
    aversion = risk_aversion(parameters, eta)
    kernel = np.exp(aversion.equity * excess_return + aversion.variance * following)
    return OneDay(weights, excess_return, following, kernel / (weights @ kernel))


def test_the_leverage_covariance_of_section_1(published):
    day = one_day(published, 1.0)
    covariance = np.cov(day.excess_return, day.next_variance, aweights=day.weights, bias=True)[0, 1]
    expected = -2 * published.gamma * published.alpha * published.stationary_variance
    assert covariance == pytest.approx(expected, rel=1e-8)


@pytest.mark.parametrize("eta", [0.7, 1.7])
def test_theorem_1_the_kernel_earns_the_rate_and_scales_the_variance_by_eta(published, eta):
    day = one_day(published, eta)
    weights = day.weights * day.kernel
    variance = np.cov(day.excess_return, aweights=weights, bias=True)
    assert weights @ np.exp(day.excess_return) == pytest.approx(1, rel=1e-9)
    assert variance / published.stationary_variance == pytest.approx(eta, rel=1e-7)


def test_lemma_1_holds_with_the_excess_return_in_its_linear_term(published):
    """The lemma prints the return itself there, but its proof has the return less the rate."""
    day = one_day(published, 1.7)
    quadratic = log_kernel(published, day.excess_return, published.stationary_variance, 1.7)
    assert np.exp(quadratic) == pytest.approx(day.kernel, rel=1e-6)


def test_the_printed_news_impact_curve_is_off_by_under_one_percent(published):
    eta = 1.7
    shocks = np.linspace(-3, 3, 13)
    h_star = eta * published.stationary_variance
    alpha = published.alpha
    printed = alpha * eta**2 * shocks**2 - 2 * alpha * published.gamma * eta * np.sqrt(h_star) * shocks
    true = news_impact(published, shocks, h_star, eta)
    assert 0.005 < np.abs(printed - true).max() / np.abs(true).max() < 0.01


def test_theorem_3_needs_the_mgf_of_the_log_price_and_not_of_the_return(published):
    spot = 100.0
    state = {"h": published.stationary_variance, "eta": math.exp(published.zeta), "method": "dhng"}
    step = 0.05 / math.sqrt(21 * state["h"])
    s = 1j * step * (np.arange(800) + 0.5)

    def call(level):
        shifted = level ** (s + 1) * dhng.mgf(published, s + 1, 21, **state)
        plain = level**s * dhng.mgf(published, s, 21, **state)
        return step / math.pi * (spot**-s * (shifted - spot * plain) / s).real.sum()

    price = dhng.price_options(published, "call", spot, spot, 21, 0.0, **state)["price"].item()
    assert call(level=spot) == pytest.approx(price, rel=1e-6)
    assert abs(call(level=1.0) / price - 1) > 10


def test_theorem_4_gives_the_derivatives_of_the_mgf(published):
    state = {"h": published.stationary_variance, "eta": math.exp(published.zeta), "method": "dhng"}
    circle = np.exp(2j * np.pi * (np.arange(32) + 0.5) / 32)
    log_mgf = np.log(dhng.mgf(published, circle, 126, **state))
    # Cauchy's formula gives the derivatives of the log MGF at zero, which are the cumulants.
    mean, variance, third = (math.factorial(k) * np.mean(log_mgf / circle**k).real for k in (1, 2, 3))
    found = dhng.moments(published, 126, **state)
    expected = [mean, variance, third / variance**1.5]
    assert [found.mean, found.variance, found.skewness] == pytest.approx(expected, rel=1e-5)


def test_lemma_a1_bounds_the_error_in_the_vix_and_not_in_its_square(published):
    """Theorem 2's formula leaves out a term. At a constant eta, the mean log return gives the exact index."""
    covers_the_square = []
    for eta in (0.5, 2.0, 4.0):
        parameters = replace(published, zeta=math.log(eta), sigma=0.0)
        for h in published.stationary_variance * np.array([0.1, 1, 10]):
            formula = float(dhng.model_vix(parameters, h, eta, 21, "chng"))
            exact = 100 * math.sqrt(252 / 21 * -2 * dhng.moments(parameters, 21, h, eta, "chng").mean)
            bound = float(vix_error_bound(parameters, h, eta, (0.5, 4.0)))
            assert abs(exact - formula) <= bound
            covers_the_square.append(abs(exact**2 - formula**2) <= bound)
    assert not all(covers_the_square)


def test_the_vix_rises_with_eta_so_its_score_is_the_scaled_error(published):
    h = published.stationary_variance * np.geomspace(0.1, 10, 5)
    levels = dhng.model_vix(published, h[:, None], np.geomspace(0.2, 10, 21))
    assert (np.diff(levels) > 0).all()
