"""Simulated data as files in the vendors' layouts, each with the column SIMULATED_MARK."""

import gzip
import io
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
from pyarrow import csv

from dhng.calendar import CALENDAR_DAYS
from dhng.files import atomic
from dhng.labels import SIMULATED_MARK
from dhng.pseudo.planting import OPTIONMETRICS_FROM
from dhng.pseudo.state import FIRST_CLOSE
from dhng.settings.market import PAPER_MARKET

_DECIMALS = 8
_SPX = 108105
_OEX = 109764
_TENORS = np.array([2, 30, 91, 182, 365])
# Before 2010 the root depended on the strike.
_OLD_ROOTS = np.array(["SPX", "SPZ", "SXB"])


def write_market_files(folder: Path, market: pd.DataFrame) -> list[Path]:
    """Write the daily series as Yahoo, Cboe and FRED do."""
    dates = pd.DatetimeIndex(market.index)
    calendar = PAPER_MARKET.exchange
    with_eve = calendar.sessions(calendar.shift_sessions(dates[0], -1), dates[-1])
    vix = dict.fromkeys(("OPEN", "HIGH", "LOW", "CLOSE"), market["vix"].to_numpy().round(_DECIMALS))
    percent = (market["rate"].to_numpy() * calendar.year_days * 100).round(_DECIMALS)
    frames = {
        "GSPC": _yahoo(with_eve, market["price_return"]),
        "SP500TR": _yahoo(with_eve, market["total_return"]),
        "VIX_History": {"DATE": dates.strftime("%m/%d/%Y"), **vix},
        "DTB3": {"observation_date": dates.strftime("%Y-%m-%d"), "DTB3": percent},
    }
    return [_write(folder / f"{name}_simulated.csv", columns) for name, columns in frames.items()]


def _yahoo(dates: pd.DatetimeIndex, log_returns: pd.Series) -> dict[str, object]:
    close = (FIRST_CLOSE * np.exp(np.cumsum([0, *log_returns]))).round(_DECIMALS)
    prices = dict.fromkeys(("Open", "High", "Low", "Close", "Adj Close"), close)
    return {"Date": dates.strftime("%Y-%m-%d"), **prices, "Volume": 0}


def write_option_files(folder: Path, quotes: pd.DataFrame, dividend_yield: float) -> list[Path]:
    """Write the quotes as Optsum and then OptionMetrics have them, with the latter's companion tables."""
    is_early = quotes["date"] < OPTIONMETRICS_FROM
    tables = {"optsum": _optsum(quotes[is_early])} if is_early.any() else {}
    if not is_early.all():
        tables |= _optionmetrics(quotes[~is_early], dividend_yield)
    return [_write(folder / f"{name}_simulated.csv.gz", columns) for name, columns in tables.items()]


def _optsum(quotes: pd.DataFrame) -> dict[str, Any]:
    other = quotes["fault"] == "other_underlying"
    last = quotes["mid"].round(4).where(quotes["volume"] > 0, 0.0)
    return {
        "TRADE_DT": _compact(quotes["date"]),
        "UNDLY": np.where(other, "OEX", "SPX"),
        "CLS": np.where(other, "OEX", _OLD_ROOTS[(quotes["strike"] // 100).astype(int) % _OLD_ROOTS.size]),
        "EXPR_DT": _compact(quotes["written"]),
        "STRK_PRC": quotes["strike"],
        "PC": np.where(quotes["is_call"], "C", "P"),
        "OIT": 5 * quotes["top_volume"],
        "VOL": quotes["volume"],
        **dict.fromkeys(("HIGH", "LOW", "OPEN", "LAST"), last),
        "L_BID": quotes["bid"],
        "L_ASK": quotes["ask"],
        "UNDL_PRC": quotes["spot"].round(4),
        "S_TYPE": "Standard",
        "P_TYPE": "Index",
    }


def _optionmetrics(quotes: pd.DataFrame, dividend_yield: float) -> dict[str, dict[str, Any]]:
    known = (quotes["fault"] != "no_implied_vol") & (quotes["bid"] > 0)
    annual_vol = quotes["total_vol"] / np.sqrt(quotes["dtm"] / CALENDAR_DAYS)
    delta = quotes["call_delta"].where(quotes["is_call"], quotes["call_delta"] - 1)
    contract = ["root", "written", "is_call", "strike"]
    options = {
        "secid": np.where(quotes["fault"] == "other_underlying", _OEX, _SPX),
        "date": _compact(quotes["date"]),
        "exdate": _compact(quotes["written"]),
        "cp_flag": np.where(quotes["is_call"], "C", "P"),
        "strike_price": (1000 * quotes["strike"]).round().astype(int),
        "best_bid": quotes["bid"],
        "best_offer": quotes["ask"],
        "volume": quotes["volume"],
        "open_interest": 5 * quotes["top_volume"],
        "impl_volatility": annual_vol.round(6).where(known),
        "delta": delta.round(6).where(known),
        "optionid": 10_000_001 + quotes.groupby(contract, sort=False).ngroup(),
        "am_settlement": quotes["am"].astype(int),
        "ss_flag": (quotes["fault"] == "non_standard").astype(int),
        "expiry_indicator": quotes["indicator"],
    }
    days = quotes.drop_duplicates("day")
    series = quotes.drop_duplicates(["day", "expiry", "am"])
    dates = _compact(days["date"])
    return {
        "opprcd": options,
        "secprd": {"secid": _SPX, "date": dates, "close": days["spot"].round(4)},
        "zerocd": {
            "date": np.repeat(dates, _TENORS.size),
            "days": np.tile(_TENORS, len(days)),
            "rate": np.repeat(100 * days["annual_rate"].to_numpy(), _TENORS.size).round(6),
        },
        "idxdvd": {"secid": _SPX, "date": dates, "rate": round(100 * dividend_yield, 6)},
        "fwdprd": {
            "secid": _SPX,
            "date": _compact(series["date"]),
            "expiration": _compact(series["written"]),
            "AMSettlement": series["am"].astype(int),
            "ForwardPrice": series["forward"],
        },
    }


def _compact(dates: pd.Series) -> np.ndarray:
    return (10_000 * dates.dt.year + 100 * dates.dt.month + dates.dt.day).to_numpy()


def _write(path: Path, columns: Mapping[str, Any]) -> Path:
    table = pa.Table.from_pandas(pd.DataFrame({**columns, SIMULATED_MARK: 1}), preserve_index=False)
    text = io.BytesIO()
    text.write((",".join(table.column_names) + "\n").encode())
    csv.write_csv(table, text, csv.WriteOptions(include_header=False, quoting_style="none", batch_size=2**15))
    with atomic(path) as partial:
        # Without a time in the archive, one seed gives the same bytes.
        data = gzip.compress(text.getvalue(), 1, mtime=0) if path.suffix == ".gz" else text.getvalue()
        partial.write_bytes(data)
    return path
