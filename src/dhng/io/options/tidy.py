"""Option quotes and companion tables as tidy frames, before any selection."""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator, Sequence
from contextlib import closing
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from dhng.calendar import Calendar
from dhng.checks.quote_cleaning import one_per_contract
from dhng.checks.quote_losses import Losses
from dhng.documents import load_document
from dhng.files import StrPath
from dhng.io.options.frame import FrameTable
from dhng.io.options.headers import read_headers
from dhng.io.options.reader import NUMBERS, RATES, read_one_underlying, refuse_american, refuse_nothing_left
from dhng.io.options.recognition import LAYOUTS, open_option_tables, recognise_any_quotes, tables_of
from dhng.io.options.spill import by_period
from dhng.io.options.tables import OptionTable, origin_of
from dhng.io.vendors.optionmetrics import read_companions
from dhng.labels import SIMULATED_MARK, mark_simulated
from dhng.settings.config import DEFAULTS, Config, checked_config

_COLUMNS = ("date", "expiry", "settlement", "root", "kind", "strike", *NUMBERS)
_OPTIONAL_COLUMNS = (*RATES, "days", "years", "index_close", "exercise")


def read_options(
    path: StrPath | Iterable[StrPath] | pd.DataFrame,
    *,
    config: StrPath | None = None,
    calendar: str | None = None,
    **reading: Any,
) -> pd.DataFrame:
    """Read option quotes in any layout, as `dhng read options` prints them and as `dhng.fit` takes them.

    Parameters
    ----------
    path : str, Path, list of these, or DataFrame
        A file, an archive or a folder, or several. A frame is read as the same table in a file would be.
    config : str or Path, optional
        A workflow config, whose sections `reading` and `market` are used.
    calendar : str, optional
        The exchange, such as "XLON", if it is not the config's or New York's.
    **reading
        Settings of the config's section `reading`, such as `quote_date`, `underlyings`, `columns`, `kinds`
        or `as_european`.

    Returns
    -------
    DataFrame
        A row for each quote, sorted by date and contract. The columns are date, expiry, settlement, root,
        kind, strike, bid, ask, volume, open_interest, implied_vol, spot and forward. The columns rate,
        discount, dividend, days, years and exercise follow if the input has them.
    """
    document = load_document(config) if config else {}
    earlier = path.attrs.get("reading", {}) if isinstance(path, pd.DataFrame) else {}
    market = {"calendar": calendar} if calendar else {}
    settings = checked_config(document, {"reading": earlier | reading, "market": market})
    if isinstance(path, pd.DataFrame):
        sources = [open_frame(path, "frame", settings)]
    else:
        sources = _open_files([path] if isinstance(path, str | os.PathLike) else path, settings)
    return _whole(sources).drop(columns=["source", "line"])


def tidy_quotes(paths: Iterable[StrPath], config: Config = DEFAULTS) -> Iterator[pd.DataFrame]:
    """Yield the rows of `read_options` in frames of bounded size."""
    return (frame.drop(columns=["source", "line"]) for frame in _tidy(_open_files(paths, config)))


def tidy_companion(layout: str, paths: Iterable[StrPath], config: Config = DEFAULTS) -> pd.DataFrame:
    """Read the index's rows of secprd, zerocd, idxdvd or fwdprd. Rates are annual, continuous and decimal."""
    sources = tables_of(layout, open_option_tables(paths, config))
    frame = read_companions(sources).get(layout)
    if frame is None:
        sources[0].table.refuse("no_rows", "has no usable rows")
    if "am" in frame:
        frame = frame.assign(am=frame["am"].map({1: "am", 0: "pm"})).rename(columns={"am": "settlement"})
    if _is_simulated(sources):
        frame[SIMULATED_MARK] = 1
    return frame


