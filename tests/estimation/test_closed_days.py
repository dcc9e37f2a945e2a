"""The weight of a closed day in a volatility index."""

import numpy as np
import pandas as pd
import pytest

import dhng
from dhng.calendar import Calendar


def plain_factors(dates, sessions, days, weight):
    counts = np.array(
        [((sessions > day) & (sessions <= day + pd.Timedelta(days=days))).sum() for day in dates]
    )
    return np.sqrt((counts + weight * (days - counts)) / (days * (252 + 113 * weight) / 365))


@pytest.mark.parametrize(("code", "horizon", "days"), [("XNYS", 21, 30), ("XNYS", 6, 9), ("XLON", 63, 91)])
def test_the_index_follows_the_sessions_in_its_calendar_days(published, returns, code, horizon, days):
    sessions = Calendar(code).sessions("2005-01-01", "2006-12-31")
    changes = returns[:150].set_axis(sessions[:150])
    vix = pd.Series(20 * np.exp(-3 * changes.cumsum()), sessions[:150])
    data = {"sigma_e": 0.1, "model": "chng", "calendar": code, "vix_horizon": horizon, "trust": "vix"}
    plain = dhng.filter(published, changes, vix, **data)
    weighted = dhng.filter(published, changes, vix, closed_day_weight=0.4, **data)
    factors = plain_factors(vix.index, sessions, days, 0.4)
    np.testing.assert_allclose(weighted.fitted["model_vol"] / plain.fitted["model_vol"], factors)
    np.testing.assert_allclose(weighted.model.index_factors(Calendar(code), vix.index), factors)


def test_the_weight_is_recovered_and_lasts_through_saving_and_updating(returns, vix, rate, tmp_path):
    sessions = Calendar("XNYS").sessions("2005-01-01", "2014-01-01")
    planted = vix * plain_factors(vix.index, sessions, 30, 0.3)
    fit = dhng.fit(returns[:-40], planted, rate=rate, closed_day_weight="estimated")
    value, error = fit.estimates.loc["closed_day_weight"]
    assert abs(value - 0.3) < 3.5 * error < 0.2
    fit.save(tmp_path / "fit.json")
    later = dhng.load(tmp_path / "fit.json").update(returns[-40:], planted[-40:], rate=rate)
    given = {"sigma_e": fit.model.sigma_e, "first_eta": fit.model.first_eta, "closed_day_weight": value}
    whole = dhng.filter(fit.parameters, returns, planted, rate=rate, **given)
    np.testing.assert_allclose(later.fitted["model_vol"][-40:], whole.fitted["model_vol"][-40:], rtol=1e-6)


@pytest.mark.parametrize(
    ("frequency", "message"), [("D", "the market never closes"), ("B", "needs the exchange's holidays")]
)
def test_the_weight_needs_a_calendar_with_closed_days(returns, vix, frequency, message):
    dates = pd.date_range("2021-01-04", periods=300, freq=frequency)
    with pytest.raises(dhng.InputError, match=message):
        dhng.fit(returns[:300].set_axis(dates), vix[:300].set_axis(dates), closed_day_weight="estimated")


def test_the_weight_is_estimated_only_by_a_fit_to_an_index(published, returns, vix):
    with pytest.raises(dhng.InputError, match="only from a volatility index"):
        dhng.fit(returns, closed_day_weight="estimated")
    with pytest.raises(dhng.InputError, match="only a fit can estimate it"):
        dhng.filter(published, returns, vix, sigma_e=0.04, closed_day_weight="estimated")
