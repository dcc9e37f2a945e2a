"""The settings of the paper's summary statistics and regressions."""

from collections.abc import Mapping
from typing import Annotated, Literal

from pydantic import Field

from dhng.settings.estimation import Returns
from dhng.settings.section import Natural, Section, Text, setting

Quarters = Annotated[int, Field(ge=0, le=4)]


class SummarySettings(Section):
    """Table 2."""

    returns: Returns = setting("price", "Whether the returns include dividends (total) or not (price).")


class PredictorSettings(Section):
    """Which of the publishers' series stand for the variables of Tables 6 and S.5 (docs/regressions.md)."""

    sentiment: Literal["orthogonalised", "raw"] = setting(
        "orthogonalised", "The form of Baker and Wurgler's sentiment index."
    )
    policy_index: Literal["news", "three_component"] = setting(
        "news", "The form of Baker, Bloom and Davis's index of policy uncertainty."
    )
    unemployment_horizon: Quarters = setting(1, "How many quarters ahead the unemployment forecasts look.")
    gdp_horizon: Quarters = setting(1, "How many quarters ahead the GDP forecasts look.")
    gdp_dispersion: Literal["level", "growth"] = setting(
        "level",
        "Whether the forecasts are of GDP's log level (the Philadelphia Fed's D3) or its growth (D2).",
    )
    inflation_lag: Annotated[int, Field(ge=0, le=12)] = setting(
        1, "The months by which inflation is lagged, since it is published only in the next month."
    )
    survey_uncertainty_file: str | None = setting(
        None, "The file in the data folder with Ozturk and Sheng's index; null is survey_uncertainty.csv."
    )
    economic_uncertainty_file: str | None = setting(
        None, "The file with Bali, Brown and Caglayan's index; null is economic_uncertainty.csv."
    )


class RegressionSettings(Section):
    """The regressions of Tables 6 and S.5 (docs/regressions.md)."""

    eta: Literal["options", "vix"] = setting(
        "options", "The fit that eta comes from; a run without enough real options uses the fit to the VIX."
    )
    extra: Mapping[Text, Text] = setting(
        {}, "Your own monthly series, each with its file in the data folder: {Tail risk: tail_risk.csv}."
    )
    lags: Literal["auto"] | Natural = setting(
        "auto", "The lags of the Newey-West standard errors; auto is floor(4 (T / 100)^(2/9)) for T months."
    )
    small_sample: bool = setting(
        False, "Whether the covariance is multiplied by T / (T - K), for T months and K coefficients."
    )
    premium: Literal["forecast", "realized", "carr_wu", "zhou"] = setting(
        "forecast", "The definition of the variance risk premium."
    )
    premium_scale: Literal["standardised", "published"] = setting(
        "standardised", "Whether the premium is in standard deviations, or in its own units (published)."
    )
    fewest_months: Annotated[int, Field(ge=30)] = setting(
        120, "The fewest months on which a regression is run."
    )
    survey_fill_months: Natural = setting(
        2, "The most months at the end of the survey index that are predicted from the other variables."
    )
    survey_fill_lag: Natural = setting(
        0, "The months by which the variables that predict the survey index are lagged."
    )
