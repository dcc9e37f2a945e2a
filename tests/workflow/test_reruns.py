"""What runs again after a change, and what a bad set-up is told."""

import os
import re
import shutil
import subprocess
import sys
from datetime import date
from functools import partial

import filelock
import pytest

import dhng
from tests.workflow.runs import RESULTS, SMALL, config_with, digests, planned, reproduce

REPORT = {"render_report", "compile_report", "claims", "summary"}
FITS = {"fit_vix_full", "fit_vix_early", "fit_options_full", "fit_options_early", "fit_auxiliary"}
OWN_LAW = """
import numpy as np
import dhng

class Logistic(dhng.ErrorLaw):
    def log_density(self, u):
        return -u - 2 * np.logaddexp(0, -u)
"""


@pytest.fixture
def changed(tmp_path):
    return partial(config_with, tmp_path)


def test_nothing_runs_twice(finished, changed):
    respelt = {"sample": {"end": date(1997, 12, 31)}, "estimation": {"vix_horizon": "21", "ar_order": 1.0}}
    assert planned(finished[0], config=changed(**respelt)) == {}


def test_a_setting_reruns_what_depends_on_it(finished, changed):
    found = planned(finished[0], config=changed(summary={"returns": "total"}))
    assert found.keys() - REPORT == {"summary_statistics", "typeset_table_2", "scorecard", "draw_scorecard"}
    assert "render_report" in found


@pytest.mark.slow
def test_the_split_reruns_only_the_early_fits(finished, changed):
    found = planned(finished[0], config=changed(sample={"split": "1997-06-30"}))
    assert found.keys() & FITS == {"fit_vix_early", "fit_options_early"}
    assert not found.keys() & {"market", "options", "approximation_errors", "summary_statistics"}


@pytest.mark.slow
def test_a_users_own_law_makes_a_whole_run_and_a_change_to_its_file_reruns_the_fits(tmp_path, changed):
    (tmp_path / "law.py").write_text(OWN_LAW)
    config = changed(estimation={"errors": "law.py:Logistic"})
    reproduce(tmp_path, config=config)
    assert dhng.load(tmp_path / RESULTS / "fits" / "dhng_opt_full.json").model.error_law.name == "Logistic"
    assert planned(tmp_path, config=config) == {}
    (tmp_path / "law.py").write_text(OWN_LAW.replace("-u - 2", "-1 * u - 2"))
    found = planned(tmp_path, config=config)
    assert found.keys() >= FITS
    assert not found.keys() & {"market", "options", "approximation_errors"}


@pytest.mark.slow
def test_a_module_reruns_what_imports_it(project, tmp_path):
    """In a copy of the checkout, by plain snakemake."""
    for name in ("src", "workflow", "config", "paper", "profiles"):
        shutil.copytree(project / name, tmp_path / name)
    shutil.copy(project / "Snakefile", tmp_path)
    environment = os.environ | {"PYTHONPATH": str(tmp_path / "src")}

    def rules_run():
        words = [sys.executable, "-m", "snakemake", "figure_s1", "--cores", "1", "--configfile", SMALL]
        subprocess.run(words, cwd=tmp_path, env=environment, capture_output=True, check=True)
        said = max((tmp_path / ".snakemake" / "log").iterdir()).read_text()
        return set(re.findall(r"^localrule (\w+):", said, re.M)) - {"figure_s1"}

    assert len(rules_run()) == 4
    for path, line, rules in [
        ("src/dhng/pricing/black.py", "# A comment.", set()),
        ("workflow/scripts/market.py", "# A comment.", set()),
        ("src/dhng/report/style.py", "CHANGED = True", {"draw_figure"}),
        (
            "src/dhng/study/section4_empirical/figure_s1_realized.py",
            "CHANGED = True",
            {"realized_ratio", "draw_figure"},
        ),
        ("src/dhng/settings/report.py", "CHANGED = True", set()),
        ("src/dhng/estimation/results/plot.py", "CHANGED = True", set()),
    ]:
        with (tmp_path / path).open("a") as file:
            print(line, file=file)
        assert rules_run() == rules


@pytest.fixture
def data(market):
    return market.rename(market.with_name("my [data] 1"))


def test_files_added_later_rerun_what_depends_on_them(finished, data):
    found = planned(finished[0], data=data)
    assert found.keys() >= {"market", *FITS}
    assert not found.keys() & {"pseudo_market", "approximation_errors", "return_laws"}


@pytest.mark.slow
def test_a_read_only_data_folder_is_left_as_it_was(data, tmp_path):
    before = digests(data), [path.stat().st_mtime_ns for path in data.iterdir()]
    for path in (*data.iterdir(), data):
        path.chmod(0o555)
    reproduce(tmp_path, f"{RESULTS}/data/market.parquet", data=data)
    assert (digests(data), [path.stat().st_mtime_ns for path in data.iterdir()]) == before
    data.chmod(0o755)


def test_part_of_a_market_stops_the_run(data, tmp_path):
    (data / "DTB3_simulated.csv").unlink()
    assert "lacks the three-month T-bill rate (DTB3.csv)" in reproduce(tmp_path, data=data, succeeds=False)


def test_a_misspelt_key_stops_the_run(tmp_path, changed):
    said = reproduce(tmp_path, config=changed(estimation={"omgea": "zero"}), succeeds=False)
    assert "unknown key estimation.omgea; did you mean 'omega'?" in said


@pytest.mark.slow
def test_without_tex_the_run_says_so_and_plans_no_pdf(tmp_path, changed):
    said = reproduce(tmp_path, "--dry-run", config=changed(report={"pdflatex": "no-such-tex"}))
    assert "There will be no report.pdf, as no-such-tex was not found" in said
    assert "compile_report" not in said


def test_no_run_writes_into_the_reference(project, tmp_path):
    words = [sys.executable, "-m", "dhng", "reproduce", "--results", project / "results" / "reference"]
    done = subprocess.run(words, cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode
    assert "`make reference` writes the reference" in done.stdout + done.stderr


def test_a_second_run_is_kept_out(tmp_path):
    with filelock.FileLock(tmp_path / RESULTS / ".lock"):
        assert "another run is writing into" in reproduce(tmp_path, "figure_s1", succeeds=False)
