"""Dates as vendors, statistics packages and spreadsheets write them."""

import re
from collections.abc import Callable, Iterable, Sequence
from datetime import UTC, date, datetime, time, timedelta
from functools import lru_cache

from dhng.calendar import Calendar
from dhng.checks.dates import clock_time
from dhng.io.formats.numerals import clean, is_missing

SAS_EPOCH = date(1960, 1, 1)
R_EPOCH = date(1970, 1, 1)
EXCEL_EPOCH = date(1899, 12, 30)
YEARS = range(1800, 2200)

_FIRST_EXCEL_SERIAL = 29221  # 1980 in Excel, 2040 in SAS and Stata
_FIRST_R_SERIAL = 3000  # below it, a column of counts could pass for dates
_LONGEST_DATE = 60
_CENTURY_PIVOT = 50
_MONTHS = "january february march april may june july august september october november december"
_MONTH_NUMBERS = {name[:size]: i + 1 for i, name in enumerate(_MONTHS.split()) for size in (3, 4, 9)}

_TIME = re.compile(
    r"(?:t|:|,? +)\d\d?:\d\d(?::\d\d(?:[.,]\d+)?)? ?(?:[ap]m)? ?"
    r"(?:[ec][sd]?t|(z|utc|gmt|[+-]\d\d(?::?\d\d)?))?$"
)
WEEKDAY = re.compile(r"^(mon|tue|wed|thu|fri|sat|sun)[a-z]{0,6}[.,]{0,2} +")
_EAST_ASIAN = re.compile(r"(\d{4}) ?[年년.] ?(\d\d?) ?[月월.] ?(\d\d?) ?[日일.]?")
_ISO = re.compile(r"(1[89]|2[01])\d\d-\d\d-\d\d([ T]00:00:00([+-]\d\d:\d\d)?)?", re.ASCII)
_PLAIN = re.compile(r"\d+(\.\d{1,2})?|\d+[-/]\d+[-/]\d+", re.ASCII)
_COMPACT = re.compile(r"(\d{4})(\d\d)(\d\d)(?:[.,]0*)?")
_YEAR_FIRST = re.compile(r"(\d{4})[-/. ](\d\d?|[a-z]+)[-/. ](\d\d?)")
_YEAR_LAST = re.compile(r"(\d\d?)([-/.])(\d\d?)\2(\d{4}|\d\d)")
# A quick first test for `has_order`, in the syntax of Arrow's regular expressions.
MAY_HAVE_ORDER = r"(^|\D)\d\d?[-/.]\d\d?[-/.]\d\d|[^\x00-\x7f]"
_DAY_NAME = re.compile(r"(\d\d?)[-/. ]*([a-z]+)[-/., ]*(\d{4}|\d\d)")
_NAME_DAY = re.compile(r"([a-z]+)[-/. ]+(\d\d?)[-/, ]+(\d{4}|\d\d)")
_YEAR_MONTH = re.compile(r"(\d{4})(?:[-/:m](\d\d?)|\.?(\d\d)(?:\.0*)?)")
_MONTH_YEAR = re.compile(r"(\d\d?(?=[-/. ]\d{4})|[a-z]+)[-/. ]*(\d{4}|\d\d)")
_SERIAL = re.compile(r"-?\d{1,5}(?:\.\d*)?")
_UNIX = re.compile(r"(\d{9,10})(?:\d{3}){0,3}(?:\.0*)?")
_GROUPED = re.compile(r"\d\d?([,. ]\d{3}){2}|\d\d[, ]\d{3}")
_GROUPED_MONTH = re.compile(r"\d{3}[,. ]\d{3}")
_EXPONENT = re.compile(r"\d(\.\d+)?e\+?\d\d?")


