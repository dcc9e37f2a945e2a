"""How DHNG's fit to the VIX moves when one convention is changed, or the model is varied."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from statsmodels.tsa.stattools import acf

from dhng.arrays import rms
from dhng.study.evaluation import Evaluation
from dhng.study.exhibit import Exhibit, described, table_exhibit
from dhng.study.fits import daily_series, paper_fit, why_unusable, year_days_of

_ESTIMATES = ("lambda", "omega", "zeta", "eta", "phi", "sigma", "nu", "closed_day_weight")
COLUMNS = ("convention", "label", "model", *_ESTIMATES, "loglik", "loglik_change", "rmse", "rmse_out")
_AUTOCORRELATION_LAGS = 100  # as in Figure 7

# Each change of the settings in the config's section `estimation`, with its label.
_SETTING_CHANGES: dict[str, tuple[str, dict[str, Any]]] = {
    "first_eta_estimated": ("First η estimated", {"first_eta": "estimated"}),
    "first_eta_zeta": ("First η at exp(ζ)", {"first_eta": "zeta"}),
    "first_eta_one": ("First η at 1", {"first_eta": 1}),
    "omega_estimated": ("ω estimated", {"omega": "free"}),
    "omega_zero": ("ω fixed at 0", {"omega": "zero"}),
    "first_variance_sample": ("First variance from the sample", {"first_variance": "sample"}),
    "first_variance_stationary": ("First variance stationary", {"first_variance": "stationary"}),
    "total_returns": ("Returns with dividends", {"returns": "total"}),
    "price_returns": ("Returns without dividends", {"returns": "price"}),
    "no_calendar": ("Closed days weigh as much as sessions", {"closed_day_weight": 1}),
    "calendar": ("Weight of a closed day estimated", {"closed_day_weight": "estimated"}),
    "student": ("Student-t errors", {"errors": "student"}),
    "student_calendar": (
        "Student-t errors, and weight of a closed day estimated",
        {"errors": "student", "closed_day_weight": "estimated"},
    ),
}


class Variant(NamedTuple):
    """The `market` data and the `estimation` settings under one convention."""

    convention: str
    label: str
    market: pd.DataFrame
    estimation: Mapping[str, Any]


def variants(
    market: pd.DataFrame, estimation: Mapping[str, Any], rate_days: float | None
) -> Iterator[Variant]:
    """Yield the variants that differ from the run's own settings. `rate_days` divided its annual rate."""
    has_dividends = not np.allclose(market["price_return"], market["total_return"], equal_nan=True)
    for convention, (label, changes) in _SETTING_CHANGES.items():
        if any(estimation[key] == value or key in estimation["fixed"] for key, value in changes.items()):
            continue
        if "returns" in changes and not has_dividends:
            continue
        if "errors" in changes and estimation["errors"] != "normal":
            continue
        yield Variant(convention, label, market, {**estimation, **changes})

    horizon = estimation["vix_horizon"] + 1
    yield Variant(
        "horizon", f"VIX horizon of {horizon} sessions", market, {**estimation, "vix_horizon": horizon}
    )

    yield Variant("zero_rate", "Interest rate of zero", market.assign(rate=0.0), estimation)
    annual_rate = market["rate"] * (rate_days or year_days_of(market))
    elapsed_days = market.index.to_series().diff().dt.days.fillna(1)
    accrued = market.assign(rate=annual_rate * elapsed_days / 360)
    yield Variant("day_count", "Interest on actual days over 360", accrued, estimation)

    if market["vix_carried"].any():
        with_gaps = market.assign(vix=market["vix"].mask(market["vix_carried"]))
        yield Variant("gaps", "Days without a VIX left out", with_gaps, estimation)


def convention_effects(
    full: Evaluation,
    early: Evaluation | None,
    market: pd.DataFrame,
    sample: Mapping[str, str],
    estimation: Mapping[str, Any],
    rate_days: float | None,
) -> Exhibit:
    """Estimate DHNG again under each variant, on the whole sample and on the days up to the split.

    `full` and `early` are the run's own fits to the VIX, from which the new fits start. `rmse_out` is the
    error of an early fit after the split. A variant whose fit does not converge is named in `not_converged`.
    """
    days = market.loc[sample["start"] : sample["end"]]
    baseline = Variant("baseline", "Baseline", days, estimation)
    rows = [_row(baseline, full, early, full, sample["split"])]
    fits = {"baseline": full}
    not_converged = []
    for variant in variants(days, estimation, rate_days):
        refitted = _refit(full, variant, sample)
        if refitted is None:
            not_converged.append(variant.label)
            continue
        refitted_early = None if early is None else _refit(early, variant, sample)
        rows.append(_row(variant, refitted, refitted_early, full, sample["split"]))
        fits[variant.convention] = refitted

    # The run's own settings take the place of any variant that they equal.
    weights = {"paper": ("no_calendar", 1), "calendar": ("calendar", "estimated")}
    weekdays = {}
    for name, (convention, weight) in weights.items():
        evaluation = full if estimation["closed_day_weight"] == weight else fits.get(convention)
        if evaluation is not None:
            weekdays[name] = weekday_pattern(100 * evaluation.vix_errors)
    return table_exhibit(rows, COLUMNS, full.basis, weekdays=weekdays, not_converged=not_converged)


def weekday_pattern(errors: pd.Series) -> dict[str, Any]:
    """Find the mean error on each day of the week, and count the significant autocorrelations."""
    dates = pd.DatetimeIndex(errors.index)
    means = errors.groupby([dates.day_of_week, dates.day_name()]).mean().droplevel(0)
    sizes = np.abs(acf(errors, nlags=min(_AUTOCORRELATION_LAGS, errors.size - 1))[1:])
    return {
        "means": means.to_dict(),
        "lags": sizes.size,
        "significant_lags": (sizes > 2 / np.sqrt(errors.size)).sum(),
        "largest_autocorrelation": sizes.max(),
    }


def _refit(baseline: Evaluation, variant: Variant, sample: Mapping[str, str]) -> Evaluation | None:
    """Estimate a fit again under a variant, and filter the whole sample. Return None if that fails."""
    estimation = {**variant.estimation, "start": baseline.fit}
    fit = paper_fit(baseline.name, variant.market, None, sample, estimation, standard_errors=False)
    days = daily_series(fit, variant.market, None, sample["end"], estimation["returns"])
    if why_unusable(fit, days):
        return None
    return replace(baseline, fit=fit, days=days)


def _row(
    variant: Variant, full: Evaluation, early: Evaluation | None, baseline: Evaluation, split: str
) -> dict[str, Any]:
    fit = full.fit
    estimates = fit.estimates["estimate"].rename({"phi_1": "phi"})
    row = {
        "convention": variant.convention,
        "label": variant.label,
        "model": full.name.label,
        **estimates.reindex(_ESTIMATES),
        "loglik": fit.loglik,
        "rmse": fit.rmse,
        **described(baseline.basis),
    }
    # Likelihoods of different data cannot be compared.
    if variant.convention not in ("gaps", "price_returns", "total_returns"):
        row["loglik_change"] = fit.loglik - baseline.fit.loglik
    if early is not None:
        errors = early.vix_errors
        row["rmse_out"] = 100 * rms(errors[errors.index > split])
    return row
