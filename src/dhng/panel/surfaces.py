"""The rule that turns a volatility surface into an option panel.

A surface has no volumes, so no option is the most traded. Each listed expiry gets one option in its place, at
a delta taken from a sequence that fills the chosen distribution evenly.
"""

from collections.abc import Iterable, Sequence
from typing import Protocol

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from dhng.arrays import Floats
from dhng.calendar import CALENDAR_DAYS, as_days
from dhng.checks.findings import notify
from dhng.checks.quote_cleaning import is_plausible
from dhng.errors import InputError
from dhng.files import StrPath, write_frame
from dhng.io.options.layout import OptionTable, name_tables
from dhng.io.options.recognition import open_option_tables, recognise_surface
from dhng.io.vendors import coefficients
from dhng.panel.attrition import Attrition
from dhng.panel.filters import WEDNESDAY, is_kept_by_thinning
from dhng.panel.grids import read_grid_surface
from dhng.panel.listing import listed_series
from dhng.panel.records import manifest
from dhng.panel.selection import PANEL_COLUMNS, Scope, Selection, no_selection
from dhng.pricing.black import black_call, black_delta, moneyness_on_smile
from dhng.settings.market import PAPER_MARKET
from dhng.settings.options import ReadingSettings, SelectionSettings, SurfaceSettings

# The paper's options by call delta, from its Table 2.
_DELTA_EDGES = (0.15, 0.3, 0.4, 0.5, 0.6, 0.7, 0.85)
_DELTA_COUNTS = (5452, 2955, 3912, 7091, 6098, 11644)
_GOLDEN_STEP = 0.618034
_CHAIN_DISTANCES = np.linspace(-5, 4, 46)  # of a chain's strikes, in at-the-money standard deviations
# Per unit of forward, about a bid of 0.05. Further out a surface has no quotes to rest on.
_LEAST_QUOTE = 2.5e-5


class Surface(Protocol):
    """Anything that gives a day's implied volatility by moneyness and maturity."""

    @property
    def dates(self) -> pd.DatetimeIndex:
        """The days that it has, in order."""

    def vol(self, dates: ArrayLike, moneyness: ArrayLike, dtm: ArrayLike) -> Floats:
        """Return the volatility over a year of 365 days, or NaN where it is not known.

        `moneyness` is strike over forward and `dtm` calendar days to expiry. The three broadcast.
        """


def open_surfaces(
    paths: Iterable[StrPath], scope: Scope, reading: ReadingSettings | None = None
) -> list[OptionTable]:
    """Open the tables of one surface: the coefficients if there are any, or else the grids."""
    tables = open_option_tables(paths, reading or ReadingSettings(), scope.profile, recognise_surface)
    if not tables:
        raise InputError("none of the files holds a volatility surface")
    return [source for source in tables if source.layout == "coefficients"] or tables


def read_surface(inputs: Sequence[OptionTable], scope: Scope) -> Surface:
    """Read the tables that `open_surfaces` gave."""
    if inputs[0].layout == "coefficients":
        return coefficients.read_coefficients(inputs, scope.profile.exchange)
    return read_grid_surface(inputs, scope)


def load_surface(path: StrPath, market: pd.DataFrame) -> Surface:
    """Read a file of daily coefficients, or of volatilities on a grid, as a surface of the S&P 500."""
    scope = Scope(market, PAPER_MARKET, SelectionSettings())
    return read_surface(open_surfaces([path], scope), scope)


def surface_panel(
    surface: Surface, market: pd.DataFrame, rule: SurfaceSettings | None = None, *, next_day: bool = False
) -> pd.DataFrame:
    """Return the option panel of a surface of the S&P 500, with the columns of `dhng select`.

    `next_day` adds each contract's price a session later, and a column `selected` that is false there.
    """
    scope = Scope(market, PAPER_MARKET, SelectionSettings())
    panel, _, followed = _select(surface, scope, rule or SurfaceSettings(), Attrition())
    return followed if next_day else panel


