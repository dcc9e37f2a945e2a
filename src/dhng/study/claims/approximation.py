"""Section 2: the accuracy of the three pricing formulas."""

import math
from collections.abc import Callable

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from dhng.pricing.moments import raw_moments
from dhng.pricing.options import price_options
from dhng.pricing.transform import transform
from dhng.study.claims.evidence import Evidence, largest_gap, share
from dhng.study.claims.verdicts import Finding

_FORMULAS = ["dhng", "auxiliary", "chng"]  # from the most accurate, by the paper's account


def _errors(evidence: Evidence, measure: str = "against_exact") -> pd.DataFrame:
    """Read the formulas' errors against exact prices, or those of the "consistent" computation."""
    table = evidence.frame("table_1").set_index(["start", "delta", "dtm"]).sort_index()
    return table[[f"{formula}_{measure}" for formula in _FORMULAS]].set_axis(_FORMULAS, axis=1)


def _share(evidence: Evidence, holds: Callable[[pd.DataFrame], ArrayLike], of: str = "options") -> Finding:
    """Count the cases under the table's conventions, and again under consistent ones."""
    consistent = share(holds(_errors(evidence, "consistent"))).value
    detail = f"Under consistent conventions, the share is {consistent:.0f}%."
    return share(holds(_errors(evidence)), of, detail)._replace(others=(consistent,))


def mean_error(evidence: Evidence, name: str) -> float:
    return evidence.facts("table_1")["dhng"][name]


def most_accurate(evidence: Evidence) -> Finding:
    return _share(evidence, lambda errors: errors.abs().idxmin(axis=1) == "dhng")


def least_accurate(evidence: Evidence) -> Finding:
    return _share(evidence, lambda errors: errors.drop("mean").abs().idxmax(axis=1) == "chng")


def constant_eta_bias(evidence: Evidence) -> Finding:
    return _share(evidence, lambda errors: [*(errors["chng"]["low"] < 0), *(errors["chng"]["high"] > 0)])


def auxiliary_underprices(evidence: Evidence) -> Finding:
    return _share(evidence, lambda errors: errors["auxiliary"] < 0)


def auxiliary_error_grows(evidence: Evidence) -> Finding:
    def grows(errors: pd.DataFrame) -> pd.Series:
        return errors["auxiliary"].abs().groupby(["start", "delta"]).diff().dropna() > 0

    return _share(evidence, grows, "steps in maturity")


def tie_at_the_mean(evidence: Evidence) -> float:
    errors = _errors(evidence).loc["mean"]
    return float((errors["auxiliary"] - errors["chng"]).abs().max())


def middle_eta(evidence: Evidence) -> float:
    return math.exp(evidence.results.parameters.zeta)


def densities_in_order(evidence: Evidence) -> Finding:
    """Auxiliary and CHNG tie from the mean."""
    distances = pd.DataFrame(evidence.facts("figure_3")["total_variation"]).round(9).T
    dhng, auxiliary, chng = (distances[formula] for formula in _FORMULAS)
    return share((dhng < auxiliary) & (auxiliary <= chng), "starts")


def _moment_errors(evidence: Evidence) -> pd.DataFrame:
    """Compute each formula's absolute error, in a row for each start and moment."""
    laws = evidence.facts("figure_4")["at_longest"]
    moments = pd.concat({start: pd.DataFrame(law).dropna() for start, law in laws.items()})
    return moments[_FORMULAS].sub(moments["true"], axis=0).abs()


def nearest_moments(evidence: Evidence) -> Finding:
    return share(_moment_errors(evidence).idxmin(axis=1) == "dhng", "moments")


def furthest_moments(evidence: Evidence) -> Finding:
    holds = _moment_errors(evidence).drop("mean").idxmax(axis=1) == "chng"
    starts = " and the ".join(holds.index[~holds].unique(0))
    return share(holds, "moments", f"The exceptions start from the {starts} eta." if starts else "")


def printed_call(evidence: Evidence, spot: float, days: int) -> Finding:
    """Price a call at the money by Theorem 3's integrals, as printed and with the MGF of the log price."""
    p = evidence.results.parameters
    h = p.stationary_variance
    eta = math.exp(p.zeta)
    law = transform(p, days, h, eta, "dhng", "Q", None)
    step = 0.05 / law.scale
    s = 1j * step * (np.arange(800) + 0.5)

    def call(level: float) -> float:
        shifted, plain = (level**z * law.mgf(z) for z in (s + 1, s))
        return float(step / math.pi * (spot**-s * (shifted - spot * plain) / s).real.sum())

    price = price_options(p, "call", spot, spot, days, 0.0, h, eta)["price"].iloc[0]
    detail = f"With the log price in place of the return, the gap is {largest_gap(call(spot), price):.4f}%."
    return Finding(largest_gap(call(1.0), price), detail)


def moments_by_integral(evidence: Evidence, days: int) -> float:
    """Compare the moments with the MGF's derivatives at 0, which Cauchy's formula gives."""
    p = evidence.results.parameters
    state = (days, p.stationary_variance, math.exp(p.zeta), "dhng")
    circle = np.exp(2j * np.pi * (np.arange(32) + 0.5) / 32)
    mgf = transform(p, *state, "Q", None).mgf(circle)
    derivatives = [math.factorial(k) * np.mean(mgf / circle**k).real for k in range(1, 5)]
    return largest_gap(raw_moments(p, *state) / derivatives, 1.0)
