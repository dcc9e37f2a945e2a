from dataclasses import replace

import pytest

from dhng.settings.table_1 import TableSettings
from dhng.study.cells import Basis
from dhng.study.run_files import published_numbers
from dhng.study.section1_kernel.figure_2_kernel import kernel_shapes
from dhng.study.section2_pricing.accuracy_map import pricing_errors, worst_errors
from dhng.study.section2_pricing.figures_3_4_return_laws import return_laws
from dhng.study.section2_pricing.table_1_approximation import approximation_errors, table_cells, table_facts
from dhng.study.simulation_parameters import SimulationParameters
from tests.study.table_1_conventions import (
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
    assert (gaps < 0.25).all()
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


def test_figure_2_shows_what_the_paper_describes(published, config):
    settings = config["simulation"]["figures"] | {"paths": 200_000}
    frames, facts = kernel_shapes(published, ETAS, settings, seed=1, threads=2)
    low, high = facts["starts"].values()
    assert low["curvature"] < 0 < high["curvature"]
    assert high["lowest_skewness"] < low["lowest_skewness"] < 0
    assert high["highest_kurtosis"] > low["highest_kurtosis"] > 3
    assert frames["kernel"].eval("log_ratio - by_inversion").abs().max() < 0.35


def test_figures_3_and_4_rank_the_formulas_as_the_paper_does():
    source = SimulationParameters.published()
    figure_3, figure_4 = return_laws(source, ETAS, paths=200_000, days=126, seed=1, threads=2)
    for start in ETAS:
        distances = figure_3.facts["total_variation"][start]
        moments = figure_4.facts["at_longest"][start]
        assert distances["dhng"] < distances["auxiliary"] < distances["chng"]
        true = moments["true"]["variance"]
        gaps = {name: abs(values["variance"] - true) for name, values in moments.items()}
        assert gaps["dhng"] < min(gaps["auxiliary"], gaps["chng"])


def test_the_accuracy_table_has_each_prices_worst_error_in_each_band(published):
    errors = pricing_errors(published, ETAS, [1], [63], seed=1)
    body, wing = worst_errors(errors, Basis("model"))
    assert wing["formula"] == errors.loc[errors["distance"] == 3, "error"].abs().max() > 1
    assert body["accurate"] == errors.loc[errors["distance"] <= 2, "accurate_error"].abs().max() < 0.35
    assert wing["accurate"] < wing["formula"] / 3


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
