"""What a user states of a series, and how that overrules the checks."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from dhng.arrays import Mask
from dhng.calendar import Calendar
from dhng.checks.dates import as_dates
from dhng.checks.findings import Origin
from dhng.errors import InputError
from dhng.settings.market import SERIES, MarketSettings

_NAMES = {name: name for name in (*SERIES, "all")} | {"prices": "index", "returns": "index"}


def trusting(*items: str | pd.Timestamp) -> dict[str, list[str]]:
    """Return the setting that trusts these series or days, for a remedy."""
    return {"market.trust": [str(item).removesuffix(" 00:00:00") for item in items]}


@dataclass(frozen=True)
class Trust:
    """The days and the whole series that the user vouches for, however odd they look.

    Days up to `until` have passed the checks before.
    """

    days: frozenset[pd.Timestamp] = frozenset()
    series: frozenset[str] = frozenset()
    until: pd.Timestamp = pd.Timestamp.min

    @classmethod
    def of(cls, given: Any) -> "Trust":
        """Make one from a date, the name of a series, "all", or a list of these."""
        if given is None or given is False:
            given = []
        elif given is True:
            given = ["all"]
        elif isinstance(given, str) or not isinstance(given, Iterable):
            given = [given]
        days = set()
        series = set()
        for item in given:
            if str(item) in _NAMES:
                series.add(_NAMES[str(item)])
                continue
            try:
                days.add(as_dates(pd.Index([item]), "trust")[0])
            except InputError:
                cause = f"{item} is neither a date as YYYY-MM-DD nor one of {', '.join(_NAMES)}"
                Origin("trust").refuse("bad_date", cause)
        return cls(frozenset(days), frozenset(series))

    def whole(self, series: str) -> bool:
        """Return True if every day of this series is trusted."""
        return bool(self.series & {series, "all"})

    def covers(self, series: str, days: pd.DatetimeIndex) -> Mask:
        return np.asarray(days.isin(self.days) | (days <= self.until)) | self.whole(series)


@dataclass(frozen=True)
class Rules:
    """What the user has stated. None and "auto" leave it to the layout, and then to the values."""

    calendar: Calendar | None = None
    trust: Trust = field(default_factory=Trust)
    percent: bool | None = None
    simple: bool | None = None
    rate_unit: str = "auto"
    likely_calendar: Calendar | None = None  # as earlier days showed it

    @classmethod
    def of(cls, market: MarketSettings) -> "Rules":
        return cls(market.exchange, Trust.of(market.trust), rate_unit=market.rate_unit)
