from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from dhng.pseudo.state import Planted
from dhng.settings.simulation import TableSettings
from dhng.study.beyond.recovery import recover, summarise
from dhng.study.cells import Basis
from dhng.study.run_files import published_numbers
from dhng.study.simulation.accuracy import accuracy_map, warning_record
from dhng.study.simulation.approximation import approximation_errors, table_cells, table_facts
from dhng.study.simulation.laguerre import laguerre_errors
from dhng.study.simulation.return_laws import return_laws
from dhng.study.simulation.table_check import (
    ROUNDING,
    check_conventions,
    differences,
    implied_parameters,
    published_differences,
)

ETAS = {"low": 0.7, "high": 1.7}


def test_table_1_has_the_papers_cells_and_the_consistent_means_of_a_prototype(published, config, paper):
    settings = config["simulation"]["table"] | {"paths": 400_000, "exact_paths": 1024}
    errors, noise = approximation_errors(published, ETAS, settings, seed=1, threads=2)
    facts = table_facts(errors)
    assert facts["exact_check"]["agrees"]
    assert (errors["simulated_delta"] - errors["delta"]).abs().max() < 0.001
    cells = paper[paper["table"] == "1"].merge(table_cells(errors, noise, Basis("model")), "left")
    gaps = (cells["value"] - cells["published"].astype(float)).abs()
    assert len(gaps) == 216
    assert (gaps < config["scorecard"]["simulation"]["close"]).all()
    means = errors.groupby("start").mean().filter(like="_consistent")
    excess = means.sub(means["dhng_consistent"], axis=0).stack()
    # The prototype measured against the second-order price.
    prototype = {
        "low_chng": -7.04,
        "low_auxiliary": -1.75,
        "mean_auxiliary": -1.85,
        "high_chng": 3.65,
        "high_auxiliary": -1.92,
    }
    found = {name: excess[tuple(f"{name}_consistent".split("_", 1))] for name in prototype}
    assert found == pytest.approx(prototype, abs=0.01)


def test_the_figures_show_what_the_paper_describes(published, config):
    frames, facts = return_laws(published, ETAS, config["simulation"]["figures"] | {"paths": 200_000}, 1, 2)
    low, high = facts["figure_2"]["starts"].values()
    assert low["curvature"] < 0 < high["curvature"]
    assert high["lowest_skewness"] < low["lowest_skewness"] < 0
    assert high["highest_kurtosis"] > low["highest_kurtosis"] > 3
    assert frames["figure_2_kernel"].eval("log_ratio - by_inversion").abs().max() < 0.35
    for start in ETAS:
        distances, moments = (
            facts["figure_3"]["total_variation"][start],
            facts["figure_4"]["at_longest"][start],
        )
        assert distances["dhng"] < distances["auxiliary"] < distances["chng"]
        gaps = {
            name: abs(values["variance"] - moments["true"]["variance"]) for name, values in moments.items()
        }
        assert gaps["dhng"] < min(gaps["auxiliary"], gaps["chng"])


def test_the_warning_finds_the_bad_prices_of_models_it_was_not_fitted_to(published):
    grid = {"sigma_multiples": [], "days": [126], "distances": [-3, -1, 0, 1, 3]}
    errors = accuracy_map(published, ETAS, grid | {"drawn_models": 12, "paths": 1024, "seed": 7})
    record = warning_record(errors)
    assert 5 < record["beyond_tolerance"] < record["options"] / 2
    assert (errors.loc[~errors["warned"], "error"].abs() < 1).all()
    assert record["false_alarms"] < record["options"] / 5


def test_the_laguerre_rule_fails_short_and_calm_options_only(published):
    errors = laguerre_errors(published, ETAS, {"days": [10, 126], "h_multiples": [0.3]})
    worst = errors.groupby("days")["largest_error"].max()
    assert worst[10] > 5
    assert worst[126] < 0.01


def test_planted_parameters_are_found_from_a_rounded_table(published):
    planted = replace(published, phi=0.9936, sigma=0.0424, omega=2.1e-6)
    found = implied_parameters(published, differences(planted, TableSettings()).round(2))
    assert (found.ar[0], found.sigma) == pytest.approx((0.9936, 0.0424), abs=2e-5)
    assert found.omega == pytest.approx(2.1e-6, rel=0.02)


def test_each_convention_is_needed_and_the_implied_values_round_to_the_printed_ones(published, project):
    target = published_differences(published_numbers(project / "config" / "published.csv"))
    scenarios = check_conventions(published, target)[0].set_index("scenario")
    assert scenarios["rms"].nsmallest(2).index.tolist() == ["implied", "paper"]
    assert scenarios.loc["implied", "rms"] < 1.2 * ROUNDING
    assert scenarios.loc["implied", ["phi", "sigma"]].astype(float).round(3).tolist() == [0.994, 0.042]


def test_a_recovery_sample_does_not_depend_on_its_batch(published):
    planted = Planted(published, 0.09, 0.1)
    both, alone = (recover(planted, "vix", 500, 1, samples) for samples in ([0, 1], [1]))
    pd.testing.assert_frame_equal(both[both["sample"] == 1].reset_index(drop=True), alone)
    assert both.groupby("parameter")["estimate"].nunique()["gamma"] == 2
    assert alone.set_index("parameter")["planted"][["gamma", "sigma_e"]].tolist() == [
        published.gamma,
        planted.vix_error,
    ]


def test_bias_and_coverage_leave_out_fits_that_did_not_converge():
    estimates = pd.DataFrame(
        {
            "estimate": [1.1, 1.3, 1.2, 9],
            "standard_error": [0.1, 0.1, np.nan, 0.1],
            "converged": [True] * 3 + [False],
        }
    ).assign(target="vix", parameter="beta", planted=1.0)
    found = summarise(estimates, 0.95).loc[0, ["samples", "converged", "intervals", "bias", "coverage"]]
    assert found.tolist() == pytest.approx([4, 3, 2, 0.2, 0.5])
