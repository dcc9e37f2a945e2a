"""Forecasts out of sample, from a model that is fitted again as the days pass, beside its rivals'."""

from __future__ import annotations

import datetime
import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, NamedTuple, Unpack

import numpy as np
import pandas as pd
from tqdm import tqdm

from dhng.checks.dates import as_dates, name_dates
from dhng.errors import ConvergenceWarning, FitWarning, InputError, warn
from dhng.estimation import api
from dhng.estimation.backtesting.forecast_errors import errors_by_date, scores
from dhng.estimation.backtesting.rivals import Tracker, forecasts, index_quotes
from dhng.estimation.engine.history import Observations
from dhng.estimation.observations import Trusted, any_simulated, first_observations, stated_rules
from dhng.estimation.results.fit import Fit
from dhng.estimation.results.pricing_errors import log_rmse
from dhng.estimation.results.soundness import doubts
from dhng.estimation.results.update import filter_on
from dhng.model.limits import whole_number
from dhng.settings.estimation import FEWEST_RETURNS, Settings
from dhng.threads import map_in_threads, thread_count

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_OPTION_TERMS = ["expiry", "strike", "forward", "days"]
_FEWEST_DAYS_TO_TEST = 20


@dataclass(frozen=True, repr=False, eq=False)
class Backtest:
    """A backtest's forecasts, beside the market's prices and the rivals' forecasts.

    Attributes
    ----------
    fitted : DataFrame
        A row for each price, with its ``date``, and in percent a year its ``market_vol``, its ``model_vol``
        and each rival's forecast. A rival is NaN where it has no forecast.
    contracts : DataFrame
        The ``expiry``, ``strike``, ``forward`` and ``days`` of those rows, or only an index's ``days``.
    estimates : DataFrame
        The estimates of each refit, by the first day that it forecasts. ``converged`` says whether it and
        CHNG's refit converged, and ``doubts`` gives any doubts of its soundness.
    model_name : str
        The model that was tested.
    simulated : bool
        Whether the data were simulated.
    """

    fitted: pd.DataFrame
    contracts: pd.DataFrame
    estimates: pd.DataFrame
    model_name: str
    simulated: bool

    def __repr__(self) -> str:
        dates = self.fitted["date"]
        head = f"{self.model_name} out of sample, {dates.min():%Y-%m-%d} to {dates.max():%Y-%m-%d}"
        return f"{head}\n{self.summary().round(3).to_string()}"

    @property
    def rmse(self) -> float:
        """The model's root mean square error in log volatility, times 100."""
        return log_rmse(self.fitted)

    def summary(self, lags: int | None = None) -> pd.DataFrame:
        """Score the model and each rival. An error is 100 times log market volatility less log forecast.

        Parameters
        ----------
        lags : int, optional
            The days of autocorrelation that the test allows for. By default the data decide.

        Returns
        -------
        DataFrame
            A row for each forecast. ``count`` is the number of prices that both it and the model forecast,
            ``rmse`` and ``bias`` measure its errors on them, and ``model_rmse`` measures the model's.
            ``statistic`` is Diebold and Mariano's, which is positive where the model is better, and
            ``p_value`` is two-sided. Both are left out for a rival with fewer than 20 days.
        """
        errors = errors_by_date(self.fitted)
        errors.insert(0, "reference", errors["model_vol"])
        test_lags = "auto" if lags is None else whole_number("lags", lags, 0, len(errors))
        table = scores(errors, test_lags, fewest_days=1)
        table.loc[table["days"] < _FEWEST_DAYS_TO_TEST, ["statistic", "p_value"]] = np.nan
        table = table.rename(
            index={"model_vol": "model"}, columns=lambda name: name.removeprefix("benchmark_")
        )
        table = table.rename_axis("simulated data" if self.simulated else "forecast")
        return table[["count", "rmse", "bias", "model_rmse", "statistic", "p_value"]]

    def plot(self) -> Figure:
        """Draw the forecasts beside the market, and how the model's lead over each rival built up.

        Returns
        -------
        matplotlib.figure.Figure
        """
        from dhng.estimation.results.plot import plot_backtest  # slow to import

        caveats = ["Simulated data"] if self.simulated else []
        return plot_backtest(self.fitted, errors_by_date(self.fitted), self.model_name, caveats)


class _Period(NamedTuple):
    """A refit uses the days at the positions from `earliest` to before `start`, and forecasts up to `end`."""

    earliest: int
    start: int
    end: int