@lru_cache(maxsize=2**16)  # as every block of a file has much the same dates
def parse_date(
    text: str, day_first: Callable[[], bool], calendar: Calendar, epoch: date, monthly: bool = False
) -> date | None:
    """Parse a date, or return None if it is missing. With `monthly`, 199001 is the month's first day.

    Raises ValueError for other text. `day_first` is called only where it matters.
    """
    if _ISO.fullmatch(text):
        return _date(text[:4], text[5:7], text[8:10])
    if is_missing(text):
        return None
    text, clock = _split(text)
    if monthly and _GROUPED_MONTH.fullmatch(text):
        text = re.sub(r"\D", "", text)
    if monthly and (match := _YEAR_MONTH.fullmatch(text)):
        return _date(match[1], match[2] or match[3], "1")
    if monthly and (match := _MONTH_YEAR.fullmatch(text)):
        return _date(match[2], match[1], "1")
    if match := _COMPACT.fullmatch(text) or _YEAR_FIRST.fullmatch(text) or _EAST_ASIAN.fullmatch(text):
        day = _date(*match.groups())
    elif match := _YEAR_LAST.fullmatch(text):
        first, _, second, year = match.groups()
        swapped = int(first) != int(second) and day_first()
        day = _date(year, second, first) if swapped else _date(year, first, second)
    elif match := _DAY_NAME.fullmatch(text):
        day = _date(match[3], match[2], match[1])
    elif match := _NAME_DAY.fullmatch(text):
        day = _date(match[3], match[1], match[2])
    elif _SERIAL.fullmatch(text):
        return epoch + timedelta(days=float(text) // 1)
    elif match := _UNIX.fullmatch(text):
        return _trading_date(datetime.fromtimestamp(int(match[1]), UTC), calendar)
    else:
        raise ValueError("is not a date")
    return _at_time(day, clock, calendar) if clock and clock[1] else day


def serial_epoch(cells: Iterable[str]) -> date:
    """Tell whether the day counts among these cells are Excel's, or those of SAS and Stata."""
    serials = [serial for serial in map(_serial, cells) if serial is not None]
    if max(serials, default=0) >= _FIRST_EXCEL_SERIAL:
        return EXCEL_EPOCH

    def weekdays(epoch: date) -> set[int]:
        return {(epoch.weekday() + serial) % 7 for serial in serials}

    sunday = 6
    only_excel_fits = len(serials) > 4 and sunday in weekdays(SAS_EPOCH) and max(weekdays(EXCEL_EPOCH)) < 5
    return EXCEL_EPOCH if only_excel_fits else SAS_EPOCH


def day_counts(cells: Sequence[str]) -> set[int] | None:
    """Return the numbers in these cells, if all could be day counts of SAS, Stata or R."""
    counts = set()
    for cell in cells:
        if (count := _serial(cell)) is not None and _FIRST_R_SERIAL <= count < _FIRST_EXCEL_SERIAL:
            counts.add(count)
        elif not is_missing(cell):
            return None
    return counts


def epoch_shown(counts: set[int]) -> date | None:
    """Find the epoch from which these counts hold a week from Monday to Friday, and next to no weekends."""
    for epoch in (SAS_EPOCH, R_EPOCH):
        weekdays = {count: (epoch.weekday() + count) % 7 for count in counts}
        weeks = (range(count, count + 5) for count, weekday in weekdays.items() if weekday == 0)
        weekends = sum(weekday > 4 for weekday in weekdays.values())
        if any(map(counts.issuperset, weeks)) and 50 * weekends < len(counts):
            return epoch
    return None


def order_shown(cells: Iterable[str], by_custom: bool) -> str | None:
    """Return the order of day and month that these cells prove, or else that they suggest `by_custom`."""
    matches = [match for cell in cells if (match := _YEAR_LAST.fullmatch(_split(cell)[0]))]
    firsts = {int(match[1]) for match in matches}
    seconds = {int(match[3]) for match in matches}
    day_first = sum(int(match[1]) > 12 for match in matches)
    month_first = sum(int(match[3]) > 12 for match in matches)
    if day_first or month_first:
        # A file with both is refused at the first date that does not fit the commoner one.
        return "day-first" if day_first > month_first else "month-first"
    if by_custom and matches and all(match[2] == "." for match in matches):
        return "day-first"
    if len({match[4] for match in matches}) > 1 and {len(firsts), len(seconds)} == {1, 12}:
        return "day-first" if len(firsts) == 1 else "month-first"  # a monthly series
    return None


def has_order(cell: str) -> bool:
    """Return True for a date such as 04/01/1996, whose day and month could stand in either order."""
    return bool(_YEAR_LAST.fullmatch(_split(cell)[0]))


def _serial(cell: str) -> int | None:
    text = "" if _ISO.fullmatch(cell) else _split(cell)[0]
    return int(float(text)) if _SERIAL.fullmatch(text) else None


@lru_cache(maxsize=2**15)
def _split(text: str) -> tuple[str, re.Match[str] | None]:
    """Return a cell's date in lower case, without its weekday, and the match of its time of day."""
    if len(text := text.strip()) > _LONGEST_DATE:
        return "", None
    if _PLAIN.fullmatch(text):
        return text, None
    text = WEEKDAY.sub("", clean(text).lower())
    if _EXPONENT.fullmatch(text):
        return f"{float(text):.0f}", None
    if _GROUPED.fullmatch(text):
        return re.sub(r"\D", "", text), None
    clock = _TIME.search(text)
    return (text[: clock.start()] if clock else text), clock


def _date(year: str, month: str, day: str) -> date:
    number = int(year)
    if len(year) == 2:
        number += 2000 if number < _CENTURY_PIVOT else 1900
    try:
        found = date(number, int(month) if month.isdigit() else _MONTH_NUMBERS[month], int(day))
    except (KeyError, ValueError):
        found = date.min
    if found.year not in YEARS:
        raise ValueError("is not a date, or is not spelled as the file's other dates are")
    return found


def _at_time(day: date, clock: re.Match[str], calendar: Calendar) -> date:
    offset = "Z" if clock[1].isalpha() else clock[1]
    try:
        moment = datetime.fromisoformat(f"{day} {clock_time(clock[0])}{offset}")
    except ValueError:
        raise ValueError("has an impossible time of day") from None
    return _trading_date(moment, calendar)


def _trading_date(moment: datetime, calendar: Calendar) -> date:
    """Return an instant's date at the exchange. Midnight, locally or in UTC, stands for that date."""
    for view in (moment, moment.astimezone(UTC)):
        if view.time() == time():
            return view.date()
    return moment.astimezone(calendar.time_zone).date()
