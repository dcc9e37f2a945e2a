"""A table of options, with its settings and what reading it has shown."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from dhng.calendar import Dates
from dhng.checks.findings import Origin
from dhng.io.formats.table import Block, Table
from dhng.settings.market import PAPER_MARKET, MarketSettings
from dhng.settings.options import ReadingSettings

# The calendar that stands in for an exchange which the data do not show.
ANY_WEEKDAY = "24/5"


@dataclass
class OptionTable:
    """A table of quotes, a surface or a companion. `number` tells it from the others that are read."""

    number: int
    table: Table
    layout: str
    reading: ReadingSettings
    market: MarketSettings
    by_side: dict[str, dict[str, str]] = field(default_factory=dict)  # the columns, once the header is read
    constants: dict[str, Any] = field(default_factory=dict)  # the fields that hold for every row
    rows: int = 0
    days: set[str] = field(default_factory=set)  # among them the first and the last
    notes: dict[str, None] = field(default_factory=dict)  # for the manifest
    american: set[str] = field(default_factory=set)  # the underlyings of American quotes; "" if unnamed
    others: set[str] = field(default_factory=set)  # the underlyings that were passed over

    @property
    def fields(self) -> set[str]:
        return set(self.by_side["c"])

    @property
    def names_underlying(self) -> bool:
        return bool(self.fields & {"secid", "underlying", "issuer", "symbol"})

    @property
    def has_one_price(self) -> bool:
        """Whether a single price, such as a close, stands for bid and ask."""
        columns = self.by_side["c"]
        return "bid" in columns and columns["bid"] == columns.get("ask")

    @property
    def may_be_us(self) -> bool:
        """Whether the exchange is New York's or is unknown, so that roots are read as US ones."""
        return self.market.calendar in (PAPER_MARKET.calendar, ANY_WEEKDAY)

    @property
    def is_described(self) -> bool:
        """Whether the market's settings describe these options.

        They do not where a user gave another exchange's calendar, and left the rest as for the S&P 500.
        """
        return self.market.calendar == PAPER_MARKET.calendar or not self.market.is_papers

    def note(self, text: str) -> None:
        self.notes[text] = None

    def dates(self, block: Block, column: str, monthly: bool = False) -> Dates:
        """Read dates that must be there, and within the calendar's years."""
        dates = block.dates(column, required=True, monthly=monthly)
        outside = ~self.market.exchange.covers(dates)
        cause = f"{self.table.label(column)} reads as {dates[outside.argmax()]}, which is outside 1970-2060"
        block.refuse(outside, None, cause)
        return dates

    def count_rows(self, dates: Dates) -> None:
        """Count rows with these dates as read."""
        self.rows += len(dates)
        self.days |= {str(dates.min()), str(dates.max())}


def origin_of(sources: Sequence[OptionTable]) -> Origin:
    """Name the first table, and count the rest."""
    first = sources[0].table
    return first if len(sources) == 1 else Origin(f"{first.name} and {len(sources) - 1} more")
