"""How numbers and lists are written."""

import math
import re
from collections.abc import Iterable

from markupsafe import Markup

MINUS = "\N{MINUS SIGN}"
_LARGEST_IN_FULL = 1e7
_SMALLEST_P_VALUE = 0.001


def decimals_of(printed: str) -> int:
    return len(printed.partition(".")[2])


def is_number(value: float | None) -> bool:
    return value is not None and math.isfinite(value)


def number(value: float, decimals: int = 2) -> str:
    """Format a number with separators and a true minus sign."""
    if abs(value) > _LARGEST_IN_FULL and decimals:
        text = f"{abs(value):.1e}"
    else:
        text = f"{abs(value):,.{decimals}f}"
    return MINUS + text if value < 0 and text.strip("0.") else text


def signed(value: float, decimals: int = 2) -> str:
    text = number(value, decimals)
    return f"+{text}" if value > 0 and text.strip("0.") else text


def thousands(value: float) -> str:
    return number(value, 0)


def percent(share: float, decimals: int | None = None) -> str:
    return f"{100 * share:g}%" if decimals is None else f"{number(100 * share, decimals)}%"


def p_value(value: float) -> str:
    return f"<{_SMALLEST_P_VALUE}" if value < _SMALLEST_P_VALUE else number(value, 3)


def year(date: str) -> str:
    return date[:4]


def listed(items: Iterable[str]) -> str:
    """Join items as "a, b and c". Plain items stay text beside items that are markup."""
    *first, last = items = list(items)
    if not first:
        return last
    kind = Markup if any(isinstance(item, Markup) for item in items) else str
    return kind(", ").join(first) + " and " + last


def capitalised(text: str) -> str:
    """Capitalise the first word, unless it is a symbol such as η or the t of a statistic."""
    return text[:1].upper() + text[1:] if re.match(r"[a-z]{2}|a ", text) else text


def sentence(text: str) -> str:
    return capitalised(text.strip()).removesuffix(".") + "."


def code_point(character: str) -> str:
    """Spell a character that a font lacks."""
    return f"[U+{ord(character):04X}]"
