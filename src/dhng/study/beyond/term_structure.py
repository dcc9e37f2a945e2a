"""The fits to the VIX against Cboe's indices of other horizons, which they never saw."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from dhng.arrays import rms
from dhng.estimation.backtesting.rivals import Tracker
from dhng.estimation.results.fit import Fit
from dhng.study.cells import Basis
from dhng.study.evaluation import Evaluation
from dhng.study.exhibit import Exhibit, described, noted, overall, table_exhibit
from dhng.study.fits import NO_VIX

COLUMNS = ("index", "horizon", "model", "first", "last", "days", "rmse", "bias", "correlation")


def term_structure_errors(
    fits: Sequence[Evaluation],
    vix: pd.Series,
    terms: pd.DataFrame,
    horizons: Mapping[str, int],
    fewest_days: int = 60,
) -> Exhibit:
    """Score the fits on indices of other horizons. `horizons` are in trading days, by column of `terms`.

    The flat curve is the previous day's VIX, the last that the models have seen.
    """
    market = fits[0].market
    if vix.isna().all():
        return table_exhibit([], COLUMNS, Basis("missing", NO_VIX))
    if market.kind == "simulated":
        reason = "the market is simulated, and is not compared with real volatility indices"
        return table_exhibit([], COLUMNS, Basis("missing", reason))
    rows = []
    absent = []
    for name, horizon in horizons.items():
        observed = terms.reindex(index=vix.index[1:], columns=[name])[name].dropna()
        if observed.size < fewest_days:
            absent.append(name.upper())
            continue
        label = {"index": name.upper(), "horizon": horizon}
        for fit in fits:
            errors = {}
            if isinstance(fit.fit, Fit) and fit.basis.kind != "missing":
                errors = _errors(observed, Tracker(fit.fit.model, fit.days).index_levels(horizon))
            rows.append(label | {"model": fit.name.label} | errors | described(fit.basis))
        rows.append(label | {"model": "flat curve"} | _errors(observed, vix.shift()) | described(market))
    lack = f"the data has under {fewest_days} days of {', '.join(absent)} in the sample" if absent else ""
    basis = overall(fit.basis for fit in fits) if rows else Basis("missing")
    return table_exhibit(rows, COLUMNS, noted(basis, lack))


def _errors(observed: pd.Series, levels: pd.Series) -> dict[str, Any]:
    errors = 100 * np.log(observed / levels).dropna()
    return {
        "first": f"{errors.index[0]:%Y-%m-%d}",
        "last": f"{errors.index[-1]:%Y-%m-%d}",
        "days": errors.size,
        "rmse": rms(errors),
        "bias": errors.mean(),
        "correlation": np.log(observed).corr(np.log(levels)),
    }
