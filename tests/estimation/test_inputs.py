import dataclasses

import numpy as np
import pandas as pd
import pytest

import dhng
from dhng.estimation.api import SettingKeywords


@pytest.fixture(scope="module")
def run(published):
    return lambda *data, **more: dhng.filter(published, *data, sigma_e=0.05, **more)


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda r, v: (100 * r, v), "returns: taken to be in percent"),
        (lambda r, v: (r, v / 100), "vix: taken to be a decimal"),
        (lambda r, v: (r[::-1], v), "out of order"),
        (lambda r, v: (pd.concat([r[:6], r[5:]]), v), "repeated rows dropped: 2005-01-10"),
        (lambda r, v: (r, pd.concat([v[:5], v[4:5].shift(1, "D"), v[5:]])), "no return: 2005-01-08"),
    ],
)
def test_slips_are_put_right_aloud(run, returns, vix, spoil, message):
    with pytest.warns(dhng.DataWarning, match=message):
        found = run(*spoil(returns, vix))
    pd.testing.assert_frame_equal(found.filtered, run(returns, vix).filtered)


@pytest.mark.parametrize(
    "restyle",
    [
        lambda s: s.tz_localize("Asia/Tokyo"),
        lambda s: s.set_axis(s.index.strftime("%Y-%m-%d")),
        lambda s: s.set_axis(s.index.strftime("%Y%m%d").astype(int)),
        lambda s: s.set_axis(s.index.date),
        lambda s: s.to_period("D"),
        lambda s: s.shift(16, "h").astype("Float64").to_frame(),
    ],
)
def test_other_kinds_of_date_change_nothing(run, returns, vix, restyle):
    pd.testing.assert_frame_equal(run(restyle(returns), restyle(vix)).filtered, run(returns, vix).filtered)


def test_prices_give_their_log_returns(run, returns):
    prices = np.exp(returns.cumsum())
    assert run(prices=prices).loglik == pytest.approx(run(returns[1:]).loglik)


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda r, v: (np.exp(r.cumsum()), v), "these look like prices"),
        (lambda r, v: (r.mask(r.index == "2005-01-10"), v), "no value on 2005-01-10"),
        (lambda r, v: (r.drop(r.index[50:80]), v), "30 sessions in a row from 2005-03-16"),
        (lambda r, v: (r.drop(r.index[5::10]), v), "missing on dates that have a vix: 2005-01-10"),
        (lambda r, v: (pd.concat([r[:6], 2 * r[5:]]), v), "different values for one date: 2005-01-10"),
        (lambda r, v: (r.resample("W").sum(), v), "the model is daily"),
        (lambda r, v: (r.reset_index(drop=True), v), "returns: 0 is not a date"),
        (lambda r, v: (r.to_numpy(), v), "must be a pandas Series"),
        (lambda r, v: (r, v.mask(v.index == "2005-01-10", 0)), "vix: not positive on 2005-01-10"),
        (lambda r, v: (r, v.shift(-9000, "D")), "vix: no value from"),
        (lambda r, v: (r[:50], v), "too few"),
        (lambda r, v: (), "either returns or prices"),
    ],
)
@pytest.mark.filterwarnings("ignore:.*has no row on")
def test_bad_series_are_refused_by_name(returns, vix, spoil, message):
    with pytest.raises(dhng.InputError, match=message):
        dhng.fit(*spoil(returns, vix))


def test_a_misspelt_setting_is_named(returns):
    with pytest.raises(dhng.InputError, match="did you mean 'vix_horizon'"):
        dhng.fit(returns, vix_horizn=22)


def test_eta_follows_its_forecast_over_a_missing_vix(run, published, returns, vix):
    with pytest.warns(dhng.DataWarning, match="no value on 2005-01-10"):
        x = np.log(run(returns, vix.drop("2005-01-10")).filtered["eta"]) - published.zeta
    assert x["2005-01-11"] == pytest.approx(published.phi * x["2005-01-10"])


def test_a_chain_of_prices_and_expiries_equals_one_of_volatilities(run, published, returns):
    days = returns.index[:30]
    chain = pd.DataFrame({"date": days, "expiry": returns.index[21:51], "spot": 100.0, "dividend": 0.01})
    chain["settlement"] = "pm"
    chain = pd.concat([chain.assign(kind="put", strike=97), chain.assign(kind="C", strike=102)])
    quoted = dhng.price_options(published, chain["kind"], 100, chain["strike"], 21, 0.03, 1e-4, 1.2, 0.01)
    price, vol = quoted[["price", "implied_vol"]].to_numpy().T
    by_price = run(returns[:60], options=chain.assign(bid=price - 0.1, ask=price + 0.1), rate=0.03)
    plain = chain[["date", "strike"]].assign(days=21, forward=100 * np.exp(0.02 / 12), implied_vol=vol)
    pd.testing.assert_frame_equal(by_price.fitted, run(returns[:60], options=plain, rate=0.03).fitted)


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda o: o.drop(columns="strike"), "no column strike"),
        (lambda o: o.assign(strike=100 * o["strike"]), "are not in the same unit"),
        (lambda o: o.assign(days=o["days"].mask(o.index == 3, 0)), "days is 0 where the expiry is"),
        (lambda o: o.assign(date=o["date"] - pd.Timedelta(days=1)), "dates that have no return: 2005-01-09"),
    ],
)
def test_bad_options_are_refused_by_name(world, returns, spoil, message):
    with pytest.raises(dhng.InputError, match=message):
        dhng.fit(returns, options=spoil(world.options.reset_index(drop=True)))


def test_every_setting_is_typed_and_documented():
    names = {field.name for field in dataclasses.fields(dhng.Settings)}
    assert names == set(SettingKeywords.__annotations__)
    assert names <= {line.split()[0] for line in dhng.fit.__doc__.splitlines() if line.strip()}
