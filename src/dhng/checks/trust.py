"""How a user overrules the checks."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from dhng.checks.dates import as_dates
from dhng.errors import InputError, Remedy
from dhng.settings.market import SERIES

_NAMES = {name: name for name in (*SERIES, "all")} | {"prices": "index", "returns": "index"}


def trusting(advice: str, *items: str | pd.Timestamp) -> Remedy:
    """Make the remedy of trusting these series or days."""
    return Remedy(advice, {"market.trust": [str(item).removesuffix(" 00:00:00") for item in items]})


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
        if isinstance(given, str) or not isinstance(given, Iterable):
            given = [] if given is None or given is False else ["all" if given is True else given]
        days, series = set(), set()
        for item in given:
            if str(item) in _NAMES:
                series.add(_NAMES[str(item)])
                continue
            try:
                days.add(as_dates(pd.Index([item]), "trust")[0])
            except InputError:
                raise InputError(
                    f"trust: {item} is neither a date as YYYY-MM-DD nor one of {', '.join(_NAMES)}"
                ) from None
        return cls(frozenset(days), frozenset(series))

    def whole(self, series: str) -> bool:
        return bool(self.series & {series, "all"})

    def covers(self, series: str, days: pd.DatetimeIndex) -> NDArray[np.bool_]:
        return np.asarray(days.isin(self.days) | (days <= self.until)) | self.whole(series)
