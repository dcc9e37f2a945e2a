"""Reading a table of any layout into one form of quote."""

import re
from collections.abc import Iterator, Mapping, Sequence

import numpy as np
from numpy.typing import NDArray

from dhng.arrays import Floats
from dhng.calendar import Calendar, Dates
from dhng.checks.quote_symbols import AM_ROOTS, PM_ROOTS, is_monthly, is_put, parse_symbol, weekday
from dhng.errors import InputError
from dhng.io.formats.numerals import clean, is_missing
from dhng.io.formats.tables import Block
from dhng.io.options import conventions
from dhng.io.options.attrition import Attrition
from dhng.io.options.inputs import Input
from dhng.io.options.layouts import LAYOUTS, columns_of
from dhng.io.options.titles import level_in, session_in
from dhng.settings.market import MarketProfile

Mask = NDArray[np.bool_]

NUMBERS = ("strike", "bid", "ask", "volume", "open_interest", "implied_vol", "spot", "forward")
QUOTE = np.dtype(
    [
        ("date", "datetime64[D]"),
        ("expiry", "datetime64[D]"),  # the day of settlement
        *((name, float) for name in NUMBERS),
        ("source", np.int32),
        ("root", "S6"),
        ("put", bool),
        ("am", bool),
        ("capped", bool),  # whether the volume is only known to be at least this
        ("to_saturday", np.int8),  # days from settlement to the expiry as listed, if that is a Saturday
    ],
    align=True,
)

# No strike in index points is as high, and in thousandths it is a strike of only 50.
_SCALED_STRIKE = 50_000
_MISSING_MARKS = (-99.99, -99.0, -999.0, -9999.0)
_CLOSING_HOUR = 16
_CONTRACT = np.dtype([("root", "S6"), ("expiry", "datetime64[D]"), ("put", bool), ("strike", float)])
_SETTLEMENTS = {"1": 1, "am": 1, "true": 1, "0": 0, "pm": 0, "false": 0}


def read_quotes(
    source: Input, profile: MarketProfile, attrition: Attrition, any_underlying: bool = False
) -> Iterator[np.ndarray]:
    """Blocks of the table's plain options on the index, as arrays of QUOTE. The rest go to `attrition`."""
    by_side, day = check_header(source, profile)
    for block in source.table.blocks(name for columns in by_side.values() for name in columns.values()):
        if day is None:
            dates = dates_of(block, by_side["c"]["date"], profile.exchange)
        else:
            dates = np.full(len(block), day)
        source.saw(dates)
        for side, columns in by_side.items():
            quotes = np.zeros(len(block), QUOTE)
            quotes["date"], quotes["source"], quotes["put"] = dates, source.number, side == "p"
            attrition.count("read", quotes)
            if "symbol" in columns:
                contracts = block.convert(
                    columns["symbol"], lambda cell: parse_symbol(clean(cell)), _CONTRACT
                )
                for name in ("root", "expiry", "put", "strike"):
                    quotes[name] = contracts[name]
            elif "root" in columns:
                quotes["root"] = block.convert(columns["root"], _root, "S6", prefix=6)
            others = ~_is_index(block, columns, quotes, source, profile) & (not any_underlying)
            ours = attrition.remove(quotes, other_underlying=others)
            if ours.any():
                quotes = quotes if ours.all() else quotes[ours]
                kept = attrition.remove(quotes, **_fill(quotes, block.take(ours), columns, source, profile))
                yield quotes if kept.all() else quotes[kept]


def check_header(
    source: Input, profile: MarketProfile
) -> tuple[dict[str, dict[str, str]], np.datetime64 | None]:
    """The columns of each side of a row, and the day of all quotes if there is no column of dates."""
    table, reading, layout = source.table, source.reading, LAYOUTS[source.layout]
    by_side = {
        side: columns_of(table, source.layout, reading.columns, side, reading.datashop_time)
        for side in layout.sides
    }
    source.fields = set(by_side["c"])
    if len(by_side) == 2:
        source.note("a call and a put on each row")
    if "price" in source.fields:
        source.note("one price stands for bid and ask")
    if not source.names_underlying and "spot" not in source.fields:
        source.note(f"no column names the underlying, which is taken to be the {profile.name}")
    if "date" in source.fields:
        return by_side, None
    day = np.datetime64(reading.quote_date) if reading.quote_date else None
    if day is None and layout.is_page:
        day = session_in(table.titles, profile.exchange)
    if day is None:
        raise InputError(
            f"{table.name}: does not say which day its quotes are of; give the quote date as "
            "reading.quote_date (--quote-date YYYY-MM-DD), or map its column (--column date=NAME)"
        )
    return by_side, day


