import json
from dataclasses import asdict
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import dhng
from dhng.estimation.engine.filter import run_filter

FORMAT_1 = Path(__file__).parent / "format_1"
FORMAT_2 = Path(__file__).parent / "format_2"
FORMAT_3 = Path(__file__).parent / "format_3"
EXPECTED = json.loads((FORMAT_1 / "expected.json").read_text())


def check_as_it_was(fit, expected, data):
    days = pd.DataFrame(data["days"]).set_index("date")
    later = {"options": pd.DataFrame(data["options"])} if fit.target == "options" else {"vix": days["vix"]}
    # Options are priced to 1e-5 in log volatility, and the index exactly.
    accuracy = 1e-5 if fit.target == "options" else 1e-12
    assert fit.loglik == expected["loglik"]
    as_released = {"state": fit.state(), "method": fit.model.method}
    prices = fit.price(["put", "call", "call"], 100, [95, 100, 104], [21, 63, 126], 0.02, **as_released)
    np.testing.assert_allclose(prices["price"], expected["prices"], rtol=1e-6)
    np.testing.assert_allclose(
        fit.vix_term_structure(state=fit.state()), expected["term_structure"], rtol=1e-12
    )
    updated = fit.update(days["return"], rate=days["rate"], **later)
    np.testing.assert_allclose(updated.filtered["eta"][-10:], expected["updated_eta"], rtol=accuracy)
    vols = updated.fitted["model_vol"][len(fit.fitted) :]
    np.testing.assert_allclose(vols, expected["updated_vols"], rtol=accuracy)
    assert updated.loglik == pytest.approx(expected["updated_loglik"], rel=accuracy)


@pytest.mark.parametrize(
    ("name", "free"), [("vix", 9), ("options", 10), ("arma_vix", 10), ("arma_options", None)]
)
def test_a_fit_of_format_1_opens_prices_and_updates_as_it_did(name, free, tmp_path):
    old, expected = dhng.load(FORMAT_1 / f"{name}.json"), EXPECTED[f"{name}_results"]
    old.save(tmp_path / "again.json")
    for fit in (old, dhng.load(tmp_path / "again.json")):
        assert (fit.estimation and fit.estimation.free_parameters) == free
        assert fit.model.settings.first_eta == "zeta"
        check_as_it_was(fit, expected, EXPECTED)


@pytest.mark.parametrize("name", ["vix", "options", "every_day_vix", "every_day_options"])
def test_a_fit_of_format_2_opens_prices_and_updates_as_it_did(name, tmp_path):
    """Those to a market that never closes keep the year of 252 days with which they were estimated."""
    old = dhng.load(FORMAT_2 / f"{name}.json")
    expected = json.loads((FORMAT_2 / "expected.json").read_text())[name]
    old.save(tmp_path / "again.json")
    again = dhng.load(tmp_path / "again.json")
    assert (again.model, again.estimation, again.parameters.year_days) == (old.model, old.estimation, 252)
    for fit in (old, again):
        check_as_it_was(fit, expected, expected)


@pytest.mark.parametrize("name", ["vix", "late_arma_vix", "options", "every_day_vix"])
def test_a_fit_of_format_3_opens_with_its_own_settings_and_numbers(name, tmp_path):
    saved = json.loads((FORMAT_3 / f"{name}.json").read_text())
    expected = json.loads((FORMAT_3 / "expected.json").read_text())[name]
    old = dhng.load(FORMAT_3 / f"{name}.json")
    old.save(tmp_path / "again.json")
    for fit in (old, dhng.load(tmp_path / "again.json")):
        assert saved["settings"].items() <= asdict(fit.model.settings).items()
        assert fit.estimates["estimate"].to_dict() == pytest.approx(expected["estimates"], rel=1e-12)
        assert fit.estimates["standard_error"].dropna().to_dict() == expected["standard_errors"]
        check_as_it_was(fit, expected, expected)


@pytest.mark.parametrize("path", [FORMAT_1 / "vix.json", FORMAT_2 / "options.json"])
def test_an_old_fit_keeps_the_defaults_of_its_day(path):
    fit = dhng.load(path)
    saved = json.loads(path.read_text())
    assert fit.model.settings.standard_errors == saved["settings"].get("standard_errors", "sandwich")
    assert fit.estimation.standard_errors == saved["estimation"]["standard_errors"]
    assert (fit.model.settings.effective_prices, fit.history.selects) == (None, False)


def test_an_old_fits_first_eta_stays_on_the_first_day_of_its_returns():
    fit = dhng.load(FORMAT_3 / "late_arma_vix.json")
    assert fit.fitted["date"][0] == fit.filtered.index[12]
    again = run_filter(fit.model, fit.history.sample(252), fit.history.first_variance)
    np.testing.assert_allclose(again.eta, fit.filtered["eta"], rtol=1e-10)


def test_a_fit_comes_back_with_all_its_fields(returns, vix, tmp_path):
    settings = {"hac_lags": 3, "fixed": {"zeta": 0.2}, "errors": "student", "closed_day_weight": 0.5}
    fit = dhng.fit(100 * returns[:300], vix[20:], percent=True, **settings)
    fit.save(tmp_path / "fit.json")
    opened = dhng.load(tmp_path / "fit.json")
    assert (opened.model, opened.estimation) == (fit.model, fit.estimation)
    for name, value in vars(fit.history).items():
        np.testing.assert_array_equal(getattr(opened.history, name), value, err_msg=name)
