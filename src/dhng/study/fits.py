"""The paper's nine fits, and their series over the whole sample."""

import warnings
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from dhng.errors import ConvergenceWarning
from dhng.estimation import api
from dhng.estimation.backtesting.rivals import Tracker
from dhng.estimation.engine.history import Observations
from dhng.estimation.observations import line_up
from dhng.estimation.results.fit import Fit
from dhng.estimation.results.update import filter_on
from dhng.io.market_frame import calendar_of, for_fitting
from dhng.labels import is_simulated
from dhng.study.run_data import FitName


def year_days_of(market: pd.DataFrame) -> int:
    """Return the trading days in a year of a run's market frame."""
    return calendar_of(market).year_days


def observe_market(
    market: pd.DataFrame,
    returns: str,
    vix: pd.Series | pd.DataFrame | None = None,
    options: pd.DataFrame | None = None,
) -> Observations:
    """Line up a run's market and panel, which are checked already, with its price or total `returns`."""
    data = for_fitting(market, returns)
    calendar = calendar_of(market)
    if options is not None:
        options = options[options["date"].isin(market.index)]
    return line_up(data["returns"], vix, options, data["rate"], calendar, calendar.year_days)


def paper_fit(
    name: FitName,
    market: pd.DataFrame,
    options: pd.DataFrame | None,
    sample: Mapping[str, str],
    estimation: Mapping[str, Any],
    threads: int = 1,
    standard_errors: bool = True,
) -> Fit:
    """Estimate one of the paper's fits, under the config's `sample` and `estimation` sections.

    An option fit uses the calendar years from the panel's first to its last. The caller checks convergence.
    """
    end = sample["end"] if name.window == "full" else min(sample["split"], sample["end"])
    days = market.loc[sample["start"] : end]
    vix = None
    if options is None:
        vix = days["vix"]
    else:
        options = options[options["date"].isin(days.index)]
        years = options["date"].dt.year
        days = days.loc[str(years.min()) : str(years.max())]
    settings = dict(estimation)
    returns = settings.pop("returns")
    start = settings.pop("start", None)
    data = observe_market(days, returns, vix, options)
    with warnings.catch_warnings(action="ignore", category=ConvergenceWarning):
        if standard_errors:
            fit = api.fit_checked(data, name.model, settings, start, threads=threads)
        else:
            conventions = api.checked_settings(settings, None, data.sample.year_days)
            fit = api.fit_observations(
                data, name.model, conventions, start, threads=threads, standard_errors=False
            )
    return replace(fit, simulated=is_simulated(market, options))


def days_after(
    fit: Fit, market: pd.DataFrame, returns: str, options: pd.DataFrame | None = None
) -> Observations | None:
    """Line up the market's days after a fit's last, if it has any, with the `options` or else the VIX."""
    later = market[market.index > fit.filtered.index[-1]]
    if later.empty:
        return None
    vix = later["vix"] if options is None else None
    return observe_market(later, returns, vix, options)


def daily_series(
    fit: Fit, market: pd.DataFrame, options: pd.DataFrame | None, end: str, returns: str
) -> pd.DataFrame:
    """Tabulate h, eta, the score, and the market's and the model's VIX, from the fit's first day.

    They run to `end`, or for an option fit to the end of the panel's last year if that comes first.
    """
    days = market.loc[fit.filtered.index[0] : end]
    if options is not None:
        days = days.loc[: str(options["date"].max().year)]
    later = days_after(fit, days, returns, options)
    history = fit.history if later is None else fit.history.extended(filter_on(fit.model, fit.history, later))
    series = history.days.drop(columns=["return", "rate"]).assign(vix=days["vix"])
    return series.assign(model_vix=Tracker(fit.model, series, fit.history.calendar).index_levels())


def option_series(fit: Fit, days: pd.DataFrame, options: pd.DataFrame) -> pd.DataFrame:
    """Add each option's `vix` and `model_vol` to the panel, at the states in `days`."""
    rows = options[options["date"].isin(days["eta"].dropna().index)]
    if rows.empty:
        return rows.assign(vix=np.nan, model_vol=np.nan)
    percent = Tracker(fit.model, days, fit.history.calendar).vols(rows)
    return rows.assign(vix=rows["date"].map(days["vix"]), model_vol=percent / 100)


def daily_option_means(priced: pd.DataFrame) -> pd.DataFrame:
    """Average each day's implied and model volatilities, in percent, and their log difference."""
    priced = priced.dropna(subset="model_vol")
    columns = {
        "option_vol": 100 * priced["implied_vol"],
        "model_option_vol": 100 * priced["model_vol"],
        "option_error": np.log(priced["implied_vol"] / priced["model_vol"]),
    }
    return pd.DataFrame(columns).groupby(priced["date"]).mean()


def why_unusable(fit: Fit, days: pd.DataFrame) -> str:
    """Say why no result may rest on a fit with these daily series. The answer is empty for a sound fit."""
    if fit.estimation and not fit.converged:
        return f"it did not converge: {fit.estimation.message}"
    lost = days.index[days["eta"].isna()]
    if len(lost):
        return f"its eta ran away on {lost[0]:%Y-%m-%d}"
    return ""
