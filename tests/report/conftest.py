"""Invented runs, in the shapes that the workflow's earlier stages write."""

import html
import json
import re
from collections import defaultdict

import pandas as pd
import pytest

from dhng.report.differences import KnownDifference
from dhng.report.document import Document
from dhng.report.pdf import why_no_pdf
from dhng.report.run_results import RunResults
from dhng.report.scorecard import KEY, score
from dhng.report.templates import Templates
from dhng.settings.market import MarketSettings
from dhng.study.cells import Basis
from dhng.study.contests import LABELS, Contest, Referee
from dhng.study.evidence.hedging import HEDGES

ODD_TEXT = r"50%_of $x$ & {y} #1 ~^ \input{other} <m>z</m> 中"
OTHER_MARKET = {"name": "SSE 50 ETF", "series": ["index", "rate"]}
REAL = {"basis": "real", "note": ""}
SPAN = {"first": "1990-01-02", "last": "2021-12-31", "days": 8064}
SUMMARIES = {
    "market": REAL | SPAN | {"files": {"rate": ["rate.csv"]}},
    "options": REAL | SPAN | {"count": 900, "quotes_read": 1000, "forward_sources": {"parity": 900}},
    "claims": {"basis": "missing", "rows": [], "counts": {"judged": 0}},
}


@pytest.fixture(scope="session")
def templates(project):
    return Templates(project / "paper")


@pytest.fixture(scope="session")
def make_cells(paper):
    """The published numbers as real cells of ours, then changed: {"3/lambda/*": {"value": 1}}."""

    def make(changes=None):
        cells = paper.assign(value=paper["published"].astype(float), basis="real", note="", comparable="True")
        cells = cells.drop(columns="published")
        cells.loc[cells["table"] == "1", "basis"] = "model"
        for pattern, values in (changes or {}).items():
            chosen = KnownDifference("", [pattern], "").covers(cells)
            if not chosen.any():
                new = dict(zip(KEY, pattern.split("/"), strict=True)) | {"basis": "real", "note": ""} | values
                cells = pd.concat([cells, pd.DataFrame([new])], ignore_index=True)
                continue
            for name, value in values.items():
                cells.loc[chosen, name] = value
        return cells.assign(reasons=[json.dumps(note.split("; ") if note else []) for note in cells["note"]])

    return make


@pytest.fixture(scope="session")
def pdflatex():
    if reason := why_no_pdf("pdflatex"):
        pytest.skip(reason)
    return "pdflatex"


@pytest.fixture(scope="session")
def write(templates, config, paper, make_cells, tmp_path_factory):
    """Write a report in which every analysis is missing, unless it is given by name."""
    folder = tmp_path_factory.mktemp("run")
    (folder / "figures").mkdir()
    for name in templates.read("figures.yaml"):
        (folder / "figures" / f"{name}.png").touch()

    def run(cells=None, names=None, changed=None, **facts):
        settings = config | {"market": config["market"] | (names or {})}
        cells = make_cells(cells)
        compare = MarketSettings(**settings["market"]).is_papers
        missing = {"basis": "missing", "note": "it was not computed", "rows": []}
        file = {
            "file": ODD_TEXT,
            "role": "index",
            "layout": "plain",
            "sha256": "0" * 64,
            "remarks": "",
            "rows": 5,
            "notes": "",
        } | SPAN
        results = RunResults(
            folder,
            score(paper, cells, config["scorecard"], compare=compare),
            cells,
            defaultdict(
                lambda: missing, dict.fromkeys(templates.read("figures.yaml"), missing) | SUMMARIES | facts
            ),
            pd.DataFrame([file]),
            pd.DataFrame([{"year": 2000, "read": 1000, "delta": 100, "selected": 900}]),
        )
        return Document(templates, results, [], settings, changed or {})

    return run


def words(page):
    return " ".join(html.unescape(re.sub(r"<style.*?</style>|<.*?>", "", page, flags=re.S)).split())


def contest_rows(prices="vix", window="out", model="DHNG[VIX]", basis="real", **errors):
    """The study's rows for these errors on 100 days. The first are the model's."""
    frame = pd.DataFrame(errors, pd.bdate_range("2020", periods=100), dtype=float)
    referee = Referee(pd.DataFrame(), "total", {}, fewest_days=10)
    return referee.rows(Contest(prices, window, model, frame, Basis(basis)), LABELS | HEDGES)
