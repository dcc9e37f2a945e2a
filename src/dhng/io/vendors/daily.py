"""The layouts of daily series. A vendor whose files need code has a module of its own."""

import re

from dhng.io.daily import headings
from dhng.io.daily.headings import DATE, PLAIN, SeriesLayout
from dhng.io.formats.header import column_key
from dhng.io.formats.table import Table
from dhng.io.vendors import crsp, french

# The first that fits is taken.
LAYOUTS = (
    french.FACTORS,
    crsp.WIDE,
    crsp.LONG,
    SeriesLayout("fred", (DATE, "dtb3|vixcls|vxvcls|sp500")),
    SeriesLayout("yahoo", (DATE, "adjclose|volume", "(adj)?close")),
    SeriesLayout("cboe", (DATE, "(vix)?open", "(vix)?high", "(vix)?low", "(vix)?close")),
    SeriesLayout(
        "yahoo_page",
        (DATE, "closecloseprice.*"),
        close="close close price.*",
        adjusted="adj close adjusted.*",
    ),
    SeriesLayout("quantmod", (".+close", ".+(open|adjusted)"), adjusted="adjusted"),
    SeriesLayout(
        "bloomberg",
        ("pxlast|lastprice|totreturnindex.*",),
        close="px last|last price",
        total="tot return index.*",
    ),
    SeriesLayout(
        "datastream",
        ("name|code", ".+(pi|ri|priceindex|totreturnind)"),
        close="pi|price index",
        total="ri|tot return ind",
    ),
    SeriesLayout("factset", (DATE, "price", "cvol"), close="price", total="total return gross"),
    SeriesLayout("investing", (DATE, "price", "open|change"), close="price"),
    SeriesLayout("nasdaq", (DATE, "closelast"), close="close last"),
    PLAIN,
)
# Of several files of one series, a publisher's own goes before a copy, and the one-month bill comes last.
PRECEDENCE = ("crsp", "crsp_ciz_long", "cboe", "fred", *(each.name for each in LAYOUTS[1:]), "fama_french")


def find_layout(table: Table) -> SeriesLayout | None:
    """Recognise a table of daily series. Rule out options first, as some have a date and a close too."""
    keys = {column_key(cell) for column in table.labels for cell in table.headings(column)}

    def fits(layout: SeriesLayout) -> bool:
        return all(any(re.fullmatch(mark, key) for key in keys) for mark in layout.marks)

    layout = next(filter(fits, LAYOUTS), None)
    if layout not in (PLAIN, None):
        return layout
    candidates = headings.find_candidates(table)
    if layout and any(each.role or each.kind or each.is_close for each in candidates):
        return PLAIN
    has_row_labels = column_key(headings.date_columns(table)[0]) in headings.ROW_LABELS
    is_wide = has_row_labels and any(each.role for each in candidates)
    return PLAIN if is_wide or len(headings.value_columns(table)) == 1 else None
