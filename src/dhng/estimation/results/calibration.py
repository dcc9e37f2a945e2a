"""The state that fits one day's volatility index or option quotes, with the parameters held."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from itertools import pairwise
from numbers import Real

import numpy as np
import pandas as pd

from dhng.arrays import Floats, rms
from dhng.calendar import CALENDAR_DAYS, Calendar
from dhng.errors import InputError
from dhng.estimation.engine.model import Model
from dhng.estimation.results.smile import with_market_vols
from dhng.estimation.results.volatility_index import index_on
from dhng.model.parameters import Parameters
from dhng.model.state import State
from dhng.pricing.black import black_call, intrinsic_call
from dhng.pricing.forward import ForwardPrices, forward_prices
from dhng.settings.options import SelectionSettings

_BOUNDS = {"h": (1e-7, 0.1), "eta": (0.02, 50.0)}
# Quotes settle the level of volatility well, but its split between h and eta poorly, and could drive one of
# them to nothing. So where both are free, h stays within this factor of the filter's.
_REACH_OF_H = 10.0
# The error in log volatility that is charged for a model price with no implied volatility.
_UNPRICED = 1.0
# The groups by call delta. The two at each end lie outside the paper's selection.
_DELTA_EDGES = (0.0, 0.05, 0.15, 0.3, 0.5, 0.7, 0.85, 0.95, 1.0)


def checked_level(vix: object) -> float:
    if not (isinstance(vix, Real) and 1 < float(vix) < np.inf):
        raise InputError(f"vix must be one index in points, such as 18.5, or a series of it, not {vix!r:.40}")
    return float(vix)


def calibrate_to_indices(
    model: Model, calendar: Calendar | None, start: State, levels: Mapping[int, float]
) -> State:
    """Fit volatility indices, which are given in points by their horizon in trading days."""

    def model_levels(state: State) -> Floats:
        return np.array([index_on(model, calendar, start.date, horizon, state) for horizon in levels])

    return _solve(model_levels, np.array(list(levels.values())), start, model.method)


def calibrate_to_quotes(parameters: Parameters, method: str, start: State, quotes: pd.DataFrame) -> State:
    """Fit one day's checked quotes, and report the fit by delta."""
    if method == "exact":  # simulated prices are too slow and too rough to optimise over
        method = "accurate"
    smile = with_market_vols(quotes, parameters.year_days)
    # Most of a whole chain is far wings, which no state fits, and which would spoil the fit to the rest.
    is_fitted = in_papers_range(smile, parameters.year_days).to_numpy()
    if is_fitted.sum() < 2:
        is_fitted = np.ones(len(smile), bool)
    moneyness = (smile["strike"] / smile["forward"]).to_numpy()
    days = smile["days"].to_numpy()
    market = (smile["implied_vol"] * np.sqrt(smile["years"])).to_numpy()

    def model_prices(state: State, rows: np.ndarray) -> ForwardPrices:
        return forward_prices(parameters, moneyness[rows], days[rows], method=method, **state)

    state = _solve(lambda trial: model_prices(trial, is_fitted).total_vol, market[is_fitted], start, method)
    shown = np.isin(days, days[is_fitted])
    by_delta = _by_delta(smile["delta"][shown], is_fitted[shown], market[shown], model_prices(state, shown))
    return replace(state, by_delta=by_delta)


def in_papers_range(smile: pd.DataFrame, year_days: int) -> pd.Series:
    """Mark the quotes within the maturities and deltas of the paper's selection."""
    paper = SelectionSettings()
    calendar_days = (pd.to_datetime(smile["expiry"]) - smile["date"]).dt.days
    calendar_days = calendar_days.fillna(smile["days"] * CALENDAR_DAYS / year_days)
    has_maturity = calendar_days.between(paper.min_dtm, paper.max_dtm)
    return has_maturity & smile["delta"].between(paper.min_delta, paper.max_delta)


def _by_delta(delta: pd.Series, is_fitted: np.ndarray, market: Floats, model: ForwardPrices) -> pd.DataFrame:
    """Tabulate how the model's prices compare with the market's total volatilities, by call delta."""
    quotes = pd.DataFrame(
        {
            "fitted": is_fitted,
            "error": 100 * np.log(market / model.total_vol),
            "market_value": black_call(model.moneyness, market) - intrinsic_call(model.moneyness),
            "model_value": np.fmax(model.time_value, 0),
        }
    )
    labels = [f"{low:.2f} to {high:.2f}" for low, high in pairwise(_DELTA_EDGES)]
    group = pd.cut(delta.to_numpy(), _DELTA_EDGES, labels=labels, include_lowest=True)
    groups = quotes.assign(square=quotes["error"] ** 2).groupby(group, observed=True)
    table = pd.DataFrame(
        {
            "quotes": groups.size(),
            "fitted": groups["fitted"].sum(),
            "rmse": np.sqrt(groups["square"].mean()),
            "bias": groups["error"].mean(),
            "price_ratio": groups["model_value"].sum() / groups["market_value"].sum(),
        }
    )
    return table.set_axis(pd.Index(table.index.astype(str), name="call delta"))


def _solve(vols: Callable[[State], Floats], market: Floats, start: State, method: str) -> State:
    """Minimise the squared errors in log volatility."""
    from scipy.optimize import least_squares  # slow to import

    if method == "hng":
        free = ["h"]
    elif market.size == 1:  # one price can settle only one value
        free = ["eta"]
    else:
        free = ["h", "eta"]
    lower, upper = np.log([_BOUNDS[name] for name in free]).T
    if len(free) == 2:
        lower[0] = max(lower[0], np.log(start.h / _REACH_OF_H))
        upper[0] = min(upper[0], np.log(start.h * _REACH_OF_H))

    def state_at(logs: Floats) -> State:
        return replace(start, **dict(zip(free, np.exp(logs).tolist(), strict=True)))

    def errors(logs: Floats) -> Floats:
        return np.nan_to_num(np.log(vols(state_at(logs)) / market), nan=_UNPRICED)

    first = np.clip(np.log([start[name] for name in free]), lower, upper)
    found = least_squares(errors, first, bounds=(lower, upper), diff_step=1e-5, gtol=1e-12)
    state = replace(state_at(found.x), rmse=100 * rms(found.fun))
    for name in free:
        least, most = _BOUNDS[name]
        if not 1.01 * least < state[name] < most / 1.01:
            raise InputError(
                f"no state of the model agrees with these prices: {name} stopped at its limit, "
                f"{state[name]:.2g}, with an RMSE of {state.rmse:.0f}% in log volatility. Check the prices, "
                "or price at the filter's state with state=fit.state(date) (--filtered)"
            )
    return state
