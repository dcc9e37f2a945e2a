import numpy as np
import pandas as pd
import pytest

from dhng.pseudo.state import Planted
from dhng.study.beyond.recovery import recover, summarise
from dhng.study.cells import Basis
from dhng.study.simulation.accuracy import accuracy_map, warning_record
from dhng.study.simulation.approximation import approximation_errors, table_cells, table_facts
from dhng.study.simulation.laguerre import laguerre_errors
from dhng.study.simulation.return_laws import return_laws
from dhng.study.simulation.table_leads import SCENARIOS, Recomputation

ETAS = {"low": 0.7, "high": 1.7}


def test_table_1_has_the_means_of_an_independent_prototype(published, config, paper, by_key):
    settings = config["simulation"]["table"] | {"paths": 400_000, "exact_paths": 1024}
    errors, noise = approximation_errors(published, ETAS, settings, seed=1, threads=2)
    assert table_facts(errors)["exact_check"]["agrees"]
    frame = table_cells(errors, noise, Basis("model"))
    assert paper[paper["table"] == "1"].merge(frame, "left")["value"].notna().all()
    means = by_key(frame).loc["me", "value"]
    # The prototype measured against the second-order price.
    prototype = {
        "low_chng": -7.04,
        "low_auxiliary": -1.75,
        "mean_auxiliary": -1.85,
        "high_chng": 3.65,
        "high_auxiliary": -1.92,
    }
    found = {name: means[name] - means[name.split("_")[0] + "_dhng"] for name in prototype}
    assert found == pytest.approx(prototype, abs=0.01)


def test_the_figures_show_what_the_paper_describes(published, config):
    facts = return_laws(published, ETAS, config["simulation"]["figures"] | {"paths": 200_000}, 1, 2).facts
    low, high = facts["figure_2"]["starts"].values()
    assert low["curvature"] < 0 < high["curvature"]
    assert high["lowest_skewness"] < low["lowest_skewness"] < 0
    assert high["highest_kurtosis"] > low["highest_kurtosis"] > 3
    assert max(low["largest_gap_to_inversion"], high["largest_gap_to_inversion"]) < 0.35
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
    record = warning_record(
        accuracy_map(published, ETAS, grid | {"drawn_models": 12, "paths": 1024, "seed": 7})
    )
    assert 5 < record["beyond_tolerance"] < record["options"] / 2
    assert record["largest_unwarned_error"] < 1
    assert record["false_alarms"] < record["options"] / 5


def test_the_laguerre_rule_fails_short_and_calm_options_only(published):
    errors = laguerre_errors(published, ETAS, {"days": [10, 126], "h_multiples": [0.3]})
    worst = errors.groupby("days")["largest_error"].max()
    assert worst[10] > 5
    assert worst[126] < 0.01


def test_a_planted_gap_between_forwards_is_found(published):
    table = Recomputation(
        published, next(scenario for scenario in SCENARIOS if scenario.name == "gap"), seed=0
    )
    assert table.fit(table.table({"gap": 0.02}))["gap"] == pytest.approx(0.02, abs=1e-4)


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
