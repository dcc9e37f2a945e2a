"""What a selection says of itself: its warnings, its manifest and its summary."""

from collections.abc import Mapping, Sequence
from typing import Any

import pandas as pd

from dhng.checks.findings import notify
from dhng.checks.quote_cleaning import warn_of_doubts
from dhng.checks.quote_losses import describe_losses
from dhng.checks.quote_symbols import warn_of_american
from dhng.errors import Finding, Remedy
from dhng.files import StrPath
from dhng.io.manifest import ManifestRow, manifest_frame
from dhng.io.options.layout import OptionTable, name_tables
from dhng.io.vendors.optionmetrics import COMPANIONS
from dhng.io.vendors.optionsdx import VOLUME_CAP
from dhng.panel.attrition import Attrition


def market_gap(attrition: Attrition, market: pd.DataFrame, ends: Mapping[str, str] | None) -> str:
    """Say why quotes have no market data, if they lie beyond either end of it."""
    if not len(days := attrition.days("no_market_data")):
        return ""
    first, last = str(days[0]), str(days[-1])
    if not ends:
        named = {"index": "close", "rate": "rate"}
        ends = {name: f"{market[column].dropna().index.max():%Y-%m-%d}" for name, column in named.items()}
    if short := [f"the {name.replace('_', ' ')} ends on {day}" for name, day in ends.items() if day < last]:
        return f"the quotes run to {last}, but {' and '.join(short)}, so get newer files of those"
    begins = f"{market.index.min():%Y-%m-%d}"
    return f"the quotes begin on {first}, but the market's series on {begins}" if first < begins else ""


def warn_of_panel(panel: pd.DataFrame, sources: Sequence[OptionTable]) -> None:
    """Warn of what had to be assumed of the options that were selected."""
    name, profile = name_tables(sources), sources[0].profile
    # Whoever describes another market has said what the options are on.
    unnamed = [source for source in sources if not source.names_underlying and "spot" not in source.fields]
    if unnamed and profile.is_papers:
        cause = f"no column names the underlying, which is taken to be the {profile.name}"
        notify(Finding("no_underlying", name_tables(unnamed), cause))
    if count := panel["volume"].isna().sum():
        cause = (
            f"no volume for {count:,} selected options, so the delta nearest 0.5 stands for the most traded"
        )
        remedy = Remedy(
            "if it has another name, map it (--column volume=NAME) with",
            {"reading.columns": {"volume": "COLUMN"}},
        )
        notify(Finding("no_volume", name, cause, remedy))
    if count := panel["is_tied"].sum():
        cause = (
            f"volumes cannot be ranked for {count:,} of {len(panel):,} selected options: OptionsDX leaves "
            f"those of {VOLUME_CAP:,} or more blank, so among them the delta nearest 0.5 is taken"
        )
        notify(Finding("volumes_unranked", name, cause))
    roots = {root for source in sources for root in source.roots}
    warn_of_american(name, roots, {style for source in sources for style in source.styles}, profile.exchange)
    warn_of_doubts(panel, name)


def manifest(inputs: Sequence[OptionTable], attrition: Attrition, root: StrPath | None) -> pd.DataFrame:
    """List each table with what became of its rows."""
    rows = []
    for source in inputs:
        table, notes, counts = source.table, list(source.notes), attrition.by_source[source.number]
        if source.layout not in COMPANIONS:
            notes += [f"removed: {removed}"] if (removed := describe_losses(counts)) else []
            notes.append(f"selected: {counts['selected']:,}")
        role = "companion" if source.layout in COMPANIONS else "options"
        first, last = ("" if day is None else str(day) for day in (source.first, source.last))
        part = "".join(f":{name}" for name in (table.member, table.sheet) if name)
        rows.append(
            ManifestRow(table.path, role, source.layout, source.rows, first, last, source.notes, notes, part)
        )
    return manifest_frame(rows, root)


def summarise(panel: pd.DataFrame, sources: Sequence[OptionTable], attrition: Attrition) -> dict[str, Any]:
    """Count the panel's options, days and sources, for the report."""

    def counts(column: pd.Series) -> dict[str, int]:
        return {str(name): int(count) for name, count in sorted(column.value_counts().items())}

    first, last = panel["date"].iloc[[0, -1]]
    by_layout = counts(panel["source"].map({source.number: source.layout for source in sources}))
    has_one_price = [source.number for source in sources if "price" in source.fields]
    return {
        "format_version": 1,
        "basis": "simulated" if sources[0].is_simulated else "real",
        "first": f"{first:%Y-%m-%d}",
        "last": f"{last:%Y-%m-%d}",
        "count": len(panel),
        "days": panel["date"].nunique(),
        "sessions": len(sources[0].profile.exchange.sessions(first, last)),
        "quotes_read": attrition.totals["read"],
        "quotes_passed": sum(attrition.totals[step] for step in ("not_most_liquid", "thinned", "selected")),
        # Each of the next four counts selected options.
        "without_volume": int(panel["volume"].isna().sum()),
        "tied_volume": int(panel["is_tied"].sum()),
        "without_bid_and_ask": int(panel["source"].isin(has_one_price).sum()),
        "saturday_listed": int((panel["to_saturday"] > 0).sum()),
        "layouts": list(by_layout),
        "count_by_layout": by_layout,
        "forward_sources": counts(panel["forward_source"]),
        "rate_sources": counts(panel["rate_source"]),
    }
