"""Figure S.1: a variance risk ratio from realized variance, without the GARCH model."""

import numpy as np
import pandas as pd

from dhng.study.cells import Basis
from dhng.study.exhibit import Exhibit, facts
from dhng.study.fits import NO_VIX

_FEWEST_MONTHS = 12


def realized_ratio(
    days: pd.DataFrame, basis: Basis, returns: str = "price", fewest_days: int = 15
) -> Exhibit:
    """Divide each month's last VIX squared by an AR(1) forecast of the next month's realized variance.

    A month with under `fewest_days` returns, as the sample's first or last may be, is left out.
    """
    squares = (days[f"{returns}_return"] ** 2).resample("ME")
    realized = (12 * 100**2 * squares.sum()).where(squares.count() >= fewest_days)
    closes = days["vix"].resample("ME").last()
    frame = pd.DataFrame({"vix": closes, "realized": realized})
    pairs = frame.assign(following=realized.shift(-1)).dropna()
    if len(pairs) < _FEWEST_MONTHS:
        reason = f"the market data has only {realized.count()} whole months"
        if closes.isna().all():
            reason = NO_VIX
        return Exhibit(frame.assign(expected=np.nan, ratio=np.nan)[:0], facts(Basis("missing", reason)))
    slope, intercept = np.polyfit(pairs["realized"], pairs["following"], 1)
    frame["expected"] = intercept + slope * realized
    frame["ratio"] = (frame["vix"] ** 2 / frame["expected"]).where(frame["expected"] > 0)
    return Exhibit(frame, facts(basis))
