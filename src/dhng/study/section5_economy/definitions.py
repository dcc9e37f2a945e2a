"""The definitions on offer for the three variables that the paper does not pin down."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from dhng.settings.study import PredictorSettings
from dhng.study.section5_economy.variables import GDP_DISPERSION, INFLATION, PREMIUM

_PREMIUM_LABELS = {
    "forecast": "month-end VIX less the root of the AR(1) forecast of variance",
    "realized": "month-end VIX less the month's realized volatility",
    "carr_wu": "month-end VIX squared less the next month's realized variance",
    "zhou": "Zhou's series",
}


class Definition(NamedTuple):
    """One way to measure a variable. `is_used` says whether the run's tables have this one."""

    variable: str
    label: str
    values: pd.Series
    is_used: bool


def by_month(realized: pd.DataFrame) -> pd.DataFrame:
    """Date each row of Figure S.1's frame by its month's first day, as the predictors are dated."""
    return realized.set_axis(realized.index.to_period("M").to_timestamp())


def offered_definitions(
    predictors: pd.DataFrame, realized: pd.DataFrame | None, settings: PredictorSettings, premium: str
) -> list[Definition]:
    """List the definitions that the data allow.

    `predictors` has them as columns named "variable:definition". Three more definitions of the premium come
    from `realized`, which is the frame of Figure S.1.
    """
    series = {}
    if realized is not None:
        series = _premiums_from_the_vix(by_month(realized))
    series |= dict(predictors.items())
    used = {
        PREMIUM: premium,
        GDP_DISPERSION: f"{settings.gdp_dispersion}_{settings.gdp_horizon}",
        INFLATION: f"lag_{settings.inflation_lag}",
    }
    definitions = []
    for column, values in series.items():
        variable, _, key = column.partition(":")
        if key and variable in used:
            definitions.append(Definition(variable, _label(variable, key), values, key == used[variable]))
    return definitions


def _premiums_from_the_vix(months: pd.DataFrame) -> dict[str, pd.Series]:
    vix = months["vix"]
    expected = months["expected"].where(months["expected"] > 0)
    return {
        f"{PREMIUM}:forecast": vix - np.sqrt(expected),
        f"{PREMIUM}:realized": vix - np.sqrt(months["realized"]),
        f"{PREMIUM}:carr_wu": vix**2 - months["realized"].shift(-1),
    }


def _label(variable: str, key: str) -> str:
    if variable == PREMIUM:
        return _PREMIUM_LABELS[key]
    form, steps = key.split("_")
    if variable == INFLATION:
        return {"0": "the same month's", "1": "the previous month's"}.get(steps, f"{steps} months earlier")
    when = {"0": "this quarter", "1": "next quarter"}.get(steps, f"{steps} quarters ahead")
    if form == "level":
        return f"log level (D3), {when}"
    return f"annualised growth (D2), {when}"
