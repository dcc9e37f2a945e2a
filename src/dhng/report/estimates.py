"""All fits' estimates in one table, without their daily series."""

from collections.abc import Mapping

import pandas as pd

from dhng.estimation.results.fit import Fit
from dhng.report.scorecard import KEY
from dhng.study.run_data import FitName

COLUMNS = ["fit", "parameter", "estimate", "standard_error", "basis"]


def _basis(name: FitName, card: pd.DataFrame) -> str:
    """Return the basis of the model's error in sample, for the prices that it was fitted to."""
    row = "vix" if name.target == "vix" else "all"
    if name.model == "auxiliary":
        return card.loc[("S4", row, "log_auxiliary"), "basis"]
    return card.loc[("4", row, f"{name.model}_{name.target}"), "basis"]


def estimates_table(fits: Mapping[str, Fit], card: pd.DataFrame) -> pd.DataFrame:
    """Tabulate estimates in the model's own units."""
    card = card.set_index(KEY)
    rows: list[tuple[object, ...]] = []
    for name, fit in fits.items():
        basis = _basis(FitName.parse(name), card)
        for parameter, values in fit.estimates.iterrows():
            rows.append((name, parameter, *(float(f"{value:.8g}") for value in values), basis))
    return pd.DataFrame(rows, columns=COLUMNS)
