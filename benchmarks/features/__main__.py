"""Time every feature against its yardstick, and print the ratios, worst first.

python -m benchmarks.features FOLDER [--seed N] [--earlier CHECKOUT] [--only WORDS]

FOLDER holds the real files that docs/performance.md lists.
"""

import argparse
import sys
import tempfile
import warnings
from pathlib import Path

from benchmarks.features import commands, estimation, pricing, reading, results, workflow
from benchmarks.features.inputs import Inputs
from benchmarks.features.timing import Comparison, Timing, time_both


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--seed", type=int, default=1, help="draws the years, the contracts and the states")
    parser.add_argument("--earlier", type=Path, metavar="CHECKOUT", help="another commit, after `make env`")
    parser.add_argument("--only", default="", metavar="WORDS", help="time only the rows with these words")
    return parser.parse_args()


def badness(comparison: Comparison, timing: Timing) -> tuple[bool, float]:
    """Rank the rows that miss their goal first, and then all by their ratio."""
    return comparison.goal is not None and timing.ratio > comparison.goal, timing.ratio


def row(comparison: Comparison, timing: Timing) -> str:
    goal = ""
    if comparison.goal is not None:
        goal = f"{comparison.goal:.2g}" + (", missed" if timing.ratio > comparison.goal else "")
    cost = duration(timing.work)
    if timing.megabytes:
        cost += f", {timing.megabytes / 1e3:.1f} GB"
    cells = [comparison.name, cost, comparison.yardstick_name, f"{timing.ratio:.2f}", goal]
    return "| " + " | ".join(cells) + " |"


def duration(seconds: float) -> str:
    for unit, size in (("s", 1), ("ms", 1e-3)):
        if seconds >= size:
            return f"{seconds / size:.3g} {unit}"
    return f"{seconds / 1e-6:.3g} µs"


def main() -> None:
    arguments = parse_arguments()
    warnings.simplefilter("ignore")  # the real files have faults that are put right
    timed = []
    with tempfile.TemporaryDirectory() as scratch:
        inputs = Inputs(arguments.folder.resolve(), Path(scratch), arguments.seed, arguments.earlier)
        for group in (pricing, estimation, results, reading, commands, workflow):
            for comparison in group.comparisons(inputs):
                if arguments.only in comparison.name:
                    timing = time_both(comparison)
                    print(row(comparison, timing), file=sys.stderr, flush=True)
                    timed.append((comparison, timing))
    print("| Work | Time | Yardstick | Ratio | Goal |\n|---|---:|---|---:|---:|")
    for comparison, timing in sorted(timed, key=lambda pair: badness(*pair), reverse=True):
        print(row(comparison, timing))


main()
