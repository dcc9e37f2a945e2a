"""Invented runs, in the shapes that the workflow's earlier stages write."""

import json

import pandas as pd
import pytest

from dhng.report.differences import KnownDifference
from dhng.report.pdf import why_no_pdf
from dhng.report.scorecard import KEY
from dhng.report.templates import Templates

ODD_TEXT = r"50%_of $x$ & {y} #1 ~^ \input{other} <m>z</m> 中"
OTHER_MARKET = {"name": "SSE 50 ETF", "series": ["index", "rate"]}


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
