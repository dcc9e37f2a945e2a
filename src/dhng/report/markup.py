"""Text is written once, in a small subset of HTML, and turned into LaTeX or finished HTML here.

A plain `str` is always text: only `Markup` can carry tags, and no text can carry a LaTeX command. Mathematics
is written in LaTeX, inside <m> in a line or <eq> on a line of its own, and becomes MathML in HTML. A narrow
page breaks an <eq> at each \\qquad or \\allowbreak.
"""

import html
import re
import unicodedata
from collections.abc import Mapping
from html.parser import HTMLParser

from latex2mathml.converter import convert
from markupsafe import Markup

from dhng.latex import escape_latex
from dhng.report.formats import code_point

_SMALL_GREEK = "alpha beta gamma delta zeta eta theta kappa mu nu xi pi rho sigma tau chi psi omega"
_CAPITAL_GREEK = "Gamma Delta Theta Xi Pi Sigma Phi Psi Omega"
_GREEK = (
    {unicodedata.lookup(f"GREEK SMALL LETTER {name}"): f"\\{name}" for name in _SMALL_GREEK.split()}
    | {unicodedata.lookup(f"GREEK CAPITAL LETTER {name}"): f"\\{name}" for name in _CAPITAL_GREEK.split()}
    | {"ε": r"\varepsilon", "λ": r"\lambda", "Λ": r"\Lambda", "φ": r"\varphi"}
)
_RAISED = dict(zip("⁰¹²³⁴⁵⁶⁷⁸⁹⁻", "0123456789-", strict=True))
_MATH = _GREEK | {
    "\N{MINUS SIGN}": "-",
    "\N{MULTIPLICATION SIGN}": r"\times",
    "\N{SCRIPT SMALL L}": r"\ell",
    "\N{DOUBLE-STRUCK CAPITAL P}": r"\mathbb{P}",
    "\N{DOUBLE-STRUCK CAPITAL Q}": r"\mathbb{Q}",
    "≤": r"\leq",
    "≥": r"\geq",
    "≈": r"\approx",
    "≠": r"\neq",
    "±": r"\pm",
    "✓": r"\checkmark",
    "†": r"\dagger",
}
_CHARACTERS = (
    {character: escape_latex(character) for character in "#$%&_{}\\~^<>|"}
    | {character: f"{{{character}}}" for character in "[]*"}  # else arguments of a preceding \\
    | {character: f"${command}$" for character, command in _MATH.items()}
    | {raised: f"$^{{{plain}}}$" for raised, plain in _RAISED.items()}
    | {
        '"': r"\textquotedbl{}",
        "`": r"\textasciigrave{}",
        "\N{NO-BREAK SPACE}": "~",
        "\N{FIGURE SPACE}": r"\hphantom{0}",
        "\N{EM SPACE}": r"\quad{}",
        "\N{EN DASH}": r"\textendash{}",
        "\N{EM DASH}": r"\textemdash{}",
        "\N{RIGHT SINGLE QUOTATION MARK}": "'",
        "“": r"\textquotedblleft{}",
        "”": r"\textquotedblright{}",
    }
)
# The accented letters that pdflatex's T1 fonts have.
_LATIN = re.compile(r"[ -~À-ÖØ-öø-ďĒ-ĥĨ-ķĹ-ľŁ-ňŌ-ťŨ-ž]")
_DATE = re.compile(r"\d{4}(-\d\d){1,2}")
_LIGATURE = re.compile(r"([-,'])(?=\1)")
# A word this long, such as a file's name, may break anywhere.
_LONG_WORD = re.compile(r"\S{24,}")
# A Greek letter on its own is a symbol, and slants as it does in a formula.
_SYMBOL = re.compile(rf"\b[{''.join(_GREEK)}]\b")

