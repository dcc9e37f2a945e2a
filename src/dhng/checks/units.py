"""The unit of returns and of a volatility index: as it is stated, or else as their values show."""

import re
from typing import NoReturn

import numpy as np
import pandas as pd

from dhng.checks.column import Column
from dhng.checks.rules import Trust, trusting
from dhng.model.parameters import TRADING_DAYS

# CRSP's and spreadsheets' names for simple returns, without case or punctuation.
SIMPLE_RETURNS = re.compile(r"[ve]wret[dx]|sprtrn|dly(tot|prc)?retx?|simplereturns?|pctchange")
# Fewer returns than this cannot show their unit.
ENOUGH_TO_JUDGE = 20
# Daily returns of this mean size, about 150% a year, are taken to be in percent.
_PERCENT_FROM = 0.075
# Volatility indices in points lie between these. Those of crypto assets and of the VIX itself reach 200.
_FEWEST_POINTS = 1.5
_MOST_POINTS = 250
# The volatility of returns over that of their index: the limits from so many days on. For the S&P 500 and its
# four indices, the NIFTY and bitcoin, it has been 0.18 to 2.6 over 20 days, and 0.32 to 1.9 over 60.
_SCALE_LIMITS = {ENOUGH_TO_JUDGE: (1 / 8, 4), 100: (1 / 5, 3)}


def log_returns(
    column: Column, percent: bool | None, simple: bool | None, usual_percent: bool = False
) -> tuple[pd.Series, bool]:
    """Return decimal log returns, and whether they came in percent.

    Returns that are too few to show their unit are taken to be in percent if `usual_percent` is true.
    """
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
    if percent is None:
        percent = usual_percent
    if simple is None:
        simple = "simple" in unit
        # A Series keeps its name through np.log1p, so the name cannot settle this.
        if not unit and SIMPLE_RETURNS.fullmatch(re.sub(r"[\W_]", "", str(values.name).lower())):
            cause = f"is named {values.name}, which usually holds simple returns, but the model takes logs"
            column.refuse("unit", cause, *settling("simple"))
    if percent:
        values = values / 100
    if not simple:
        return values, percent
    if len(days := values.index[values <= -1]):
        column.refuse("jump", "loses 100% or more on {days}", "correct it", days=days)
    return np.log1p(values), percent


def volatility_points(column: Column, trust: Trust) -> pd.Series:
    """Return a volatility index in percent a year."""
    levels = column.values.dropna()
    if trust.whole("vix"):
        return levels
    if levels.median() > _MOST_POINTS:
        refuse_as_price(column, f"its median is {levels.median():,.0f}")
    if levels.median() < _FEWEST_POINTS:
        cause = "taken to be a decimal, and multiplied by 100"
        column.warn("unit", cause, "if it is in points already, say", trusting("vix"))
        return 100 * levels
    return levels


def check_same_scale(column: Column, levels: pd.Series, returns: pd.Series) -> None:
    """Refuse a volatility index, in points, that is far above or below the returns' own volatility."""
    # The mean size of a normal return is sqrt(2 / pi) deviations. The cap keeps a crash from deciding.
    ratios = (100 * np.sqrt(np.pi / 2 * TRADING_DAYS) * returns.abs() / levels).dropna()
    ratio = ratios.clip(upper=ratios.quantile(0.97)).mean()
    for fewest_days, (lowest, highest) in _SCALE_LIMITS.items():
        if ratios.size >= fewest_days and not lowest < ratio < highest:
            level = levels[ratios.index].mean()
            cause = (
                "the returns and the volatility index are on different scales: the returns have a volatility "
                f"of about {ratio * level:.3g}% a year, and the index averages {level:.3g}%"
            )
            advice = "check the unit of each, or if they are right, say"
            column.refuse("scale", cause, advice, trusting("vix"))


def refuse_as_price(column: Column, evidence: str) -> NoReturn:
    cause = f"looks like a price, not a volatility index in percent a year: {evidence}"
    advice = "give the volatility index, or if this is one, say"
    column.refuse("looks_like_prices", cause, advice, trusting("vix"))


def settling(key: str, values: tuple[object, ...] = (True, False)) -> tuple[object, ...]:
    """Return the remedy of giving a setting one of these values."""
    return "to settle it, say", *({key: value} for value in values)
