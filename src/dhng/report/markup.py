"""Text is written once, in a small subset of HTML, and turned into LaTeX here.

A plain `str` is always text: only `Markup` can carry tags, and no text can carry a LaTeX command.
"""

import re
import unicodedata
from collections.abc import Mapping
from html.parser import HTMLParser

from markupsafe import Markup

_MATH = {
    "\N{MINUS SIGN}": "-",
    "\N{MULTIPLICATION SIGN}": r"\times",
    "\N{SCRIPT SMALL L}": r"\ell",
    "\N{DOUBLE-STRUCK CAPITAL P}": r"\mathbb{P}",
    "\N{DOUBLE-STRUCK CAPITAL Q}": r"\mathbb{Q}",
    "\N{GREEK SMALL LETTER LAMDA}": r"\lambda",
    "\N{GREEK SMALL LETTER PHI}": r"\varphi",
    "≤": r"\leq",
    "≥": r"\geq",
    "≈": r"\approx",
    "≠": r"\neq",
    "±": r"\pm",
    "✓": r"\checkmark",
} | {
    unicodedata.lookup(f"GREEK SMALL LETTER {name}"): f"\\{name}"
    for name in ("alpha", "beta", "gamma", "zeta", "eta", "theta", "pi", "rho", "sigma", "omega")
}
_CHARACTERS = (
    {character: f"\\{character}" for character in "#$%&_{}"}
    | {character: f"{{{character}}}" for character in "[]*"}  # else arguments of a preceding \\
    | {character: f"${command}$" for character, command in _MATH.items()}
    | {
        "\\": r"\textbackslash{}",
        "~": r"\textasciitilde{}",
        "^": r"\textasciicircum{}",
        "<": r"\textless{}",
        ">": r"\textgreater{}",
        "|": r"\textbar{}",
        '"': r"\textquotedbl{}",
        "`": r"\textasciigrave{}",
        "\N{NO-BREAK SPACE}": "~",
        "\N{EN DASH}": r"\textendash{}",
        "\N{EM DASH}": r"\textemdash{}",
        "\N{RIGHT SINGLE QUOTATION MARK}": "'",
        "“": r"\textquotedblleft{}",
        "”": r"\textquotedblright{}",
    }
)
# The accented letters that pdflatex's T1 fonts have.
_LATIN = re.compile(r"[ -~À-ÖØ-öø-ďĒ-ĥĨ-ķĹ-ľŁ-ňŌ-ťŨ-ž]")
_LIGATURE = re.compile(r"([-,'])(?=\1)")
# A word this long, such as a file's name, may break anywhere.
_LONG_WORD = re.compile(r"\S{24,}")

_TAGS = {
    "p": ("", "\n\n"),
    "ul": ("\\begin{itemize}\n", "\\end{itemize}\n"),
    "li": ("\\item ", "\n"),
    "h2": ("\\section{", "}\n"),
    "h3": ("\\subsection*{", "}\n"),
    "b": ("\\textbf{", "}"),
    "i": ("\\textit{", "}"),
    "code": ("\\texttt{", "}"),
    "sub": ("\\textsubscript{", "}"),
    "sup": ("\\textsuperscript{", "}"),
    "a": ("\\hyperref[{href}]{", "}"),
}


def _character(character: str) -> str:
    if character in _CHARACTERS:
        return _CHARACTERS[character]
    return character if _LATIN.match(character) else f"{{[}}U+{ord(character):04X}{{]}}"


def escape(text: str) -> str:
    """LaTeX that prints `text`. A letter that pdflatex lacks is shown by its code point, as [U+4E2D]."""
    words = []
    for word in re.split(r"[ \t\r\n]+", unicodedata.normalize("NFC", text)):
        joint = r"\allowbreak{}" if _LONG_WORD.search(word) else ""
        words.append(_LIGATURE.sub(r"\1\\/", joint.join(map(_character, word))))
    return " ".join(words)


class _Converter(HTMLParser):
    def __init__(self, blocks: Mapping[str, str]) -> None:
        super().__init__()
        self.blocks = blocks
        self.parts: list[str] = []

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        attributes = {name: value or "" for name, value in attrs}
        if tag == "exhibit":
            self.parts.append(f"\n{self.blocks[attributes['id']]}\n")
        else:
            self.parts.append(_TAGS[tag][0].replace("{href}", attributes.get("href", "").removeprefix("#")))

    def handle_endtag(self, tag: str) -> None:
        if tag != "exhibit":
            self.parts.append(_TAGS[tag][1])

    def handle_data(self, data: str) -> None:
        at_line_start = bool(self.parts) and self.parts[-1].endswith("\n")
        if text := escape(data.lstrip(" \n") if at_line_start else data):
            self.parts.append(text)


def to_latex(text: str, blocks: Mapping[str, str] | None = None) -> str:
    """`blocks` holds the LaTeX that stands for each `<exhibit id="..."/>`."""
    if not isinstance(text, Markup):
        return escape(str(text))
    converter = _Converter(blocks or {})
    converter.feed(str(text))
    converter.close()
    return "".join(converter.parts)


def to_html(text: Markup, blocks: Mapping[str, str]) -> Markup:
    """`blocks` holds the HTML that stands for each `<exhibit id="..."/>`."""
    return Markup(re.sub(r'<exhibit id="(\w+)"/>', lambda found: blocks[found[1]], str(text)))
