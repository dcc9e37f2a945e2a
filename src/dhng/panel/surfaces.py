"""The rule that turns a volatility surface into an option panel.

A surface has no volumes, so no option is the most traded. Each listed expiry gets one option in its place, at
a delta taken from a sequence that fills the chosen distribution evenly.
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from dhng.arrays import Floats
from dhng.calendar import CALENDAR_DAYS, as_days
from dhng.checks.quote_cleaning import is_plausible
from dhng.files import StrPath
from dhng.io.options.tables import OptionTable, origin_of
from dhng.io.vendors.coefficients import CREDIT, read_coefficients, surface_vol
from dhng.panel.grids import GridSurface
from dhng.panel.listing import as_panel, listed_series
from dhng.panel.records import PANEL_COLUMNS, PANEL_TYPES, Attrition, Selection, count_days
from dhng.panel.rule import is_kept_by_thinning
from dhng.panel.scope import Scope
from dhng.panel.selection import WEDNESDAY
from dhng.pricing.black import moneyness_on_smile

# The paper's options by call delta, from its Table 2.
_DELTA_EDGES = (0.15, 0.3, 0.4, 0.5, 0.6, 0.7, 0.85)
_DELTA_COUNTS = (5452, 2955, 3912, 7091, 6098, 11644)
_GOLDEN_STEP = 0.618034
_CHAIN_DISTANCES = np.linspace(-5, 4, 46)  # of a chain's strikes, in at-the-money standard deviations
# Per unit of forward, about a bid of 0.05. Further out a surface has no quotes to rest on.
_LEAST_QUOTE = 2.5e-5


class Surface(NamedTuple):
    """Anything that gives a day's implied volatility by moneyness and maturity, on `dates`, in order.

    `vol` takes arrays of dates, of strike over forward and of calendar days to expiry. It returns the
    volatility over a year of 365 days, or NaN where that is not known.
    """

    dates: pd.DatetimeIndex
    vol: Callable[[ArrayLike, ArrayLike, ArrayLike], Floats]
    credit: str = "a volatility surface"


def read_surface(inputs: Sequence[OptionTable], scope: Scope) -> Surface:
    """Read tables of daily coefficients, or of volatilities on a grid."""
    if inputs[0].layout != "coefficients":
        grid = GridSurface(inputs, scope)
        return Surface(grid.dates, grid.vol)
    daily = read_coefficients(inputs)

    def vol(dates: ArrayLike, moneyness: ArrayLike, dtm: ArrayLike) -> Floats:
        return surface_vol(daily.reindex(np.ravel(as_days(dates))).to_numpy(), moneyness, dtm)

    return Surface(daily.index, vol, CREDIT)


def select_surface(inputs: Sequence[OptionTable], scope: Scope, root: StrPath | None) -> Selection:
    """Take the panel and the weekly chains of the surface in these tables. Their basis is `proxy`.

    Attrition counts each day's listed expiries. `passed` adds each contract's price a session later.
    """
    inputs = [source for source in inputs if source.layout == "coefficients"] or inputs
    surface = read_surface(inputs, scope)
    if not scope.in_sample(surface.dates).any():
        origin_of(inputs).warn("no_overlap", "has no day in the sample, so this run has no options")
        return _empty_selection(inputs, root)

    listed = _listed_with_forwards(surface.dates, scope)
    attrition = Attrition()
    settings = scope.selection
    attrition.count("read", listed)
    failing = scope.faults(listed["date"], listed["days"], listed["dtm"])
    failing["no_market_data"] = listed["forward"].isna()
    series = attrition.drop(listed, **failing)
    chosen = attrition.drop(series, thinned=~is_kept_by_thinning(series["date"], settings.max_per_day))
    moneyness = moneyness_on_smile(_deltas(len(chosen), scope), lambda k: _total_vol(surface, chosen, k))
    panel = _options(surface, chosen, moneyness)
    known = attrition.remove(chosen, no_implied_vol=~is_plausible(panel["implied_vol"]))
    attrition.count("selected", chosen, known)
    attrition.report(inputs, scope)
    panel = panel[known].reset_index(drop=True)

    lacks = ["quote noise", "volumes", *_missing_years(panel, scope)]
    rule = {"expiries": scope.config.surface.expiries, "deltas": scope.config.surface.deltas}
    summary = count_days(panel, inputs, "proxy") | {
        "note": "the options are taken from a volatility surface",
        "surface": {"credit": surface.credit, "lacks": lacks, **rule},
        "forward_sources": {"trailing_yield": len(panel)},
    }
    chains = _chains(surface, series, settings.chain_dtm)
    followed = _with_next_day(surface, panel, listed[~failing["outside_sample"]], scope)
    by_year, manifest = attrition.records(inputs, root)
    return Selection(
        panel=panel, chains=chains, passed=followed, attrition=by_year, manifest=manifest, summary=summary
    )


def _empty_selection(inputs: Sequence[OptionTable], root: StrPath | None) -> Selection:
    panel = pd.DataFrame(columns=PANEL_COLUMNS, dtype=float).astype(PANEL_TYPES)
    by_year, manifest = Attrition().records(inputs, root)
    return Selection(
        panel=panel,
        chains=panel,
        passed=panel.assign(selected=True),
        attrition=by_year,
        manifest=manifest,
        summary={"basis": "proxy", "note": "the surface has no day in the sample", "count": 0, "days": 0},
    )


def _missing_years(panel: pd.DataFrame, scope: Scope) -> list[str]:
    """Name the sample's years before the panel's and after them."""
    first, last = panel["date"].dt.year.iloc[[0, -1]]
    start, end = scope.market.loc[scope.start : scope.end].index.year[[0, -1]]
    spans = [(start, first - 1), (last + 1, end)]
    return [f"{low}-{high}" if low < high else str(low) for low, high in spans if low <= high]


def _listed_with_forwards(dates: pd.DatetimeIndex, scope: Scope) -> pd.DataFrame:
    """List each day's expiries, with forwards from the rate and the trailing dividend yield."""
    series = listed_series(dates, scope.config.market, scope.selection.am_days_fewer)
    if scope.config.surface.expiries == "monthly":
        series = series[series["root"] == "SPX"]
    date = series["date"]
    days = series["days"].to_numpy()
    return series.assign(
        years=scope.years(days, series["dtm"]),
        spot=scope.on(date, "close"),
        forward=scope.carried(date, days),
        discount=np.exp(-scope.on(date, "rate") * days),
        forward_source="trailing_yield",
        volume=np.nan,
        source=0,
    )


