"""Cboe's option files: Optsum, DataShop's end-of-day quotes, and chains saved from its site."""

import re
from contextlib import suppress
from datetime import time
from typing import Any, ClassVar

import numpy as np
import pandas as pd

from dhng.arrays import Mask
from dhng.calendar import ONE_DAY, Dates, weekday
from dhng.checks.dates import clock_time
from dhng.io.formats.numerals import parse_number
from dhng.io.options.layout import Layout
from dhng.io.options.tables import OptionTable

# Weeklies and quarterlies, from the first weekly of 2005 until the symbols changed in 2010.
_OLD_SHORT_ROOTS = ("JXA", "JXB", "JXD", "JXE", "QSE", "SZQ", "SAQ", "SLQ", "SQP", "SKQ")
_FIRST_WEEKLY = np.datetime64("2005-10-28")
_SATURDAY = 5

_NEW_YORK = "America/New_York"
_OPEN = time(9, 30)
# The page writes the time in the browser's zone, by its name or by its hours from GMT.
_OFFSETS = {
    "cst": -6,
    "cdt": -5,
    "mst": -7,
    "mdt": -6,
    "pst": -8,
    "pdt": -7,
    "gmt": 0,
    "utc": 0,
    "bst": 1,
    "cet": 1,
    "cest": 2,
}
_WRITTEN = re.compile(
    r"\b([a-z]{3})[a-z]*\.? (\d\d?,? \d{4}),? (?:@ |at )?(\d\d?:\d\d(?::\d\d)? ?(?:[ap]m)?) ?"
    r"([a-z]*)([+-]\d\d?(?::\d\d)?)?"
)


class Optsum(Layout):
    """The end-of-day summaries that Cboe sold from 1990, in 17 columns."""

    name = "optsum"
    marks = "trade_dt expr_dt strk_prc l_bid l_ask"
    columns: ClassVar = {
        "date": "trade_dt",
        "expiry": "expr_dt",
        "kind": "pc",
        "strike": "strk_prc",
        "bid": "l_bid",
        "ask": "l_ask",
        "volume": "vol",
        "open_interest": "oit",
        "spot": "undl_prc",
        "root": "cls",
        "underlying": "undly",
    }


class DataShopOptsum(Layout):
    """Optsum as DataShop delivers it."""

    name = "optsum-datashop"
    marks = "expiry last_bid_price last_ask_price underlying_close"
    columns: ClassVar = {
        "bid": "last_bid_price",
        "ask": "last_ask_price",
        "volume": "total_volume trade_volume vol",
        "spot": "underlying_close",
        "root": "root root_symbol option_root class",
        "underlying": "underlying_symbol",
    }


class DataShop(Layout):
    """DataShop's end-of-day quotes.

    The index's bid and ask are left unread: at the close they can be far apart, or 0 without a licence.
    """

    name = "datashop"
    marks = "bid_eod ask_eod bid_1545 ask_1545"
    columns: ClassVar = {
        "bid": "bid_{time}",
        "ask": "ask_{time}",
        "implied_vol": "implied_volatility_{time}",
        "volume": "trade_volume",
        "underlying": "underlying_symbol",
    }


class _Page(Layout):
    """A chain saved from Cboe's page of delayed quotes."""

    is_page = True

    def read_titles(self, source: OptionTable) -> dict[str, Any]:
        """Find the index's level, and the last session that had opened when the page was saved."""
        table = source.table
        calendar = source.market.exchange
        found = dict[str, Any]()
        titles = {row[0]: row[1] for row in table.titles if len(row) > 1}
        level = titles.get("current_price") or next(iter(titles.values()), "")
        with suppress(ValueError):
            mark = "," if table.has_decimal_commas else "."
            found["spot"] = parse_number(level.lower().removeprefix("last:"), lambda _: mark)
        with suppress(ValueError, KeyError):
            text = " ".join(cell for row in table.titles for cell in row)
            saved = _time_saved(titles.get("timestamp"), text).tz_convert(_NEW_YORK)
            day = np.datetime64(saved.date())
            if saved.time() < _OPEN:
                day -= ONE_DAY
            found |= {"date": calendar.session_on_or_before([day])[0], "time": saved.timestamp()}
        return found


class QuoteJson(_Page):
    name = "cboe-json"
    marks = "option iv theo"
    columns: ClassVar = {"symbol": "option", "implied_vol": "iv"}


class QuoteTable(_Page):
    name = "cboe-table"
    marks = "calls puts last_sale"
    columns: ClassVar = {
        "bid": "bid#{n}",
        "ask": "ask#{n}",
        "volume": "volume#{n} vol#{n}",
        "implied_vol": "iv#{n}",
        "open_interest": "open_interest#{n} open_int#{n}",
        "symbol": "{kind}s",
    }
    sides = "cp"

    def check(self, source: OptionTable) -> None:
        """Refuse a table unless each field's two columns lie as far apart as Calls and Puts do."""
        calls = source.by_side["c"]
        puts = source.by_side["p"]
        position = source.table.position
        distances = {position(puts[name]) - position(calls[name]) for name in calls.keys() & puts.keys()}
        if len(distances - {0}) > 1:
            cause = "its columns have been moved, so the calls' cannot be told from the puts'"
            source.table.refuse("columns_moved", cause, "use the file as Cboe gives it")


def has_false_expiry(root: pd.Categorical, date: Dates, listed: Dates) -> Mask:
    """Find the weeklies and quarterlies that Optsum dated on the month's Saturday, when none expired."""
    return (weekday(listed) == _SATURDAY) & (date >= _FIRST_WEEKLY) & root.isin(_OLD_SHORT_ROOTS)


def _time_saved(stamp: str | None, text: str) -> pd.Timestamp:
    """Read the JSON's time stamp, or else the time in the table's titles. An unknown zone is a KeyError."""
    if stamp:
        return pd.to_datetime(stamp, utc=True, format="ISO8601")
    if not (match := _WRITTEN.search(" ".join(text.lower().split()))):
        raise ValueError
    month, day, clock, zone, offset = match.groups()
    local = f"{month} {day} {clock_time(clock):%H:%M}"
    if zone in ("et", "est", "edt"):
        return pd.Timestamp(local, tz=_NEW_YORK)
    return pd.Timestamp(f"{local} {offset or format(_OFFSETS[zone], '+')}")
