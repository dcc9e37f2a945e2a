"""The vendors' layouts, and how to recognise each from its header."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from pathlib import Path, PurePath

from dhng.checks.quote_symbols import parse_symbol
from dhng.errors import InputError
from dhng.io.formats.tables import Table, column_key
from dhng.io.walk import data_tables

REQUIRED = ("date", "expiry", "kind", "strike", "bid", "ask")
OPTIONAL = ("volume", "open_interest", "implied_vol", "spot", "forward", "settlement", "root", "underlying")
# `price` can stand for bid and ask, and `symbol`, an OCC symbol, for expiry, kind and strike.
FIELDS = (*REQUIRED, *OPTIONAL, "price", "symbol")  # what a mapping may name; also the columns' default names


@dataclass(frozen=True)
class Layout:
    """
    marks    columns of which any two give the layout away
    columns  each field's spellings; `bid#1` is the second column of that name
    sides    "cp" if a call and a put share each row; in a spelling, {side} is then c or p, and {n} 0 or 1
    is_page  whether it is one day's chain of one underlying, saved from a web page without a column of dates
    """

    marks: str
    columns: Mapping[str, str]
    sides: str = "c"
    is_page: bool = False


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
            "kind": "type optiontype",
            "implied_vol": "impliedvol iv implied_volatility",
            "spot": "underlying_last underlyingprice",
            "root": "optionroot optionsymbol",
            "underlying": "underlyingsymbol",
        },
    ),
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
            "last": "{side}_last",
        },
        sides="cp",
    ),
    "cboe-table": Layout(
        "calls puts last_sale",
        {
            "symbol": "{name}",
            "bid": "bid#{n}",
            "ask": "ask#{n}",
            "volume": "volume#{n} vol#{n}",
            "open_interest": "open_interest#{n} open_int#{n}",
            "implied_vol": "iv#{n}",
        },
        sides="cp",
        is_page=True,
    ),
    "cboe-json": Layout("option iv theo", {"symbol": "option", "implied_vol": "iv"}, is_page=True),
    "yfinance": Layout(
        "contractSymbol lastTradeDate impliedVolatility inTheMoney",
        {"symbol": "contractSymbol", "implied_vol": "impliedVolatility"},
        is_page=True,
    ),
    "mapped": Layout(
        "strike bid ask",
        {"price": "price close settle settlement_price last", "symbol": "symbol option_symbol contract"},
    ),
}

# The columns of historicaloptiondata's old files, which have no header, by position. Bare Bones has 14.
_HEADERLESS = {
    **{"underlying": 0, "spot": 1, "root": 3, "kind": 5, "expiry": 6, "date": 7, "strike": 8, "bid": 10},
    **{"ask": 11, "volume": 12, "open_interest": 13, "implied_vol": 14},
}
_HEADERLESS_WIDTHS = range(14, 22)
_BY_PRODUCT = re.compile(r"(L[123]_)?(stockquotes|optionstats)_\d{8}\b.*", re.I)

# Of implied-volatility surfaces: each field's spellings. `dtm` are calendar days, and `days` trading days.
SURFACES = {
    "coefficients": {"date": "dates date", **{f"b{i}": f"beta_{i}" for i in range(1, 6)}},
    "vsurfd": {
        **{"date": "date", "implied_vol": "impl_volatility", "strike": "impl_strike", "dtm": "days"},
        **{"kind": "cp_flag", "secid": "secid"},
    },
    # What `dhng select` prints.
    "panel": {name: name for name in ("date", "implied_vol", "strike", "dtm", "days", "years", "forward")},
    "surface": {
        **{name: name for name in ("date", "strike", "log_strike_over_spot", "dtm", "years", "expiry")},
        **{"implied_vol": "implied_vol implied_volatility iv", "forward": "forward"},
    },
}

COMPANIONS = ("secprd", "zerocd", "idxdvd", "fwdprd")


def recognise(table: Table, mapping: Mapping[str, str] | None = None) -> str | None:
    """The table's key in LAYOUTS or name in COMPANIONS, if it has one.

    A table that is plainly of a layout but lacks a column is recognised, so that reading it says what is
    missing and it is not passed over.
    """
    if _is_headerless_level_two(table):
        return "historicaloptiondata"
    marked = [name for name, layout in LAYOUTS.items() if sum(map(table.has, layout.marks.split())) >= 2]
    found = {name: _look_up(table, name, mapping or {}, "c", "eod") for name in [*marked, "mapped"]}
    for name, columns in found.items():
        if not _missing(name, columns):
            return name
    for name, columns in found.items():
        is_dated_contract = {"strike", "expiry"} <= columns.keys()
        # A column called close or price could be the index's, beside a surface.
        is_guess = "price" in columns and "price" not in (mapping or {})
        is_priced = name != "mapped" or (not is_guess and ("bid" in columns or "ask" in columns))
        if is_priced and (is_dated_contract or len(_missing(name, columns)) <= 2):
            return name
    return _companion(table)


def recognise_surface(table: Table) -> str | None:
    """The table's key in SURFACES, if it has a surface's coefficients, or volatilities on a grid."""
    for name, spellings in SURFACES.items():
        found = surface_columns(table, name).keys()
        if name == "coefficients" and len(found) == len(spellings) == len(table.columns):
            return name
        needs = [{"date"}, {"implied_vol"}, {"strike", "log_strike_over_spot"}, {"dtm", "years", "expiry"}]
        if all(found & need for need in needs) and (name != "panel" or found == spellings.keys()):
            return name
    return None


def surface_columns(table: Table, layout: str) -> dict[str, str]:
    found = {field: table.find(*spellings.split()) for field, spellings in SURFACES[layout].items()}
    return {field: column for field, column in found.items() if column}


def is_by_product(table: Table) -> bool:
    """Whether this is one of the tables of stock prices and statistics that come with a day's L2 quotes."""
    return bool(_BY_PRODUCT.fullmatch(PurePath(table.member or table.path).name))


