"""The numba decorator of every compiled function."""

import hashlib
import sys
from collections.abc import Callable
from functools import cache
from pathlib import Path
from types import ModuleType
from typing import Any, TypeVar, cast

import numba
from numba.extending import is_jitted

Function = TypeVar("Function", bound=Callable[..., Any])

# Lets loops vectorise, and keeps NaN and infinity. Test for them with abs(x) < inf: numba's isfinite
# computes x - x, which these flags may fold to 0.
_FAST_MATH = {"contract", "reassoc", "arcp", "nsz"}


def compiled(inner: bool = False, allocates: bool = True) -> Callable[[Function], Function]:
    """Compile on first call and cache on disk. Only compiled code may call an `inner` function.

    One that `allocates` no array counts no references to arrays, which saves time in compiling and running.

    numba checks only a function's own file before it reuses cached code. It names the cache file after
    the function, so a digest of the modules that it can call, added to that name, retires stale code.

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
    """Hash a module's source and that of the modules whose compiled functions it imports."""
    module = sys.modules[module_name]
    callees = {__name__}
    for value in vars(module).values():
        if is_jitted(value):
            callees.add(value.py_func.__module__)
        elif isinstance(value, ModuleType) and value.__name__.startswith("dhng."):
            callees.add(value.__name__)
    digest = hashlib.sha256(Path(module.__file__ or "").read_bytes())
    for callee in sorted(callees - {module_name}):
        digest.update(_digest(callee).encode())
    return digest.hexdigest()[:10]
