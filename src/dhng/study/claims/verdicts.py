"""One rule for each kind of claim."""

from dataclasses import dataclass
from typing import NamedTuple

from scipy.special import bdtr, ndtri

VERDICTS = ("holds", "close", "depends", "fails")  # from the best to the worst
JUDGED = ("real", "model")
SHARES = ("all", "most", "insignificant")  # the kinds whose value is a percentage of cases
_EXACT = 1e-4  # percent
_SIMILAR = (0.9, 0.7)


class Finding(NamedTuple):
    """A claim's value in this run.

    cases     the number behind a share
    others    the values under other fair measures of the same statement
    rounding  how far the published value could be off, as it comes from rounded estimates
    """

    value: float
    detail: str = ""
    cases: int = 0
    others: tuple[float, ...] = ()
    rounding: float = 0.0


class Wording(NamedTuple):
    """A claim's kind, and the number in it if it has one, as printed."""

    kind: str
    number: str = ""

    @classmethod
    def parse(cls, published: str) -> "Wording":
        """Parse "0.29", "above 3", or a word such as "most"."""
        kind, _, number = published.partition(" ")
        return cls(kind, number) if kind.isalpha() else cls("number", kind)

    @property
    def decimals(self) -> int:
        return len(self.number.partition(".")[2])


@dataclass(frozen=True)
class Judge:
    """The rules. `match` and `close` are the scorecard's shares for a statistic, and `level` is a test's."""

    match: float
    close: float
    level: float

    @property
    def critical(self) -> float:
        return float(ndtri(1 - self.level / 2))

    def rules(self) -> dict[str, str]:
        match, close, level = (f"{100 * share:g}%" for share in (self.match, self.close, self.level))
        return {
            "number": f"A number holds within {match} of the published one and is close within {close}, "
            "plus its rounding and that of any published estimate that it comes from.",
            "above": "A lower limit holds if our value is above it.",
            "below": "An upper limit holds if our value is below it.",
            "all": "A statement about all cases holds only if it is true of every one.",
            "most": "A statement about most cases holds if it is true of more than half.",
            "significant": f"An effect is significant if it has the stated sign and is at least "
            f"{self.critical:.2f} of our standard errors from zero.",
            "insignificant": "Statistics are largely insignificant if no more of them are significant than "
            f"chance allows, by a binomial test at {level}. The claim fails if half of them are, and "
            "in between it depends on the measure.",
            "similar": f"Series are similar if their correlation is at least {_SIMILAR[0]}, and the claim "
            f"is close from {_SIMILAR[1]}.",
            "small": f"A difference is small if it is within {match}, and the claim is close within {close}.",
            "exact": "A formula holds if it agrees with a separate computation to one part in a million, and "
            f"is close within {close}.",
        }

    def verdict(self, published: str, finding: Finding) -> str:
        """Judge a finding. Where fair measures disagree, the verdict is that it `depends`."""
        wording = Wording.parse(published)
        found = {self._by_rule(wording, value, finding) for value in (finding.value, *finding.others)}
        return found.pop() if len(found) == 1 else "depends"

    def _by_rule(self, wording: Wording, value: float, finding: Finding) -> str:
        close = False
        match wording.kind:
            case "number":
                target = float(wording.number)
                gap = abs(value - target) - 0.5 * 10.0**-wording.decimals - finding.rounding
                holds, close = (gap <= limit * abs(target) for limit in (self.match, self.close))
            case "above":
                holds = value > float(wording.number)
            case "below":
                holds = value < float(wording.number)
            case "all":
                holds = value == 100
            case "most":
                holds = value > 50
            case "significant":
                holds = value >= self.critical
            case "insignificant":
                outside = round(value * finding.cases / 100)
                holds = outside == 0 or 1 - bdtr(outside - 1, finding.cases, self.level) > self.level
                if not holds and value < 50:
                    return "depends"
            case "similar":
                holds, close = (value >= least for least in _SIMILAR)
            case "small":
                holds, close = (abs(value) <= 100 * limit for limit in (self.match, self.close))
            case "exact":
                holds = value <= _EXACT
                close = value <= 100 * self.close
            case _:
                raise ValueError(f"no rule judges {wording.kind!r}")
        return "holds" if holds else "close" if close else "fails"
