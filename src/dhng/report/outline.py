"""The report's sections, numbered from its headings.

An <h2> with the class `appendix` gets a letter, and one with the class `plain` no number.
"""

import re
from string import ascii_uppercase
from typing import NamedTuple

from markupsafe import Markup

_HEADING = re.compile(r'<h([23]) id="(\w+)"(?: class="(\w+)")?>(.*?)</h\1>', re.DOTALL)


class Heading(NamedTuple):
    label: str
    level: int
    number: str
    title: Markup

    @property
    def with_number(self) -> Markup:
        return Markup("{}\N{EM SPACE}{}").format(self.number, self.title) if self.number else self.title

    @property
    def name(self) -> str:
        kind = "Appendix" if self.number[:1].isalpha() else "Section"
        return f"{kind}\N{NO-BREAK SPACE}{self.number}"


def headings_of(text: Markup) -> dict[str, Heading]:
    headings: dict[str, Heading] = {}
    counts = {"": 0, "appendix": 0, "plain": 0}
    parent = ""
    children = 0
    for level, label, kind, title in _HEADING.findall(text):
        if level == "2":
            counts[kind] += 1
            parent = _section_number(kind, counts[kind])
            number = parent
            children = 0
        else:
            children += 1
            number = f"{parent}.{children}"
        headings[label] = Heading(label, int(level), number, Markup(title))
    return headings


def _section_number(kind: str, place: int) -> str:
    if kind == "appendix":
        return ascii_uppercase[place - 1]
    return "" if kind == "plain" else str(place)


def numbered(text: Markup) -> Markup:
    headings = headings_of(text)

    def with_number(found: re.Match[str]) -> str:
        opening = found[0].partition(">")[0]
        return f"{opening}>{headings[found[2]].with_number}</h{found[1]}>"

    return Markup(_HEADING.sub(with_number, text))
