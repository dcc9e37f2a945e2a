"""The L2 and Bare Bones files of historicaloptiondata, with any of their headers or none."""

import re
from pathlib import PurePath
from typing import ClassVar

import numpy as np

from dhng.io.formats.table import Block, Table
from dhng.io.options.layout import Columns, Layout, Quotes
from dhng.io.options.tables import OptionTable
from dhng.settings.options import ReadingSettings

# The columns of the old files, which have no header. Bare Bones has the first 14.
_POSITIONS = {
    "underlying": 0,
    "spot": 1,
    "root": 3,
    "kind": 5,
    "expiry": 6,
    "date": 7,
    "strike": 8,
    "bid": 10,
    "ask": 11,
    "volume": 12,
    "open_interest": 13,
    "implied_vol": 14,
}
_WIDTHS = range(14, 22)
_BY_PRODUCT = re.compile(r"(L[123]_)?(stockquotes|optionstats)_\d{8}\b.*", re.I)


class LevelTwo(Layout):
    name = "historicaloptiondata"
    marks = "optionroot optionsymbol optionalias datadate underlying_last underlyingprice impliedvol"
    columns: ClassVar = {
        "date": "quotedate datadate",
        "implied_vol": "impliedvol iv implied_volatility",
        "spot": "underlying_last underlyingprice",
        "root": "optionroot optionsymbol",
        "underlying": "underlyingsymbol",
    }

    def is_marked(self, table: Table) -> bool:
        if table.has_header or len(table.names) not in _WIDTHS:
            return super().is_marked(table)
        return table.first_cell("column6").lower() in ("call", "put")

    def find_columns(self, table: Table, reading: ReadingSettings, side: str = "c") -> dict[str, str]:
        if table.has_header:
            return super().find_columns(table, reading, side)
        return {field: table.names[at] for field, at in _POSITIONS.items() if at < len(table.names)}

    def correct(self, quotes: Quotes, block: Block, columns: Columns, source: OptionTable) -> None:
        is_expiring = source.market.exchange.session_on_or_before(quotes["expiry"]) <= quotes["date"]
        quotes["implied_vol"][is_expiring] = np.nan  # the vendor writes a filler


def is_by_product(table: Table) -> bool:
    """Return True for the tables of stock prices and statistics that come with a day's quotes."""
    return bool(_BY_PRODUCT.fullmatch(PurePath(table.member or table.path).name))
