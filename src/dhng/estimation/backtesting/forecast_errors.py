"""The errors of rival forecasts beside a model's, with Diebold and Mariano's test of the difference."""

import math

import numpy as np
import pandas as pd

from dhng.arrays import Floats, rms
from dhng.estimation.engine.covariance import automatic_lags, long_run_covariance

SCORES = (
    "count",
    "days",
    "first",
    "last",
    "model_rmse",
    "benchmark_rmse",
    "model_bias",
    "benchmark_bias",
    "ratio",
    "statistic",
    "p_value",
    "lags",
)


def errors_by_date(forecasts: pd.DataFrame) -> pd.DataFrame:
    """Compute 100 times the log of `market_vol` over each forecast, indexed by `date`."""
    vols = forecasts.set_index("date")
    return 100 * np.log(vols.drop(columns="market_vol").rdiv(vols["market_vol"], axis=0))


def scores(errors: pd.DataFrame, lags: int | str = "auto", fewest_days: int = 2) -> pd.DataFrame:
    """Set each later column of errors against the first, the model's, on the rows that both have.

    The errors are indexed by date. A rival with too few days gets no row.
    """
    rows = {}
    for rival in errors.columns[1:]:
        pair = errors[[errors.columns[0], rival]].dropna().set_axis(["model", "benchmark"], axis=1)
        losses = (pair**2).groupby(level=0).sum()
        if len(losses) < fewest_days:
            continue
        rows[rival] = {
            "count": len(pair),
            "days": len(losses),
            "first": f"{losses.index[0]:%Y-%m-%d}",
            "last": f"{losses.index[-1]:%Y-%m-%d}",
            "model_rmse": rms(pair["model"]),
            "benchmark_rmse": rms(pair["benchmark"]),
            "model_bias": pair["model"].mean(),
            "benchmark_bias": pair["benchmark"].mean(),
            "ratio": losses["benchmark"].sum() / losses["model"].sum(),
            **diebold_mariano((losses["benchmark"] - losses["model"]).to_numpy(), lags),
        }
    return pd.DataFrame(list(rows.values()), pd.Index(list(rows), name="rival"), list(SCORES))


def diebold_mariano(gains: Floats, lags: int | str = "auto") -> dict[str, float]:
    """Test whether the model's daily gains in loss have mean zero, with Newey and West's standard error."""
    if np.ptp(gains) == 0:
        return {}
    centred = (gains - gains.mean())[None]
    count = min(automatic_lags(centred) if lags == "auto" else int(lags), gains.size - 1)
    statistic = gains.sum() / math.sqrt(long_run_covariance(centred, count).item())
    return {"statistic": statistic, "p_value": math.erfc(abs(statistic) / math.sqrt(2)), "lags": count}
