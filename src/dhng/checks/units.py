"""A series' unit: as a setting or the layout states it, or else as its values show, said aloud."""

import re

import numpy as np
import pandas as pd

from dhng.checks.column import Column
from dhng.checks.dates import name_dates
from dhng.checks.trust import Trust
from dhng.errors import InputError

RATE_UNITS = ("auto", "percent", "decimal")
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
    """Decimal log returns, and whether they came in percent. A short series is in `usual_percent`."""
    values, unit = column.values, column.unit or ""
    sizes = values.dropna().abs()
    if sizes.size >= ENOUGH_TO_JUDGE and (values.dropna() > 0).all():
        column.refuse("every value is positive, so these look like prices; pass them as prices")
    if percent is None and "percent" in unit:
        percent = True
    elif percent is None and sizes.size >= ENOUGH_TO_JUDGE:
        # Without the largest, so that a slip does not decide the unit.
        percent = bool(sizes[sizes <= sizes.quantile(0.95)].mean() > _PERCENT_FROM)
        if percent:
            column.note(
                f"taken to be in percent, and divided by 100; {_settles(column, 'percent', True, False)}"
            )
    percent = usual_percent if percent is None else percent
    if simple is None:
        simple = "simple" in unit
        # A pandas name outlives a change of unit, so it cannot settle one.
        if not unit and SIMPLE_RETURNS.fullmatch(re.sub(r"[\W_]", "", str(values.name).lower())):
            column.note(
                f"taken to be log returns, but {values.name} usually holds simple ones; "
                + _settles(column, "simple", True, False)
            )
    values = values / 100 if percent else values
    if simple and (values <= -1).any():
        column.refuse(f"loses 100% or more on {name_dates(values.index[values <= -1])}; correct it")
    return (np.log1p(values) if simple else values), percent


def decimal_rates(column: Column, stated: str, trust: Trust) -> pd.Series:
    """Annual decimals. Files are usually in percent, and the library's arguments and numbers decimal."""
    if stated not in RATE_UNITS:
        raise InputError(f"rate_unit must be one of {', '.join(RATE_UNITS)}, not {stated!r}")
    values = column.values.dropna()
    unit = column.unit if stated == "auto" else stated
    if unit not in ("percent", "decimal"):
        usual = "decimal" if column.door == "python" or unit == "number" else "percent"
        shown = _rate_unit_shown(values)
        unit = shown or usual
        if values.any() and (unit != usual or (shown is None and usual == "decimal")):
            how = "in percent a year, and divided by 100" if unit == "percent" else "an annual decimal"
            most = values.abs().max()
            column.note(
                f"taken to be {how}, so that {most:g} is {most * (1 if unit == 'percent' else 100):g}%; "
                + _settles(column, "rate_unit", "percent", "decimal")
            )
    rates = values / 100 if unit == "percent" else values
    if rates.abs().median() > 1 and not trust.whole("rate"):
        other = "percent" if unit == "decimal" else None
        column.refuse(
            f"should hold a rate in {unit} a year, but runs from {values.min():g} to {values.max():g}; "
            + (f"say {column.setting('rate_unit', other)}" if other else "correct it")
            + f", or if it is right, say {column.setting('trust', 'rate')}"
        )
    return rates


def volatility_points(column: Column, trust: Trust) -> pd.Series:
    levels = column.values.dropna()
    if trust.whole("vix"):
        return levels
    if levels.median() > _POINTS[1]:
        refuse_as_price(column, f"its median is {levels.median():,.0f}")
    if levels.median() < _POINTS[0]:
        column.note(
            "taken to be a decimal, and multiplied by 100; if it is in points already, say "
            + column.setting("trust", "vix")
        )
        return 100 * levels
    return levels


def refuse_as_price(column: Column, evidence: str) -> None:
    column.refuse(
        f"looks like a price, not a volatility index in percent a year: {evidence}; give the volatility "
        f"index, or if this is one, say {column.setting('trust', 'vix')}"
    )


def _rate_unit_shown(values: pd.Series) -> str | None:
    """None where either is plausible: 0.3 may be 0.3% or 30%."""
    if values.abs().max() > 0.5 or values.min() < -0.02:
        return "percent"
    # Rates near zero move by hundredths of a percent from day to day. No rate keeps moving by whole points.
    steps = values.diff().abs()[values.index.to_series().diff() <= pd.Timedelta(days=5)]
    if (steps > 0.0099).sum() >= max(3, 0.15 * (steps > 0).sum()):
        return "percent"
    return "decimal" if values.median() < 0.2 else None


def _settles(column: Column, name: str, one: str | bool, other: str | bool) -> str:
    return f"{column.setting(name, one)} or {column.setting(name, other)} settles it"
