"""The numbers from outside the paper's tables that go into further.csv, and so are guarded."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from dhng.report.scorecard import KEY

# The results that a run without held-out options lacks.
HELD_OUT = ("figure_holdout", "rivals_held_out")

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
        if name in facts
        for row in facts[name]["rows"]
        for field in fields
        if row.get(field) is not None and row["basis"] != "missing"
    ]
    return pd.DataFrame(cells, columns=[*KEY, "value", "basis"])