def read_chain(
    paths: Iterable[StrPath], config: Config = DEFAULTS, calendar: Calendar | None = None
) -> pd.DataFrame:
    """Read the quotes that a command gives to a fit or a smile, labelled by their lines.

    `calendar` is the exchange of the fit or its returns, if that is not the config's.
    """
    if calendar:
        config = replace(config, market=replace(config.market, calendar=calendar.code))
    sources = _open_files(paths, config)
    frame = _whole(sources)
    refuse_american(sources)
    if _is_simulated(sources):
        origin_of(sources).warn("simulated", "these quotes are simulated")
    lines = frame.pop("line")
    names = frame.pop("source").map({source.number: source.table.name for source in sources})
    if len(sources) > 1:
        lines = lines.astype(str) + " of " + names
    return frame.set_axis(pd.Index(lines, name=sources[0].table.unit))


def open_frame(frame: pd.DataFrame, name: str, config: Config) -> OptionTable:
    """Make a frame ready for `read_headers`, as a file's table is."""
    table = FrameTable(frame, name, config)
    layout = recognise_any_quotes(table, config.reading) or ""
    return OptionTable(0, table, layout if layout in LAYOUTS else "own", config.reading, config.market)


def _open_files(paths: Iterable[StrPath], config: Config) -> list[OptionTable]:
    tables = open_option_tables(paths, config, lambda table: recognise_any_quotes(table, config.reading))
    return tables_of("option quotes", tables)


def _whole(sources: Sequence[OptionTable]) -> pd.DataFrame:
    """Read the tables as one frame, whose `attrs` say how it is to be read again."""
    frame = pd.concat(_tidy(sources), ignore_index=True)
    reading = sources[0].reading
    frame.attrs["reading"] = {"strike_scale": 1}
    roots = set(frame["root"].unique()) - {"", *reading.underlyings}
    if roots or reading.underlyings != DEFAULTS.reading.underlyings:
        frame.attrs["reading"]["underlyings"] = [*reading.underlyings, *sorted(roots)]
    return mark_simulated(frame) if _is_simulated(sources) else frame


def _tidy(sources: Sequence[OptionTable]) -> Iterator[pd.DataFrame]:
    """Yield the underlying's plain options, sorted and without doubled rows, with `source` and `line`."""
    read_headers(sources)
    losses = Losses()
    with closing(by_period(read_one_underlying(sources, losses))) as periods:
        for period in periods:
            quotes = one_per_contract(period, losses, conflicts="keep")
            losses.count("selected", quotes)
            yield _in_words(quotes, sources)
    if not losses.totals["selected"]:
        refuse_nothing_left(sources, losses, f"has no quotes of {sources[0].market.name} options")
    losses.warn(origin_of(sources))


def _in_words(quotes: pd.DataFrame, sources: Sequence[OptionTable]) -> pd.DataFrame:
    """Spell out the reader's flags, and keep the columns that any of the tables has."""
    fields = {field for source in sources for field in source.fields}
    if any(source.american or source.reading.as_european for source in sources):
        fields.add("exercise")
    optional = [name for name in _OPTIONAL_COLUMNS if name in fields]
    quotes = quotes.assign(
        settlement=_labels(quotes["am"], "pm", "am"),
        kind=_labels(quotes["put"], "call", "put"),
        exercise=_labels(quotes["american"], "european", "american"),
    )
    quotes = quotes.reindex(columns=[*_COLUMNS, *optional, "source", "line"]).reset_index(drop=True)
    if _is_simulated(sources):
        quotes[SIMULATED_MARK] = 1
    return quotes.astype({"date": "datetime64[ns]", "expiry": "datetime64[ns]", "root": str})


def _labels(flags: pd.Series, if_false: str, if_true: str) -> Any:
    """Name each flag of 0 or 1, and leave NaN missing."""
    codes = np.nan_to_num(flags.to_numpy(float), nan=-1).astype(int)
    return pd.Series([if_false, if_true]).array.take(codes, allow_fill=True)


def _is_simulated(sources: Sequence[OptionTable]) -> bool:
    return any(source.table.is_simulated for source in sources)
