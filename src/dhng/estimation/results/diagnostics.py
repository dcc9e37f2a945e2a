"""Tests of a fit's residuals, and a table that compares fits."""

import warnings
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from dhng.arrays import Floats
from dhng.errors import DataWarning, InputError
from dhng.estimation.results.filtered_model import FilteredModel, log_rmse
from dhng.model.limits import whole_number

_MOST_LAGS = 252
# Of the tests' regressions, for each lag.
_DAYS_PER_LAG = 4


def residual_tests(fit: FilteredModel, lags: int) -> pd.DataFrame:
    """Tabulate the moments and tests that `Fit.diagnostics` describes."""
    residuals = fit.residuals
    if (days := int(residuals.count().min())) < 2 * _DAYS_PER_LAG:
        raise InputError(f"{days} days of residuals are too few to test; {2 * _DAYS_PER_LAG} is the least")
    lags = whole_number(f"with {days:,} days, lags", lags, 1, min(_MOST_LAGS, days // _DAYS_PER_LAG))
    return pd.DataFrame(
        {name: _tests(values.dropna().to_numpy(), lags) for name, values in residuals.items()}
    )


def _tests(values: Floats, lags: int) -> dict[str, float]:
    from scipy.special import chdtrc  # slow to import

    count = values.size
    z = (values - values.mean()) / values.std()
    steps = np.arange(1, lags + 1)
    skewness = np.mean(z**3)
    kurtosis = np.mean(z**4)
    correlations = np.array([z[lag:] @ z[:-lag] for lag in steps]) / count
    # Each day's square on a constant and the squares before it.
    squares = np.lib.stride_tricks.sliding_window_view(values**2, lags + 1)
    squares = squares - squares.mean(axis=0)
    explained = squares[:, :-1] @ np.linalg.lstsq(squares[:, :-1], squares[:, -1])[0]
    normality = count * (skewness**2 / 6 + (kurtosis - 3) ** 2 / 24)
    portmanteau = count * (count + 2) * np.sum(correlations**2 / (count - steps))
    clustering = len(squares) * explained.var() / squares[:, -1].var()
    return {
        "days": count,
        "mean": values.mean(),
        "std": values.std(),
        "skewness": skewness,
        "kurtosis": kurtosis,
        "jarque_bera": normality,
        "jarque_bera_p": chdtrc(2, normality),
        "autocorrelation": correlations[0],
        "ljung_box": portmanteau,
        "ljung_box_p": chdtrc(lags, portmanteau),
        "arch_lm": clustering,
        "arch_lm_p": chdtrc(lags, clustering),
    }


def compare(
    *fits: FilteredModel | Sequence[FilteredModel] | Mapping[str, FilteredModel], estimates: bool = False
) -> pd.DataFrame:
    """Tabulate each fit's size, log-likelihood, `aic`, `bic` and `rmse`, on the days of its estimation.

    Give the fits one by one, in a list, or in a dict by name. Lower criteria are better, but only fits to the
    same data can be ranked, so others get a warning. `estimates` adds each estimate and its standard error,
    as `beta` and `beta_se`.
    """
    named = _named(fits)
    if not all(_has_same_data(named[0][1], fit) for _, fit in named):
        message = "these fits are not to the same days and prices, so their likelihoods do not rank them"
        warnings.warn(message, DataWarning, stacklevel=2)
    names = [name for name, _ in named]
    if len(set(names)) < len(names):
        names = [f"{number}: {name}" for number, name in enumerate(names, 1)]
    label = "simulated data" if any(fit.simulated for _, fit in named) else "fit"
    return pd.DataFrame([_row(fit, estimates) for _, fit in named], pd.Index(names, name=label))


def _named(given: Sequence[Any]) -> list[tuple[str, FilteredModel]]:
    pairs: list[tuple[Any, Any]] = []
    for item in given:
        if isinstance(item, Mapping):
            pairs += item.items()
        else:
            pairs += [(None, fit) for fit in (item if isinstance(item, list | tuple) else [item])]
    if not pairs or not all(isinstance(fit, FilteredModel) for _, fit in pairs):
        raise InputError("compare takes what dhng.fit, dhng.filter and dhng.load return, or a dict of them")
    return [(fit.model_name if name is None else name, fit) for name, fit in pairs]


def _has_same_data(one: FilteredModel, other: FilteredModel) -> bool:
    left, right = (
        np.concatenate([fit.estimated_days["return"], fit.estimated_prices["market_vol"]])
        for fit in (one, other)
    )
    return left.size == right.size and np.allclose(left, right)


def _row(fit: FilteredModel, estimates: bool) -> dict[str, Any]:
    prices = fit.estimated_prices
    row = {
        "days": len(fit.estimated_days),
        "prices": len(prices),
        "parameters": fit.estimation.free_parameters if fit.estimation else 0,
        "loglik": fit.estimated_loglik,
        "aic": fit.aic,
        "bic": fit.bic,
        "rmse": log_rmse(prices),
    }
    for name, (value, error) in fit.estimates.iterrows() if estimates else ():
        row |= {name: value, f"{name}_se": error}
    return row
