"""Numbers as people and programs write them."""

import math
import re
import unicodedata
from collections.abc import Callable, Iterable

_MISSING = re.compile(
    r"|\.[a-z_]?|-+|[\u2013\u2014]|<?na>?|n\.a\.|n/a|nan|nat|null|none|nd|\\n"  # .a is of SAS and Stata
    r"|[#@]n/?a( .*)?|\$\$er\b.*"  # Bloomberg, FactSet and Datastream
    r"|#nv|#n/d|#\u043d/\u0434"  # Excel in other languages
)
_CURRENCIES = "$\u20ac\xa3\xa5 "
_LONGEST_NUMBER = 400
_PLAIN = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?")
_EITHER = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")
_POINT = re.compile(r"[+-]?[1-9]\d{0,2}([, '])\d{3}(\1\d{3})*(\.\d*)?")
_COMMA = re.compile(r"[+-]?([1-9]\d{0,2}([. '])\d{3}(\2\d{3})*(,\d*)?|\d*,\d+(e[+-]?\d+)?)")


def clean(text: str) -> str:
    """Trim, and put ASCII for full-width letters, no-break spaces and the typographic minus."""
    if not text.isascii():
        text = unicodedata.normalize("NFKC", text)
        text = text.replace("\u2212", "-").replace("\u2019", "'").replace("\ufeff", "")
    return text.strip()


def is_missing(text: str) -> bool:
    return bool(_MISSING.fullmatch(clean(text).lower()))


def parse_number(text: str, decimal_mark: Callable[[str], str], percent: float | None = None) -> float:
    """Parse a finite number, or return NaN if it is missing. Raises ValueError for other text.

    `decimal_mark` settles 1,234 and 1.234. A percent sign is refused, or else stands for `percent`.
    """
    text = clean(text).lower()
    if is_missing(text):
        return math.nan
    if len(text) > _LONGEST_NUMBER:
        raise ValueError("is not a number")
    if "%" in text:
        if percent is None:
            raise ValueError("is not a plain number; write it without the percent sign")
        return parse_number(text.replace("%", "", 1), decimal_mark) / (1 / percent)
    text = _bare(text)
    if _EITHER.fullmatch(text):
        mark = text[-4]
        return float(text.replace(mark, "." if decimal_mark(mark) == mark else ""))
    if _PLAIN.fullmatch(text):
        value = float(text)
    elif _POINT.fullmatch(text):
        value = float(re.sub("[, ']", "", text))
    elif _COMMA.fullmatch(text):
        value = float(re.sub("[. ']", "", text).replace(",", "."))
    else:
        raise ValueError("is not a number")
    if math.isinf(value):
        raise ValueError("is not a finite number")
    return value


def decimal_marks(cells: Iterable[str]) -> set[str]:
    """Return the decimal marks that these cells prove to be in use."""
    marks = set()
    for cell in cells:
        text = _bare(clean(cell).lower().replace("%", "").rstrip())
        if len(text) > _LONGEST_NUMBER or _EITHER.fullmatch(text):
            continue
        if _PLAIN.fullmatch(text) or _POINT.fullmatch(text):
            if "." in text or "," in text:
                marks.add(".")
        elif _COMMA.fullmatch(text):
            marks.add(",")
    return marks


def shows_decimal_commas(cells: Iterable[str]) -> bool:
    """Return True if any of these cells proves that the comma is the decimal mark."""
    return "," in decimal_marks(cell for cell in cells if "," in cell or cell.count(".") > 1)


def cell_text(value: object, has_decimal_commas: bool = False) -> str:
    """Write a typed cell as text. Among decimal commas, the number 1.057 must not pass for a thousand."""
    if value is None:
        return ""
    if not isinstance(value, float):
        return str(value)
    text = str(value).removesuffix(".0")
    return f"{text}0" if has_decimal_commas and _EITHER.fullmatch(text) else text


def _bare(text: str) -> str:
    """Remove a currency's sign, and put an accountant's minus in front."""
    text = text.strip(_CURRENCIES)
    if text.startswith("(") and text.endswith(")"):
        return "-" + text[1:-1].strip(_CURRENCIES)
    if text.startswith("-") or text.endswith("-"):
        return "-" + (text[1:] if text.startswith("-") else text[:-1]).strip(_CURRENCIES)
    return text
