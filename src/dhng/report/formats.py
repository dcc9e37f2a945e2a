"""How numbers and lists are written."""

import math
from collections.abc import Iterable

MINUS = "\N{MINUS SIGN}"
UNAVAILABLE = "n/a"
_WIDEST = 7  # characters before the sign; the tables leave room for this


def decimals_of(printed: str) -> int:
    return len(printed.partition(".")[2])


def is_number(value: float | None) -> bool:
    return value is not None and math.isfinite(value)


def number(value: float | None, decimals: int = 2) -> str:
    """With separators and a true minus sign. A number too wide for a table loses decimals first."""
    if value is None or not is_number(value):
        return UNAVAILABLE
    choices = (f"{abs(value):,.{places}f}" for places in range(decimals, -1, -1))
    text = next((text for text in choices if len(text) <= _WIDEST), f"{abs(value):.1e}".replace("e+0", "e"))
    return MINUS + text if value < 0 and text.strip("0.") else text


def count(value: float) -> str:
    return f"{value:,.0f}"


def percent(share: float, decimals: int | None = None) -> str:
    return f"{100 * share:g}%" if decimals is None else f"{number(100 * share, decimals)}%"


def p_value(value: float | None) -> str:
    return "<0.001" if value is not None and value < 0.001 else number(value, 3)


def listed(items: Iterable[str]) -> str:
    """a, b and c."""
    *first, last = list(items) or [""]
    return type(last)(", ").join(first) + " and " + last if first else last


def sentence(text: str) -> str:
    text = text.strip()
    return text[:1].upper() + text[1:] + ("" if not text or text.endswith(".") else ".")
