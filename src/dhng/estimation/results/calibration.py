"""The state that fits one day's volatility index or option quotes, with the parameters held."""

import warnings
from collections.abc import Callable, Mapping
from numbers import Real

import numpy as np
import pandas as pd

from dhng.arrays import Floats, rms
from dhng.checks.dates import as_dates
from dhng.errors import AccuracyWarning, InputError
from dhng.estimation.results.filtered_model import Date, FilteredModel, State
from dhng.estimation.results.smile import day_of_quotes, with_market_vols
from dhng.pricing.forward import forward_prices
from dhng.pricing.vix import model_vix
from dhng.settings.options import SelectionSettings

_BOUNDS = {"h": (1e-7, 0.1), "eta": (0.02, 50.0)}
# The error in log volatility that is charged for a model price with no implied volatility.
_UNPRICED = 1.0


def calibrate(
    fit: FilteredModel, vix: float | pd.Series | None, options: pd.DataFrame | None, date: Date
) -> State:
    """See `Fit.calibrate`."""
    if vix is not None and options is not None:
        raise InputError("calibrate to vix or to options, not to both")
    if options is not None or (vix is None and fit.target == "options"):
        rows = day_of_quotes(fit, options, date)
        return calibrate_to_quotes(fit, rows, rows["date"].iloc[0])
    if vix is None:
        own = fit.fitted[fit.fitted["date"] == fit.day(date)]
        if own.empty:
            raise InputError(f"this fit has no prices of {fit.day(date):%Y-%m-%d}; give vix or options")
        return _calibrate_to_indices(fit, dict(zip(own["days"], own["market_vol"], strict=True)), date)
    if isinstance(vix, pd.Series) and len(vix):
        levels = vix.set_axis(as_dates(vix.index, "vix"))
        date = fit.day(levels.index.max() if date is None else date)
        if pd.isna(levels.get(date)) is True:
            raise InputError(f"vix has no value on {date:%Y-%m-%d}")
        vix = levels[date]
    if not (isinstance(vix, Real) and 1 < float(vix) < np.inf):
        raise InputError(f"vix must be one index in points, such as 18.5, or a series of it, not {vix!r:.40}")
    return _calibrate_to_indices(fit, {fit.model.settings.vix_horizon: float(vix)}, date)


def calibrate_to_quotes(
    fit: FilteredModel, rows: pd.DataFrame, day: Date, method: str | None = None
) -> State:
    """Fit checked quotes, starting from the state of `day`."""
    # Most of a whole chain is far wings, which no state fits, and which would spoil the fit to the rest.
    core = in_papers_range(with_market_vols(rows, fit.parameters.year_days), fit.parameters.year_days)
    rows = core if len(core) > 1 else rows
    terms = (rows["strike"] / rows["forward"]).to_numpy(), rows["days"].to_numpy()
    method = fit.model.method if method in (None, "exact") else str(method)

    def vols(state: State) -> Floats:
        return forward_prices(fit.parameters, *terms, method=method, **state).total_vol

    return _solve(vols, (rows["implied_vol"] * np.sqrt(rows["years"])).to_numpy(), fit.state(day), method)


def in_papers_range(smile: pd.DataFrame, year_days: int) -> pd.DataFrame:
    """Keep the quotes within the maturities and deltas of the paper's selection."""
    paper = SelectionSettings()
    dtm = (pd.to_datetime(smile["expiry"]) - smile["date"]).dt.days.fillna(smile["days"] * 365 / year_days)
    return smile[
        dtm.between(paper.min_dtm, paper.max_dtm) & smile["delta"].between(paper.min_delta, paper.max_delta)
    ]


def _calibrate_to_indices(fit: FilteredModel, levels: Mapping[int, float], day: Date) -> State:
    method = fit.model.method

    def vols(state: State) -> Floats:
        return np.array([model_vix(fit.parameters, horizon=days, method=method, **state) for days in levels])

    return _solve(vols, np.array([*levels.values()]), fit.state(day), method)


def _solve(vols: Callable[[State], Floats], market: Floats, start: State, method: str) -> State:
    """Minimise the squared errors in log volatility. One price can settle only one of h and eta."""
    from scipy.optimize import least_squares  # slow to import

    free = ["h"] if method == "hng" else ["eta"] if market.size == 1 else ["h", "eta"]
    lower, upper = np.log([_BOUNDS[name] for name in free]).T

    def state(logs: Floats) -> State:
        return start | dict(zip(free, np.exp(logs).tolist(), strict=True))

    def errors(logs: Floats) -> Floats:
        return np.nan_to_num(np.log(vols(state(logs)) / market), nan=_UNPRICED)

    first = np.clip(np.log([start[name] for name in free]), lower, upper)
    found = least_squares(errors, first, bounds=(lower, upper), diff_step=1e-5, gtol=1e-12)
    for name, at_limit in zip(free, np.minimum(found.x - lower, upper - found.x) < 0.01, strict=True):
        if at_limit:
            message = (
                f"{name} stopped at its limit, {state(found.x)[name]:.2g}, so these prices do not suit the "
                f"model; the RMSE in log volatility is {rms(found.fun):.1%}"
            )
            warnings.warn(message, AccuracyWarning, stacklevel=5)
    return state(found.x)
