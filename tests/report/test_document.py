"""The text on invented runs, in which every analysis is missing unless a test supplies it."""

import re

import pytest

from dhng.report.pdf import compile_pdf
from tests.report.conftest import ODD_TEXT, OTHER_MARKET, REAL, SPAN, SUMMARIES, words


def holdout(chng, dhng, source="surfaces"):
    proxy = {"basis": "proxy", "note": "other options"}
    rows = [
        proxy
        | {"source": source, "row": "all", "column": column, "value": value, "count": 500, "published": None}
        for column, value in (("chng_vix", chng), ("dhng_vix", dhng))
    ]
    return proxy | {"rows": rows, "sources": [{"source": source, "kind": "quotes", "points": 500} | SPAN]}


def rivals(prices, model, dhng, chng, simple):
    """A contest in sample and one out of it, with the same RMSEs. Every difference is significant."""
    rows = [
        REAL
        | SPAN
        | {"prices": prices, "window": window, "model": model, "rival": rival, "benchmark": label}
        | {"count": 500, "best": rival == "yesterday", "model_rmse": dhng, "benchmark_rmse": rmse}
        | {"model_bias": 0.0, "benchmark_bias": 0.0, "ratio": (rmse / dhng) ** 2, "lags": 5}
        | {"statistic": 3.0 if dhng < rmse else -3.0, "p_value": 0.003}
        for window in ("in", "out")
        for rival, label, rmse in (("chng", "CHNG", chng), ("yesterday", "yesterday's quote", simple))
    ]
    return REAL | {"rows": rows}


def abstract(document):
    return words(re.search('<section class="abstract">.*?</section>', document.html(), re.S)[0])


def conclusion(document):
    return words(re.search('<h2 id="conclusion">.*?<h2', document.html(), re.S)[0])


def test_the_abstract_and_the_conclusion_follow_the_signs(write):
    beaten = write(
        rivals_vix=rivals("vix", "DHNG[VIX]", 5, 18, 4),
        rivals_options=rivals("repeated", "DHNG[Opt]", 8, 22, 4),
    )
    text = abstract(beaten)
    assert "Their VIX results replicate: DHNG cuts" in text
    assert "from 17.5% to 4.3% in sample, and from 18.3% to 4.8% out of sample" in text
    assert "none of its 216 cells differs" in text
    assert (
        "weak rival, though. Out of sample, DHNG loses to yesterday's quote on options (8.0% against" in text
    )
    assert len(text.split()) <= 200
    assert "than CHNG on every set of real prices. But where a contract was quoted" in conclusion(beaten)

    worse = write({"[45]/*/dhng_*": {"value": 50}}, rivals_options=rivals("repeated", "DHNG[Opt]", 8, 7, 9))
    assert not re.search("replicate|cuts|weak rival", abstract(worse))
    assert "DHNG beats yesterday's quote" in abstract(worse)
    assert "no better than CHNG" in conclusion(worse)
    assert "But where" not in conclusion(worse)


def test_what_only_the_html_has_is_named_in_the_pdf_but_not_linked(write):
    document = write(rivals_vix=rivals("vix", "DHNG[VIX]", 5, 18, 4))
    assert "DHNG against every rival" in document.html()
    assert "DHNG against every rival" not in document.latex()
    assert "(Table~H.1)" in document.latex()
    assert r"\hyperlink{duels}{Table~R.1}" in document.latex()


@pytest.mark.parametrize(
    ("assumed", "said"),
    [(None, "include dividends"), (0.0, "have no dividends"), (0.02, "assumed dividend yield")],
)
def test_the_text_says_what_the_returns_hold(write, assumed, said):
    market = SUMMARIES["market"] | {"dividend_yield_assumed": assumed}
    options = SUMMARIES["options"] | {"forward_sources": {"trailing_yield": 900}}
    text = words(write(names=OTHER_MARKET, market=market, options=options).html())
    assert said in text
    assert ("trailing dividend yield" in text) == (assumed is None)


def test_no_conclusion_rests_on_simulated_data(write):
    simulated = {"basis": "simulated", "note": "the market is simulated"}
    summaries = {name: SUMMARIES[name] | simulated for name in ("market", "options")}
    text = words(write({"[2-6S]*/*/*": simulated}, **summaries).html())
    assert "This run had no real data" in text
    assert not re.search(r"\b(cuts|raises|beats|has a mean of)\b", text)


def test_another_markets_report_has_no_trace_of_the_papers(write):
    page = write(names=OTHER_MARKET).html()
    assert "SSE 50 ETF returns" in words(page)
    assert not re.search(r"VIX|S&P|T-bill|the SSE|\(paper:|[✓≠]|scorecard", words(page))
    assert set(re.findall(r'href="#(\w+)"', page)) <= set(re.findall(r'id="(\w+)"', page))
    assert "Figure 1 and Figure 2 cannot be made: it was not computed." in words(page)


def test_the_report_compiles_in_one_pass_whatever_its_user_wrote(write, pdflatex, tmp_path):
    market = {"name": ODD_TEXT, "vix_name": ODD_TEXT, "rate_name": ODD_TEXT}
    document = write(
        names=market,
        changed={"reading.columns": {"close": ODD_TEXT}},
        figure_holdout=holdout(2, 1, ODD_TEXT),
        rivals_held_out=rivals(ODD_TEXT, "DHNG[VIX]", 1, 2, 3),
    )
    source = re.sub(r"\\includegraphics.*", "", document.latex())
    (tmp_path / "report.tex").write_text(source, encoding="utf-8")
    assert compile_pdf(tmp_path / "report.tex", tmp_path / "report.pdf", tmp_path / "log", pdflatex) == []
    assert "No file report.aux" in (tmp_path / "log").read_text()
    assert f"repeated on {ODD_TEXT} data" in words(document.html())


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
