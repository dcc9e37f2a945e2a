"""The daily S&P 500 volatility surface that its authors published as five coefficients a day.

François, Galarneau-Vincent, Gauthier and Godin (2022), Journal of Futures Markets 42(10), 1912-1940.
"""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from dhng.arrays import Floats
from dhng.calendar import CALENDAR_DAYS
from dhng.checks.quote_cleaning import is_plausible
from dhng.io.options.recognition import surface_columns
from dhng.io.options.tables import OptionTable

CREDIT = "the daily volatility surface of François, Galarneau-Vincent, Gauthier and Godin (2022)"
# The authors' constants.
_CONVERGENCE_YEARS = 0.25
_LONGEST_YEARS = 5.0
_LOWEST_VOL = 0.01


def surface_vol(coefficients: Floats, moneyness: ArrayLike, dtm: ArrayLike) -> Floats:
    """Compute the implied volatility from b1 to b5, which lie along the last axis."""
    level, term, slope, smile, smirk = np.moveaxis(coefficients, -1, 0)
    years = np.asarray(dtm) / CALENDAR_DAYS
    m = -np.log(moneyness) / np.sqrt(years)
    fading = np.log(years / _LONGEST_YEARS)
    vol = (
        level
        + term * np.exp(-np.sqrt(years / _CONVERGENCE_YEARS))
        + slope * np.where(m >= 0, m, np.tanh(m))
        + smile * (1 - np.exp(-(m**2))) * fading
        + smirk * (1 - np.exp((3 * np.minimum(m, 0)) ** 3)) * fading
    )
    return np.maximum(vol, _LOWEST_VOL)


def read_coefficients(sources: Sequence[OptionTable]) -> pd.DataFrame:
    """Read the tables as one row of b1 to b5 for each day, in order. A day may come twice with the same."""
    known = pd.DataFrame()
    for source in sources:
        date, *names = surface_columns(source.table, source.layout).values()
        for block in source.table.blocks([date, *names]):
            dates = source.dates(block, date)
            source.count_rows(dates)
            values = np.column_stack([block.numbers(name, required=True) for name in names])
            odd = ~is_plausible(surface_vol(values, 1.0, 30))
            block.refuse(odd, None, "the coefficients give no plausible volatility at the money")
            rows = pd.DataFrame(values, pd.DatetimeIndex(dates.astype("datetime64[ns]"), name="date"))
            known = pd.concat([known, rows]) if len(known) else rows
            known = known[~known.index.duplicated()]
            differs = (known.loc[rows.index].to_numpy() != values).any(axis=1)
            cause = f"{dates[differs.argmax()]} comes a second time, with other coefficients"
            block.refuse(differs, None, cause)
    return known.sort_index()
