"""Timing a piece of work and its yardstick in turns."""

import pickle
import statistics
import subprocess
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

_USUAL_TURNS = 3
_MOST_TURNS = 15
_ENOUGH_SECONDS = 2.0
_MOST_SECONDS = 20.0

Work = Callable[[], Any]


class Comparison(NamedTuple):
    """`goal` is the largest ratio that we accept. `repeats` is how often each callable does its job."""

    name: str
    work: Work
    yardstick_name: str
    yardstick: Work
    goal: float | None = None
    repeats: int = 1


class Cost(NamedTuple):
    """Work that runs in a process of its own returns this, and then also knows its peak memory."""

    seconds: float
    megabytes: float | None = None


class Timing(NamedTuple):
    work: float
    yardstick: float
    megabytes: float | None

    @property
    def ratio(self) -> float:
        return self.work / self.yardstick


def cost_of(work: Work) -> Cost:
    start = time.perf_counter()
    outcome = work()
    return outcome if isinstance(outcome, Cost) else Cost(time.perf_counter() - start)


def time_both(comparison: Comparison) -> Timing:
    """Take the median of several turns, after one that is not counted, as it may compile."""
    comparison.work()
    comparison.yardstick()
    ours = []
    theirs = []
    while _needs_another_turn(len(ours), sum(cost.seconds for cost in ours + theirs)):
        ours.append(cost_of(comparison.work))
        theirs.append(cost_of(comparison.yardstick))
    return Timing(
        work=statistics.median(cost.seconds for cost in ours) / comparison.repeats,
        yardstick=statistics.median(cost.seconds for cost in theirs) / comparison.repeats,
        megabytes=ours[-1].megabytes,
    )


def _needs_another_turn(turns: int, seconds: float) -> bool:
    if turns < _USUAL_TURNS:
        return seconds < _MOST_SECONDS
    return turns < _MOST_TURNS and seconds < _ENOUGH_SECONDS


_TIMED_CALL = """
import pathlib, pickle, re, sys, time, warnings
import dhng
warnings.simplefilter("ignore")
function, keywords, few_keywords = pickle.load(sys.stdin.buffer)
getattr(dhng, function)(**few_keywords)
start = time.perf_counter()
getattr(dhng, function)(**keywords)
seconds = time.perf_counter() - start
kilobytes = re.search("VmHWM:(.*)kB", pathlib.Path("/proc/self/status").read_text())[1]
print(seconds, int(kilobytes) / 1e3)
"""


def in_checkout(checkout: Path, function: str, keywords: dict[str, Any], warm_up: dict[str, Any]) -> Work:
    """Call a public function of a checkout, after a small call that loads its compiled code."""

    def call() -> Cost:
        command = [checkout.absolute() / ".venv" / "bin" / "python", "-c", _TIMED_CALL]
        printed = subprocess.check_output(command, input=pickle.dumps((function, keywords, warm_up)))
        return Cost(*map(float, printed.split()))

    return call
