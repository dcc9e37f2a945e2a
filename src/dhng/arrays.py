"""Names for the array types in signatures, and broadcasting."""

from datetime import timedelta

import numpy as np
from numpy.typing import ArrayLike, NDArray

from dhng.errors import InputError

Floats = NDArray[np.float64]
Complexes = NDArray[np.complex128]
Integers = NDArray[np.int64]
Mask = NDArray[np.bool_]


def refuse_time_difference(values: ArrayLike, name: str = "days") -> np.ndarray:
    """Return the values as an array, unless they are time differences, which count calendar days."""
    array = np.asarray(values)
    if array.dtype.kind == "m" or (array.dtype == object and isinstance(next(array.flat, 0), timedelta)):
        raise InputError(f"{name} must be a number of trading days, not a time difference")
    return array


def stacked(*given: ArrayLike) -> Floats:
    """The arguments, broadcast, along a new first axis. For a few values, numpy's own way is much slower."""
    columns = [refuse_time_difference(values).astype(float, copy=False) for values in given]
    result = np.empty((len(columns), *np.broadcast(*columns).shape))
    for row, values in enumerate(columns):
        result[row] = values
    return result
