"""A folder's daily series in the units that `dhng.fit` takes."""

import pandas as pd

from dhng.checks.dates import as_dates
from dhng.estimation.market_frame import for_fitting
from dhng.files import StrPath
from dhng.io.catalogue import catalogue
from dhng.io.daily.identity import TERM_STRUCTURE
from dhng.io.market import build_market, build_side_series
from dhng.labels import mark_simulated


def load_data(
    folder: StrPath = "data", start: str | None = None, end: str | None = None, *, terms: bool = False
) -> pd.DataFrame:
    """Read the daily series from the files in a folder, such as `dhng download` fills.

    close       the index's level
    returns     daily log returns, with dividends
    rate        the risk-free rate, an annual decimal
    vix         the volatility index, in points
    vix9d, vix3m, vix6m  with `terms`: the indices of other horizons that are there, NaN before they begin

    Files are recognised by their content. The days are those from `start` to `end` that every series covers.
    """
    first, last = (
        day and f"{as_dates(pd.Index([day]), 'start and end')[0]:%Y-%m-%d}" for day in (start, end)
    )
    market = build_market(listed := catalogue(folder), first, last)
    frame = for_fitting(market.frame)
    if terms:
        frame = frame.join(build_side_series(listed, TERM_STRUCTURE)[0])
    return mark_simulated(frame) if market.summary["basis"] == "simulated" else frame
