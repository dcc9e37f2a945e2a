"""From option files and the market frame to the paper's daily panel."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from dhng.calendar import FIRST_DAY, LAST_DAY, Dates, as_days
from dhng.errors import InputError
from dhng.files import StrPath, atomic
from dhng.io.options.attrition import STEPS, Attrition
from dhng.io.options.companions import read_companions
from dhng.io.options.inputs import Input, checksums, describe_loss, manifest, name_tables, open_inputs
from dhng.io.options.quotes import check_header, read_quotes
from dhng.io.options.spill import Spill, rows
from dhng.panel.filters import PANEL_COLUMNS, screen, select_period
from dhng.panel.forwards import Forwards
from dhng.panel.remarks import market_gap, summarise, warn_of_losses, warn_of_panel
from dhng.settings.market import PAPER_MARKET, MarketProfile
from dhng.settings.options import ReadingSettings, SelectionSettings


@dataclass(frozen=True)
class Selection:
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

    def in_sample(self, dates: Dates) -> np.ndarray:
        return (dates >= as_days(self.start or FIRST_DAY)) & (dates <= as_days(self.end or LAST_DAY))

    def forwards(self, companions: Mapping[str, pd.DataFrame]) -> Forwards:
        return Forwards(self.market.sort_index(), companions, self.selection, self.profile.exchange)

    def report(self, sources: Sequence[Input], attrition: Attrition, is_empty: bool) -> None:
        """Warn of the quotes lost to faults, or refuse files of which nothing is left."""
        gap = market_gap(attrition, self.market, self.ends)
        if is_empty:
            cause = describe_loss(sources, attrition) + (f"; {gap}" if gap else "")
            raise InputError(f"{name_tables(sources)}: no option is selected; {cause}")
        warn_of_losses(sources, attrition, gap)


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
        open_inputs(paths, reading or ReadingSettings(), profile.exchange), scope, root, passed
    )


def select_inputs(
    inputs: Sequence[Input], scope: Scope, root: StrPath | None, passed: StrPath | None = None
) -> Selection:
    profile, selection = scope.profile, scope.selection
    sources = _quote_sources(inputs, profile)
    attrition, panels, chains = Attrition(), [], []
    with ThreadPoolExecutor(1) as pool, Spill() as spill, _parquet_writer(passed) as write:
        digests = pool.submit(checksums, inputs)
        forwards = scope.forwards(read_companions(inputs, profile.exchange))
        for source in sources:
            for quotes in read_quotes(source, profile, attrition):
                close, in_sample = forwards.close(quotes["date"]), scope.in_sample(quotes["date"])
                failing = screen(quotes, source, close, in_sample, selection, profile.exchange)
                spill.add(rows(quotes, attrition.remove(quotes, **failing)))
            _check_strikes(source, attrition, profile)
        for quotes in spill.periods():
            period = select_period(quotes, inputs, forwards, selection, attrition, passed is not None)
            panels += [period.panel] if len(period.panel) else []
            chains += [period.chains] if len(period.chains.columns) else []
            if period.passed is not None and len(period.passed):
                write(_tidy(period.passed).assign(selected=period.passed["selected"].to_numpy()))
        scope.report(sources, attrition, is_empty=not panels)
    panel, table = pd.concat(panels, ignore_index=True), attrition.table()
    warn_of_panel(panel, sources, profile)
    return Selection(
        _tidy(panel),
        _tidy(pd.concat(chains, ignore_index=True)),
        table,
        manifest(inputs, digests.result(), attrition, root),
        summarise(panel, inputs, table, profile),
    )


def _quote_sources(inputs: Sequence[Input], profile: MarketProfile) -> list[Input]:
    """The tables of quotes, with every header checked before the long read begins."""
    sources = [source for source in inputs if not source.is_companion]
    if not sources:
        raise InputError("none of the files holds option quotes")
    for source in sources:
        check_header(source, profile)
    if len({source.is_simulated for source in sources}) > 1:
        real, simulated = (
            next(s.table.name for s in sources if s.is_simulated == flag) for flag in (False, True)
        )
        raise InputError(f"{simulated} is simulated and {real} is not; one panel cannot hold both")
    return sources


def _check_strikes(source: Input, attrition: Attrition, profile: MarketProfile) -> None:
    """Refuse a file whose strikes are mostly on another scale than the index."""
    counts = attrition.by_source
    earlier = STEPS[: STEPS.index("strike_range")]
    tested = counts[source.number, "read"] - sum(counts[source.number, step] for step in earlier)
    if 4 * counts[source.number, "strike_range"] > 3 * tested:
        raise InputError(
            f"{source.table.name}: most strikes are far from the index; if these are {profile.name} options, "
            "set reading.strike_scale (--strike-scale) to what the strikes were multiplied by"
        )


@contextmanager
def _parquet_writer(path: StrPath | None) -> Iterator[Callable[[pd.DataFrame], None]]:
    """A function that appends a frame, so that no more than one period is ever in memory."""
    with ExitStack() as stack:
        writers: list[Any] = []

        def write(frame: pd.DataFrame) -> None:
            import pyarrow as pa
            from pyarrow import parquet

            table = pa.Table.from_pandas(frame, preserve_index=False)
            if path is not None and not writers:
                partial = stack.enter_context(atomic(path))
                writers.append(stack.enter_context(parquet.ParquetWriter(partial, table.schema)))
            writers[0].write_table(table)

        yield write


def _tidy(frame: pd.DataFrame) -> pd.DataFrame:
    types = dict.fromkeys(("date", "expiry"), "datetime64[ns]") | {"kind": str, "forward_source": str}
    return frame[PANEL_COLUMNS].astype(types)
