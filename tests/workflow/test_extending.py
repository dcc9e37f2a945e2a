"""The page "Extending the paper", followed from top to bottom on the public data."""

import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import dhng
from dhng.report.pdf import why_no_pdf
from tests.workflow.runs import run

pytestmark = pytest.mark.skipif(bool(why_no_pdf("pdflatex")), reason="needs TeX")


def follow(page, folder):
    """Save each block that names a file, run the others, and return the names that the Python defines."""
    names = {}
    for language, block in re.findall(r"```(\w+)\n(.*?)```", page.read_text(encoding="utf-8"), re.S):
        if named := re.match(r"[#%] (\w+\.\w+)\n", block):
            Path(named[1]).write_text(block)
        elif language == "python":
            exec(block, names)
        else:
            for words in map(shlex.split, block.splitlines()):
                run([sys.executable, "-m", *words] if words[0] == "dhng" else words, folder)
    return names


@pytest.fixture(scope="module")
def followed(project, shared_data, tmp_path_factory):
    folder = tmp_path_factory.mktemp("extending")
    shutil.copytree(shared_data / "public", folder / "data", copy_function=shutil.copyfile)
    (folder / "data").chmod(0o755)
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(folder)
        return folder, follow(project / "docs" / "extending.md", folder)


def test_a_later_sample_is_real_and_its_note_gives_its_days(followed):
    folder, names = followed
    eta = names["eta"].query("fit == 'dhng_vix_full'")
    assert eta.index[-1] == pd.Timestamp("2025-12-31")
    assert set(eta["basis"]) == {"real"}
    note = (folder / "results" / "later" / "tables" / "table_5.tex").read_text(encoding="utf-8")
    assert r"The VIX is scored from \mbox{2016-01-04} to \mbox{2025-12-31}" in note
    assert r"Options are scored from \mbox{2016-01-04} to \mbox{2020-12-31}" in note


def test_the_pasted_table_has_the_new_regressor_and_the_documents_number(followed):
    folder, names = followed
    assert names["monthly"].index[-1] > "2021-12"
    text = " ".join(subprocess.check_output(["pdftotext", folder / "thesis.pdf", "-"], text=True).split())
    assert "Table 1 adds tail risk" in text
    assert "Table 1:" in text
    assert "Tail risk" in text
    assert "Overfull" not in (folder / "thesis.log").read_text(errors="replace")


def test_a_short_law_gives_the_same_fit_in_python_and_in_the_workflow(followed):
    folder, names = followed
    assert len((folder / "skewed.py").read_text().splitlines()) < 40
    skewed = names["skewed"]
    assert skewed.converged
    assert skewed.estimates.loc["skew", "estimate"] > 1
    u = np.linspace(-60, 60, 120_001)
    assert np.trapezoid(u * np.exp(skewed.model.error_law.log_density(u)), u) == pytest.approx(0, abs=1e-6)
    from_workflow = dhng.load(folder / "results" / "skewed" / "fits" / "dhng_vix_full.json")
    for name in ("nu", "skew"):
        expected = skewed.estimates.loc[name, "estimate"]
        assert from_workflow.estimates.loc[name, "estimate"] == pytest.approx(expected, rel=0.02)
