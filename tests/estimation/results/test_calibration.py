from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import dhng

PLANTED = {"h": 3e-4, "eta": 1.6}


@pytest.fixture(scope="module", params=[(), (0.3,)], ids=["ar", "arma"])
def fit(request, published, returns, vix):
    return dhng.filter(
        replace(published, theta=request.param), returns[:200], vix[:200], sigma_e=0.04, rate=0.03
    )


def planted_quotes(fit, day):
    quotes = pd.DataFrame(
        {"date": day, "strike": [95, 100, 103] * 2, "days": np.repeat([21, 84], 3), "forward": 100}
    )
    prices = fit.price("call", 100, quotes["strike"], quotes["days"], 0, date=day, **PLANTED)
    return quotes.assign(implied_vol=prices["implied_vol"])


def test_eta_is_set_to_give_the_index(fit, vix):
    day = fit.filtered.index[-9]
    state = fit.calibrate(37.3, date=day)
    assert dhng.model_vix(fit.parameters, **state) == pytest.approx(37.3, rel=1e-8)
    assert state["h"] == fit.state(day)["h"]
    for own in (fit.calibrate(vix[:day]), fit.calibrate(vix, date=day), fit.calibrate(date=day)):
        assert fit.vix_term_structure(days=[21], state=own).item() == pytest.approx(vix[day], rel=1e-8)


def test_quotes_give_back_the_state_that_made_them(fit):
    quotes = planted_quotes(fit, fit.filtered.index[-9])
    state = fit.calibrate(options=quotes)
    assert [state["h"], state["eta"]] == pytest.approx([*PLANTED.values()], rel=1e-4)
    smile = fit.smile(quotes, state=state)
    np.testing.assert_allclose(smile["model_vol"], smile["market_vol"], rtol=1e-5)
    wing = quotes[:1].assign(strike=70, implied_vol=0.9)
    assert fit.calibrate(options=pd.concat([quotes, wing], ignore_index=True))["eta"] == pytest.approx(
        state["eta"]
    )
    assert fit.calibrate(options=quotes[:1])["h"] == fit.state(quotes["date"][0])["h"]


def test_every_method_that_prices_takes_the_state(fit):
    state = fit.calibrate(37.3)
    expected = dhng.price_options(fit.parameters, "call", 1, 1, 21, 0, **state).iloc[0]
    assert fit.price("call", 1, 1, 21, 0, state=state)["price"].item() == expected["price"]
    assert fit.pricer(state=state, h_unit="annual").price("call", 1, 1, 21, 0) == pytest.approx(
        expected["price"]
    )
    assert fit.surface(state=state).loc[1.0, 21] == pytest.approx(expected["implied_vol"])
    curve = fit.plot_smile(planted_quotes(fit, fit.day()), state=state).axes[0].lines[1]
    assert np.interp(1, *curve.get_data()) == pytest.approx(100 * expected["implied_vol"], rel=1e-3)


def test_a_fit_to_options_calibrates_to_its_own(published, returns, world):
    options = world.options[world.options["date"] <= returns.index[49]]
    fit = dhng.filter(published, returns[:50], options=options, sigma_e=0.09)
    own, given = fit.calibrate(), fit.calibrate(options=options)
    assert own["eta"] == pytest.approx(given["eta"], rel=1e-3)
    assert own["eta"] != pytest.approx(fit.state()["eta"], rel=1e-3)


def test_heston_nandi_moves_h(published, returns):
    fit = dhng.filter(published, returns[:200], model="hng")
    assert fit.vix_term_structure(days=[21], state=fit.calibrate(30)).item() == pytest.approx(30)
    with pytest.raises(dhng.InputError, match="no prices"):
        fit.calibrate()


def test_what_cannot_be_calibrated_is_refused(fit, vix):
    for arguments, message in (
        ({"vix": 0.2}, "in points"),
        ({"vix": np.nan}, "in points"),
        ({"vix": vix}, "not among the filtered"),
        ({"vix": vix[:50], "date": fit.day()}, "no value on"),
        ({"vix": 20, "options": planted_quotes(fit, fit.day())}, "not to both"),
    ):
        with pytest.raises(dhng.InputError, match=message):
            fit.calibrate(**arguments)
    with pytest.raises(dhng.InputError, match="state must be a State"):
        fit.surface(state={"vix": 20})
    with pytest.raises(dhng.InputError, match="eta stopped at its limit"):
        fit.calibrate(2000)


def test_quotes_that_the_model_cannot_fit_drive_neither_h_nor_eta_to_zero(fit):
    flat = planted_quotes(fit, fit.day()).assign(implied_vol=0.2)
    assert fit.calibrate(options=flat).eta > 0.1
    quotes = pd.DataFrame({"date": fit.day(), "strike": 100, "forward": 100, "days": [21, 84]})
    state = fit.calibrate(options=quotes.assign(implied_vol=[0.1, 0.2]))
    assert state.h == pytest.approx(fit.state().h / 10, rel=0.01)


def test_calibration_says_how_well_it_fitted_overall_and_by_delta(fit):
    quotes = planted_quotes(fit, fit.day())
    quotes["implied_vol"] *= [1.05, 1.0, 0.97, 1.0, 1.02, 1.0]
    far_put = quotes[:1].assign(strike=70, implied_vol=0.7)
    quotes = pd.concat([quotes, far_put], ignore_index=True)
    state = fit.calibrate(options=quotes)
    smile = fit.smile(quotes, state=state).sort_index()
    errors = 100 * np.log(smile["market_vol"] / smile["model_vol"])
    assert state.rmse == pytest.approx(np.sqrt((errors[:6] ** 2).mean()), rel=1e-4)
    assert state.by_delta[["quotes", "fitted"]].sum().tolist() == [7, 6]
    model_price = fit.price("put", 100, 70, 21, 0, state=state)["price"].item()
    total_vol = 0.7 * np.sqrt(21 / 252)
    d1 = np.log(100 / 70) / total_vol + total_vol / 2
    market_price = 70 * stats.norm.cdf(total_vol - d1) - 100 * stats.norm.cdf(-d1)
    far = state.by_delta.loc["0.95 to 1.00"]
    assert far["price_ratio"] == pytest.approx(model_price / market_price, rel=0.02)
    assert far["bias"] == pytest.approx(errors[6], rel=0.01)
    assert "price_ratio" in repr(state)
    assert fit.calibrate(30).rmse < 1e-5