def select_surface(
    inputs: Sequence[OptionTable],
    scope: Scope,
    rule: SurfaceSettings,
    root: StrPath | None,
    passed: StrPath | None = None,
) -> Selection:
    """Read a surface's tables and take its panel and its weekly chains. Their basis is `proxy`.

    `passed` is a file to write the panel to, with each contract's price a session later.
    """
    if "total_return" not in scope.market:
        raise InputError(
            f"{name_tables(inputs)}: forwards need a dividend yield, so add a total return index"
        )
    surface, attrition = read_surface(inputs, scope), Attrition()
    if not scope.in_sample(as_days(surface.dates)).any():
        notify(f"{name_tables(inputs)}: has no day in the sample, so this run has no options")
        return no_selection()
    panel, chains, followed = _select(surface, scope, rule, attrition)
    scope.report(inputs, attrition, is_empty=panel.empty)
    if passed is not None:
        write_frame(passed, followed)
    first, last = panel["date"].iloc[[0, -1]]
    credit = coefficients.CREDIT if inputs[0].layout == "coefficients" else "a volatility surface"
    summary = {
        "format_version": 1,
        "basis": "simulated" if any(source.is_simulated for source in inputs) else "proxy",
        "note": "the options are taken from a volatility surface",
        "surface": {
            "credit": credit,
            "lacks": ["quote noise", "volumes", *_missing_years(scope, first.year, last.year)],
            "expiries": rule.expiries,
            "deltas": rule.deltas,
        },
        "forward_sources": {"trailing_yield": len(panel)},
        "first": f"{first:%Y-%m-%d}",
        "last": f"{last:%Y-%m-%d}",
        "count": len(panel),
        "days": panel["date"].nunique(),
        "sessions": len(scope.profile.exchange.sessions(first, last)),
    }
    files = manifest(inputs, attrition, root)
    return Selection(panel, chains, attrition.table(), files, summary)


def _missing_years(scope: Scope, first: int, last: int) -> list[str]:
    """Name the sample's years before `first` and after `last`."""
    start, end = scope.market.loc[scope.start : scope.end].index.year[[0, -1]]
    spans = (start, first - 1), (last + 1, end)
    return [f"{low}-{high}" if low < high else str(low) for low, high in spans if low <= high]


def _select(
    surface: Surface, scope: Scope, rule: SurfaceSettings, attrition: Attrition
) -> tuple[pd.DataFrame, ...]:
    """Return the panel, the chains and the followed panel. Attrition counts each day's listed expiries."""
    listed = _series(surface.dates, scope, rule).assign(source=0)
    dates, settings = as_days(listed["date"]), scope.selection
    attrition.count("read", listed)
    series = attrition.drop(
        listed,
        outside_sample=~scope.in_sample(dates),
        closed_day=~scope.profile.exchange.is_session(dates),
        no_market_data=listed["forward"].isna(),
        maturity=~listed["dtm"].between(settings.min_dtm, settings.max_dtm),
    )
    chosen = attrition.drop(series, thinned=~is_kept_by_thinning(series["date"], settings.max_per_day))

    deltas = _deltas(len(chosen), rule, settings)
    panel = _options(surface, chosen, moneyness_on_smile(deltas, lambda k: _total_vol(surface, chosen, k)))
    known = attrition.remove(chosen, no_implied_vol=~is_plausible(panel["implied_vol"].to_numpy()))
    attrition.count("selected", chosen, known)
    panel = panel[known].reset_index(drop=True)
    chains = _chains(surface, series, settings.chain_dtm)
    return panel, chains, _followed(surface, panel, listed[scope.in_sample(dates)], scope)


def _series(dates: pd.DatetimeIndex, scope: Scope, rule: SurfaceSettings) -> pd.DataFrame:
    """List each day's expiries, with forwards from the rate and the trailing dividend yield."""
    settings, forwards = scope.selection, scope.forwards({})
    series = listed_series(dates, scope.profile, settings.am_days_fewer)
    if rule.expiries == "monthly":
        series = series[series["root"] == "SPX"]
    day, days = as_days(series["date"]), series["days"].to_numpy()
    years = {"trading": days / scope.profile.exchange.year_days, "calendar": series["dtm"] / CALENDAR_DAYS}
    return series.assign(
        years=years[settings.year_fraction],
        spot=forwards.close(day),
        forward=forwards.carried(day, days),
        discount=np.exp(-scope.market["rate"].reindex(series["date"]).to_numpy() * days),
        forward_source="trailing_yield",
    )


def _deltas(count: int, rule: SurfaceSettings, settings: SelectionSettings) -> Floats:
    """Return call deltas within the selection's limits, spread as the paper's options are or uniformly."""
    quantiles = (_GOLDEN_STEP * np.arange(count) + 0.5) % 1
    limits = settings.min_delta, settings.max_delta
    if rule.deltas == "uniform":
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


def _followed(surface: Surface, panel: pd.DataFrame, listed: pd.DataFrame, scope: Scope) -> pd.DataFrame:
    """Add each contract's price a session later, which rivals and hedges need."""
    next_day = scope.profile.exchange.shift_sessions(panel["date"], 1).astype("datetime64[ns]")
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
    total_vol = _total_vol(surface, series, moneyness)
    return series.assign(
        kind=np.where(moneyness < 1, "put", "call"),
        strike=moneyness * series["forward"],
        call_price=series["discount"] * series["forward"] * black_call(moneyness, total_vol),
        implied_vol=total_vol / np.sqrt(series["years"]),
        delta=black_delta(moneyness, total_vol),
        volume=np.nan,
    )[PANEL_COLUMNS]
