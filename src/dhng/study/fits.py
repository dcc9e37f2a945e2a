"""The paper's nine fits, and their series over the whole sample."""

import warnings
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from dhng.errors import ConvergenceWarning
from dhng.estimation import api
from dhng.estimation.backtesting.rivals import Tracker
from dhng.estimation.engine.history import Observations
from dhng.estimation.market_frame import calendar_of, for_fitting
from dhng.estimation.observations import observe
from dhng.estimation.results.fit import Fit, load
from dhng.estimation.results.update import filter_on
from dhng.files import StrPath, write_json
from dhng.labels import is_simulated
from dhng.model.parameter_file import FORMAT_VERSION, read_document

UNAVAILABLE_FORMAT = "dhng-unavailable"
NO_VIX = "the market has no volatility index"
NO_OPTIONS = "this run has no options"


@dataclass(frozen=True)
class Unavailable:
    """A result that this run's data cannot give, with the reason."""

    reason: str

    @property
    def is_general(self) -> bool:
        """Whether the reason holds for every fit to the same kind of prices."""
        return self.reason in (NO_VIX, NO_OPTIONS)

    def save(self, path: StrPath) -> None:
        write_json(
            path, {"format": UNAVAILABLE_FORMAT, "format_version": FORMAT_VERSION, "reason": self.reason}
        )


class FitName(NamedTuple):
    """A fit's name, <model>_<target>_<window>: the target is vix or opt, and the window full or early."""

    model: str
    target: str
    window: str

    @classmethod
    def parse(cls, name: str) -> "FitName":
        return cls(*name.split("_"))

    @property
    def label(self) -> str:
        model = "Auxiliary" if self.model == "auxiliary" else self.model.upper()
        return f"{model}[{'VIX' if self.target == 'vix' else 'Opt'}]"


def load_fit(path: StrPath) -> Fit | Unavailable:
    """Open a run's fit, if it exists and converged."""
    content = read_document(path)
    if content.get("format") == UNAVAILABLE_FORMAT:
        return Unavailable(content["reason"])
    with warnings.catch_warnings(action="ignore", category=ConvergenceWarning):
        return if_converged(load(path))


def if_converged(fit: Fit | Unavailable) -> Fit | Unavailable:
    """Treat a fit as unavailable if its estimation did not converge."""
    if isinstance(fit, Fit) and fit.estimation and not fit.converged:
        return Unavailable(f"the fit did not converge: {fit.estimation.message}")
    return fit


def year_days_of(market: pd.DataFrame) -> int:
    """Return the trading days in a year of a run's market frame."""
    return calendar_of(market).year_days


def observe_market(
    market: pd.DataFrame,
    returns: str,
    vix: pd.Series | pd.DataFrame | None = None,
    options: pd.DataFrame | None = None,
    after: pd.Timestamp | None = None,
) -> Observations:
    """Line up a run's market, which is checked already, with its price or total `returns`."""
    data = for_fitting(market, returns)
    calendar = calendar_of(market)
    return observe(data["returns"], vix, options, data["rate"], after, calendar, calendar.year_days)


def paper_fit(
    name: FitName,
    market: pd.DataFrame,
    options: pd.DataFrame | None,
    sample: Mapping[str, str],
    estimation: Mapping[str, Any],
    indices: pd.DataFrame | None = None,
    threads: int = 1,
) -> Fit | Unavailable:
    """Estimate one of the paper's fits, under the config's `sample` and `estimation` sections.

    An option fit uses the calendar years from the panel's first to its last. `indices`, with a column for
    each horizon, stand in for the market's one volatility index.
    """
    end = sample["end" if name.window == "full" else "split"]
    days = market.loc[sample["start"] : end]
    if options is None and market["vix"].isna().all():
        return Unavailable(NO_VIX)
    if options is not None:
        if options.empty:
            return Unavailable(NO_OPTIONS)
        options = options[options["date"].isin(days.index)]
        if (count := options["date"].nunique()) < api.FEWEST_PRICE_DAYS:
            return Unavailable(f"the option panel has {count} days up to {end}, too few to estimate from")
        days = days.loc[str(options["date"].min().year) : str(options["date"].max().year)]
    if len(days) < api.FEWEST_RETURNS:
        return Unavailable(f"the market data has {len(days)} days in this window, too few to estimate from")
    settings = dict(estimation)
    vix = (days["vix"] if indices is None else indices) if options is None else None
    data = observe_market(days, settings.pop("returns"), vix, options)
    start = settings.pop("start", None)
    with warnings.catch_warnings(action="ignore", category=ConvergenceWarning):  # the caller reports it
        fit = api.fit_checked(data, name.model, settings, start, threads=threads)
    return replace(fit, simulated=is_simulated(market, options))


def days_after(
    fit: Fit, market: pd.DataFrame, returns: str, options: pd.DataFrame | None = None
) -> Observations | None:
    """Line up the market's days after a fit's last, if it has any, with the `options` or else the VIX."""
    last = fit.filtered.index[-1]
    if (later := market[market.index > last]).empty:
        return None
    return observe_market(later, returns, later["vix"] if options is None else None, options, last)


def daily_series(
    fit: Fit | Unavailable, market: pd.DataFrame, options: pd.DataFrame | None, end: str, returns: str
) -> pd.DataFrame:
    """Tabulate h, eta, the score, and the market's and the model's VIX, from the fit's first day.

    They run to `end`, or for an option fit to the end of the panel's last year if that comes first.
    """
    if isinstance(fit, Unavailable):
        return pd.DataFrame(
            columns=["h", "eta", "score", "vix", "model_vix"], index=market.index[:0], dtype=float
        )
    days = market.loc[fit.filtered.index[0] : end]
    if options is not None:
        days = days.loc[: str(options["date"].max().year)]
    later = days_after(fit, days, returns, options)
    history = fit.history if later is None else fit.history.extended(filter_on(fit, later))
    series = history.days.drop(columns=["return", "rate"]).assign(vix=days["vix"])
    return series.assign(model_vix=Tracker(fit.model, series).index_levels())


def option_series(fit: Fit | Unavailable, days: pd.DataFrame, options: pd.DataFrame) -> pd.DataFrame:
    """Add each option's `vix` and `model_vol` to the panel, at the states in `days`."""
    rows = options[options["date"].isin(days["eta"].dropna().index)]
    if isinstance(fit, Unavailable) or rows.empty:
        return rows.assign(vix=np.nan, model_vol=np.nan)
    return rows.assign(vix=rows["date"].map(days["vix"]), model_vol=Tracker(fit.model, days).vols(rows) / 100)
