"""Tests of a fit's residuals."""

import warnings

import pandas as pd

from dhng.arrays import Floats
from dhng.errors import InputError
from dhng.model.limits import whole_number

_MOST_LAGS = 252
# The tests' regressions need this many days for each lag.
_DAYS_PER_LAG = 4


def residual_tests(residuals: pd.DataFrame, lags: int) -> pd.DataFrame:
    """Tabulate the moments and tests that `Fit.diagnostics` describes."""
    days = int(residuals.count().min())
    if days < 2 * _DAYS_PER_LAG:
        raise InputError(f"{days} days of residuals are too few to test; {2 * _DAYS_PER_LAG} is the least")
    lags = whole_number(f"with {days:,} days, lags", lags, 1, min(_MOST_LAGS, days // _DAYS_PER_LAG))
    columns = {name: _tests(values.dropna().to_numpy(), lags) for name, values in residuals.items()}
    return pd.DataFrame(columns)


def _tests(values: Floats, lags: int) -> dict[str, float]:
    # statsmodels is slow to import.
    from statsmodels.stats.diagnostic import acorr_ljungbox, het_arch
    from statsmodels.stats.stattools import jarque_bera
    from statsmodels.tsa.stattools import acf

    normality, normality_p, skewness, kurtosis = jarque_bera(values)
    portmanteau = acorr_ljungbox(values, lags=[lags]).iloc[0]
    # statsmodels 0.15 announces that this tuple will become a named one, which changes nothing here.
    with warnings.catch_warnings(action="ignore", category=FutureWarning):
        clustering, clustering_p = het_arch(values, nlags=lags)[:2]
    return {
        "days": values.size,
        "mean": values.mean(),
        "std": values.std(),
        "skewness": skewness,
        "kurtosis": kurtosis,
        "jarque_bera": normality,
        "jarque_bera_p": normality_p,
        "autocorrelation": acf(values, nlags=1)[1],
        "ljung_box": portmanteau["lb_stat"],
        "ljung_box_p": portmanteau["lb_pvalue"],
        "arch_lm": clustering,
        "arch_lm_p": clustering_p,
    }
