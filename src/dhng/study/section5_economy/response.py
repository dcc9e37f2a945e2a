"""The dependent variable of Tables 6 and S.5: the log of each month's mean eta."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from dhng.settings.study import RegressionSettings
from dhng.study.cells import Basis, weakest
from dhng.study.run_data import RunData


class Response(NamedTuple):
    """`log_eta` is indexed by each month's first day. Its `source` is "options" or "vix"."""

    log_eta: pd.Series
    basis: Basis
    source: str


def informed_days(days: pd.DataFrame, options: pd.DataFrame | None) -> pd.DataFrame:
    """Keep a fit's days in the months that have its `options`, or else its VIX. In others eta only drifts."""
    priced = days["vix"].dropna().index if options is None else pd.DatetimeIndex(options["date"])
    return days[days.index.to_period("M").isin(priced.to_period("M"))]


def choose_response(run: RunData, settings: RegressionSettings) -> Response:
    """Take eta from the fit to real options, as the paper does, or else from the fit to the VIX."""
    if settings.eta == "vix":
        return _from_the_vix(run, "because regressions.eta is set to vix")
    fitted = run.series.get("dhng_opt_full")
    if fitted is None or fitted.basis.kind == "simulated":
        return _from_the_vix(run, "as the run has no fit to real options")
    log_eta = _log_monthly_mean(informed_days(fitted.days, run.options))
    if log_eta.size < settings.fewest_months and "dhng_vix_full" in run.series:
        return _from_the_vix(run, f"as the options cover only {log_eta.size} months")
    return Response(log_eta, fitted.basis, "options")


def _from_the_vix(run: RunData, reason: str) -> Response:
    fitted = run.series["dhng_vix_full"]
    stand_in = Basis("proxy", f"η comes from the fit to the VIX and not from options, {reason}")
    log_eta = _log_monthly_mean(informed_days(fitted.days, None))
    return Response(log_eta, weakest(stand_in, fitted.basis), "vix")


def _log_monthly_mean(days: pd.DataFrame) -> pd.Series:
    return np.log(days["eta"].resample("MS").mean().dropna())
