"""Which of the publishers' series stand for the paper's variables."""

from dataclasses import dataclass


@dataclass(frozen=True)
class PredictorSettings:
    """
    sentiment             Baker and Wurgler's "orthogonalised" or "raw" index
    policy_index          Baker, Bloom and Davis's "news" or "three_component" index
    unemployment_horizon, gdp_horizon   quarters ahead of the forecasts whose dispersion is taken
    gdp_dispersion        of forecasts of GDP's log "level" (the Philadelphia Fed's D3), or its "growth" (D2)
    inflation_lag         in months; a month's inflation is published only in the next
    survey_uncertainty_file, economic_uncertainty_file   in the data folder; None finds the file by its name
    """

    sentiment: str = "orthogonalised"
    policy_index: str = "news"
    unemployment_horizon: int = 1
    gdp_horizon: int = 1
    survey_uncertainty_file: str | None = None
    economic_uncertainty_file: str | None = None
    gdp_dispersion: str = "level"
    inflation_lag: int = 1
