"""The paper's tables: their marks and notes, and their files in another document."""

import math
import re
import shutil
import subprocess

import pytest

from dhng.report.formats import MINUS
from dhng.report.pdf import compile_pdf, faults
from tests.report.conftest import ODD_TEXT, SPAN, TABLES

SIMULATED = {"basis": "simulated", "note": "the options are simulated"}
PROXY = {"basis": "proxy", "note": "the options come from a surface"}
ABSENT = {"value": math.nan}
OPTION_YEARS = "1996-01-02 to 2020-12-31"
EXTRA = {
    "6/extra_1/(10)": {"value": 0.25, "label": "Tail risk"},
    "6/extra_1_se/(10)": {"value": 0.1, "label": "Tail risk"},
    "6/extra_1_p/(10)": {"value": 0.02, "label": "Tail risk"},
    "6/r2/(10)": {"value": 0.8},
}


def cells(table):
    return [cell for part in table.parts for row in part.rows for cell in row.cells]


def rows_of(table, label):
    rows = [row for part in table.parts for row in part.rows if row.cells[0].text == label]
    return [[cell.text + cell.superscript for cell in row.cells[1:]] for row in rows]


@pytest.mark.parametrize("name", TABLES)
def test_no_published_number_stands_beside_a_simulated_one(make_table, name):
    table = make_table(name, {"*/*/*": SIMULATED})
    assert not any(cell.muted or cell.mark for cell in cells(table))
    assert table.warning == "contains simulated data"
    assert "All our numbers here rest on simulated data" in table.note


def test_each_number_is_marked_by_its_grade_or_its_basis(make_table):
    changes = {"4/vix/dhng_vix": {"value": 9}, "4/*/chng_opt": PROXY, "4/*/dhng_opt": SIMULATED}
    table = make_table("4", changes)
    assert rows_of(table, "VIX") == [["17.49✓", "17.49", "19.81p", "19.81", "9.00≠", "4.31", "9.05s"]]
    assert table.warning == "contains simulated and proxy data"
    assert table.note.count("The options come from a surface.") == 1


def test_without_comparison_only_the_note_names_a_proxy_but_simulated_numbers_keep_their_mark(make_table):
    table = make_table("4", {"4/*/chng_opt": PROXY, "4/*/dhng_opt": SIMULATED}, compare=False)
    assert rows_of(table, "VIX") == [["17.49", "19.81", "4.31", "9.05s"]]
    assert table.warning == "contains simulated data"
    assert "Some numbers are proxies" in table.note
    assert "grey" not in table.note


def test_a_real_result_on_other_days_stands_alone_and_is_not_called_a_proxy(make_table):
    table = make_table("5", {"5/*/*": {"comparable": "False", "span": "2008-01-02 to 2025-12-31"}})
    assert rows_of(table, "VIX") == [["18.33", "19.60", "4.78", "10.03"]]
    assert "prox" not in table.note + table.warning
    assert "The VIX is scored from 2008-01-02 to 2025-12-31." in table.note


@pytest.mark.parametrize("name", TABLES[1:])
def test_every_note_gives_the_days_that_its_numbers_use(make_table, name):
    assert OPTION_YEARS in make_table(name, {"*/*/*": {"span": OPTION_YEARS}}).note


def test_likelihoods_of_different_samples_stand_apart(make_table):
    table = make_table("3", {"3/*/*_opt": {"span": OPTION_YEARS}}, compare=False)
    assert f"{SPAN} for CHNG[VIX] and DHNG[VIX], and from {OPTION_YEARS} for CHNG[Opt] and" in table.note
    headings = [row.cells[0].text for row in table.parts[0].rows if row.is_heading]
    assert headings == [f"Log-likelihoods, {SPAN}", f"Log-likelihoods, {OPTION_YEARS}"]
    assert rows_of(table, "\N{SCRIPT SMALL L}(R)") == [
        ["26,324", "", "26,450", ""],
        ["", "26,438", "", "26,419"],
    ]
    assert rows_of(table, "\N{SCRIPT SMALL L}(R, Opt)") == [["", "48,085", "", "63,101"]]
    assert max(sum(cell.bold for cell in row.cells) for row in table.parts[0].rows) == 1


def test_on_the_papers_sample_the_bold_and_italic_likelihoods_are_the_papers(make_table):
    found = [
        cell for cell in cells(make_table("3", compare=False)) if "," in cell.text and cell.text[0].isdigit()
    ]
    assert [cell.text for cell in found if cell.bold] == ["26,450", "13,917", "36,682", "40,367", "63,101"]
    italic = ["1,602", "7,932", "15,177", "27,857", "28,041", "34,351", "41,501", "54,307"]
    assert [cell.text for cell in found if cell.italic] == italic


def test_a_simulated_likelihood_is_never_bold_beside_real_ones(make_table):
    table = make_table("3", {"3/loglik_r/dhng_opt": SIMULATED | {"value": 99999}})
    bold = [cell.text for cell in cells(table) if cell.bold]
    assert "26,450" in bold
    assert "99,999" not in bold