_TAGS = {
    "p": ("", "\n\n"),
    "ol": ("\\begin{enumerate}\n", "\\end{enumerate}\n"),
    "ul": ("\\begin{itemize}\n", "\\end{itemize}\n"),
    "li": ("\\item ", "\n"),
    "h2": ("\\section{", "}\n"),
    "h3": ("\\subsection{", "}\n"),
    "b": ("\\textbf{", "}"),
    "i": ("\\textit{", "}"),
    "code": ("\\texttt{", "}"),
    "br": ("\\newline ", ""),
    "sub": ("\\textsubscript{", "}"),
    "sup": ("\\textsuperscript{", "}"),
    "a": ("\\hyperref[{href}]{", "}"),
    "m": ("$", "$"),
    "eq": ("\\begin{equation}", "\\end{equation}\n"),
    "abstract": ("\\begin{abstract}\\noindent ", "\\end{abstract}\n"),
    "references": ("\\begin{references}\n", "\\end{references}\n"),
}
_HTML_BLOCKS = {
    "abstract": ('<section class="abstract"><h2 id="abstract">Abstract</h2>', "</section>"),
    "references": ('<ul class="references">', "</ul>"),
}


def _character(character: str) -> str:
    if character in _CHARACTERS:
        return _CHARACTERS[character]
    return character if _LATIN.match(character) else "".join(map(_character, code_point(character)))


def escape(text: str) -> str:
    """LaTeX that prints `text`. A letter that pdflatex lacks is shown by its code point, as [U+4E2D]."""
    words = []
    for word in re.split(r"[ \t\r\n]+", unicodedata.normalize("NFC", text)):
        joint = r"\allowbreak{}" if _LONG_WORD.search(word) else ""
        escaped = _LIGATURE.sub(r"\1\\/", joint.join(map(_character, word)))
        words.append(_DATE.sub(r"\\mbox{\g<0>}", escaped))
    return " ".join(words)


class _Converter(HTMLParser):
    def __init__(self, blocks: Mapping[str, str]) -> None:
        super().__init__()
        self.blocks = blocks
        self.parts: list[str] = []
        self.in_math = False

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        attributes = {name: value or "" for name, value in attrs}
        self.in_math = tag in ("m", "eq")
        if tag == "exhibit":
            self.parts.append(f"\n{self.blocks[attributes['id']]}\n")
            return
        if attributes.get("class") == "appendix":
            self.parts.append("\\roomforappendix\n")
        self.parts.append(_TAGS[tag][0].replace("{href}", attributes.get("href", "").removeprefix("#")))
        if "id" in attributes:
            self.parts.append(f"\\anchor{{{attributes['id']}}}")

    def handle_endtag(self, tag: str) -> None:
        self.in_math = False
        if tag != "exhibit":
            self.parts.append(_TAGS[tag][1])

    def handle_data(self, data: str) -> None:
        at_line_start = bool(self.parts) and self.parts[-1].endswith("\n")
        if self.in_math:
            self.parts.append(" ".join(data.split()))
        elif text := escape(data.lstrip(" \n") if at_line_start else data):
            self.parts.append(text)


def to_latex(text: str, blocks: Mapping[str, str] | None = None) -> str:
    """Turn markup into LaTeX. `blocks` holds what stands for each `<exhibit id="..."/>`."""
    if not isinstance(text, Markup):
        return escape(str(text))
    converter = _Converter(blocks or {})
    converter.feed(str(text))
    converter.close()
    return "".join(converter.parts)


def _mathml(found: re.Match[str]) -> str:
    # MathML takes these for variables, and would set no space around them.
    source = re.sub(r"\\(log|exp)(?= *[\\\w])(?! *\\left)", r"\\\1\\,", html.unescape(found[2]))
    if found[1] == "m":
        return convert(source)
    parts = "".join(convert(part, display="block") for part in re.split(r"\\qquad|\\allowbreak", source))
    return f'<span class="equation"><span>{parts}</span></span>'


def to_html(text: Markup, blocks: Mapping[str, str]) -> Markup:
    """Turn markup into finished HTML. `blocks` holds what stands for each `<exhibit id="..."/>`."""
    page = _SYMBOL.sub(r"<i>\g<0></i>", str(text))
    page = re.sub(r'<exhibit id="(\w+)"/>', lambda found: blocks[found[1]], page)
    for tag, (start, end) in _HTML_BLOCKS.items():
        page = page.replace(f"<{tag}>", start).replace(f"</{tag}>", end)
    return Markup(re.sub(r"<(m|eq)>(.*?)</\1>", _mathml, page, flags=re.DOTALL))
