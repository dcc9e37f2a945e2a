"""The settings of the scorecard and the report."""

from collections.abc import Mapping
from typing import Annotated, Any

from dhng.settings.section import Positive, Section, Text, one_of, setting

Gaps = Mapping[Annotated[str, one_of("match", "close", "drift")], Positive]


def _gaps(match: float, close: float, drift: float, unit: str) -> Any:
    return setting({"match": match, "close": close, "drift": drift}, unit)


class ScorecardSettings(Section):
    """The largest gap that matches, that is close, and that CI allows against the reference."""

    estimate: Gaps = _gaps(1, 2, 0.1, "published standard errors")
    standard_error: Gaps = _gaps(0.25, 0.5, 0.03, "share of the published value")
    likelihood: Gaps = _gaps(2, 10, 0.5, "points")
    rmse: Gaps = _gaps(0.01, 0.05, 0.002, "share")
    statistic: Gaps = _gaps(0.01, 0.05, 0.002, "share")
    simulation: Gaps = _gaps(0.05, 0.25, 0.002, "percentage points of log implied volatility")


class ReportSettings(Section):
    """The report."""

    comparison: bool = setting(
        True,
        "false leaves out the published values, grades and banners, so that exhibits can go into a paper",
    )
    pdflatex: Text = setting("pdflatex", "the program that compiles report.pdf; without it there is no PDF")