def test_a_small_standard_error_is_not_printed_as_zero(make_table):
    table = make_table("3", {"3/sigma_e_se/dhng_vix": {"value": 0.00042}}, compare=False)
    assert "0.0004" in [cell.text for cell in cells(table) if cell.in_parentheses]
    tiny = {"3/sigma_e/dhng_vix": {"value": 0.000044}, "3/sigma_e_se/dhng_vix": {"value": 0.000012}}
    assert {"0.00004", "0.00001"} <= {cell.text for cell in cells(make_table("3", tiny, compare=False))}


def test_the_parameters_of_other_models_get_rows(make_table):
    changes = {"3/phi_2/dhng_vix": {"value": 0.25}, "3/skew<i>/dhng_vix": {"value": 0.5}}
    table = make_table("3", changes, compare=False)
    assert rows_of(table, "φ<sub>2</sub>") == [["", "", "0.250", ""]]
    assert rows_of(table, "skew&lt;i&gt;") == [["", "", "0.500", ""]]


def test_our_stars_follow_the_p_value_and_the_papers_are_as_printed(make_table):
    table = make_table("6", {"6/sentiment_p/(2)": {"value": 0.02}})
    assert rows_of(table, "Sentiment")[0][2:4] == [f"{MINUS}0.095**✓", f"{MINUS}0.095***"]
    term_spread = [text for part in rows_of(table, "Term spread") for text in part[1::2]]
    assert [text.count("*") for text in term_spread] == [1, 2, 0, 0, 2, 1, 1, 0, 1]


def test_an_extra_regressor_gets_a_row_under_its_name_and_a_column(make_table):
    (part,) = make_table("6", EXTRA, compare=False).parts
    assert [cell.text for cell in part.header[-1][1:]] == [f"({number})" for number in range(1, 11)]
    (row,) = [row for row in part.rows if row.cells[0].text == "Tail risk"]
    assert [cell.text + cell.stars for cell in row.cells[-2:]] == ["", "0.250**"]


def test_empty_rows_and_columns_are_left_out(make_table):
    table = make_table("4", {"4/*/*_opt": ABSENT, "4/[ad]*/*": ABSENT, "4/vix_*/*": ABSENT}, compare=False)
    assert [cell.text for cell in cells(table)] == ["VIX", "17.49", "4.31"]
    assert "Options are scored" not in table.note


def test_another_market_has_its_own_names_and_nothing_published(make_table):
    table = make_table("4", market="DAX", vix="VDAX")
    assert rows_of(table, "VDAX") == [["17.49", "19.81", "4.31", "9.05"]]
    assert "VIX" not in repr(table)


@pytest.mark.parametrize("compare", [True, False])
def test_the_files_fit_a_12_point_article_which_numbers_them(
    templates, make_table, pdflatex, tmp_path, compare
):
    changes = EXTRA | {"6/extra_1/(10)": {"value": 0.25, "label": ODD_TEXT}}
    changes["*/*/*_opt"] = PROXY | {"span": OPTION_YEARS}
    for table in ("6", "S5"):
        for column in range(1, 10):
            changes[f"{table}/dividend_price_p/({column})"] = {"value": 0.001}
    files = [
        templates.table_file(f"table_{name}", make_table(name, changes, compare=compare)) for name in TABLES
    ]
    assert min(int(size) for text in files for size in re.findall(r"\\fontsize\{(\d+)", text)) >= 8
    packages = re.search(r"\\usepackage\{.*?\}", files[0])[0]
    head = r"\documentclass[12pt]{article}\usepackage[T1]{fontenc}\usepackage{lmodern,caption}" + packages
    head += r"\renewcommand{\thetable}{4.\arabic{table}}"
    body = "\\clearpage\n".join(files)
    (tmp_path / "all.tex").write_text(f"{head}\\begin{{document}}{body}\\end{{document}}", encoding="utf-8")
    assert compile_pdf(tmp_path / "all.tex", tmp_path / "all.pdf", tmp_path / "log", pdflatex) == []
    if shutil.which("pdftotext"):
        text = "".join(subprocess.check_output(["pdftotext", tmp_path / "all.pdf", "-"], text=True).split())
        assert re.findall(r"Table(4\.\d+):", text) == [f"4.{number}" for number in range(1, 12)]
        assert r"\input{other}" in text


def test_latex_faults_are_found(pdflatex, tmp_path):
    source = r"\documentclass{article}\begin{document}\ref{nowhere}\par\rule{30cm}{1pt}\end{document}"
    (tmp_path / "bad.tex").write_text(source)
    found = " ".join(compile_pdf(tmp_path / "bad.tex", tmp_path / "bad.pdf", tmp_path / "log", pdflatex))
    assert "undefined" in found
    assert "Overfull" in found
    assert not faults("Underfull \\hbox")
