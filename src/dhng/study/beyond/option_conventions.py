"""How the fits to options move under the other score and quadrature, filtered again at the same estimates."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from dhng.arrays import rms
from dhng.estimation.engine.history import History, filter_history
from dhng.estimation.observations import observe
from dhng.estimation.results.filtered_model import log_rmse
from dhng.estimation.results.fit import Fit
from dhng.study.cells import Basis
from dhng.study.evaluation import Evaluation
from dhng.study.exhibit import Exhibit, described, noted, overall, table_exhibit

COLUMNS = (
    *("convention", "label", "model", "loglik_options", "rmse", "unpriced", "eta_shift"),
    *("score_correlation", "eta_correlation"),
)
_LABELS = {
    "score": {"equal": "equal-weight score", "exact": "exact score"},
    "quadrature": {"laguerre": "32-point Gauss-Laguerre rule", "sinh": "accurate quadrature"},
}


def option_convention_effects(fits: Sequence[Evaluation], options: pd.DataFrame) -> Exhibit:
    """Measure each convention's effect on the option fits. A constant eta has no score to vary."""
    rows = []
    for evaluation in fits:
        fit = evaluation.fit
        model = evaluation.name.label
        row = {"convention": "baseline", "label": "baseline", "model": model}
        if not isinstance(fit, Fit):
            rows.append(row | described(evaluation.basis))
            continue
        rows.append(row | _headlines(fit.history, fit, evaluation.basis))
        quotes = options[options["date"].isin(fit.filtered.index)]
        data = observe(
            fit.filtered["return"], None, quotes, fit.filtered["rate"], year_days=fit.parameters.year_days
        )
        for key, labels in _LABELS.items():
            if key == "score" and not fit.model.is_dynamic:
                continue
            value = next(value for value in labels if value != getattr(fit.model.settings, key))
            change: dict[str, Any] = {key: value}
            changed = replace(fit.model, settings=replace(fit.model.settings, **change))
            history = filter_history(changed, data, fit.first_variance)
            row = {"convention": key, "label": labels[value], "model": model}
            rows.append(row | _headlines(history, fit, evaluation.basis))
    basis = overall(evaluation.basis for evaluation in fits)
    return table_exhibit(rows, COLUMNS, basis)


def _headlines(history: History, baseline: Fit, basis: Basis) -> dict[str, Any]:
    if (lost := history.days["loglik_prices"].isna()).any():
        return described(Basis("missing", f"eta ran away on {lost.idxmax():%Y-%m-%d}"))
    shift = np.log(history.days["eta"] / baseline.filtered["eta"])
    if unpriced := int(history.prices["model_vol"].isna().sum()):
        basis = noted(
            basis,
            f"an arbitrage bound is broken by {unpriced} of its prices, so its likelihood is not comparable",
        )
    agreement = {
        f"{name}_correlation": history.days[name].corr(baseline.filtered[name])
        for name in (("score", "eta") if baseline.model.is_dynamic else ())
    }
    return {
        "loglik_options": np.nan if unpriced else history.days["loglik_prices"].sum(),
        "rmse": log_rmse(history.prices),
        "unpriced": unpriced,
        "eta_shift": 100 * rms(shift),
        **agreement,
        **described(basis),
    }
