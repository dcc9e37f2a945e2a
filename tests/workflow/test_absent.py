"""What cannot be made is no job and has no file, and asking for it says what data it needs."""

import shutil

import pandas as pd
import pytest

from tests.workflow.runs import RESULTS, config_with, planned, reproduce


def test_a_run_has_no_file_of_an_exhibit_without_data(finished):
    names = {path.stem for path in (finished[0] / RESULTS).rglob("*")}
    assert {"table_5", "figure_5"} <= names
    assert not names & {
        "table_6",
        "figure_1",
        "table_holdout",
        "figure_risk_neutral",
        "holdout",
        "predictors",
    }


def test_asking_for_such_an_exhibit_says_what_it_needs(tmp_path):
    last_line = reproduce(tmp_path, "table_6", succeeds=False).splitlines()[-1]
    assert last_line.startswith("dhng: error: table_6 cannot be made: it needs real market data")
    assert not list((tmp_path / RESULTS).glob("*/*"))


@pytest.mark.slow
def test_a_split_before_the_sample_leaves_out_what_is_out_of_sample(tmp_path):
    jobs = planned(tmp_path, config=config_with(tmp_path, sample={"split": "1990-12-31"}))
    assert {"fit_vix_full", "render_report"} <= jobs.keys()
    assert not jobs.keys() & {"fit_vix_early", "fit_options_early", "out_of_sample_tables"}


@pytest.mark.slow
def test_options_that_start_after_the_split_are_priced_by_the_early_fits_to_the_vix(
    finished, market, tmp_path
):
    """Of the simulated extracts, OptionMetrics' starts in 1996. Only reading it can tell."""
    for path in (finished[0] / RESULTS / "data" / "pseudo" / "options").glob("*.gz"):
        if not path.name.startswith("optsum"):
            shutil.copy(path, market)
    config = config_with(tmp_path, sample={"split": "1995-12-29"})
    reproduce(tmp_path, config=config, data=market)
    cells = pd.read_csv(tmp_path / RESULTS / "cells" / "table_5.csv")
    assert set(cells.loc[cells["row"] == "all", "column"]) == {"chng_vix", "dhng_vix"}
    assert planned(tmp_path, config=config, data=market) == {}
    said = reproduce(tmp_path, "fit_options_early", config=config, data=market, succeeds=False)
    assert "it needs option prices on 20 days or more up to sample.split (1995-12-29)" in said


@pytest.mark.slow
def test_a_run_without_options_removes_what_an_earlier_one_made_from_them(finished, market, tmp_path):
    shutil.copytree(finished[0], tmp_path, dirs_exist_ok=True)
    config = config_with(tmp_path, pseudo={"options": False})
    assert "none are simulated" in reproduce(tmp_path, config=config, data=market)
    cells = pd.read_csv(tmp_path / RESULTS / "cells" / "table_4.csv")
    assert cells[["row", "column"]].to_numpy().tolist() == [["vix", "chng_vix"], ["vix", "dhng_vix"]]
    for name in ("tables/table_s3.tex", "fits/dhng_opt_full.json", "data/options.parquet"):
        assert (finished[0] / RESULTS / name).exists()
        assert not (tmp_path / RESULTS / name).exists()
