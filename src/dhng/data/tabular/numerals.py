"""Numbers as people and programs write them."""

import math
import re
import unicodedata
from collections.abc import Callable, Iterable

MISSING = frozenset(
    {
        "",
        ".",
        "-",
        "--",
        "na",
        "n/a",
        "n.a.",
        "#n/a",
        "#na",
        "<na>",
        "nan",
        "nat",
        "null",
        "none",
        "nd",
        "\\n",
    }
)

_SPECIAL_MISSING = re.compile(r"\.[a-z_]")  # SAS and Stata
_PLAIN = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?")
_EITHER = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")
_POINT = re.compile(r"[+-]?([1-9]\d{0,2}([, ']\d{3})+(\.\d*)?)")
_COMMA = re.compile(r"[+-]?([1-9]\d{0,2}([. ']\d{3})+(,\d*)?|\d*,\d+(e[+-]?\d+)?)")


def clean(text: str) -> str:
    """Trim, and put ASCII for full-width letters, no-break spaces and the typographic minus."""
    if not text.isascii():
        text = unicodedata.normalize("NFKC", text)
        text = text.replace("\u2212", "-").replace("\u2019", "'").replace("\ufeff", "")
    return text.strip()


def is_missing(text: str) -> bool:
    text = clean(text).lower()
    return text in MISSING or bool(_SPECIAL_MISSING.fullmatch(text))


def parse_number(text: str, decimal_mark: Callable[[str], str]) -> float:
    """NaN if missing; ValueError if not a finite number. `decimal_mark` settles 1,234 and 1.234."""
    text = clean(text).lower()
    if is_missing(text):
        return math.nan
    text = text.removeprefix("$")
    if text.startswith("(") and text.endswith(")"):
        text = "-" + text[1:-1]
    elif text.endswith("-"):
        text = "-" + text[:-1]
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
    """The decimal marks that these cells prove to be in use."""
    marks = set()
    for cell in cells:
        text = clean(cell).lower()
        if _EITHER.fullmatch(text):
            continue
        if _PLAIN.fullmatch(text) or _POINT.fullmatch(text):
            if "." in text or "," in text:
                marks.add(".")
        elif _COMMA.fullmatch(text):
            marks.add(",")
    return marks
