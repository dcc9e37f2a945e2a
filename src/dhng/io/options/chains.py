"""Option files as one frame for a fit or a smile, without the paper's selection."""

from collections.abc import Iterable, Sequence

import numpy as np
import pandas as pd

from dhng.checks.findings import notify
from dhng.checks.quote_columns import match_columns
from dhng.checks.quotes import DATES, NUMBERS, TEXTS
from dhng.errors import InputError
from dhng.files import StrPath
from dhng.io.formats.tables import Table
from dhng.io.options.attrition import Attrition
from dhng.io.options.inputs import Input, describe_loss, name_tables, tables_with_layouts
from dhng.io.options.layouts import COMPANIONS, LAYOUTS, recognise
from dhng.io.options.quotes import read_quotes
from dhng.io.options.tidy import quote_frame
from dhng.labels import mark_simulated
from dhng.settings.market import PAPER_MARKET, MarketProfile
from dhng.settings.options import ReadingSettings

_OWN = "own"  # the library's columns, which include what `dhng read` and `dhng select` print


def read_chain(
    paths: Iterable[StrPath],
    reading: ReadingSettings | None = None,
    profile: MarketProfile = PAPER_MARKET,
    closes: pd.Series | None = None,
) -> pd.DataFrame:
    """Quotes in any layout, for `dhng.checks.quotes` to judge. `closes` are the price index's, by date."""
    settings = reading or ReadingSettings()
    tables = tables_with_layouts(
        paths, settings.date_order, profile.exchange, lambda table: _layout(table, settings)
    )
    inputs = [Input(number, table, layout, settings) for number, (table, layout) in enumerate(tables)]
    if not inputs:
        raise InputError("none of the files holds option quotes")
    own = [_read_own(source, len(inputs) > 1) for source in inputs if source.layout == _OWN]
    vendors = [source for source in inputs if source.layout != _OWN]
    frame = pd.concat([*own, _read_vendors(vendors, profile)] if vendors else own)
    if any(source.is_simulated for source in inputs):
        notify(f"{name_tables(inputs)}: these quotes are simulated")
        frame = mark_simulated(frame)
    return frame if closes is None else frame.assign(index_close=closes.reindex(frame["date"]).to_numpy())


def _layout(table: Table, reading: ReadingSettings) -> str | None:
    layout = recognise(table, reading.columns)
    is_mapped = reading.columns and table.has(*reading.columns.values())
    # `days` shows one of our own outputs, to which the settings for the raw files no longer apply.
    is_raw = (is_mapped or reading.kinds or reading.strike_scale != "auto") and not table.has("days")
    if layout in (None, "mapped") and table.has("date", "strike") and not is_raw:
        return _OWN
    return None if layout in COMPANIONS else layout


def _read_own(source: Input, name_file: bool) -> pd.DataFrame:
    table = source.table
    found = match_columns(table.names, (*DATES, *TEXTS, *NUMBERS), table.name)
    names = {field: str(name) for field, name in found.items()}
    block = table.read(names.values())
    columns: dict[str, np.ndarray] = {}
    for field, name in names.items():
        if field in DATES:
            columns[field] = block.dates(name, required=field == "date").astype("datetime64[ns]")
        elif field in NUMBERS:
            columns[field] = block.numbers(name)
        else:
            columns[field] = np.array([text or None for text in block.text(name)], dtype=object)
    lines = [f"{line} of {table.name}" for line in block.lines] if name_file else block.lines
    return pd.DataFrame(columns, pd.Index(lines, name=table.unit))


def _read_vendors(sources: Sequence[Input], profile: MarketProfile) -> pd.DataFrame:
    attrition = Attrition()
    # A saved page holds the one underlying that its reader asked for.
    parts = [
        quotes
        for source in sources
        for quotes in read_quotes(source, profile, attrition, any_underlying=LAYOUTS[source.layout].is_page)
    ]
    if not any(map(len, parts)):
        cause = describe_loss(sources, attrition)
        raise InputError(f"{name_tables(sources)}: has no quotes of {profile.name} options; {cause}")
    if removed := attrition.describe():
        notify(f"{name_tables(sources)}: left out quotes: {removed}")
    frame = quote_frame(np.concatenate(parts)).astype(dict.fromkeys(DATES, "datetime64[ns]"))
    labels = frame["expiry"].astype(str) + " " + frame["kind"] + " " + frame["strike"].map("{:g}".format)
    if frame["date"].nunique() > 1:
        labels += " on " + frame["date"].astype(str)
    return frame.set_axis(pd.Index(labels, name="contract"))
