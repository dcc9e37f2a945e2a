"""Timing a piece of work and its yardstick in turns."""

import pickle
import statistics
import subprocess
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

_MOST_TURNS = 15
_ENOUGH_SECONDS = 2.0

Work = Callable[[], Any]


class Comparison(NamedTuple):
    """`goal` is the largest ratio that we accept. `repeats` is how often each callable does its job."""

    name: str
    work: Work
    yardstick_name: str
    yardstick: Work
    goal: float | None = None
    repeats: int = 1


class Timing(NamedTuple):
    work: float
    yardstick: float

    @property
    def ratio(self) -> float:
        return self.work / self.yardstick


class Seconds(float):
    """What a piece of work returns if it has timed itself, as one in another process does."""


def seconds(work: Work) -> float:
    start = time.perf_counter()
    outcome = work()
    return outcome if isinstance(outcome, Seconds) else time.perf_counter() - start


def time_both(comparison: Comparison) -> Timing:
    """Take the median of several turns. The first turn is left out, as it may compile."""
    turns = []
    while len(turns) < 2 or (len(turns) <= _MOST_TURNS and sum(map(sum, turns[1:])) < _ENOUGH_SECONDS):
        turns.append(Timing(seconds(comparison.work), seconds(comparison.yardstick)))
    return Timing(*(statistics.median(times) / comparison.repeats for times in zip(*turns[1:], strict=True)))


_TIMED_CALL = """
import pickle, sys, time, warnings
import dhng
warnings.simplefilter("ignore")
function, keywords, few_keywords = pickle.load(sys.stdin.buffer)
getattr(dhng, function)(**few_keywords)
start = time.perf_counter()
getattr(dhng, function)(**keywords)
print(time.perf_counter() - start)
"""


def in_checkout(checkout: Path, function: str, keywords: dict[str, Any], warm_up: dict[str, Any]) -> Work:
    """Call a public function of another commit, after a small call that loads its compiled code."""

    def call() -> Seconds:
        command = [checkout.absolute() / ".venv" / "bin" / "python", "-c", _TIMED_CALL]
        return Seconds(subprocess.check_output(command, input=pickle.dumps((function, keywords, warm_up))))

    return call
