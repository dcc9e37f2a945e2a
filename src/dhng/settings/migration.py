"""Opening a config that an earlier release wrote."""

import copy
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from dhng.errors import DataWarning, InputError, warn

# Each key that is no longer a setting, with its last default.
RETIRED: dict[str, Any] = {
    "simulation.accuracy.paths": 1024,
    "simulation.accuracy.sigma_multiples": [0.5, 1, 2, 3],
    "simulation.accuracy.days": [10, 21, 63, 126, 252, 504],
    "simulation.accuracy.distances": [-4, -3, -2, -1, 0, 1, 2, 3, 4],
    "simulation.accuracy.drawn_models": 45,
    "simulation.laguerre.days": [10, 21, 42, 63, 126],
    "simulation.laguerre.h_multiples": [0.3, 1, 4],
    "figures.density_ratios.returns_shown": [-3, 2],
    "figures.density_ratios.strikes_used": [-4, 3],
    "figures.density_ratios.degree": 4,
    "figures.density_ratios.bandwidth": "auto",
    "figures.autocorrelation_lags": 100,
    "figures.realized.returns": "price",
    "figures.realized.fewest_days": 15,
    "beyond.lags": "auto",
    "beyond.fewest_days": 60,
    "beyond.horizons": {"vix9d": 6, "vix3m": 63, "vix6m": 126},
    "beyond.arma_orders": [[2, 0], [1, 1]],
    "beyond.arma_on_surface": False,
    "beyond.skew_every": 5,
    "beyond.conventions": [
        "first_eta",
        "omega",
        "returns",
        "horizon",
        "first_variance",
        "zero_rate",
        "day_count",
        "gaps",
        "restart",
    ],
    "scorecard.estimate": {"match": 1, "close": 2, "drift": 0.1},
    "scorecard.standard_error": {"match": 0.25, "close": 0.5, "drift": 0.03},
    "scorecard.likelihood": {"match": 2, "close": 10, "drift": 0.5},
    "scorecard.rmse": {"match": 0.01, "close": 0.05, "drift": 0.002},
    "scorecard.statistic": {"match": 0.01, "close": 0.05, "drift": 0.002},
    "scorecard.simulation": {"match": 0.05, "close": 0.25, "drift": 0.002},
    "report.star_levels": [0.1, 0.05, 0.01],
    "report.significance": 0.05,
    "report.files_listed": 30,
    "market.date_order": "auto",
    "market.encoding": "auto",
}
# The retired keys whose value another key takes over.
_SUCCESSORS = {"market.date_order": "reading.date_order", "market.encoding": "reading.encoding"}
# Parameter files that came with dhng, and the published set that each one held.
_PARAMETER_FILES = {
    "config/parameters/dhng_opt.yaml": "dhng_opt",
    "config/parameters/chng_opt.yaml": "chng_opt",
}


def migrated(config: Mapping[str, Any]) -> dict[str, Any]:
    """Copy a config without its retired keys. One warning names those that were not at their defaults."""
    kept = copy.deepcopy(dict(config))
    ignored = []
    for key, default in RETIRED.items():
        value = _remove(kept, key.split("."), default)
        if _is_default(value, default):
            continue
        if key in _SUCCESSORS:
            _carry_over(kept, key, value)
        else:
            ignored.append(f"{key} (you gave {value}, and its default was {default})")
    if ignored:
        message = f"These keys are no longer settings, so their values are not used: {'; '.join(ignored)}."
        warn(DataWarning(f"{message} Remove them from your config."))
    for name in ("pseudo", "recovery"):
        if isinstance(section := kept.get(name), dict):
            path = str(section.get("parameters"))
            if path in _PARAMETER_FILES and not Path(path).exists():
                section["parameters"] = _PARAMETER_FILES[path]
    return kept


def _remove(section: dict[str, Any], steps: list[str], default: Any) -> Any:
    """Take a nested key's value out of a section, along with any subsection that is then empty."""
    name, *deeper = steps
    if not deeper:
        return section.pop(name, default)
    inner = section.get(name) or {}
    if not isinstance(inner, dict):
        return default
    value = _remove(inner, deeper, default)
    if not inner:
        section.pop(name, None)
    return value


def _is_default(value: Any, default: Any) -> bool:
    """Compare a value with a default. A mapping may be partial, and a command line gives numbers as text."""
    if isinstance(default, dict) and isinstance(value, dict):
        return all(_is_default(item, default.get(key)) for key, item in value.items())
    return bool(value == default) or str(value) == str(default)


def _carry_over(config: dict[str, Any], key: str, value: Any) -> None:
    successor = _SUCCESSORS[key]
    name, inner_key = successor.split(".")
    section = config.get(name) or {}
    stated = section.get(inner_key, "auto")
    if stated not in ("auto", value):
        raise InputError(
            f"{key} is {value} and {successor} is {stated}, but {successor} now applies to every file. "
            f"Save the files alike, and remove {key} from your config."
        )
    config[name] = section | {inner_key: value}
    message = f"{key} is now {successor}, which applies to every file, so it is taken to be {value}."
    warn(DataWarning(f"{message} Move it in your config."))
