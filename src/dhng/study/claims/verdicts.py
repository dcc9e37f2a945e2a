"""The rule that judges each kind of claim."""

from typing import NamedTuple

from scipy.special import bdtrc, ndtri

VERDICTS = ("holds", "close", "depends", "fails")
SIGNIFICANCE = 0.05
_CRITICAL_T = float(ndtri(1 - SIGNIFICANCE / 2))
_SIMILAR = 0.9
_NEARLY_SIMILAR = 0.7

RULES = {
    "above": "A claim that a number exceeds a limit holds if our value does.",
    "all": "A statement about all cases holds only if it is true of every case.",
    "most": "A statement about most cases holds if it is true of more than half of them.",
    "significant": f"An estimate is significantly positive if its t statistic is at least {_CRITICAL_T:.2f}.",
    "insignificant": (
        "Statistics are largely insignificant if no more of them are significant than chance allows, by a "
        f"binomial test at {SIGNIFICANCE:.0%}. The claim fails if half of them are significant. In between, "
        'the verdict depends on how "largely" is read.'
    ),
    "similar": (
        f"Two series are similar if their correlation is at least {_SIMILAR}. The claim is close if the "
        f"correlation is at least {_NEARLY_SIMILAR}."
    ),
}


class Measurement(NamedTuple):
    """A claim's value in one run.

    If the value is a percentage of cases, `cases` is their number. `alternative` is the value under another
    fair way to measure the same statement.
    """

    value: float
    detail: str = ""
    cases: int = 0
    alternative: float | None = None


def verdict(published: str, measurement: Measurement) -> str:
    """Judge a measurement by the rule that `published` names. If two fair measures disagree, it "depends"."""
    found = _apply_rule(published, measurement.value, measurement.cases)
    if measurement.alternative is None:
        return found
    if _apply_rule(published, measurement.alternative, measurement.cases) == found:
        return found
    return "depends"


def _apply_rule(published: str, value: float, cases: int) -> str:
    match published.split():
        case ["above", limit]:
            holds = value > float(limit)
        case ["all"]:
            holds = value == 100
        case ["most"]:
            holds = value > 50
        case ["significant"]:
            holds = value >= _CRITICAL_T
        case ["insignificant"]:
            significant = round(value * cases / 100)
            holds = bdtrc(significant - 1, cases, SIGNIFICANCE) > SIGNIFICANCE
            if not holds and value < 50:
                return "depends"
        case ["similar"]:
            holds = value >= _SIMILAR
            if not holds and value >= _NEARLY_SIMILAR:
                return "close"
        case _:
            raise ValueError(f"no rule judges a claim that is published as {published!r}")
    return "holds" if holds else "fails"
