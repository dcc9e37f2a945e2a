"""The text on invented runs, in which every analysis is missing unless a test supplies it."""

import html
import re
from collections import defaultdict

import pandas as pd
import pytest

from dhng.report.document import Document
from dhng.report.pdf import compile_pdf
from dhng.report.run_results import RunResults
from dhng.report.scorecard import score
from dhng.settings.market import MarketProfile
from tests.report.conftest import ODD_TEXT, OTHER_MARKET

REAL = {"basis": "real", "note": ""}
SPAN = {"first": "1990-01-02", "last": "2021-12-31", "days": 8064}
SUMMARIES = {
    "market": REAL | SPAN,
    "options": REAL | SPAN | {"count": 900, "quotes_read": 1000, "forward_sources": {"parity": 900}},
    "claims": {"basis": "missing", "rows": [], "counts": {"judged": 0}},
}


def holdout(chng, dhng, source="surfaces"):
    proxy = {"basis": "proxy", "note": "other options"}
    rows = [
        proxy
        | {"source": source, "row": "all", "column": column, "value": value, "count": 500, "published": None}
        for column, value in (("chng_vix", chng), ("dhng_vix", dhng))
    ]
    return proxy | {"rows": rows, "sources": [{"source": source, "kind": "quotes", "points": 500} | SPAN]}


def skewness(value):
    row = {
        "source": "skew",
        "measure": "skewness",
        "model": "DHNG[VIX]",
        "dates": 9,
        "horizon": 21,
        "correlation": 0.1,
    }
    return REAL | {"move": 20, "rows": [REAL | SPAN | row | {"market": -2.0, "value": value}]}


@pytest.fixture
def write(templates, config, paper, make_cells, tmp_path):
    (tmp_path / "figures").mkdir()
    for name in templates.read("figures.yaml"):
        (tmp_path / "figures" / f"{name}.png").touch()

    def run(cells=None, names=None, changed=None, **facts):
        settings = config | {"market": config["market"] | (names or {})}
        cells = make_cells(cells)
        compare = MarketProfile.from_config(settings["market"]).is_papers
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
            tmp_path,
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


def abstract(document):
    return words(re.search('<section class="abstract">.*?</section>', document.html(), re.S)[0])


def test_the_verdict_follows_the_signs(write):
    confirmed = abstract(write(figure_holdout=holdout(20, 16), figure_risk_neutral=skewness(-1.0)))
    assert "smaller overall pricing error in each comparison" in confirmed
    assert "cuts the error from 20.0% to 16.0% on 500 option quotes" in confirmed
    assert "falls short on skewness" in confirmed
    mixed = abstract(write(figure_holdout=holdout(16, 20), figure_risk_neutral=skewness(-2.1)))
    assert "in 8 of 9 comparisons" in mixed
    assert "raises the error from 16.0% to 20.0%" in mixed
    assert "falls short" not in mixed
    assert "does no better" in abstract(write({"[45]/*/dhng_*": {"value": 50}}))


def test_no_conclusion_rests_on_simulated_data(write):
    simulated = {"basis": "simulated", "note": "the market is simulated"}
    summaries = {name: SUMMARIES[name] | simulated for name in ("market", "options")}
    text = words(write({"[2-6S]*/*/*": simulated}, **summaries).html())
    assert "This run had no real data" in text
    assert not re.search(r"\b(cuts|raises|beats|has a mean of)\b", text)


def test_another_markets_report_has_no_trace_of_the_papers(write):
    page = write(names=OTHER_MARKET).html()
    assert "SSE 50 ETF returns" in words(page)
    assert not re.search(r"VIX|S&P|\(paper:|[✓≠]|scorecard", words(page))
    assert set(re.findall(r'href="#(\w+)"', page)) <= set(re.findall(r'id="(\w+)"', page))
    assert "Figure 1 and Figure 2 cannot be made: it was not computed." in words(page)


def test_the_report_compiles_in_one_pass_whatever_its_user_wrote(write, pdflatex, tmp_path):
    market = {"name": ODD_TEXT, "vix_name": ODD_TEXT, "rate_name": ODD_TEXT}
    document = write(
        names=market,
        changed={"reading.columns": {"close": ODD_TEXT}},
        figure_holdout=holdout(2, 1, ODD_TEXT),
    )
    source = re.sub(r"\\includegraphics.*", "", document.latex())
    (tmp_path / "report.tex").write_text(source, encoding="utf-8")
    assert compile_pdf(tmp_path / "report.tex", tmp_path / "report.pdf", tmp_path / "log", pdflatex) == []
    assert "No file report.aux" in (tmp_path / "log").read_text()
    assert f"repeated for the {ODD_TEXT}" in words(document.html())


def test_the_papers_exhibits_stand_in_its_order(project):
    text = (project / "paper" / "sections" / "results.jinja").read_text(encoding="utf-8")
    placed = re.findall(r'"(table|figure)_(\d)"', "".join(re.findall(r"show\(.*?\)", text)))
    for kind, count in (("table", 6), ("figure", 7)):
        assert list(dict.fromkeys(int(number) for name, number in placed if name == kind)) == [
            *range(1, count + 1)
        ]


def test_no_number_in_the_prose_is_typed(project, templates):
    texts = [path.read_text(encoding="utf-8") for path in (project / "paper").glob("sections/*.jinja")]
    texts += [
        entry["note"]
        for name in ("figures", "further_tables")
        for entry in templates.read(f"{name}.yaml").values()
    ]
    texts += [entry["reason"] for entry in templates.read("../config/known_differences.yaml")["differences"]]
    prose = re.sub(r"\{\{.*?\}\}|\{%.*?%\}|<(m|eq)>.*?</\1>|<.*?>", "", " ".join(texts), flags=re.S)
    assert len(prose) > 5000
    assert re.findall(r"\S*\d\S*", prose) == []
