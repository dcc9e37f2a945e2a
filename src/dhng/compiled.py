"""The numba decorator of every compiled function."""

import hashlib
import sys
from collections.abc import Callable
from functools import cache
from numbers import Number
from pathlib import Path
from types import ModuleType
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.extending import is_jitted

Function = TypeVar("Function", bound=Callable[..., Any])

# Lets loops vectorise, and keeps NaN and infinity. Test for them with abs(x) < inf: numba's isfinite
# computes x - x, which these flags may fold to 0.
_FAST_MATH = {"contract", "reassoc", "arcp", "nsz"}


def compiled(inner: bool = False, allocates: bool = True) -> Callable[[Function], Function]:
    """Compile on first call and cache on disk. Only compiled code may call an `inner` function.

    `allocates=False` promises that the function creates no array. numba then counts no references to
    arrays, which saves time in compiling and in running.

    numba checks only a function's own file before it reuses cached code. It names the cache file after
    the function, so a digest of the code and constants that it can use, added to that name, retires
    stale code.

    Every call is inlined. Otherwise a process that compiles and one that loads the cache link different
    copies of a callee, and their results differ in the last bits.
    """

    def decorate(function: Function) -> Function:
        function.__qualname__ += "_" + _digest(function.__module__)
        settings: dict[str, Any] = {
            "forceinline": True,
            "nogil": True,
            "_nrt": allocates,
            "no_cpython_wrapper": inner,
            "no_cfunc_wrapper": True,
            "error_model": "numpy",
            "fastmath": _FAST_MATH,
        }
        try:
            return cast(Function, numba.njit(cache=True, **settings)(function))
        except RuntimeError:  # no folder can hold the cache, as in a read-only install without a home
            return cast(Function, numba.njit(**settings)(function))

    return decorate


@cache
def _digest(module_name: str) -> str:
    """Hash a module's source, the constants that it imports, and the modules of the functions it calls."""
    module = sys.modules[module_name]
    digest = hashlib.sha256(Path(module.__file__ or "").read_bytes())
    callees = {__name__}
    for name, value in vars(module).items():
        if is_jitted(value):
            callees.add(value.py_func.__module__)
        elif isinstance(value, ModuleType) and value.__name__.startswith("dhng."):
            callees.add(value.__name__)
        elif not name.startswith("__"):
            digest.update(repr((name, _frozen(value))).encode())
    for callee in sorted(callees - {module_name}):
        digest.update(_digest(callee).encode())
    return digest.hexdigest()[:10]


def _frozen(value: object) -> object:
    """Return what numba would build into compiled code from this global, or None if nothing."""
    if isinstance(value, Number | str):
        return value
    if isinstance(value, np.ndarray):
        return value.tolist()
    if isinstance(value, tuple):
        return [_frozen(item) for item in value]
    if isinstance(value, type) and issubclass(value, tuple):
        return getattr(value, "_fields", None)  # a named tuple's fields are read by position
    return None
