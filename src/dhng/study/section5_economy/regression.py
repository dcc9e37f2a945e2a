"""One monthly regression of log eta, with Newey-West standard errors."""

import math
from typing import NamedTuple

import numpy as np
import pandas as pd
from statsmodels.regression.linear_model import OLS

from dhng.settings.study import RegressionSettings


class NotEstimableError(Exception):
    """The data cannot give a regression. The message says why."""


class Regression(NamedTuple):
    """`terms` has each variable's `coefficient`, `se` and `p`. `rho1` is the residuals' autocorrelation."""

    terms: pd.DataFrame
    months: pd.DatetimeIndex
    lags: int
    r2: float
    rho1: float


def regress(log_eta: pd.Series, regressors: pd.DataFrame, settings: RegressionSettings) -> Regression:
    """Regress log eta on a constant and the `regressors`, in the months that have all of them."""
    known = regressors.dropna()
    count = len(known)
    if count < settings.fewest_months:
        raise NotEstimableError(
            f"its variables have only {count} months in common, and regressions.fewest_months asks for "
            f"{settings.fewest_months}"
        )
    design = np.column_stack([known, np.ones(count)])
    # With the columns on one scale, the rank does not depend on the variables' units.
    sizes = np.abs(design).max(axis=0)
    if not sizes.all() or np.linalg.matrix_rank(design / sizes) < design.shape[1]:
        raise NotEstimableError("its variables are collinear")
    lags = math.floor(4 * (count / 100) ** (2 / 9)) if settings.lags == "auto" else settings.lags
    result = OLS(log_eta[known.index].to_numpy(), design).fit(
        cov_type="HAC", cov_kwds={"maxlags": lags, "use_correction": settings.small_sample}
    )
    terms = pd.DataFrame({"coefficient": result.params, "se": result.bse, "p": result.pvalues})
    residuals = pd.Series(result.resid, known.index).asfreq("MS")
    return Regression(
        terms=terms.iloc[:-1].set_axis(known.columns),
        months=known.index,
        lags=lags,
        r2=result.rsquared,
        rho1=(residuals * residuals.shift()).sum() / (residuals**2).sum(),
    )
