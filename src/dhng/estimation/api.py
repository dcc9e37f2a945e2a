"""Fitting and filtering from pandas objects."""

import warnings
from collections.abc import Mapping
from dataclasses import replace
from typing import Any, Literal, TypedDict, Unpack

import pandas as pd

from dhng.checks.findings import notify
from dhng.errors import ConvergenceWarning, Finding, FitWarning, InputError, Remedy
from dhng.estimation.engine.coordinates import lag_names
from dhng.estimation.engine.filter import Model
from dhng.estimation.engine.history import Observations, filter_history
from dhng.estimation.engine.likelihood import estimate, first_variance
from dhng.estimation.engine.optimise import Progress
from dhng.estimation.observations import (
    Trusted,
    any_simulated,
    first_observations,
    named_horizon,
    stated_rules,
)
from dhng.estimation.results.fit import Fit, warn_of_breaks
from dhng.estimation.results.soundness import describe_long_run_eta, doubts, eta_gap, is_led_by_first_eta
from dhng.model.parameters import METHODS, TRADING_DAYS, Parameters
from dhng.pricing.options import check_parameters
from dhng.settings.estimation import Settings

FEWEST_RETURNS = 100
FEWEST_PRICE_DAYS = 20


class SettingKeywords(TypedDict, total=False):
    """The fields of Settings, for type checkers and editors."""

    omega: Literal["free", "zero"]
    vix_horizon: int
    first_variance: Literal["sample", "stationary"]
    score: Literal["exact", "equal"]
    ar_order: int
    ma_order: int
    quadrature: Literal["sinh", "laguerre"]
    max_iterations: int
    first_eta: Literal["zeta", "estimated"] | float
    standard_errors: Literal["sandwich", "hac"]
    hac_lags: int | None
    fixed: Mapping[str, float]


def fit(
    returns: pd.Series | None = None,
    vix: pd.Series | pd.DataFrame | None = None,
    options: pd.DataFrame | None = None,
    *,
    prices: pd.Series | None = None,
    rate: float | pd.Series = 0.0,
    model: str | None = None,
    percent: bool | None = None,
    simple: bool | None = None,
    rate_unit: str = "auto",
    calendar: str | None = None,
    trust: Trusted = None,
    start: Fit | None = None,
    progress: Progress | None = None,
    threads: int | None = None,
    **settings: Unpack[SettingKeywords],
) -> Fit:
    """Estimate a model by joint maximum likelihood.

    returns    daily log returns by date, or give the index's `prices` instead
    vix        a volatility index by date, in points (percent a year); or a frame of several, which may start
               on different days, with columns called VIX9D, VIX, VIX3M, VIX6M or by their trading days
    options    rows of date, strike, days or expiry, forward or spot, and implied_vol or kind and price
    prices     the index's daily closes, best with dividends reinvested
    rate       the risk-free rate as an annual decimal: a number, or a series by date
    model      "dhng" (the default), "auxiliary", "chng", or "hng" (the default for returns alone)
    percent    whether returns are in percent; by default their size decides
    simple     whether returns are simple ones rather than logs
    rate_unit  "decimal" or "percent" a year; by default the values decide, and percent is announced
    calendar   the exchange, such as "XNYS", "XLON" or "24/7"; by default the series' holidays show it.
               A year has 365 trading days on "24/7", and 252 elsewhere
    trust      what is right though it looks wrong: dates, "index", "vix", "rate" or "all"
    start      an earlier fit, from whose estimates the optimiser starts
    progress   is called with the log-likelihood at each iteration
    threads    the most to use, with the same result on any number; by default OMP_NUM_THREADS, or all cores

    The other keywords are the fields of `dhng.Settings`:

    omega            "free" (the default, bounded below by 0) or "zero"
    vix_horizon      the trading days that a single volatility index covers: a month, 21, or 30 on 24/7
    first_variance   the daily variance on the first day: the "sample" one (the default) or "stationary"
    first_eta        eta on the first day: "zeta" for exp(zeta) (the default), "estimated", or a number.
                     If it is left out and the default is unsound, it is estimated, with a FitWarning
    fixed            parameters held at given values, named and scaled as in `estimates`: {"gamma": 0}
    standard_errors  "sandwich" (the default), or "hac", which also allows for autocorrelation
    hac_lags         the trading days of autocorrelation that "hac" allows for; by default the data decide
    ar_order         the autoregressive lags of log eta, in trading days (1)
    ma_order         its moving-average lags (0)
    score            weights a day's pricing errors by their "exact" derivatives (the default) or "equal"ly
    quadrature       "sinh" (the default), or the paper's 32-point "laguerre" rule
    max_iterations   of the optimiser (300)
    """
    if start is not None and not isinstance(start, Fit):
        raise InputError(f"start must be an earlier Fit, not {start!r:.40}; to choose days, slice the series")
    rules = stated_rules(calendar, trust, percent, simple, rate_unit)
    data = first_observations(returns, vix, options, prices, rate, rules)
    found = fit_checked(data, model, settings, start, progress, threads, vix)
    return replace(found, simulated=any_simulated(returns, prices, vix, options))


