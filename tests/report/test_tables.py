import shutil
import subprocess

import pytest

from dhng.report.formats import MINUS
from dhng.report.paper_tables import paper_table, standalone_table
from dhng.report.pdf import compile_pdf, faults
from dhng.report.table import Entry, Panel, Row, Table
from dhng.report.table_numbers import numbers_of
from dhng.settings.market import MarketSettings
from tests.report.conftest import ODD_TEXT, OTHER_MARKET

TABLES = ["1", "2", "3", "4", "5", "6", "s1", "s2", "s3", "s4", "s5"]


def entries(table):
    return [entry for panel in table.panels for row in panel.rows for entry in row.entries]


def marks(table):
    """The text of each header and entry that carries a mark."""
    names = [entry for panel in table.panels for entry in panel.header[-1]]
    return {entry.text: entry.mark for entry in names + entries(table) if entry.mark}


def row_of(table, label):
    (row,) = [row for panel in table.panels for row in panel.rows if row.entries[0].text == label]
    return [entry.text for entry in row.entries[1:]]


@pytest.fixture
def build(templates, config, paper, make_cells):
    def run(name, changes=None, market=None):
        settings = config | {"market": config["market"] | (market or {})}
        profile = MarketSettings(**settings["market"])
        numbers = numbers_of(name.upper(), make_cells(changes), paper, profile)
        return paper_table(templates.layout(name, settings, True), numbers, [0.1, 0.05, 0.01], compare=True)

    return run


@pytest.mark.parametrize("name", TABLES)
def test_each_published_number_stands_beside_ours_unless_that_is_simulated(build, paper, name):
    found = entries(build(name))
    pairs = [(found[place - 1].text, entry.text) for place, entry in enumerate(found) if entry.muted]
    ours, theirs = (
        [float(pair[side].replace(",", "").replace(MINUS, "-")) for pair in pairs] for side in (0, 1)
    )
    assert theirs == pytest.approx(ours, abs=1e-9)
    assert len(pairs) == (paper["table"] == name.upper()).sum()
    assert not any(entry.muted for entry in entries(build(name, {"*/*/*": {"basis": "simulated"}})))


def test_a_note_dates_the_fits_by_their_data(templates, config, paper, make_cells):
    cells = make_cells()
    late, whole = "2025-01-06 to 2025-12-30", "2023-01-05 to 2025-12-30"
    cells["span"] = cells["column"].str.endswith("_opt").map({True: late, False: whole})
    text = standalone_table(templates, "3", cells, paper, config).replace("\\mbox{", "").replace("}", "")
    assert f"{whole} for the VIX and {late} for options." in text


@pytest.mark.parametrize("name", TABLES)
def test_a_column_has_one_number_of_digits(build, name):
    for panel in build(name).panels:
        rows = [row.entries for row in panel.rows if not row.is_heading]
        for index in (index for index, kind in enumerate(panel.columns) if kind == "r"):
            assert (
                len(
                    {
                        len(row[index].text.partition(".")[2] + row[index].padding)
                        for row in rows
                        if row[index].text
                    }
                )
                == 1
            )


def test_a_basis_is_marked_once_for_all_that_share_it(build):
    simulated = {"basis": "simulated", "note": "the options are simulated"}
    whole = build("4", {"4/*/*": simulated})
    assert (marks(whole), len(whole.legend), whole.warning) == ({}, 1, "contains simulated data")
    assert marks(build("4", {"4/*/*_opt": simulated})) == {"CHNG[Opt]": "s", "DHNG[Opt]": "s"}
    assert marks(build("4", {"4/dtm_*/*": simulated})) == {"By maturity": "s"}
    assert marks(build("4", {"4/all/*": simulated})) == {"All options": "s"}
    assert marks(build("4", {"4/all/dhng_opt": simulated})) == {"9.19": "s"}


def test_a_reason_that_two_notes_share_is_given_once(build):
    table = build("6", {"6/*/*": {"basis": "proxy", "note": "first"}, "6/*/(9)": {"note": "first; second"}})
    assert " ".join(table.legend).lower().count("first") == 1
    assert marks(table) == {"(9)": "p"}


