"""The value of each claim in config/claims.yaml, from the function that has the claim's name."""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from dhng.study.cells import Basis
from dhng.study.claims.evidence import Evidence, NoEvidenceError
from dhng.study.claims.verdicts import SIGNIFICANCE, Measurement
from dhng.study.section5_economy.variables import OWN_COLUMNS, PREMIUM

_CURVATURE_SIGNS = {"2001": 1, "2002": 1, "2005": -1, "2006": -1}  # a U is positive
_CALM_YEARS = (1993, 1994, 1995, 2004, 2005, 2006, 2007, 2017)
_CRISES = (("2008-09-15", "2009-03-14"), ("2020-03-01", "2020-08-31"))
_FIRST_FEW_LAGS = 5


def kernel_curvature_by_year(evidence: Evidence) -> Measurement:
    by_year = evidence.facts_of("figure_1", "market")["by_year"]

    def as_published(measure: str) -> Measurement:
        agrees = []
        for year, sign in _CURVATURE_SIGNS.items():
            curvature = by_year.get(year, {}).get(measure)
            if curvature is None:
                raise NoEvidenceError
            agrees.append(sign * curvature > 0)
        return _share(agrees, "years")

    central = as_published("market_central_curvature").value
    remark = f"For returns within one standard deviation of zero, it is true of {central:.0f}% of the years."
    return _with_alternative(as_published("market_curvature"), central, remark)


def kernel_shapes(evidence: Evidence) -> Measurement:
    starts = evidence.facts_of("figure_2")["starts"]
    low = starts["low"]["curvature"]
    high = starts["high"]["curvature"]
    if low is None or high is None:  # too few paths were simulated
        raise NoEvidenceError
    return _share([low < 0, high > 0], "kernels")


def formula_most_accurate(evidence: Evidence) -> Measurement:
    table = evidence.frame("table_1")

    def most_accurate(suffix: str) -> Measurement:
        errors = table[[f"{formula}_{suffix}" for formula in ("dhng", "auxiliary", "chng")]]
        return _share(errors.abs().idxmin(axis=1) == f"dhng_{suffix}", "options")

    consistent = most_accurate("consistent").value
    remark = f"With one day count for prices and implied volatilities, it is true of {consistent:.0f}%."
    return _with_alternative(most_accurate("against_exact"), consistent, remark)


def zeta_significant_vix(evidence: Evidence) -> Measurement:
    return _t_statistic(evidence, "zeta", "dhng_vix")


def zeta_significant_options(evidence: Evidence) -> Measurement:
    return _t_statistic(evidence, "zeta", "dhng_opt")


def sigma_significant_vix(evidence: Evidence) -> Measurement:
    return _t_statistic(evidence, "sigma", "dhng_vix")


def sigma_significant_options(evidence: Evidence) -> Measurement:
    return _t_statistic(evidence, "sigma", "dhng_opt")


def eta_paths_agree(evidence: Evidence) -> Measurement:
    from_vix = np.log(_eta(evidence, "vix"))
    from_options = np.log(_eta(evidence, "options"))
    return Measurement(from_vix.corr(from_options))


def eta_below_one_vix(evidence: Evidence) -> Measurement:
    eta = _eta(evidence, "vix")
    return _share(eta[eta.index.year.isin(_CALM_YEARS)] < 1, "days")


def eta_above_three_vix(evidence: Evidence) -> Measurement:
    eta = _eta(evidence, "vix")
    crises = [eta.loc[first:last] for first, last in _CRISES]
    if any(crisis.empty for crisis in crises):
        raise NoEvidenceError
    peaks = " and ".join(f"{crisis.max():.2f} on {crisis.idxmax():%Y-%m-%d}" for crisis in crises)
    return Measurement(min(crisis.max() for crisis in crises), f"The peaks are {peaks}.")


def vix_error_halved(evidence: Evidence) -> Measurement:
    return _error_reduction(evidence, "4", "vix", "dhng_vix", ["chng_vix"])


def vix_error_halved_later(evidence: Evidence) -> Measurement:
    return _error_reduction(evidence, "5", "vix", "dhng_vix", ["chng_vix"])


def option_error_halved(evidence: Evidence) -> Measurement:
    return _error_reduction(evidence, "4", "all", "dhng_opt", ["chng_vix", "chng_opt"])


def option_error_halved_later(evidence: Evidence) -> Measurement:
    return _error_reduction(evidence, "5", "all", "dhng_opt", ["chng_vix", "chng_opt"])


