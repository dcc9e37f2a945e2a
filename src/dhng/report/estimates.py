"""All fits' estimates in one table, without their daily series."""

from collections.abc import Mapping

import pandas as pd

from dhng.study.evaluation import Evaluation

COLUMNS = ["fit", "parameter", "estimate", "standard_error", "basis"]


def estimates_table(evaluations: Mapping[str, Evaluation]) -> pd.DataFrame:
    """Tabulate estimates in the model's own units, to eight digits."""
    rows = []
    for name, evaluation in evaluations.items():
        for parameter, found in evaluation.fit.estimates.iterrows():
            estimate = float(f"{found['estimate']:.8g}")
            standard_error = float(f"{found['standard_error']:.8g}")
            rows.append((name, parameter, estimate, standard_error, evaluation.basis.kind))
    return pd.DataFrame(rows, columns=COLUMNS)
