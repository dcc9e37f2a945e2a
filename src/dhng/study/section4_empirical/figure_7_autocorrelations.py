"""Figure 7: the autocorrelations of the log VIX error, and of each day's mean log option error."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from statsmodels.tsa.stattools import acf

from dhng.arrays import Floats
from dhng.study.exhibit import Exhibit
from dhng.study.run_data import FitSeries
from dhng.study.section4_empirical.halves import MODELS, Half, fits_by_source, joined

LAGS = 100


def error_autocorrelations(fits: Mapping[str, FitSeries]) -> Exhibit:
    """Tabulate each model's autocorrelations, with a band of 2 / sqrt(days)."""
    halves = {}
    for source, by_model in fits_by_source(fits, MODELS).items():
        parts = {}
        numbers = {}
        for model, fit in by_model.items():
            errors = _daily_errors(fit)
            values = autocorrelations(errors.to_numpy(), LAGS)
            band = 2 / np.sqrt(errors.count())
            parts[model] = pd.DataFrame({"autocorrelation": values, "band": band}, np.arange(1, LAGS + 1))
            numbers[f"{model}_first"] = values[0]
            numbers[f"{model}_outside"] = np.mean(np.abs(values[~np.isnan(values)]) > band)
        frame = pd.concat(parts, names=["model", "lag"]).reset_index()
        dhng = by_model["dhng"]
        halves[source] = Half(frame, _daily_errors(dhng).dropna().index, dhng.basis, numbers)
    return joined(halves, lags=LAGS)


def autocorrelations(values: Floats, lags: int) -> Floats:
    """Compute autocorrelations at 1 to `lags` sessions. A lag without a pair of values gives NaN."""
    present = ~np.isnan(values)
    paired = [lag for lag in range(1, lags + 1) if (present[lag:] & present[:-lag]).any()]
    correlations = np.full(lags + 1, np.nan)
    correlations[paired] = acf(values, nlags=lags, missing="conservative")[paired]
    return correlations[1:]


def _daily_errors(fit: FitSeries) -> pd.Series:
    if fit.name.target == "vix":
        return np.log(fit.days["vix"] / fit.days["model_vix"])
    return fit.days["option_error"]