def test_a_proxy_shows_its_gap_but_a_count_over_other_days_stands_alone(build):
    changes = {"2/all/*": {"basis": "proxy"}, "2/all/price": {"value": 60.0}}
    table = build("2", changes | {"2/all/count": {"value": 336, "comparable": "False"}})
    assert row_of(table, "All options") == [
        "18.47",
        "18.47",
        "0.00",
        "60.00",
        "63.63",
        "\N{MINUS SIGN}3.63",
        "336",
        "",
    ]


def test_what_is_missing_is_left_out_with_its_reason(build):
    missing = {"basis": "missing", "note": "there are no options", "value": float("nan")}
    table = build("4", {"4/*/*_opt": missing, "4/[ad]*/*": missing, "4/vix_*/*": missing})
    assert [[entry.text for entry in row.entries] for row in table.panels[0].rows] == [
        ["VIX", "17.49", "17.49", "4.31", "4.31"]
    ]
    assert " ".join(table.legend).count("there are no options") == 1
    absent = build("s3", {"S3/*/*": missing})
    assert (absent.panels, absent.note) == ([], "there are no options")


def test_another_market_has_its_own_names_and_nothing_published(build):
    table = build("4", market=OTHER_MARKET)
    assert [entry.text for entry in table.panels[0].head[-1]] == ["", "CHNG[Opt]", "DHNG[Opt]"]
    assert not any(entry.muted or "VIX" in entry.text for entry in entries(table))
    assert not table.legend
    renamed = build("4", market={"name": "DAX", "vix_name": "VDAX"})
    assert row_of(renamed, "VDAX") == ["17.49", "19.81", "4.31", "9.05"]


def test_a_long_table_is_cut_between_rows_but_not_before_a_standard_error():
    rows = [Row([Entry(str(index)), Entry("1")], attached=index % 2 == 0) for index in range(1, 201)]
    pages = Table("", [Panel(["l", "r"], [[Entry(), Entry()]], rows)]).pages()
    assert len(pages) == 4
    assert [row for (panel,) in pages for row in panel.rows] == rows
    assert not any(panel.rows[0].attached for (panel,) in pages)


def test_bold_goes_to_the_best_real_likelihood_and_stars_follow_the_p_value(build):
    table = build("3", {"3/loglik_r/dhng_opt": {"value": 99999, "basis": "simulated"}})
    assert "26,450" in [entry.text for entry in entries(table) if entry.bold and not entry.muted]
    assert not any(entry.bold for entry in entries(table) if entry.text == "99,999")
    assert table.warning == "contains simulated data"
    starred = [entry for entry in entries(build("6", {"6/sentiment_p/(2)": {"value": 0.02}})) if entry.stars]
    assert [(entry.text, entry.stars) for entry in starred] == [("\N{MINUS SIGN}0.095", "**")]


def test_each_table_compiles_alone_and_a_users_text_stays_text(
    templates, config, paper, make_cells, pdflatex, tmp_path
):
    cells = make_cells({"*/*/*": {"basis": "simulated", "note": ODD_TEXT}})
    body = "\\clearpage\n".join(standalone_table(templates, name, cells, paper, config) for name in TABLES)
    head = r"\documentclass{article}\usepackage[T1]{fontenc}\usepackage{lmodern,amssymb,booktabs}"
    head += r"\usepackage[margin=1in]{geometry}"
    (tmp_path / "all.tex").write_text(f"{head}\\begin{{document}}{body}\\end{{document}}", encoding="utf-8")
    assert compile_pdf(tmp_path / "all.tex", tmp_path / "all.pdf", tmp_path / "log", pdflatex) == []
    if shutil.which("pdftotext"):
        text = "".join(subprocess.check_output(["pdftotext", tmp_path / "all.pdf", "-"], text=True).split())
        assert (
            text.count(r"\input{other}<m>z</m>[U+4E2D]")
            == text.count("[containssimulateddata]")
            == len(TABLES)
        )


def test_latex_faults_are_found(pdflatex, tmp_path):
    source = r"\documentclass{article}\begin{document}\ref{nowhere}\par\rule{30cm}{1pt}\end{document}"
    (tmp_path / "bad.tex").write_text(source)
    found = " ".join(compile_pdf(tmp_path / "bad.tex", tmp_path / "bad.pdf", tmp_path / "log", pdflatex))
    assert "undefined" in found
    assert "Overfull" in found
    assert not faults("Underfull \\hbox")
