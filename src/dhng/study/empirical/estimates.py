"""Tables 3 and S.3: estimates, and the likelihood of each kind of data under each fit."""

import math
from collections.abc import Iterable, Iterator

import numpy as np
import pandas as pd
from scipy.optimize import minimize_scalar

from dhng.estimation.results.fit import Fit
from dhng.estimation.results.soundness import doubts
from dhng.study.cells import Cell, cell, cell_frame
from dhng.study.evaluation import Evaluation
from dhng.study.exhibit import noted

_SCALES = {"alpha": ("alpha_1e6", 1e6), "omega": ("omega", 1e6)}
_CONSTANT = ("lambda", "omega", "beta", "alpha", "gamma", "sigma_e", "eta", "persistence_p", "persistence_q")


def concentrated_loglik(errors: pd.Series) -> float:
    """Compute the likelihood of pricing errors, indexed by date, at the sigma_e and rho that suit best."""
    if errors.empty:
        return math.nan
    by_day = errors.groupby(level=0)
    count = by_day.size().to_numpy()
    total = by_day.sum().to_numpy()
    squares = (errors**2).sum()

    def loss(rho: float) -> float:
        spread = 1 + (count - 1) * rho
        variance = (squares - rho * (total**2 / spread).sum()) / (1 - rho) / errors.size
        log_determinant = ((count - 1) * math.log(1 - rho) + np.log(spread)).sum()
        return (errors.size * (math.log(2 * math.pi * variance) + 1) + log_determinant) / 2

    if count.max() == 1:
        return -loss(0.0)
    bounds = (-0.99 / (count.max() - 1), 0.999)
    return -float(minimize_scalar(loss, bounds=bounds, method="bounded", options={"xatol": 1e-9}).fun)


def estimate_cells(table: str, evaluations: Iterable[Evaluation]) -> pd.DataFrame:
    """Tabulate each fit's column, with the days that it was fitted to. Omega and alpha are in millionths."""
    frames = [
        cell_frame(_column(table, one), one.fit.filtered.index if isinstance(one.fit, Fit) else None)
        for one in evaluations
    ]
    return pd.concat(frames, ignore_index=True)


def _column(table: str, evaluation: Evaluation) -> Iterator[Cell]:
    name = evaluation.name
    fit = evaluation.fit
    basis = evaluation.basis
    for doubt in doubts(fit) if isinstance(fit, Fit) else ():
        basis = noted(basis, f"{name.label} may be unsound, as {doubt.cause}")
    column = f"{name.model}_{name.target}"
    dynamic = name.model != "chng"
    estimates = (
        fit.estimates if isinstance(fit, Fit) else pd.DataFrame(columns=["estimate", "standard_error"])
    )
    at_bound = fit.estimation.at_bound if isinstance(fit, Fit) and fit.estimation else ()
    lags = [key for key in estimates.index if key.startswith(("phi_", "theta"))]
    keys = [
        *_CONSTANT,
        *(["zeta", "phi", "sigma", *lags] if dynamic else []),
        *["rho"] * (name.target == "opt"),
    ]
    for key, (value, error) in estimates.reindex(keys).iterrows():
        row, scale = _SCALES.get(key, (key, 1.0))
        yield cell(table, row, column, scale * value, basis, "log eta is not an AR(1) in this run")
        if not key.startswith("persistence"):
            reason = f"{key} is on its bound" if key in at_bound else f"{key} is not estimated"
            yield cell(table, f"{row}_se", column, scale * error, basis, reason)
    if dynamic:
        yield cell(table, "score_variance", column, evaluation.days["score"].var(ddof=0), basis)
    returns = fit.filtered["loglik_returns"].sum() if isinstance(fit, Fit) else math.nan
    yield cell(table, "loglik_r", column, returns, basis)
    for target, errors, source in (
        ("vix", evaluation.vix_errors, evaluation.vix_basis),
        ("opt", evaluation.option_errors, evaluation.option_basis),
    ):
        # For the prices that a fit did not see, only the law of the errors is fitted.
        own = isinstance(fit, Fit) and target == name.target
        prices = evaluation.days["loglik_prices"].sum() if own else concentrated_loglik(errors)
        yield cell(table, f"loglik_{target}", column, prices, source, "no prices in the sample")
        yield cell(table, f"loglik_r_{target}", column, returns + prices, source, "no prices in the sample")
