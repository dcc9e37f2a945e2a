"""What option data's own terms mean: the names of columns, the words in cells, and contracts' symbols."""

import difflib
import re
from collections.abc import Collection, Hashable, Iterable, Sequence
from contextlib import suppress
from datetime import date
from typing import Any, NamedTuple

import numpy as np

from dhng.arrays import Mask
from dhng.calendar import Calendar, Dates, as_days
from dhng.checks.findings import Origin
from dhng.errors import name_some
from dhng.settings.market import PAPER_MARKET

# Each field's other names, for frames and for files of any layout. Case and punctuation do not matter.
SYNONYMS = {
    "date": ("quote_date", "data_date"),
    "time": ("quote_time",),
    "expiry": ("expiration",),
    "kind": ("option_type", "type"),
    "symbol": ("contract_symbol", "option_symbol", "option_root"),
    "underlying": ("underlying_symbol",),
    "exercise": ("exercise_style", "exercise_type", "style"),
    "spot": ("underlying_last", "underlying_price"),
    "implied_vol": ("implied_volatility",),
    "dividend": ("dividend_yield", "div_yield"),
    "discount": ("discount_factor",),
}
# Patterns of names that may mean ours, or may be in another unit.
_HINTS = {
    "dividend": "q|divs?|dvd|yield|dy",
    "rate": "r|rf|rate.*|(?!div).*rates?|.*(interestrate|riskfree).*",
    "discount": "df|disc(factor)?|.*discount.*",
    "time": "(quote|snapshot|trade)?(date)?time(stamp|ofday)?(utc)?|snapshot|hour",
    "exercise": ".*style|(is)?(american|european).*",
    "forward": "fwd|futures?",
    "h": "h0|ht|h1|hnext|var|variance",
    "eta": "eta0|etat",
    "settlement": "am|amsettlement",
}
_LEAST_PREFIX = 5
_LEAST_LIKENESS = 0.8

# 1 for a put and 0 for a call; 1 for settlement at the open and 0 at the close.
KINDS = {"c": 0, "call": 0, "calls": 0, "p": 1, "put": 1, "puts": 1}
SETTLEMENTS = {"1": 1, "am": 1, "true": 1, "0": 0, "pm": 0, "false": 0}
# On a third Friday, these settle at the close while their index's main root settles at the open.
PM_ROOTS = ("SPXW", "SPXQ", "SPXPM", "NDXP", "RUTW")
AM_ROOTS = ("SPX", "NDX", "RUT")
# Until then the root depended on the strike, and said nothing about the underlying.
ROOTS_NAME_UNDERLYING_FROM = np.datetime64("2010-06-01")
_ON_SP500 = {"SPX", "SPXW", "SPXQ", "SPXPM", "GSPC", "XSP", "SPY", "SP500", "S&P 500"}
# Any other option that is listed in the US is taken to be on a share or a fund, and so American.
_EUROPEAN = {*AM_ROOTS, *PM_ROOTS, "GSPC", "XSP", "XND", "NQX", "MRUT", "DJX", "DJI", "XEO", "VIX", "VIXW"}

_ORDINALS = ("first", "second", "third", "fourth")
# The strike is in thousandths: eight digits, or fewer after the space with which OptionMetrics writes it.
_OCC = re.compile(r"(?:O:|[-.^])?([A-Z][A-Z0-9]{0,5}?)( *)(\d\d)(\d\d)(\d\d)([CP])(\d{4,8})")
# Cboe's own, until 2018: year, day, a letter for the month and the kind, and the strike in points.
_CBOE = re.compile(r".*\(([A-Z]{1,6})(\d\d)(\d\d)([A-X])(\d+(?:\.\d+)?)(?:-\w+)?\)")


class Contract(NamedTuple):
    root: str
    expiry: date
    put: bool
    strike: float


def match_columns(names: Iterable[Hashable], fields: Sequence[str], origin: Origin) -> dict[str, Hashable]:
    """Find the column of each field that has one, and warn of a column that resembles a missing field."""
    by_key = dict[str, Hashable]()
    found = {}
    for name in names:
        by_key.setdefault(_key(name), name)
    for field in fields:
        if key := next((key for key in map(_key, (field, *SYNONYMS.get(field, ()))) if key in by_key), None):
            found[field] = by_key.pop(key)
    for field, name in lookalikes(by_key.values(), [field for field in fields if field not in found]):
        advice = f"if it is meant as {field}, give it that name"
        origin.warn("column_ignored", f"the column {name} is ignored", advice)
    return found


