"""The numbers that the paper prints, and what follows from them alone."""

import math

import pandas as pd

from dhng.model.parameters import TRADING_DAYS


def printed_numbers(published: pd.DataFrame) -> pd.Series:
    """Index the published numbers by table, row and column."""
    return pd.to_numeric(published.set_index(["table", "row", "column"])["published"]).sort_index()


def lambda_floor(printed: pd.Series) -> float:
    """Compute lambda's least standard error, 1 / sqrt(sum h), from Table 2's count and volatility."""
    days, percent = (printed.get(("2", "returns", column), math.nan) for column in ("count", "std"))
    return 100 / percent / math.sqrt(days / TRADING_DAYS)
