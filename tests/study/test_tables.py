from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import dhng
from dhng.study.basis import PAPER_SAMPLE, market_basis, option_basis
from dhng.study.cells import Basis
from dhng.study.fits import why_unusable
from dhng.study.partitions import partitions
from dhng.study.section4_empirical.table_2_summary import summary_cells
from dhng.study.section4_empirical.table_3_estimates import estimate_cells
from dhng.study.section4_empirical.tables_4_5_pricing_errors import rmse_cells


def test_the_workflows_fits_keep_the_papers_conventions(vix_fits):
    model = vix_fits["chng_vix_full"].fit.model
    assert (model.settings.standard_errors, model.settings.vix_horizon) == ("sandwich", 21)
    assert (model.settings.errors, model.closed_day_weight) == ("normal", 1)


def test_table_3_takes_the_law_of_the_errors_and_the_closed_days_weight_from_the_fit(evaluate, by_key):
    variant = evaluate("dhng_vix_full", errors="student", closed_day_weight="estimated")
    model = variant.fit.model
    cells = by_key(estimate_cells("3", [variant])).droplevel("column")["value"]
    assert [cells["nu"], cells["closed_day_weight"]] == [
        model.error_law.values["nu"],
        model.closed_day_weight,
    ]
    # The index's errors in Table 4 are those that the likelihood saw.
    densities = model.error_law.log_density(variant.vix_errors.to_numpy() / model.sigma_e)
    assert cells["loglik_vix"] == pytest.approx((densities - np.log(model.sigma_e)).sum())


def test_each_partition_holds_every_option_once_and_includes_its_lower_edge():
    options = pd.DataFrame({"delta": [0.29, 0.3, 0.7], "dtm": [29, 30, 150], "vix": [14.99, 15, 35]})
    groups = {name: group.index.tolist() for name, group in partitions(options) if len(group)}
    assert list(groups.values()) == [[0, 1, 2], *[[0], [1], [2]] * 3]
    assert list(groups)[4:7] == ["dtm_lt30", "dtm_30-60", "dtm_ge150"]


def test_summary_statistics(world, panel, by_key):
    days = world.market
    cells = by_key(summary_cells(days, panel, "price", Basis("real"), Basis("simulated")))
    assert cells.loc[("returns", "kurtosis"), "value"] == pytest.approx(
        stats.kurtosis(days["price_return"]) + 3
    )
    assert cells.loc[("vix", "skewness"), "value"] == pytest.approx(stats.skew(days["vix"]))
    assert cells.loc[("all", "count"), ["value", "basis"]].tolist() == [len(panel), "simulated"]


def test_out_of_sample_errors_are_those_of_filtering_with_the_early_estimates(
    vix_fits, world, sample, by_key
):
    early, days = vix_fits["dhng_vix_early"], world.market[: sample["end"]]
    assert early.fit.filtered.index[-1] == pd.Timestamp(sample["split"])
    whole = dhng.filter(
        early.fit.parameters,
        days["total_return"],
        days["vix"],
        sigma_e=early.fit.model.sigma_e,
        rate=252 * days["rate"],
        first_eta=early.fit.model.first_eta,
    )
    later = whole.fitted[whole.fitted["date"] > sample["split"]]
    errors = {
        "log": 100 * np.log(later["model_vol"] / later["market_vol"]),
        "level": later["model_vol"] - later["market_vol"],
    }
    cells = by_key(rmse_cells("5", [early], ("log", "level"), sample["split"]))
    for scale, values in errors.items():
        assert cells.loc[("vix", f"{scale}_dhng"), "value"] == pytest.approx(np.sqrt((values**2).mean()))
    assert cells.loc[[("vix", "log_dhng"), ("all", "log_dhng")], "basis"].tolist() == ["real", "simulated"]


def test_a_likelihood_rests_on_the_weakest_of_its_data(vix_fits, by_key):
    full = vix_fits["dhng_vix_full"]
    cells = by_key(estimate_cells("3", [full])).droplevel("column")
    assert cells.loc["loglik_r_vix", "value"] == pytest.approx(full.fit.loglik)
    assert cells.loc["alpha_1e6", "value"] == pytest.approx(1e6 * full.fit.parameters.alpha)
    assert cells.index[cells["basis"] == "simulated"].tolist() == ["loglik_opt", "loglik_r_opt"]


def test_a_fit_is_unusable_if_it_did_not_converge_or_ran_away(evaluate, vix_fits):
    stopped = evaluate("dhng_vix_full", max_iterations=2)
    sound = vix_fits["dhng_vix_full"]
    lost = sound.days.assign(eta=sound.days["eta"][:"2007"])
    assert why_unusable(stopped.fit, stopped.days).startswith("it did not converge")
    assert why_unusable(sound.fit, lost) == "its eta ran away on 2008-01-02"
    assert why_unusable(sound.fit, sound.days) == ""


def test_a_panel_of_one_year_is_fitted_and_labelled_for_that_year(evaluate, world, panel, sample):
    part = panel[panel["date"].dt.year == 2008]
    sessions = world.market[: sample["end"]].index
    basis = option_basis({"basis": "real"}, part, sessions)
    assert basis == ("proxy", "the options cover only 253 days, 2008-01-02 to 2008-12-31", True)
    assert option_basis({"basis": "real"}, panel, sessions).kind == "real"
    full = evaluate("chng_opt_full", part, basis=basis)
    assert (set(full.days.index.year), full.basis) == ({2008}, basis)


def test_a_simulated_market_stays_simulated_in_any_period(world):
    assert market_basis({"basis": "simulated"}, world.market, PAPER_SAMPLE).kind == "simulated"


def test_an_unsound_fit_is_named_beside_its_estimates(vix_fits, by_key):
    sound = vix_fits["chng_vix_full"]
    drifted = replace(sound.fit.model, parameters=replace(sound.fit.parameters, omega=1e-4))
    for fit, is_named in ((sound.fit, False), (replace(sound.fit, model=drifted), True)):
        note = by_key(estimate_cells("3", [replace(sound, fit=fit)])).loc[("beta", "chng_vix"), "note"]
        assert ("CHNG[VIX] may be unsound, as the long-run volatility" in note) == is_named
