import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import dhng

FORMAT_1 = Path(__file__).parent / "format_1"
FORMAT_2 = Path(__file__).parent / "format_2"
EXPECTED = json.loads((FORMAT_1 / "expected.json").read_text())


def check_as_it_was(fit, expected, data):
    days = pd.DataFrame(data["days"]).set_index("date")
    later = {"options": pd.DataFrame(data["options"])} if fit.target == "options" else {"vix": days["vix"]}
    # Options are priced to 1e-5 in log volatility, and the index exactly.
    accuracy = 1e-5 if fit.target == "options" else 1e-12
    assert fit.loglik == expected["loglik"]
    prices = fit.price(["put", "call", "call"], 100, [95, 100, 104], [21, 63, 126], 0.02)
    np.testing.assert_allclose(prices["price"], expected["prices"], rtol=1e-6)
    np.testing.assert_allclose(fit.vix_term_structure(), expected["term_structure"], rtol=1e-12)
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


def test_what_format_2_added_is_saved(returns, vix, rate, tmp_path):
    settings = {"first_eta": "estimated", "standard_errors": "hac", "hac_lags": 3, "fixed": {"lambda": 2}}
    fit = dhng.fit(returns[:500], vix, rate=rate, **settings)
    fit.save(tmp_path / "fit.json")
    opened = dhng.load(tmp_path / "fit.json")
    assert (opened.model, opened.estimation) == (fit.model, fit.estimation)
    assert opened.estimates.loc["first_eta", "estimate"] == pytest.approx(fit.filtered["eta"].iloc[0])