def dates_of(block: Block, column: str, calendar: Calendar) -> Dates:
    dates = block.dates(column, required=True)
    if (outside := ~calendar.covers(dates)).any():
        row = int(outside.argmax())
        block.fail(row, f"{block.table.label(column)} reads as {dates[row]}, which is outside 1970-2060")
    return dates


def vendor_numbers(block: Block, column: str) -> Floats:
    """Numbers, with NaN for the vendors' marks of a missing value."""
    values = block.numbers(column)
    negative = np.flatnonzero(values < 0)
    values[negative[np.isin(values[negative].round(2), _MISSING_MARKS)]] = np.nan
    return values


def settlement_flags(block: Block, column: str) -> NDArray[np.int8]:
    """1 for settlement at the open, 0 at the close, -1 if not given."""

    def flag(cell: str) -> int:
        word = _word(cell)
        if word not in _SETTLEMENTS and word not in ("", "-99", "-99.99"):
            raise ValueError("is not 1 or am, 0 or pm")
        return _SETTLEMENTS.get(word, -1)

    return block.convert(column, flag, np.int8)


def _fill(
    quotes: np.ndarray, block: Block, columns: Mapping[str, str], source: Input, profile: MarketProfile
) -> dict[str, Mask]:
    """Fill in the remaining fields, and return the quotes that fail each step of reading."""
    reading, calendar = source.reading, profile.exchange
    for name in NUMBERS[1:]:
        quotes[name] = vendor_numbers(block, columns[name]) if name in columns else np.nan
    if "spot" not in columns and LAYOUTS[source.layout].is_page:
        quotes["spot"] = level_in(source.table.titles, "," if source.table.has_decimal_commas else ".")
    quotes["spot"] = np.abs(quotes["spot"])  # the sign marks an average of bid and ask
    for name in ("implied_vol", "spot", "forward"):
        quotes[name][quotes[name] <= 0] = np.nan
    if "symbol" in columns:
        listed = quotes["expiry"].copy()
    else:
        if "kind" in columns:
            quotes["put"] = block.convert(columns["kind"], lambda cell: _is_put(cell, reading.kinds), bool)
        quotes["strike"] = _strikes(block, columns["strike"], source, profile)
        listed = dates_of(block, columns["expiry"], calendar)

    false_expiry = conventions.has_false_expiry(quotes["root"], quotes["date"], listed)
    if source.layout == "optionsdx":
        if profile.settlement == "us":
            listed, false_expiry = conventions.optionsdx_expiries(quotes["date"], listed, calendar)
        if "volume" in columns:
            _fill_blank_volumes(quotes, block, columns, source)
    quotes["expiry"] = calendar.session_on_or_before(listed)
    if source.layout == "historicaloptiondata":
        quotes["implied_vol"][quotes["expiry"] <= quotes["date"]] = np.nan  # the vendor writes a filler
    is_saturday = weekday(listed) == conventions.SATURDAY
    quotes["to_saturday"] = (listed - quotes["expiry"]).astype(np.int64) * is_saturday
    if profile.settlement == "us":
        quotes["am"] = _is_am(block, columns, quotes, calendar)

    unusual = _root_in(quotes, [root.upper() for root in reading.excluded_roots])
    if "special" in columns:
        unusual |= block.convert(columns["special"], lambda cell: _word(cell) not in ("0", ""), bool)
    if "size" in columns:
        size = block.numbers(columns["size"])
        unusual |= (size > 0) & (size != 100)
    failing = {"not_standard": unusual, "false_expiry": false_expiry}
    if "hour" in columns:
        failing["before_close"] = block.numbers(columns["hour"]) < _CLOSING_HOUR
    return failing


