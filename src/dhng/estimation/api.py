"""Fitting and filtering from pandas objects."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from typing import Any, Literal, TypedDict, Unpack

import pandas as pd

from dhng.checks.findings import notify
from dhng.errors import ConvergenceWarning, Finding, FitWarning, InputError, Remedy, warn
from dhng.estimation.engine.error_law import ErrorLaw, check_law, resolve_law
from dhng.estimation.engine.estimation import estimate
from dhng.estimation.engine.history import Observations, filter_history, floored_count
from dhng.estimation.engine.likelihood import first_variance
from dhng.estimation.engine.model import Model, lag_names
from dhng.estimation.engine.optimise import Progress
from dhng.estimation.engine.sample import LEAST_SHARE, Sample
from dhng.estimation.observations import (
    Trusted,
    any_simulated,
    first_observations,
    named_horizon,
    stated_rules,
    with_calendar,
)
from dhng.estimation.results.fit import Fit, warn_of_breaks
from dhng.estimation.results.soundness import doubts
from dhng.model.parameters import METHODS, TRADING_DAYS, Parameters
from dhng.pricing.options import check_parameters
from dhng.settings.estimation import FEWEST_PRICE_DAYS, FEWEST_RETURNS, Settings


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
    errors: str | type[ErrorLaw] | ErrorLaw
    closed_day_weight: Literal["estimated"] | float
    effective_prices: int | None


def fit(
    returns: pd.Series | None = None,
    vix: pd.Series | pd.DataFrame | None = None,
    options: pd.DataFrame | None = None,
    *,
    prices: pd.Series | None = None,
    rate: float | pd.Series | None = None,
    model: str | None = None,
    percent: bool | None = None,
    simple: bool | None = None,
    rate_unit: str = "auto",
    calendar: str | None = None,
    trust: Trusted = None,
    select: bool = True,
    start: Fit | None = None,
    progress: Progress | None = None,
    threads: int | None = None,
    **settings: Unpack[SettingKeywords],
) -> Fit:
    """Estimate a model by joint maximum likelihood.

    Parameters
    ----------
    returns : Series, optional
        Daily log returns by date. Give these or `prices`.
    vix : Series or DataFrame, optional
        A volatility index by date, in points (percent a year). A frame holds several, which may start on
        different days. Its columns are called VIX9D, VIX, VIX3M and VIX6M, or by their trading days.
    options : DataFrame, optional
        Quotes as `dhng.read_options` gives them, or a frame with date, strike, expiry or days, and either
        implied_vol or kind with prices. The forward is the column forward, or it comes from spot with
        dividend, or from put-call parity.
    prices : Series, optional
        The index's daily closes, best with dividends reinvested.
    rate : float or Series, optional
        The risk-free rate as an annual decimal. Without it the rate is 0, and the summary says so.
    model : {"dhng", "auxiliary", "chng", "hng"}, optional
        The model. By default it is "dhng", or "hng" for returns alone.
    percent : bool, optional
        Whether the returns are in percent. By default their size decides.
    simple : bool, optional
        Whether the returns are simple ones rather than logs.
    rate_unit : {"auto", "decimal", "percent", "daily-decimal", "daily-percent"}
        The unit of the rate, which is annual unless this says daily. By default its values decide.
    calendar : str, optional
        The exchange, such as "XNYS", "XLON" or "24/7". By default the series' holidays show it. A year has
        365 trading days on "24/7", and 252 elsewhere.
    trust : str, date or list, optional
        What is right though it looks wrong: dates, "index", "vix", "rate" or "all".
    select : bool, default True
        Whether raw option chains pass through the paper's selection, which keeps one option for each of at
        most six expiries a day. The summary says what was kept. With False, every quote counts.
    start : Fit, optional
        An earlier fit, from whose estimates the optimiser starts.
    progress : callable, optional
        It is called with the log-likelihood at each iteration.
    threads : int, optional
        The most threads to use. The result is the same on any number. By default it is OMP_NUM_THREADS, or
        else the number of cores.
    **settings
        The fields of `dhng.Settings`, which are listed next.

    Returns
    -------
    Fit
        The estimates, with each day's filtered state.

    Other Parameters
    ----------------
    errors : {"normal", "student"} or subclass of ErrorLaw, default "normal"
        The law of the pricing errors. The text "FILE.py:CLASS" names a subclass in a file.
    closed_day_weight : float or "estimated", default 1
        The variance of a day without a session, as a share of a session's, in the calendar days that a
        volatility index covers. The paper's convention is 1.
    fixed : dict of str to float, optional
        Parameters to hold, named and scaled as in `Fit.estimates`, such as ``{"gamma": 0}``.
    omega : {"free", "zero"}, default "free"
        Whether the constant in the variance is estimated, with a lower bound of 0.
    first_eta : {"estimated", "zeta"} or float, default "estimated"
        Eta on the first day that has prices. "zeta" stands for exp(zeta).
    first_variance : {"sample", "stationary"}, default "sample"
        The daily variance on the first day.
    standard_errors : {"hac", "sandwich"}, default "hac"
        Whether the standard errors allow for autocorrelation, or assume that there is none.
    hac_lags : int, optional
        The trading days of autocorrelation that "hac" allows for. By default the data decide.
    vix_horizon : int, optional
        The trading days that a single volatility index covers. By default it is 21, or 30 on "24/7".
    ar_order : int, default 1
        The number of autoregressive lags of log eta.
    ma_order : int, default 0
        The number of its moving-average lags.
    score : {"exact", "equal"}, default "exact"
        Whether the score weights a day's pricing errors by their derivatives in eta, or equally.
    effective_prices : int or None, default 6
        A day with more prices than this uses them all, but weighs as much as this many, so that the shape
        of the smile cannot outweigh its level. With None, each price has its full weight.
    quadrature : {"sinh", "laguerre"}, default "sinh"
        The rule that integrates option prices. The paper's is the 32-point Laguerre rule.
    max_iterations : int, default 300
        The most steps that the optimiser may take.
    """
    if start is not None and not isinstance(start, Fit):
        raise InputError(f"start must be an earlier Fit, not {start!r:.40}; to choose days, slice the series")
    rules = stated_rules(calendar, trust, percent, simple, rate_unit)
    data = first_observations(returns, vix, options, prices, rate, rules, select=select)
    _refuse_idle_settings(settings, data.sample)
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
    _warn_of_faults(found)
    return found


def fit_observations(
    data: Observations,
    model: str | None,
    settings: Settings,
    start: Fit | None = None,
    progress: Progress | None = None,
    threads: int | None = None,
    standard_errors: bool = True,
) -> Fit:
    """Estimate a model from data that is checked already, with no warning of its faults."""
    if settings.closed_day_weight != 1:
        data = with_calendar(data)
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
    found, estimation = estimate(
        method,
        sample,
        settings=replace(settings, fixed={**dict.fromkeys(idle, 0.0), **settings.fixed}),
        progress=progress,
        start=start.model if start else None,
        threads=threads,
        standard_errors=standard_errors,
    )
    history = filter_history(found, data, first_variance(found, sample))
    notes = [estimation.note] if estimation.note else []
    if idle:
        notes.append(f"with sigma at 0, {' and '.join(idle)} would have no effect, so the fit holds it at 0")
    if count := floored_count(found, sample, history):
        notes.append(
            f"the model prices {count:,} of the {len(history.prices):,} quotes at almost nothing, so each of "
            f"those counts as {LEAST_SHARE:.0%} of the market's price, or as half a tick if that is more"
        )
    note = "; ".join(notes)
    return Fit(model=found, estimation=replace(estimation, note=note), history=history)


def _refuse_idle_settings(given: Mapping[str, Any], sample: Sample) -> None:
    if sample.target != "vix" and given.get("closed_day_weight") == "estimated":
        raise InputError(
            "closed_day_weight can be estimated only from a volatility index; give vix, or drop it"
        )
    if sample.target == "returns" and resolve_law(given.get("errors", "normal")).name != "normal":
        raise InputError(
            "errors is the law of the pricing errors, not of the returns, so it needs vix or options"
        )


def _idle_parameters(method: str, settings: Settings) -> list[str]:
    """Name the free coefficients of eta's process that sigma = 0 leaves unidentified."""
    if settings.fixed.get("sigma") != 0 or method not in ("auxiliary", "dhng"):
        return []
    names = lag_names("theta", settings.ma_order)
    if settings.first_eta == "zeta" and "first_eta" not in settings.fixed:
        names = lag_names("phi", settings.ar_order) + names
    return [name for name in names if name not in settings.fixed]


