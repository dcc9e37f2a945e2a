"""Limits on horizons, path counts and the size of a daily variance, checked before any work is done."""

import math
from datetime import timedelta
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from dhng.arrays import Floats, refuse_time_difference
from dhng.errors import InputError
from dhng.model.parameters import TRADING_DAYS, Parameters, require_parameters

MAX_DAYS = 30 * TRADING_DAYS  # to an option's expiry, or of a simulated path
MAX_HORIZON = 10 * TRADING_DAYS  # of a volatility index, whose cost is quadratic, or of a forecast
MAX_EXACT_PATHS = 10**7  # of eta
MAX_MONTE_CARLO_PATHS = 10**9
MAX_PATH_DAYS = 10**8  # paths times days, where each is kept or evaluated

H_UNITS = ("daily", "annual")
# An annual variance is 252 times the daily one. Fitted to 1990-2021, h stays under 20 times its mean.
_ANNUAL_RATIO = 40
_LEAST_ANNUAL = 0.002
# A larger annual rate or yield is more likely a percentage than a decimal.
LARGEST_USUAL_RATE = 0.25


def whole_number(name: str, value: Any, least: int, most: int) -> int:
    """Return `value` as an int, or refuse it unless it is a whole number within these limits."""
    if isinstance(value, timedelta | np.timedelta64):
        refuse_time_difference(value, name)
    try:
        if least <= value <= most and value == math.floor(value):
            return int(value)
    except (TypeError, ValueError):
        pass
    shown = repr(value) if isinstance(value, str) else " ".join(str(value).split())[:40]
    raise InputError(f"{name} must be a whole number, at least {least:,} and at most {most:,}, not {shown}")


def path_count(paths: Any, days: int, least: int = 1) -> int:
    """Return the number of paths, or refuse it if so many of this length exceed the limit."""
    return whole_number(f"over {days:,} days, paths", paths, least, MAX_PATH_DAYS // days)


def annual_looking(parameters: Parameters) -> float:
    """Return the h above which a variance is more likely annual than daily."""
    require_parameters(parameters)
    mean = parameters.stationary_variance if parameters.persistence < 1 else math.inf
    return max(_ANNUAL_RATIO * mean, _LEAST_ANNUAL)


def describe_annual(parameters: Parameters, h: float) -> str:
    daily = 100 * math.sqrt(parameters.year_days * h)
    annual = 100 * math.sqrt(h)
    return (
        f"h is a daily variance, so {h:g} is a volatility of {daily:.0f}% a year, not {annual:.0f}%; "
        "say which you mean with h_unit='annual' or h_unit='daily'"
    )


def largest_rate(market_rate: float) -> float:
    """Return the rate above which one such as 0.6 more likely means 0.6% than 60%, in this market."""
    return max(LARGEST_USUAL_RATE, 2 * market_rate)


def describe_percent_rate(rate: float, name: str, remedy: str) -> str:
    return (
        f"{name} must be an annual decimal, 0.05 for 5%, not {rate:g}. "
        f"If it really is {rate:.0%} a year, {remedy}"
    )


def days_in_unit(parameters: Parameters, h_unit: str | None) -> int:
    """Count the trading days that a variance in this unit covers."""
    if h_unit is not None and h_unit not in H_UNITS:
        raise InputError(f"h_unit must be {' or '.join(H_UNITS)}, not {h_unit!r}")
    return parameters.year_days if h_unit == "annual" else 1


def daily_variance(parameters: Parameters, h: ArrayLike, h_unit: str | None) -> Floats:
    """Convert h to a daily variance. Without a unit it is daily, and a value that looks annual is refused."""
    limit = annual_looking(parameters)
    daily = np.asarray(h, dtype=float) / days_in_unit(parameters, h_unit)
    if h_unit is None and (daily > limit).any():
        raise InputError(describe_annual(parameters, np.nanmax(daily)))
    return daily
