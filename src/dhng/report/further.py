"""The numbers from outside the paper's tables that go into further.csv, and so are guarded."""

from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

import pandas as pd

from dhng.report.scorecard import KEY

# The results that a run without held-out options lacks.
HELD_OUT = ("figure_holdout", "rivals_held_out")


class Guarded(NamedTuple):
    """The records under the key `part` of a facts file: the fields that name each, and those compared."""

    names: tuple[str, ...]
    values: tuple[str, ...]
    part: str = "rows"


_EACH_RIVAL = Guarded(("prices", "window", "model", "rival"), ("model_rmse", "benchmark_rmse", "count"))
_BEST_RIVAL = Guarded(("prices", "window", "rival"), ("dhng_rmse", "chng_rmse", "rival_rmse"), "best")
_REGRESSION = ("coefficient", "r2")

# By facts file. Differences and p-values are left out, as a tiny change in a fit moves them by a large share.
FURTHER = {
    "conventions": [
        Guarded(("convention",), ("loglik", "rmse", "rmse_out", "lambda", "eta", "nu", "closed_day_weight")),
    ],
    "rivals_vix": [_EACH_RIVAL, _BEST_RIVAL],
    "rivals_options": [_EACH_RIVAL, _BEST_RIVAL],
    "rivals_held_out": [_EACH_RIVAL, _BEST_RIVAL],
    "hedging": [_EACH_RIVAL],
    "figure_holdout": [Guarded(("source", "row", "column"), ("value", "count"))],
    "figure_risk_neutral": [
        Guarded(("source", "measure", "model"), ("market", "value", "correlation", "dates"))
    ],
    "published_estimates": [Guarded(("table", "row", "column"), ("value",))],
    "accuracy": [Guarded(("days", "band"), ("formula", "accurate"))],
    "eta_level": [Guarded(("fit",), ("eta", "path_mean", "rmse"))],
    "regressions": [
        Guarded(("variable", "label"), _REGRESSION, "alternatives"),
        Guarded(("column",), _REGRESSION, "index_alone"),
        Guarded(("column", "name"), (*_REGRESSION, "se"), "extra"),
    ],
}


def further_numbers(facts: Mapping[str, Any]) -> pd.DataFrame:
    """Lay out the numbers of FURTHER as the scorecard's are. `facts` has those that the run made, by name."""
    cells = []
    for name, parts in FURTHER.items():
        if name in facts:
            for guarded in parts:
                cells += [(name, *cell) for cell in _cells(facts[name][guarded.part], guarded)]
    if "conventions" in facts:
        cells += _weekday_cells(facts["conventions"])
    return pd.DataFrame(cells, columns=[*KEY, "value", "basis"])


def _weekday_cells(conventions: Mapping[str, Any]) -> Iterator[tuple[str, str, str, float, str]]:
    for variant, pattern in conventions["weekdays"].items():
        values = {day: pattern["means"][day] for day in ("Monday", "Friday")}
        values["significant_lags"] = pattern["significant_lags"]
        for name, value in values.items():
            yield "weekdays", variant, name, _rounded(value), conventions["basis"]


def _rounded(value: float) -> float:
    return float(f"{value:.8g}")


def _cells(records: Any, guarded: Guarded) -> Iterator[tuple[str, str, float, str]]:
    if isinstance(records, Mapping):
        records = [records]
    for record in records or ():
        row = " ".join(str(record[key]) for key in guarded.names)
        for field in guarded.values:
            # Simulated errors are normal, so nothing pins down their degrees of freedom.
            is_arbitrary = field == "nu" and record["basis"] == "simulated"
            if record[field] is not None and not is_arbitrary:
                yield row, field, _rounded(record[field]), record["basis"]
