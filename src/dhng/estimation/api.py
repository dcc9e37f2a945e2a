"""Fitting and filtering from pandas objects."""

import difflib
import warnings
from dataclasses import fields
from typing import Any

import pandas as pd

from dhng.errors import ConvergenceWarning, InputError
from dhng.estimation.filter import Model
from dhng.estimation.history import filter_history, observe
from dhng.estimation.likelihood import estimate, first_variance
from dhng.estimation.optimise import Progress
from dhng.estimation.result import Fit, warn_of_breaks
from dhng.estimation.series_input import log_returns
from dhng.estimation.settings import Settings
from dhng.model.parameters import METHODS, Parameters

FEWEST_RETURNS, FEWEST_PRICE_DAYS = 100, 20


def fit(
    returns: pd.Series | None = None,
    vix: pd.Series | None = None,
    options: pd.DataFrame | None = None,
    *,
    prices: pd.Series | None = None,
    rate: float | pd.Series = 0.0,
    model: str | None = None,
    percent: bool | None = None,
    progress: Progress | None = None,
    **settings: Any,
) -> Fit:
    """Estimate a model by joint maximum likelihood.

    returns   daily log returns by date, or give the index's `prices` instead
    vix       a volatility index by date, in points
    options   rows of date, strike, days or expiry, forward or spot, and implied_vol or kind and price
    rate      the risk-free rate as an annual decimal: a number, or a series by date
    model     "dhng" (the default), "auxiliary", "chng", or "hng" (the default for returns alone)
    percent   whether returns are in percent; by default their size decides
    progress  is called with the log-likelihood at each iteration
    settings  the fields of `dhng.Settings`, such as vix_horizon=63 or ar_order=2
    """
    values, in_percent = log_returns(returns, prices, percent)
    if len(values) < FEWEST_RETURNS:
        raise InputError(
            f"returns: {len(values)} days are too few to estimate from; {FEWEST_RETURNS} is the least"
        )
    if values.nunique() == 1:
        raise InputError("returns: every value is the same")
    data = observe(values, vix, options, rate)
    sample = data.sample
    method = _method(model, "hng" if sample.target == "returns" else "dhng")
    if sample.target == "returns" and method != "hng":
        raise InputError(f"returns alone say nothing of eta: model {method!r} needs vix or options")
    if sample.target != "returns" and (count := len(set(sample.day_of_price))) < FEWEST_PRICE_DAYS:
        raise InputError(f"{sample.target}: {count} days are too few; {FEWEST_PRICE_DAYS} is the least")
    found, estimation = estimate(method, sample, _settings(settings), progress)
    if not estimation.converged:
        warnings.warn(f"the fit did not converge: {estimation.message}", ConvergenceWarning, stacklevel=2)
    variance = first_variance(found, sample)
    return Fit(found, sample.target, estimation, variance, filter_history(found, data, variance), in_percent)


def filter(
    parameters: Parameters,
    returns: pd.Series | None = None,
    vix: pd.Series | None = None,
    options: pd.DataFrame | None = None,
    *,
    sigma_e: float | None = None,
    rho: float = 0.0,
    prices: pd.Series | None = None,
    rate: float | pd.Series = 0.0,
    model: str | None = None,
    percent: bool | None = None,
    **settings: Any,
) -> Fit:
    """Filter h and eta with given parameters; log eta starts at zeta. The data are as for `fit`.

    `sigma_e` and `rho` are the standard deviation and the common correlation of the pricing errors.
    `model` is "dhng" by default, and "chng" where sigma is 0.
    """
    parameters.check()
    values, in_percent = log_returns(returns, prices, percent)
    data = observe(values, vix, options, rate)
    sample = data.sample
    if sample.target != "returns" and not (sigma_e and sigma_e > 0):
        raise InputError("filtering with prices needs sigma_e, the standard deviation of the pricing errors")
    most = int(max(sample.starts[1:] - sample.starts[:-1]))
    if not -1 / max(most - 1, 1) < rho < 1:
        raise InputError(f"rho = {rho:g} is not a possible correlation among {most} prices")
    method = _method(model, "dhng" if parameters.sigma else "chng")
    orders = {"ar_order": len(parameters.ar), "ma_order": len(parameters.theta)}
    given = Model(method, parameters, sigma_e or 1.0, rho, _settings(settings | orders))
    if not (variance := first_variance(given, sample)) > 0:
        raise InputError("returns: too few to have a variance; use first_variance='stationary'")
    history = filter_history(given, data, variance)
    warn_of_breaks(history)
    return Fit(given, sample.target, None, variance, history, in_percent)


def _method(model: str | None, default: str) -> str:
    method = (model or default).lower()
    if method not in METHODS:
        raise InputError(f"unknown model {model!r}; choose one of {', '.join(METHODS)}")
    return method


def _settings(given: dict[str, Any]) -> Settings:
    known = [field.name for field in fields(Settings)]
    for name in given.keys() - known:
        near = difflib.get_close_matches(name, known, n=1)
        raise InputError(f"unknown setting {name!r}" + (f"; did you mean {near[0]!r}?" if near else ""))
    return Settings(**given)