def fit_checked(
    data: Observations,
    model: str | None,
    settings: Mapping[str, Any],
    start: Fit | None = None,
    progress: Progress | None = None,
    threads: int | None = 1,
    vix: Any = None,
) -> Fit:
    """Do what `fit` does once its data is checked. `vix` is as given, for the horizon in its name."""
    conventions = checked_settings(settings, vix, data.sample.year_days)
    found = fit_observations(data, model, conventions, start, progress, threads)
    # Whoever holds parameters has chosen which are free, as for a test, and gets only the warning.
    if "first_eta" not in settings and not conventions.fixed and is_led_by_first_eta(found):
        freed = replace(conventions, first_eta="estimated")
        found = _sounder(found, fit_observations(data, model, freed, start, progress, threads))
    _warn_of_faults(found)
    return found


def fit_observations(
    data: Observations,
    model: str | None,
    settings: Settings,
    start: Fit | None = None,
    progress: Progress | None = None,
    threads: int | None = None,
) -> Fit:
    """Estimate a model from data that is checked already, with no warning of its faults."""
    sample = data.sample
    if (count := len(data.returns)) < FEWEST_RETURNS:
        cause = f"{count} days are too few to estimate from; {FEWEST_RETURNS} is the least"
        raise InputError(Finding("too_few", "returns", cause))
    if data.returns.nunique() == 1:
        raise InputError(Finding("frozen", "returns", "every value is the same"))
    method = checked_method(model, "hng" if sample.target == "returns" else "dhng")
    if sample.target == "returns" and method != "hng":
        raise InputError(f"returns alone say nothing of eta: model {method!r} needs vix or options")
    if sample.target != "returns" and (count := len(set(sample.day_of_price))) < FEWEST_PRICE_DAYS:
        cause = f"{count} days are too few; {FEWEST_PRICE_DAYS} is the least"
        raise InputError(Finding("too_few", sample.target, cause))
    idle = _idle_parameters(method, settings)
    settings = replace(settings, fixed={**dict.fromkeys(idle, 0.0), **settings.fixed})
    found, estimation = estimate(method, sample, settings, progress, start.model if start else None, threads)
    if idle:
        note = f"with sigma at 0 eta is constant, so {', '.join(idle)} would have no effect, and is held at 0"
        estimation = replace(estimation, note=note)
    variance = first_variance(found, sample)
    history = filter_history(found, data, variance)
    return Fit(found, sample.target, estimation, variance, history, data.in_percent)


def _idle_parameters(method: str, settings: Settings) -> list[str]:
    """Name the free coefficients of eta's process that sigma = 0 leaves unidentified."""
    if settings.fixed.get("sigma") != 0 or method not in ("auxiliary", "dhng"):
        return []
    is_constant = settings.first_eta == "zeta" and "first_eta" not in settings.fixed
    names = lag_names("phi", settings.ar_order) * is_constant + lag_names("theta", settings.ma_order)
    return [name for name in names if name not in settings.fixed]


def _sounder(default: Fit, freed: Fit) -> Fit:
    """Choose the fit with an estimated first eta, if that halves the gap between eta's mean and its path."""
    if not (freed.estimation and freed.converged and eta_gap(freed) < eta_gap(default) / 2):
        return default
    note = f"the first eta was estimated, because with it at exp(zeta), {describe_long_run_eta(default)}"
    return replace(freed, estimation=replace(freed.estimation, note=note))


