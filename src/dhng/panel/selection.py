"""The paper's selection of options: filters on each quote alone, and then on each day's quotes together."""

from collections.abc import Iterator, Sequence
from contextlib import closing
from dataclasses import replace

import numpy as np
import pandas as pd

from dhng.checks import quote_cleaning as cleaning
from dhng.checks.findings import Origin
from dhng.checks.quote_losses import STEPS, Losses
from dhng.files import StrPath
from dhng.io.options.layout import OptionTable, origin_of
from dhng.io.options.reader import read_headers, read_quotes
from dhng.io.options.recognition import tables_of
from dhng.io.options.spill import by_period
from dhng.io.vendors.optionmetrics import read_companions
from dhng.panel.records import PANEL_COLUMNS, Attrition, Selection, count_days, describe_quotes, warn_of_panel
from dhng.panel.scope import Scope
from dhng.pricing.black import black_delta
from dhng.settings.options import SelectionSettings

WEDNESDAY = 2
_STEP_ROUNDING = 1e-4
_MATURITY = ["date", "expiry"]


def select_quotes(inputs: Sequence[OptionTable], scope: Scope, root: StrPath | None) -> Selection:
    """Stream tables of quotes and companions through the selection."""
    sources = tables_of("option quotes", inputs)
    read_headers(sources)
    if len(names := {source.table.is_simulated: source.table.name for source in sources}) > 1:
        cause = f"is simulated and {names[False]} is not; one panel cannot hold both"
        Origin(names[True]).refuse("simulated_and_real", cause)
    scope = replace(scope, tables=read_companions(inputs))
    attrition = Attrition()
    with closing(by_period(_screened(sources, scope, attrition))) as periods:
        parts = [part for quotes in periods if (part := _select_period(quotes, sources, scope, attrition))]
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
    """Yield the quotes that pass the steps that need no other quote. Refuse strikes on another scale."""
    settings = scope.selection
    for source in sources:
        for quotes in read_quotes(source, attrition):
            quotes = quotes.drop(columns=["root", "open_interest", "exercise"], errors="ignore")
            failing = scope.faults(quotes["date"], *scope.maturities(quotes), quotes["strike"].to_numpy())
            if not source.names_underlying:
                gap = quotes["spot"] / scope.on(quotes["date"], "close") - 1
                failing["other_underlying"] = gap.abs() > settings.index_tolerance
            if settings.strike_step:
                steps = quotes["strike"] / settings.strike_step
                failing["strike_step"] = (steps - steps.round()).abs() > _STEP_ROUNDING
            yield attrition.drop(quotes, **failing, **cleaning.price_faults(quotes))
        counts = attrition.by_source[source.number]
        earlier = list(STEPS)[: list(STEPS).index("strike_range")]
        if 4 * counts["strike_range"] > 3 * (counts["read"] - sum(counts[step] for step in earlier)):
            advice = f"if these are {source.profile.name} options, set reading.strike_scale "
            advice += "(--strike-scale) to what the strikes were multiplied by"
            source.table.refuse("strike_scale", "most strikes are far from the index", advice)


