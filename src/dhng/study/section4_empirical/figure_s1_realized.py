"""Figure S.1: a variance risk ratio from realized variance, without the GARCH model."""

import numpy as np
import pandas as pd

from dhng.study.cells import Basis
from dhng.study.exhibit import Exhibit, facts, first_and_last

_FEWEST_DAYS_IN_MONTH = 15


def realized_ratio(days: pd.DataFrame, basis: Basis) -> Exhibit:
    """Divide each month's last VIX squared by an AR(1) forecast of the next month's realized variance.

    A month with few returns, as the sample's first or last may be, is left out.
    """
    squares = (days["price_return"] ** 2).resample("ME")
    realized = (12 * 100**2 * squares.sum()).where(squares.count() >= _FEWEST_DAYS_IN_MONTH)
    frame = pd.DataFrame({"vix": days["vix"].resample("ME").last(), "realized": realized})
    pairs = frame.assign(following=realized.shift(-1)).dropna()
    slope, intercept = np.polyfit(pairs["realized"], pairs["following"], 1)
    frame["expected"] = intercept + slope * realized
    frame["ratio"] = (frame["vix"] ** 2 / frame["expected"]).where(frame["expected"] > 0)
    used = days.index[days.index.to_period("M").isin(realized.dropna().index.to_period("M"))]
    return Exhibit(frame, facts(basis, **first_and_last(used)))
