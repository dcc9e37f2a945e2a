"""The day and the index level of a chain saved from Cboe's site, which only its title lines give."""

import re
from collections.abc import Sequence
from datetime import UTC, datetime, time, timedelta, timezone, tzinfo
from zoneinfo import ZoneInfo

import numpy as np

from dhng.calendar import ONE_DAY, Calendar
from dhng.io.formats.numerals import parse_number

Titles = Sequence[Sequence[str]]

_NEW_YORK, _OPEN = ZoneInfo("America/New_York"), time(9, 30)
_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
# The page writes the time in the browser's zone.
_OFFSETS = {"cst": -6, "cdt": -5, "mst": -7, "mdt": -6, "pst": -8, "pdt": -7, "bst": 1, "cet": 1, "cest": 2}
_WRITTEN = re.compile(
    rf"\b({'|'.join(_MONTHS)})[a-z]*\.? (\d\d?),? (\d{{4}}),? (?:@ |at )?(\d\d?):(\d\d)(?::\d\d)? ?([ap]m)? ?"
    r"([a-z]*)(?:([+-]\d\d?)(?::(\d\d))?)?"
)


def session_in(titles: Titles, calendar: Calendar) -> np.datetime64 | None:
    """The last session that had opened when the page was saved: on a weekend, it shows Friday's quotes."""
    try:
        saved = _time_saved(titles)
    except ValueError:
        return None
    local = saved.astimezone(_NEW_YORK)
    day = np.datetime64(local.date()) - int(local.time() < _OPEN) * ONE_DAY
    return calendar.session_on_or_before([day])[0] if calendar.covers(day) else None


def level_in(titles: Titles, decimal_mark: str) -> float:
    """The JSON's current_price, or the cell after the index's name; NaN if there is neither."""
    cells = _value(titles, "current_price") or next((row[1] for row in titles if len(row) > 1), "")
    try:
        return parse_number(cells.lower().removeprefix("last:"), lambda _: decimal_mark)
    except ValueError:
        return np.nan


def _time_saved(titles: Titles) -> datetime:
    if stamp := _value(titles, "timestamp"):
        saved = datetime.fromisoformat(stamp)
        return saved if saved.tzinfo else saved.replace(tzinfo=UTC)
    match = _WRITTEN.search(" ".join(" ".join(cell for row in titles for cell in row).lower().split()))
    if not match:
        raise ValueError
    month, day, year, hour, minute, half, zone, hours, minutes = match.groups()
    clock = int(hour) % 12 + 12 * (half == "pm") if half else int(hour)
    return datetime(
        int(year), _MONTHS.index(month) + 1, int(day), clock, int(minute), tzinfo=_zone(zone, hours, minutes)
    )


def _zone(name: str, hours: str | None, minutes: str | None) -> tzinfo:
    if name in ("et", "est", "edt"):
        return _NEW_YORK
    if name in ("gmt", "utc"):
        sign = -1 if hours and hours.startswith("-") else 1
        return timezone(timedelta(hours=int(hours or 0), minutes=sign * int(minutes or 0)))
    if name not in _OFFSETS:
        raise ValueError
    return timezone(timedelta(hours=_OFFSETS[name]))


def _value(titles: Titles, key: str) -> str | None:
    return next((row[1] for row in titles if len(row) > 1 and row[0] == key), None)
