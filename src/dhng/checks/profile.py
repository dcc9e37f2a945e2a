"""Which market the data is of. Its defaults are the only place that knows the paper's."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields
from typing import Any

from dhng.checks.calendar import Calendar
from dhng.errors import InputError

SERIES = ("index", "total_return", "rate", "vix")
SETTLEMENTS = ("us", "close")


@dataclass(frozen=True)
class MarketProfile:
    """
    name        of the options' underlying
    calendar    the exchange, by its code in exchange_calendars
    series      those of SERIES that the market has; `vix` stands for any volatility index
    vix_name, rate_name  what the volatility index and the interest rate are called
    settlement  "us": third Fridays settle at the open unless marked otherwise; "close": all at the close
    """

    name: str = "S&P 500"
    calendar: str = "XNYS"
    series: Sequence[str] = SERIES
    vix_name: str = "VIX"
    rate_name: str = "three-month T-bill rate"
    settlement: str = "us"

    def __post_init__(self) -> None:
        object.__setattr__(self, "series", tuple(self.series))
        if not {"index", "rate"} <= set(self.series) <= set(SERIES):
            raise InputError("market.series must list index and rate, and may add total_return and vix")
        if self.settlement not in SETTLEMENTS:
            raise InputError(f"market.settlement must be {' or '.join(SETTLEMENTS)}, not {self.settlement!r}")

    @classmethod
    def from_config(cls, market: Mapping[str, Any]) -> "MarketProfile":
        """From the config's section `market`, whose other keys say how to read its files."""
        return cls(**{field.name: market[field.name] for field in fields(cls) if field.name in market})

    @property
    def exchange(self) -> Calendar:
        return Calendar(self.calendar)

    @property
    def is_papers(self) -> bool:
        """Whether published numbers can stand beside this market's."""
        return self.name == PAPER_MARKET.name


PAPER_MARKET = MarketProfile()
