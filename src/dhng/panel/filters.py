"""The paper's filters: first on each quote alone, then on each day's quotes together."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from dhng.checks import quote_cleaning as cleaning
from dhng.io.options.layout import OptionTable, name_tables
from dhng.panel.attrition import Attrition
from dhng.panel.forwards import Forwards, maturities
from dhng.panel.scope import Scope
from dhng.pricing.black import black_delta
from dhng.settings.options import SelectionSettings

_STEP_ROUNDING = 1e-4
WEDNESDAY = 2
_MATURITY = ["date", "expiry"]


def screen(quotes: pd.DataFrame, source: OptionTable, scope: Scope) -> dict[str, Any]:
    """Find the quotes that fail each step that needs no other quote."""
    settings, dates = scope.selection, quotes["date"]
    failing = scope.faults(dates, *maturities(quotes, scope), quotes["strike"].to_numpy())
    if not source.names_underlying:
        gap = quotes["spot"] / scope.on(dates, "close") - 1
        failing["other_underlying"] = gap.abs() > settings.index_tolerance
    if settings.strike_step:
        steps = quotes["strike"] / settings.strike_step
        failing["strike_step"] = (steps - steps.round()).abs() > _STEP_ROUNDING
    return failing | cleaning.price_faults(quotes)


def select_period(
    quotes: pd.DataFrame, sources: Sequence[OptionTable], forwards: Forwards, attrition: Attrition
) -> tuple[pd.DataFrame, pd.DataFrame] | None:
    """Select from all the screened quotes of some days, unless every one contradicts another.

    Return those that pass the filters, of which the panel's are `selected`, and Wednesdays' chains.
    """
    settings = forwards.settings
    quotes = attrition.drop(quotes, other_layout=_is_outranked(quotes, sources, settings))
    quotes = cleaning.one_per_contract(quotes, attrition, settings.conflicts)
    if quotes.empty:
        return None
    quotes = quotes.assign(
        series=cleaning.group_by(quotes, cleaning.SERIES).ngroup(),
        price=(quotes["bid"] + quotes["ask"]) / 2,
        is_stale=cleaning.is_stale(quotes),
        lacks_vol=cleaning.lacks_vendor_vol(quotes) & settings.need_vendor_iv,
        has_volumes=cleaning.on_a_day_with(quotes, quotes["volume"].notna()),
    )
    series = forwards.describe(quotes, name_tables(sources))
    forward, level = (series[name].to_numpy()[quotes["series"]] for name in ("forward", settings.moneyness))
    quotes = attrition.drop(
        quotes, no_forward=np.isnan(forward), in_the_money=cleaning.is_in_the_money(quotes, level)
    )
    quotes = _as_calls(quotes.assign(**series.take(quotes["series"]).set_axis(quotes.index)))
    has_vol = cleaning.is_plausible(quotes["implied_vol"]) & ~quotes["lacks_vol"]
    passed = attrition.drop(
        quotes,
        volume=quotes["has_volumes"] & (quotes["volume"].fillna(0) < settings.min_volume),
        price=quotes["price"].round(9) < settings.min_price,
        no_implied_vol=~has_vol,
        delta=(quotes["delta"] < settings.min_delta) | (quotes["delta"] > settings.max_delta),
    )
    # Ties go to the delta nearest 0.5, and then by the order of contracts: to PM, then to the lower strike.
    ranked = passed.iloc[np.lexsort(((passed["delta"] - 0.5).abs(), -passed["volume"].fillna(0)))]
    leaders = attrition.drop(ranked, not_most_liquid=ranked.duplicated(_MATURITY)).sort_values(_MATURITY)
    panel = attrition.drop(leaders, thinned=~is_kept_by_thinning(leaders["date"], settings.max_per_day))
    attrition.count("selected", panel)
    # A volume that is only known to reach a cap cannot be ranked against another such.
    capped = passed.reindex(columns=[*_MATURITY, "capped"]).groupby(_MATURITY)["capped"].transform("sum")
    weekly = quotes[has_vol & ~quotes["is_stale"] & (quotes["date"].dt.day_of_week == WEDNESDAY)]
    return passed.assign(selected=passed.index.isin(panel.index), is_tied=capped > 1), _chains(
        weekly, settings
    )


def is_kept_by_thinning(days: pd.Series, most: int) -> pd.Series:
    """Thin each day's maturities, given their days in order from the shortest, by the paper's rule.

    With `most` 6: the first six of up to 10, every second of 11 to 15, every third of 16 to 20, and so on.
    """
    position, count = days.groupby(days).cumcount(), days.groupby(days).transform("size")
    step = ((count - 1) // max(most - 1, 1)).clip(lower=1)
    return (position % step == 0) & (position < most * step)


def _is_outranked(
    quotes: pd.DataFrame, sources: Sequence[OptionTable], settings: SelectionSettings
) -> pd.Series:
    """Give each day to one layout: Optsum before the splice, and else the first in order."""
    order = [*settings.layout_order, *sorted({source.layout for source in sources})]
    rank = quotes["source"].map({source.number: order.index(source.layout) for source in sources})
    is_optsum = quotes["source"].isin(
        [source.number for source in sources if source.layout.startswith("optsum")]
    )
    rank -= len(order) * (is_optsum & (quotes["date"] < np.datetime64(settings.splice)))
    return rank > rank.groupby(quotes["date"]).transform("min")


def _as_calls(quotes: pd.DataFrame) -> pd.DataFrame:
    total_vol, forward, strike = cleaning.total_vols(quotes), quotes["forward"], quotes["strike"]
    return quotes.assign(
        call_price=quotes["price"] + quotes["put"] * quotes["discount"] * (forward - strike),
        implied_vol=total_vol / np.sqrt(quotes["years"]),
        delta=black_delta((strike / forward).to_numpy(), total_vol),
    )


def _chains(quotes: pd.DataFrame, settings: SelectionSettings) -> pd.DataFrame:
    """Keep each day's series nearest the target. Ties go to the shorter, then to that with more quotes."""
    series = quotes.groupby(["date", "dtm", "am", "series"], as_index=False).size()
    series = series.assign(distance=(series["dtm"] - settings.chain_dtm).abs(), fewer=-series["size"])
    best = series.sort_values(["date", "distance", "dtm", "fewer", "am"]).drop_duplicates("date")
    return quotes[quotes["series"].isin(best["series"])]
