"""Appendices A.3, A.8 and S.3: the two shortcuts, and the estimates of the Auxiliary formula."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from dhng.arrays import Floats
from dhng.model.parameters import Parameters
from dhng.pricing.vix import VIX_HORIZON, model_vix, vix_error_bound
from dhng.study.claims.evidence import Evidence, LackingError, largest_gap, share
from dhng.study.claims.ratio import eta_path
from dhng.study.claims.verdicts import Finding


def leverage_sum(evidence: Evidence) -> float:
    return evidence.cell("3", "gamma", "dhng_opt") + evidence.cell("3", "lambda", "dhng_opt")


def dropped_term(evidence: Evidence, statistic: str) -> Finding:
    """Summarise (eta - 1) / 2, which the formula for the volatility index leaves out."""
    value = (eta_path(evidence, "opt").agg(statistic) - 1) / 2
    detail = ""
    if evidence.results.facts["figure_5"]["series"]["vix"]["basis"] == "real":
        other = (eta_path(Evidence(evidence.results), "vix").agg(statistic) - 1) / 2
        detail = f"The fit to the real VIX gives {other:.2f}."
    return Finding(value, detail)


def shortcut_errors(p: Parameters, h: Floats, eta: Floats, horizon: int) -> Floats:
    """Compute 100 log(index without that term / index with it), along the forecast of log eta."""
    process = p.eta_process("auxiliary")
    variances = np.array([h, h])
    totals = np.zeros((2, h.size))
    for ratio in np.exp(p.zeta + process.loadings(horizon) @ process.state(eta).T):
        totals += ratio * variances
        shift = p.gamma + p.lambda_ + np.outer([0, 1], (ratio - 1) / 2)
        variances = p.omega + p.alpha * ratio + (p.beta + p.alpha * shift**2) * variances
    return 50 * np.log(totals[0] / totals[1])


def index_shortcut(evidence: Evidence) -> Finding:
    fit = evidence.fit("dhng", "vix")
    h, eta = fit.filtered[["h", "eta"]].to_numpy().T
    sizes = np.abs(shortcut_errors(fit.parameters, h, eta, fit.model.settings.vix_horizon))
    return Finding(sizes.mean(), f"The largest on any day is {sizes.max():.2f}%.")


def shortcut_bound(evidence: Evidence, low: float, high: float) -> Finding:
    """Test Lemma A.1's bound on paths of eta that stay within its range, as they have no shocks."""
    p = replace(evidence.results.parameters, sigma=0.0)
    grid = np.meshgrid(p.stationary_variance * np.geomspace(0.1, 10, 5), np.geomspace(low, high, 9))
    h, eta = (values.ravel() for values in grid)
    formula = np.asarray(model_vix(p, h, eta))
    bound = vix_error_bound(p, h, eta, (low, high))
    true = formula * np.exp(-shortcut_errors(p, h, eta, VIX_HORIZON) / 100)
    in_points, in_squares = (share(np.abs(true**k - formula**k) <= bound).value for k in (1, 2))
    detail = f"For the error in the squared index, as Theorem 2 has it, the share is {in_squares:.0f}%."
    return Finding(in_points, detail, others=(in_squares,))


def score_formula(_: Evidence, sigma_e: float, rho: float) -> float:
    """Compare Theorem 5's score with the slope of the likelihood, and its variance with the curvature."""
    slopes = np.linspace(0.2, 0.5, 6)
    errors = sigma_e * np.sin(np.arange(6.0))
    covariance = sigma_e**2 * (rho + (1 - rho) * np.eye(6))
    whitened = np.linalg.solve(np.linalg.cholesky(covariance), errors[:, None] - np.outer(slopes, [-1, 0, 1]))
    lower, middle, upper = -(whitened**2).sum(axis=0) / 2
    weights = np.linalg.solve(covariance, slopes)
    numerical = [(upper - lower) / 2, 2 * middle - upper - lower]
    return largest_gap([weights @ errors, weights @ slopes], numerical)


def index_rises_with_eta(evidence: Evidence) -> Finding:
    p = evidence.results.parameters
    levels = model_vix(
        p, p.stationary_variance * np.geomspace(0.1, 10, 5)[:, None], np.geomspace(0.2, 10, 21)
    )
    return share(np.diff(levels) > 0, "steps in eta")


def equal_weights(evidence: Evidence, series: str) -> float:
    evidence.evaluation("dhng", "opt")
    for row in evidence.facts("option_conventions")["rows"]:
        if row["convention"] == "score":
            return 100 * evidence.part(row)[f"{series}_correlation"]
    raise LackingError("the options were not filtered with the other score")


def auxiliary_gap(evidence: Evidence, row: str) -> float:
    return evidence.cell("S3", row, "auxiliary_opt") - evidence.cell("S3", row, "dhng_opt")


def auxiliary_agrees(evidence: Evidence, rows: Sequence[str]) -> Finding:
    gaps = [auxiliary_gap(evidence, row) / evidence.cell("S3", f"{row}_se", "dhng_opt") for row in rows]
    return share(np.abs(gaps) < 2, "parameters")


def auxiliary_excess(evidence: Evidence) -> float:
    return 100 * (evidence.cell("S4", "all", "log_auxiliary") / evidence.cell("S4", "all", "log_dhng") - 1)
