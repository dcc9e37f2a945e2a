import json
import re
from dataclasses import replace

import matplotlib
import numpy as np
import pandas as pd
import pytest

import dhng

matplotlib.use("agg")


@pytest.fixture(params=["vix", "options", "arma", "returns"])
def until(request, published, world, returns, vix, rate):
    """A function that filters the first n days, and the data of the first 300."""
    data = {"options": world.options[world.options["date"] <= returns.index[299]]}
    data = {"options": data, "returns": {}}.get(request.param, {"vix": vix})
    p = replace(published, phi=(1.2, -0.25), theta=(-0.3,)) if request.param == "arma" else published

    def run(count):
        known = {
            name: values[values["date"] <= returns.index[count - 1]] if name == "options" else values
            for name, values in data.items()
        }
        return dhng.filter(p, returns[:count], **known, sigma_e=0.09, rate=rate, first_variance="stationary")

    return run, data


def test_updating_a_saved_fit_equals_filtering_at_once(until, returns, rate, tmp_path):
    run, data = until
    run(200).save(tmp_path / "fit.json")
    updated, whole = dhng.load(tmp_path / "fit.json").update(returns[190:300], **data, rate=rate), run(300)
    pd.testing.assert_frame_equal(updated.filtered, whole.filtered, check_freq=False, atol=1e-3, rtol=1e-4)
    pd.testing.assert_frame_equal(updated.fitted, whole.fitted, rtol=1e-4)
    pd.testing.assert_frame_equal(updated.surface(), whole.surface(), rtol=1e-4)
    assert len(updated.plot().axes) == (3 if data else 1)


def test_a_saved_fit_opens_whole(vix_fit, tmp_path):
    vix_fit.save(tmp_path / "fit.json")
    opened = dhng.load(tmp_path / "fit.json")
    assert (opened.model, opened.estimation) == (vix_fit.model, vix_fit.estimation)
    assert opened.summary() == vix_fit.summary()
    pd.testing.assert_frame_equal(opened.filtered, vix_fit.filtered, check_exact=True, check_freq=False)
    pd.testing.assert_frame_equal(opened.fitted, vix_fit.fitted, check_exact=True)
    assert dhng.load_parameters(tmp_path / "fit.json") == vix_fit.parameters


def test_a_fit_stored_in_format_1_still_opens(project):
    """The file holds simulated days. Never write it again: it stands for what users have stored."""
    fit = dhng.load(project / "tests" / "estimation" / "simulated_fit_format_1.json")
    assert fit.converged
    assert fit.vix_term_structure(state=fit.state())[21] == pytest.approx(fit.fitted["model_vol"].iloc[-1])
    again = dhng.filter(
        fit.parameters,
        fit.filtered["return"],
        fit.fitted.set_index("date")["market_vol"],
        rate=fit.filtered["rate"],
        sigma_e=fit.model.sigma_e,
    )
    pd.testing.assert_frame_equal(again.filtered, fit.filtered, check_freq=False)


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda text: text[: len(text) // 2], "damaged or cut short"),
        (lambda text: re.sub(r'"format_version": \d', '"format_version": 7', text), "format version 7"),
        (lambda text: text.replace('"next_state"', '"other"'), "damaged.*next_state"),
        (lambda text: json.dumps({"beta": 1}), "not a saved fit"),
    ],
)
def test_a_damaged_fit_is_refused(vix_fit, tmp_path, spoil, message):
    vix_fit.save(path := tmp_path / "fit.json")
    path.write_text(spoil(path.read_text()))
    with pytest.raises(dhng.InputError, match=f"fit.json.*{message}"):
        dhng.load(path)


def test_one_new_day_keeps_the_unit_of_the_fit(published, returns):
    with pytest.warns(dhng.DataWarning, match="percent"):
        updated = dhng.filter(published, 100 * returns[:200]).update(100 * returns[200:201])
    assert updated.filtered["return"].iloc[-1] == pytest.approx(returns.iloc[200])


def test_prices_continue_from_the_last_close(published, returns):
    start, prices = dhng.filter(published, returns[:200]), np.exp(returns.cumsum())
    assert start.update(prices=prices[199:202]).loglik == pytest.approx(start.update(returns[200:202]).loglik)
    with pytest.raises(dhng.InputError, match="needs the price of"):
        start.update(prices=prices[200:205])


@pytest.mark.parametrize(
    ("new", "message"),
    [
        (lambda r: {"returns": r[230:260]}, "30 sessions in a row"),
        (lambda r: {"returns": -r[190:260]}, "not those that the fit has"),
        (lambda r: {"returns": 0 * r[200:201] + 0.7}, "far too large for decimals"),
        (lambda r: {"returns": r[200:260], "vix": r}, "cannot be updated with vix"),
    ],
)
def test_days_that_do_not_continue_the_fit_are_refused(published, returns, new, message):
    with pytest.raises(dhng.InputError, match=message):
        dhng.filter(published, returns[:200]).update(**new(returns))


def test_a_dates_surface_and_term_structure_use_its_state(vix_fit):
    date = vix_fit.filtered.index[700]
    h, eta, _ = vix_fit.calibrate(date=date).values()
    expected = dhng.price_options(vix_fit.parameters, "put", 100, 95, 63, 0, h, eta)["implied_vol"][0]
    assert vix_fit.surface(date).loc[0.95, 63] == pytest.approx(expected, rel=1e-6)
    structure = vix_fit.vix_term_structure(str(date.date()), [1, 21])
    assert structure.tolist() == pytest.approx(
        [100 * np.sqrt(252 * h * eta), vix_fit.fitted["market_vol"][700]]
    )
    with pytest.raises(dhng.InputError, match="2005-01-08 is not among the filtered trading days"):
        vix_fit.surface("2005-01-08")
