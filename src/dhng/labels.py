"""The one place that takes the labels off pandas arguments, and puts them back on results."""

import dataclasses
import functools
import inspect
import sys
from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING, Any, NamedTuple, ParamSpec, TypeAlias, TypeVar

import numpy as np

from dhng.arrays import Complexes, Floats
from dhng.errors import InputError

if TYPE_CHECKING:
    import pandas as pd

# An array, or a Series where an argument was one.
Values: TypeAlias = "Floats | pd.Series"
ComplexValues: TypeAlias = "Complexes | pd.Series"

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")

# The column that marks every file that dhng simulates.
SIMULATED_MARK = "dhng_simulated"
# The argument whose rows go with the others' rows, and whose last axis is the lags of an ARMA's state.
_BY_ROW = "memory"


class Unlabelled(NamedTuple):
    """Arguments with arrays for pandas objects, and the object whose labels the result takes, if any."""

    arguments: dict[str, Any]
    template: "pd.Series | pd.DataFrame | None"


def is_labelled(value: Any) -> bool:
    # Until something has imported pandas, which is slow, nothing can be a Series.
    pandas = sys.modules.get("pandas")
    return pandas is not None and isinstance(value, pandas.Series | pandas.DataFrame)


def unlabel(arguments: Mapping[str, Any]) -> Unlabelled:
    """Pair pandas arguments by label, in the order of the first. Labels that differ are refused."""
    plain = dict(arguments)
    labelled = {name: value for name, value in plain.items() if is_labelled(value)}
    if _BY_ROW in labelled and labelled[_BY_ROW].ndim == 1:
        plain[_BY_ROW] = labelled.pop(_BY_ROW).to_numpy()
    first = next((name for name in labelled if name != _BY_ROW), None)
    if first is None:
        return Unlabelled(plain, None)
    template = labelled[first]
    positional = [name for name, value in plain.items() if name not in labelled and _has_rows(name, value)]
    for name, value in labelled.items():
        if name != _BY_ROW and value.ndim != template.ndim:
            raise InputError(f"{first} and {name} mix a Series with a frame; give each as one column")
        for axis in range(1 if name == _BY_ROW else template.ndim):
            wanted = template.axes[axis]
            found = value.axes[axis]
            if not wanted.equals(found):
                _require_same_labels(first, name, wanted, found, positional)
                value = value.reindex(wanted, axis=axis)
        # pd.NA becomes NaN, which the checks refuse by row.
        plain[name] = value.to_numpy(na_value=np.nan) if value.isna().any(axis=None) else value.to_numpy()
    return Unlabelled(plain, template)


def _has_rows(name: str, value: Any) -> bool:
    try:
        least_axes = 2 if name == _BY_ROW else 1
        return np.ndim(value) >= least_axes and np.size(value) > 1
    except ValueError:  # ragged lists, which the caller's checks refuse
        return True


def _require_same_labels(
    first: str, name: str, wanted: "pd.Index", found: "pd.Index", positional: list[str]
) -> None:
    remedy = f"give them one index, or pass {name}.to_numpy() to pair them by position"
    if not (wanted.is_unique and found.is_unique and len(wanted) == len(found) and wanted.isin(found).all()):
        raise InputError(f"{first} and {name} have different indexes; {remedy}")
    if positional:
        raise InputError(
            f"{first} and {name} are in different orders, so that of {positional[0]} is unknown; {remedy}"
        )


def relabel(result: Result, template: Any) -> Result:
    """Label each array of the template's shape: `result` itself, or the fields of a record."""
    if not is_labelled(template):
        return result
    if isinstance(result, np.ndarray):
        return _like(template, result) if result.shape == template.shape else result
    if isinstance(result, tuple):
        return type(result)(*(relabel(field, template) for field in result))
    if dataclasses.is_dataclass(result) and not isinstance(result, type):
        names = [field.name for field in dataclasses.fields(result)]
        fields = {name: relabel(getattr(result, name), template) for name in names}
        return dataclasses.replace(result, **fields)
    return result


def _like(template: Any, values: np.ndarray) -> Any:
    pandas = sys.modules["pandas"]
    return (pandas.Series if template.ndim == 1 else pandas.DataFrame)(values, *template.axes)


def keeps_index(*names: str) -> Callable[[Callable[Arguments, Result]], Callable[Arguments, Result]]:
    """Give a function arrays for these arguments and `memory`, and put their labels on its result."""

    def decorate(function: Callable[Arguments, Result]) -> Callable[Arguments, Result]:
        signature = inspect.signature(function)

        @functools.wraps(function)
        def labelled(*args: Arguments.args, **keywords: Arguments.kwargs) -> Result:
            if not any(map(is_labelled, (*args, *keywords.values()))):
                return function(*args, **keywords)
            call = signature.bind(*args, **keywords)
            plain, template = unlabel(
                {n: call.arguments[n] for n in (*names, _BY_ROW) if n in call.arguments}
            )
            call.arguments.update(plain)
            return relabel(function(*call.args, **call.kwargs), template)

        return labelled

    return decorate


def mark_simulated(frame: "pd.DataFrame") -> "pd.DataFrame":
    """Mark data as simulated. pandas hands the mark on to columns, slices and most arithmetic."""
    frame.attrs["simulated"] = True
    return frame


def is_simulated(*given: Any) -> bool:
    """Return True if any of these is marked as simulated."""
    return any(is_labelled(value) and value.attrs.get("simulated") is True for value in given)
