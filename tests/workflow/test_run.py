import html
import os
import re
import shutil
import subprocess

import pandas as pd
import pytest

from dhng.report.pdf import faults, why_no_pdf
from tests.workflow.runs import RESULTS, planned, reproduce

# Those that three years of simulated data can give.
TABLES = ["1", "2", "3", "4", "5", "s1", "s2", "s3", "s4"]
FIGURES = ["2", "3", "4", "5", "6", "7", "s1", "s2"]


@pytest.fixture(scope="module")
def results(finished):
    return finished[0] / RESULTS


def test_every_exhibit_exists_and_what_is_simulated_says_so(finished, results):
    assert "The market is SIMULATED" in finished[1]
    assert "dhng download" in finished[1]
    assert all(
        (results / "figures" / f"figure_{name}.{kind}").stat().st_size
        for name in FIGURES
        for kind in ("pdf", "png")
    )
    tables = {name: (results / "tables" / f"table_{name}.tex").read_text() for name in TABLES}
    assert [name for name, text in tables.items() if "simulated data" not in text.lower()] == ["1"]


def test_the_scorecard_has_every_key_and_grades_nothing_simulated(results, paper):
    card = pd.read_csv(results / "scorecard.csv", dtype=str)
    keys = ["table", "row", "column"]
    assert card[keys].to_numpy().tolist() == paper[keys].to_numpy().tolist()
    assert set(card["basis"].dropna()) == {"model", "simulated"}
    assert (card["status"].notna() == (card["table"] == "1")).all()


def test_the_report_draws_no_conclusion_from_simulated_data(results):
    text = " ".join((results / "report.html").read_text(encoding="utf-8").split())
    assert "simulated" in text.lower()
    assert "It does not interpret them." in text
    assert "What replicates" not in text
    assert re.search(r"sample\.end\b.{,80}1997-12-31", text)


def test_the_pdf_has_no_fault(results):
    if reason := why_no_pdf("pdflatex"):
        pytest.skip(reason)
    assert (results / "report.pdf").read_bytes().startswith(b"%PDF")
    assert faults((results / "logs" / "pdflatex.log").read_text()) == []


PROBE = """<iframe src="report.html" style="width:{width}px" onload="
const page = this.contentDocument, root = page.documentElement;
document.body.textContent = [
  [...page.images].filter(image => image.naturalWidth > 500).length,
  page.querySelectorAll('figure.table').length,
  [...page.links].filter(link => !page.getElementById(link.hash.slice(1))).length,
  root.scrollWidth - root.clientWidth,
  this.contentWindow.performance.getEntriesByType('resource').length].join()"></iframe>"""


@pytest.mark.parametrize("width", [380, 1280])
def test_the_page_stands_alone_in_a_browser(results, tmp_path, width):
    if not (browser := shutil.which("chromium") or shutil.which("google-chrome")):
        pytest.skip("needs Chromium")
    source = shutil.copy(results / "report.html", tmp_path)
    (tmp_path / "probe.html").write_text(PROBE.format(width=width))
    flags = [
        "--headless",
        "--disable-gpu",
        "--no-first-run",
        "--disable-background-networking",
        "--disable-sync",
        "--disable-component-update",
        "--host-resolver-rules=MAP * ~NOTFOUND",
        "--allow-file-access-from-files",
    ]
    if os.geteuid() == 0:
        flags.append("--no-sandbox")
    words = [
        browser,
        *flags,
        f"--user-data-dir={tmp_path / 'profile'}",
        "--dump-dom",
        (tmp_path / "probe.html").as_uri(),
    ]
    shown = subprocess.run(words, capture_output=True, text=True, timeout=120, check=True).stdout
    images, tables, *problems = map(int, re.search(r"<body>([\d,]+)", html.unescape(shown))[1].split(","))
    assert images == (results / "report.html").read_text(encoding="utf-8").count("<img ") > len(FIGURES)
    assert tables >= len(TABLES)
    assert problems == [0, 0, 0], f"broken links, overflow, and requests of {source}"


@pytest.mark.slow
def test_snakemakes_own_report(finished):
    reproduce(finished[0], "--report", "provenance.html")
    assert "figure_5.png" in (finished[0] / "provenance.html").read_text(encoding="utf-8")


def test_a_target_builds_only_what_it_needs(tmp_path):
    for_table = {"approximation_errors", "typeset_table_1", "table_1"}
    for_figure = {"pseudo_market", "market", "realized_ratio", "draw_figure", "figure_s1"}
    assert planned(tmp_path, "table_1", "figure_s1").keys() == for_table | for_figure


def test_every_job_has_a_log_and_the_digest_of_its_own_script(project):
    text = "".join(path.read_text() for path in project.glob("workflow/rules/*.smk"))
    rules = [rule for rule in re.split(r"\n *(?:rule|checkpoint)\b", text) if "script:" in rule]
    assert len(rules) > 30
    assert " run:" not in text
    for rule in rules:
        (script,) = re.findall(r'"\.\./scripts/(.+)"', rule)
        assert f'code=code("{script}")' in rule or "code=drawing_code(" in rule, rule
        assert "log:" in rule


def test_a_run_that_is_not_the_reference_fails_its_check_and_cannot_replace_it(finished):
    assert "2/returns/count" in reproduce(finished[0], "check_reference", succeeds=False)
    assert "this run changes sample.start" in reproduce(finished[0], "update_reference", succeeds=False)


@pytest.mark.slow
def test_the_recovery_study(finished, results):
    reproduce(finished[0], "recovery")
    summary = pd.read_csv(results / "recovery" / "summary.csv")
    assert (set(summary["samples"]), set(summary["basis"])) == ({4}, {"simulated"})
