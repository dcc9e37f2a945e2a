"""A selection, and what it says of itself: its warnings and its summary."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import pandas as pd

from dhng.checks.findings import notify
from dhng.checks.quote_cleaning import warn_of_doubts
from dhng.checks.quote_losses import Losses
from dhng.checks.quote_symbols import warn_of_american
from dhng.errors import Finding, Remedy
from dhng.io.options.layout import OptionTable, name_tables
from dhng.io.vendors.optionsdx import VOLUME_CAP

PANEL_COLUMNS = [
    *("date", "expiry", "kind", "strike", "days", "dtm", "years", "spot", "forward", "discount"),
    *("forward_source", "call_price", "implied_vol", "delta", "volume"),
]


@dataclass(frozen=True)
class Selection:
    """The options chosen from a set of files, with the record of how."""

    panel: pd.DataFrame  # the selected options, by date and expiry
    chains: pd.DataFrame  # on Wednesdays, all usable out-of-the-money quotes of one expiry
    passed: pd.DataFrame  # every quote that passes the filters, with a column `selected`
    attrition: pd.DataFrame  # by year: quotes read, removed at each step, and selected
    manifest: pd.DataFrame  # a row for each input table
    summary: dict[str, Any]


def warn_of_panel(panel: pd.DataFrame, sources: Sequence[OptionTable]) -> None:
    """Warn of what had to be assumed of the options that were selected."""
    name, profile = name_tables(sources), sources[0].profile
    # Whoever describes another market has said what the options are on.
    unnamed = [source for source in sources if not source.names_underlying and "spot" not in source.fields]
    if unnamed and profile.is_papers:
        cause = f"no column names the underlying, so these are taken as {profile.name} options"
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


def count_days(panel: pd.DataFrame, sources: Sequence[OptionTable], basis: str) -> dict[str, Any]:
    """Count the options of a panel in the order of dates, and its days. Simulated files change its basis."""
    first, last = panel["date"].iloc[[0, -1]]
    return {
        "basis": "simulated" if any(source.is_simulated for source in sources) else basis,
        "first": f"{first:%Y-%m-%d}",
        "last": f"{last:%Y-%m-%d}",
        "count": len(panel),
        "days": panel["date"].nunique(),
        "sessions": len(sources[0].profile.exchange.sessions(first, last)),
    }


def describe_quotes(panel: pd.DataFrame, sources: Sequence[OptionTable], losses: Losses) -> dict[str, Any]:
    """Count where the panel's quotes, forwards and rates came from, for the report."""

    def counts(column: pd.Series) -> dict[str, int]:
        return {str(name): int(count) for name, count in sorted(column.value_counts().items())}

    by_layout = counts(panel["source"].map({source.number: source.layout for source in sources}))
    has_one_price = [source.number for source in sources if "price" in source.fields]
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
        "forward_sources": counts(panel["forward_source"]),
        "rate_sources": counts(panel["rate_source"]),
    }
