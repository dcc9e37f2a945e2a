"""An interest rate's unit: as a setting or the layout states it, or else as its values show."""

import numpy as np
import pandas as pd

from dhng.checks.column import Column
from dhng.checks.rules import Trust, trusting
from dhng.checks.units import settling
from dhng.errors import InputError
from dhng.model.parameters import TRADING_DAYS
from dhng.settings.market import RATE_UNITS

# What a rate in each unit is divided by to give an annual decimal.
_DIVISORS = {
    "percent": 100,
    "decimal": 1,
    "daily-percent": 100 / TRADING_DAYS,
    "daily-decimal": 1 / TRADING_DAYS,
}
_SETTING = "market.rate_unit"
# A move of 0.01, less rounding. It is everyday for a rate in percent, and a whole point for a decimal one.
_LARGE_MOVE = 0.0099


def decimal_rates(
    column: Column, stated: str, trust: Trust, start: pd.Timestamp | None, end: pd.Timestamp | None
) -> pd.Series:
    """Return a rate as annual decimals. `start` to `end` are the days that will be used."""
    if stated not in RATE_UNITS:
        raise InputError(f"rate_unit must be one of {', '.join(RATE_UNITS)}, not {stated!r}")
    values = column.values.dropna()
    # The year before is included, as a few days cannot show how a rate moves.
    sample = values.loc[start and start - pd.DateOffset(years=1) : end]
    if sample.empty:
        sample = values
    if column.unit not in _DIVISORS and not trust.whole("rate"):
        _check_not_fama_french(column, stated)
    unit = column.unit if stated == "auto" else stated
    if unit not in _DIVISORS:
        unit = _unstated_unit(column, sample)
    if (sample / _DIVISORS[unit]).abs().median() > 1 and not trust.whole("rate"):
        wording = f"{unit} a year" if unit in ("percent", "decimal") else unit
        cause = f"should hold a rate in {wording}, but runs from {sample.min():g} to {sample.max():g}"
        if unit != "percent":
            column.refuse("unit", cause, "say", {_SETTING: "percent"}, trusting("rate"))
        column.refuse("unit", cause, "correct it, or if it is right, say", trusting("rate"))
    return values / _DIVISORS[unit]


def _check_not_fama_french(column: Column, stated: str) -> None:
    """Refuse to take Fama and French's RF, which is a rate a day or a month, for a rate a year."""
    values = column.values.dropna()
    if str(values.name).strip().lower() != "rf" or stated.startswith("daily") or not values.max() > 0:
        return
    if _usual_spacing(values) >= 28:
        if stated == "auto" and values.max() < 1.5:
            cause = "is named RF, which in Fama and French's monthly files is a rate a month"
            advice = "multiply theirs by 12, and state the unit of the annual rate with"
            column.refuse("unit", cause, advice, {_SETTING: "percent"}, {_SETTING: "decimal"})
        return
    if values.max() < 0.001:
        unit = "daily-decimal"
    elif values.max() < 0.1 and _has_decimals(values, 3) and stated != "decimal":
        unit = "daily-percent"
    else:
        return
    cause = "looks like Fama and French's RF, which is a rate a day"
    annual = {_SETTING: "decimal"} if unit == "daily-percent" and stated == "auto" else trusting("rate")
    advice = "say the first of these if it is theirs, or the second if it is a rate a year:"
    column.refuse("unit", cause, advice, {_SETTING: unit}, annual)


def _unstated_unit(column: Column, sample: pd.Series) -> str:
    """Tell percent from decimal. Files are usually in percent, and pandas objects and numbers decimal."""
    usual = "decimal" if column.entry_point == "python" or column.unit == "number" else "percent"
    largest = sample.abs().max()
    if not largest > 0:
        return usual
    unit = _unit_shown(column.values.dropna(), sample, usual)
    remedy = settling(_SETTING, ("percent", "decimal"))
    if unit is None:
        cause = f"its unit is not clear: {largest:g} could be {largest:g}% or {100 * largest:g}% a year"
        column.refuse("unit", cause, *remedy)
    if unit == "percent" and usual == "decimal":
        column.warn("unit", "taken to be in percent a year, and divided by 100", *remedy)
    if unit == "decimal" and usual == "percent":
        column.warn("unit", "taken to be an annual decimal, so that 0.02 is 2%", *remedy)
    return unit


def _unit_shown(values: pd.Series, sample: pd.Series, usual: str) -> str | None:
    """Return the unit that the values show, or None if they could be in either."""
    if _is_too_large_for_decimal(sample):
        return "percent"
    # No rate keeps moving by whole points, and none is published in whole points.
    moves = sample.diff().abs()
    large_moves = (moves > _LARGE_MOVE).sum()
    is_daily = _usual_spacing(sample) <= 5
    if is_daily and large_moves >= max(3, 0.1 * sample.size):
        return "percent"
    fewest = 0.15 * (moves > 0).sum() if is_daily else 0.3 * sample.size
    if large_moves >= max(3, fewest) and _has_decimals(sample, 2):
        return "percent"
    # Percent is published to three decimals at most.
    could_be_published = _has_decimals(sample, 3)
    if _is_too_large_for_decimal(values):  # in other years, which may have had runaway inflation
        return "percent" if usual == "percent" or could_be_published else None
    if sample.median() >= 0.2:
        return "percent" if usual == "percent" else None
    if could_be_published and (moves > 0.05).any():
        return None
    if could_be_published and usual == "percent" and sample.nunique() > 2:
        return None
    return "decimal"


def _is_too_large_for_decimal(values: pd.Series) -> bool:
    return bool(values.max() > 0.5 or values.min() < -0.02)


def _usual_spacing(values: pd.Series) -> float:
    """Return the median number of days between values."""
    return float(np.median(np.diff(values.index) / pd.Timedelta(days=1))) if values.size > 1 else 1


def _has_decimals(values: pd.Series, places: int) -> bool:
    """Return True if no value has more decimal places than these."""
    return bool(np.allclose(values, values.round(places), rtol=0, atol=1e-7))
