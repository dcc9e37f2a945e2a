"""CRSP's daily index files. `vwretd` is the S&P 500's total return in some, the whole market's in others."""

import numpy as np

from dhng.checks.column import Column
from dhng.io.daily.columns import DatedRows
from dhng.io.daily.headings import DATE, SeriesLayout
from dhng.settings.market import MarketSettings

# CRSP's INDNO for the portfolio of the S&P 500's members, and for the price index.
_MEMBERS = 1000500
_PRICE_INDEX = 1000502
# The S&P 500 has had a few more stocks than 500, and the whole market never fewer than 2,000 since 1963.
_MEMBER_COUNTS = (450, 550)
# Over any 20 sessions of 1988-2022, the index's total return was within this of its price return in the
# median. The whole market's was further away over any 60.
_TRACKING = 2.5e-4


def _read_wide(rows: DatedRows, settings: MarketSettings) -> dict[str, Column]:
    """Read dsp500, dsi or a CIZ successor, which have a row for each day."""
    table = rows.table
    series = {}
    if table.has("spindx"):
        series["close"] = rows.levels("spindx", signed=True)
    if table.has("sprtrn"):
        series["price_return"] = rows.values("sprtrn")
    if table.has("vwretd"):
        total = rows.values("vwretd")
        if _covers_sp500(rows, total, series, settings.crsp_universe):
            series["total_return"] = total
    return series


def _covers_sp500(rows: DatedRows, returns: Column, series: dict[str, Column], universe: str) -> bool:
    """Return True if `returns` are the S&P 500's, and otherwise note why not."""
    column = rows.table.find("totcnt", "usdcnt")
    remedy = list[object]()
    if universe == "market":
        why = "market.crsp_universe says that it is the whole market's return"
    elif column and len(counts := rows.values(column).values.dropna()):
        if _MEMBER_COUNTS[0] <= counts.median() <= _MEMBER_COUNTS[1]:
            return True
        why = f"it covers {counts.median():.0f} stocks, so it is not the S&P 500's return"
        if universe == "sp500":
            rows.refuse(
                "crsp_universe", f"market.crsp_universe is sp500, but that does not fit vwretd: {why}"
            )
    else:
        # Of the tables with `caldt`, some cover the whole market, so the name alone is not enough.
        if universe == "sp500" or (rows.table.has("caldt") and series and _tracks(returns, series)):
            return True
        why = "it may be the whole market's return, as in dsi"
        remedy = ["if the file is dsp500, extract it with totcnt, or say", {"market.crsp_universe": "sp500"}]
    rows.note("vwretd_unused", f"vwretd was not used: {why}", *remedy)
    return False


def _tracks(returns: Column, series: dict[str, Column]) -> bool:
    given = series.get("price_return")
    price = given.values if given else np.expm1(np.log(series["close"].values).diff())
    return (returns.values - price).abs().median() < _TRACKING


def _read_long(rows: DatedRows, settings: MarketSettings) -> dict[str, Column]:
    """Read IndDlySeriesData, which has a row for each index and day."""
    table = rows.table
    numbers = rows.block.numbers("indno")
    members = rows.where(numbers == _MEMBERS)
    index = rows.where(numbers == _PRICE_INDEX)
    if others := len(rows.block) - len(members.block) - len(index.block):
        rows.note("other_rows", f"dropped {others} rows whose INDNO is not {_MEMBERS} or {_PRICE_INDEX}")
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


WIDE = SeriesLayout("crsp", (DATE, "spindx|sprtrn|vwretd"), read=_read_wide)
LONG = SeriesLayout("crsp_ciz_long", ("indno", "dlycaldt"), read=_read_long)
