"""The whole config, as the workflow and the commands take it."""

from collections.abc import Mapping
from dataclasses import replace
from functools import reduce
from typing import Any, Literal

from dhng.errors import InputError
from dhng.settings.estimation import EstimationSettings
from dhng.settings.figures import FigureSettings
from dhng.settings.market import MarketSettings
from dhng.settings.migration import migrated
from dhng.settings.options import HoldoutSettings, ReadingSettings, SelectionSettings, SurfaceSettings
from dhng.settings.report import ReportSettings
from dhng.settings.section import Date, Section, plain, setting
from dhng.settings.simulation import PseudoSettings, RecoverySettings, SimulationSettings
from dhng.settings.study import (
    PredictorSettings,
    RegressionSettings,
    SummarySettings,
)


class SampleSettings(Section):
    """The days of the study."""

    start: Date = setting("1990-01-02", "The first day of the sample.")
    end: Date = setting("2021-12-31", "The last day. If the data end sooner, the sample ends with them.")
    split: Date = setting("2007-12-31", "The out-of-sample fits are estimated on the days up to this one.")

    def __post_init__(self) -> None:
        if self.start > self.end:
            raise InputError("sample.start is after sample.end")


class Config(Section):
    """Every setting."""

    format_version: Literal[1] = setting(1)
    data: str = setting("data", "The folder of raw files. A run never writes into it.")
    results: str = setting("results/run", "The folder into which this run writes.")
    sample: SampleSettings = setting(SampleSettings())
    market: MarketSettings = setting(MarketSettings())
    reading: ReadingSettings = setting(ReadingSettings())
    selection: SelectionSettings = setting(SelectionSettings())
    surface: SurfaceSettings = setting(SurfaceSettings())
    holdout: HoldoutSettings = setting(HoldoutSettings())
    pseudo: PseudoSettings = setting(PseudoSettings())
    estimation: EstimationSettings = setting(EstimationSettings())
    summary: SummarySettings = setting(SummarySettings())
    simulation: SimulationSettings = setting(SimulationSettings())
    predictors: PredictorSettings = setting(PredictorSettings())
    regressions: RegressionSettings = setting(RegressionSettings())
    figures: FigureSettings = setting(FigureSettings())
    report: ReportSettings = setting(ReportSettings())
    recovery: RecoverySettings = setting(RecoverySettings())


DEFAULTS = Config()


def checked_config(*layers: Mapping[Any, Any]) -> Config:
    """Check a config. Each layer's keys override those before it, and the defaults lie under them all."""
    config = Config(**migrated(reduce(_merged, layers, dict[str, Any]())))
    if config.estimation.vix_horizon is None:
        estimation = replace(config.estimation, vix_horizon=config.market.year_days // 12)
        return replace(config, estimation=estimation)
    return config


def changed_settings(
    config: Mapping[str, Any], defaults: Mapping[str, Any] | None = None, prefix: str = ""
) -> dict[str, Any]:
    """Return the values that differ from their defaults, under dotted keys."""
    defaults = plain(checked_config()) if defaults is None else defaults
    changes: dict[str, Any] = {}
    for key, value in config.items():
        if isinstance(value, Mapping) and isinstance(defaults.get(key), Mapping):
            changes |= changed_settings(value, defaults[key], f"{prefix}{key}.")
        elif value != defaults.get(key):
            changes[f"{prefix}{key}"] = value
    return changes


def _merged(under: Any, over: Any) -> Any:
    if not isinstance(over, Mapping):
        return over
    under = under if isinstance(under, Mapping) else {}
    return {**under, **{str(key): _merged(under.get(key), value) for key, value in over.items()}}
