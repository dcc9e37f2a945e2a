"""Option files and companion tables as tidy frames, before any selection."""

import os
from collections.abc import Iterable, Iterator, Sequence
from contextlib import closing
from itertools import chain
from typing import Any

import numpy as np
import pandas as pd

from dhng.checks import quotes as own
from dhng.checks.quote_cleaning import one_per_contract
from dhng.checks.quote_losses import Losses
from dhng.checks.quote_terms import match_columns
from dhng.documents import load_document
from dhng.files import StrPath
from dhng.io.formats.table import Table
from dhng.io.options.layout import OptionTable, origin_of
from dhng.io.options.reader import NUMBERS, RATES, read_headers, read_quotes, refuse_nothing_left
from dhng.io.options.recognition import LAYOUTS, open_option_tables, recognise, tables_of
from dhng.io.options.spill import by_period
from dhng.io.vendors.optionmetrics import read_companions
from dhng.labels import mark_simulated
from dhng.settings.config import DEFAULTS, Config, checked_config


def read_options(
    path: StrPath | Iterable[StrPath],
    *,
    config: StrPath | None = None,
    calendar: str | None = None,
    **reading: Any,
) -> pd.DataFrame:
    """Read option quotes in any layout, as `dhng read options` prints them and as `dhng.fit` takes them.

    path      a file, an archive or a folder, or several
    config    a workflow config, for its sections `reading` and `market`
    calendar  the exchange, such as XLON, if it is not the config's or New York's
    reading   settings of that section, such as `quote_date`, `underlyings`, `columns` or `kinds`

    The columns are date, expiry, settlement, root, kind, strike, bid, ask, volume, open_interest,
    implied_vol, spot and forward; and rate, discount, dividend and exercise if the files have them.
    """
    changes = {"reading": reading, "market": {"calendar": calendar} if calendar else {}}
    settings = checked_config(load_document(config) if config else {}, changes)
    paths = [path] if isinstance(path, str | os.PathLike) else path
    frame = pd.concat(tidy_quotes(paths, settings), ignore_index=True)
    frame.attrs["underlyings"] = list(settings.reading.underlyings)
    return mark_simulated(frame) if "dhng_simulated" in frame else frame


def tidy_quotes(paths: Iterable[StrPath], config: Config = DEFAULTS) -> Iterator[pd.DataFrame]:
    """Yield the underlying's plain options, sorted and without doubled rows, in frames of bounded size."""
    return _tidy(tables_of("option quotes", open_option_tables(paths, config)))


def tidy_companion(layout: str, paths: Iterable[StrPath], config: Config = DEFAULTS) -> pd.DataFrame:
    """Read the index's rows of secprd, zerocd, idxdvd or fwdprd. Rates are annual, continuous and decimal."""
    sources = tables_of(layout, open_option_tables(paths, config))
    if (frame := read_companions(sources).get(layout)) is None:
        sources[0].table.refuse("no_rows", "has no usable rows")
    if "am" in frame:
        frame = frame.assign(am=frame["am"].map({1: "am", 0: "pm"})).rename(columns={"am": "settlement"})
    return frame.assign(dhng_simulated=1) if any(source.table.is_simulated for source in sources) else frame


def read_chain(paths: Iterable[StrPath], config: Config = DEFAULTS) -> pd.DataFrame:
    """Read the quotes that a command gives to a fit or a smile.

    Besides the vendors' layouts, it takes the columns of a frame for `dhng.fit`, and leaves them unchecked.
    """
    settings = config.reading

    def layout_of(table: Table) -> str | None:
        layout = recognise(table, settings)
        is_mapped = settings.columns and table.has(*settings.columns.values())
        stated = (settings.kinds, settings.skip_rows, settings.expiry_rule, settings.strike_scale != "auto")
        is_raw = is_mapped or any(stated)
        # `days` shows one of our own outputs, to which the settings for the raw files no longer apply.
        is_own = table.has("date", "strike") and (table.has("days") or not is_raw)
        return "own" if is_own and layout in (None, "mapped") else layout

    sources = tables_of("option quotes", open_option_tables(paths, config, layout_of))
    parts = [_read_own(source.table, len(sources) > 1) for source in sources if source.layout == "own"]
    if vendors := [source for source in sources if source.layout != "own"]:
        # A saved page holds the one underlying that its reader asked for.
        quotes = pd.concat(_tidy(vendors, any_page=True))
        labels = quotes["expiry"].astype(str) + " " + quotes["kind"] + quotes["strike"].map(" {:g}".format)
        labels += " on " + quotes["date"].astype(str) if quotes["date"].nunique() > 1 else ""
        parts.append(quotes.set_axis(pd.Index(labels, name="contract")))
    frame = pd.concat(parts)
    frame.attrs["underlyings"] = list(settings.underlyings)
    if any(source.table.is_simulated for source in sources):
        origin_of(sources).warn("simulated", "these quotes are simulated")
        mark_simulated(frame)
    return frame


def _tidy(sources: Sequence[OptionTable], any_page: bool = False) -> Iterator[pd.DataFrame]:
    read_headers(sources)
    losses = Losses()
    fields = {field for source in sources for field in source.fields}
    columns = ["date", "expiry", "settlement", "root", "kind", "strike", *NUMBERS]
    columns += [name for name in (*RATES, "exercise") if name in fields]
    types = {"date": "datetime64[ns]", "expiry": "datetime64[ns]", "root": str}
    mark = {"dhng_simulated": 1} if any(source.table.is_simulated for source in sources) else {}
    tables = (read_quotes(source, losses, any_page and LAYOUTS[source.layout].is_page) for source in sources)
    with closing(by_period(chain.from_iterable(tables))) as periods:
        for period in periods:
            quotes = one_per_contract(period, losses, conflicts="keep")
            losses.count("selected", quotes)
            quotes["settlement"] = np.where(quotes["am"], "am", "pm")
            quotes["kind"] = np.where(quotes["put"], "put", "call")
            yield quotes.reindex(columns=columns).astype(types).assign(**mark).reset_index(drop=True)
    if not losses.totals["selected"]:
        refuse_nothing_left(sources, losses, f"has no quotes of {sources[0].profile.name} options")
    losses.warn(origin_of(sources))


def _read_own(table: Table, name_file: bool) -> pd.DataFrame:
    names = {field: str(name) for field, name in match_columns(table.names, own.FIELDS, table).items()}
    block = table.read(names.values())
    columns: dict[str, np.ndarray] = {}
    for field, name in ({"time": names["date"]} | names).items():
        if field in own.DATES:
            columns[field] = block.dates(name, required=field == "date").astype("datetime64[ns]")
        elif field in own.NUMBERS:
            columns[field] = block.numbers(name, percent=0.01 if field in RATES else None)
        else:  # a column such as `type` keeps its doubtful name, for the checks to judge
            key = "type" if field == "kind" and name.strip().lower() != "kind" else field
            columns[key] = np.array([text or None for text in block.text(name)], dtype=object)
    lines = [f"{line} of {table.name}" for line in block.lines] if name_file else block.lines
    return pd.DataFrame(columns, pd.Index(lines, name=table.unit))