def backtest(
    returns: pd.Series | None = None,
    vix: pd.Series | None = None,
    *,
    options: pd.DataFrame | None = None,
    rate: float | pd.Series | None = None,
    first: str | datetime.date,
    refit: int = 252,
    window: int | None = None,
    prices: pd.Series | None = None,
    model: str = "dhng",
    select: bool = True,
    percent: bool | None = None,
    simple: bool | None = None,
    rate_unit: str = "auto",
    calendar: str | None = None,
    trust: Trusted = None,
    progress: bool = True,
    threads: int | None = None,
    **settings: Unpack[api.SettingKeywords],
) -> Backtest:
    """Forecast each day's volatility index or options from that day's return and the days before.

    The forecasts use the filter's state, which has not seen the day's prices, and the paper's formula.
    To save time, a refit to options stops within about a seventh of a standard error of its maximum.

    Parameters
    ----------
    returns, vix, options
        As for `dhng.fit`. Given both `vix` and `options`, the models are fitted to the index alone, and
        forecast the options.
    first : str or date
        The first day to forecast, or its year or month, such as "2008".
    refit : int
        The trading days between fits. The model, CHNG and the rivals' regressions are all refitted.
    window : int, optional
        The trading days that a fit uses. By default it uses all earlier ones.
    progress : bool
        Whether to show a bar on standard error, if the work takes over a second.
    rate, prices, model, select, percent, simple, rate_unit, calendar, trust, threads, **settings
        As for `dhng.fit`.

    Returns
    -------
    Backtest
    """
    if vix is None and options is None:
        raise InputError("a backtest forecasts vix or options; give one, or both")
    rules = stated_rules(calendar, trust, percent, simple, rate_unit)
    data = first_observations(returns, vix, options, prices, rate, rules, allow_both=True, select=select)
    if len(data.sample.horizons) > 1:
        raise InputError("vix: a backtest takes one volatility index")
    conventions = api.checked_settings(settings, vix, data.sample.year_days)
    method = api.checked_method(model, "dhng")
    sessions = data.returns.index
    index = None if data.sample.vix is None else pd.Series(data.sample.vix.ravel(), sessions)
    if data.quotes is None:
        quotes = index_quotes(index, conventions.vix_horizon)
    else:
        quotes = data.quotes.assign(market_vol=100 * data.quotes["implied_vol"]).reset_index(drop=True)

    periods = _periods(sessions, first, quotes["date"].max(), refit, window)
    threads = thread_count(threads)
    refits = {name: _refits(data, name, conventions, periods, threads) for name in (method, "chng")}
    parts = []
    estimates = {}
    for period in tqdm(periods, "backtest", unit="refit", delay=1, disable=not progress):
        # The two models are refitted side by side, as one alone leaves the cores idle between its passes.
        fits = dict(zip(refits, map_in_threads(next, refits.values(), min(threads, 2)), strict=True))
        trackers = {
            name: Tracker(fit.model, fit.filtered, fit.history.calendar) for name, fit in fits.items()
        }
        parts.append(
            forecasts(
                quotes,
                days=sessions[period.start : period.end],
                returns=data.returns,
                index=index,
                training=sessions[period.earliest : period.start],
                model=trackers[method],
                chng=trackers["chng"],
            )
        )
        own = fits[method]
        estimates[sessions[period.start]] = own.estimates["estimate"].to_dict() | {
            "converged": all(fit.converged for fit in fits.values()),
            "doubts": "; ".join(doubt.cause for doubt in doubts(own.model, own.estimation, own.history)),
        }

    table = pd.DataFrame.from_dict(estimates, "index").rename_axis("date")
    _warn_of_faults(table)
    fitted = pd.concat(parts)
    return Backtest(
        fitted=fitted.reset_index(drop=True),
        contracts=quotes.loc[fitted.index].filter(_OPTION_TERMS).reset_index(drop=True),
        estimates=table,
        model_name=own.model_name,
        simulated=any_simulated(returns, prices, vix, options),
    )


def _periods(
    sessions: pd.Index, first: str | datetime.date, last: pd.Timestamp, refit: int, window: int | None
) -> list[_Period]:
    refit = whole_number("refit", refit, 1, 10**9)
    window = len(sessions) if window is None else whole_number("window", window, FEWEST_RETURNS, 10**9)
    if isinstance(first, str) and re.fullmatch(r"[12]\d{3}(-(0[1-9]|1[012]))?", first):
        first = pd.Timestamp(first)
    day = as_dates(pd.Index([first]), "first")[0]
    if day > last:
        raise InputError(f"first is {day:%Y-%m-%d}, after the last price, of {last:%Y-%m-%d}")
    starts = range(sessions.searchsorted(day), sessions.get_loc(last) + 1, refit)
    return [_Period(max(start - window, 0), start, start + refit) for start in starts]


def _refits(
    data: Observations, method: str, settings: Settings, periods: list[_Period], threads: int | None
) -> Iterator[Fit]:
    """Fit the days before each period, from the last fit unless it failed, and filter on through it."""
    if method == "chng":  # which has no dynamics of eta to order or to hold
        fixed = {name: value for name, value in settings.fixed.items() if not _is_dynamic(name)}
        settings = replace(settings, ar_order=1, ma_order=0, first_eta="zeta", fixed=fixed)
    start = None
    for period in periods:
        known = data.between(period.earliest, period.start)
        # On options the Hessian is half of the work, and without it a fit stops just short of the maximum.
        is_cheap = known.sample.panel is None
        try:
            fit = api.fit_observations(
                known, method, settings, start, threads=threads, standard_errors=is_cheap
            )
        except InputError as error:
            day = data.returns.index[period.start]
            raise InputError(f"the fit to the days before {day:%Y-%m-%d}: {error}") from None
        codes = [doubt.code for doubt in doubts(fit.model, fit.estimation, fit.history)]
        has_run_away = any(code.startswith("runaway") for code in codes)
        start = fit if fit.converged and not has_run_away else None
        later = filter_on(fit.model, fit.history, data.between(period.start, period.end))
        yield replace(fit, history=fit.history.extended(later))


def _is_dynamic(name: str) -> bool:
    return name == "sigma" or name.startswith(("phi", "theta", "first_eta"))


def _warn_of_faults(estimates: pd.DataFrame) -> None:
    failed = estimates.index[~estimates["converged"]]
    if failed.size:
        message = f"the refits for {name_dates(failed)} did not converge, and the best points found are used"
        warn(ConvergenceWarning(message))
    doubtful = estimates.index[estimates["doubts"] != ""]
    if doubtful.size:
        warn(
            FitWarning(
                f"the refits for {name_dates(doubtful)} may be unsound; see the column doubts of estimates"
            )
        )
