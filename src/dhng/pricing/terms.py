"""The terms of options as a user gives them: checked, in arrays of one length, with their rows' labels."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, NoReturn

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from dhng.arrays import Floats, Mask, stacked
from dhng.errors import AccuracyWarning, InputError, warn
from dhng.labels import unlabel
from dhng.model.limits import (
    LARGEST_USUAL_RATE,
    MAX_DAYS,
    annual_looking,
    days_in_unit,
    describe_annual,
    describe_percent_rate,
    largest_rate,
)
from dhng.model.parameters import Parameters

IS_CALL = {"call": True, "c": True, "put": False, "p": False}
_LARGEST_H = 0.1
_LISTED_ROWS = 5


def _is_positive(value: Any) -> Any:
    return (value > 0) & (value < math.inf)


# For each term, a test of all the terms, which may be numbers or arrays, and what the test asks for.
RULES: dict[str, tuple[Callable[[Mapping[str, Any]], Any], str]] = {
    "spot": (lambda terms: _is_positive(terms["spot"]), "positive"),
    "strike": (lambda terms: _is_positive(terms["strike"]), "positive"),
    "eta": (lambda terms: _is_positive(terms["eta"]), "positive"),
    "days": (
        lambda terms: (terms["days"] >= 1) & (terms["days"] <= MAX_DAYS) & (terms["days"] % 1 == 0),
        f"whole trading days from 1 to {MAX_DAYS}",
    ),
    "h": (
        lambda terms: (terms["h"] > 0) & (terms["h"] <= _LARGEST_H),
        f"a positive daily variance, such as 1e-4, up to {_LARGEST_H} (h_unit='annual' takes annual ones)",
    ),
    "rate": (lambda terms: abs(terms["rate"]) < 1, "an annual decimal, 0.05 for 5%"),
    # A future's "dividend" is the rate, of any size.
    "dividend": (
        lambda terms: (abs(terms["dividend"]) <= LARGEST_USUAL_RATE) | (terms["dividend"] == terms["rate"]),
        f"an annual decimal, 0.013 for 1.3%, of at most {LARGEST_USUAL_RATE} (for a larger one, give the "
        "forward as the spot and the rate as the dividend)",
    ),
}


@dataclass(frozen=True)
class Terms:
    """The checked terms of options. `h` is daily, and `shape` is that of the arguments."""

    is_call: Mask
    spot: Floats
    days: Floats
    rate: Floats
    dividend: Floats
    h: Floats
    eta: Floats
    years: Floats
    discounted_forward: Floats
    moneyness: Floats
    memory: ArrayLike | None
    shape: tuple[int, ...]
    labels: pd.Index
    template: pd.Series | pd.DataFrame | None

    def warn(self, rows: Mask, problem: str) -> None:
        count = np.count_nonzero(rows)
        if count:
            listed = ", ".join(map(str, self.labels[rows][:_LISTED_ROWS]))
            if count > _LISTED_ROWS:
                listed += f" and {count - _LISTED_ROWS} more"
            # Row 0 of another call is another option, and needs its own warning.
            options = np.array([self.moneyness, self.days, self.h, self.eta])[:, rows]
            warn(AccuracyWarning(f"{_row_name(self.labels)} {listed}: {problem}"), hash(options.tobytes()))


def checked_terms(
    parameters: Parameters,
    given: Mapping[str, Any],
    h_unit: str | None,
    market_rate: float,
    labels: pd.Index | None = None,
) -> Terms:
    """Check `kind`, `memory` and each of RULES. Without `labels`, rows take those of pandas input."""
    plain, template = unlabel(given)
    kinds = np.asarray(plain["kind"], dtype=object)
    try:
        spread = stacked(_call_flags(kinds), *(plain[name] for name in RULES))
    except InputError:
        raise
    except (OverflowError, TypeError, ValueError) as error:
        raise InputError(f"the options' terms must be numbers, in arrays of one length: {error}") from None
    shape = spread.shape[1:]
    flags, *numbers = spread.reshape(len(spread), -1)
    labels = _labels(labels, template, shape)
    if np.isnan(flags).any():
        row = int(np.isnan(flags).argmax())
        _refuse(labels, row, f"kind must be call or put, not {np.broadcast_to(kinds, shape).flat[row]!r}")

    as_given = dict(zip(RULES, numbers, strict=True))
    columns = as_given | {"h": as_given["h"] / days_in_unit(parameters, h_unit)}
    with np.errstate(invalid="ignore"):
        for name, (test, need) in RULES.items():
            good = test(columns)
            if not good.all():
                row = int(good.argmin())
                _refuse(labels, row, f"{name} must be {need}, not {as_given[name][row]}")
    looks_annual = columns["h"] > annual_looking(parameters)
    if h_unit is None and looks_annual.any():
        row = int(looks_annual.argmax())
        _refuse(labels, row, describe_annual(parameters, columns["h"][row]) + " (--h-unit in the shell)")
    looks_percent = np.abs(columns["rate"]) > largest_rate(market_rate)
    if looks_percent.any():
        row = int(looks_percent.argmax())
        rate = columns["rate"][row]
        remedy = f"give market_rate={abs(rate):g} in Python, or the contracts' forward and discount"
        _refuse(labels, row, describe_percent_rate(rate, "rate", remedy))

    strike = columns.pop("strike")
    years = columns["days"] / parameters.year_days
    discounted_forward = columns["spot"] * np.exp(-columns["dividend"] * years)
    return Terms(
        is_call=flags == 1,
        years=years,
        discounted_forward=discounted_forward,
        moneyness=strike * np.exp(-columns["rate"] * years) / discounted_forward,
        memory=plain["memory"],
        shape=shape,
        labels=labels,
        template=template,
        **columns,
    )


def _call_flags(kinds: np.ndarray) -> ArrayLike:
    """Return 1 for a call, 0 for a put and NaN for anything else."""

    def flag(kind: object) -> float:
        return float(IS_CALL.get(str(kind).strip().lower(), math.nan))

    if kinds.ndim == 0:
        return flag(kinds.item())
    codes, spellings = pd.factorize(kinds.ravel(), use_na_sentinel=False)
    return np.array([flag(spelling) for spelling in spellings])[codes].reshape(kinds.shape)


def _labels(labels: Any, template: pd.Series | pd.DataFrame | None, shape: tuple[int, ...]) -> pd.Index:
    count = math.prod(shape)
    if labels is not None:
        if len(labels) != count:
            raise InputError(f"there are {len(labels)} labels for {count} options")
        return labels if isinstance(labels, pd.Index) else pd.Index(labels)
    if template is None or template.shape != shape:
        return pd.RangeIndex(count)
    return template.index if template.ndim == 1 else pd.MultiIndex.from_product(template.axes)


def _refuse(labels: pd.Index, row: int, problem: str) -> NoReturn:
    raise InputError(f"{_row_name(labels)} {labels[row]}: {problem}")


def _row_name(labels: pd.Index) -> str:
    return str(labels.name or "row")
