"""The paper's selection among the checked quotes of a frame, as a fit applies it."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from dhng.calendar import CALENDAR_DAYS
from dhng.checks import quote_cleaning as cleaning
from dhng.checks.findings import Origin
from dhng.checks.quote_losses import STEPS, Losses, describe_losses
from dhng.panel.rule import failed_filters, most_traded
from dhng.pricing.black import black_delta
from dhng.settings.options import SelectionSettings

# The paper's lowest price, one dollar, means nothing in another currency. The range of deltas does its work.
ANY_MARKET = SelectionSettings(min_price=0)


@dataclass(frozen=True)
class SelectionCounts:
    """How many usable `quotes` there were, how many were `kept` on how many `days`, and why not the rest."""

    quotes: int
    kept: int
    days: int
    removed: Mapping[str, int]

    def __str__(self) -> str:
        if not self.removed:
            return f"all {self.quotes:,} options were kept, on {self.days:,} days"
        return f"the paper's selection kept {self.kept:,} of {self.quotes:,} quotes, on {self.days:,} days"


def select_checked(
    rows: pd.DataFrame, settings: SelectionSettings = ANY_MARKET, name: str = "options"
) -> tuple[pd.DataFrame, SelectionCounts]:
    """Return the rows of `checked_quotes` that the paper's selection keeps, and the counts.

    Rows with one option for each day and maturity are a panel already, and are all kept.
    """
    calendar_days = (rows["expiry"] - rows["date"]).dt.days if len(rows) else rows["years"]
    dtm = calendar_days.fillna(CALENDAR_DAYS * rows["years"]).round()
    quotes = rows.assign(dtm=dtm).reset_index(drop=True)
    if not quotes.duplicated(["date", "dtm"]).any():
        return rows, SelectionCounts(len(rows), len(rows), rows["date"].nunique(), {})

    total_vol = (quotes["implied_vol"] * np.sqrt(quotes["years"])).to_numpy()
    quotes = quotes.assign(
        put=quotes["kind"].map({"call": 0.0, "put": 1.0}),
        price=(quotes["bid"] + quotes["ask"]) / 2,
        delta=black_delta((quotes["strike"] / quotes["forward"]).to_numpy(), total_vol),
        has_volumes=cleaning.on_a_day_with(quotes, quotes["volume"].notna()),
    )
    losses = Losses()
    passed = losses.drop(
        quotes,
        maturity=~quotes["dtm"].between(settings.min_dtm, settings.max_dtm),
        in_the_money=cleaning.is_in_the_money(quotes, quotes[settings.moneyness]),
        **failed_filters(quotes, settings),
    )
    if passed.empty:
        cause = f"the paper's selection keeps no quote; removed: {describe_losses(losses.totals)}"
        Origin(name).refuse("no_quotes", cause, "to use every quote, give select=False (--no-select)")
    kept = rows.iloc[most_traded(passed, losses, settings.max_per_day, "dtm").index.sort_values()]
    removed = {step: losses.totals[step] for step in STEPS if losses.totals[step]}
    return kept, SelectionCounts(len(rows), len(kept), kept["date"].nunique(), removed)
