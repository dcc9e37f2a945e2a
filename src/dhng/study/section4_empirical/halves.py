"""What Figures 5, 6, 7 and S.2 share: a half from the fits to the VIX, and a half from those to options."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import pandas as pd

from dhng.study.cells import Basis, weakest
from dhng.study.exhibit import Exhibit, described, facts, first_and_last
from dhng.study.run_data import FitSeries

MODELS = ("chng", "dhng")
_TARGETS = {"vix": "vix", "options": "opt"}


class Half(NamedTuple):
    """Half of a figure: its rows, the days and the basis that they rest on, and the numbers to quote."""

    frame: pd.DataFrame
    days: pd.Index
    basis: Basis
    numbers: Mapping[str, Any] = {}


def fits_by_source(fits: Mapping[str, FitSeries], models: Sequence[str]) -> dict[str, dict[str, FitSeries]]:
    """Arrange the full-sample fits by source, vix or options, and by model. A source needs every model."""
    names = {
        source: {model: f"{model}_{target}_full" for model in models} for source, target in _TARGETS.items()
    }
    whole = [source for source, by_model in names.items() if all(name in fits for name in by_model.values())]
    # If no source is whole, then asking for the first one's fits says which of them failed.
    sources = whole or ["vix" if any("_vix_" in name for name in fits) else "options"]
    return {source: {model: fits[name] for model, name in names[source].items()} for source in sources}


def joined(halves: Mapping[str, Half], **numbers: Any) -> Exhibit:
    """Join the halves into a figure, whose frame has their `source`."""
    frames = [half.frame.assign(source=source) for source, half in halves.items()]
    series = {
        source: {**described(half.basis), **first_and_last(half.days), **half.numbers}
        for source, half in halves.items()
    }
    basis = weakest(*(half.basis for half in halves.values()))
    return Exhibit(pd.concat(frames, ignore_index=True), facts(basis, series=series, **numbers))


def informed_days(fit: FitSeries) -> pd.DataFrame:
    """Find the days on which eta has prices to follow. In a month without options it only drifts."""
    if fit.name.target == "vix":
        return fit.days
    quoted = pd.DatetimeIndex(fit.days["option_vol"].dropna().index)
    days = fit.days.loc[quoted[0] : quoted[-1]]
    return days[days.index.to_period("M").isin(quoted.to_period("M"))]


def volatilities(fit: FitSeries) -> pd.DataFrame:
    """Give the market's and the model's VIX, or for a fit to options their mean implied volatility."""
    columns = ["vix", "model_vix"] if fit.name.target == "vix" else ["option_vol", "model_option_vol"]
    return fit.days[columns].dropna().set_axis(["market_vol", "model_vol"], axis=1)
