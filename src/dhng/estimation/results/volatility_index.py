"""A fitted model's volatility index, with its weight on the days when the market is closed."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from dhng.arrays import Floats
from dhng.calendar import Calendar
from dhng.estimation.engine.model import Model
from dhng.model.state import memory_of
from dhng.pricing.vix import model_vix


def index_on(
    model: Model, calendar: Calendar | None, date: pd.Timestamp, horizon: int, state: Mapping[str, Any]
) -> Floats:
    """Compute the index of one date, in points. The state's values may be arrays, as of simulated paths."""
    levels = model_vix(model.parameters, horizon=horizon, method=model.method, h_unit="daily", **state)
    return np.asarray(levels) * model.index_factors(calendar, pd.DatetimeIndex([date]), horizon)[0]


def index_along(model: Model, calendar: Calendar | None, days: pd.DataFrame, horizon: int) -> pd.Series:
    """Compute the index, in points, for each row of the filter's table of days."""
    levels = model_vix(
        model.parameters,
        h=days["h"].to_numpy(),
        eta=days["eta"].to_numpy(),
        horizon=horizon,
        method=model.method,
        memory=memory_of(days),
        h_unit="daily",
    )
    return pd.Series(levels * model.index_factors(calendar, days.index, horizon), days.index)