def _select_period(
    quotes: pd.DataFrame, sources: Sequence[OptionTable], scope: Scope, attrition: Attrition
) -> tuple[pd.DataFrame, ...]:
    """Select from all the screened quotes of some days, unless every one contradicts another.

    Return the panel's, Wednesdays' chains, and all that pass the filters.
    """
    settings = scope.selection
    quotes = attrition.drop(quotes, other_layout=_is_outranked(quotes, sources, settings))
    quotes = cleaning.one_per_contract(quotes, attrition, settings.conflicts)
    if quotes.empty:
        return ()
    quotes = quotes.assign(
        series=cleaning.group_by(quotes, cleaning.SERIES).ngroup(),
        price=(quotes["bid"] + quotes["ask"]) / 2,
        is_stale=cleaning.is_stale(quotes),
        lacks_vol=cleaning.lacks_vendor_vol(quotes) & settings.need_vendor_iv,
        has_volumes=cleaning.on_a_day_with(quotes, quotes["volume"].notna()),
    )
    series = scope.series_terms(quotes, origin_of(sources))
    forward, level = (series[name].to_numpy()[quotes["series"]] for name in ("forward", settings.moneyness))
    quotes = attrition.drop(
        quotes, no_forward=np.isnan(forward), in_the_money=cleaning.is_in_the_money(quotes, level)
    )
    quotes = _as_calls(quotes.assign(**series.take(quotes["series"]).set_axis(quotes.index)))
    has_vol = cleaning.is_plausible(quotes["implied_vol"]) & ~quotes["lacks_vol"]
    passed = attrition.drop(quotes, no_implied_vol=~has_vol, **failed_filters(quotes, settings))
    panel = most_traded(passed, attrition, settings.max_per_day)
    # A volume that is only known to reach a cap cannot be ranked against another such.
    capped = passed.reindex(columns=[*_MATURITY, "capped"]).groupby(_MATURITY)["capped"].transform("sum")
    weekly = quotes[has_vol & ~quotes["is_stale"] & (quotes["date"].dt.day_of_week == WEDNESDAY)]
    passed = passed.assign(selected=passed.index.isin(panel.index), is_tied=capped > 1)
    return passed[passed["selected"]], _tidy(_chains(weekly, settings)), _tidy(passed, "selected")


def failed_filters(quotes: pd.DataFrame, settings: SelectionSettings) -> dict[str, pd.Series]:
    """Find, by step, the quotes that fail the paper's filters on volume, price and delta."""
    return {
        "volume": quotes["has_volumes"] & (quotes["volume"].fillna(0) < settings.min_volume),
        "price": quotes["price"].round(9) < settings.min_price,
        "delta": (quotes["delta"] < settings.min_delta) | (quotes["delta"] > settings.max_delta),
    }


def most_traded(
    passed: pd.DataFrame, losses: Losses, max_per_day: int, maturity: str = "expiry"
) -> pd.DataFrame:
    """Keep the most traded option of each day and `maturity`, and thin the maturities."""
    key = ["date", maturity]
    # Ties go to the delta nearest 0.5, and then by the order of contracts: to PM, then to the lower strike.
    ranked = passed.iloc[np.lexsort(((passed["delta"] - 0.5).abs(), -passed["volume"].fillna(0)))]
    leaders = losses.drop(ranked, not_most_liquid=ranked.duplicated(key)).sort_values(key)
    panel = losses.drop(leaders, thinned=~is_kept_by_thinning(leaders["date"], max_per_day))
    losses.count("selected", panel)
    return panel


def is_kept_by_thinning(days: pd.Series, most: int) -> pd.Series:
    """Thin each day's maturities, given their days in order from the shortest, by the paper's rule.

    With `most` 6: the first six of up to 10, every second of 11 to 15, every third of 16 to 20, and so on.
    """
    position = days.groupby(days).cumcount()
    count = days.groupby(days).transform("size")
    step = ((count - 1) // max(most - 1, 1)).clip(lower=1)
    return (position % step == 0) & (position < most * step)


def _is_outranked(
    quotes: pd.DataFrame, sources: Sequence[OptionTable], settings: SelectionSettings
) -> pd.Series:
    """Give each day to one layout: Optsum before the splice, and else the first in order."""
    order = [*settings.layout_order, *sorted({source.layout for source in sources})]
    rank = quotes["source"].map({source.number: order.index(source.layout) for source in sources})
    optsum = [source.number for source in sources if source.layout.startswith("optsum")]
    rank -= len(order) * (quotes["source"].isin(optsum) & (quotes["date"] < np.datetime64(settings.splice)))
    return rank > rank.groupby(quotes["date"]).transform("min")


def _as_calls(quotes: pd.DataFrame) -> pd.DataFrame:
    total_vol = cleaning.total_vols(quotes)
    forward = quotes["forward"]
    strike = quotes["strike"]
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


def _tidy(quotes: pd.DataFrame, *more: str) -> pd.DataFrame:
    types = dict.fromkeys(("date", "expiry"), "datetime64[ns]") | {"kind": str, "forward_source": str}
    return quotes.assign(kind=np.where(quotes["put"], "put", "call"))[[*PANEL_COLUMNS, *more]].astype(types)
