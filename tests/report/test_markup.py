import re
import warnings
from xml.etree import ElementTree

from markupsafe import Markup
from matplotlib.figure import Figure

from dhng.report import style
from dhng.report.formats import listed
from dhng.report.markup import to_html, to_latex
from dhng.report.outline import headings_of
from tests.report.conftest import ODD_TEXT


def test_only_markup_can_carry_tags_or_mathematics():
    assert to_latex(Markup("<b>{}</b>").format("<i>&")) == r"\textbf{\textless{}i\textgreater{}\&}"
    text = Markup("<p>{}</p>").format(r"<m>\input{x}</m>")
    assert r"\input" not in to_latex(text)
    assert "<math" not in to_html(text, {})
    assert listed(["<", Markup("<i>a</i>")]) == Markup("&lt; and <i>a</i>")


def test_one_formula_gives_both_latex_and_mathml():
    text = Markup(r"<m>\eta_t &lt; 1</m><eq>a = 1, \qquad b = 2</eq>")
    assert to_latex(text) == "$\\eta_t < 1$\\begin{equation}a = 1, \\qquad b = 2\\end{equation}\n"
    formulas = re.findall("<math.*?</math>", to_html(text, {}))
    assert ["".join(ElementTree.fromstring(found).itertext()) for found in formulas] == [
        "ηt<1",
        "a=1,",
        "b=2",
    ]


def test_sections_and_appendices_are_numbered_apart():
    text = (
        '<h2 id="a">A</h2><h3 id="b">B</h3><h2 id="c" class="plain">C</h2><h2 id="d" class="appendix">D</h2>'
    )
    assert [heading.number for heading in headings_of(Markup(text)).values()] == ["1", "1.1", "", "A"]


def test_a_users_text_in_a_figure_is_neither_mathematics_nor_a_missing_glyph(tmp_path):
    with style.styled(), warnings.catch_warnings(action="error"):
        figure = Figure(figsize=(5, 1))
        figure.subplots()
        figure.suptitle(style.printable(ODD_TEXT + r" $\nosuch$"))
        style.save(figure, tmp_path / "odd.png")
    assert "[U+4E2D]" in figure.get_suptitle()
