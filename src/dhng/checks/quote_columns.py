"""Matching a user's names for the columns of options with ours."""

import difflib
from collections.abc import Hashable, Iterable, Sequence

from dhng.checks.findings import notify

# Names that can mean nothing else, without case and punctuation.
_SYNONYMS = {
    "dividend": ("dividendyield", "divyield"),
    "symbol": ("contractsymbol", "optionsymbol"),
    "expiry": ("expiration",),
    "date": ("quotedate",),
}
# Names that may mean ours, or may be in another unit.
_HINTS = {
    "dividend": ("q", "div", "divs", "dvd", "yield", "dy"),
    "forward": ("fwd", "future", "futures"),
    "h": ("h0", "ht", "h1", "hnext", "var", "variance"),
    "eta": ("eta0", "etat"),
    "settlement": ("am", "amsettlement"),
}
_LEAST_PREFIX, _LEAST_LIKENESS = 5, 0.8


def match_columns(names: Iterable[Hashable], fields: Sequence[str], source: str) -> dict[str, Hashable]:
    """The column for each field that has one. A column that only resembles a missing field is warned of."""
    by_key: dict[str, Hashable] = {}
    for name in names:
        by_key.setdefault(_key(name), name)
    found = {}
    for field in fields:
        if key := next((key for key in (_key(field), *_SYNONYMS.get(field, ())) if key in by_key), None):
            found[field] = by_key.pop(key)
    for field in (field for field in fields if field in _HINTS and field not in found):
        for name in (name for key, name in by_key.items() if _resembles(key, field)):
            notify(f"{source}: the column {name} is ignored; if it is meant as {field}, give it that name")
    return found


def _resembles(key: str, field: str) -> bool:
    if key in _HINTS[field] or len(field) < _LEAST_PREFIX:
        return key in _HINTS[field]
    is_longer = key.startswith(field) and not key.endswith(("source", "date"))
    return is_longer or difflib.SequenceMatcher(None, key, field).ratio() >= _LEAST_LIKENESS


def _key(name: Hashable) -> str:
    return "".join(filter(str.isalnum, str(name).lower()))
