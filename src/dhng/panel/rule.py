"""The paper's rule for choosing among sound quotes: its filters, the most traded option, and thinning."""

import numpy as np
import pandas as pd

from dhng.checks.quote_losses import Losses
from dhng.settings.options import SelectionSettings


def failed_filters(quotes: pd.DataFrame, settings: SelectionSettings) -> dict[str, pd.Series]:
    """Find, by step, the quotes that fail the filters on volume, price and delta.

    `has_volumes` says whether any quote of a quote's day has a volume.
    """
    return {
        "volume": quotes["has_volumes"] & (quotes["volume"].fillna(0) < settings.min_volume),
        "price": quotes["price"].round(9) < settings.min_price,
        "delta": (quotes["delta"] < settings.min_delta) | (quotes["delta"] > settings.max_delta),
    }


def most_traded(passed: pd.DataFrame, losses: Losses, max_per_day: int, maturity: str) -> pd.DataFrame:
    """Keep the most traded option of each day and `maturity`, which is a column, and thin the maturities."""
    key = ["date", maturity]
    # Ties go to the delta nearest 0.5, and then by the order of contracts: to PM, then to the lower strike.
    ranked = passed.iloc[np.lexsort(((passed["delta"] - 0.5).abs(), -passed["volume"].fillna(0)))]
    leaders = losses.drop(ranked, not_most_liquid=ranked.duplicated(key)).sort_values(key)
    panel = losses.drop(leaders, thinned=~is_kept_by_thinning(leaders["date"], max_per_day))
    losses.count("selected", panel)
    return panel


def is_kept_by_thinning(dates: pd.Series, most: int) -> pd.Series:
    """Thin each day's maturities, given their dates of quotation in order from the shortest.

    With `most` 6: the first six of up to 10, every second of 11 to 15, every third of 16 to 20, and so on.
    """
    position = dates.groupby(dates).cumcount()
    count = dates.groupby(dates).transform("size")
    step = ((count - 1) // max(most - 1, 1)).clip(lower=1)
    return (position % step == 0) & (position < most * step)
