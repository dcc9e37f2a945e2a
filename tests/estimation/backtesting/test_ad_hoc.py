import numpy as np
import pandas as pd
import pytest

from dhng.estimation.backtesting.ad_hoc import ad_hoc_vols

DAYS = pd.bdate_range("2020-01-06", periods=120)
RETURNS = pd.Series(np.random.default_rng(0).normal(0, 0.01, len(DAYS)), DAYS)


def panel(per_day, noise):
    """Quotes on one smile in the strike over the forward, with noise in their log volatilities."""
    random = np.random.default_rng(1)
    dates = DAYS.repeat(per_day)
    forward = 100 * np.exp(RETURNS.cumsum()[dates].to_numpy())
    years = random.uniform(0.05, 0.5, len(dates))
    moneyness = random.uniform(-0.2, 0.2, len(dates))
    log_vol = 3 - 1.5 * moneyness + 0.05 * np.log(years) + noise * random.standard_normal(len(dates))
    strike = forward * np.exp(moneyness * np.sqrt(years))
    columns = {"date": dates, "strike": strike, "forward": forward, "years": years}
    return pd.DataFrame(columns).assign(market_vol=np.exp(log_vol))


def test_each_strike_keeps_the_volatility_that_yesterdays_smile_gave_it():
    quotes = panel(per_day=20, noise=0.0)
    found = ad_hoc_vols(quotes, RETURNS, DAYS[:60])
    yesterdays_forward = quotes["forward"] / np.exp(RETURNS[quotes["date"]].to_numpy())
    moneyness = np.log(quotes["strike"] / yesterdays_forward) / np.sqrt(quotes["years"])
    expected = np.exp(3 - 1.5 * moneyness + 0.05 * np.log(quotes["years"]))
    assert found[:20].isna().all()
    np.testing.assert_allclose(found[20:], expected[20:], rtol=1e-3)


@pytest.mark.parametrize("per_day", [1, 2, 3])
def test_it_is_stable_with_fewer_options_than_a_regression_needs(per_day):
    quotes = panel(per_day, noise=0.03)
    errors = np.log(ad_hoc_vols(quotes, RETURNS, DAYS[:60]) / quotes["market_vol"])[60 * per_day :]
    # One option a day shows no slope, so the whole smile is then an error.
    assert np.sqrt(np.mean(errors**2)) < (0.3 if per_day == 1 else 0.06)


def test_it_sees_no_later_return_and_no_volatility_of_its_own_day_or_outside_the_panel():
    quotes = panel(per_day=6, noise=0.03)
    quotes["selected"] = (quotes.index % 6 < 4) & (quotes["date"] != DAYS[80])
    changed = quotes.copy()
    changed.loc[(quotes["date"] >= DAYS[80]) | ~quotes["selected"], "market_vol"] *= 2
    changed_returns = RETURNS.mask(DAYS[80] < DAYS, 0.05)
    one = ad_hoc_vols(quotes, RETURNS, DAYS[:60])
    other = ad_hoc_vols(changed, changed_returns, DAYS[:60])
    early = quotes["date"] <= DAYS[80]
    pd.testing.assert_series_equal(one[early], other[early])
    assert (one != other)[~early].all()