def _deltas(count: int, scope: Scope) -> Floats:
    """Return call deltas within the selection's limits, spread as the paper's options are or uniformly."""
    quantiles = (_GOLDEN_STEP * np.arange(count) + 0.5) % 1
    limits = scope.selection.min_delta, scope.selection.max_delta
    if scope.config.surface.deltas == "uniform":
        return np.interp(quantiles, (0, 1), limits)
    below = np.cumsum((0, *_DELTA_COUNTS))
    ranks = np.interp(quantiles, (0, 1), np.interp(limits, _DELTA_EDGES, below))
    return np.interp(ranks, below, _DELTA_EDGES).clip(*limits)


def _chains(surface: Surface, series: pd.DataFrame, target: int) -> pd.DataFrame:
    """Return a ladder of strikes for each Wednesday's expiry nearest `target` days."""
    weekly = series[series["date"].dt.day_of_week == WEDNESDAY]
    nearest = weekly.loc[(weekly["dtm"] - target).abs().groupby(weekly["date"]).idxmin()]
    moneyness = np.exp(np.outer(_total_vol(surface, nearest, 1.0), _CHAIN_DISTANCES)).ravel()
    chains = _options(surface, nearest.loc[nearest.index.repeat(len(_CHAIN_DISTANCES))], moneyness)
    intrinsic = chains["discount"] * (chains["forward"] - chains["strike"]).clip(lower=0)
    return chains[chains["call_price"] - intrinsic >= _LEAST_QUOTE * chains["forward"]].reset_index(drop=True)


def _with_next_day(surface: Surface, panel: pd.DataFrame, listed: pd.DataFrame, scope: Scope) -> pd.DataFrame:
    """Add each contract's price a session later, which rivals and hedges need."""
    next_day = scope.calendar.shift_sessions(panel["date"], 1).astype("datetime64[ns]")
    held = panel[["expiry", "strike"]].assign(date=next_day).merge(listed, on=["date", "expiry"])
    later = _options(surface, held, (held["strike"] / held["forward"]).to_numpy())
    later["strike"] = held["strike"]  # to the last bit, as contracts are matched by it
    rows = [panel.assign(selected=True), later.dropna(subset="implied_vol").assign(selected=False)]
    return pd.concat(rows).sort_values(["date", "expiry", "strike"], ignore_index=True)


def _total_vol(surface: Surface, series: pd.DataFrame, moneyness: ArrayLike) -> Floats:
    dtm = series["dtm"].to_numpy()
    return surface.vol(series["date"].to_numpy(), moneyness, dtm) * np.sqrt(dtm / CALENDAR_DAYS)


def _options(surface: Surface, series: pd.DataFrame, moneyness: Floats) -> pd.DataFrame:
    """Price one option of each series. It keeps the surface's total variance, however years are counted."""
    strike = moneyness * series["forward"]
    return as_panel(series.assign(strike=strike), moneyness, _total_vol(surface, series, moneyness))
