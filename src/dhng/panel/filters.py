"""The paper's filters: first on each quote alone, then on each day's quotes together."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from dhng.arrays import Floats, Integers
from dhng.calendar import Calendar
from dhng.checks.quote_checks import is_plausible, lacks_vendor_vol, price_faults, total_vols
from dhng.io.options import conventions
from dhng.io.options.attrition import Attrition
from dhng.io.options.inputs import Input
from dhng.io.options.spill import contract_keys, rows, series_keys, sort_quotes
from dhng.panel.forwards import Forwards, calendar_days, trading_days
from dhng.pricing.black import black_delta
from dhng.settings.options import SelectionSettings

Mask = NDArray[np.bool_]

PANEL_COLUMNS = [
    *("date", "expiry", "kind", "strike", "days", "dtm", "years", "spot", "forward", "discount"),
    *("forward_source", "call_price", "implied_vol", "delta", "volume"),
]
_STEP_ROUNDING = 1e-4


@dataclass(frozen=True)
class Period:
    """Frames with PANEL_COLUMNS, and more for the summary and the warnings."""

    panel: pd.DataFrame
    chains: pd.DataFrame
    passed: pd.DataFrame | None  # every quote that passes the filters, and whether it is `selected`


def screen(
    quotes: np.ndarray,
    source: Input,
    close: Floats,
    in_sample: Mask,
    settings: SelectionSettings,
    calendar: Calendar,
) -> dict[str, Mask]:
    """The quotes that fail each step that needs no other quote. `close` is the market's on their dates."""
    dtm = calendar_days(quotes, settings)
    off_index = np.abs(quotes["spot"] / close - 1) > settings.index_tolerance
    failing = {
        "other_underlying": off_index & (not source.names_underlying),
        "outside_sample": ~in_sample,
        "closed_day": ~calendar.is_session(quotes["date"]),
        "no_market_data": np.isnan(close),
        "strike_range": np.abs(np.log(quotes["strike"] / close)) > np.log(settings.strike_ratio),
        "maturity": (dtm < settings.min_dtm)
        | (dtm > settings.max_dtm)
        | (trading_days(quotes, settings, calendar) < 1),
    }
    if settings.strike_step:
        steps = quotes["strike"] / settings.strike_step
        failing["strike_step"] = np.abs(steps - np.rint(steps)) > _STEP_ROUNDING
    return failing | price_faults(quotes["bid"], quotes["ask"])


def select_period(
    quotes: np.ndarray,
    inputs: Sequence[Input],
    forwards: Forwards,
    settings: SelectionSettings,
    attrition: Attrition,
    keep_passed: bool = False,
) -> Period:
    """The selection from all screened quotes of some days."""
    quotes = rows(quotes, attrition.remove(quotes, other_layout=_is_outranked(quotes, inputs, settings)))
    quotes, doubled, conflicting = sort_quotes(quotes, settings.conflicts)
    quotes = rows(quotes, attrition.remove(quotes, doubled=doubled, conflicting=conflicting))
    if not len(quotes):
        return Period(pd.DataFrame(), pd.DataFrame(), None)

    is_first = np.diff(series_keys(contract_keys(quotes)), prepend=-1) != 0
    series = forwards.describe(quotes, np.flatnonzero(is_first))
    number = np.cumsum(is_first) - 1
    lacks_iv = lacks_vendor_vol(quotes["date"], quotes["implied_vol"]) & settings.need_vendor_iv
    days_with_volume = np.unique(quotes["date"][~np.isnan(quotes["volume"])])
    kept = attrition.remove(
        quotes,
        no_forward=series["forward"].isna().to_numpy()[number],
        in_the_money=quotes["put"] != (quotes["strike"] < series[settings.moneyness].to_numpy()[number]),
    )
    quotes, number, lacks_iv = rows(quotes, kept), number[kept], lacks_iv[kept]

    mid = (quotes["bid"] + quotes["ask"]) / 2
    values = _as_calls(
        quotes, mid, *(series[name].to_numpy()[number] for name in ("forward", "discount", "years"))
    )
    has_iv = is_plausible(values["implied_vol"]) & ~lacks_iv
    passed = attrition.remove(
        quotes,
        volume=(np.nan_to_num(quotes["volume"]) < settings.min_volume)
        & np.isin(quotes["date"], days_with_volume),
        price=mid.round(9) < settings.min_price,
        no_implied_vol=~has_iv,
        delta=(values["delta"] < settings.min_delta) | (values["delta"] > settings.max_delta),
    )
    leaders = _most_liquid(quotes, values["delta"], np.flatnonzero(passed))
    chosen = _thinned(quotes, leaders, settings.max_per_day)
    attrition.count("not_most_liquid", rows(quotes, np.setdiff1d(np.flatnonzero(passed), leaders)))
    attrition.count("thinned", rows(quotes, np.setdiff1d(leaders, chosen)))
    attrition.count("selected", rows(quotes, chosen))

    def frame(which: Integers) -> pd.DataFrame:
        own = {
            name: quotes[name][which] for name in ("strike", "bid", "ask", "volume", "source", "to_saturday")
        }
        own |= {name: column[which] for name, column in values.items()}
        return series.iloc[number[which]].assign(kind=np.where(quotes["put"][which], "put", "call"), **own)

    return Period(
        frame(chosen).assign(is_tied=_is_tied_at_cap(quotes, passed, chosen)),
        frame(_chains(series, number, has_iv, settings.chain_dtm)),
        frame(every := np.flatnonzero(passed)).assign(selected=np.isin(every, chosen))
        if keep_passed
        else None,
    )


