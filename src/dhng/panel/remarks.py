"""What a selection says of itself: its warnings and its summary."""

from collections.abc import Mapping, Sequence
from typing import Any

import pandas as pd

from dhng.checks.findings import notify
from dhng.checks.quote_checks import FAULTS, doubts
from dhng.io.options.attrition import Attrition
from dhng.io.options.conventions import OPTIONSDX_VOLUME_CAP
from dhng.io.options.inputs import Input, name_tables
from dhng.settings.market import MarketProfile

# Faults in the files, as opposed to the paper's filters. The user is told of these unasked.
_LOSSES = {
    "closed_day": "dated on days when the exchange was closed",
    "no_market_data": "dated on days that the index or rate series does not cover",
    "false_expiry": "whose expiry the vendor is known to have misdated",
    "doubled": FAULTS["doubled"],
    "conflicting": FAULTS["conflicting"],
    "no_forward": "for which none of selection.forward_sources gives a forward",
}


def market_gap(attrition: Attrition, market: pd.DataFrame, ends: Mapping[str, str] | None) -> str:
    """Why quotes have no market data, if they lie beyond either end of it."""
    if "no_market_data" not in attrition.spans:
        return ""
    first, last = map(str, attrition.spans["no_market_data"])
    if not ends:
        named = {"index": "close", "rate": "rate"}
        ends = {name: f"{market[column].dropna().index.max():%Y-%m-%d}" for name, column in named.items()}
    if short := [f"the {name.replace('_', ' ')} ends on {day}" for name, day in ends.items() if day < last]:
        return f"the quotes run to {last}, but {' and '.join(short)}, so get newer files of those"
    begins = f"{market.index.min():%Y-%m-%d}"
    return f"the quotes begin on {first}, but the market's series on {begins}" if first < begins else ""


def warn_of_losses(sources: Sequence[Input], attrition: Attrition, gap: str = "") -> None:
    totals = attrition.table().sum()
    for step, cause in _LOSSES.items():
        if totals[step]:
            why = f"; {gap}" if gap and step == "no_market_data" else ""
            notify(f"{name_tables(sources)}: left out {totals[step]:,.0f} quotes {cause}{why}")
    if empty := [source.table.name for source in sources if not source.rows]:
        notify(f"{len(empty)} option files have no rows of data, such as {empty[0]}")


def warn_of_panel(panel: pd.DataFrame, sources: Sequence[Input], profile: MarketProfile) -> None:
    # Whoever describes another market has said what the options are on.
    unnamed = [source for source in sources if not source.names_underlying and "spot" not in source.fields]
    if unnamed and profile.is_papers:
        notify(
            f"{name_tables(unnamed)}: no column names the underlying, which is taken to be the {profile.name}"
        )
    if count := panel["volume"].isna().sum():
        notify(
            f"{name_tables(sources)}: no volume for {count:,} selected options, so the delta nearest 0.5 "
            "stands for the most traded; if the volume has another name, map it in reading.columns "
            "(--column volume=NAME)"
        )
    if count := panel["is_tied"].sum():
        notify(
            f"volumes cannot be ranked for {count:,} of {len(panel):,} selected options: OptionsDX leaves "
            f"those of {OPTIONSDX_VOLUME_CAP:,} or more blank, so among them the delta nearest 0.5 is taken"
        )
    partial = [s for s in sources if s.layout == "optionsdx" and s.fields & {"volume", "last"} == {"volume"}]
    if partial:
        notify(
            f"{name_tables(partial)}: volumes cannot be ranked without the columns C_LAST and P_LAST, as "
            "OptionsDX left its highest volumes blank through 2021; options with a blank volume are left out"
        )
    for doubt in doubts(panel):
        notify(f"{name_tables(sources)}: {doubt}")


def summarise(
    panel: pd.DataFrame, inputs: Sequence[Input], attrition: pd.DataFrame, profile: MarketProfile
) -> dict[str, Any]:
    def counts(column: pd.Series) -> dict[str, int]:
        return {str(name): int(count) for name, count in sorted(column.value_counts().items())}

    first, last = panel["date"].iloc[[0, -1]]
    by_layout = counts(panel["source"].map({source.number: source.layout for source in inputs}))
    has_one_price = [source.number for source in inputs if "price" in source.fields]
    return {
        "format_version": 1,
        "basis": "simulated" if any(source.is_simulated for source in inputs) else "real",
        "first": f"{first:%Y-%m-%d}",
        "last": f"{last:%Y-%m-%d}",
        "count": len(panel),
        "days": panel["date"].nunique(),
        "sessions": len(profile.exchange.sessions(first, last)),
        "quotes_read": int(attrition["read"].sum()),
        "quotes_passed": int(attrition[["not_most_liquid", "thinned", "selected"]].sum().sum()),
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
