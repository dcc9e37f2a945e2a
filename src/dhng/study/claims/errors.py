"""Section 4.5: the autocorrelation of pricing errors."""

import numpy as np
import pandas as pd

from dhng.study.claims.evidence import Evidence, share
from dhng.study.claims.verdicts import Finding


def _errors(evidence: Evidence, model: str, target: str) -> pd.Series:
    """Return each day's mean of market less model."""
    found = evidence.evaluation(model, target)
    errors = found.vix_errors if target == "vix" else found.option_errors.groupby(level=0).mean()
    return errors.reindex(found.days.index)


def robust_bands(errors: pd.Series, lags: pd.Series) -> np.ndarray:
    """Two standard errors of each autocorrelation, for errors that are uncorrelated but vary in size."""
    squares = ((errors - errors.mean()) ** 2).fillna(0).to_numpy()
    return 2 * np.sqrt([squares[lag:] @ squares[:-lag] for lag in lags]) / squares.sum()


def outside_bands(evidence: Evidence, model: str, target: str, after: int = 0) -> Finding:
    lags = evidence.frame("figure_7", target).dropna(subset="autocorrelation")
    lags = lags[(lags["model"] == model) & (lags["lag"] > after)]
    sizes = lags["autocorrelation"].abs()
    wider = (sizes > robust_bands(_errors(evidence, model, target), lags["lag"])).mean()
    detail = (
        f"Chance gives about 5%. The largest is {sizes.max():.2f} in size, and {wider:.0%} lie outside bands "
        "that allow for changing volatility."
    )
    return share(sizes > lags["band"], "lags", detail)


def constant_eta_errors(evidence: Evidence, target: str) -> float:
    eta = evidence.evaluation("dhng", target).days["eta"]
    return (-_errors(evidence, "chng", target)).corr(np.log(eta))
