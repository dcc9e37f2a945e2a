"""CRSP's daily index files. `vwretd` is the S&P 500's total return in some, the whole market's in others."""

from dataclasses import replace

import numpy as np

from dhng.checks.column import Column
from dhng.errors import InputError
from dhng.io.daily.columns import DatedRows
from dhng.io.formats.tables import Table

_MEMBERS_INDNO, _PRICE_INDNO = 1000500, 1000502
# The S&P 500 has had a few more stocks than 500, and the whole market never fewer than 2,000 since 1963.
_MEMBER_COUNTS = (450, 550)
# Over any 20 sessions of 1988-2022, the index's total return was within this of its price return in the
# median. The whole market's was further away over any 60.
_TRACKING = 2.5e-4


def read_wide(rows: DatedRows, universe: str) -> dict[str, Column]:
    """dsp500, dsi and their CIZ successors: a row for each day."""
    table, series = rows.table, {}
    if table.has("spindx"):
        series["close"] = rows.levels("spindx", signed=True)
    if table.has("sprtrn"):
        series["price_return"] = rows.values("sprtrn")
    if table.has("vwretd"):
        returns = rows.values("vwretd")
        if doubt := _doubt(table, rows, returns, series, universe):
            rows.notes.append(f"vwretd was not used: {doubt}")
        else:
            series["total_return"] = returns
    return series


def _doubt(table: Table, rows: DatedRows, returns: Column, series: dict[str, Column], universe: str) -> str:
    """Why `returns` cannot be taken for the S&P 500's; empty if they can."""
    if universe == "market":
        return "market.crsp_universe says that it is the whole market's return"
    column = table.find("totcnt", "usdcnt")
    if column and len(counts := rows.values(column).values.dropna()):
        if _MEMBER_COUNTS[0] <= counts.median() <= _MEMBER_COUNTS[1]:
            return ""
        doubt = f"it covers {counts.median():.0f} stocks, so it is not the S&P 500's return"
        if universe == "sp500":
            raise InputError(f"{table.name}: market.crsp_universe is sp500, but vwretd says no: {doubt}")
        return doubt
    if universe == "sp500":
        return ""
    # Of the tables with `caldt`, some cover the whole market, so the name alone is not enough.
    if table.has("caldt") and series:
        price = (
            series["price_return"].values
            if "price_return" in series
            else np.expm1(np.log(series["close"].values).diff())
        )
        distance = (returns.values - price).abs().dropna()
        if len(distance) and distance.median() < _TRACKING:
            return ""
    return (
        "it may be the whole market's return, as in dsi; if the file is dsp500, set market.crsp_universe to "
        "sp500, or extract it again with totcnt"
    )


def read_long(rows: DatedRows) -> dict[str, Column]:
    """IndDlySeriesData: a row for each index and day."""
    table, numbers = rows.table, rows.block.numbers("indno")
    members, index = (
        replace(rows, block=rows.block.take(numbers == indno)) for indno in (_MEMBERS_INDNO, _PRICE_INDNO)
    )
    if others := len(rows.block) - len(members.block) - len(index.block):
        rows.notes.append(f"dropped {others} rows whose INDNO is not {_MEMBERS_INDNO} or {_PRICE_INDNO}")
    series = {}
    if len(index.block) and table.has("dlyprcind"):
        series["close"] = index.levels("dlyprcind", signed=True)
    if len(index.block) and table.has("dlyprcret"):
        series["price_return"] = index.values("dlyprcret")
    if len(members.block) and table.has("dlytotret"):
        series["total_return"] = members.values("dlytotret")
    elif len(members.block) and table.has("dlytotind"):
        series["total_return_index"] = members.levels("dlytotind")
    return series
