"""A selection, and what it says of itself: what became of the quotes, its warnings and its summary."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from dhng.arrays import Mask
from dhng.calendar import FIRST_DAY, LAST_DAY, ONE_DAY, as_days
from dhng.checks.quote_contradictions import warn_of_doubts
from dhng.checks.quote_losses import STEPS, Losses, describe_losses
from dhng.checks.quote_maturity import describe_calendar_end
from dhng.files import StrPath
from dhng.io.manifest import ManifestRow, manifest_frame
from dhng.io.options.reader import refuse_nothing_left
from dhng.io.options.tables import OptionTable, origin_of
from dhng.io.vendors.optionmetrics import COMPANIONS
from dhng.io.vendors.optionsdx import VOLUME_CAP
from dhng.panel.scope import Scope

PANEL_COLUMNS = [
    "date",
    "expiry",
    "kind",
    "strike",
    "days",
    "dtm",
    "years",
    "spot",
    "forward",
    "discount",
    "forward_source",
    "call_price",
    "implied_vol",
    "delta",
    "volume",
]
PANEL_TYPES = {"date": "datetime64[ns]", "expiry": "datetime64[ns]", "kind": str, "forward_source": str}
_DAYS = np.arange(FIRST_DAY, LAST_DAY + ONE_DAY)
# Faults in the files, as opposed to the paper's filters. The user is told of these unasked.
_FAULTS = (
    "closed_day",
    "no_market_data",
    "false_expiry",
    "beyond_calendar",
    "earlier_snapshot",
    "doubled",
    "conflicting",
    "repeated_day",
    "no_forward",
)


@dataclass(frozen=True)
class Selection:
    """The options chosen from a set of files, with the record of how."""

    panel: pd.DataFrame  # the selected options, by date and expiry
    chains: pd.DataFrame  # on Wednesdays, all usable out-of-the-money quotes of one expiry
    passed: pd.DataFrame  # every quote that passes the filters, with a column `selected`
    attrition: pd.DataFrame  # by year: quotes read, removed at each step, and selected
    manifest: pd.DataFrame  # a row for each input table
    summary: dict[str, Any]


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
        calendar_end = describe_calendar_end(scope.calendar) if self.totals["beyond_calendar"] else ""
        if not self.totals["selected"]:
            refuse_nothing_left(sources, self, "no option is selected", gap or calendar_end)
        self.warn(origin_of(sources), _FAULTS, no_market_data=gap, beyond_calendar=calendar_end)
        if empty := [source for source in sources if not source.rows]:
            origin_of(empty).warn("no_rows", "no rows of data")

    def records(
        self, inputs: Sequence[OptionTable], root: StrPath | None
    ) -> tuple[pd.DataFrame, pd.DataFrame]:
        """Return the counts by year, and the manifest, which has them by table."""
        years = pd.DatetimeIndex(_DAYS, name="year").year.astype(int)
        counts = pd.DataFrame(self._by_day).groupby(years).sum()
        manifest = manifest_frame([self._manifest_row(source) for source in inputs], root)
        return counts[counts.any(axis=1)].reset_index(), manifest

    def _manifest_row(self, source: OptionTable) -> ManifestRow:
        table = source.table
        remarks = list(source.notes)
        counts = self.by_source[source.number]
        role = "companion" if source.layout in COMPANIONS else "options"
        notes = list(remarks)
        if role == "options":
            if removed := describe_losses(counts):
                notes.append(f"removed: {removed}")
            notes.append(f"selected: {counts['selected']:,}")
        part = "".join(f":{name}" for name in (table.member, table.sheet) if name)
        return ManifestRow(
            path=table.path,
            role=role,
            layout=source.layout,
            rows=source.rows,
            days=source.days,
            remarks=remarks,
            notes=notes,
            part=part,
        )

    def _market_gap(self, scope: Scope) -> str:
        """Say why quotes have no market data, if they lie beyond either end of it."""
        if not len(days := _DAYS[self._by_day["no_market_data"] > 0]):
            return ""
        first = str(days[0])
        last = str(days[-1])
        begins = f"{scope.market.index.min():%Y-%m-%d}"
        ends = (f"the {name} ends on {day}" for name, day in scope.ends.items() if day < last)
        if short := " and ".join(ends).replace("_", " "):
            return f"the quotes run to {last}, but {short}, so get newer files of those"
        if first < begins:
            return f"the quotes begin on {first}, but the market's series on {begins}"
        return ""


def warn_of_panel(panel: pd.DataFrame, sources: Sequence[OptionTable]) -> None:
    """Warn of what had to be assumed of the options that were selected."""
    origin = origin_of(sources)
    market = sources[0].market
    # Whoever describes another market has said what the options are on.
    unnamed = [source for source in sources if not source.names_underlying and "spot" not in source.fields]
    if unnamed and market.is_papers:
        cause = f"no column names the underlying, so these are taken as {market.name} options"
        origin_of(unnamed).warn("no_underlying", cause)
    if count := panel["volume"].isna().sum():
        cause = (
            f"no volume for {count:,} selected options, so the delta nearest 0.5 stands for the most traded"
        )
        advice = "if it has another name, map it (--column volume=NAME) with"
        origin.warn("no_volume", cause, advice, {"reading.columns": {"volume": "COLUMN"}})
    if count := panel["is_tied"].sum():
        cause = (
            f"volumes cannot be ranked for {count:,} of {len(panel):,} selected options: OptionsDX leaves "
            f"those of {VOLUME_CAP:,} or more blank, so among them the delta nearest 0.5 is taken"
        )
        origin.warn("volumes_unranked", cause)
    warn_of_doubts(panel, origin)


def count_days(panel: pd.DataFrame, sources: Sequence[OptionTable], basis: str) -> dict[str, Any]:
    """Count the options of a panel in the order of dates, and its days. Simulated files change its basis."""
    first, last = panel["date"].iloc[[0, -1]]
    return {
        "basis": "simulated" if any(source.table.is_simulated for source in sources) else basis,
        "first": f"{first:%Y-%m-%d}",
        "last": f"{last:%Y-%m-%d}",
        "count": len(panel),
        "days": panel["date"].nunique(),
        "sessions": len(sources[0].market.exchange.sessions(first, last)),
    }


def describe_quotes(panel: pd.DataFrame, sources: Sequence[OptionTable], losses: Losses) -> dict[str, Any]:
    """Count where the panel's quotes, forwards and rates came from, for the report."""

    def counts(column: pd.Series) -> dict[str, int]:
        return {str(name): int(count) for name, count in sorted(column.value_counts().items())}

    by_layout = counts(panel["source"].map({source.number: source.layout for source in sources}))
    has_one_price = [source.number for source in sources if source.has_one_price]
    return {
        "quotes_read": losses.totals["read"],
        "quotes_passed": sum(losses.totals[step] for step in ("not_most_liquid", "thinned", "selected")),
        # Each of the next four counts selected options.
        "without_volume": int(panel["volume"].isna().sum()),
        "tied_volume": int(panel["is_tied"].sum()),
        "without_bid_and_ask": int(panel["source"].isin(has_one_price).sum()),
        "saturday_listed": int((panel["to_saturday"] > 0).sum()),
        "layouts": list(by_layout),
        "count_by_layout": by_layout,
        "forward_sources": counts(panel["forward_source"].astype(str)),
        "rate_sources": counts(panel["rate_source"].astype(str).mask(panel["has_own_discount"], "given")),
    }