def _strikes(block: Block, column: str, source: Input, profile: MarketProfile) -> Floats:
    strikes = vendor_numbers(block, column)
    if (bad := ~(strikes > 0)).any():
        block.fail(int(bad.argmax()), f"{block.table.label(column)} is missing or not positive")
    scale = source.reading.strike_scale
    if isinstance(scale, str):
        if profile.is_papers:
            scale = 1000 if np.median(strikes) >= _SCALED_STRIKE else 1
        else:  # another index may stand at any level, so only OptionMetrics' own column is scaled
            scale = 1000 if column == "strike_price" and source.layout == "opprcd" else 1
    if scale != 1:
        source.note(f"strikes divided by {scale:g}")
    return strikes / scale


def _fill_blank_volumes(quotes: np.ndarray, block: Block, columns: Mapping[str, str], source: Input) -> None:
    """Without last prices, a blank may be the busiest contract or an idle one, so it stays unknown."""
    if "last" not in columns:
        return
    last = np.nan_to_num(block.numbers(columns["last"]))
    quotes["capped"] = capped = conventions.optionsdx_capped(quotes["date"], quotes["volume"], last)
    quotes["volume"] = np.where(capped, conventions.OPTIONSDX_VOLUME_CAP, np.nan_to_num(quotes["volume"]))
    if capped.any():
        source.note(f"blank volumes beside a last price count as {conventions.OPTIONSDX_VOLUME_CAP:,}")


def _is_index(
    block: Block, columns: Mapping[str, str], quotes: np.ndarray, source: Input, profile: MarketProfile
) -> Mask:
    if "secid" in columns:
        return block.numbers(columns["secid"], required=True) == source.reading.secid
    symbols = [_ticker(symbol) for symbol in source.reading.underlyings]
    if "underlying" in columns:

        def is_ours(cell: str) -> bool:
            if not (ticker := _ticker(cell)):
                raise ValueError("is missing")
            if ticker not in symbols and not source.others:
                source.others.add(ticker)
            return ticker in symbols

        return block.convert(columns["underlying"], is_ours, bool)
    if "issuer" in columns:
        issuer = f"cboe {profile.name} index".lower()
        return block.convert(columns["issuer"], lambda cell: _word(cell) == issuer, bool)
    # Until 2010 the root depended on the strike, so it says nothing about the underlying.
    ours = (quotes["date"] < conventions.ROOTS_NAME_UNDERLYING_FROM) | _root_in(quotes, ["", *symbols])
    source.others.update(root.decode() for root in quotes["root"][~ours][:1])
    return ours


def _ticker(symbol: str) -> str:
    return re.sub(r"^[\^$._]|\.X?$| INDEX$", "", clean(str(symbol)).upper())


def _is_am(block: Block, columns: Mapping[str, str], quotes: np.ndarray, calendar: Calendar) -> Mask:
    flags = np.full(len(quotes), -1, np.int8)
    if "settlement" in columns:
        flags = settlement_flags(block, columns["settlement"])
        if (flags >= 0).all():
            return flags == 1
    guess = is_monthly(quotes["expiry"], calendar)
    # An OCC symbol's root is exact, so it also tells shares and funds, which settle at the close.
    guess &= _root_in(quotes, AM_ROOTS) if "symbol" in columns else ~_root_in(quotes, PM_ROOTS)
    if "cycle" in columns:
        guess &= block.convert(columns["cycle"], lambda cell: _word(cell) not in ("w", "d", "m"), bool)
    return np.where(flags < 0, guess, flags == 1)


def _root_in(quotes: np.ndarray, roots: Sequence[str]) -> Mask:
    def as_integers(texts: np.ndarray) -> np.ndarray:
        return texts.astype("S8").view(np.int64)

    wanted = np.array([root.encode() for root in roots], dtype="S6")
    return np.isin(as_integers(quotes["root"]), as_integers(wanted), kind="sort")


def _root(symbol: str) -> bytes:
    match = None if is_missing(symbol) else re.match(r"[\^$.]?([A-Z]{1,6})", clean(symbol).upper())
    return match[1].encode() if match else b""


def _is_put(cell: str, labels: Mapping[str, str]) -> bool:
    try:
        return is_put(_word(cell), {kind: _word(str(label)) for kind, label in labels.items()})
    except ValueError as error:
        raise ValueError(f"{error}; name the labels in reading.kinds (--kind call=LABEL)") from None


def _word(cell: str) -> str:
    """Lower case, and 1 for 1.0."""
    if is_missing(cell):
        return ""
    word = clean(cell).lower().rstrip(".")
    try:
        return f"{float(word.replace(',', '.')):g}"
    except ValueError:
        return word
