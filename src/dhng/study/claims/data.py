"""Section 4.1: the sample."""

import numpy as np
import pandas as pd

from dhng.study.claims.evidence import Evidence, LackingError, share
from dhng.study.claims.verdicts import Finding
from dhng.study.partitions import partitions

_POOL = ["not_most_liquid", "thinned", "selected"]  # the quotes that pass every filter


def table_cell(evidence: Evidence, table: str, row: str, column: str, scale: float = 1.0) -> float:
    return scale * evidence.cell(table, row, column)


def _quotes(evidence: Evidence) -> pd.DataFrame:
    if evidence.results.run.is_surface:
        raise LackingError("a surface has no quotes to count")
    return evidence.panel()


def daily_pool(evidence: Evidence, year: int) -> float:
    days = _quotes(evidence)["date"].drop_duplicates().dt.year.eq(year).sum()
    if not days:
        raise LackingError(f"there are no options in {year}")
    attrition = evidence.results.frames["attrition"]
    return attrition.loc[attrition["year"] == year, _POOL].to_numpy().sum() / days


def full_days(evidence: Evidence, count: int) -> Finding:
    return share(_quotes(evidence).groupby("date").size() == count, "days")


def volatility_premium(evidence: Evidence) -> float:
    return evidence.cell("2", "vix", "mean") - evidence.cell("2", "returns", "std")


def shapes(evidence: Evidence) -> Finding:
    returns, index = (
        {name: evidence.cell("2", row, name) for name in ("skewness", "kurtosis")}
        for row in ("returns", "vix")
    )
    holds = [returns["skewness"] < 0, index["skewness"] > 0, returns["kurtosis"] > 3]
    return share([*holds, index["kurtosis"] < returns["kurtosis"]], "comparisons")


def group_rows(evidence: Evidence, by: str = "") -> list[str]:
    """Name the tables' rows for the groups of options, or for those by "delta", "dtm" or "vix"."""
    empty = evidence.panel()[:0].assign(vix=np.nan)
    return [row for row, _ in partitions(empty) if row.startswith(by)]


def _volatilities(evidence: Evidence, by: str) -> list[float]:
    return [evidence.cell("2", row, "implied_vol") for row in group_rows(evidence, by)]


def smirk(evidence: Evidence) -> float:
    volatilities = _volatilities(evidence, "delta")
    return volatilities[-1] - max(volatilities[:3])


def flat_term_structure(evidence: Evidence) -> float:
    return float(np.ptp(_volatilities(evidence, "dtm")) / np.ptp(_volatilities(evidence, "delta")))


def rises_with_the_index(evidence: Evidence) -> Finding:
    return share(np.diff(_volatilities(evidence, "vix")) > 0, "steps")
