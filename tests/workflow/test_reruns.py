"""What runs again after a change, and what a bad set-up is told."""

import os
import re
import shutil
import subprocess
import sys
from datetime import date

import pytest
import yaml

from tests.workflow.runs import RESULTS, SMALL, digests, planned, reproduce

REPORT = {"render_report", "compile_report", "claims", "choices", "headline"}
GRADES = {"scorecard", "draw_scorecard"}


@pytest.fixture
def changed(tmp_path):
    def write(**sections):
        settings = yaml.safe_load(SMALL.read_bytes())
        for name, values in sections.items():
            settings[name] = settings.get(name, {}) | values
        (tmp_path / "changed.yaml").write_text(yaml.safe_dump(settings))
        return tmp_path / "changed.yaml"

    return write


def test_nothing_runs_twice(finished, changed):
    respelt = {"sample": {"end": date(1997, 12, 31)}, "estimation": {"vix_horizon": "21", "ar_order": 1.0}}
    assert planned(finished[0], config=changed(**respelt)) == {}


@pytest.mark.parametrize(
    ("sections", "rules"),
    [
        ({"figures": {"autocorrelation_lags": 50}}, {"diagnostics": 1, "forecasts": 1, "draw_figure": 1}),
        pytest.param(
            {"regressions": {"lags": 3}},
            {"regression_cells": 1, "render_table": 2, **dict.fromkeys(GRADES, 1)},
            marks=pytest.mark.slow,
        ),
    ],
)
def test_a_setting_reruns_what_depends_on_it(finished, changed, sections, rules):
    found = planned(finished[0], config=changed(**sections))
    assert {name: count for name, count in found.items() if name not in REPORT} == rules
    assert "render_report" in found


@pytest.mark.slow
def test_the_split_reruns_only_the_early_fits(finished, changed):
    found = planned(finished[0], config=changed(sample={"split": "1997-06-30"}))
    assert found["fit"] == 4
    assert not found.keys() & {"market", "options", "approximation_cells", "summary_cells"}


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
        ("src/dhng/study/empirical/realized.py", "CHANGED = True", {"realized_ratio", "draw_figure"}),
        ("src/dhng/study/economy/regressions.py", "CHANGED = True", set()),
    ]:
        with (tmp_path / path).open("a") as file:
            print(line, file=file)
        assert rules_run() == rules


@pytest.fixture
def data(market):
    return market.rename(market.with_name("my [data] 1"))


def test_files_added_later_rerun_what_depends_on_them(finished, data):
    found = planned(finished[0], data=data)
    assert (found["market"], found["fit"]) == (1, 9)
    assert not found.keys() & {"pseudo_market", "approximation_cells", "return_laws"}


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
    words = [
        sys.executable,
        "-m",
        "dhng",
        "reproduce",
        "--results",
        project / "results" / "reference",
        "--",
        "-n",
    ]
    done = subprocess.run(words, cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode
    assert "`make reference` writes the reference" in done.stdout + done.stderr


def test_a_second_run_is_kept_out(tmp_path):
    fcntl = pytest.importorskip("fcntl")
    (tmp_path / RESULTS).mkdir()
    with (tmp_path / RESULTS / ".lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        assert "another run is writing into" in reproduce(tmp_path, "figure_s1", succeeds=False)
