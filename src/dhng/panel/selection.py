"""From option files and the market frame to the paper's daily panel."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import ExitStack, closing
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from dhng.arrays import Mask
from dhng.calendar import FIRST_DAY, LAST_DAY, as_days
from dhng.checks.findings import notify
from dhng.checks.quote_losses import STEPS
from dhng.errors import Finding, InputError, Remedy
from dhng.files import StrPath, atomic
from dhng.io.options.layout import OptionTable, name_tables
from dhng.io.options.reader import nothing_left, read_header, read_quotes
from dhng.io.options.recognition import open_option_tables, tables_of
from dhng.io.options.spill import by_period
from dhng.io.vendors.optionmetrics import read_companions
from dhng.panel.attrition import Attrition
from dhng.panel.filters import screen, select_period
from dhng.panel.forwards import Forwards
from dhng.panel.records import manifest, market_gap, summarise, warn_of_panel
from dhng.settings.market import PAPER_MARKET, MarketProfile
from dhng.settings.options import ReadingSettings, SelectionSettings

PANEL_COLUMNS = [
    *("date", "expiry", "kind", "strike", "days", "dtm", "years", "spot", "forward", "discount"),
    *("forward_source", "call_price", "implied_vol", "delta", "volume"),
]
# Faults in the files, as opposed to the paper's filters. The user is told of these unasked.
_FAULTS = (
    "closed_day",
    "no_market_data",
    "false_expiry",
    "earlier_snapshot",
    "doubled",
    "conflicting",
    "no_forward",
)


@dataclass(frozen=True)
class Selection:
    """The options chosen from a set of files, with the record of how."""

    panel: pd.DataFrame  # the selected options, by date and expiry
    chains: pd.DataFrame  # on Wednesdays, all usable out-of-the-money quotes of one expiry
    attrition: pd.DataFrame  # by year: quotes read, removed at each step, and selected
    manifest: pd.DataFrame  # a row for each input table
    summary: dict[str, Any]


@dataclass(frozen=True)
class Scope:
    """The market that quotes are of, and which of them are wanted. `build_panel` describes the fields."""

    market: pd.DataFrame
    profile: MarketProfile
    selection: SelectionSettings
    start: str | None = None
    end: str | None = None
    ends: Mapping[str, str] | None = None

    def in_sample(self, dates: Any) -> Mask:
        return (as_days(dates) >= as_days(self.start or FIRST_DAY)) & (
            as_days(dates) <= as_days(self.end or LAST_DAY)
        )

    def forwards(self, companions: Mapping[str, pd.DataFrame]) -> Forwards:
        return Forwards(self.market.sort_index(), companions, self.selection, self.profile.exchange)

    def report(self, sources: Sequence[OptionTable], attrition: Attrition, is_empty: bool) -> None:
        """Warn of the quotes lost to faults, or refuse files of which nothing is left."""
        gap = market_gap(attrition, self.market, self.ends)
        if is_empty:
            raise nothing_left(sources, attrition, "no option is selected", gap)
        attrition.warn(name_tables(sources), _FAULTS, no_market_data=gap)
        if empty := [source for source in sources if not source.rows]:
            notify(Finding("no_rows", name_tables(empty), "no rows of data"))


def build_panel(
    paths: Iterable[StrPath],
    market: pd.DataFrame,
    reading: ReadingSettings | None = None,
    selection: SelectionSettings | None = None,
    start: str | None = None,
    end: str | None = None,
    root: StrPath | None = None,
    *,
    profile: MarketProfile = PAPER_MARKET,
    passed: StrPath | None = None,
    ends: Mapping[str, str] | None = None,
) -> Selection:
    """Stream option files and companion tables, or folders of them, through the paper's selection.

    market  by session: `close`, the daily `rate` and, for a trailing dividend yield, `price_return` and
            `total_return`
    root    the manifest names files relative to it
    passed  a Parquet file to write every quote that passes the filters to, with a column `selected`
    ends    each of the market's series' last day, to explain why later quotes are left out
    """
    scope = Scope(market, profile, selection or SelectionSettings(), start, end, ends)
    return select_inputs(
        open_option_tables(paths, reading or ReadingSettings(), profile), scope, root, passed
    )


def select_inputs(
    inputs: Sequence[OptionTable], scope: Scope, root: StrPath | None, passed: StrPath | None = None
) -> Selection:
    """Make the selection from tables that are open already."""
    sources = tables_of("option quotes", inputs)
    for source in sources:  # every header is checked before the long read begins
        read_header(source)
    if len(names := {source.is_simulated: source.table.name for source in sources}) > 1:
        cause = f"is simulated and {names[False]} is not; one panel cannot hold both"
        raise InputError(Finding("simulated_and_real", names[True], cause))
    forwards, attrition, panels, chains = scope.forwards(read_companions(inputs)), Attrition(), [], []
    with ExitStack() as stack:
        writer = None
        for quotes in stack.enter_context(closing(by_period(_screened(sources, scope, forwards, attrition)))):
            if (period := select_period(quotes, sources, forwards, attrition)) is None:
                continue
            panels.append(period.panel)
            chains.append(_tidy(period.chains))
            if passed is not None:  # a period at a time, so that no more is ever in memory
                import pyarrow as pa
                from pyarrow.parquet import ParquetWriter

                table = pa.Table.from_pandas(_tidy(period.passed, "selected"), preserve_index=False)
                writer = writer or stack.enter_context(
                    ParquetWriter(stack.enter_context(atomic(passed)), table.schema)
                )
                writer.write_table(table)
        scope.report(sources, attrition, is_empty=not attrition.totals["selected"])
    panel = pd.concat(panels, ignore_index=True)
    warn_of_panel(panel, sources)
    records = attrition.table(), manifest(inputs, attrition, root), summarise(panel, sources, attrition)
    return Selection(_tidy(panel), pd.concat(chains, ignore_index=True), *records)


def no_selection() -> Selection:
    """Return the selection of a run that has no options."""
    panel, attrition = _tidy(pd.DataFrame(columns=[*PANEL_COLUMNS, "put"], dtype=float)), Attrition()
    summary = {
        "format_version": 1,
        "basis": "missing",
        "note": "this run has no options",
        "count": 0,
        "days": 0,
    }
    return Selection(panel, panel, attrition.table(), manifest([], attrition, None), summary)


def _screened(
    sources: Sequence[OptionTable], scope: Scope, forwards: Forwards, attrition: Attrition
) -> Iterator[pd.DataFrame]:
    """Yield the quotes that pass the first filters, and refuse a table whose strikes are on another scale."""
    for source in sources:
        for quotes in read_quotes(source, attrition):
            failing = screen(quotes, source, forwards) | {"outside_sample": ~scope.in_sample(quotes["date"])}
            yield attrition.drop(
                quotes.drop(columns=["root", "open_interest", "exercise"], errors="ignore"), **failing
            )
        counts, earlier = attrition.by_source[source.number], list(STEPS)[: list(STEPS).index("strike_range")]
        if 4 * counts["strike_range"] > 3 * (counts["read"] - sum(counts[step] for step in earlier)):
            remedy = Remedy(
                f"if these are {scope.profile.name} options, set reading.strike_scale (--strike-scale) to "
                "what the strikes were multiplied by"
            )
            raise InputError(
                Finding("strike_scale", source.table.name, "most strikes are far from the index", remedy)
            )


def _tidy(quotes: pd.DataFrame, *more: str) -> pd.DataFrame:
    types = dict.fromkeys(("date", "expiry"), "datetime64[ns]") | {"kind": str, "forward_source": str}
    return quotes.assign(kind=np.where(quotes["put"], "put", "call"))[[*PANEL_COLUMNS, *more]].astype(types)