def _warn_of_faults(found: Fit) -> None:
    assert found.estimation is not None
    if not found.converged:
        message = f"the fit did not converge: {found.estimation.message}"
        warn(ConvergenceWarning(message))
    findings = doubts(found.model, found.estimation, found.history)
    if found.estimation.note:
        findings.insert(0, Finding("adjusted", found.model.name, found.estimation.note))
    for finding in findings:
        warn(FitWarning(finding))


def filter(
    parameters: Parameters,
    returns: pd.Series | None = None,
    vix: pd.Series | pd.DataFrame | None = None,
    options: pd.DataFrame | None = None,
    *,
    sigma_e: float | None = None,
    rho: float = 0.0,
    prices: pd.Series | None = None,
    rate: float | pd.Series | None = None,
    model: str | None = None,
    percent: bool | None = None,
    simple: bool | None = None,
    rate_unit: str = "auto",
    calendar: str | None = None,
    trust: Trusted = None,
    select: bool = True,
    **settings: Unpack[SettingKeywords],
) -> Fit:
    """Filter h and eta with given parameters.

    Parameters
    ----------
    parameters : Parameters
        The model's parameters.
    returns, vix, options, prices, rate, percent, simple, rate_unit, calendar, trust, select
        The data, as for `dhng.fit`.
    sigma_e : float, optional
        The scale of the pricing errors in log volatility, which is their standard deviation under the
        normal law. It is needed with `vix` or `options`.
    rho : float, default 0
        The correlation between the pricing errors of one day.
    model : {"dhng", "auxiliary", "chng", "hng"}, optional
        The model. By default it is "dhng", or "chng" where sigma is 0.
    **settings
        As for `dhng.fit`, except that nothing can be estimated. Eta starts at exp(zeta) unless `first_eta`
        is a number. An error law takes its values from `fixed`, as in ``errors="student", fixed={"nu": 8}``.

    Returns
    -------
    Fit
        Each day's filtered state, with the given parameters.
    """
    if settings.get("first_eta") == "estimated":
        raise InputError("first_eta: only a fit can estimate it; to filter, give a number or 'zeta'")
    check_parameters(parameters)
    orders = {"ar_order": len(parameters.ar), "ma_order": len(parameters.theta)}
    rules = stated_rules(calendar, trust, percent, simple, rate_unit)
    data = first_observations(returns, vix, options, prices, rate, rules, parameters.year_days, select=select)
    sample = data.sample
    _refuse_idle_settings(settings, sample)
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
    if conventions.closed_day_weight != 1:
        data = with_calendar(data)
    sample = data.sample
    if sample.target != "returns" and not (sigma_e and sigma_e > 0):
        raise InputError("filtering with prices needs sigma_e, the standard deviation of the pricing errors")
    most = sample.most_prices
    if not -1 / max(most - 1, 1) < rho < 1:
        raise InputError(f"rho = {rho:g} is not a possible correlation among {most} prices")
    method = checked_method(model, "dhng" if parameters.sigma else "chng")
    law = _given_law(conventions)
    weight = conventions.fixed.get("closed_day_weight", conventions.closed_day_weight)
    if weight == "estimated":
        raise InputError("closed_day_weight: only a fit can estimate it; to filter, give a number")
    first_eta = "zeta" if conventions.first_eta == "estimated" else conventions.first_eta
    given = Model(
        method=method,
        parameters=parameters,
        sigma_e=sigma_e or 1.0,
        rho=rho,
        settings=replace(conventions, first_eta=first_eta, errors=law.name),
        first_eta_day=sample.first_eta_day if method in ("auxiliary", "dhng") else 0,
        error_law=law,
        closed_day_weight=weight,
    )
    if not (variance := first_variance(given, sample)) > 0:
        remedy = Remedy("use", {"first_variance": "stationary"})
        raise InputError(
            Finding("too_few", "returns", "too few to have a variance", remedy, entry_point="python")
        )
    return Fit(model=given, estimation=None, history=filter_history(given, data, variance))


def _given_law(settings: Settings) -> ErrorLaw:
    law = resolve_law(settings.errors)
    if missing := [name for name in law.values if name not in {**law.held, **settings.fixed}]:
        name = missing[0]
        raise InputError(
            f"filtering with {law.name} errors needs {name}; "
            f'give fixed={{"{name}": VALUE}} (--fixed {name}=VALUE)'
        )
    law = law.with_values(settings.fixed)
    check_law(law)
    return law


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
    settings = Settings(**given)
    if settings.fixed.get("sigma") == 0 and "first_eta" not in given:  # the user means a constant eta
        return replace(settings, first_eta="zeta")
    return settings
