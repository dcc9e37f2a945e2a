"""The report's sections, numbered from its headings.

An <h2> with the class `appendix` gets a letter, and one with the class `plain` no number.
"""

import re
from string import ascii_uppercase
from typing import NamedTuple

from markupsafe import Markup

_HEADING = re.compile(r'<h([23]) id="(\w+)"(?: class="(\w+)")?>(.*?)</h\1>', re.DOTALL)


class Section(NamedTuple):
    label: str
    level: int
    number: str
    title: Markup

    @property
    def heading(self) -> Markup:
        return Markup("{}\N{EM SPACE}{}").format(self.number, self.title) if self.number else self.title

    @property
    def name(self) -> str:
        return f"{'Appendix' if self.number[:1].isalpha() else 'Section'}\N{NO-BREAK SPACE}{self.number}"


def sections_of(text: Markup) -> dict[str, Section]:
    sections: dict[str, Section] = {}
    counts = {"": 0, "appendix": 0, "plain": 0}
    parent = ""
    children = 0
    for level, label, kind, title in _HEADING.findall(text):
        if level == "2":
            counts[kind] += 1
            names = {"": str(counts[kind]), "appendix": ascii_uppercase[counts[kind] - 1], "plain": ""}
            number = parent = names[kind]
            children = 0
        else:
            children += 1
            number = f"{parent}.{children}"
        sections[label] = Section(label, int(level), number, Markup(title))
    return sections


def numbered(text: Markup) -> Markup:
    sections = sections_of(text)
    return Markup(
        _HEADING.sub(
            lambda found: f'<h{found[1]} id="{found[2]}">{sections[found[2]].heading}</h{found[1]}>', text
        )
    )