def _is_outranked(quotes: np.ndarray, inputs: Sequence[Input], settings: SelectionSettings) -> Mask:
    """A day takes all its quotes from one layout: Optsum before the splice, else the first in order."""
    order = list(settings.layout_order)
    sources, position = np.unique(quotes["source"], return_inverse=True)
    layouts = [inputs[source].layout for source in sources]
    order += sorted(set(layouts) - set(order))
    rank = np.array([order.index(layout) for layout in layouts])[position]
    is_optsum = np.array([layout.startswith("optsum") for layout in layouts])[position]
    rank[is_optsum & (quotes["date"] < np.datetime64(settings.splice))] -= len(order)
    return rank > pd.Series(rank).groupby(quotes["date"].astype(np.int64)).transform("min").to_numpy()


def _as_calls(
    quotes: np.ndarray, mid: Floats, forward: Floats, discount: Floats, years: Floats
) -> dict[str, Floats]:
    total_vol = total_vols(mid, quotes["put"], quotes["strike"], forward, discount)
    return {
        "call_price": mid + quotes["put"] * discount * (forward - quotes["strike"]),
        "implied_vol": total_vol / np.sqrt(years),
        "delta": black_delta(quotes["strike"] / forward, total_vol),
    }


def _most_liquid(quotes: np.ndarray, delta: Floats, passed: Integers) -> Integers:
    """Each date and expiry's highest volume. Ties go to delta nearest 0.5, then PM, then the lower strike."""
    date, expiry = quotes["date"][passed], quotes["expiry"][passed]
    volume = np.nan_to_num(quotes["volume"][passed])
    order = np.lexsort((np.abs(delta[passed] - 0.5), -volume, expiry, date))
    is_first = np.ones(len(order), dtype=bool)
    is_first[1:] = (date[order[1:]] != date[order[:-1]]) | (expiry[order[1:]] != expiry[order[:-1]])
    return passed[order[is_first]]


def _is_tied_at_cap(quotes: np.ndarray, passed: Mask, chosen: Integers) -> Mask:
    """Whether a chosen option had a rival whose volume, like its own, is only known to reach a cap."""
    maturity = quotes["date"].astype(np.int64) << 16 | quotes["expiry"].astype(np.int64)
    maturities, counts = np.unique(maturity[passed & quotes["capped"]], return_counts=True)
    return np.isin(maturity[chosen], maturities[counts > 1])


def _thinned(quotes: np.ndarray, leaders: Integers, most: int) -> Integers:
    _, starts, counts = np.unique(quotes["date"][leaders], return_index=True, return_counts=True)
    days = zip(starts, counts, strict=True)
    return leaders[[start + i for start, count in days for i in conventions.thin(count, most)]]


def _chains(series: pd.DataFrame, number: Integers, usable: Mask, target: int) -> Integers:
    """Each Wednesday's series nearest the target. Ties go to the shorter, then to that with more quotes."""
    ranked = series[["date", "dtm", "am"]].assign(
        distance=(series["dtm"] - target).abs(), quotes=-np.bincount(number[usable], minlength=len(series))
    )
    ranked = ranked[(ranked["date"].dt.day_of_week == conventions.WEDNESDAY) & (ranked["quotes"] < 0)]
    best = ranked.sort_values(["date", "distance", "dtm", "quotes", "am"]).drop_duplicates("date").index
    return np.flatnonzero(usable & np.isin(number, best))
