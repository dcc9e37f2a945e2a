"""The settings of the paper's empirical analyses, and of those that go beyond it."""

from collections.abc import Mapping
from typing import Annotated, Literal

from pydantic import Field

from dhng.errors import InputError
from dhng.settings.estimation import ArOrder, MaOrder, Returns
from dhng.settings.section import (
    Count,
    Distinct,
    Natural,
    OneOrMore,
    Positive,
    Section,
    Text,
    one_of,
    setting,
)

Quarters = Annotated[int, Field(ge=0, le=4)]
Range = Annotated[tuple[float, ...], Field(min_length=2, max_length=2)]
_CONVENTIONS = (
    *("first_eta", "omega", "returns", "horizon", "first_variance"),
    *("zero_rate", "day_count", "gaps", "restart"),
)


class SummarySettings(Section):
    """Table 2."""

    returns: Returns = setting("price", "whether the returns include dividends (total) or not (price)")


class PredictorSettings(Section):
    """Which of the publishers' series stand for the variables of Tables 6 and S.5 (docs/regressions.md)."""

    sentiment: Literal["orthogonalised", "raw"] = setting(
        "orthogonalised", "the form of Baker and Wurgler's sentiment index"
    )
    policy_index: Literal["news", "three_component"] = setting(
        "news", "the form of Baker, Bloom and Davis's index of policy uncertainty"
    )
    unemployment_horizon: Quarters = setting(1, "how many quarters ahead the unemployment forecasts look")
    gdp_horizon: Quarters = setting(1, "how many quarters ahead the GDP forecasts look")
    gdp_dispersion: Literal["level", "growth"] = setting(
        "level", "whether the forecasts are of GDP's log level (the Philadelphia Fed's D3) or its growth (D2)"
    )
    inflation_lag: Annotated[int, Field(ge=0, le=12)] = setting(
        1, "the months by which inflation is lagged, since it is published only in the next month"
    )
    survey_uncertainty_file: str | None = setting(
        None, "the file in the data folder with Ozturk and Sheng's index; null is survey_uncertainty.csv"
    )
    economic_uncertainty_file: str | None = setting(
        None, "the file with Bali, Brown and Caglayan's index; null is economic_uncertainty.csv"
    )


class RegressionSettings(Section):
    """The regressions of Tables 6 and S.5 (docs/regressions.md)."""

    eta: Literal["options", "vix"] = setting(
        "options", "the fit that eta comes from; a run without enough real options uses the fit to the VIX"
    )
    extra: Mapping[Text, Text] = setting(
        {}, "your own monthly series, each with its file in the data folder: {Tail risk: tail_risk.csv}"
    )
    lags: Literal["auto"] | Natural = setting(
        "auto", "the lags of the Newey-West standard errors; auto is floor(4 (T / 100)^(2/9)) for T months"
    )
    small_sample: bool = setting(
        False, "whether the covariance is multiplied by T / (T - K), for T months and K coefficients"
    )
    premium: Literal["forecast", "realized", "carr_wu", "zhou"] = setting(
        "forecast", "the definition of the variance risk premium"
    )
    premium_scale: Literal["standardised", "published"] = setting(
        "standardised", "whether the premium is in standard deviations, or in its own units (published)"
    )
    fewest_months: Annotated[int, Field(ge=30)] = setting(
        120, "the fewest months on which a regression is run"
    )
    survey_fill_months: Natural = setting(
        2, "the most months at the end of the survey index that are predicted from the other variables"
    )
    survey_fill_lag: Natural = setting(0, "the months by which those other variables are lagged")


class RatioSettings(Section):
    """Figure 1."""

    years: Annotated[OneOrMore[int], Field(max_length=6)] = setting(
        (2001, 2002, 2005, 2006), "any that the chains lack give way to others"
    )
    returns_shown: Range = setting((-3.0, 2.0), "in standard deviations of the month's return")
    strikes_used: Range = setting((-4.0, 3.0), "to fit the smile, in at-the-money standard deviations")
    degree: Annotated[int, Field(ge=2, le=8)] = setting(4, "of the polynomial through the smile")
    fewest_strikes: Count = setting(8, "in that range, for a week to be drawn")
    bandwidth: Literal["auto"] | Positive = setting(
        "auto", "of the physical density, in standard deviations; auto is Silverman's rule"
    )

    def __post_init__(self) -> None:
        for key in ("returns_shown", "strikes_used"):
            if len(set(getattr(self, key))) < 2:
                raise InputError(f"figures.density_ratios.{key} must give the two ends of a range")


class RealizedSettings(Section):
    """Figure S.1."""

    returns: Returns = setting("price")
    fewest_days: Count = setting(15, "in a month")


class FigureSettings(Section):
    """The empirical figures."""

    density_ratios: RatioSettings = setting(RatioSettings())
    autocorrelation_lags: Count = setting(100, "Figure 7")
    realized: RealizedSettings = setting(RealizedSettings())


class BeyondSettings(Section):
    """The analyses that the paper does not have."""

    lags: Literal["auto"] | Natural = setting("auto", "of the Diebold-Mariano tests; auto is Andrews's rule")
    fewest_days: Annotated[int, Field(ge=10)] = setting(60, "for any comparison")
    horizons: Mapping[Annotated[str, one_of("vix9d", "vix3m", "vix6m")], Count] = setting(
        {"vix9d": 6, "vix3m": 63, "vix6m": 126}, "trading days"
    )
    arma_orders: tuple[tuple[ArOrder, MaOrder], ...] = setting(
        ((2, 0), (1, 1)), "of log eta, to try against an AR(1)"
    )
    arma_on_surface: bool = setting(
        False, "whether to try them on a surface's options too, which takes minutes"
    )
    skew_every: Count = setting(5, "the model's skewness is set against Cboe's SKEW on one day in this many")
    conventions: Distinct[Annotated[str, one_of(*_CONVENTIONS)]] = setting(
        _CONVENTIONS, "those that are changed, one at a time, to measure their effect"
    )
