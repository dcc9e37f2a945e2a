"""The workflow's time and memory on two cores, in a copy of the checkout with nothing compiled. For Linux.

python -m benchmarks.workflow [--data DIR] [--holdout PATH ...] [--earlier CHECKOUT]
"""

import argparse
import json
import os
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import NamedTuple

import psutil

PROJECT = Path(__file__).parent.parent
REPEATS = 3  # of the short runs, whose median is taken


class Cost(NamedTuple):
    """What a run took. Memory is resident size in MB, read five times a second."""

    seconds: float
    cpu_seconds: float
    total_memory: float
    largest_memory: float


def measure(python: Path, words: list[str], folder: Path) -> Cost:
    environment = os.environ | {"PYTHONPATH": str(folder / "src")}
    environment.pop("PYTHONDONTWRITEBYTECODE", None)
    environment.pop("NUMBA_CACHE_DIR", None)
    total = 0
    largest = 0
    with (folder / "log").open("w+") as log:
        before = os.times()
        start = time.perf_counter()
        command = [python, "-m", "snakemake", *words]
        run = psutil.Popen(command, cwd=folder, env=environment, stdout=log, stderr=log)
        while run.poll() is None:
            with suppress(psutil.NoSuchProcess):
                sizes = [process.memory_info().rss for process in (run, *run.children(recursive=True))]
                total = max(total, sum(sizes))
                largest = max(largest, *sizes)
            with suppress(subprocess.TimeoutExpired, psutil.TimeoutExpired):
                run.wait(0.2)
        seconds = time.perf_counter() - start
        after = os.times()
        if run.wait():
            log.seek(0)
            sys.exit(log.read()[-3000:])
    cpu = after.children_user + after.children_system - before.children_user - before.children_system
    return Cost(seconds, cpu, total / 1e6, largest / 1e6)


@contextmanager
def cold_copy(checkout: Path) -> Iterator[Path]:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        for part in ("src", "workflow", "config", "paper", "profiles", "results/reference"):
            shutil.copytree(checkout / part, folder / part, ignore=shutil.ignore_patterns("__pycache__"))
        shutil.copy(checkout / "Snakefile", folder)
        yield folder


def median(costs: list[Cost]) -> Cost:
    return Cost(*map(statistics.median, zip(*costs, strict=True)))


def costs_of(checkout: Path, python: Path, options: list[str]) -> dict[str, Cost]:
    with cold_copy(checkout) as folder:
        cold = measure(python, options, folder)
        idle = [measure(python, options, folder) for _ in range(REPEATS)]
        redrawn = []
        for repeat in range(REPEATS):
            with (folder / "src" / "dhng" / "report" / "style.py").open("a") as style:
                style.write(f"CHANGED = {repeat}\n")
            redrawn.append(measure(python, ["figure_5", *options], folder))
    return {
        "the whole run, cold": cold,
        "a run with nothing to do": median(idle),
        "Figure 5 after a change of style": median(redrawn),
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", type=Path, help="default: none, so everything is simulated")
    parser.add_argument("--holdout", type=Path, nargs="*", default=[], help="held-out option quotes")
    parser.add_argument("--earlier", metavar="CHECKOUT", type=Path, help="another commit, after `make env`")
    arguments = parser.parse_args()
    data = arguments.data.resolve() if arguments.data else "data"
    holdout = json.dumps({"files": [str(path.resolve()) for path in arguments.holdout]})
    options = ["--cores", "2", "--config", f"data={data}", f"holdout={holdout}"]
    ours = costs_of(PROJECT, Path(sys.executable), options)
    theirs = {}
    headings = ["seconds", "CPU seconds", "MB, all processes", "MB, largest"]
    if arguments.earlier:
        theirs = costs_of(
            arguments.earlier, arguments.earlier.absolute() / ".venv" / "bin" / "python", options
        )
        headings += ["seconds, earlier", "ratio", "ratio of CPU time"]
    print(f"| work | {' | '.join(headings)} |")
    print("|---" + "|---:" * len(headings) + "|")
    for work, cost in ours.items():
        cells = [
            f"{cost.seconds:.1f}",
            f"{cost.cpu_seconds:.1f}",
            f"{cost.total_memory:,.0f}",
            f"{cost.largest_memory:,.0f}",
        ]
        if earlier := theirs.get(work):
            cells.append(f"{earlier.seconds:.1f}")
            cells.append(f"{cost.seconds / earlier.seconds:.2f}")
            cells.append(f"{cost.cpu_seconds / earlier.cpu_seconds:.2f}")
        print(f"| {work} | {' | '.join(cells)} |")


if __name__ == "__main__":
    main()
