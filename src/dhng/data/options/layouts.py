"""The vendors' layouts, and how to recognise each from its header."""

from collections.abc import Mapping
from dataclasses import dataclass

from dhng.data.tables import NotATableError, Table, open_tables
from dhng.errors import InputError
from dhng.files import StrPath

REQUIRED = ("date", "expiry", "kind", "strike", "bid", "ask")
OPTIONAL = ("volume", "open_interest", "implied_vol", "spot", "forward", "settlement", "root", "underlying")
FIELDS = REQUIRED + OPTIONAL  # what a column mapping may name; each is also the column's default name


@dataclass(frozen=True)
class Layout:
    """`marks` are columns of which any two give the layout away. `columns` has each field's spellings."""

    marks: str
    columns: Mapping[str, str]


# In the default order of preference, where several cover one day.
LAYOUTS = {
    "opprcd": Layout(
        "exdate cp_flag best_bid best_offer",
        {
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
        },
    ),
    "optsum": Layout(
        "trade_dt expr_dt strk_prc l_bid l_ask",
        {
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
        },
    ),
    "optsum-datashop": Layout(
        "expiry last_bid_price last_ask_price underlying_close",
        {
            "date": "quote_date",
            "kind": "type option_type",
            "bid": "last_bid_price",
            "ask": "last_ask_price",
            "volume": "total_volume trade_volume vol",
            "spot": "underlying_close",
            "root": "root root_symbol option_root class",
            "underlying": "underlying_symbol",
        },
    ),
    # The index's bid and ask are left unread: at the close they can be far apart, or 0 without a licence.
    "datashop": Layout(
        "bid_eod ask_eod bid_1545 ask_1545",
        {
            "date": "quote_date",
            "expiry": "expiration",
            "kind": "option_type",
            "bid": "bid_{time}",
            "ask": "ask_{time}",
            "volume": "trade_volume",
            "implied_vol": "implied_volatility_{time}",
            "underlying": "underlying_symbol",
        },
    ),
    "historicaloptiondata": Layout(
        "optionroot optionsymbol optionalias datadate underlying_last underlyingprice impliedvol",
        {
            "date": "quotedate datadate",
            "expiry": "expiration",
            "kind": "type",
            "implied_vol": "impliedvol iv",
            "spot": "underlying_last underlyingprice",
            "root": "optionroot optionsymbol",
            "underlying": "underlyingsymbol",
        },
    ),
    # A call and a put share each row.
    "optionsdx": Layout(
        "c_bid c_ask p_bid p_ask",
        {
            "date": "quote_date",
            "expiry": "expire_date",
            "bid": "{side}_bid",
            "ask": "{side}_ask",
            "volume": "{side}_volume",
            "implied_vol": "{side}_iv",
            "spot": "underlying_last",
            "hour": "quote_time_hours",
        },
    ),
    "mapped": Layout("strike bid ask", {}),
}

COMPANIONS = ("secprd", "zerocd", "idxdvd", "fwdprd")


def recognise(table: Table, mapping: Mapping[str, str] | None = None) -> str | None:
    """The table's key in LAYOUTS or name in COMPANIONS, if it has one.

    A table that is plainly of a layout but lacks a column is recognised, so that reading it says what is
    missing and it is not passed over.
    """
    marked = [name for name, layout in LAYOUTS.items() if sum(map(table.has, layout.marks.split())) >= 2]
    for name in [*marked, "mapped"]:
        if not _missing(name, _look_up(table, name, mapping, "c", "eod")):
            return name
    for name in [*marked, "mapped"]:
        found = _look_up(table, name, mapping, "c", "eod")
        if len(_missing(name, found)) <= 2 or {"strike", "expiry"} <= found.keys():
            is_priced = name != "mapped" or "bid" in found or "ask" in found
            if is_priced:
                return name
    return _companion(table)


def recognise_file(path: StrPath, mapping: Mapping[str, str] | None = None) -> list[str]:
    """The layouts of the option files and companion tables in a file or archive; none for other files."""
    try:
        return [name for table in open_tables(path) if (name := recognise(table, mapping))]
    except NotATableError:
        return []


def columns_of(
    table: Table, layout: str, mapping: Mapping[str, str], side: str = "c", time: str = "eod"
) -> dict[str, str]:
    """The table's column for each field that it has."""
    found = _look_up(table, layout, mapping, side, time)
    if layout == "mapped":
        for column in mapping.values():
            table.label(column)
    if missing := _missing(layout, found):
        usual = (LAYOUTS[layout].columns.get(field, field).split()[0] for field in missing)
        raise InputError(
            f"{table.name}: has no column {', '.join(usual).format(side=side, time=time)}; if it has another "
            f"name, map it in reading.columns (--column {missing[0]}=NAME)"
        )
    return found


def _look_up(
    table: Table, layout: str, mapping: Mapping[str, str] | None, side: str, time: str
) -> dict[str, str]:
    columns, found = LAYOUTS[layout].columns, {}
    for field in (*FIELDS, *columns):
        spellings = columns.get(field, "").format(side=side, time=time).split()
        mapped = [mapping[field]] if mapping and field in mapping else []
        if column := table.find(*mapped, *spellings, field):
            found[field] = column
    return found


def _missing(layout: str, found: Mapping[str, str]) -> list[str]:
    return [field for field in REQUIRED if field not in found and (layout, field) != ("optionsdx", "kind")]


def _companion(table: Table) -> str | None:
    if not table.has("date") or table.find("cp_flag", "strike_price", "strike"):
        return None
    if table.has("forward_price") and table.find("expiration", "exdate"):
        return "fwdprd"
    if table.has("days", "rate"):
        return "zerocd"
    if table.has("rate") and table.find("secid", "expiration"):
        return "idxdvd"
    if table.has("secid", "close"):
        return "secprd"
    return None
