from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy import optimize, stats

import dhng
from dhng.study.basis import PAPER_SAMPLE, market_basis, option_basis
from dhng.study.cells import Basis
from dhng.study.empirical.estimates import concentrated_loglik, estimate_cells
from dhng.study.empirical.pricing_errors import rmse_cells
from dhng.study.empirical.summary_statistics import summary_cells
from dhng.study.evaluation import Evaluation
from dhng.study.fits import FitName, daily_series, load_fit, option_series, paper_fit
from dhng.study.partitions import partitions


def test_the_concentrated_likelihood_is_the_largest_of_a_plain_one():
    random = np.random.default_rng(0)
    days = [random.normal(0, 0.1) + random.normal(0, 0.05, size) for size in random.integers(1, 7, 40)]

    def loss(values):
        sigma, rho = values
        laws = (
            stats.multivariate_normal(cov=sigma**2 * (rho + (1 - rho) * np.eye(day.size))) for day in days
        )
        return -sum(law.logpdf(day) for law, day in zip(laws, days, strict=True))

    best = optimize.minimize(loss, [0.1, 0.5], bounds=[(0.01, 1), (0, 0.99)])
    errors = pd.concat({index: pd.Series(day) for index, day in enumerate(days)}).droplevel(1)
    assert concentrated_loglik(errors) == pytest.approx(-best.fun, abs=1e-4)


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


def test_a_fit_that_did_not_converge_fills_no_cell(world, panel, sample, config, tmp_path):
    name = FitName.parse("dhng_vix_full")
    paper_fit(name, world.market, None, sample, config["estimation"] | {"max_iterations": 2}).save(
        tmp_path / "fit.json"
    )
    fit = load_fit(tmp_path / "fit.json")
    days = daily_series(fit, world.market, None, sample["end"], "total")
    stopped = [Evaluation(name, fit, days, option_series(fit, days, panel), Basis("real"), Basis("real"))]
    cells = pd.concat([estimate_cells("3", stopped), rmse_cells("4", stopped, ("log",))])
    assert cells["value"].isna().all()
    assert (cells["basis"] == "missing").all()
    assert cells["note"].str.contains("did not converge").all()


def test_a_panel_of_one_year_is_fitted_and_labelled_for_that_year(evaluate, world, panel, sample):
    part = panel[panel["date"].dt.year == 2008]
    sessions = world.market[: sample["end"]].index
    basis = option_basis({"basis": "real"}, part, sessions)
    assert basis == ("proxy", "the options cover only 253 days, 2008-01-02 to 2008-12-31", True)
    assert option_basis({"basis": "real"}, panel, sessions).kind == "real"
    full, early = (evaluate(f"chng_opt_{window}", part, basis=basis) for window in ("full", "early"))
    assert (set(full.days.index.year), full.basis) == ({2008}, basis)
    assert early.basis.kind == "missing"
    assert "0 days up to 2007-12-31" in early.basis.note


def test_real_data_of_another_period_is_a_proxy(world):
    assert market_basis({"basis": "real"}, world.market, PAPER_SAMPLE).kind == "proxy"
    assert market_basis({"basis": "simulated"}, world.market, PAPER_SAMPLE).kind == "simulated"


def test_an_unsound_fit_is_named_beside_its_estimates(vix_fits, by_key):
    sound = vix_fits["chng_vix_full"]
    drifted = replace(sound.fit.model, parameters=replace(sound.fit.parameters, omega=1e-4))
    for fit, is_named in ((sound.fit, False), (replace(sound.fit, model=drifted), True)):
        note = by_key(estimate_cells("3", [replace(sound, fit=fit)])).loc[("beta", "chng_vix"), "note"]
        assert ("CHNG[VIX] may be unsound, as the long-run volatility" in note) == is_named
