"""The workflow as a module, on Windows, and where folders have odd names or cannot be written."""

import os
import re
import sys
from pathlib import Path, PureWindowsPath

import pytest

from tests.workflow.runs import RESULTS, command, run

PARENT = """
module dhng:
    snakefile: {snakefile!r}
    config: {{"results": "out", "data": "market", "sample": {{"start": "1995-01-03"}}}}
    prefix: "paper"

use rule * from dhng as dhng_*

rule mine:
    default_target: True
    input: "paper/out/data/market.parquet"
    output: touch("mine.txt")
    message: "The parent speaks"
"""


@pytest.fixture
def parent(project, tmp_path, market):
    """The command of a workflow that has dhng as a module, and uses no profile."""
    (tmp_path / "Snakefile").write_text(PARENT.format(snakefile=str(project / "workflow" / "Snakefile")))
    return [sys.executable, "-m", "snakemake", "--cores", "1", "--scheduler", "greedy"]


def test_a_module_with_a_prefix_a_partial_config_odd_names_and_a_long_tmpdir(parent, market, tmp_path):
    next(market.glob("DTB3*")).rename(market / "{rate} <old>.csv")
    (long := tmp_path / ("long" * 30)).mkdir()
    said = run(parent, tmp_path, env=os.environ | {"TMPDIR": str(long)})
    assert "The parent speaks" in said
    assert (
        "{rate} <old>.csv" in (tmp_path / "paper" / "out" / "data" / "manifests" / "market.csv").read_text()
    )
    assert not (tmp_path / "out").exists()


def test_a_failing_job_ends_a_run_without_the_profile(parent, market, tmp_path):
    rates = next(market.glob("DTB3*"))
    rates.write_text(re.sub(r"1996-.*\n", "", rates.read_text()))
    assert re.search(f"dhng: error: .*{rates.name}", run(parent, tmp_path, succeeds=False, timeout=120))


def test_paths_have_slashes_on_windows_too(project):
    """There, Snakemake respells a rule's fixed paths with slashes, but not those from input functions."""
    rules = {path.name: path.read_text() for path in project.glob("workflow/rules/*.smk")}
    scope = {"RESULTS": PureWindowsPath(r"results\run")}
    exec(re.search(r"def result\(.*?\n\n\n", rules["common.smk"], re.S)[0], scope)
    assert scope["result"]("fits/a.json") == "results/run/fits/a.json"
    assert [name for name, text in rules.items() for _ in re.findall("RESULTS /", text)] == ["common.smk"]


@pytest.fixture
def unwritable(tmp_path):
    """An environment in which neither the home nor the package's folder can hold a cache, even for root."""
    (tmp_path / "file").touch()
    kept = {name: value for name, value in os.environ.items() if not re.match("XDG_|NUMBA_|MPL", name)}
    return kept | {"HOME": str(tmp_path / "file"), "NUMBA_CACHE_LOCATOR_CLASSES": "UserWideCacheLocator"}


def test_a_read_only_install_compiles_without_a_cache(unwritable, tmp_path):
    script = "import dhng.pricing.black; print('imported')"
    assert run([sys.executable, "-c", script], tmp_path, env=unwritable) == "imported\n"


@pytest.mark.slow
def test_a_read_only_install_runs_the_workflow(unwritable, tmp_path):
    said = run(command("figure_s1"), tmp_path, env=unwritable)
    assert all(line.startswith("dhng: ") for line in said.splitlines()[1:]), said


@pytest.mark.slow
def test_an_environment_with_a_space_in_its_path(tmp_path):
    (tmp_path / "an env").symlink_to(sys.prefix)
    python = tmp_path / "an env" / Path(sys.executable).relative_to(sys.prefix)
    run([python, *command("pseudo_market")[1:]], tmp_path)
    assert (tmp_path / RESULTS / "data" / "pseudo" / "market").exists()
