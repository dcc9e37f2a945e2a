"""Section 4.2: what the paper reads from Table 3."""

import math
from collections.abc import Sequence

import numpy as np

from dhng.model.parameters import Parameters
from dhng.model.published import published_parameters
from dhng.study.claims.evidence import MODELS, SOURCES, Evidence, rounding_effect, share
from dhng.study.claims.verdicts import Finding


def least_t(
    evidence: Evidence, row: str, target: str, models: Sequence[str] = MODELS, null: float = 0.0
) -> float:
    columns = [f"{model}_{target}" for model in models]
    return min((evidence.cell("3", row, c) - null) / evidence.cell("3", f"{row}_se", c) for c in columns)


def more_persistent_under_q(evidence: Evidence, target: str) -> Finding:
    p, q = (
        np.array([evidence.cell("3", f"persistence_{measure}", f"{model}_{target}") for model in MODELS])
        for measure in "pq"
    )
    return share(q > p, "models", f"Persistence under P is {p[0]:.3f} for CHNG and {p[1]:.3f} for DHNG.")


def eta_more_persistent(evidence: Evidence, target: str) -> float:
    phi, *variance = (
        evidence.cell("3", row, f"dhng_{target}") for row in ("phi", "persistence_p", "persistence_q")
    )
    return phi - max(variance)


def _eta_variance(parameters: Parameters) -> float:
    process = parameters.eta_process()
    return process.mean_eta**2 * math.expm1(process.variance)


def eta_variance(evidence: Evidence, target: str, published: bool = False) -> Finding:
    """Compute the stationary variance of eta, at our estimates or at the `published` ones."""
    name = f"dhng_{target}"
    parameters = published_parameters(name) if published else evidence.fit("dhng", target).parameters
    rounding = rounding_effect(_eta_variance, name)
    detail = f"The rounding of the published estimates can move theirs by {rounding:.2f}."
    return Finding(_eta_variance(parameters), detail, rounding=rounding)


def return_likelihoods(evidence: Evidence, targets: Sequence[str]) -> Finding:
    found = [evidence.cell("3", "loglik_r", f"{model}_{target}") for model in MODELS for target in targets]
    spread = float(np.ptp(found))
    return Finding(100 * spread / abs(max(found)), f"They span {spread:,.0f} points.")


def likelihood_gain(evidence: Evidence, target: str) -> float:
    constant, dynamic = (evidence.cell("3", f"loglik_{target}", f"{model}_{target}") for model in MODELS)
    return dynamic - constant


def more_leverage_in_options(evidence: Evidence) -> Finding:
    gammas = [[evidence.cell("3", "gamma", f"{model}_{target}") for target in SOURCES] for model in MODELS]
    return share([from_options > from_index for from_index, from_options in gammas], "models")


def score_variance_without_rho(evidence: Evidence) -> float:
    errors = evidence.evaluation("dhng", "opt").option_errors
    by_day = errors.groupby(level=0)
    return float((by_day.sum() ** 2 / by_day.size()).mean() / (errors**2).mean())
