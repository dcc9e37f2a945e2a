"""Invented results, in the shapes that the workflow's earlier stages write."""

import pandas as pd
import pytest

from dhng.report.differences import matching
from dhng.report.paper_tables import paper_table
from dhng.report.pdf import why_no_pdf
from dhng.report.scorecard import KEY, score
from dhng.report.table_numbers import numbers_of
from dhng.report.templates import Templates

ODD_TEXT = r"50%_of $x$ & {y} #1 ~^ \input{other} <m>z</m> 中"
TABLES = ["1", "2", "3", "4", "5", "6", "s1", "s2", "s3", "s4", "s5"]
SPAN = "1990-01-02 to 2021-12-31"


def names(compare=True, market="S&P 500", vix="VIX"):
    """The words for a market, as the workflow passes them."""
    is_papers = market == "S&P 500"
    about = {"name": market, "is_papers": is_papers, "has_vix": True}
    return {"market": about, "vix": vix, "compare": compare and is_papers}


@pytest.fixture(scope="session")
def templates(project):
    return Templates(project / "paper")


@pytest.fixture(scope="session")
def make_cells(paper):
    """The published numbers as real cells of ours, then changed: {"3/lambda/*": {"value": 1}}."""
    usual = {"basis": "real", "note": "", "comparable": "True", "span": SPAN, "label": ""}

    def make(changes=None):
        cells = paper[KEY].assign(value=paper["published"].astype(float), **usual)
        cells.loc[cells["table"] == "1", "basis"] = "model"
        for pattern, values in (changes or {}).items():
            chosen = matching(cells, [pattern])
            if chosen.any():
                cells.loc[chosen, list(values)] = list(values.values())
            else:
                new = dict(zip(KEY, pattern.split("/"), strict=True)) | usual | values
                cells = pd.concat([cells, pd.DataFrame([new])], ignore_index=True)
        return cells.dropna(subset="value")

    return make


@pytest.fixture(scope="session")
def make_table(templates, config, paper, make_cells):
    """One of the paper's tables, from the cells of `make_cells`."""

    def make(name, changes=None, **market):
        words = names(**market)
        cells = make_cells(changes)
        card = score(paper, cells, words["market"]["is_papers"])
        layout = templates.table_layout(f"table_{name}", words | {"config": config})
        return paper_table(layout, numbers_of(name.upper(), cells, card), words["compare"])

    return make


@pytest.fixture(scope="session")
def pdflatex():
    if reason := why_no_pdf("pdflatex"):
        pytest.skip(reason)
    return "pdflatex"
