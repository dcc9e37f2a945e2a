"""From option files and the market frame to the paper's daily panel."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import closing

import numpy as np
import pandas as pd

from dhng.checks.quote_losses import STEPS
from dhng.errors import Finding, InputError, Remedy
from dhng.files import StrPath
from dhng.io.options.layout import OptionTable
from dhng.io.options.reader import read_headers, read_quotes
from dhng.io.options.recognition import open_option_tables, tables_of
from dhng.io.options.spill import by_period
from dhng.io.vendors.optionmetrics import read_companions
from dhng.panel.attrition import Attrition
from dhng.panel.filters import screen, select_period
from dhng.panel.forwards import Forwards
from dhng.panel.records import PANEL_COLUMNS, Selection, count_days, describe_quotes, warn_of_panel
from dhng.panel.scope import Scope


def build_panel(paths: Iterable[StrPath], scope: Scope, root: StrPath | None = None) -> Selection:
    """Stream option files and companion tables, or folders of them, through the paper's selection.

    The manifest names files relative to `root`.
    """
    return select_tables(open_option_tables(paths, scope.reading, scope.profile), scope, root)


def select_tables(inputs: Sequence[OptionTable], scope: Scope, root: StrPath | None) -> Selection:
    """Make the selection from tables that are open already."""
    sources = tables_of("option quotes", inputs)
    read_headers(sources)
    if len(names := {source.is_simulated: source.table.name for source in sources}) > 1:
        cause = f"is simulated and {names[False]} is not; one panel cannot hold both"
        raise InputError(Finding("simulated_and_real", names[True], cause))
    forwards, attrition, parts = Forwards(scope, read_companions(inputs)), Attrition(), []
    with closing(by_period(_screened(sources, scope, attrition))) as periods:
        for quotes in periods:
            if found := select_period(quotes, sources, forwards, attrition):
                passed, chains = found
                parts.append((passed[passed["selected"]], _tidy(chains), _tidy(passed, "selected")))
    attrition.report(sources, scope)
    panel, chains, passed = (pd.concat(frames, ignore_index=True) for frames in zip(*parts, strict=True))
    warn_of_panel(panel, sources)
    summary = count_days(panel, sources, "real") | describe_quotes(panel, sources, attrition)
    return Selection(_tidy(panel), chains, passed, *attrition.records(inputs, root), summary)


def no_selection() -> Selection:
    """Return the selection of a run that has no options."""
    panel = _tidy(pd.DataFrame(columns=[*PANEL_COLUMNS, "put"], dtype=float))
    summary = {"basis": "missing", "note": "this run has no options", "count": 0, "days": 0}
    return Selection(panel, panel, panel.assign(selected=True), *Attrition().records([], None), summary)


def _screened(sources: Sequence[OptionTable], scope: Scope, attrition: Attrition) -> Iterator[pd.DataFrame]:
    """Yield the quotes that pass the first filters, and refuse a table whose strikes are on another scale."""
    for source in sources:
        for quotes in read_quotes(source, attrition):
            needed = quotes.drop(columns=["root", "open_interest", "exercise"], errors="ignore")
            yield attrition.drop(needed, **screen(needed, source, scope))
        counts, earlier = attrition.by_source[source.number], list(STEPS)[: list(STEPS).index("strike_range")]
        if 4 * counts["strike_range"] > 3 * (counts["read"] - sum(counts[step] for step in earlier)):
            remedy = Remedy(
                f"if these are {scope.profile.name} options, set reading.strike_scale (--strike-scale) to "
                "what the strikes were multiplied by"
            )
            cause = "most strikes are far from the index"
            raise InputError(Finding("strike_scale", source.table.name, cause, remedy))


def _tidy(quotes: pd.DataFrame, *more: str) -> pd.DataFrame:
    types = dict.fromkeys(("date", "expiry"), "datetime64[ns]") | {"kind": str, "forward_source": str}
    return quotes.assign(kind=np.where(quotes["put"], "put", "call"))[[*PANEL_COLUMNS, *more]].astype(types)
