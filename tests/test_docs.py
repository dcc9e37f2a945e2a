"""The docs' examples run, their links lead somewhere, and the README's figures are the reference's."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from dhng.data.pseudo.sample import simulate_sample
from dhng.data.pseudo.state import Planted
from dhng.report.scorecard import KEY, read_numbers, tally


def examples(page, language):
    return "\n".join(re.findall(rf"```{language}\n(.*?)```", page.read_text(encoding="utf-8"), re.S))


@pytest.fixture
def folder(tmp_path, monkeypatch, project, published):
    world = simulate_sample(Planted(published, 0.09, 0.1), days=800, seed=0, start="2004-01-02")
    for name, column in (("index", "close"), ("vix", "vix")):
        world.market[column].rename("close").rename_axis("date").to_csv(tmp_path / f"{name}.csv")
    world.options[world.options["date"] > "2006-06"].to_csv(tmp_path / "chain.csv", index=False)
    shutil.copytree(project / "config", tmp_path / "config")
    monkeypatch.chdir(tmp_path)
    return tmp_path


@pytest.mark.filterwarnings("error::dhng.ConvergenceWarning", "error::dhng.DataWarning")
@pytest.mark.parametrize("page", ["README.md", "docs/library.md"])
def test_the_python_examples(project, folder, page):
    names = {}
    exec(examples(project / page, "python"), names)
    assert names["fit"].converged
    assert (folder / "fit.json").exists()


def test_the_shell_examples(project, folder):
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    script = examples(project / "docs" / "library.md", "sh")
    printed = subprocess.check_output(["sh", "-ec", script], env=os.environ | {"PATH": path}, text=True)
    assert "dprice_deta" in printed
    assert "implied_vol,standard_error" in printed
    assert len((folder / "daily.csv").read_text().splitlines()) == 800


def test_every_link_leads_somewhere(project):
    for page in [project / "README.md", project / "config" / "README.md", *project.glob("docs/*.md")]:
        for target, anchor in re.findall(r"\]\(([^)#]+)#?([^)]*)\)", page.read_text(encoding="utf-8")):
            assert (page.parent / target).exists(), (page, target)
            if anchor:
                assert (
                    f"# {anchor.replace('-', ' ')}\n"
                    in (page.parent / target).read_text(encoding="utf-8").lower()
                )


def test_the_readmes_figures_are_the_references(project):
    card, text = (
        read_numbers(project / "results" / "reference" / "scorecard.csv"),
        (project / "README.md").read_text(),
    )
    assert (
        "Of the {graded}, {match} match, {close} are close and {differs} differ".format(**tally(card)) in text
    )
    for key in [(table, "vix", f"{model}_vix") for table in "45" for model in ("chng", "dhng")]:
        row = card.set_index(KEY).loc[key]
        assert f"| {row['value']:.4g} | {row['published']} |" in text