def _warn_of_faults(found: Fit) -> None:
    assert found.estimation is not None
    if not found.converged:
        message = f"the fit did not converge: {found.estimation.message}"
        warnings.warn(message, ConvergenceWarning, stacklevel=4)
    changes = [Finding("adjusted", found.model_name, note)] if (note := found.estimation.note) else []
    for finding in changes + doubts(found):
        warnings.warn(FitWarning(finding), stacklevel=4)


def filter(
    parameters: Parameters,
    returns: pd.Series | None = None,
    vix: pd.Series | pd.DataFrame | None = None,
    options: pd.DataFrame | None = None,
    *,
    sigma_e: float | None = None,
    rho: float = 0.0,
    prices: pd.Series | None = None,
    rate: float | pd.Series = 0.0,
    model: str | None = None,
    percent: bool | None = None,
    simple: bool | None = None,
    rate_unit: str = "auto",
    calendar: str | None = None,
    trust: Trusted = None,
    **settings: Unpack[SettingKeywords],
) -> Fit:
    """Filter h and eta with given parameters. The data and settings are as for `fit`.

    `sigma_e` and `rho` are the standard deviation and the common correlation of the pricing errors, in log
    volatility. `model` is "dhng" by default, and "chng" where sigma is 0. Eta starts at exp(zeta), unless
    `first_eta` is a number.
    """
    check_parameters(parameters)
    orders = {"ar_order": len(parameters.ar), "ma_order": len(parameters.theta)}
    rules = stated_rules(calendar, trust, percent, simple, rate_unit)
    data = first_observations(returns, vix, options, prices, rate, rules, parameters.year_days)
    sample = data.sample
    conventions = checked_settings({**settings, **orders}, vix, sample.year_days)
    if parameters.year_days != sample.year_days:
        own = parameters.year_days
        market = sample.year_days
        cause = f"are for a year of {own} trading days, but this market's has {market}, which is used"
        notify(Finding("year_days", "parameters", cause, Remedy("if they were fitted to it, fit them again")))
        parameters = replace(parameters, year_days=sample.year_days)
    found = filter_checked(parameters, data, model, conventions, sigma_e, rho)
    warn_of_breaks(found.history)
    return replace(found, simulated=any_simulated(returns, prices, vix, options))


def filter_checked(
    parameters: Parameters,
    data: Observations,
    model: str | None,
    conventions: Settings,
    sigma_e: float | None = None,
    rho: float = 0.0,
) -> Fit:
    """Do what `filter` does once its data is checked."""
    sample = data.sample
    if sample.target != "returns" and not (sigma_e and sigma_e > 0):
        raise InputError("filtering with prices needs sigma_e, the standard deviation of the pricing errors")
    most = int(max(sample.starts[1:] - sample.starts[:-1]))
    if not -1 / max(most - 1, 1) < rho < 1:
        raise InputError(f"rho = {rho:g} is not a possible correlation among {most} prices")
    method = checked_method(model, "dhng" if parameters.sigma else "chng")
    given = Model(method, parameters, sigma_e or 1.0, rho, conventions)
    if not (variance := first_variance(given, sample)) > 0:
        remedy = Remedy("use", {"first_variance": "stationary"})
        raise InputError(
            Finding("too_few", "returns", "too few to have a variance", remedy, entry_point="python")
        )
    history = filter_history(given, data, variance)
    return Fit(given, sample.target, None, variance, history, data.in_percent)


def checked_method(model: str | None, default: str) -> str:
    method = (model or default).lower()
    if method not in METHODS:
        raise InputError(f"unknown model {model!r}; choose one of {', '.join(METHODS)}")
    return method


def checked_settings(given: Mapping[str, Any], vix: Any, year_days: int) -> Settings:
    if "vix_horizon" not in given and (horizon := named_horizon(vix)) not in (None, Settings.vix_horizon):
        cause = f"taken by its name to cover {horizon} trading days"
        remedy = Remedy("to settle it, say", {"vix_horizon": horizon})
        notify(Finding("horizon", "vix", cause, remedy, entry_point="python"))
        given = {**given, "vix_horizon": horizon}
    elif "vix_horizon" not in given and year_days != TRADING_DAYS:
        given = {**given, "vix_horizon": year_days // 12}
    return Settings(**given)
