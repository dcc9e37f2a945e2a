"""Independent tasks on several threads, which compiled code lets run at once."""

import os
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from numbers import Integral
from typing import TypeVar

from dhng.errors import InputError

Task = TypeVar("Task")
Result = TypeVar("Result")


def thread_count(threads: int | None) -> int:
    """Check a number of threads. By default it is OMP_NUM_THREADS, or else the cores of this process."""
    if threads is None:
        limit = os.environ.get("OMP_NUM_THREADS", "")
        if limit.isdecimal() and int(limit) > 0:
            return int(limit)
        if hasattr(os, "sched_getaffinity"):
            return len(os.sched_getaffinity(0))
        return os.cpu_count() or 1
    if not (isinstance(threads, Integral) and threads >= 1):
        raise InputError(f"threads must be at least 1, and a whole number, not {threads!r}")
    return threads


def map_in_threads(function: Callable[[Task], Result], tasks: Iterable[Task], threads: int) -> list[Result]:
    """Apply a function to each task, and return the results in the order of the tasks."""
    if threads == 1:
        return list(map(function, tasks))
    with ThreadPoolExecutor(threads) as pool:
        return list(pool.map(function, tasks))
