"""What a table's header says of each column: which hold dates, and which series the others hold."""

import re
from collections.abc import Callable
from dataclasses import dataclass

from dhng.checks.column import Column
from dhng.checks.units import SIMPLE_RETURNS
from dhng.io.daily.identity import TOTAL_INDEX, first_role
from dhng.io.formats.header import column_key
from dhng.io.formats.table import Table
from dhng.labels import SIMULATED_MARK

DATE = r"(dly)?caldt|dates?|(observation|trade|trading|price)date|datetime|timestamp"


@dataclass(frozen=True)
class SeriesLayout:
    """How a vendor lays out daily series.

    marks     patterns that must each match a heading in full, without case, spaces or punctuation
    close     the words that head a column of closes; the other words over it name the series
    adjusted  those for closes adjusted for dividends, which serve where there is no plain close
    total     those for the series' total return index
    read      where the header is not enough: takes the DatedRows and the settings, and gives series by role
    """

    name: str
    marks: tuple[str, ...]
    close: str = "close"
    adjusted: str = "adj(usted)? ?close"
    total: str = ""
    read: Callable[..., dict[str, Column]] | None = None


PLAIN = SeriesLayout("plain", (DATE,))

# Names that say what kind of series a column is, but not of which market. They include our own output's.
_KINDS = {
    "total_return_index": "totalreturnindex",
    "total_return": "totalreturns?|dlytotret|[ve]wretd|dlyret",
    "price_return": "(price|log|simple|daily)?returns?|retx?|dlyprcret|sprtrn|pctchange",
    "rate_percent": "rate(percent)?|rf|riskfree(rate)?",
}
# The words of columns that come with a series, but are not wanted.
_OTHER_FIELDS = re.compile(r"\b(open|high|low|volume|c?vol|change|dividends|stock splits|capital gains)\b")
ROW_LABELS = ("column1", "index", "name", "code", "time", "day")


@dataclass(frozen=True)
class Candidate:
    """A column of values, which may be the series that is wanted.

    labels    what the header calls it, by any of which a user may choose it
    role      the series that those identify: a key of identity.DESCRIPTIONS
    kind      the role that a name such as `rate` suggests, if the user gives the file for that purpose
    is_close  whether it is headed as a close, so that a title or the file's name may say of what
    adjusted  the column of the same closes adjusted for dividends
    symbol    in a long table, that of the series' rows
    """

    column: str
    labels: tuple[str, ...]
    role: str | None = None
    kind: str | None = None
    is_close: bool = False
    is_total: bool = False
    adjusted: str | None = None
    symbol: str | None = None


def is_date_column(table: Table, column: str) -> bool:
    """Return True if a column is named as dates, even as `Date.1` or `VIX Date`."""
    return any(
        re.fullmatch(rf"({DATE})\d*", column_key(cell)) or "date" in _words(cell).split()
        for cell in table.headings(column)
    )


def date_columns(table: Table) -> list[str]:
    """Return the columns named as dates, or else that of the rows' labels."""
    named = [column for column in table.labels if is_date_column(table, column)]
    if named:
        return named
    position = next((i for i, key in enumerate(table.columns) if key in ROW_LABELS), 0)
    return [table.labels[position]]


def symbol_column(table: Table) -> str | None:
    """Return the column of symbols of a long table, which has a row for each series and day."""
    column = table.find("symbol", "ticker")
    return column if column and table.label(column) not in date_columns(table) else None


def value_columns(table: Table) -> list[str]:
    dates = date_columns(table)
    skipped = {column_key(name) for name in (SIMULATED_MARK, symbol_column(table) or "")}
    # Beside a named date, a column without a name holds row numbers, or stands between two series.
    unnamed = r"column1|index" if len(dates) == 1 else r"column\d+"
    if is_date_column(table, dates[0]):
        skipped |= {key for key in map(column_key, table.labels) if re.fullmatch(unnamed, key)}
    return [column for column in table.labels if column not in dates and column_key(column) not in skipped]


def find_candidates(table: Table, layout: SeriesLayout = PLAIN) -> list[Candidate]:
    """Return a candidate for each series in the table."""
    closes: dict[tuple[str, ...], dict[str, str]] = {}  # by the words that name a series, its fields' columns
    others = []
    for column in value_columns(table):
        cells = table.headings(column)
        if found := _field(cells, layout):
            field, symbols = found
            closes.setdefault(symbols, {}).setdefault(field, column)
        else:
            key = column_key(cells[-1])
            kind = next((kind for kind, names in _KINDS.items() if re.fullmatch(names, key)), None)
            role = None if _OTHER_FIELDS.search(_words(" ".join(cells))) else first_role(reversed(cells))
            own_name_first = sorted(cells, key=lambda cell: cell != column)
            others.append(Candidate(column, tuple(own_name_first), role, kind))
    candidates = []
    for symbols, fields in closes.items():
        role = first_role(reversed(symbols))
        if column := fields.get("close", fields.get("adjusted", "")):
            adjusted = fields.get("adjusted") if "close" in fields else None
            # The cell that names the series comes first, for messages.
            named = sorted(
                table.headings(column), key=lambda cell: not any(s in _words(cell) for s in symbols)
            )
            candidates.append(
                Candidate(column, (*named, *symbols), role, is_close=not role, adjusted=adjusted)
            )
        if column := fields.get("total", ""):
            role = TOTAL_INDEX if role in ("close", TOTAL_INDEX) else None
            candidates.append(Candidate(column, table.headings(column), role, TOTAL_INDEX, is_total=True))
    if () in closes:  # beside a plain Close, `Prev Close` is no second series
        candidates = [
            each for each in candidates if each.role or each.is_total or each.column in closes[()].values()
        ]
    elif not closes and len(others) > 1:
        others = [each for each in others if not _OTHER_FIELDS.search(_words(" ".join(each.labels)))]
    return candidates + [each for each in others if each.role or each.kind or not closes]


def unit_of(table: Table, column: str) -> str | None:
    """Return the unit of a column of returns or rates, where its name states it."""
    name = table.names[table.position(column)]
    key = column_key(name)
    if SIMPLE_RETURNS.fullmatch(key):
        return "simple"
    if ("%" in name and key in ("change", "chg")) or key == "chgpct1d":
        return "simple percent"
    if "%" in name or "percent" in key:
        return "percent"
    return "log" if "log" in key else None


def _words(text: str) -> str:
    return " ".join(re.findall(r"[^\W_]+", text.lower()))


def _field(cells: tuple[str, ...], layout: SeriesLayout) -> tuple[str, tuple[str, ...]] | None:
    """Return the layout's field that these headings name, and the words that are left in each."""
    for field in ("total", "adjusted", "close"):
        if pattern := getattr(layout, field):
            left = [re.subn(rf"\b(?:{pattern})\b", "", _words(cell)) for cell in cells]
            if any(count for _, count in left):
                return field, tuple(words.strip() for words, _ in left if words.strip())
    return None
