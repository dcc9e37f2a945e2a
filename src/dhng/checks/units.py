"""A series' unit: as a setting or the layout states it, or else, with a warning, as its values show."""

import re

import numpy as np
import pandas as pd

from dhng.checks.column import Column
from dhng.checks.rules import Trust, trusting
from dhng.errors import InputError
from dhng.settings.market import RATE_UNITS

# CRSP's and spreadsheets' names for simple returns, without case or punctuation.
SIMPLE_RETURNS = re.compile(r"[ve]wret[dx]|sprtrn|dly(tot|prc)?retx?|simplereturns?|pctchange")
# Fewer returns than this cannot show their unit.
ENOUGH_TO_JUDGE = 20
# Daily returns of this mean size, about 150% a year, are taken to be in percent.
_PERCENT_FROM = 0.075
# Volatility indices in points lie between these. Those of crypto assets and of the VIX itself reach 200.
_POINTS = (1.5, 250)


def log_returns(
    column: Column, percent: bool | None, simple: bool | None, usual_percent: bool = False
) -> tuple[pd.Series, bool]:
    """Return decimal log returns, and whether they came in percent. A few are in `usual_percent`."""
    values = column.values
    unit = column.unit or ""
    sizes = values.dropna().abs()
    if sizes.size >= ENOUGH_TO_JUDGE and (values.dropna() > 0).all():
        cause = "every value is positive, so these look like prices"
        column.refuse("looks_like_prices", cause, "pass them as prices")
    if percent is None and "percent" in unit:
        percent = True
    elif percent is None and sizes.size >= ENOUGH_TO_JUDGE:
        # Without the largest, so that one error does not decide the unit.
        percent = bool(sizes[sizes <= sizes.quantile(0.95)].mean() > _PERCENT_FROM)
        if percent:
            column.warn("unit", "taken to be in percent, and divided by 100", *settling("percent"))
    percent = usual_percent if percent is None else percent
    if simple is None:
        simple = "simple" in unit
        # A pandas name outlives a change of unit, so it cannot settle one.
        if not unit and SIMPLE_RETURNS.fullmatch(re.sub(r"[\W_]", "", str(values.name).lower())):
            cause = f"taken to be log returns, but {values.name} usually holds simple ones"
            column.warn("unit", cause, *settling("simple"))
    values = values / 100 if percent else values
    if simple and len(days := values.index[values <= -1]):
        column.refuse("jump", "loses 100% or more on {days}", "correct it", days=days)
    return (np.log1p(values) if simple else values), percent


def decimal_rates(column: Column, stated: str, trust: Trust) -> pd.Series:
    """Return annual decimals. Files are usually in percent, and arguments and numbers decimal."""
    if stated not in RATE_UNITS:
        raise InputError(f"rate_unit must be one of {', '.join(RATE_UNITS)}, not {stated!r}")
    values = column.values.dropna()
    unit = column.unit if stated == "auto" else stated
    if unit not in ("percent", "decimal"):
        usual = "decimal" if column.entry_point == "python" or unit == "number" else "percent"
        shown = _rate_unit_shown(values)
        unit = shown or usual
        most = values.abs().max()
        how = "in percent a year, and divided by 100" if unit == "percent" else "an annual decimal"
        cause = f"taken to be {how}, so that {most:g} is {most * (1 if unit == 'percent' else 100):g}%"
        if factor := _daily_rate_factor(values):
            advice = f"if it is theirs, multiply it by {factor:g}, and otherwise say"
            cause += ", but Fama and French's RF is a rate a day"
            column.warn("unit", cause, advice, {"market.rate_unit": unit})
        elif most > 0 and (unit != usual or (shown is None and usual == "decimal")):
            column.warn("unit", cause, *settling("market.rate_unit", ("percent", "decimal")))
    rates = values / 100 if unit == "percent" else values
    if rates.abs().median() > 1 and not trust.whole("rate"):
        cause = f"should hold a rate in {unit} a year, but runs from {values.min():g} to {values.max():g}"
        if unit == "decimal":
            column.refuse("unit", cause, "say", {"market.rate_unit": "percent"}, trusting("rate"))
        column.refuse("unit", cause, "correct it, or if it is right, say", trusting("rate"))
    return rates


def volatility_points(column: Column, trust: Trust) -> pd.Series:
    levels = column.values.dropna()
    if trust.whole("vix"):
        return levels
    if levels.median() > _POINTS[1]:
        refuse_as_price(column, f"its median is {levels.median():,.0f}")
    if levels.median() < _POINTS[0]:
        cause = "taken to be a decimal, and multiplied by 100"
        column.warn("unit", cause, "if it is in points already, say", trusting("vix"))
        return 100 * levels
    return levels


def refuse_as_price(column: Column, evidence: str) -> None:
    cause = f"looks like a price, not a volatility index in percent a year: {evidence}"
    advice = "give the volatility index, or if this is one, say"
    column.refuse("looks_like_prices", cause, advice, trusting("vix"))


def _daily_rate_factor(values: pd.Series) -> float | None:
    """Return what makes Fama and French's RF annual, if these have its name and its decimal places."""
    if str(values.name).strip().lower() != "rf" or not 0 < values.max() < 0.1:
        return None
    if values.max() < 0.001:
        return 252
    return 2.52 if np.allclose(values, values.round(3), rtol=0, atol=1e-7) else None


def _rate_unit_shown(values: pd.Series) -> str | None:
    """Tell a rate's unit by its values, or return None: 0.3 may be 0.3% or 30%."""
    if values.abs().max() > 0.5 or values.min() < -0.02:
        return "percent"
    # Rates near zero move by hundredths of a percent from day to day. No rate keeps moving by whole points.
    steps = values.diff().abs()[values.index.to_series().diff() <= pd.Timedelta(days=5)]
    if (steps > 0.0099).sum() >= max(3, 0.15 * (steps > 0).sum()):
        return "percent"
    return "decimal" if values.median() < 0.2 else None


def settling(key: str, values: tuple[object, ...] = (True, False)) -> tuple[object, ...]:
    """Return the remedy of giving a setting one of these values."""
    return "to settle it, say", *({key: value} for value in values)
