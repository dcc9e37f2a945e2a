"""The terms of options as a user gives them: checked, in arrays of one length, with their rows' labels."""

import math
import warnings
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from dhng.arrays import Floats, stacked
from dhng.errors import DataWarning, InputError
from dhng.labels import unlabel
from dhng.model.limits import MAX_DAYS, annual_looking, describe_annual
from dhng.model.parameters import Parameters

KINDS = {"call": 1.0, "c": 1.0, "put": 0.0, "p": 0.0}
H_UNITS = ("daily", "annual")

_POSITIVE = (lambda x: (x > 0) & (x < math.inf), "positive")
_DECIMAL = (lambda x: abs(x) < 1, "an annual decimal, 0.05 for 5%")
# Each test takes a number or an array.
RULES: dict[str, tuple[Callable[[Any], Any], str]] = {
    "spot": _POSITIVE,
    "strike": _POSITIVE,
    "eta": _POSITIVE,
    "days": (lambda x: (x >= 1) & (x <= MAX_DAYS) & (x % 1 == 0), f"whole trading days from 1 to {MAX_DAYS}"),
    "h": (
        lambda x: (x > 0) & (x <= 0.1),
        "a positive daily variance, such as 1e-4, up to 0.1 (h_unit='annual' takes annual ones)",
    ),
    "rate": _DECIMAL,
    "dividend": _DECIMAL,
}


@dataclass(frozen=True)
class Terms:
    """The checked terms of options. `call` is 1 or 0, `h` is daily, and `shape` is the arguments'."""

    call: Floats
    spot: Floats
    days: Floats
    h: Floats
    eta: Floats
    years: Floats
    discounted: Floats  # the forward, discounted
    moneyness: Floats
    memory: ArrayLike | None
    shape: tuple[int, ...]
    labels: pd.Index
    template: pd.Series | pd.DataFrame | None

    def warn(self, rows: np.ndarray, problem: str, category: type[Warning], stacklevel: int) -> None:
        if count := np.count_nonzero(rows):
            listed = ", ".join(map(str, self.labels[rows][:5]))
            more = f" and {count - 5} more" if count > 5 else ""
            warnings.warn(
                f"{_row(self.labels)} {listed}{more}: {problem}", category, stacklevel=stacklevel + 1
            )


def days_in_unit(parameters: Parameters, h_unit: str | None) -> int:
    if h_unit is not None and h_unit not in H_UNITS:
        raise InputError(f"h_unit must be {' or '.join(H_UNITS)}, not {h_unit!r}")
    return parameters.year_days if h_unit == "annual" else 1


def checked_terms(
    parameters: Parameters, given: Mapping[str, Any], h_unit: str | None, labels: pd.Index | None = None
) -> Terms:
    """Check `kind`, `memory` and each of RULES. Without `labels`, rows take those of pandas input."""
    plain, template = unlabel(given)
    kinds = np.asarray(plain["kind"], dtype=object)
    codes, spellings = pd.factorize(kinds.ravel(), use_na_sentinel=False) if kinds.ndim else (0, kinds.flat)
    calls = np.array([KINDS.get(str(name).strip().lower(), np.nan) for name in spellings])[codes]
    try:
        spread = stacked(calls.reshape(kinds.shape), *(plain[name] for name in RULES))
    except InputError:
        raise
    except (OverflowError, TypeError, ValueError) as error:
        raise InputError(f"the options' terms must be numbers, in arrays of one length: {error}") from None
    shape = spread.shape[1:]
    calls, *numbers = spread.reshape(len(spread), -1)
    labels = _labels(labels, template, shape)
    if np.isnan(calls).any():
        first = int(np.isnan(calls).argmax())
        found = np.broadcast_to(kinds, shape).flat[first]
        raise InputError(f"{_row(labels)} {labels[first]}: kind must be call or put, not {found!r}")
    columns = dict(zip(RULES, numbers, strict=True))
    per_day = days_in_unit(parameters, h_unit)
    with np.errstate(invalid="ignore"):
        for name, (test, need) in RULES.items():
            if not (good := test(columns[name] / per_day if name == "h" else columns[name])).all():
                first = int(good.argmin())
                raise InputError(
                    f"{_row(labels)} {labels[first]}: {name} must be {need}, not {columns[name][first]}"
                )
    spot, strike, eta, days, h, rate, dividend = numbers
    years = days / parameters.year_days
    discounted = spot * np.exp(-dividend * years)
    moneyness = strike * np.exp(-rate * years) / discounted
    h = h / per_day
    memory = plain["memory"]
    terms = Terms(calls, spot, days, h, eta, years, discounted, moneyness, memory, shape, labels, template)
    if h_unit is None and (large := terms.h > annual_looking(parameters)).any():
        remedy = "say h_unit='annual' or h_unit='daily' (--h-unit in the shell)"
        terms.warn(
            large, f"{describe_annual(parameters, terms.h[large][0])}; {remedy}", DataWarning, stacklevel=3
        )
    return terms


def _labels(labels: Any, template: pd.Series | pd.DataFrame | None, shape: tuple[int, ...]) -> pd.Index:
    count = math.prod(shape)
    if labels is not None:
        if len(labels) != count:
            raise InputError(f"there are {len(labels)} labels for {count} options")
        return labels if isinstance(labels, pd.Index) else pd.Index(labels)
    if template is None or template.shape != shape:
        return pd.RangeIndex(count)
    return template.index if template.ndim == 1 else pd.MultiIndex.from_product(template.axes)


def _row(labels: pd.Index) -> str:
    return str(labels.name or "row")
