"""A simulated market as files in the layouts of Yahoo, Cboe and FRED."""

from pathlib import Path

import numpy as np
import pandas as pd

from dhng.files import write_frame
from dhng.labels import SIMULATED_MARK
from dhng.pseudo.state import FIRST_CLOSE
from dhng.settings.market import PAPER_MARKET

_DECIMALS = 8


def write_market_files(folder: Path, market: pd.DataFrame) -> list[Path]:
    """Write a file for each series, with the column SIMULATED_MARK."""
    dates, calendar = pd.DatetimeIndex(market.index), PAPER_MARKET.exchange
    with_eve = calendar.sessions(calendar.shift_sessions(dates[0], -1), dates[-1])
    vix = dict.fromkeys(("OPEN", "HIGH", "LOW", "CLOSE"), market["vix"].to_numpy().round(_DECIMALS))
    percent = (market["rate"].to_numpy() * calendar.year_days * 100).round(_DECIMALS)
    frames = {
        "GSPC": _yahoo(with_eve, market["price_return"]),
        "SP500TR": _yahoo(with_eve, market["total_return"]),
        "VIX_History": {"DATE": dates.strftime("%m/%d/%Y"), **vix},
        "DTB3": {"observation_date": dates.strftime("%Y-%m-%d"), "DTB3": percent},
    }
    paths = [folder / f"{name}_simulated.csv" for name in frames]
    for path, columns in zip(paths, frames.values(), strict=True):
        write_frame(path, pd.DataFrame(columns | {SIMULATED_MARK: 1}))
    return paths


def _yahoo(dates: pd.DatetimeIndex, log_returns: pd.Series) -> dict[str, object]:
    close = (FIRST_CLOSE * np.exp(np.cumsum([0, *log_returns]))).round(_DECIMALS)
    prices = dict.fromkeys(("Open", "High", "Low", "Close", "Adj Close"), close)
    return {"Date": dates.strftime("%Y-%m-%d"), **prices, "Volume": 0}
