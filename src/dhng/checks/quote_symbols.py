"""What a contract's symbol and the labels for call and put say, and when US index options settle."""

import re
from collections.abc import Mapping
from datetime import date
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from dhng.arrays import Integers
from dhng.calendar import ONE_DAY, Calendar, Dates

# On a third Friday, these settle at the close while their index's main root settles at the open.
PM_ROOTS = ("SPXW", "SPXQ", "SPXPM", "NDXP", "RUTW")
AM_ROOTS = ("SPX", "NDX", "RUT")

_KINDS = {"c": False, "call": False, "calls": False, "p": True, "put": True, "puts": True}
# The strike is in thousandths: eight digits, or fewer after the space with which OptionMetrics writes it.
_OCC = re.compile(r"(?:O:|[-.^])?([A-Z][A-Z0-9]{0,5}?)( *)(\d\d)(\d\d)(\d\d)([CP])(\d{4,8})")
# Cboe's own, until 2018: year, day, a letter for the month and the kind, and the strike in points.
_CBOE = re.compile(r".*\(([A-Z]{1,6})(\d\d)(\d\d)([A-X])(\d+(?:\.\d+)?)(?:-\w+)?\)")


class Contract(NamedTuple):
    root: str
    expiry: date
    put: bool
    strike: float


def parse_symbol(symbol: str) -> Contract:
    """From an OCC symbol, such as SPXW220729C03700000. The ValueError says what the text `is not`."""
    text = symbol.strip().upper()
    try:
        if (match := _OCC.fullmatch(text)) and (match[2] or len(match[7]) == 8):
            root, _, year, month, day, kind, strike = match.groups()
            return Contract(root, _date(year, int(month), day), kind == "P", int(strike) / 1000)
        if match := _CBOE.fullmatch(text):
            root, year, day, letter, strike = match.groups()
            is_put, months = divmod(ord(letter) - ord("A"), 12)
            return Contract(root, _date(year, months + 1, day), bool(is_put), float(strike))
    except ValueError:
        pass
    raise ValueError("is not an OCC symbol, such as SPXW220729C03700000")


def is_put(label: str, labels: Mapping[str, str] | None = None) -> bool:
    """`labels` are a file's own words for call and put, which go before the English ones."""
    own = {str(word).strip().casefold(): kind == "put" for kind, word in (labels or {}).items()}
    found = (_KINDS | own).get(label.strip().casefold())
    if found is None:
        raise ValueError("is not C, P, call or put")
    return found


def weekday(dates: Dates) -> Integers:
    """Monday is 0."""
    return (dates.astype(np.int64) + 3) % 7


def monthly_expiry(dates: Dates, calendar: Calendar) -> Dates:
    """The third Friday of each date's month, or the session before that holiday."""
    first = dates.astype("datetime64[M]").astype("datetime64[D]")
    return calendar.session_on_or_before(first + ((4 - weekday(first)) % 7 + 14) * ONE_DAY)


def is_monthly(settlement: Dates, calendar: Calendar) -> NDArray[np.bool_]:
    return settlement == monthly_expiry(settlement, calendar)


def _date(year: str, month: int, day: str) -> date:
    return date(int(year) + (2000 if int(year) < 70 else 1900), month, int(day))
