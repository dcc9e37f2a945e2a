"""Forecasts out of sample, from a model that is fitted again as the days pass, beside its rivals'."""

import datetime
import re
import warnings
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Unpack

import pandas as pd
from tqdm import tqdm

from dhng.checks.dates import as_dates, name_dates
from dhng.errors import ConvergenceWarning, FitWarning, InputError
from dhng.estimation import api
from dhng.estimation.backtesting.forecast_errors import errors_by_date, scores
from dhng.estimation.backtesting.rivals import Tracker, forecasts, index_quotes
from dhng.estimation.engine.history import Observations
from dhng.estimation.observations import Trusted, any_simulated, first_observations, stated_rules
from dhng.estimation.results.filtered_model import log_rmse
from dhng.estimation.results.fit import Fit
from dhng.estimation.results.soundness import doubts
from dhng.estimation.results.update import filter_on
from dhng.model.limits import whole_number
from dhng.settings.estimation import Settings

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_OPTION_TERMS = ["expiry", "strike", "forward", "days"]


@dataclass(frozen=True, repr=False, eq=False)
class Backtest:
    """A backtest's forecasts, beside the market's prices and the rivals' forecasts.

    fitted     a row for each price: `date`, `market_vol`, `model_vol` and a column for each rival, in percent
               a year. A rival is NaN where it has no forecast
    contracts  the `expiry`, `strike`, `forward` and `days` of each of those rows, or only an index's `days`
    estimates  of each refit, by the first day that it forecasts, with any `doubts` of its soundness,
               and whether it and CHNG's `converged`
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
        """Score the model and each rival, in 100 times log market volatility less log forecast.

        count       of the prices that both the rival and the model forecast
        rmse, bias  the root mean square and the mean of the errors on those prices
        model_rmse  the model's on the same prices
        statistic   Diebold and Mariano's, of each day's squared errors: positive where the model is better
        p_value     two-sided. It allows for `lags` days of autocorrelation; by default the data decide
        """
        errors = errors_by_date(self.fitted)
        errors.insert(0, "reference", errors["model_vol"])
        found = scores(errors, "auto" if lags is None else whole_number("lags", lags, 0, len(errors)), 1)
        found = found.rename(index={"model_vol": "model"}, columns=lambda c: c.removeprefix("benchmark_"))
        found = found.rename_axis("simulated data" if self.simulated else "forecast")
        return found[["count", "rmse", "bias", "model_rmse", "statistic", "p_value"]]

    def plot(self) -> "Figure":
        """Draw the forecasts beside the market, and how the model's lead over each rival built up."""
        from dhng.estimation.results.plot import plot_backtest

        return plot_backtest(self.fitted, self.model_name, self.simulated)