def dominance_in_every_partition(evidence: Evidence) -> Measurement:
    dominates = []
    for row in evidence.cells.index.unique("row"):
        if evidence.has_cell("4", row, "dhng_opt"):
            worst_dhng = max(evidence.cell("4", row, fit) for fit in ("dhng_vix", "dhng_opt"))
            best_chng = min(evidence.cell("4", row, fit) for fit in ("chng_vix", "chng_opt"))
            dominates.append(worst_dhng < best_chng)
    return _share(dominates, "rows")


def dhng_autocorrelations_vix(evidence: Evidence) -> Measurement:
    return _significant_lags(evidence, "vix", after=0)


def dhng_autocorrelations_options(evidence: Evidence) -> Measurement:
    return _significant_lags(evidence, "options", after=_FIRST_FEW_LAGS)


def model_free_ratio_agrees(evidence: Evidence) -> Measurement:
    eta = _eta(evidence, "vix").resample("ME").last()
    ratio = evidence.frame("figure_s1")["ratio"]
    in_logs = Measurement(np.log(eta).corr(np.log(ratio)))
    in_levels = eta.corr(ratio)
    return _with_alternative(in_logs, in_levels, f"In levels, the correlation is {in_levels:.2f}.")


def core_variables_significant(evidence: Evidence) -> Measurement:
    as_expected = []
    for name, column in _core_columns(evidence).items():
        expected_sign = -1 if name == "sentiment" else 1
        has_sign = expected_sign * evidence.cell("6", name, column) > 0
        as_expected.append(has_sign and evidence.cell("6", f"{name}_p", column) < SIGNIFICANCE)
    return _share(as_expected, "variables")


def premium_adds_most(evidence: Evidence) -> Measurement:
    with_premium = evidence.cell("6", "r2", OWN_COLUMNS[PREMIUM])
    others = [column for name, column in _core_columns(evidence).items() if name != PREMIUM]
    return _share([evidence.cell("6", "r2", column) < with_premium for column in others], "other measures")


def _share(holds: ArrayLike, noun: str) -> Measurement:
    """Compute the percentage of cases in which something holds. `noun` says what the cases are."""
    cases = np.asarray(holds, dtype=bool)
    if cases.size == 0:
        raise NoEvidenceError
    detail = f"It is true of {cases.sum():,} of the {cases.size:,} {noun}."
    return Measurement(100 * cases.mean(), detail, cases.size)


def _with_alternative(measurement: Measurement, alternative: float, remark: str) -> Measurement:
    return measurement._replace(alternative=alternative, detail=f"{measurement.detail} {remark}".strip())


def _t_statistic(evidence: Evidence, parameter: str, fit: str) -> Measurement:
    estimate = evidence.cell("3", parameter, fit)
    standard_error = evidence.cell("3", f"{parameter}_se", fit)
    detail = f"The estimate is {estimate:.3f}, with a standard error of {standard_error:.2g}."
    return Measurement(estimate / standard_error, detail)


def _eta(evidence: Evidence, series: str) -> pd.Series:
    return evidence.frame("figure_5", series).set_index("date")["eta"]


def _error_reduction(
    evidence: Evidence, table: str, row: str, dhng_fit: str, chng_fits: list[str]
) -> Measurement:
    dhng = evidence.cell(table, row, dhng_fit)
    chng = min(evidence.cell(table, row, fit) for fit in chng_fits)
    return Measurement(100 * (1 - dhng / chng), f"The RMSE falls from {chng:.2f} to {dhng:.2f}.")


def _significant_lags(evidence: Evidence, series: str, after: int) -> Measurement:
    lags = evidence.frame("figure_7", series).dropna(subset="autocorrelation")
    lags = lags[(lags["model"] == "dhng") & (lags["lag"] > after)]
    sizes = lags["autocorrelation"].abs()
    is_significant = sizes > lags["band"]
    detail = (
        f"{is_significant.sum()} of the {len(lags)} lags are significant, where chance would give about "
        f"{SIGNIFICANCE:.0%}. The largest autocorrelation is {sizes.max():.2f} in size."
    )
    return _share(is_significant, "lags")._replace(detail=detail)


def _core_columns(evidence: Evidence) -> dict[str, str]:
    """Find the columns of Table 6 that add one measure each. If one is absent, the claim is a proxy."""
    columns = {name: column for name, column in OWN_COLUMNS.items() if evidence.has_cell("6", name, column)}
    if len(columns) < len(OWN_COLUMNS):
        note = f"the run has {len(columns)} of the {len(OWN_COLUMNS)} variables"
        evidence.bases.append(Basis("proxy", note))
    return columns
