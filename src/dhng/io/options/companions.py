"""OptionMetrics' tables of index closes, zero rates, dividend yields and forward prices."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from dhng.calendar import Calendar
from dhng.checks.findings import notify
from dhng.errors import InputError
from dhng.io.formats.tables import Block
from dhng.io.options.inputs import Input
from dhng.io.options.quotes import settlement_flags, vendor_numbers

# Each table's tidy columns: its keys, then its value. Rates are annual, continuous and decimal.
COLUMNS = {
    "secprd": ("date", "close"),
    "zerocd": ("date", "dtm", "rate"),
    "idxdvd": ("date", "expiry", "dividend_yield"),  # no expiry in the older vintage
    "fwdprd": ("date", "expiry", "am", "forward"),  # am is 1, 0, or -1 if not given
}

_VALUES = {"secprd": "close", "zerocd": "rate", "idxdvd": "rate", "fwdprd": "forward_price"}
_LEAST_YIELD_PERCENT = 0.1


def read_companions(inputs: Sequence[Input], calendar: Calendar) -> dict[str, pd.DataFrame]:
    """One tidy frame for each kind of table among the inputs, sorted, with one row for each key."""
    frames = {}
    for layout, (*keys, value) in COLUMNS.items():
        sources = [source for source in inputs if source.layout == layout]
        parts = [part for source in sources if len(part := _read(source, calendar))]
        if not parts:
            continue
        # A Friday and the Saturday after it may be listed as two expiries. The earlier one's value is kept.
        as_listed = [*keys, "listed"] if "expiry" in keys else keys
        frame = pd.concat(parts).sort_values([*as_listed, value], kind="stable", ignore_index=True)
        repeated = frame.duplicated(keys).to_numpy()
        differs = frame.duplicated(as_listed).to_numpy()
        differs = differs & ~np.isclose(frame[value], frame[value].shift(), rtol=1e-6, atol=1e-9)
        if differs.any():
            one, other = frame.iloc[differs.argmax() - 1], frame.iloc[differs.argmax()]
            raise InputError(
                f"{one['place']} {one['line']} and {other['place']} {other['line']}: two values of "
                f"{_VALUES[layout]} for {one['date']:%Y-%m-%d}; remove one"
            )
        for source in sources:
            if count := (frame["source"][repeated] == source.number).sum():
                source.notes.append(f"removed: doubled {count:,}")
        frames[layout] = frame.loc[~repeated, [*keys, value]].reset_index(drop=True)
    return frames


def _read(source: Input, calendar: Calendar) -> pd.DataFrame:
    table, value = source.table, COLUMNS[source.layout][-1]
    names = ("secid", "date", "days", "expiration", "exdate", "am_settlement", _VALUES[source.layout])
    parts = []
    for block in table.blocks(filter(table.has, names)):
        source.saw(block.dates("date", required=True))
        if table.has("secid"):
            block = block.take(block.numbers("secid", required=True) == source.reading.secid)
        if len(block):
            parts.append(_tidy(block, source, calendar))
    if not parts:
        notify(f"{table.name}: has no rows for secid {source.reading.secid}")
        source.notes.append(f"no rows for secid {source.reading.secid}")
        return pd.DataFrame()
    frame = pd.concat(parts)
    usable = frame[value].notna()
    counts = {"other_underlying": source.rows - len(frame), "missing": int((~usable).sum())}
    if removed := ", ".join(f"{cause} {count:,}" for cause, count in counts.items() if count):
        source.notes.append(f"removed: {removed}")
    if source.layout == "idxdvd" and 0 < 100 * frame[value].max() < _LEAST_YIELD_PERCENT:
        raise InputError(f"{table.name}: rate must be in percent a year, but all are below 0.1")
    return frame[usable].assign(source=source.number, place=f"{table.name}, {table.unit}")


def _tidy(block: Block, source: Input, calendar: Calendar) -> pd.DataFrame:
    table, layout = source.table, source.layout
    values = vendor_numbers(block, _VALUES[layout])
    columns = {"date": block.dates("date"), "line": block.lines}
    if layout == "zerocd":
        columns["dtm"] = block.numbers("days", required=True).astype(np.int64)
    if layout in ("idxdvd", "fwdprd"):
        expiry = np.full(len(block), "NaT", "datetime64[D]")
        if column := table.find("expiration", "exdate"):
            expiry = block.dates(column, required=layout == "fwdprd")
        known, columns["listed"] = calendar.covers(expiry), expiry.copy()
        expiry[known] = calendar.session_on_or_before(expiry[known])
        columns["expiry"] = expiry
    if layout == "fwdprd":
        has_flag = table.has("am_settlement")
        columns["am"] = settlement_flags(block, "am_settlement") if has_flag else np.full(len(block), -1)
    if layout == "secprd":
        values = np.abs(values)  # the sign marks an average of bid and ask
    values = np.where(values > 0, values, np.nan) if layout in ("secprd", "fwdprd") else values / 100
    return pd.DataFrame(columns | {COLUMNS[layout][-1]: values})
