"""Streaming files of quotes through the paper's selection: first each quote alone, then each day's."""

from collections.abc import Iterator, Sequence
from contextlib import closing
from dataclasses import replace

import numpy as np
import pandas as pd

from dhng.checks import quote_cleaning as cleaning
from dhng.checks.findings import Origin
from dhng.checks.quote_losses import STEPS
from dhng.files import StrPath
from dhng.io.options.headers import read_headers
from dhng.io.options.reader import read_quotes, refuse_american
from dhng.io.options.recognition import tables_of
from dhng.io.options.spill import by_period, joined
from dhng.io.options.tables import OptionTable, origin_of
from dhng.io.vendors.optionmetrics import read_companions
from dhng.panel.forwards import with_forwards, with_implied_vols
from dhng.panel.records import (
    PANEL_COLUMNS,
    PANEL_TYPES,
    Attrition,
    Selection,
    count_days,
    describe_quotes,
    warn_of_panel,
)
from dhng.panel.rule import failed_filters, most_traded
from dhng.panel.scope import Scope
from dhng.pricing.black import black_delta
from dhng.settings.options import SelectionSettings

WEDNESDAY = 2
_STEP_ROUNDING = 1e-4
_MATURITY = ["date", "expiry"]
_UNUSED = ["root", "open_interest", "american", "line"]


def select_quotes(inputs: Sequence[OptionTable], scope: Scope, root: StrPath | None) -> Selection:
    """Stream tables of quotes and companions through the selection."""
    sources = tables_of("option quotes", inputs)
    read_headers(sources)
    names = {source.table.is_simulated: source.table.name for source in sources}
    if len(names) > 1:
        cause = f"is simulated and {names[False]} is not; one panel cannot hold both"
        Origin(names[True]).refuse("simulated_and_real", cause)
    scope = replace(scope, companions=read_companions(inputs))
    settings = scope.selection
    attrition = Attrition()
    parts = []
    earlier = None
    with closing(by_period(_screened(sources, scope, attrition))) as periods:
        for quotes in periods:
            quotes = attrition.drop(quotes, other_layout=_is_outranked(quotes, sources, settings))
            quotes = cleaning.cleaned_chains(quotes, attrition, earlier, settings.conflicts)
            if len(quotes):
                earlier = cleaning.last_day(quotes)
                parts.append(_select_period(quotes, origin_of(sources), scope, attrition))
    attrition.report(sources, scope)
    panel, chains, passed = (pd.concat(frames, ignore_index=True) for frames in zip(*parts, strict=True))
    warn_of_panel(panel, sources)
    summary = count_days(panel, sources, "real") | describe_quotes(panel, sources, attrition)
    by_year, manifest = attrition.records(inputs, root)
    return Selection(
        panel=_tidy(panel),
        chains=chains,
        passed=passed,
        attrition=by_year,
        manifest=manifest,
        summary=summary,
    )


def _screened(sources: Sequence[OptionTable], scope: Scope, attrition: Attrition) -> Iterator[pd.DataFrame]:
    """Yield the quotes that pass the steps that need no other quote, with their `days` and `dtm`."""
    settings = scope.selection
    unnamed = [source.number for source in sources if not source.names_underlying]
    for quotes in joined(_blocks(sources, attrition)):
        days, dtm = scope.maturities(quotes, origin_of(sources))
        failing = scope.faults(quotes["date"], days, dtm, quotes["strike"].to_numpy())
        if unnamed:
            gap = quotes["spot"] / scope.on(quotes["date"], "close") - 1
            is_far = gap.abs() > settings.index_tolerance
            failing["other_underlying"] = is_far & quotes["source"].isin(unnamed)
        if settings.strike_step:
            steps = quotes["strike"] / settings.strike_step
            failing["strike_step"] = (steps - steps.round()).abs() > _STEP_ROUNDING
        quotes = attrition.drop(quotes.assign(days=days, dtm=dtm), **failing, **cleaning.price_faults(quotes))
        yield quotes.astype({"days": np.int64})
    for source in sources:
        _check_strike_scale(source, attrition)


def _blocks(sources: Sequence[OptionTable], attrition: Attrition) -> Iterator[pd.DataFrame]:
    for source in sources:
        for quotes in read_quotes(source, attrition):
            refuse_american([source])
            yield quotes.drop(columns=_UNUSED)


