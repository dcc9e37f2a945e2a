"""The paper's estimates from options, put to this run's data with nothing fitted."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from dhng.estimation import api
from dhng.model.parameters import Parameters
from dhng.model.published import published_errors, published_parameters
from dhng.pricing.vix import model_vix
from dhng.settings.estimation import Settings
from dhng.study.cells import Basis, weakest
from dhng.study.empirical.estimates import concentrated_loglik
from dhng.study.empirical.pricing_errors import rmse, rmse_cells
from dhng.study.evaluation import Evaluation
from dhng.study.exhibit import Exhibit, described, table_exhibit
from dhng.study.fits import FitName, daily_series, observe_market, option_series
from dhng.study.run_files import Run

COLUMNS = ("measure", "value", "published")
_PUBLISHED_AT = {
    "rmse_log": ("4", "vix"),
    "rmse_level": ("S1", "vix"),
    "loglik_r": ("3", "loglik_r"),
    "loglik_vix": ("3", "loglik_vix"),
}


def published_chng(
    parameters: Parameters,
    days: pd.DataFrame,
    basis: Basis,
    published: Mapping[tuple[str, str, str], float],
    estimation: Mapping[str, Any],
) -> Exhibit:
    """Score CHNG[Opt] on the VIX, which needs no options as its eta is constant.

    Nothing is fitted but the spread of the errors in the VIX's likelihood, as in Table 3.
    """
    if basis.kind not in ("real", "proxy") or days["vix"].isna().all():
        return table_exhibit(
            [], COLUMNS, Basis("missing", "this needs the paper's market, with its real VIX")
        )
    data = observe_market(days, estimation["returns"])
    settings = Settings(first_variance=estimation["first_variance"])
    filtered = api.filter_checked(parameters, data, "chng", settings).filtered
    levels = model_vix(parameters, filtered["h"], filtered["eta"], estimation["vix_horizon"], "chng")
    model = pd.Series(np.asarray(levels), filtered.index)
    values = {
        "rmse_log": rmse(days["vix"], model, "log"),
        "rmse_level": rmse(days["vix"], model, "level"),
        "loglik_r": filtered["loglik_returns"].sum(),
        "loglik_vix": concentrated_loglik(np.log(days["vix"] / model).dropna()),
    }
    rows = []
    for measure, value in values.items():
        is_comparable = not (basis.other_days and measure.startswith("loglik"))
        theirs = published[*_PUBLISHED_AT[measure], "chng_opt"] if is_comparable else None
        rows.append({"measure": measure, "value": value, "published": theirs} | described(basis))
    return table_exhibit(rows, COLUMNS, basis)


def filter_published(run: Run, estimation: Mapping[str, Any]) -> dict[str, Evaluation]:
    """Filter the run's options, unless simulated, at the published CHNG[Opt] and DHNG[Opt] values."""
    if run.options is None or weakest(run.basis, run.panel).kind not in ("real", "proxy"):
        return {}
    days = run.days.loc[str(run.quoted.min().year) : str(run.quoted.max().year)]
    returns = estimation["returns"]
    found = {}
    settings = {key: estimation[key] for key in ("first_variance", "vix_horizon", "score", "quadrature")}
    data = observe_market(days, returns, options=run.options)
    for model in ("chng", "dhng"):
        parameters = published_parameters(f"{model}_opt")
        errors = published_errors(f"{model}_opt")
        fit = api.filter_checked(parameters, data, model, Settings(**settings), **errors)
        series = daily_series(fit, days, run.options, f"{days.index[-1]:%Y-%m-%d}", returns)
        priced = option_series(fit, series, run.options)
        found[model] = Evaluation(FitName(model, "opt", "full"), fit, series, priced, run.basis, run.panel)
    return found


def published_options(
    filtered: Mapping[str, Evaluation], published: Mapping[tuple[str, str, str], float]
) -> Exhibit:
    """Compute Table 4's two columns for options from `filter_published`, beside the published ones."""
    columns = ("row", "column", "value", "published")
    if not filtered:
        return table_exhibit([], columns, Basis("missing", "this needs the S&P 500's real options"))
    cells = rmse_cells("4", filtered.values(), ("log",)).to_dict("records")
    rows = [cell | {"published": published["4", cell["row"], cell["column"]]} for cell in cells]
    return table_exhibit(rows, columns, filtered["dhng"].option_basis)
