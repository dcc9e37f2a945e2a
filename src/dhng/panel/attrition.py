"""What became of the quotes: how many each step removed, by year and by table."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from dhng.arrays import Mask
from dhng.calendar import FIRST_DAY, LAST_DAY, ONE_DAY, as_days
from dhng.checks.findings import notify
from dhng.checks.quote_losses import STEPS, Losses, describe_losses
from dhng.errors import Finding
from dhng.files import StrPath
from dhng.io.manifest import ManifestRow, manifest_frame
from dhng.io.options.layout import OptionTable, name_tables
from dhng.io.options.reader import nothing_left
from dhng.io.vendors.optionmetrics import COMPANIONS
from dhng.panel.scope import Scope

_DAYS = np.arange(FIRST_DAY, LAST_DAY + ONE_DAY)
# Faults in the files, as opposed to the paper's filters. The user is told of these unasked.
_FAULTS = (
    *("closed_day", "no_market_data", "false_expiry", "earlier_snapshot", "doubled", "conflicting"),
    "no_forward",
)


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

    def report(self, sources: Sequence[OptionTable], scope: Scope) -> None:
        """Warn of the quotes lost to faults, or refuse files of which nothing is left."""
        gap = self._market_gap(scope)
        if not self.totals["selected"]:
            raise nothing_left(sources, self, "no option is selected", gap)
        self.warn(name_tables(sources), _FAULTS, no_market_data=gap)
        if empty := [source for source in sources if not source.rows]:
            notify(Finding("no_rows", name_tables(empty), "no rows of data"))

    def records(
        self, inputs: Sequence[OptionTable], root: StrPath | None
    ) -> tuple[pd.DataFrame, pd.DataFrame]:
        """Return the counts by year, and the manifest, which has them by table."""
        years = pd.DatetimeIndex(_DAYS, name="year").year.astype(int)
        counts = pd.DataFrame(self._by_day).groupby(years).sum()
        manifest = manifest_frame([self._manifest_row(source) for source in inputs], root)
        return counts[counts.any(axis=1)].reset_index(), manifest

    def _manifest_row(self, source: OptionTable) -> ManifestRow:
        table, notes, counts = source.table, list(source.notes), self.by_source[source.number]
        role = "companion" if source.layout in COMPANIONS else "options"
        if role == "options":
            notes += [f"removed: {removed}"] if (removed := describe_losses(counts)) else []
            notes.append(f"selected: {counts['selected']:,}")
        first, last = ("" if day is None else str(day) for day in (source.first, source.last))
        part = "".join(f":{name}" for name in (table.member, table.sheet) if name)
        return ManifestRow(
            table.path, role, source.layout, source.rows, first, last, source.notes, notes, part
        )

    def _market_gap(self, scope: Scope) -> str:
        """Say why quotes have no market data, if they lie beyond either end of it."""
        if not len(days := _DAYS[self._by_day["no_market_data"] > 0]):
            return ""
        first, last, begins = str(days[0]), str(days[-1]), f"{scope.market.index.min():%Y-%m-%d}"
        ends = (
            f"the {name.replace('_', ' ')} ends on {day}" for name, day in scope.ends.items() if day < last
        )
        if short := " and ".join(ends):
            return f"the quotes run to {last}, but {short}, so get newer files of those"
        return f"the quotes begin on {first}, but the market's series on {begins}" if first < begins else ""
