"""Tables 3 and S.3: estimates, and the likelihood of each kind of data under each fit."""

from collections.abc import Iterable, Iterator

import pandas as pd

from dhng.estimation.engine.error_fit import concentrated_loglik
from dhng.estimation.results.soundness import doubts
from dhng.study.cells import Basis, Cell, cell, cell_frame, span_of
from dhng.study.evaluation import Evaluation
from dhng.study.exhibit import noted

_SCALES = {"alpha": ("alpha_1e6", 1e6), "omega": ("omega", 1e6)}
_ROWS = ("lambda", "omega", "beta", "alpha", "gamma", "sigma_e", "eta", "persistence_p", "persistence_q")


def estimate_cells(table: str, evaluations: Iterable[Evaluation]) -> pd.DataFrame:
    """Tabulate each fit's column. Omega and alpha are in millionths."""
    cells: list[Cell | None] = []
    for evaluation in evaluations:
        column = f"{evaluation.name.model}_{evaluation.name.target}"
        basis = evaluation.basis
        fit = evaluation.fit
        for doubt in doubts(fit.model, fit.estimation, fit.history):
            basis = noted(basis, f"{evaluation.name.label} may be unsound, as {doubt.cause}")
        cells += _estimates(table, column, evaluation, basis)
        cells += _likelihoods(table, column, evaluation, basis)
    return cell_frame(cells)


def _estimates(table: str, column: str, evaluation: Evaluation, basis: Basis) -> Iterator[Cell | None]:
    fit = evaluation.fit
    days = fit.filtered.index
    estimates = fit.estimates
    is_dynamic = evaluation.name.model != "chng"
    keys = list(_ROWS)
    if is_dynamic:
        keys += ["zeta", "phi", "sigma"]
        keys += [key for key in estimates.index if key.startswith(("phi_", "theta"))]
    if evaluation.name.target == "opt":
        keys.append("rho")
    keys += [*fit.model.error_law.values, "closed_day_weight"]
    for key, (value, error) in estimates.reindex(keys).iterrows():
        row, scale = _SCALES.get(key, (key, 1.0))
        own_basis = basis
        if fit.estimation and key in fit.estimation.at_bound:
            own_basis = noted(basis, "an estimate on its bound has no standard error")
        yield cell(table, row, column, scale * value, own_basis, days=days)
        if not key.startswith("persistence"):
            yield cell(table, f"{row}_se", column, scale * error, basis, days=days)
    if is_dynamic:
        yield cell(table, "score_variance", column, evaluation.days["score"].var(ddof=0), basis, days=days)


def _likelihoods(table: str, column: str, evaluation: Evaluation, basis: Basis) -> Iterator[Cell | None]:
    """Give the likelihood of the returns, of each kind of price, and of the returns with those prices."""
    fit = evaluation.fit
    days = fit.filtered.index
    of_returns = fit.filtered["loglik_returns"].sum()
    yield cell(table, "loglik_r", column, of_returns, basis, days=days)
    priced = {}
    if len(evaluation.vix_errors):
        priced["vix"] = (evaluation.vix_errors, evaluation.basis)
    if len(evaluation.options):
        priced["opt"] = (evaluation.option_errors, evaluation.option_basis)
    for target, (errors, price_basis) in priced.items():
        if target == evaluation.name.target:
            of_prices = evaluation.days["loglik_prices"].sum()
        else:  # for prices that the fit did not see, only the errors' scale and correlation are fitted
            of_prices = concentrated_loglik(errors, fit.model.error_law)
        yield cell(table, f"loglik_{target}", column, of_prices, price_basis, days=errors.index)
        if set(errors.index.year) != set(days.year):
            mixed = (
                f"the joint log-likelihood of {evaluation.name.label} adds returns from {span_of(days)} "
                f"to prices from {span_of(errors.index)}"
            )
            price_basis = noted(price_basis, mixed)
        yield cell(table, f"loglik_r_{target}", column, of_returns + of_prices, price_basis, days=days)
