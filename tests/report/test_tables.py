import re
import shutil
import subprocess

import pytest
from markupsafe import Markup

from dhng.report.markup import to_latex
from dhng.report.paper_tables import numbers_of, paper_table, standalone_table
from dhng.report.pdf import compile_pdf, faults

TABLES = ["1", "2", "3", "4", "5", "6", "s1", "s2", "s3", "s4", "s5"]
ODD_TEXT = r"50%_of $x & {y} #1 ~^ \input{other} <b>z</b> 中"


def entries(table):
    return [entry for panel in table.panels for row in panel.rows for entry in row.entries]


@pytest.fixture
def build(templates, config, paper, make_cells):
    def run(name, changes=None):
        numbers = numbers_of(name.upper(), make_cells(changes), paper)
        return paper_table(templates.layout(name, config), numbers, [0.1, 0.05, 0.01], compare=True)

    return run


@pytest.mark.parametrize("name", TABLES)
def test_every_published_number_has_its_place(build, paper, name):
    shown = [entry.text for entry in entries(build(name)) if entry.muted and entry.text != "yes"]
    values = [float(text.replace(",", "").replace("\N{MINUS SIGN}", "-")) for text in shown]
    assert sorted(values) == sorted(paper.loc[paper["table"] == name.upper(), "published"].astype(float))


def test_bold_goes_to_the_best_real_likelihood_and_stars_follow_the_p_value(build):
    table = build("3", {"3/loglik_r/dhng_opt": {"value": 99999, "basis": "simulated"}})
    assert "26,450" in [entry.text for entry in entries(table) if entry.bold and not entry.muted]
    assert not any(entry.bold for entry in entries(table) if entry.text == "99,999")
    assert table.warning == "contains simulated data"
    starred = [entry for entry in entries(build("6", {"6/sentiment_p/(2)": {"value": 0.02}})) if entry.stars]
    assert [(entry.text, entry.stars) for entry in starred] == [("\N{MINUS SIGN}0.095", "**")]


def test_only_markup_can_carry_tags(templates, build):
    assert to_latex(Markup("<b>{}</b>").format("<i>&")) == r"\textbf{\textless{}i\textgreater{}\&}"
    table = build("4", {"4/*/*": {"basis": "proxy", "note": ODD_TEXT}})
    page = templates.render("layout/table.html.jinja", table=table, label="a", number="4")
    assert "&lt;b&gt;z&lt;/b&gt;" in page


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
            text.count(r"\input{other}<b>z</b>[U+4E2D]")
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


def test_no_number_in_the_prose_is_typed(project, templates):
    texts = [path.read_text(encoding="utf-8") for path in (project / "paper").glob("sections/*.jinja")]
    texts += [
        entry["note"]
        for name in ("figures", "further_tables")
        for entry in templates.read(f"{name}.yaml").values()
    ]
    texts += [entry["reason"] for entry in templates.read("../config/known_differences.yaml")["differences"]]
    prose = re.sub(r"\{\{.*?\}\}|\{%.*?%\}|<.*?>", "", " ".join(texts), flags=re.S)
    assert len(prose) > 5000
    assert re.findall(r"\S*\d\S*", prose) == []
