"""Counting the quotes that each step removes."""

from collections import Counter

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

# In the order applied. A quote is counted at the first step that removes it.
STEPS = (
    "other_underlying",
    "not_standard",
    "false_expiry",
    "before_close",
    "outside_sample",
    "closed_day",
    "no_market_data",
    "strike_range",
    "strike_step",
    "maturity",
    "no_price",
    "zero_quote",
    "crossed_quote",
    "other_layout",
    "doubled",
    "conflicting",
    "no_forward",
    "in_the_money",
    "volume",
    "price",
    "no_implied_vol",
    "delta",
    "not_most_liquid",
    "thinned",
)


def tally_of(dates: ArrayLike, sources: ArrayLike) -> np.ndarray:
    """The fields by which Attrition counts, for rows that are not quotes."""
    tally = np.zeros(np.size(dates), [("date", "datetime64[D]"), ("source", np.int32)])
    tally["date"], tally["source"] = np.asarray(dates), np.asarray(sources)
    return tally


class Attrition:
    """Counts by year and by source, the number of the table that a quote came from."""

    def __init__(self) -> None:
        self.by_year: Counter[tuple[int, str]] = Counter()
        self.by_source: Counter[tuple[int, str]] = Counter()
        self.spans: dict[str, tuple[np.datetime64, np.datetime64]] = {}  # each step's first and last day

    def count(self, step: str, quotes: np.ndarray, which: NDArray[np.bool_] | slice = slice(None)) -> None:
        """`step` is one of STEPS, `read` or `selected`."""
        days, sources = quotes["date"][which].astype(np.int64), quotes["source"][which]
        if not len(days):
            return
        ends = [*np.array([days.min(), days.max()], "datetime64[D]"), *self.spans.get(step, ())]
        self.spans[step] = min(ends), max(ends)
        per_day = np.bincount(days - days.min())
        years = (np.arange(len(per_day)) + days.min()).astype("datetime64[D]").astype("datetime64[Y]")
        for counter, counts, first in (
            (self.by_year, np.bincount((years - years[0]).astype(int), per_day), years[0].astype(int) + 1970),
            (self.by_source, np.bincount(sources - sources.min()), sources.min()),
        ):
            for position in np.flatnonzero(counts):
                counter[int(first + position), step] += int(counts[position])

    def remove(self, quotes: np.ndarray, **failing: NDArray[np.bool_]) -> NDArray[np.bool_]:
        """Count each quote at the first step that it fails, and return which fail none."""
        kept = np.ones(len(quotes), dtype=bool)
        for step in sorted(failing, key=STEPS.index):
            self.count(step, quotes, kept & failing[step])
            kept &= ~failing[step]
        return kept

    def table(self) -> pd.DataFrame:
        """One row a year: the quotes read, those removed by each step, and those selected."""
        years = sorted({year for year, _ in self.by_year})
        counts = {step: [self.by_year[year, step] for year in years] for step in ("read", *STEPS, "selected")}
        return pd.DataFrame({"year": years} | counts)

    def describe(self, source: int | None = None) -> str:
        """The steps that removed any quote, of one source or of all."""
        totals = self.table().sum() if source is None else {s: self.by_source[source, s] for s in STEPS}
        return ", ".join(f"{step} {totals[step]:,.0f}" for step in STEPS if totals[step])
