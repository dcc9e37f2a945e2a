"""CHNG[Opt] at its published values. Its eta is constant, so its cells for the VIX need no options."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from dhng.estimation import api
from dhng.model.parameters import Parameters
from dhng.pricing.vix import model_vix
from dhng.study.cells import Basis
from dhng.study.empirical.estimates import concentrated_loglik
from dhng.study.empirical.pricing_errors import rmse
from dhng.study.exhibit import Exhibit, described, table_exhibit
from dhng.study.fits import market_arguments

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
    """Nothing is fitted but the spread of the errors in the VIX's likelihood, as in Table 3."""
    if basis.kind not in ("real", "proxy") or days["vix"].isna().all():
        return table_exhibit(
            [], COLUMNS, Basis("missing", "this needs the paper's market, with its real VIX")
        )
    filtered = api.filter(
        parameters,
        model="chng",
        first_variance=estimation["first_variance"],
        **market_arguments(days, estimation["returns"]),
    ).filtered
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
