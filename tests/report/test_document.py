"""The report of a run that has no narrative, on invented results."""

import html
import re

import pandas as pd
import pytest

from dhng.report.document import Document
from dhng.report.headline import headline
from dhng.report.pdf import compile_pdf
from dhng.report.run_results import RunResults
from dhng.report.scorecard import score
from tests.report.conftest import ODD_TEXT, names

REAL = {"basis": "real", "note": ""}
DAYS = {"first": "2008-01-02", "last": "2021-12-31", "days": 3526}
MODEL_ERRORS = {"mae": 1.0}
FACTS = {
    "market": REAL | {"dividend_yield_assumed": None},
    "options": REAL | DAYS | {"count": 900, "quotes_read": 1000},
    "table_1": dict.fromkeys(("chng", "auxiliary", "dhng"), MODEL_ERRORS)
    | {"consistent": dict.fromkeys(("chng", "auxiliary", "dhng"), MODEL_ERRORS)},
}
CLAIM = {"place": "Section 4", "statement": "It is so.", "measure": "a share", "detail": "", "proxy": ""}
CLAIMS = {
    "counts": {"all": 3, "holds": 1, "close": 0, "depends": 0, "fails": 0},
    "rules": {"all": "A rule."},
    "unassessed": [{"place": "Section 5", "statement": "It needs data."}],
    "rows": [
        CLAIM | REAL | {"shown": "75.5", "verdict": "holds"},
        CLAIM | {"basis": "simulated", "shown": "31.4", "verdict": ""},
    ],
}


def rivals(prices, rival="a regression"):
    """A comparison out of sample, in which each number differs from all others."""
    heading = REAL | DAYS | {"prices": prices, "window": "out", "rival": "simple", "statistic": -2.5}
    row = {"benchmark": rival, "count": 500, "model_rmse": 4.51, "benchmark_rmse": 4.22}
    best = {"rival_label": rival, "chng_rmse": 18.03, "dhng_rmse": 4.51, "rival_rmse": 4.22}
    return {
        "rows": [heading | row | {"model_bias": 0.14, "benchmark_bias": 0.25}],
        "best": [heading | best],
        "definitions": {"simple": "It is simple."},
    }


@pytest.fixture(scope="module")
def write(templates, config, paper, make_cells):
    def run(cells=None, words=None, facts=None, **results):
        words = words or names()
        cells = make_cells(cells)
        file = {"file": ODD_TEXT, "role": "index", "layout": "plain", "sha256": "0123456789abcdef" * 4}
        found = RunResults(
            config=config,
            card=score(paper, cells, words["market"]["is_papers"]),
            cells=cells,
            facts=FACTS | (facts or {}),
            manifest=pd.DataFrame([file]),
            attrition=pd.DataFrame([{"year": 2000, "read": 1000, "delta": 100, "selected": 900}]),
            **results,
        )
        return Document(templates, found, words, narrative=False)

    return run


def text_of(page):
    return " ".join(html.unescape(re.sub(r"<style.*?</style>|<.*?>", " ", page, flags=re.S)).split())


def table_of(page, label):
    return text_of(re.search(f'<figure class="table[^>]* id="{label}">.*?</figure>', page, re.S)[0])


@pytest.fixture(scope="module")
def page(write):
    changes = {"4/vix/chng_vix": {"value": 17.01}, "4/vix/dhng_vix": {"value": 4.02}}
    return write(changes, facts={"rivals_vix": rivals("vix"), "claims": CLAIMS}).html()


@pytest.mark.parametrize(
    ("label", "header", "row"),
    [
        ("main_errors", "CHNG DHNG Prices Days scored ours paper ours paper", "17.01 17.49 4.02 4.31"),
        ("rivals", "CHNG DHNG Rival Best rival t", "18.03 4.51 4.22 A regression \N{MINUS SIGN}2.5"),
        ("all_rivals", "Count DHNG Rival DHNG Rival t", "A regression 500 4.51 4.22 0.14 0.25"),
        ("attrition", "Step Removed Left", "outside the range of deltas 100 900"),
        ("files", "SHA-256", "0123456789abcdef" * 4),
        ("differences", "Close Differ", "Other numbers 1 1"),
    ],
)
def test_our_own_tables_have_each_number_under_its_heading(page, label, header, row):
    assert re.search(f"{header} .*{row}", table_of(page, label))


