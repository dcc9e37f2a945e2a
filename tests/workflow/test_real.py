"""`make real` in a fresh clone of the last commit, against copies of the publishers on loopback."""

import os
import re
import shutil
import subprocess

import pandas as pd
import pytest

from dhng.io.download.sources import SOURCES
from tests.io.download.publishers import publishers

pytestmark = pytest.mark.slow
OPTIONAL = [name for name, source in SOURCES.items() if source.loss]


@pytest.fixture(scope="module")
def clone(project, tmp_path_factory):
    folder = tmp_path_factory.mktemp("a clone")
    subprocess.run(["git", "clone", "--quiet", project, folder], check=True)
    return folder


def make_real(clone, shared_data, down=()):
    """What it printed. The downloads of an earlier call are thrown away, and its environment is kept."""
    shutil.rmtree(clone / "data", ignore_errors=True)
    (clone / "results" / "run" / "report.html").unlink(missing_ok=True)
    kept = {name: value for name, value in os.environ.items() if not re.match("PYTHONPATH|MAKE|DATA", name)}
    with publishers(shared_data / "public", down) as server:
        environment = kept | {"DHNG_MIRROR": server.url, "no_proxy": f"127.0.0.1,{kept.get('no_proxy', '')}"}
        done = subprocess.run(["make", "real"], cwd=clone, env=environment, capture_output=True, text=True)
    printed = done.stdout + done.stderr
    assert done.returncode == 0, printed[-4000:]
    assert (clone / "results" / "run" / "report.html").stat().st_size
    return printed


def test_it_simulates_nothing_and_gives_the_readmes_headline_numbers(clone, shared_data):
    printed = make_real(clone, shared_data)
    assert len(printed.splitlines()) < 60, printed
    ours, reference = (
        pd.read_csv(clone / "results" / name / "scorecard.csv", dtype={"table": str}).set_index(
            ["table", "row", "column"]
        )
        for name in ("run", "reference")
    )
    assert ours["basis"].equals(reference["basis"])
    assert "SIMULATED" not in printed
    assert not (clone / "results" / "run" / "data" / "pseudo").exists()
    for name in ("scorecard", "claims"):
        assert "simulated" not in set(pd.read_csv(clone / "results" / "run" / f"{name}.csv")["basis"])
    # From an independent prototype, in sample and out of it.
    for table, window, expected in (("4", "in", [6.62, 21.68]), ("5", "out", [7.62, 22.47])):
        found = ours.loc[table, "all"].loc[["dhng_opt", "chng_opt"]]
        assert found["value"].tolist() == pytest.approx(expected, rel=0.01)
        assert set(found["basis"]) == {"proxy"}
        # The console leaves out the first day, for which the rival has no forecast.
        shown = re.search(rf"Options, {window}.*?([\d.]+) +([\d.]+)", printed).groups()
        assert list(map(float, shown)) == pytest.approx(found["value"].tolist(), abs=0.01)
    assert "differs" not in set(ours.loc["1", "status"])
    # Each row of the README's first table is a line of the console.
    cell = r" (\d+\.\d+)(?: \([\d.]+\))? \|"
    rows = re.findall(rf"\|{cell * 3}", (clone / "README.md").read_text(encoding="utf-8"))
    assert len(rows) == 4
    for chng, dhng, rival in rows:
        assert re.search(rf"{dhng} +{chng} +{rival}", printed), printed


@pytest.mark.parametrize("name", OPTIONAL)
def test_it_gives_a_report_when_an_optional_source_is_down(clone, shared_data, name):
    printed = make_real(clone, shared_data, [address.file for address in SOURCES[name].addresses])
    assert f"not fetched: {name}\n" in printed
    assert SOURCES[name].by_hand in printed
    scorecard = pd.read_csv(clone / "results" / "run" / "scorecard.csv", dtype=str)
    (basis,) = scorecard.query("table == '3' and row == 'beta' and column == 'dhng_vix'")["basis"]
    assert basis == ("proxy" if name == "total_return" else "real")
    assert ("simulated" in set(scorecard["basis"])) == (name == "surface")
