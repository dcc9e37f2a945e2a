"""The steps at which quotes are left out, and how many each step took."""

from collections import Counter
from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd

from dhng.arrays import Mask
from dhng.checks.findings import Origin

# In the order applied, each with the words for the quotes that it removes.
STEPS = {
    "other_underlying": "on another underlying",
    "not_standard": "that are not standard contracts",
    "false_expiry": "whose expiry the vendor is known to have misdated",
    "before_close": "taken before the close",
    "outside_sample": "outside the sample",
    "closed_day": "dated on days when the exchange was closed",
    "no_market_data": "dated on days that the index or rate series does not cover",
    "strike_range": "with a strike out of all proportion to the underlying",
    "strike_step": "with a strike that was never listed",
    "maturity": "that have expired or are about to, or whose maturity is out of range",
    "beyond_calendar": "whose trading days to expiry cannot be counted",
    "no_price": "without a price",
    "zero_quote": "with a bid, ask or price of zero",
    "crossed_quote": "with a bid above the ask",
    "other_layout": "of days that another vendor's files cover",
    "earlier_snapshot": "taken earlier in the day than the last snapshot",
    "doubled": "that repeat another row",
    "conflicting": "that contradict another row for the same contract",
    "repeated_day": "of days that repeat every price of the day before",
    "no_forward": "without a forward that agrees with the spot, the close and put-call parity",
    "in_the_money": "in the money",
    "volume": "that did not trade that day",
    "price": "below the lowest price",
    "no_implied_vol": "without an implied volatility from 0.5% to 500%",
    "delta": "outside the range of deltas",
    "not_most_liquid": "that are not their expiry's most traded",
    "thinned": "of expiries that were thinned out",
}


class Losses:
    """Counts of quotes by step, which is one of STEPS, `read` or `selected`.

    Quotes are a frame or a dict of columns. Given `row_name`, such as "row", a warning also names the `line`
    of the first quote that was lost.
    """

    def __init__(self, row_name: str | None = None) -> None:
        self.totals: Counter[str] = Counter()
        self._row_name = row_name
        self._first_lines: dict[str, Any] = {}

    def count(self, step: str, quotes: Any, which: Mask | slice = slice(None)) -> None:
        """Count the quotes, or those that `which` picks, at a step."""
        count = len(np.asarray(quotes["date"])[which])
        self.totals[step] += count
        if count and self._row_name:
            self._first_lines.setdefault(step, np.asarray(quotes["line"])[which][0])

    def remove(self, quotes: Any, **failing: Any) -> Mask:
        """Count each quote at the first step that it fails, and return True where it fails none."""
        kept = np.ones(len(quotes["date"]), dtype=bool)
        for step in sorted(failing, key=list(STEPS).index):
            if (lost := kept & np.asarray(failing[step])).any():
                self.count(step, quotes, lost)
                kept &= ~lost
        return kept

    def drop(self, quotes: pd.DataFrame, **failing: Any) -> pd.DataFrame:
        """Return the quotes that fail none of these steps, and count the others."""
        kept = self.remove(quotes, **failing)
        return quotes if kept.all() else quotes[kept]

    def warn(self, origin: Origin, steps: Iterable[str] = STEPS, **advice: str) -> None:
        """Warn of each of these steps that took any quote, with the `advice` given under its name."""
        for step in (step for step in steps if self.totals[step]):
            cause = f"left out {self.totals[step]:,} of {self.totals['read']:,} quotes, those {STEPS[step]}"
            if self._row_name:
                cause += f" (first: {self._row_name} {self._first_lines[step]})"
            origin.warn(step, cause, advice.get(step))


def describe_losses(counts: Counter[str]) -> str:
    """List the steps that took any quote, with their counts."""
    return ", ".join(f"{step} {counts[step]:,}" for step in STEPS if counts[step])
