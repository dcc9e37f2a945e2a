"""Simulated quotes as files in the layouts of Optsum and OptionMetrics."""

import gzip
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

_SPX, _OEX = 108105, 109764
_TENORS = np.array([2, 30, 91, 182, 365])
# Before 2010 the root depended on the strike.
_OLD_ROOTS = np.array(["SPX", "SPZ", "SXB"])


def write_option_files(folder: Path, quotes: pd.DataFrame, dividend_yield: float) -> list[Path]:
    """Write the quotes and their companion tables, each with the column SIMULATED_MARK."""
    is_early = quotes["date"] < OPTIONMETRICS_FROM
    tables = {}
    if is_early.any():
        tables["optsum"] = _optsum(quotes[is_early])
    if not is_early.all():
        tables |= _optionmetrics(quotes[~is_early], dividend_yield)
    paths = [folder / f"{name}_simulated.csv.gz" for name in tables]
    for path, columns in zip(paths, tables.values(), strict=True):
        _write(path, columns)
    return paths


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
        "impl_volatility": (quotes["total_vol"] / np.sqrt(quotes["dtm"] / CALENDAR_DAYS))
        .round(6)
        .where(known),
        "delta": (quotes["call_delta"] - ~quotes["is_call"]).round(6).where(known),
        "optionid": 10_000_001 + quotes.groupby(contract, sort=False).ngroup(),
        "am_settlement": quotes["am"].astype(int),
        "ss_flag": (quotes["fault"] == "non_standard").astype(int),
        "expiry_indicator": quotes["indicator"],
    }
    days, series = quotes.drop_duplicates("day"), quotes.drop_duplicates(["day", "expiry", "am"])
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


def _write(path: Path, columns: Mapping[str, Any]) -> None:
    frame = pd.DataFrame({**columns, SIMULATED_MARK: 1})
    # Without a name or a time in the archive, one seed gives the same bytes.
    with (
        atomic(path) as partial,
        partial.open("wb") as file,
        gzip.GzipFile("", "wb", compresslevel=1, fileobj=file, mtime=0) as archive,
    ):
        archive.write((",".join(frame.columns) + "\n").encode())
        options = csv.WriteOptions(include_header=False, quoting_style="none", batch_size=2**15)
        csv.write_csv(pa.Table.from_pandas(frame, preserve_index=False), archive, options)
