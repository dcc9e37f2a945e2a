"""Comparing a run with the committed reference, and replacing the reference."""

import shutil
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import pandas as pd

from dhng.errors import InputError
from dhng.files import StrPath, atomic, read_frame, read_json
from dhng.report.claims import claim_drifts
from dhng.report.scorecard import KEY, Tolerances, read_numbers, rounding, rules

_NUMBERS = ("scorecard.csv", "estimates.csv", "further.csv", "claims.csv")
# Besides its numbers, what is kept of the run on the public data, and of another market's.
_OF_PUBLIC = (
    "report.pdf",
    "figures/figure_overview.png",
    "figures/figure_holdout.png",
    "figures/scorecard.png",
)
_OF_MARKET = ("facts/rivals_options.json",)

# The results beyond the paper's tables that are guarded: the fields that name a row of their facts, and those
# that are compared. Gains and p-values are left out, as a tiny change in a fit moves them by a large share.
FURTHER = {
    "figure_holdout": (("source", "row", "column"), ("value", "count")),
    "published_chng": (("measure",), ("value",)),
    "published_options": (("row", "column"), ("value",)),
    "eta_level": (("fit",), ("eta", "path_mean", "rmse")),
    "figure_risk_neutral": (("source", "measure", "model"), ("market", "value", "correlation", "dates")),
    "option_scores": (("window", "quotes", "model"), ("rmse", "count")),
    "arma_vix": (("order",), ("loglik", "rmse")),
    "arma_opt": (("order",), ("loglik", "rmse")),
    "term_fit": (("fit",), ("eta", "phi", "sigma", "sigma_e")),
    "forecast_intervals": (("model", "horizon", "level"), ("coverage", "width")),
    "vix_forecasts": (("model", "benchmark"), ("model_rmse", "benchmark_rmse")),
    "later_days": (("model", "benchmark"), ("model_rmse", "benchmark_rmse")),
} | dict.fromkeys(
    ("rivals_vix", "rivals_options", "rivals_held_out", "hedging"),
    (("prices", "window", "model", "rival"), ("model_rmse", "benchmark_rmse", "count")),
)


def further_numbers(facts: Mapping[str, Any]) -> pd.DataFrame:
    """Lay out the numbers of FURTHER as the scorecard's are."""
    cells = [
        (name, " ".join(str(row[key]) for key in keys), field, float(f"{row[field]:.8g}"), row["basis"])
        for name, (keys, fields) in FURTHER.items()
        for row in facts[name]["rows"]
        for field in fields
        if row.get(field) is not None and row["basis"] != "missing"
    ]
    return pd.DataFrame(cells, columns=[*KEY, "value", "basis"])


def reference_folder(run: StrPath, reference: StrPath, market: str | None) -> Path:
    """Find the reference that a run belongs to. `market` names the shipped config of another market."""
    if market:
        return Path(reference, market)
    series, options = (read_json(Path(run, "data", f"{name}.json")) for name in ("market", "options"))
    if not series.get("is_papers", True):
        raise InputError(f"{run}: only the markets in config/markets have a reference")
    if series["basis"] != "simulated" and "surface" not in options:
        kind = "no" if options["basis"] == "missing" else options["basis"]
        raise InputError(
            f"{run}: this run has {kind} options; the reference is for the public surface, or no data"
        )
    return Path(reference, "no_data" if series["basis"] == "simulated" else "")


def drifts(now: pd.DataFrame, reference: pd.DataFrame, tolerances: Tolerances) -> list[str]:
    """List each number of a scorecard that moved, lost its match, changed its basis, came or went."""
    rule = rules(reference, reference["value"])
    allowed = rule["unit"] * rule["kind"].map({kind: limits["drift"] for kind, limits in tolerances.items()})
    if "published" in reference:
        allowed += rounding(reference["published"]).where(reference["published"] != "", 0)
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


def _read_cells(path: Path) -> pd.DataFrame:
    if path.name != "estimates.csv":
        cells = read_numbers(path)
        return cells if "status" in cells else cells.assign(status="")
    estimates = read_frame(path).rename(columns={"fit": "column", "parameter": "row"})
    errors = estimates.assign(row=estimates["row"] + "_se", estimate=estimates["standard_error"])
    cells = pd.concat([estimates, errors], ignore_index=True).rename(columns={"estimate": "value"})
    return cells.assign(table="estimates", status="").dropna(subset="value")


def _is_held_out(cells: pd.DataFrame) -> pd.Series:
    return cells["table"].isin(["figure_holdout", "rivals_held_out"])


def check(run: StrPath, reference: StrPath, tolerances: Tolerances, market: str | None = None) -> str:
    """Raise an InputError that names every cell that left the reference; else say what was compared."""
    folder = reference_folder(run, reference, market)
    lines = []
    compared = 0
    remark = ""
    for name in _NUMBERS:
        if not (folder / name).exists():
            raise InputError(f"{folder / name}: there is no such reference; `make reference` writes it")
        if name == "claims.csv":
            lines += claim_drifts(Path(run, name), folder / name, tolerances)
            compared += len(read_frame(folder / name))
            continue
        now = _read_cells(Path(run, name))
        expected = _read_cells(folder / name)
        if (held_out := _is_held_out(expected)).any() and not _is_held_out(now).any():
            expected = expected[~held_out]
            remark = "; it has no held-out options, so those were not checked"
        lines += drifts(now, expected, tolerances) if len(now) or len(expected) else []
        compared += len(expected)
    if lines:
        advice = "If the change is meant, run `make reference DATA=...` and commit the result."
        raise InputError("\n  ".join([f"{run}: {len(lines)} cells have left {folder}:", *lines, advice]))
    return f"all {compared:,} cells of {run} agree with {folder}{remark}"


def update(run: StrPath, reference: StrPath, market: str | None = None) -> str:
    """Replace the reference of the run's kind with its files."""
    folder = reference_folder(run, reference, market)
    is_public = folder == Path(reference)
    if is_public and not _is_held_out(read_numbers(Path(run, "further.csv"))).any():
        raise InputError("the public reference needs held-out options; name them with HOLDOUT=...")
    extra = _OF_MARKET if market else _OF_PUBLIC if is_public else ()
    sources = [Path(run, name) for name in (*_NUMBERS, *extra)]
    if absent := [str(source) for source in sources if not source.exists()]:
        raise InputError(f"the reference needs {', '.join(absent)}")
    for source in sources:
        with atomic(folder / source.name) as partial:
            shutil.copyfile(source, partial)
    return f"replaced {len(sources)} files in {folder}"
