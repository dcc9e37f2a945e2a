"""The explanatory variables of Tables 6 and S.5, as they enter the regressions."""

from collections.abc import Mapping
from typing import NamedTuple

import pandas as pd
from statsmodels.regression.linear_model import OLS

from dhng.settings.study import RegressionSettings
from dhng.study.section5_economy.variables import CONTROLS, CORE, PREMIUM, SURVEY


class Regressors(NamedTuple):
    """The usable variables by month.

    `absent` gives the reason for each of the paper's variables that `frame` lacks, and `predicted_months` are
    those in which the survey index is a prediction.
    """

    frame: pd.DataFrame
    absent: dict[str, str]
    predicted_months: list[str]


def prepare_regressors(
    predictors: pd.DataFrame, reasons: Mapping[str, str], months: pd.Index, settings: RegressionSettings
) -> Regressors:
    """Keep the paper's variables that are usable in these `months`, fill the survey index, and scale.

    `reasons` says why each variable that `predictors` lacks is absent.
    """
    usable = []
    absent = {}
    for name in (*CORE, *CONTROLS):
        if name not in predictors:
            absent[name] = reasons.get(name, "it is not among the predictors")
        elif reason := why_unusable(predictors[name], months, settings):
            absent[name] = reason
        else:
            usable.append(name)
    frame = predictors[usable].copy()
    predicted_months = []
    if SURVEY in frame:
        predictions = _survey_predictions(frame, settings)
        frame[SURVEY] = frame[SURVEY].fillna(predictions)
        predicted_months = [f"{month:%Y-%m}" for month in predictions.index.intersection(months)]
    frame = frame.reindex(months)
    if PREMIUM in frame and settings.premium_scale == "standardised":
        frame[PREMIUM] = (frame[PREMIUM] - frame[PREMIUM].mean()) / frame[PREMIUM].std()
    return Regressors(frame, absent, predicted_months)


def why_unusable(series: pd.Series, months: pd.Index, settings: RegressionSettings) -> str | None:
    """Say why a series cannot be a regressor in these `months`, or return None if it can."""
    values = series.reindex(months).dropna()
    if values.size < settings.fewest_months:
        return (
            f"it has values in {values.size} of the months that have eta, and regressions.fewest_months "
            f"asks for {settings.fewest_months}"
        )
    if values.nunique() == 1:
        return "it is the same in every month"
    return None


def _survey_predictions(frame: pd.DataFrame, settings: RegressionSettings) -> pd.Series:
    """Predict a short gap at the end of the survey index from the other variables, as the paper does."""
    survey = frame[SURVEY]
    no_predictions = survey.iloc[:0]
    gap = frame.index[frame.index > survey.last_valid_index()]
    if not 0 < gap.size <= settings.survey_fill_months:
        return no_predictions
    others = frame.drop(columns=SURVEY).shift(settings.survey_fill_lag)
    others = others.loc[:, others.loc[gap].notna().all()]
    is_known = others.notna().all(axis=1) & survey.notna()
    if others.empty or is_known.sum() < settings.fewest_months:
        return no_predictions
    design = others.assign(constant=1.0)
    return OLS(survey[is_known], design[is_known]).fit().predict(design.loc[gap])
