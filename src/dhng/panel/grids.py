"""A vendor's implied volatilities on a grid of strikes and maturities, as points or as a surface."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from dhng.arrays import Floats, Integers
from dhng.calendar import CALENDAR_DAYS, as_days
from dhng.checks.quote_cleaning import is_plausible, vols_as_decimals
from dhng.checks.quote_maturity import countable_sessions
from dhng.io.formats.table import Block
from dhng.io.options.cells import vendor_numbers
from dhng.io.options.recognition import surface_columns
from dhng.io.options.tables import OptionTable
from dhng.panel.records import Attrition
from dhng.panel.scope import Scope
from dhng.pricing.black import black_delta

POINT_COLUMNS = ["date", "strike", "forward", "days", "years", "dtm", "delta", "implied_vol"]
_LONGEST_DTM = 3650
_SMILE_WIDTH = 64.0  # more than any range of log strikes


class GridSurface:
    """A surface that is linear between its points: in log strike along a smile, then in total variance.

    It is NaN beyond a day's shortest and longest maturities, and beyond the strikes of either smile used.
    """

    def __init__(self, inputs: Sequence[OptionTable], scope: Scope) -> None:
        # Points beyond the selection's limits are needed to reach the limits.
        everything = replace(scope.selection, min_dtm=1, max_dtm=_LONGEST_DTM, min_delta=0.0, max_delta=1.0)
        scope = replace(scope, config=replace(scope.config, selection=everything))
        points = read_points(inputs, scope, Attrition()).sort_values(["date", "quoted_dtm", "strike"])
        self.dates = pd.DatetimeIndex(points["date"].unique())
        keys = _smile_keys(points["date"], points["quoted_dtm"])
        self._keys, starts, smiles = np.unique(keys, return_index=True, return_inverse=True)
        log_strikes = np.log(points["strike"] / points["forward"]).to_numpy()
        self._lowest = log_strikes[starts]
        self._highest = np.maximum.reduceat(log_strikes, starts)
        # The smiles lie side by side on one axis, so that one interpolation serves them all.
        self._axis = _SMILE_WIDTH * smiles + log_strikes
        self._variances = (points["implied_vol"] ** 2 * points["years"]).to_numpy()

    def vol(self, dates: ArrayLike, moneyness: ArrayLike, dtm: ArrayLike) -> Floats:
        keys, log_strike = np.broadcast_arrays(_smile_keys(dates, dtm), np.log(moneyness))
        shorter = (self._keys.searchsorted(keys, "right") - 1).clip(0)
        longer = self._keys.searchsorted(keys).clip(max=len(self._keys) - 1)
        elapsed = keys - self._keys[shorter]
        span = self._keys[longer] - self._keys[shorter]
        near = self._variance(shorter, log_strike)
        far = self._variance(longer, log_strike)
        variance = near + (far - near) * elapsed / np.where(span > 0, span, 1)
        is_between = (elapsed >= 0) & (elapsed <= span) & (span <= _LONGEST_DTM)
        return np.sqrt(np.where(is_between, variance, np.nan) * CALENDAR_DAYS / dtm)

    def _variance(self, smile: Integers, log_strike: Floats) -> Floats:
        is_inside = (log_strike >= self._lowest[smile]) & (log_strike <= self._highest[smile])
        variance = np.interp(_SMILE_WIDTH * smile + log_strike, self._axis, self._variances)
        return np.where(is_inside, variance, np.nan)


def _smile_keys(dates: ArrayLike, dtm: ArrayLike) -> Floats:
    """Number smiles by day and then by maturity, with a wide gap between one day's and the next's."""
    return 3.0 * _LONGEST_DTM * as_days(dates).astype(np.int64) + np.asarray(dtm)


def read_points(inputs: Sequence[OptionTable], scope: Scope, attrition: Attrition) -> pd.DataFrame:
    """Read the points within the selection's maturities and deltas, with POINT_COLUMNS."""
    parts = []
    for source in inputs:
        blocks = source.table.blocks(surface_columns(source.table, source.layout).values())
        parts += [_points(block, source, scope, attrition) for block in blocks]
    if not parts:
        attrition.report(inputs, scope)
    points = pd.concat(parts).sort_values(["date", "dtm", "strike", "implied_vol"], ignore_index=True)
    key = ["date", "dtm", "days", "strike"]
    points = attrition.drop(points, doubled=points.duplicated([*key, "implied_vol"]))
    points = attrition.drop(points, conflicting=points.duplicated(key, keep=False))
    attrition.count("selected", points)
    attrition.report(inputs, scope)
    return points


def _points(block: Block, source: OptionTable, scope: Scope, attrition: Attrition) -> pd.DataFrame:
    """Return a block's usable points, and count the others."""
    settings = scope.selection
    columns = surface_columns(source.table, source.layout)
    dates = source.dates(block, columns["date"])
    source.count_rows(dates)

    def given(field: str) -> Floats:
        return block.numbers(columns[field], required=True)

    def numbers(field: str) -> Floats:
        values = vendor_numbers(block, columns[field])
        return np.where(values > 0, values, np.nan)

    if "dtm" in columns or "years" in columns:
        length = given("dtm") if "dtm" in columns else CALENDAR_DAYS * given("years")
    else:
        length = (source.dates(block, columns["expiry"]) - dates).astype(float)
    dtm = np.rint(length.clip(0, _LONGEST_DTM)).astype(np.int64)
    days = given("days") if "days" in columns else countable_sessions(scope.calendar, dates, dates + dtm)
    forward = numbers("forward") if "forward" in columns else scope.carried(dates, days)
    close = scope.on(dates, "close")
    strike = numbers("strike") if "strike" in columns else close * np.exp(given("log_strike_over_spot"))
    quoted_years = numbers("years") if "years" in columns else length.clip(0) / CALENDAR_DAYS
    total_vol = vols_as_decimals(numbers("implied_vol"), source.table) * np.sqrt(quoted_years)
    years = scope.years(days, length)
    with np.errstate(divide="ignore", invalid="ignore"):  # at no maturity, which is dropped below
        implied_vol = total_vol / np.sqrt(years)
        delta = black_delta(strike / forward, total_vol)
    failing = scope.faults(dates, days, dtm, strike) | {
        "no_forward": np.isnan(forward),
        "no_implied_vol": ~is_plausible(implied_vol) | np.isnan(strike),
        "delta": (delta < settings.min_delta) | (delta > settings.max_delta),
    }
    if "secid" in columns:
        failing["other_underlying"] = given("secid") != source.reading.secid
    if "kind" in columns:  # the vendor has a surface of calls and one of puts; keep those out of the money
        is_put = block.convert(columns["kind"], lambda cell: cell.strip().lower().startswith("p"), bool)
        failing["in_the_money"] = (is_put != (strike < forward)) & ~np.isnan(strike)
    points = pd.DataFrame(
        {
            "date": dates.astype("datetime64[ns]"),
            "strike": strike,
            "forward": forward,
            "days": days,
            "years": years,
            "dtm": dtm,
            "delta": delta,
            "implied_vol": implied_vol,
            "quoted_dtm": length,
            "source": source.number,
        }
    )
    attrition.count("read", points)
    return attrition.drop(points, **failing).astype({"days": np.int64})
