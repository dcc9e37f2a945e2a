"""A table that compares fits."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from dhng.errors import DataWarning, InputError, warn
from dhng.estimation.results.fit import Fit
from dhng.estimation.results.pricing_errors import log_rmse


def compare(*fits: Fit | Sequence[Fit] | Mapping[str, Fit], estimates: bool = False) -> pd.DataFrame:
    """Compare fits by their likelihoods, information criteria and pricing errors.

    Each fit is measured on the days of its estimation. Lower criteria are better. Only fits to the same
    data can be ranked, so others get a warning.

    Parameters
    ----------
    *fits : Fit, list of Fit, or dict of Fit
        The fits. The keys of a dict name the rows.
    estimates : bool
        Whether to add each estimate and its standard error, in columns such as ``beta`` and ``beta_se``.

    Returns
    -------
    DataFrame
        A row for each fit, with its numbers of ``days``, ``prices`` and free ``parameters``, and its
        ``loglik``, ``aic``, ``bic`` and ``rmse``.
    """
    names, listed = zip(*_named(fits), strict=True)
    if not all(_has_same_data(listed[0], fit) for fit in listed):
        message = "these fits are not to the same days and prices, so their likelihoods do not rank them"
        warn(DataWarning(message))
    if len(set(names)) < len(names):
        names = tuple(f"{number}: {name}" for number, name in enumerate(names, 1))
    label = "simulated data" if any(fit.simulated for fit in listed) else "fit"
    return pd.DataFrame([_row(fit, estimates) for fit in listed], pd.Index(list(names), name=label))


def _named(given: Sequence[Any]) -> list[tuple[str, Fit]]:
    pairs: list[tuple[Any, Any]] = []
    for item in given:
        if isinstance(item, Mapping):
            pairs += item.items()
        elif isinstance(item, list | tuple):
            pairs += [(None, fit) for fit in item]
        else:
            pairs.append((None, item))
    if not pairs or not all(isinstance(fit, Fit) for _, fit in pairs):
        raise InputError("compare takes what dhng.fit, dhng.filter and dhng.load return, or a dict of them")
    return [(fit.model_name if name is None else name, fit) for name, fit in pairs]


def _has_same_data(one: Fit, other: Fit) -> bool:
    left = _data(one)
    right = _data(other)
    return left.size == right.size and np.allclose(left, right)


def _data(fit: Fit) -> np.ndarray:
    return np.concatenate([fit.estimated_days["return"], fit.estimated_prices["market_vol"]])


def _row(fit: Fit, estimates: bool) -> dict[str, Any]:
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
    if estimates:
        for name, (value, error) in fit.estimates.iterrows():
            row[name] = value
            row[f"{name}_se"] = error
    return row