def lookalikes(names: Collection[Hashable], fields: Sequence[str]) -> list[tuple[str, Hashable]]:
    """Pair each of these fields with every name that may be meant for it."""
    hinted = (field for field in fields if field in _HINTS)
    return [(field, name) for field in hinted for name in names if _resembles(_key(name), field)]


def parse_symbol(symbol: str) -> Contract | None:
    """Read an OCC symbol, such as SPXW220729C03700000, or return None if the text is not one."""
    text = symbol.strip().upper()
    with suppress(ValueError):
        if (match := _OCC.fullmatch(text)) and (match[2] or len(match[7]) == 8):
            root, _, year, month, day, kind, strike = match.groups()
            return Contract(root, _date(year, int(month), day), kind == "P", int(strike) / 1000)
        if match := _CBOE.fullmatch(text):
            root, year, day, letter, strike = match.groups()
            is_put, months = divmod(ord(letter) - ord("A"), 12)
            return Contract(root, _date(year, months + 1, day), bool(is_put), float(strike))
    return None


def ticker(symbol: str) -> str:
    """Strip an underlying's symbol of the marks that vendors add, as in ^SPX, $SPX.X or SPX Index."""
    return re.sub(r"^[\^$._]|\.X?$| INDEX$", "", symbol.strip().upper())


def day_of_month(dates: Any, rule: str) -> Dates:
    """Return the day of each date's month that a rule such as "third Friday" or "last Thursday" names."""
    ordinal, weekday = rule.split()
    months = as_days(dates).astype("datetime64[M]") + np.timedelta64(int(ordinal == "last"), "M")
    offset = -1 if ordinal == "last" else _ORDINALS.index(ordinal)
    return np.busday_offset(as_days(months), offset, roll="forward", weekmask=weekday[:3])


def monthly_expiry(dates: Any, calendar: Calendar) -> Dates:
    """Return the third Friday of each date's month, or the session before it if it is a holiday."""
    return calendar.session_on_or_before(day_of_month(dates, "third Friday"))


def is_monthly(expiry: Any, calendar: Calendar) -> Mask:
    """Return True where an expiry, as listed, settles on the day of the US monthly options."""
    return calendar.session_on_or_before(expiry) == monthly_expiry(expiry, calendar)


def warn_of_american(origin: Origin, roots: set[str], styles: set[str], calendar: Calendar | None) -> None:
    """Warn of options that are American, by their stated exercise `styles` or else by their US `roots`."""
    styles = {style.strip().lower()[:1] for style in styles} & {"a", "e"}
    american = sorted(filter(str.isalpha, roots - _EUROPEAN)) if _is_us(calendar) and not styles else []
    if american or "a" in styles:
        which = f"options on {name_some(american)}" if american else "by the exercise style, some options"
        cause = (
            f"{which} are American but are taken as European; the right to exercise early raises the "
            "volatilities of puts, and lowers a forward from put-call parity"
        )
        origin.warn("american", cause)


def warn_of_underlyings(origin: Origin, roots: set[str], named: list[str], calendar: Calendar | None) -> None:
    """Warn of `roots` that the user has not `named`: in the US any but the S&P 500's, and elsewhere a mix."""
    roots = {root for root in roots if root[:1].isalpha()}  # a column `underlying` may hold its price
    others = sorted(roots - _ON_SP500 - set(map(ticker, named)))
    if others and (_is_us(calendar) or len(roots) > 1):
        cause = f"has options on {name_some(others)}, which may not be the underlying of the model's returns"
        advice = f"if it is, give --underlying {others[0]}, or to dhng.read_options underlyings={others[:1]}"
        origin.warn("other_underlying", cause, advice)


def _resembles(key: str, field: str) -> bool:
    is_longer = key.startswith(field) and not key.endswith(("source", "date"))
    is_near = is_longer or difflib.SequenceMatcher(None, key, field).ratio() >= _LEAST_LIKENESS
    return bool(re.fullmatch(_HINTS[field], key)) or (is_near and len(field) >= _LEAST_PREFIX)


def _key(name: Hashable) -> str:
    return "".join(filter(str.isalnum, str(name).lower()))


def _is_us(calendar: Calendar | None) -> bool:
    return calendar is None or calendar.code == PAPER_MARKET.calendar


def _date(year: str, month: int, day: str) -> date:
    return date(int(year) + (2000 if int(year) < 70 else 1900), month, int(day))