def _check_strike_scale(source: OptionTable, attrition: Attrition) -> None:
    """Refuse a table if over three quarters of the strikes that were compared with the index are far off."""
    counts = attrition.by_source[source.number]
    earlier_steps = list(STEPS)[: list(STEPS).index("strike_range")]
    compared = counts["read"] - sum(counts[step] for step in earlier_steps)
    if counts["strike_range"] > 0.75 * compared:
        advice = (
            f"if these are {source.market.name} options, set reading.strike_scale (--strike-scale) to what "
            "the strikes were multiplied by"
        )
        source.table.refuse("strike_scale", "most strikes are far from the index", advice)


def _is_outranked(
    quotes: pd.DataFrame, sources: Sequence[OptionTable], settings: SelectionSettings
) -> np.ndarray:
    """Give each day to one layout: Optsum before the splice, and else the first in order."""
    layouts = {source.layout for source in sources}
    if len(layouts) == 1:
        return np.zeros(len(quotes), bool)
    order = [*settings.layout_order, *sorted(layouts)]
    rank = quotes["source"].map({source.number: order.index(source.layout) for source in sources})
    optsum = [source.number for source in sources if source.layout.startswith("optsum")]
    is_preferred = quotes["source"].isin(optsum) & (quotes["date"] < np.datetime64(settings.splice))
    rank = rank.mask(is_preferred, rank - len(order))
    return (rank > rank.groupby(quotes["date"]).transform("min")).to_numpy()


def _select_period(
    quotes: pd.DataFrame, origin: Origin, scope: Scope, attrition: Attrition
) -> tuple[pd.DataFrame, pd.DataFrame, pd.DataFrame]:
    """Return the panel, the Wednesdays' chains and all that pass the filters, of some whole days."""
    settings = scope.selection
    quotes = quotes.assign(has_volumes=cleaning.on_a_day_with(quotes, quotes["volume"].notna()))
    quotes = scope.with_market(quotes, origin)
    has_odd_spot = (quotes["spot"] / quotes["close"] - 1).abs() > settings.index_tolerance
    quotes = with_forwards(attrition.drop(quotes, no_forward=has_odd_spot), origin, settings)
    quotes = attrition.drop(
        quotes,
        no_forward=quotes["forward"].isna(),
        in_the_money=cleaning.is_in_the_money(quotes, quotes[settings.moneyness]),
    )
    quotes = _as_calls(with_implied_vols(quotes, origin, settings.need_vendor_iv))
    has_vol = quotes["implied_vol"].notna()
    passed = attrition.drop(quotes, no_implied_vol=~has_vol, **failed_filters(quotes, settings))
    panel = most_traded(passed, attrition, settings.max_per_day, "expiry")
    # A volume that is only known to reach a cap cannot be ranked against another such.
    capped = passed.reindex(columns=[*_MATURITY, "capped"]).groupby(_MATURITY)["capped"].transform("sum")
    passed = passed.assign(selected=passed.index.isin(panel.index), is_tied=capped > 1)
    weekly = quotes[has_vol & ~quotes["is_stale"] & (quotes["date"].dt.day_of_week == WEDNESDAY)]
    return passed[passed["selected"]], _tidy(_chains(weekly, settings)), _tidy(passed, "selected")


def _as_calls(quotes: pd.DataFrame) -> pd.DataFrame:
    """Add the price and the delta of the call with each quote's strike."""
    forward = quotes["forward"]
    strike = quotes["strike"]
    by_parity = quotes["price"] + quotes["discount"] * (forward - strike)
    return quotes.assign(
        call_price=by_parity.where(quotes["put"] == 1, quotes["price"]),
        delta=black_delta((strike / forward).to_numpy(), quotes["total_vol"].to_numpy()),
    )


def _chains(quotes: pd.DataFrame, settings: SelectionSettings) -> pd.DataFrame:
    """Keep each day's series nearest the target. Ties go to the shorter, then to that with more quotes."""
    series = quotes.groupby(["date", "dtm", "am", "series"], as_index=False).size()
    series = series.assign(distance=(series["dtm"] - settings.chain_dtm).abs())
    order = ["date", "distance", "dtm", "size", "am"]
    best = series.sort_values(order, ascending=[name != "size" for name in order]).drop_duplicates("date")
    return quotes[quotes["series"].isin(best["series"])]


def _tidy(quotes: pd.DataFrame, *more: str) -> pd.DataFrame:
    quotes = quotes.assign(kind=np.where(quotes["put"] == 1, "put", "call"))
    return quotes[[*PANEL_COLUMNS, *more]].astype(PANEL_TYPES)
