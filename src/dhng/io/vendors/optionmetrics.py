"""OptionMetrics' quotes, its surface, and its companion tables of closes, rates, yields and forwards."""

from collections.abc import Sequence
from typing import ClassVar

import numpy as np
import pandas as pd

from dhng.arrays import Mask
from dhng.checks.findings import Origin
from dhng.io.formats.table import Block, Table
from dhng.io.options.cells import is_one_of, settlement_flags, vendor_numbers
from dhng.io.options.layout import Columns, Layout, Quotes
from dhng.io.options.tables import OptionTable

# Each companion's column of values, and its tidy columns: the keys, then the value.
COMPANIONS = {
    "secprd": ("close", ("date", "close")),
    "zerocd": ("rate", ("date", "dtm", "rate")),
    "idxdvd": ("rate", ("date", "expiry", "dividend_yield")),  # no expiry in the older vintage
    "fwdprd": ("forward_price", ("date", "expiry", "am", "forward")),  # am is 1, 0, or -1 if not given
}
VSURFD = {
    "date": "date",
    "implied_vol": "impl_volatility",
    "strike": "impl_strike",
    "dtm": "days",
    "kind": "cp_flag",
    "secid": "secid",
}
_LEAST_YIELD_PERCENT = 0.1
_CONTRACT_SIZE = 100


class Opprcd(Layout):
    """The table of daily option prices."""

    name = "opprcd"
    marks = "exdate cp_flag best_bid best_offer"
    columns: ClassVar = {
        "expiry": "exdate",
        "kind": "cp_flag",
        "strike": "strike_price",
        "bid": "best_bid",
        "ask": "best_offer",
        "implied_vol": "impl_volatility",
        "forward": "forward_price",
        "settlement": "am_settlement",
        "root": "symbol",
        "underlying": "ticker",
        "secid": "secid",
        "issuer": "issuer",
        "special": "ss_flag",
        "size": "contract_size",
        "cycle": "expiry_indicator",
    }

    def is_wanted(self, block: Block, columns: Columns, source: OptionTable) -> Mask | None:
        if "secid" in columns:
            return block.numbers(columns["secid"], required=True) == source.reading.secid
        if "issuer" in columns and "underlying" not in columns:
            return is_one_of(block, columns["issuer"], f"cboe {source.market.name} index")
        return None

    def correct(self, quotes: Quotes, block: Block, columns: Columns, source: OptionTable) -> None:
        if "special" in columns:
            quotes["not_standard"] |= ~is_one_of(block, columns["special"], "0", "")
        if "size" in columns:
            size = block.numbers(columns["size"])
            quotes["not_standard"] |= (size > 0) & (size != _CONTRACT_SIZE)
        if "cycle" in columns:  # weekly, daily and month-end options settle at the close
            is_pm = is_one_of(block, columns["cycle"], "w", "d", "m")
            quotes["am"][is_pm & (quotes["am"] < 0)] = 0


def recognise_companion(table: Table) -> str | None:
    """Return the table's key in COMPANIONS, if it has one."""
    if not table.has("date") or table.find("cp_flag", "strike_price", "strike"):
        return None
    if table.has("forward_price") and table.find("expiration", "exdate"):
        return "fwdprd"
    if table.has("days", "rate"):
        return "zerocd"
    if table.has("rate") and table.find("secid", "expiration"):
        return "idxdvd"
    return "secprd" if table.has("secid", "close") else None


def read_companions(inputs: Sequence[OptionTable]) -> dict[str, pd.DataFrame]:
    """Read each kind of companion as a sorted frame with a row for each key. Rates are annual decimals."""
    frames = {}
    for layout, (column, (*keys, value)) in COMPANIONS.items():
        sources = [source for source in inputs if source.layout == layout]
        if not (parts := [part for source in sources if len(part := _read(source))]):
            continue
        # A Friday and the Saturday after it may be listed as two expiries. The earlier one's value is kept.
        as_listed = [*keys, "listed"] if "expiry" in keys else keys
        frame = pd.concat(parts).sort_values([*as_listed, value], kind="stable", ignore_index=True)
        differs = ~np.isclose(frame[value], frame[value].shift(), rtol=1e-6, atol=1e-9)
        differs = differs & frame.duplicated(as_listed)
        if differs.any():
            one = frame.iloc[differs.argmax() - 1]
            other = frame.iloc[differs.argmax()]
            place = f"{one['place']} {one['line']} and {other['place']} {other['line']}"
            cause = f"two values of {column} for {{days}}"
            Origin(place).refuse("conflicting", cause, "remove one", days=[one["date"]])
        repeated = frame.duplicated(keys)
        for source in sources:
            if count := (frame["source"][repeated] == source.number).sum():
                source.note(f"removed: doubled {count:,}")
        frames[layout] = frame.loc[~repeated, [*keys, value]].reset_index(drop=True)
    return frames


def _read(source: OptionTable) -> pd.DataFrame:
    table = source.table
    column, (*_, value) = COMPANIONS[source.layout]
    wanted = filter(table.has, ("secid", "date", "days", "expiration", "exdate", "am_settlement", column))
    if not (parts := [part for block in table.blocks(wanted) if len(part := _tidy(block, source))]):
        cause = f"no rows for secid {source.reading.secid}"
        source.note(cause)
        table.warn("other_underlying", f"has {cause}")
        return pd.DataFrame()
    frame = pd.concat(parts)
    counts = {"other_underlying": source.rows - len(frame), "missing": frame[value].isna().sum()}
    if removed := ", ".join(f"{cause} {count:,}" for cause, count in counts.items() if count):
        source.note(f"removed: {removed}")
    if source.layout == "idxdvd" and 0 < 100 * frame[value].max() < _LEAST_YIELD_PERCENT:
        table.refuse("rate_unit", "rate must be in percent a year, but all are below 0.1")
    return frame.dropna(subset=value).assign(source=source.number, place=f"{table.name}, {table.unit}")


def _tidy(block: Block, source: OptionTable) -> pd.DataFrame:
    """Tabulate a block's rows of the index."""
    table = source.table
    layout = source.layout
    calendar = source.market.exchange
    source.count_rows(block.dates("date", required=True))
    if table.has("secid"):
        block = block.take(block.numbers("secid", required=True) == source.reading.secid)
    column, (*keys, value) = COMPANIONS[layout]
    columns: dict[str, np.ndarray] = {"date": block.dates("date"), "line": block.lines}
    if "dtm" in keys:
        columns["dtm"] = block.numbers("days", required=True).astype(np.int64)
    if "expiry" in keys:
        expiry = np.full(len(block), "NaT", "datetime64[D]")
        if listed := table.find("expiration", "exdate"):
            expiry = block.dates(listed, required=layout == "fwdprd")
        known = calendar.covers(expiry)
        columns["listed"] = expiry.copy()
        expiry[known] = calendar.session_on_or_before(expiry[known])
        columns["expiry"] = expiry
    if "am" in keys:
        columns["am"] = settlement_flags(block, table.find("am_settlement"))
    values = vendor_numbers(block, column)
    if layout == "secprd":
        values = np.abs(values)  # the sign marks an average of bid and ask
    columns[value] = values / 100 if column == "rate" else np.where(values > 0, values, np.nan)
    return pd.DataFrame(columns)
