"""Sections 4.3 and 4.4, and Appendix S.1: pricing errors in and out of sample."""

from collections.abc import Callable, Sequence
from itertools import combinations

import numpy as np
import pandas as pd

from dhng.study.claims.data import group_rows
from dhng.study.claims.evidence import MODELS, SOURCES, Evidence, LackingError, share
from dhng.study.claims.verdicts import Finding

_FITS = [f"{model}_{target}" for model in MODELS for target in SOURCES]


def error_cut(evidence: Evidence, table: str, row: str, fit: str, rivals: Sequence[str]) -> Finding:
    """Return by how much a fit lowers the best rival's RMSE, in percent."""
    own = evidence.cell(table, row, fit)
    best = min(evidence.cell(table, row, rival) for rival in rivals)
    return Finding(100 * (1 - own / best), f"The RMSE is {own:.2f} against {best:.2f}.")


def error_factor(evidence: Evidence, rival: str) -> float:
    return evidence.cell("4", "vix", rival) / evidence.cell("4", "vix", "dhng_vix")


def _rmses(evidence: Evidence, table: str, rows: Sequence[str], fits: Sequence[str] = _FITS) -> pd.DataFrame:
    return pd.DataFrame([[evidence.cell(table, row, fit) for fit in fits] for row in rows], rows, fits)


def dominance(evidence: Evidence) -> Finding:
    rmses = _rmses(evidence, "4", ["vix", *group_rows(evidence)])
    return share(rmses.filter(like="dhng").max(axis=1) < rmses.filter(like="chng").min(axis=1), "rows")


def best_on_own_prices(evidence: Evidence, table: str) -> Finding:
    best = _rmses(evidence, table, ["vix", "all"]).idxmin(axis=1)
    return share(best.to_numpy() == ["dhng_vix", "dhng_opt"], "kinds of price")


def largest_gains(evidence: Evidence) -> Finding:
    """Test whether DHNG gains most at the lowest volatility, and on the calls furthest out of the money."""
    tables = (_rmses(evidence, "4", group_rows(evidence, by)) for by in ("vix", "delta"))
    return share([(table["chng_opt"] - table["dhng_opt"]).argmax() == 0 for table in tables], "partitions")


def _biases(evidence: Evidence, model: str, target: str, parts: int) -> tuple[float, float]:
    """Average 100 log(model / market) over the calmest and the most volatile of so many `parts` of days."""
    days = evidence.frame("figure_6", target)
    days = days[days["model"] == model]
    errors = 100 * np.log(days["model_vol"] / days["market_vol"])
    rank = days["market_vol"].rank(pct=True)
    return errors[rank <= 1 / parts].mean(), errors[rank > 1 - 1 / parts].mean()


def _bias_finding(evidence: Evidence, model: str, target: str, measure: Callable[..., float]) -> Finding:
    """Measure the two biases on fifths of days, and again on tenths."""
    fifths, tenths = (_biases(evidence, model, target, parts) for parts in (5, 10))
    detail = (
        "The mean error is {:+.2f}% on the calmest fifth of days and {:+.2f}% on the most volatile; "
        "on tenths it is {:+.2f}% and {:+.2f}%."
    )
    return Finding(measure(*fifths), detail.format(*fifths, *tenths), others=(measure(*tenths),))


def constant_eta_pattern(evidence: Evidence, target: str) -> Finding:
    return _bias_finding(evidence, "chng", target, lambda calm, wild: share([calm > 0, wild < 0]).value)


def dynamic_eta_pattern(evidence: Evidence, target: str) -> Finding:
    return _bias_finding(evidence, "dhng", target, lambda calm, wild: max(abs(calm), abs(wild)))


def same_order_in_levels(evidence: Evidence, row: str, fits: Sequence[str] = _FITS) -> Finding:
    agree = []
    for tables in (("4", "S1"), ("5", "S2")):
        logs, levels = (_rmses(evidence, table, [row], fits).iloc[0] for table in tables)
        agree += [(logs[a] < logs[b]) == (levels[a] < levels[b]) for a, b in combinations(fits, 2)]
    return share(agree, "pairs")


def ad_hoc_gain(_: Evidence) -> float:
    raise LackingError("it reports another paper's model, which is not estimated here")
