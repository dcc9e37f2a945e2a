"""The state of the model at one day's close."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from dhng.arrays import Floats

if TYPE_CHECKING:
    import pandas as pd

_KEYS = ("h", "eta", "memory")


@dataclass(frozen=True, repr=False, eq=False)
class State(Mapping[str, Any]):
    """The values at a day's close that, with the parameters, price that day's options.

    A state is a mapping of ``h``, ``eta`` and ``memory``. So ``state["eta"]`` works, and ``**state`` passes
    all three to any pricing function. ``state | {"eta": 2.0}`` gives a dict with one value changed.

    Attributes
    ----------
    h : float
        The physical variance of the next day's return, in daily units.
    eta : float
        The variance risk ratio.
    memory : ndarray or None
        What earlier days and shocks will add to later values of log eta, if it is an ARMA process other
        than an AR(1).
    date : Timestamp or None
        The day at whose close the state holds.
    rmse : float or None
        For a calibrated state, the root mean square error in log volatility, times 100, of the prices that
        it was fitted to.
    by_delta : DataFrame or None
        For a state calibrated to options, how well it fits all of the day's quotes, by call delta.
        `Fit.calibrate` describes the columns.
    """

    h: float
    eta: float
    memory: Floats | None = None
    date: pd.Timestamp | None = None
    rmse: float | None = None
    by_delta: pd.DataFrame | None = None

    def __getitem__(self, key: str) -> Any:
        if key not in _KEYS:
            raise KeyError(key)
        return getattr(self, key)

    def __iter__(self) -> Iterator[str]:
        return iter(_KEYS)

    def __len__(self) -> int:
        return len(_KEYS)

    def __or__(self, other: Mapping[str, Any]) -> dict[str, Any]:
        return {**self, **other}

    def __ror__(self, other: Mapping[str, Any]) -> dict[str, Any]:
        return {**other, **self}

    def __repr__(self) -> str:
        fields = [f"h={self.h:.6g}", f"eta={self.eta:.6g}"]
        if self.memory is not None:
            fields.append(f"memory={self.memory}")
        if self.date is not None:
            fields.append(f"date={self.date:%Y-%m-%d}")
        if self.rmse is not None:
            fields.append(f"rmse={self.rmse:.3f}")
        text = f"State({', '.join(fields)})"
        if self.by_delta is None:
            return text
        return f"{text}\n{self.by_delta.round(2).to_string()}"


def memory_of(days: pd.DataFrame | pd.Series) -> Floats:
    """Take an ARMA's memory from the filter's table of days, or from one of its rows."""
    return days.filter(like="memory_").to_numpy(float)


def state_on(days: pd.DataFrame, date: pd.Timestamp) -> State:
    """Take one day's state from the filter's table of days."""
    row = days.loc[date]
    memory = memory_of(row)
    return State(float(row["h"]), float(row["eta"]), memory if memory.size else None, date)