def backtest(
    returns: pd.Series | None = None,
    vix: pd.Series | None = None,
    *,
    options: pd.DataFrame | None = None,
    rate: float | pd.Series = 0.0,
    first: str | datetime.date,
    refit: int = 252,
    window: int | None = None,
    prices: pd.Series | None = None,
    model: str = "dhng",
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

    first     the first day to forecast, or its year or month, such as "2008"
    refit     the trading days between fits. The model, CHNG and the rivals' regressions are all refitted
    window    the trading days that a fit uses; by default all earlier ones
    progress  whether to show a bar on standard error, if the work takes over a second

    Given both `vix` and `options`, the models are fitted to the index alone, and forecast the options.
    The other arguments are those of `dhng.fit`, but `first_eta` is "estimated" by default.
    """
    if vix is None and options is None:
        raise InputError("a backtest forecasts vix or options; give one, or both")
    rules = stated_rules(calendar, trust, percent, simple, rate_unit)
    data = first_observations(returns, vix, options, prices, rate, rules, allow_both=True)
    if len(data.sample.horizons) > 1:
        raise InputError("vix: a backtest takes one volatility index")
    conventions = api.checked_settings({"first_eta": "estimated", **settings}, vix, data.sample.year_days)
    sessions = data.returns.index
    method = api.checked_method(model, "dhng")
    index = None if data.sample.vix is None else pd.Series(data.sample.vix.ravel(), sessions)
    if data.quotes is None:
        quotes = index_quotes(index, conventions.vix_horizon)
    else:
        quotes = data.quotes.assign(market_vol=100 * data.quotes["implied_vol"]).reset_index(drop=True)
    refit = whole_number("refit", refit, 1, 10**9)
    window = len(sessions) if window is None else whole_number("window", window, api.FEWEST_RETURNS, 10**9)
    if isinstance(first, str) and re.fullmatch(r"[12]\d{3}(-(0\d|1[012]))?", first):
        first = f"{first}-01-01"[:10]
    day = as_dates(pd.Index([first]), "first")[0]
    last = quotes["date"].max()
    if day > last:
        raise InputError(f"first is {day:%Y-%m-%d}, after the last price, of {last:%Y-%m-%d}")
    starts = range(sessions.searchsorted(day), sessions.get_loc(last) + 1, refit)
    blocks = [(max(start - window, 0), start, start + refit) for start in starts]
    refits = {name: _refits(data, name, conventions, blocks, threads) for name in (method, "chng")}
    parts = []
    estimates = {}
    for earliest, start, end in tqdm(blocks, "backtest", unit="refit", delay=1, disable=not progress):
        fits = {name: next(sequence) for name, sequence in refits.items()}
        own, chng = (Tracker(fits[name].model, fits[name].filtered) for name in (method, "chng"))
        days = sessions[start:end]
        training = sessions[earliest:start]
        parts.append(forecasts(quotes, days, data.returns, index, training, own, chng))
        estimates[days[0]] = fits[method].estimates["estimate"].to_dict() | {
            "converged": all(fit.converged for fit in fits.values()),
            "doubts": "; ".join(doubt.cause for doubt in doubts(fits[method])),
        }
    table = pd.DataFrame.from_dict(estimates, "index").rename_axis("date")
    fitted = pd.concat(parts)
    for faulty, fault, category in (
        (~table["converged"], "did not converge, and the best points found are used", ConvergenceWarning),
        (table["doubts"] != "", "may be unsound; see the column doubts of estimates", FitWarning),
    ):
        if faulty.any():
            warnings.warn(f"the refits for {name_dates(table.index[faulty])} {fault}", category, stacklevel=2)
    contracts = quotes.loc[fitted.index].filter(_OPTION_TERMS).reset_index(drop=True)
    simulated = any_simulated(returns, prices, vix, options)
    return Backtest(fitted.reset_index(drop=True), contracts, table, fits[method].model_name, simulated)


def _refits(
    data: Observations,
    method: str,
    settings: Settings,
    blocks: list[tuple[int, int, int]],
    threads: int | None,
) -> Iterator[Fit]:
    """Fit the days before each block, starting from the last fit, and filter on through the block."""
    if method == "chng":  # which has no dynamics of eta to order or to hold
        fixed = {name: value for name, value in settings.fixed.items() if not _is_dynamic(name)}
        settings = replace(settings, ar_order=1, ma_order=0, first_eta="zeta", fixed=fixed)
    fit = None
    for earliest, start, end in blocks:
        try:
            earlier = fit if fit and fit.converged and not doubts(fit) else None
            fit = api.fit_observations(
                data.between(earliest, start), method, settings, earlier, threads=threads
            )
        except InputError as error:
            day = data.returns.index[start]
            raise InputError(f"the fit to the days before {day:%Y-%m-%d}: {error}") from None
        yield replace(fit, history=fit.history.extended(filter_on(fit, data.between(start, end))))


def _is_dynamic(name: str) -> bool:
    return name == "sigma" or name.startswith(("phi", "theta", "first_eta"))
