"""A checked market frame, which has daily rates and two kinds of return, as the data of a fit."""

import pandas as pd

from dhng.calendar import Calendar
from dhng.settings.market import PAPER_MARKET


def calendar_of(market: pd.DataFrame) -> Calendar:
    return Calendar(market.attrs.get("calendar", PAPER_MARKET.calendar))


def for_fitting(market: pd.DataFrame, returns: str = "total") -> pd.DataFrame:
    """Return `close`, the price or total `returns`, `rate` as an annual decimal, and any `vix`."""
    annual_rate = calendar_of(market).year_days * market["rate"]
    frame = market.assign(returns=market[f"{returns}_return"], rate=annual_rate)
    return frame.filter(["close", "returns", "rate", "vix"])
