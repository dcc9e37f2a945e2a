"""The least standard error that the sample allows for lambda, against the published ones.

The recursion for h, and every price, depend on lambda and gamma only through their sum. With that sum known,
lambda enters only the mean return, (lambda - 1/2) h. Its estimate is then 1/2 + sum(R - r) / sum(h), and its
information is sum(h), whatever prices are added to the returns. This takes the first day's variance as given:
a stationary one depends on gamma alone, and so lets the first days tell the two apart a little.
"""

from typing import Any

import numpy as np
import pandas as pd

from dhng.arrays import Floats
from dhng.model.garch import variance_path
from dhng.model.parameters import Parameters
from dhng.model.published import published_parameters
from dhng.study.cells import Basis
from dhng.study.exhibit import Exhibit, described, table_exhibit
from dhng.study.printed import lambda_floor

COLUMNS = ("model", "table", "column", "published", "bound", "robust", "ours", "too_small")
# Each published fit's label, and the table and column that print it.
_FITS = (
    ("CHNG[VIX]", "3", "chng_vix"),
    ("CHNG[Opt]", "3", "chng_opt"),
    ("DHNG[VIX]", "3", "dhng_vix"),
    ("DHNG[Opt]", "3", "dhng_opt"),
    ("Auxiliary[Opt]", "S3", "auxiliary_opt"),
)


def sample_bounds(parameters: Parameters, excess_returns: Floats) -> dict[str, float]:
    """Compute lambda's standard error with lambda + gamma known: for normal shocks, and by the sandwich."""
    h = variance_path(parameters, excess_returns, excess_returns.var())[:-1]
    surprises = excess_returns - (parameters.lambda_ - 0.5) * h
    return {"bound": h.sum() ** -0.5, "robust": np.linalg.norm(surprises) / h.sum()}


def lambda_errors(printed: pd.Series, cells: pd.DataFrame, days: pd.DataFrame, market: Basis) -> Exhibit:
    """Set each published standard error of lambda against the least that is possible.

    `printed` has the paper's numbers and `cells` the run's, both by table, row and column. The `floor`
    follows from the paper's Table 2 alone. Each fit's own bound needs the real `days` of the paper's sample.
    """
    floor = lambda_floor(printed)
    has_the_sample = market.kind == "real" and market.is_comparable
    basis = market if has_the_sample else Basis("model")
    ours = cells.loc[cells["basis"] == "real", "value"]
    excess_returns = (days["total_return"] - days["rate"]).to_numpy()
    rows = []
    for label, table, column in _FITS:
        published = printed[table, "lambda_se", column]
        row: dict[str, Any] = {
            "model": label,
            "table": table,
            "column": column,
            "published": published,
            "too_small": published < floor,
            **described(basis),
        }
        if has_the_sample:
            row["ours"] = ours.get((table, "lambda_se", column))
            row |= sample_bounds(_printed_garch(printed, table, column), excess_returns)
        rows.append(row)
    too_small = sum(row["too_small"] for row in rows)
    return table_exhibit(rows, COLUMNS, basis, floor=floor, too_small=too_small)


def _printed_garch(printed: pd.Series, table: str, column: str) -> Parameters:
    """Read a published fit's GARCH parameters. The paper omits omega, so Auxiliary takes DHNG's."""
    return Parameters(
        lambda_=printed[table, "lambda", column],
        omega=published_parameters(column.replace("auxiliary", "dhng")).omega,
        beta=printed[table, "beta", column],
        alpha=printed[table, "alpha_1e6", column] / 1e6,
        gamma=printed[table, "gamma", column],
    )