def recognise_file(path: Path, mapping: Mapping[str, str] | None = None) -> list[str]:
    """The layouts of the option files and companion tables in a file or archive; none for other files."""
    tables = data_tables(path, stands_for_others=lambda table: recognise(table, mapping))
    return [name for table in tables if (name := recognise(table, mapping))]


def columns_of(
    table: Table, layout: str, mapping: Mapping[str, str], side: str = "c", time: str = "eod"
) -> dict[str, str]:
    """The table's column for each field that it has. Only `date` may be missing, as a setting can give it."""
    found = _look_up(table, layout, mapping, side, time)
    # A tidy file, such as `dhng read` prints, needs none of the mapping that its raw file did.
    if layout == "mapped" and (_missing(layout, found) or any(map(table.has, mapping.values()))):
        for column in mapping.values():
            table.label(column)
    if layout == "cboe-table" and not _has_matching_halves(table):
        raise InputError(
            f"{table.name}: its columns have been moved, so the calls' cannot be told from the puts'; "
            "use the file as Cboe gives it"
        )
    if (missing := _missing(layout, found)) and missing != ["date"]:
        usual = ", ".join(_spellings(layout, field, side, time)[0].partition("#")[0] for field in missing)
        single = ", or a closing price as price" if {"bid", "ask"} <= set(missing) else ""
        raise InputError(
            f"{table.name}: has no column {usual}; if it has another name, map it in reading.columns "
            f"(--column {missing[0]}=NAME){single}"
        )
    return found


def _spellings(layout: str, field: str, side: str, time: str) -> list[str]:
    position = "cp".index(side)
    words = {"side": side, "time": time, "n": position, "name": ("calls", "puts")[position]}
    return [*LAYOUTS[layout].columns.get(field, "").format(**words).split(), field]


def _look_up(table: Table, layout: str, mapping: Mapping[str, str], side: str, time: str) -> dict[str, str]:
    if _is_headerless_level_two(table):
        return {field: table.names[at] for field, at in _HEADERLESS.items() if at < len(table.names)}
    mapped = {field: column for field, column in mapping.items() if table.has(column)}
    taken, found = set(map(column_key, mapped.values())), {}
    for field in (*FIELDS, *LAYOUTS[layout].columns):
        spellings = [name for name in _spellings(layout, field, side, time) if column_key(name) not in taken]
        if column := next(filter(None, (_find(table, spelling) for spelling in spellings)), None):
            found[field] = column
    found |= mapped
    if "price" in mapped or (layout == "mapped" and "price" in found and not found.keys() & {"bid", "ask"}):
        found["bid"] = found["ask"] = found["price"]
    else:
        found.pop("price", None)
    # A column that is merely called symbol may hold a ticker.
    if "symbol" in found and not LAYOUTS[layout].is_page and "symbol" not in mapped:
        column = found.pop("symbol")
        if (
            layout == "mapped"
            and not found.keys() >= {"expiry", "kind"}
            and _begins_with(table, column, _is_occ)
        ):
            found["symbol"] = column
    return found


def _find(table: Table, spelling: str) -> str | None:
    name, _, position = spelling.partition("#")
    if not position:
        return table.find(name)
    namesakes = table.every(name)
    return namesakes[int(position)] if int(position) < len(namesakes) else None


def _has_matching_halves(table: Table) -> bool:
    """Whether each field's two columns lie as far apart as Calls and Puts, and in that order."""
    calls, puts = (_look_up(table, "cboe-table", {}, side, "eod") for side in "cp")
    pairs = [
        (calls[field], puts[field]) for field in calls.keys() & puts.keys() if calls[field] != puts[field]
    ]
    return len({table.position(put) - table.position(call) for call, put in pairs}) <= 1


def _missing(layout: str, found: Mapping[str, str]) -> list[str]:
    implied = {"expiry", "kind", "strike"} if "symbol" in found else set()
    implied |= {"kind"} if len(LAYOUTS[layout].sides) == 2 else set()
    implied |= {"date"} if LAYOUTS[layout].is_page else set()
    return [field for field in REQUIRED if field not in found and field not in implied]


def _is_headerless_level_two(table: Table) -> bool:
    if table.has_header or len(table.names) not in _HEADERLESS_WIDTHS:
        return False
    return _begins_with(table, "column6", lambda cell: cell.lower() in ("call", "put"))


def _begins_with(table: Table, column: str, fits: Callable[[str], bool]) -> bool:
    first = next(table.blocks([column]), None)
    return first is not None and fits(first.text(column)[0])


def _is_occ(cell: str) -> bool:
    try:
        return bool(parse_symbol(cell))
    except ValueError:
        return False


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
