from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import dhng

NAMES = ["physical_variance", "risk_neutral_variance", "eta", "vix"]
SIGMA_E = 0.05


@pytest.fixture(params=["dhng", "arma", "auxiliary", "chng"])
def until(request, published, returns, vix):
    p = replace(published, phi=(1.2, -0.25), theta=(-0.3,)) if request.param == "arma" else published
    model = {"model": "dhng" if request.param == "arma" else request.param, "first_variance": "stationary"}
    return lambda count: dhng.filter(p, returns[:count], vix[:count], sigma_e=SIGMA_E, **model)


def futures(fit, days, count):
    """The last of `days` days, by the model's equations in their plain form, from the filtered scores."""
    p, random, past = fit.parameters, np.random.default_rng(1), fit.filtered
    phi, theta, sigma = (p.ar, p.theta, p.sigma) if fit.model.is_dynamic else ((0.0,), (), 0.0)
    x, shocks, h = [*np.log(past["eta"]) - p.zeta], [*sigma * past["score"]], past["h"].iloc[-1]
    for _ in range(days):
        earlier = sum(c * x[-1 - lag] for lag, c in enumerate(phi))
        x.append(earlier + sum(c * shocks[-1 - lag] for lag, c in enumerate((1, *theta))))
        z, score = random.standard_normal((2, count))
        shocks.append(sigma * score)
        variance, h = h, p.omega + p.beta * h + p.alpha * (z - p.gamma * np.sqrt(h)) ** 2
    before, eta = np.exp(p.zeta + x[-2]), np.exp(p.zeta + x[-1])
    memory = (phi[1] * x[-2] + theta[0] * shocks[-2])[:, None] if theta else None
    index = dhng.model_vix(p, h, eta, method=fit.model.method, memory=memory) * np.exp(SIGMA_E * score)
    return dict(zip(NAMES, (variance, before * variance, eta, index), strict=True))


@pytest.mark.parametrize(("days", "level"), [(3, 0.95), (15, 0.8)])
def test_intervals_cover_and_means_centre_independent_futures(until, days, level):
    fit = until(60)
    row = fit.forecast(days, level=level).loc[days]
    for name, values in futures(fit, days, 20_000).items():
        assert row[name] == pytest.approx(np.mean(values), rel=0.015)
        if np.ptp(values):
            tails = np.mean(values < row[f"{name}_lower"]), np.mean(values > row[f"{name}_upper"])
            assert tails == pytest.approx([(1 - level) / 2] * 2, abs=0.045 * np.sqrt((1 - level) / 2))


def test_a_forecast_from_an_earlier_date_knows_nothing_later(until, returns):
    whole = until(60)
    found = whole.forecast(3, date=returns.index[39], paths=100)
    pd.testing.assert_frame_equal(found, until(40).forecast(3, paths=100))
    today, tomorrow = whole.filtered.iloc[39], whole.filtered.iloc[40]
    known = [today["h"], today["h"] * today["eta"], tomorrow["eta"]]
    for side in ("", "_lower", "_upper"):
        assert found.loc[1, [name + side for name in NAMES[:3]]].tolist() == pytest.approx(known)


def test_returns_alone_have_no_variance_premium_and_the_seed_decides_the_paths(published, returns):
    fit = dhng.filter(published, returns[:60], model="hng")
    found = fit.forecast(5, paths=100)
    np.testing.assert_allclose(found["risk_neutral_variance_upper"], found["physical_variance_upper"])
    assert found.equals(fit.forecast(5, paths=100))
    assert not found.equals(fit.forecast(5, paths=100, seed=1))


def plain_futures(p, h, eta, days, count):
    """The index after `days` days under Q, by the paper's equations in their plain form."""
    random = np.random.default_rng(2)
    for _ in range(days):
        z, shock = random.standard_normal((2, count))
        excess_return = np.sqrt(eta * h) * z - eta * h / 2
        physical_z = (excess_return - (p.lambda_ - 0.5) * h) / np.sqrt(h)
        h = p.omega + p.beta * h + p.alpha * (physical_z - p.gamma * np.sqrt(h)) ** 2
        eta = np.exp(p.zeta + p.phi * (np.log(eta) - p.zeta) + p.sigma * shock)
    return dhng.model_vix(p, h, eta)


def test_under_q_the_index_is_the_futures_price(published, returns, vix):
    fit = dhng.filter(published, returns[:60], vix[:60], sigma_e=SIGMA_E)
    state = {"h": 1.5e-4, "eta": 1.8}
    futures = fit.forecast(21, state=state, measure="Q", paths=40_000)["vix"]
    for days in (1, 21):
        expected = plain_futures(published, **state, days=days, count=100_000).mean()
        assert futures[days] == pytest.approx(expected, rel=0.004)
    assert futures[21] > 1.03 * fit.forecast(21, state=state)["vix"][21]
    by_default = fit.forecast(3, measure="Q", paths=100)
    assert by_default.equals(fit.forecast(3, state=fit.calibrate(), measure="Q", paths=100))


@pytest.mark.parametrize("model", ["dhng", "auxiliary", "chng"])
def test_under_q_the_variances_and_the_squared_index_have_their_closed_form(published, returns, vix, model):
    """The squared index of n days is the mean of n days' variances, so two indices give a forward one."""
    fit = dhng.filter(published, returns[:60], vix[:60], sigma_e=SIGMA_E, model=model)
    state = {"h": 1.5e-4, "eta": 1.0}
    near, far = fit.vix_term_structure(days=[5, 26], state=state) ** 2
    found = fit.forecast(26, state=state, measure="Q", paths=20_000, level=0.6827)
    assert 100**2 * 252 * found["risk_neutral_variance"].mean() == pytest.approx(far, rel=0.01)
    # The mean square is the squared mean plus the variance, which the interval of one deviation gives.
    row = found.loc[5]
    mean_square = row["vix"] ** 2 + ((row["vix_upper"] - row["vix_lower"]) / 2) ** 2
    assert mean_square == pytest.approx((26 * far - 5 * near) / 21, rel=0.01)


def test_the_law_of_errors_and_the_closed_days_enter_a_forecast(published, returns, vix):
    def tomorrow(**settings):
        fit = dhng.filter(published, returns[:60], vix[:60], sigma_e=0.3, **settings)
        return fit.forecast(1, state={"h": 1e-4, "eta": 1.0}, level=0.99, paths=40_000).iloc[0]

    normal = tomorrow()
    student = tomorrow(errors="student", fixed={"nu": 4})
    reach = np.log(student["vix_upper"] / student["vix_lower"]) / 2
    assert reach == pytest.approx(0.3 * stats.t.ppf(0.995, 4), rel=0.08)
    # The 30 days after Thursday 2005-03-31 hold 21 sessions.
    factor = np.sqrt((21 + 0.3 * 9) / (30 * (252 + 113 * 0.3) / 365))
    assert tomorrow(closed_day_weight=0.3)["vix"] == pytest.approx(factor * normal["vix"])


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"horizon": 10**5}, "horizon must be .* at most 2,520"),
        ({"paths": 10**12}, "paths must be .* at most 1,000,000"),
        ({"level": 95}, "such as 0.95"),
        ({"date": "1999-01-04"}, "not among the filtered"),
        ({"vix_horizon": 10**5}, "vix_horizon must be .* at most 504"),
        ({"measure": "R"}, "unknown measure"),
        ({"seed": None}, "seed must be"),
    ],
)
def test_bad_arguments_are_named(published, returns, given, message):
    with pytest.raises(dhng.InputError, match=message):
        dhng.filter(published, returns[:60]).forecast(**given)
