"""Comparing a run with the committed reference, and replacing the reference."""

import shutil
from pathlib import Path

import pandas as pd

from dhng.errors import InputError
from dhng.files import StrPath, atomic, read_json
from dhng.report.scorecard import KEY, Tolerances, read_numbers, rounding, rules

# What is kept of each of the two runs: its folder in the reference, and its files.
_KEPT = {
    "public": (
        ".",
        (
            "scorecard.csv",
            "estimates.csv",
            "report.pdf",
            "figures/figure_overview.png",
            "figures/scorecard.png",
        ),
    ),
    "no_data": ("no_data", ("scorecard.csv", "estimates.csv")),
}


def run_kind(run: StrPath) -> str:
    """Which reference a run belongs to: "public" or "no_data"."""
    market, options = (
        read_json(Path(run, "data", f"{name}.json"))["basis"] for name in ("market", "options")
    )
    if options != "simulated":
        raise InputError(f"{run}: this run has real options; the reference is for public data, or none")
    return "no_data" if market == "simulated" else "public"


def drifts(now: pd.DataFrame, reference: pd.DataFrame, tolerances: Tolerances) -> list[str]:
    """A line for each number of a scorecard that moved, lost its match, changed its basis, came or went."""
    rule = rules(reference, reference["value"])
    allowed = rule["unit"] * rule["kind"].map({kind: limits["drift"] for kind, limits in tolerances.items()})
    if "published" in reference:
        allowed += rounding(reference["published"])
    both = reference.assign(allowed=allowed).merge(now, "outer", KEY, suffixes=("_was", ""), indicator="side")
    lines = []
    for cell in both.itertuples():
        problems = []
        if cell.side != "both":
            problems.append("is not in this run" if cell.side == "left_only" else "is not in the reference")
        elif cell.basis != cell.basis_was:
            problems.append(f"was {cell.basis_was}, is {cell.basis}")
        else:
            if cell.basis != "missing" and not abs(cell.value - cell.value_was) <= cell.allowed:
                problems.append(
                    f"was {cell.value_was:.7g}, is {cell.value:.7g} (may move {cell.allowed:.2g})"
                )
            if cell.status_was == "match" and cell.status != "match":
                problems.append(f"lost its match, and is graded {cell.status}")
        if problems:
            lines.append(f"{cell.table}/{cell.row}/{cell.column} {'; '.join(problems)}")
    return lines


def _estimates_as_cells(path: Path) -> pd.DataFrame:
    estimates = pd.read_csv(path).rename(columns={"fit": "column", "parameter": "row"})
    errors = estimates.assign(row=estimates["row"] + "_se", estimate=estimates["standard_error"])
    cells = pd.concat([estimates, errors], ignore_index=True).rename(columns={"estimate": "value"})
    return cells.assign(table="estimates", status="").dropna(subset="value")


def check(run: StrPath, reference: StrPath, tolerances: Tolerances) -> str:
    """Raise an InputError that names every cell that left the reference; else say what was compared."""
    folder = Path(reference, _KEPT[run_kind(run)][0])
    lines, compared = [], 0
    for name, read in (("scorecard.csv", read_numbers), ("estimates.csv", _estimates_as_cells)):
        if not (folder / name).exists():
            raise InputError(f"{folder / name}: there is no such reference; `make reference` writes it")
        expected = read(folder / name)
        lines += drifts(read(Path(run, name)), expected, tolerances)
        compared += len(expected)
    if lines:
        advice = "If the change is meant, run `make reference DATA=...` and commit the result."
        raise InputError("\n  ".join([f"{run}: {len(lines)} cells have left {folder}:", *lines, advice]))
    return f"all {compared:,} cells of {run} agree with {folder}"


def update(run: StrPath, reference: StrPath) -> str:
    """Replace the reference of the run's kind with its files."""
    folder, names = _KEPT[run_kind(run)]
    sources = [Path(run, name) for name in names]
    if absent := [str(source) for source in sources if not source.exists()]:
        raise InputError(f"the reference needs {', '.join(absent)}")
    for source in sources:
        with atomic(Path(reference, folder, source.name)) as partial:
            shutil.copyfile(source, partial)
    return f"replaced {len(sources)} files in {Path(reference, folder)}"
