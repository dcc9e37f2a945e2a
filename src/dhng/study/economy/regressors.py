"""The two sides of the regressions of Tables 6 and S.5."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
import pandas as pd
from statsmodels.regression.linear_model import OLS

from dhng.settings.study import RegressionSettings
from dhng.study.cells import Basis, weakest
from dhng.study.economy.definitions import PREMIUM
from dhng.study.evaluation import Evaluation
from dhng.study.exhibit import noted

CORE = {
    "sentiment": "sentiment",
    "dispersion_unemp": "unemployment dispersion",
    "dispersion_gdp": "GDP dispersion",
    "policy_uncertainty": "policy uncertainty",
    "survey_uncertainty": "survey-based uncertainty",
    "economic_uncertainty": "the economic uncertainty index",
    "variance_risk_premium": "the variance risk premium",
}
LEADING_CONTROLS = (
    *("market_volatility", "default_yield_spread", "default_return_spread"),
    *("long_term_yield", "dividend_price", "term_spread"),
)
CONTROLS = (
    *LEADING_CONTROLS,
    *("earnings_price", "book_to_market", "net_equity_expansion", "long_term_return", "inflation"),
    *("recession", "industrial_production", "employment", "durables", "nondurables", "services"),
)
SURVEY = "survey_uncertainty"


class Response(NamedTuple):
    """The log of eta's monthly mean, and whether it comes from "options" or the "vix"."""

    values: pd.Series
    basis: Basis
    source: str | None


class Regressors(NamedTuple):
    frame: pd.DataFrame
    missing: dict[str, str]  # the reason for each of the paper's variables that `frame` lacks
    filled: list[str]  # the months of the survey index that are predictions


def choose_response(
    from_vix: Evaluation, from_options: Evaluation | None, quoted: pd.Series, fewest_months: int
) -> Response:
    """Eta from real options in the months with `quoted` dates; failing that from the VIX, as a proxy."""
    nothing = pd.Series(index=pd.DatetimeIndex([]), dtype=float)
    if from_vix.market.kind == "simulated":
        reason = "the market is simulated, and a simulated eta is not regressed on real variables"
        return Response(nothing, Basis("missing", reason), None)
    months = pd.DatetimeIndex(quoted).to_period("M").unique().to_timestamp()
    if from_options is None or from_options.panel.kind in ("simulated", "missing"):
        why = "there are no real options"
    elif months.size < fewest_months:
        why = f"the options cover only {months.size} months"
    elif from_options.basis.kind == "missing":
        why = "the option fit is unavailable"
    else:
        values = _log_monthly_mean(from_options.days["eta"])
        return Response(values[values.index.isin(months)], from_options.basis, "options")
    if from_vix.basis.kind == "missing":
        return Response(nothing, noted(Basis("missing", why), from_vix.basis.note), None)
    basis = noted(Basis("proxy", f"eta is from the VIX, as {why}"), from_vix.basis.note)
    return Response(_log_monthly_mean(from_vix.days["eta"]), weakest(basis, from_vix.basis), "vix")


def _log_monthly_mean(eta: pd.Series) -> pd.Series:
    return np.log(eta.resample("MS").mean())


def prepare_regressors(
    predictors: pd.DataFrame, reasons: Mapping[str, str], months: pd.Index, settings: RegressionSettings
) -> Regressors:
    """Keep the variables usable in these `months`, with the survey index filled and the premium scaled."""
    missing = {}
    for name in (*CORE, *CONTROLS):
        if name not in predictors:
            missing[name] = reasons.get(name, "not among the predictors")
        elif (values := predictors[name].reindex(months).dropna()).size < settings.fewest_months:
            missing[name] = f"it has values in only {values.size} of the regression's months"
        elif values.nunique() == 1:
            missing[name] = "it is the same in every month"
    frame = predictors[[name for name in (*CORE, *CONTROLS) if name not in missing]].copy()
    filled = _fill_survey(frame, settings) if SURVEY in frame else []
    frame = frame.reindex(months)
    if PREMIUM in frame and settings.premium_scale == "standardised":
        frame[PREMIUM] = (frame[PREMIUM] - frame[PREMIUM].mean()) / frame[PREMIUM].std()
    return Regressors(frame, missing, filled)


def _fill_survey(frame: pd.DataFrame, settings: RegressionSettings) -> list[str]:
    """Predict a short gap at the end from the other variables. Longer gaps and earlier ones stay."""
    gap = frame.index[frame.index > frame[SURVEY].last_valid_index()]
    others = frame.drop(columns=SURVEY).shift(settings.survey_fill_lag)
    others = others.loc[:, others.loc[gap].notna().all()]
    known = others.notna().all(axis=1) & frame[SURVEY].notna()
    if (
        not 0 < gap.size <= settings.survey_fill_months
        or others.empty
        or known.sum() < settings.fewest_months
    ):
        return []
    design = others.assign(constant=1.0)
    frame.loc[gap, SURVEY] = OLS(frame.loc[known, SURVEY], design[known]).fit().predict(design.loc[gap])
    return [f"{month:%Y-%m}" for month in gap]
