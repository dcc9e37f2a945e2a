"""What option data's own terms mean: the names of columns, the words in cells, and the roots of contracts."""

import difflib
import re
from collections.abc import Collection, Hashable, Iterable, Sequence
from functools import cache

import numpy as np

from dhng.checks.findings import Origin

# Each field's other names, for frames and for files of any layout. Case and punctuation do not matter.
SYNONYMS = {
    "date": ("quote_date", "data_date"),
    "time": ("quote_time",),
    "expiry": ("expiration",),
    "kind": ("option_type", "type"),
    "symbol": ("contract_symbol", "option_symbol", "option_root"),
    "underlying": ("underlying_symbol",),
    "exercise": ("exercise_style", "exercise_type", "style"),
    "settlement": ("am_settlement", "am"),
    "spot": ("underlying_last", "underlying_price"),
    "implied_vol": ("implied_volatility",),
    "dividend": ("dividend_yield", "div_yield"),
    "discount": ("discount_factor",),
}
# Patterns of names that may mean one of our fields, but perhaps in another unit.
_HINTS = {
    "dividend": "q|divs?|dvd|yield|dy",
    "rate": "r|rf|rate.*|(?!div).*rates?|.*(interestrate|riskfree).*",
    "discount": "df|disc(factor)?|.*discount.*",
    "time": "(quote|snapshot|trade)?(date)?time(stamp|ofday)?(utc)?|snapshot|hour",
    "exercise": ".*style|(is)?(american|european).*",
    "forward": "fwd|futures?",
    "h": "h0|ht|h1|hnext|var|variance",
    "eta": "eta0|etat",
    "settlement": "amsettled",
}
_LEAST_PREFIX = 5
_LEAST_LIKENESS = 0.8

# 1 for a put and 0 for a call.
KINDS = {"c": 0, "call": 0, "calls": 0, "p": 1, "put": 1, "puts": 1}
# 1 for settlement at the open and 0 at the close.
SETTLEMENTS = {"1": 1, "am": 1, "true": 1, "0": 0, "pm": 0, "false": 0}

# The US indices whose options settle at the open on a third Friday.
AM_ROOTS = ("SPX", "GSPC", "SP500", "S&P 500", "NDX", "RUT", "DJX")
# Further roots on those indices, which settle at the close, each with its index.
PM_ROOTS = {"SPXW": "SPX", "SPXQ": "SPX", "SPXPM": "SPX", "NDXP": "NDX", "RUTW": "RUT"}
# These follow the S&P 500, though some at a tenth of its level.
ON_SP500 = ("SPX", "GSPC", "SP500", "S&P 500", "XSP", "SPY")
# Any other option that is listed in the US is taken to be on a share or a fund, and so American.
EUROPEAN_ROOTS = (*AM_ROOTS, *PM_ROOTS, "XSP", "XND", "NQX", "MRUT", "DJI", "XEO", "VIX", "VIXW")
# Until then the root depended on the strike, and said nothing about the underlying.
ROOTS_NAME_UNDERLYING_FROM = np.datetime64("2010-06-01")


def match_columns(names: Iterable[Hashable], fields: Sequence[str], origin: Origin) -> dict[str, Hashable]:
    """Find the column of each field that has one, and warn of a column that resembles a missing field."""
    by_key = dict[str, Hashable]()
    for name in names:
        by_key.setdefault(_key(name), name)
    found = {}
    for field in fields:
        spellings = map(_key, (field, *SYNONYMS.get(field, ())))
        if key := next((key for key in spellings if key in by_key), None):
            found[field] = by_key.pop(key)
    missing = [field for field in fields if field not in found]
    for field, name in lookalikes(by_key.values(), missing):
        advice = f"if it is meant as {field}, give it that name"
        origin.warn("column_ignored", f"the column {name} is ignored", advice)
    return found


def lookalikes(names: Collection[Hashable], fields: Sequence[str]) -> list[tuple[str, Hashable]]:
    """Pair each of these fields with every name that may be meant for it."""
    hinted = (field for field in fields if field in _HINTS)
    return [(field, name) for field in hinted for name in names if _resembles(_key(name), field)]


def ticker(symbol: str) -> str:
    """Strip an underlying's symbol of the marks that vendors add, as in ^SPX, $SPX.X or SPX Index."""
    return re.sub(r"^[\^$._]|\.X?$| INDEX$", "", symbol.strip().upper())


def underlying_of(root: str) -> str:
    """Return the index of a weekly root, such as SPX for SPXW, and any other root as it is."""
    return PM_ROOTS.get(root, root)


@cache
def _resembles(key: str, field: str) -> bool:
    if re.fullmatch(_HINTS[field], key):
        return True
    if len(field) < _LEAST_PREFIX or key == "settlementprice":
        return False
    is_longer = key.startswith(field) and not key.endswith(("source", "date"))
    return is_longer or difflib.SequenceMatcher(None, key, field).ratio() >= _LEAST_LIKENESS


def _key(name: Hashable) -> str:
    return "".join(filter(str.isalnum, str(name).lower()))