def test_a_simulated_value_is_not_shown_beside_a_claim(page):
    claims = table_of(page, "claims")
    assert "75.5 holds" in claims
    assert "31.4" not in claims
    assert "The language model that wrote this replication chose the claims" in claims


def test_a_run_without_the_narrative_draws_no_conclusion(page):
    assert "It does not interpret them." in text_of(page)
    assert "Abstract" not in page


def test_what_is_absent_is_listed_once_with_the_data_that_it_needs(write):
    absent = {"table_6": "monthly series", "table_s5": "monthly series", "hedging": "options"}
    no_regressions = {"6/*/*": {"value": float("nan")}, "S5/*/*": {"value": float("nan")}}
    text = text_of(write(no_regressions, absent=absent, failed_fits=["dhng_opt_early"]).html())
    assert "Table 6 and Table S.5. The run would need monthly series." in text
    assert text.count("monthly series") == 1
    assert "The hedging errors. The run would need options." in text
    assert "The fit dhng_opt_early . Its estimation failed" in text
    assert "The variance risk ratio and the economy" not in text


def test_a_simulated_run_says_so_in_its_summary_and_over_each_table(write):
    simulated = {"basis": "simulated", "note": "the market is simulated"}
    facts = {name: FACTS[name] | simulated for name in ("market", "options")}
    page = write({"[2-6S]*/*/*": simulated}, facts=facts).html()
    assert "This run had no real data" in text_of(page)
    for label in ("data_sets", "main_errors", "table_3", "attrition"):
        assert "[contains simulated data]" in table_of(page, label)
    assert "paper" not in table_of(page, "main_errors")


@pytest.mark.parametrize("words", [names(compare=False), names(market="DAX", vix="VDAX")])
def test_without_comparison_nothing_is_published_or_graded(write, words):
    text = text_of(write({"4/*/*": {"value": 1}, "S*/*/*": {"value": 1}}, words).html())
    assert not re.search(r"17\.49|[✓≈≠]|in grey|scorecard", text)


def test_the_pdf_holds_all_that_it_cites_whatever_its_user_wrote(write, pdflatex, tmp_path):
    document = write(
        words=names(market=ODD_TEXT, vix="V_&%"),
        facts={"rivals_held_out": rivals(ODD_TEXT, ODD_TEXT)},
        changed={"reading.columns": {"close": ODD_TEXT}},
        absent={"figure_1": ODD_TEXT},
    )
    (tmp_path / "report.tex").write_text(document.latex(), encoding="utf-8")
    assert compile_pdf(tmp_path / "report.tex", tmp_path / "report.pdf", tmp_path / "log", pdflatex) == []
    page = document.html()
    assert f"repeated on {ODD_TEXT} data" in text_of(page)
    assert set(re.findall(r'href="#(\w+)"', page)) <= set(re.findall(r'id="(\w+)"', page))
    assert set(re.findall(r'<figure[^>]* id="(\w+)"', page)) <= set(
        re.findall(r"\\label\{(\w+)\}", document.latex())
    )


def test_the_console_shows_the_best_rival_beside_both_models_on_the_same_prices(paper, make_cells):
    card = score(paper, make_cells({"[45]/all/*": {"basis": "simulated"}}))
    lines = [
        " ".join(line.split()) for line in headline(card, {"rivals_vix": rivals("vix")}, names()).splitlines()
    ]
    assert lines[1:5] == [
        "DHNG CHNG Best rival",
        "VIX, in sample 4.31 17.49 paper: 4.308 and 17.49",
        "VIX, out of sample 4.51 18.03 4.22 (a) paper: 4.782 and 18.33",
        "Options, in sample (SIMULATED) 9.19 22.88",
    ]
    assert "(a) a regression" in lines


def test_the_readme_of_a_run_names_only_the_files_that_it_has(templates):
    text = templates.render("run_readme.md.jinja", made=["eta_daily.csv"], is_simulated=True)
    assert "`eta_daily.csv`" in text
    assert "data is simulated" in text
    assert not re.search("regression_data|claims.csv|report.pdf", text)
