"""The variables that the paper does not pin down, and the definitions that are offered for each."""

import numpy as np
import pandas as pd

from dhng.settings.study import PredictorSettings

PREMIUM = "variance_risk_premium"
GDP = "dispersion_gdp"
INFLATION = "inflation"
PREMIUMS = {
    "forecast": "month-end VIX less the root of the AR(1) forecast of variance",
    "realized": "month-end VIX less the month's realized volatility",
    "carr_wu": "month-end VIX squared less the next month's realized variance",
    "zhou": "Zhou's series",
}
# Another definition would move every number of a regression that has the variable.
GUESSED_DEFINITIONS = {
    PREMIUM: "the definition and scale of the variance risk premium are our guess",
    GDP: "the definition of GDP dispersion is our guess",
}
# The paper names these variables and not their scale, so their own coefficients cannot be compared.
GUESSED_SCALES = {
    "market_volatility": "that market volatility is in logs is our guess",
    "policy_uncertainty": "that policy uncertainty is in logs is our guess",
}


def definitions(predictors: pd.DataFrame, realized: pd.DataFrame) -> dict[str, dict[str, pd.Series]]:
    """Give each open variable's series by definition. `realized` is the frame of Figure S.1."""
    found: dict[str, dict[str, pd.Series]] = {PREMIUM: _premiums(realized), GDP: {}, INFLATION: {}}
    if PREMIUM in predictors:
        found[PREMIUM]["zhou"] = predictors[PREMIUM]
    for column in predictors:
        variable, _, definition = column.partition(":")
        if definition:
            found[variable][definition] = predictors[column]
    return found


def by_month(realized: pd.DataFrame) -> pd.DataFrame:
    """Date each row of Figure S.1's frame by its month's first day, as the predictors are."""
    return realized.set_axis(realized.index.to_period("M").to_timestamp())


def _premiums(realized: pd.DataFrame) -> dict[str, pd.Series]:
    if realized.empty:
        return {}
    months = by_month(realized)
    vix = months["vix"]
    variance = months["realized"]
    expected = months["expected"]
    return {
        "forecast": vix - np.sqrt(expected.where(expected > 0)),
        "realized": vix - np.sqrt(variance),
        "carr_wu": vix**2 - variance.shift(-1),
    }


def chosen_definitions(predictors: PredictorSettings, premium: str) -> dict[str, str]:
    return {
        PREMIUM: premium,
        GDP: f"{predictors.gdp_dispersion}_{predictors.gdp_horizon}",
        INFLATION: f"lag_{predictors.inflation_lag}",
    }


def definition_label(variable: str, definition: str) -> str:
    if variable == PREMIUM:
        return PREMIUMS[definition]
    form, steps = definition.split("_")
    if variable == INFLATION:
        return {"0": "the same month's", "1": "the previous month's"}.get(steps, f"{steps} months earlier")
    when = {"0": "this quarter", "1": "next quarter"}.get(steps, f"{steps} quarters ahead")
    return f"log level (D3), {when}" if form == "level" else f"annualised growth (D2), {when}"
