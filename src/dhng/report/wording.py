"""The study's notes are plain ASCII about the paper's market. Here they get symbols, and the run's names."""

import re
import unicodedata
from collections.abc import Mapping
from typing import Any

from dhng.report.formats import MINUS, SUBSCRIPTS, power_of_ten
from dhng.settings.market import PAPER_MARKET, MarketSettings

GREEK = {
    name: unicodedata.lookup(f"GREEK SMALL LETTER {name.replace('lambda', 'lamda')}")
    for name in (
        "alpha",
        "beta",
        "gamma",
        "zeta",
        "eta",
        "theta",
        "lambda",
        "pi",
        "rho",
        "sigma",
        "phi",
        "omega",
    )
}
# A word that is part of a file's name, a path or a setting's key is left alone.
_START = r"(?<![\w./\\])"
_END = r"(?![\w/\\]|\.\w)"
_LETTER = re.compile(rf"{_START}(Eta|{'|'.join(GREEK)})(?:_(e|\d+))?{_END}")
_POWER = re.compile(rf"{_START}(\d+(?:\.\d+)?)e([-+]?\d{{1,2}}){_END}")
_SIGNS = {
    re.compile(rf"{_START}R2{_END}"): "R\N{SUPERSCRIPT TWO}",
    re.compile(r"(?<![^\s(\[])-(?=\d)|(?<=η )-(?= )"): MINUS,
    re.compile(rf"(?<=(?<![\w./\\])[12]\d{{3}})-(?=[12]\d{{3}}{_END})"): "\N{EN DASH}",
    re.compile(r"(?:(?<=under )|(?<=under P or ))Q\b"): "\N{DOUBLE-STRUCK CAPITAL Q}",
    re.compile(r"(?<=under )P\b"): "\N{DOUBLE-STRUCK CAPITAL P}",
    re.compile(r"(?<= )<=(?= )"): "≤",
    re.compile(r"(?<= )>=(?= )"): "≥",
}
_INDEX = re.compile(rf"{_START}{PAPER_MARKET.vix_name}{_END}")
# The keys of facts that hold words for a reader. Others hold identifiers, or what a user wrote.
_PROSE = frozenset(
    {"note", "label", "name", "model", "benchmark", "reason", "effect", "used", "default", "alternatives"}
    | {"statement", "measure", "published", "printed", "shown", "needed", "detail", "title"}
)


def worded(text: str, market: MarketSettings = PAPER_MARKET) -> str:
    """Typeset a note's symbols. The result is plain text still, so it is escaped wherever it goes."""
    text = _LETTER.sub(lambda found: GREEK[found[1].lower()] + (found[2] or "").translate(SUBSCRIPTS), text)
    text = _POWER.sub(lambda found: power_of_ten(found[1], int(found[2])), text)
    for pattern, sign in _SIGNS.items():
        text = pattern.sub(sign, text)
    return _INDEX.sub(lambda _: market.vix_name, text)


def worded_facts(facts: Any, market: MarketSettings, key: str = "") -> Any:
    """Apply `worded` to the prose of a facts file, at any depth."""
    if isinstance(facts, Mapping):
        return {name: worded_facts(value, market, name) for name, value in facts.items()}
    if isinstance(facts, list):
        return [worded_facts(value, market, key) for value in facts]
    return worded(facts, market) if isinstance(facts, str) and key in _PROSE else facts
