from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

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


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"horizon": 10**5}, "horizon must be .* at most 2,520"),
        ({"paths": 10**12}, "paths must be .* at most 1,000,000"),
        ({"level": 95}, "such as 0.95"),
        ({"date": "1999-01-04"}, "not among the filtered"),
        ({"vix_horizon": 10**5}, "vix_horizon must be .* at most 504"),
        ({"seed": None}, "seed must be"),
    ],
)
def test_bad_arguments_are_named(published, returns, given, message):
    with pytest.raises(dhng.InputError, match=message):
        dhng.filter(published, returns[:60]).forecast(**given)
