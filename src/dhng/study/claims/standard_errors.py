"""The least standard error that the sample allows for lambda, against the published ones.

The recursion for h, and every price, depend on lambda and gamma only through their sum. With that sum known,
lambda enters only the mean return, (lambda - 1/2) h. Its estimate is then 1/2 + sum(R - r) / sum(h), and its
information is sum(h), whatever prices are added to the returns. This takes the first day's variance as given:
a stationary one depends on gamma alone, and so lets the first days tell the two apart a little.
"""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from dhng.arrays import Floats
from dhng.model.garch import next_variance, variance_path
from dhng.model.parameters import Parameters
from dhng.model.published import published_parameters
from dhng.study.cells import Basis
from dhng.study.exhibit import Exhibit, described, table_exhibit
from dhng.study.fits import FitName
from dhng.study.printed import lambda_floor, printed_numbers

COLUMNS = ("model", "table", "column", "published", "bound", "robust", "simulated", "ours", "too_small")
_FITS = (*(("3", f"{m}_{t}") for m in ("chng", "dhng") for t in ("vix", "opt")), ("S3", "auxiliary_opt"))
_SAMPLES = 1000


def sample_bounds(parameters: Parameters, excess_returns: Floats) -> dict[str, float]:
    """Compute lambda's error with lambda + gamma known: for normal shocks, and by the sandwich."""
    h = variance_path(parameters, excess_returns, excess_returns.var())[:-1]
    surprises = excess_returns - (parameters.lambda_ - 0.5) * h
    return {"bound": h.sum() ** -0.5, "robust": np.linalg.norm(surprises) / h.sum()}


def simulated_error(parameters: Parameters, shocks: Floats) -> float:
    """Compute that estimate's standard deviation over samples with these shocks, a column for each."""
    p = parameters
    h = np.full(shocks.shape[1], p.stationary_variance)
    returns = 0.0
    variances = 0.0
    for z in shocks:
        returns = returns + (p.lambda_ - 0.5) * h + np.sqrt(h) * z
        variances = variances + h
        h = next_variance(p, h, z)
    return float(np.std(returns / variances, ddof=1))


def lambda_errors(
    published: pd.DataFrame,
    cells: pd.DataFrame,
    excess_returns: pd.Series,
    basis: Basis,
    seed: int,
) -> Exhibit:
    """Set each published error of lambda against its bound. `basis` is that of the returns."""
    printed = printed_numbers(published)
    floor = lambda_floor(printed)
    days = int(printed["2", "returns", "count"])
    shocks = np.random.default_rng(seed).standard_normal((days, _SAMPLES))
    ours = cells[cells["basis"] == "real"].set_index(["table", "row", "column"])["value"]
    if basis.kind != "real":
        basis = Basis("model", "the bounds from the returns themselves need the paper's sample")
    rows = []
    for table, column, parameters in _published_fits(printed):
        error = printed[table, "lambda_se", column]
        row: dict[str, Any] = {
            "model": FitName.parse(f"{column}_full").label,
            "table": table,
            "column": column,
        }
        row |= {
            "published": error,
            "too_small": error < floor,
            "ours": ours.get((table, "lambda_se", column)),
        }
        row |= sample_bounds(parameters, excess_returns.to_numpy()) if basis.kind == "real" else {}
        rows.append(row | {"simulated": simulated_error(parameters, shocks)} | described(basis))
    too_small = sum(row["too_small"] for row in rows)
    return table_exhibit(rows, COLUMNS, basis, floor=floor, too_small=too_small, samples=_SAMPLES)


def _published_fits(printed: pd.Series) -> Iterator[tuple[str, str, Parameters]]:
    """Yield each published fit's GARCH parameters. Omega is inferred, and Auxiliary takes DHNG's."""
    for table, column in _FITS:
        lambda_, beta, alpha, gamma = (
            printed[table, row, column] for row in ("lambda", "beta", "alpha_1e6", "gamma")
        )
        omega = published_parameters(column.replace("auxiliary", "dhng")).omega
        yield table, column, Parameters(lambda_, omega, beta, alpha / 1e6, gamma)
