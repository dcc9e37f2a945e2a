"""The median of Figure 1's weekly curves, which the figure draws and its facts describe."""

import pandas as pd


def median_curve(curves: pd.DataFrame) -> pd.Series:
    """Take the weeks' median at each z where at least half of them have a value."""
    by_z = curves.groupby("z")["log_ratio"]
    return by_z.median()[2 * by_z.count() >= curves["date"].nunique()]
