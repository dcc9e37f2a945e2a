"""The record of a selection: the quotes that each step removed, by year and by table."""

from collections import Counter, defaultdict
from typing import Any

import numpy as np
import pandas as pd

from dhng.arrays import Mask
from dhng.calendar import FIRST_DAY, LAST_DAY, ONE_DAY, Dates, as_days
from dhng.checks.quote_losses import STEPS, Losses

_DAYS = np.arange(FIRST_DAY, LAST_DAY + ONE_DAY)


class Attrition(Losses):
    """Losses that are also counted by `date`, and by `source`: the number of a quote's table."""

    def __init__(self) -> None:
        super().__init__()
        self.by_source: defaultdict[int, Counter[str]] = defaultdict(Counter)
        self._by_day = {step: np.zeros(len(_DAYS), int) for step in ("read", *STEPS, "selected")}

    def count(self, step: str, quotes: Any, which: Mask | slice = slice(None)) -> None:
        days = as_days(np.asarray(quotes["date"])[which]) - FIRST_DAY
        self.totals[step] += len(days)
        self._by_day[step] += np.bincount(days.astype(int), minlength=len(_DAYS))
        counts = np.bincount(np.asarray(quotes["source"])[which])
        for source in np.flatnonzero(counts).tolist():
            self.by_source[source][step] += int(counts[source])

    def days(self, step: str) -> Dates:
        """List the days on which a step took any quote."""
        return _DAYS[self._by_day[step] > 0]

    def table(self) -> pd.DataFrame:
        """Tabulate by year the quotes read, those removed by each step, and those selected."""
        counts = (
            pd.DataFrame(self._by_day).groupby(pd.DatetimeIndex(_DAYS, name="year").year.astype(int)).sum()
        )
        return counts[counts.any(axis=1)].reset_index()
