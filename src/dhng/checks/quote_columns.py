"""The names that the columns of options go by, and the words in their cells."""

import difflib
import re
from collections.abc import Collection, Hashable, Iterable, Sequence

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
_LEAST_PREFIX, _LEAST_LIKENESS = 5, 0.8

# 1 for a put and 0 for a call; 1 for settlement at the open and 0 at the close.
KINDS = {"c": 0, "call": 0, "calls": 0, "p": 1, "put": 1, "puts": 1}
SETTLEMENTS = {"1": 1, "am": 1, "true": 1, "0": 0, "pm": 0, "false": 0}


def match_columns(names: Iterable[Hashable], fields: Sequence[str], origin: Origin) -> dict[str, Hashable]:
    """Find the column of each field that has one, and warn of a column that resembles a missing field."""
    by_key, found = dict[str, Hashable](), {}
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


def _resembles(key: str, field: str) -> bool:
    is_longer = key.startswith(field) and not key.endswith(("source", "date"))
    is_near = is_longer or difflib.SequenceMatcher(None, key, field).ratio() >= _LEAST_LIKENESS
    return bool(re.fullmatch(_HINTS[field], key)) or (is_near and len(field) >= _LEAST_PREFIX)


def _key(name: Hashable) -> str:
    return "".join(filter(str.isalnum, str(name).lower()))
