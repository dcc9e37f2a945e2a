"""Names for the array types in signatures, and small functions of arrays."""

import math
from datetime import timedelta

import numpy as np
from numpy.typing import ArrayLike, NDArray

from dhng.errors import InputError

Floats = NDArray[np.float64]
Complexes = NDArray[np.complex128]
Integers = NDArray[np.int64]
Mask = NDArray[np.bool_]


def refuse_time_difference(values: ArrayLike | timedelta, name: str = "days") -> np.ndarray:
    """Return the values as an array, unless they are time differences, which count calendar days."""
    array = np.asarray(values)
    if array.dtype.kind == "m" or (array.dtype == object and isinstance(next(array.flat, 0), timedelta)):
        raise InputError(f"{name} must be a number of trading days, not a time difference")
    return array


def rms(values: ArrayLike) -> float:
    """Compute the root mean square of the values that are not NaN."""
    squares = np.asarray(values, dtype=float) ** 2
    return np.nan if np.isnan(squares).all() else float(np.sqrt(np.nanmean(squares)))


def stacked(*given: ArrayLike) -> Floats:
    """Broadcast the arguments and stack them on a new first axis, faster than numpy does for a few."""
    columns = [refuse_time_difference(values).astype(float, copy=False) for values in given]
    result = np.empty((len(columns), *np.broadcast(*columns).shape))
    for row, values in enumerate(columns):
        result[row] = values
    return result


def aligned(*shape: int) -> Floats:
    """Allocate an array that starts on a cache line. A vector that straddles two is read twice."""
    room = np.empty(math.prod(shape) + 7)
    first = -room.ctypes.data % 64 // 8
    return room[first : first + math.prod(shape)].reshape(shape)
