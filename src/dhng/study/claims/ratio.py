"""Sections 4.2 and 4.6, and Appendix S.2: the path of the variance risk ratio."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from dhng.study.claims.evidence import SOURCES, Evidence, LackingError, share
from dhng.study.claims.verdicts import Finding


def eta_path(evidence: Evidence, target: str) -> pd.Series:
    return evidence.frame("figure_5", target).set_index("date")["eta"]


def quantile(evidence: Evidence, probability: float) -> float:
    return float(eta_path(evidence, "opt").quantile(probability))


def below_one(evidence: Evidence, target: str, years: Sequence[int]) -> Finding:
    eta = eta_path(evidence, target)
    named = eta.index.year.isin(years)
    means = eta.groupby(eta.index.year).mean()
    detail = f"In the other years it is {(eta[~named] < 1).mean():.0%}." if not named.all() else ""
    if low := [str(year) for year in means.index[means < 1]]:
        detail += f" The year's mean is below 1 in {', '.join(low)}."
    return share(eta[named] < 1, "days", detail)


def crisis_peaks(evidence: Evidence, target: str, periods: Sequence[Sequence[str]]) -> Finding:
    eta = eta_path(evidence, target)
    crises = [eta.loc[first:last] for first, last in periods]
    if any(crisis.empty for crisis in crises):
        raise LackingError("the sample does not cover both crises")
    peaks = " and ".join(f"{crisis.max():.2f} on {crisis.idxmax():%Y-%m-%d}" for crisis in crises)
    return Finding(min(crisis.max() for crisis in crises), f"The peaks are {peaks}.")


def _both(evidence: Evidence) -> pd.DataFrame:
    return pd.DataFrame({target: eta_path(evidence, target) for target in SOURCES}).dropna()


def comovement(evidence: Evidence) -> float:
    return np.log(_both(evidence)).corr().iloc[0, 1]


def larger_from_the_index(evidence: Evidence) -> Finding:
    both = _both(evidence)
    return share(both["vix"] > both["opt"], "days")


def model_free(evidence: Evidence) -> Finding:
    month_ends = eta_path(evidence, "vix").resample("ME").last()
    levels = month_ends.corr(evidence.frame("figure_s1")["ratio"])
    in_logs = evidence.results.facts["figure_5"]["model_free_correlation"]
    return Finding(in_logs, f"In levels it is {levels:.2f}.", others=(levels,))


def forecast_error_correlation(evidence: Evidence, target: str) -> float:
    return evidence.facts("figure_s2", target)["correlation"]


def misplaced_forecasts(evidence: Evidence, target: str) -> Finding:
    days = evidence.frame("figure_s2", target)
    rank = days["log_eta"].rank(pct=True)
    cases = ((rank <= 1 / 3, days["error"] < 0), (rank > 2 / 3, days["error"] > 0))
    of_errors = [100 * third[wrong].mean() for third, wrong in cases]
    of_days = [100 * wrong[third].mean() for third, wrong in cases]
    detail = (
        "The lowest third of eta has {:.0f}% of the overpredictions, and the highest {:.0f}% of the "
        "underpredictions. The GARCH overpredicts on {:.0f}% of days in the lowest third, and underpredicts "
        "on {:.0f}% in the highest."
    )
    return Finding(max(of_errors), detail.format(*of_errors, *of_days), others=(max(of_days),))
