"""The workflow's time and memory on two cores, in a copy of the checkout with nothing compiled. For Linux.

python -m benchmarks.workflow [--data DIR] [--holdout PATH ...] [--earlier CHECKOUT]
"""

import argparse
import json
import os
import shutil
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager, suppress
from pathlib import Path

import psutil

PROJECT = Path(__file__).parent.parent


def measure(label, words, folder, python=sys.executable):
    """Print a row of the table. Memory is resident size, read five times a second."""
    environment = os.environ | {"PYTHONPATH": str(folder / "src")}
    total = 0
    largest = 0
    environment.pop("PYTHONDONTWRITEBYTECODE", None)
    with (folder / "log").open("w+") as log:
        start = time.perf_counter()
        run = psutil.Popen([python, "-m", *words], cwd=folder, env=environment, stdout=log, stderr=log)
        while run.poll() is None:
            with suppress(psutil.NoSuchProcess):
                sizes = [process.memory_info().rss for process in (run, *run.children(recursive=True))]
                total = max(total, sum(sizes))
                largest = max(largest, *sizes)
            with suppress(subprocess.TimeoutExpired, psutil.TimeoutExpired):
                run.wait(0.2)
        seconds = time.perf_counter() - start
        log.seek(0)
        said = log.read()
    if run.wait():
        sys.exit(said[-3000:])
    print(f"| {label} | {seconds:.1f} | {total / 1e6:,.0f} | {largest / 1e6:,.0f} |", flush=True)
    return seconds


@contextmanager
def cold_copy(checkout):
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        for part in ("src", "workflow", "config", "paper", "profiles", "results/reference"):
            shutil.copytree(checkout / part, folder / part, ignore=shutil.ignore_patterns("__pycache__"))
        shutil.copy(checkout / "Snakefile", folder)
        yield folder


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", type=Path, help="default: none, so everything is simulated")
    parser.add_argument("--holdout", type=Path, nargs="*", default=[], help="held-out option quotes")
    parser.add_argument("--earlier", metavar="CHECKOUT", type=Path, help="another commit, after `make env`")
    arguments = parser.parse_args()
    options = ["--cores", "2", "--config", f"data={arguments.data.resolve() if arguments.data else 'data'}"]
    options.append("holdout=" + json.dumps({"files": [str(path.resolve()) for path in arguments.holdout]}))
    print("| work | seconds | MB, all processes | MB, largest |\n|---" + "|---:" * 3 + "|")
    with cold_copy(PROJECT) as folder:
        ours = measure("everything, cold", ["snakemake", *options], folder)
        with (folder / "src" / "dhng" / "report" / "style.py").open("a") as style:
            style.write('_SETTINGS["font.size"] = 9\n')
        measure("Figure 5 after a change of style", ["snakemake", "figure_5", *options], folder)
        shutil.rmtree(folder / "results" / "run" / "fits")
        measure("the paper's fits, with standard errors", ["snakemake", "fits", *options], folder)
        (folder / "options.csv").write_text(
            "kind,spot,strike,days,rate,h,eta\ncall,100,108,63,0,1.2e-4,1.7\n"
        )
        for label in ("`dhng price`", "`dhng price` again"):
            measure(label, ["dhng", "price", "options.csv", "--params", "dhng_opt"], folder)
    if arguments.earlier:
        with cold_copy(arguments.earlier) as folder:
            python = arguments.earlier.absolute() / ".venv" / "bin" / "python"
            theirs = measure(
                "everything, cold, at the earlier commit", ["snakemake", *options], folder, python
            )
        print(f"The cold run takes {ours / theirs:.2f} of the earlier commit's time.")


if __name__ == "__main__":
    main()
