"""How often the volatility index fell inside its forecast intervals, on days that the fits never saw."""

import math
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
import pandas as pd

from dhng.arrays import Floats
from dhng.estimation.engine.covariance import automatic_lags, long_run_covariance
from dhng.estimation.results.fit import Fit
from dhng.estimation.results.forecast import Origins, interval, simulate_ahead
from dhng.pricing.seeds import stream
from dhng.study.cells import Basis
from dhng.study.evaluation import Evaluation
from dhng.study.exhibit import Exhibit, described, overall, table_exhibit
from dhng.study.fits import daily_series

COLUMNS = (
    *("model", "horizon", "level", "first", "last", "forecasts"),
    *("coverage", "standard_error", "below", "above", "width"),
)
# Each day has paths of its own, so their noise averages out, and the 2.5% tails fall on whole ranks.
_PATHS = 399
_DAYS_AT_ONCE = 64


def interval_coverage(
    fits: Sequence[Evaluation],
    market: pd.DataFrame,
    returns: str,
    after: str,
    horizons: Sequence[int] = (1, 5, 21, 63),
    levels: Sequence[float] = (0.8, 0.95),
    fewest_days: int = 60,
    seed: int = 0,
) -> Exhibit:
    """Fits to the index, which end at `after`, forecast from their last day and each later one.

    `level`, `coverage`, its `standard_error`, and the misses `below` and `above` are in percent, and `width`
    is the mean in the index's points.
    """
    rows: list[dict[str, Any]] = []
    ahead = sorted(set(horizons))
    for evaluation in fits:
        label = {"model": evaluation.name.label}
        fit = evaluation.fit
        if evaluation.basis.kind == "missing" or not isinstance(fit, Fit):
            rows.append(label | described(evaluation.basis))
            continue
        days = daily_series(fit, market, None, f"{market.index[-1]:%Y-%m-%d}", returns)
        days = days.loc[days.loc[:after].index[-1] :].dropna(subset="eta")
        scored = [horizon for horizon in ahead if days["vix"].iloc[horizon:].count() >= fewest_days]
        if not scored:
            lack = f"there are {len(days) - 1} days of the VIX after {after}; coverage needs {fewest_days}"
            rows.append(label | described(Basis("missing", lack)))
            continue
        bounds = np.concatenate(list(_bounds(fit, days, scored, levels, seed)), axis=-1)
        for horizon, by_level in zip(scored, bounds, strict=True):
            for level, (lower, upper) in zip(levels, by_level, strict=True):
                found = _coverage(days["vix"].iloc[horizon:], lower, upper, horizon)
                rows.append(
                    label | {"horizon": horizon, "level": 100 * level} | found | described(evaluation.basis)
                )
    basis = overall(Basis(row["basis"], row["note"]) for row in rows)
    return table_exhibit(rows, COLUMNS, basis, after=after, paths=_PATHS)


def _bounds(
    fit: Fit, days: pd.DataFrame, horizons: Sequence[int], levels: Sequence[float], seed: int
) -> Iterator[Floats]:
    """Blocks of horizon x level x side x day."""
    random = stream(seed)
    for first in range(0, len(days) - 1, _DAYS_AT_ONCE):
        origins = Origins.along(fit.model, days.iloc[first : first + _DAYS_AT_ONCE + 1])
        ahead = simulate_ahead(fit, origins, horizons, _PATHS, random)
        yield np.array([[interval(draws.vix, level) for level in levels] for draws in ahead])


def _coverage(outcomes: pd.Series, lower: Floats, upper: Floats, horizon: int) -> dict[str, Any]:
    count = outcomes.size
    both = outcomes.to_frame("vix").assign(lower=lower[:count], upper=upper[:count]).dropna()
    below = both["vix"] < both["lower"]
    above = both["vix"] > both["upper"]
    inside = 100.0 * (~below & ~above).to_numpy()
    # Forecasts overlap, so misses come in runs at least as long as the horizon.
    influence = (inside - inside.mean())[None] / inside.size
    lags = min(max(automatic_lags(influence), 2 * (horizon - 1)), inside.size - 1) if influence.any() else 0
    return {
        "first": f"{both.index[0]:%Y-%m-%d}",
        "last": f"{both.index[-1]:%Y-%m-%d}",
        "forecasts": inside.size,
        "coverage": inside.mean(),
        "standard_error": math.sqrt(long_run_covariance(influence, lags)[0, 0]) or math.nan,
        "below": 100 * below.mean(),
        "above": 100 * above.mean(),
        "width": (both["upper"] - both["lower"]).mean(),
    }
