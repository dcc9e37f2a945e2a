"""The workflow on two cores, in copies of this checkout and of an earlier one. For Linux."""

import json
import os
import shutil
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial
from pathlib import Path

import psutil

from benchmarks.features.inputs import PROJECT, Inputs
from benchmarks.features.timing import Comparison, Cost

_PARTS = ("src", "workflow", "config", "paper", "profiles", "results/reference")


class Copy:
    """A checkout's files in a scratch folder, which runs with that checkout's packages."""

    def __init__(self, checkout: Path, folder: Path, options: list[str]) -> None:
        self.checkout = checkout.absolute()
        self.folder = folder
        self.options = options

    def run_cold(self) -> Cost:
        """Run everything, with nothing compiled."""
        shutil.rmtree(self.folder, ignore_errors=True)
        for part in _PARTS:
            ignored = shutil.ignore_patterns("__pycache__")
            shutil.copytree(self.checkout / part, self.folder / part, ignore=ignored)
        shutil.copy(self.checkout / "Snakefile", self.folder)
        return self._snakemake()

    def run_again(self, *targets: str) -> Cost:
        if not self.folder.exists():
            self.run_cold()
        return self._snakemake(*targets)

    def redraw(self) -> Cost:
        self.run_again("figure_5")
        with (self.folder / "src" / "dhng" / "report" / "style.py").open("a") as style:
            style.write("CHANGED = True\n")
        return self.run_again("figure_5")

    def _snakemake(self, *targets: str) -> Cost:
        """Time a run, and add up the resident memory of its processes five times a second."""
        environment = os.environ | {"PYTHONPATH": str(self.folder / "src")}
        environment.pop("PYTHONDONTWRITEBYTECODE", None)
        environment.pop("NUMBA_CACHE_DIR", None)
        python = self.checkout / ".venv" / "bin" / "python"
        command = [python, "-m", "snakemake", *targets, "--cores", "2", *self.options]
        peak = 0
        with (self.folder / "log").open("w+") as log:
            start = time.perf_counter()
            run = psutil.Popen(command, cwd=self.folder, env=environment, stdout=log, stderr=log)
            while run.poll() is None:
                with suppress(psutil.NoSuchProcess):
                    family = (run, *run.children(recursive=True))
                    peak = max(peak, sum(process.memory_info().rss for process in family))
                with suppress(subprocess.TimeoutExpired, psutil.TimeoutExpired):
                    run.wait(0.2)
            seconds = time.perf_counter() - start
            if run.wait():
                log.seek(0)
                sys.exit(log.read()[-3000:])
        return Cost(seconds, megabytes=peak / 1e6)


def comparisons(inputs: Inputs) -> Iterator[Comparison]:
    if inputs.earlier is None:
        return
    held_out = [str(inputs.folder / name) for name in ("spx-surfaces", "spx-chains-2019")]
    public = ["--config", f"data={inputs.folder / 'public'}", f"holdout={json.dumps({'files': held_out})}"]
    shanghai = ["--configfile", "config/markets/sse50etf.yaml"]
    shanghai += ["--config", f"data={inputs.folder / 'sse-50etf'}"]

    def compared(
        name: str, market: str, options: list[str], run: Callable[[Copy], Cost], goal: float | None = None
    ) -> Comparison:
        ours = Copy(PROJECT, inputs.scratch / f"ours_{market}", options)
        theirs = Copy(inputs.earlier, inputs.scratch / f"theirs_{market}", options)
        return Comparison(name, partial(run, ours), "The earlier commit", partial(run, theirs), goal)

    yield compared("The workflow on the public data, cold", "public", public, Copy.run_cold, goal=0.6)
    yield compared("The workflow with nothing to do", "public", public, Copy.run_again, goal=0.5)
    yield compared(
        "The workflow for Figure 5, after a change of style", "public", public, Copy.redraw, goal=0.5
    )
    yield compared("The workflow on Shanghai's data, cold", "shanghai", shanghai, Copy.run_cold)
