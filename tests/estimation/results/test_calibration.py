import warnings
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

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
    with pytest.raises(dhng.InputError, match="state must be a dict"):
        fit.surface(state={"vix": 20})
    with pytest.warns(dhng.AccuracyWarning, match="eta stopped at its limit") as caught:
        fit.calibrate(2000)
    assert caught[0].filename == __file__


def test_a_missing_rate_is_zero_with_a_warning_if_the_fit_has_one(fit, published, returns):
    with warnings.catch_warnings(action="error"):
        expected = fit.price("put", 100, 100, 63, 0)["price"].item()
        dhng.filter(published, returns[:200], model="hng", rate=0.001).price("put", 100, 100, 63)
    with pytest.warns(dhng.DataWarning, match="no rate is given.*0.0300") as caught:
        found = [fit.price("put", 100, 100, 63)["price"].item(), fit.pricer().price("put", 100, 100, 63)]
    assert found == pytest.approx([expected] * 2)
    assert [warning.filename for warning in caught] == [__file__] * 2
