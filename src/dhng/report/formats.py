"""How numbers and lists are written."""

import math
import re
from collections.abc import Iterable

from markupsafe import Markup

MINUS = "\N{MINUS SIGN}"
UNAVAILABLE = "n/a"
RAISED = dict(zip("⁰¹²³⁴⁵⁶⁷⁸⁹⁻", f"0123456789{MINUS}", strict=True))
LOWERED = dict(zip("₀₁₂₃₄₅₆₇₈₉ₑ", "0123456789e", strict=True))
SUPERSCRIPTS, SUBSCRIPTS = (
    str.maketrans({plain: shifted for shifted, plain in table.items()}) for table in (RAISED, LOWERED)
)
_LARGEST = 1e7  # a number beyond it is written with a power of ten


def decimals_of(printed: str) -> int:
    return len(printed.partition(".")[2])


def is_number(value: float | None) -> bool:
    return value is not None and math.isfinite(value)


def power_of_ten(mantissa: str, exponent: int) -> str:
    power = "10" + str(exponent).replace("-", MINUS).translate(SUPERSCRIPTS)
    return power if mantissa == "1" else f"{mantissa}\N{MULTIPLICATION SIGN}{power}"


def number(value: float | None, decimals: int = 2) -> str:
    """Format a number with separators and a true minus sign."""
    if value is None or not is_number(value):
        return UNAVAILABLE
    text = f"{abs(value):,.{decimals}f}"
    if abs(value) > _LARGEST and decimals:
        mantissa, _, exponent = f"{abs(value):.1e}".partition("e")
        text = power_of_ten(mantissa, int(exponent))
    return MINUS + text if value < 0 and text.strip("0.") else text


def signed(value: float | None, decimals: int = 2) -> str:
    text = number(value, decimals)
    return f"+{text}" if text[0].isdigit() and text.strip("0.") else text


def count(value: float) -> str:
    return number(value, 0)


def counted(value: int, noun: str, plural: str = "") -> str:
    """Give a count its noun: 1 day, 2 days."""
    return f"{count(value)} {noun if value == 1 else plural or noun + 's'}"


def percent(share: float, decimals: int | None = None) -> str:
    return f"{100 * share:g}%" if decimals is None else f"{number(100 * share, decimals)}%"


def p_value(value: float | None) -> str:
    return "<0.001" if value is not None and value < 0.001 else number(value, 3)


def listed(items: Iterable[str], joint: str = "and") -> str:
    """Join items as "a, b and c". Plain items stay text beside items that are markup."""
    *first, last = items = list(items) or [""]
    kind = Markup if any(isinstance(item, Markup) for item in items) else str
    return kind(", ").join(first) + f" {joint} " + last if first else last


def capitalised(text: str) -> str:
    """Capitalise the first word, unless it is a symbol such as η or the t of a statistic."""
    return text[:1].upper() + text[1:] if re.match(r"[a-z]{2}|a ", text) else text


def sentence(text: str) -> str:
    text = capitalised(text.strip())
    return text + ("" if not text or text.endswith(".") else ".")


def code_point(character: str) -> str:
    """Spell a character that a font lacks."""
    return f"[U+{ord(character):04X}]"
