import copy
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from dhng.documents import load_document
from dhng.study.beyond.choices import Effects, declared_choices
from dhng.study.beyond.conventions import convention_effects, variants
from dhng.study.cells import Basis
from dhng.study.fits import NO_VIX, Unavailable
from dhng.study.run_files import Run

SIMULATED = {"basis": "simulated", "note": "", "rows": []}


@pytest.fixture(scope="module")
def refits(vix_fits, world, sample, config):
    chosen = ["first_eta", "horizon", "restart"]
    return convention_effects(vix_fits, world.market, sample, config["estimation"], conventions=chosen)


@pytest.fixture
def declare(project, config, refits, world, vix_fits):
    def run(**sections):
        settings = copy.deepcopy(config)
        for name, values in sections.items():
            settings[name] |= values
        fits = {"dhng_opt_full": vix_fits["dhng_vix_full"]}
        results = Run(world.market, world.market, Basis("real"), None, Basis("simulated"), fits)
        facts = {"conventions": refits.facts, "option_conventions": SIMULATED, "options": {}}
        facts |= {"regressions": {"alternatives": []}, "table_1_leads": SIMULATED}
        catalogue = load_document(project / "config" / "conventions.yaml")
        return declared_choices(catalogue, Effects(results, facts, settings), config).frame.set_index(
            "choice"
        )

    return run


def test_a_warm_refit_is_the_fit_of_its_own(refits, vix_fits, evaluate):
    rows = refits.frame[refits.frame["model"] == "DHNG[VIX]"].set_index("convention")
    baseline, cold = vix_fits["dhng_vix_full"].fit, evaluate("dhng_vix_full", vix_horizon=22).fit
    assert rows.loc["horizon", "loglik_change"] == pytest.approx(cold.loglik - baseline.loglik, abs=0.005)
    assert abs(cold.loglik - baseline.loglik) > 0.02
    later = vix_fits["dhng_vix_early"].vix_errors["2008":]
    assert rows.loc["baseline", "rmse_out"] == pytest.approx(100 * np.sqrt((later**2).mean()))


def test_the_estimated_first_eta_nests_the_other_two(refits):
    rows = refits.frame[refits.frame["convention"] == "first_eta"]
    assert rows["first_eta"].tolist() == pytest.approx([np.exp(rows["zeta"].iloc[0]), 1])
    assert (rows["loglik_change"] < 0.001).all()


def test_without_a_volatility_index_nothing_is_refitted_to_one(vix_fits, world, sample, config):
    fits = {name: replace(fit, fit=Unavailable(NO_VIX)) for name, fit in vix_fits.items()}
    facts = convention_effects(fits, world.market.assign(vix=np.nan), sample, config["estimation"]).facts
    assert (facts["basis"], facts["note"], facts["rows"]) == ("missing", NO_VIX, [])


def test_price_returns_are_an_alternative_only_where_there_are_dividends(world, config):
    for dividend in (0.0, 2e-5):
        market = world.market.assign(total_return=world.market["price_return"] + dividend)
        tried = [variant.convention for variant in variants(market, config["estimation"], None)]
        assert ("returns" in tried) == bool(dividend)


def test_each_choice_shows_this_runs_setting_and_only_real_effects(declare, refits):
    choices = declare(estimation={"omega": "zero"})
    assert choices.loc["omega", ["used", "default", "after_seeing"]].tolist() == [
        "fixed at 0",
        "estimated",
        False,
    ]
    assert choices.loc["first_eta", ["alternatives", "after_seeing"]].tolist() == ["exp(zeta); 1", True]
    change = (
        refits.frame.set_index(["convention", "model"])
        .sort_index()
        .loc[("horizon", "DHNG[VIX]"), "loglik_change"]
    )
    assert f"log-likelihood {change.item():+.1f}" in choices.loc["horizon", "effect"]
    assert choices.loc["longest_maturity", ["used", "effect"]].tolist() == ["180 days", ""]


def test_another_market_has_no_choice_about_the_paper_or_a_vix(declare):
    choices = declare(market={"name": "Another", "series": ["index", "rate"]})
    assert "first_eta" in choices.index
    assert not choices["after_seeing"].any()
    assert not pd.Series(choices.to_numpy().ravel()).astype(str).str.contains("VIX|published|Table").any()
