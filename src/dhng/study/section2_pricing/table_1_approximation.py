"""Table 1: the three approximations against prices from simulated paths of the true model."""

import math
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from dhng.arrays import Floats
from dhng.model.parameters import Parameters
from dhng.pricing.black import black_delta, black_vega
from dhng.pricing.exact import exact_prices
from dhng.pricing.forward import ForwardPrices, forward_prices
from dhng.pricing.monte_carlo import monte_carlo_prices
from dhng.settings.table_1 import TableSettings
from dhng.study.cells import Basis, cell, cell_frame
from dhng.study.section2_pricing.design import COLUMNS, CONSISTENT, DELTAS, DTMS, ROWS, STARTS, table_design
from dhng.study.simulation_parameters import APPROXIMATIONS

# Among 75 prices, chance alone passes this many standard errors in under 1 run of 200.
AGREEMENT = 4.0


def approximation_errors(
    parameters: Parameters, etas: Mapping[str, float], settings: Mapping[str, Any], seed: int, threads: int
) -> tuple[pd.DataFrame, Floats]:
    """Return a row for each option, and each batch's noise in the true log IV (batch x option), in percent.

    `settings` is the config's simulation.table. Prices are per unit of forward, and errors are 100 x the
    log of the approximation's implied volatility over the true one. The columns `<formula>_consistent` are
    the errors under consistent conventions, from the same paths.
    """
    conventions = TableSettings(**settings)
    design = table_design(parameters, etas, conventions)
    consistent = table_design(parameters, etas, replace(conventions, **CONSISTENT))
    sampled = monte_carlo_prices(
        parameters,
        np.array([design.moneyness, consistent.moneyness]),
        design.days,
        design.h,
        design.etas,
        paths=settings["paths"],
        seed=seed,
        threads=threads,
    )
    true = ForwardPrices(design.moneyness, sampled.prices.time_value[0])
    consistent_true = ForwardPrices(consistent.moneyness, sampled.prices.time_value[1])
    # Another seed, as the comparison takes the two errors to be independent.
    exact = exact_prices(parameters, *design.options, paths=settings["exact_paths"], seed=seed + 1)
    true_vol = design.total_vol(true)
    standard_error = sampled.standard_error[0]
    percent_per_price = 100 / (black_vega(design.moneyness / design.gap, true_vol) * true_vol)
    columns: dict[str, Any] = {
        "start": np.array(STARTS)[:, None, None],
        "eta": design.etas,
        "dtm": np.array(DTMS)[:, None],
        "days": design.days,
        "delta": np.array(DELTAS),
        "simulated_delta": black_delta(design.moneyness / design.gap, true_vol),
        "moneyness": design.moneyness,
        "simulated_call": true.call,
        "simulated_se": standard_error,
        "exact_call": exact.prices.call,
        "exact_se": exact.standard_error,
        "z": (true.call - exact.prices.call) / np.hypot(standard_error, exact.standard_error),
        "error_se": percent_per_price * standard_error,
        "plain_error_se": percent_per_price * sampled.plain_error[0],
    }
    for method in APPROXIMATIONS:
        prices = forward_prices(parameters, *design.options, method, quadrature=conventions.quadrature)
        vol = design.total_vol(prices)
        consistent_vol = forward_prices(parameters, *consistent.options, method).total_vol
        columns[method] = 100 * np.log(vol / true_vol)
        columns[f"{method}_against_exact"] = 100 * np.log(vol / design.total_vol(exact.prices))
        columns[f"{method}_consistent"] = 100 * np.log(consistent_vol / consistent_true.total_vol)
    shape = design.moneyness.shape
    frame = pd.DataFrame({name: np.broadcast_to(values, shape).ravel() for name, values in columns.items()})
    return frame, (percent_per_price * sampled.batch_errors[:, 0]).reshape(-1, len(frame))


def table_cells(errors: pd.DataFrame, noise: Floats, basis: Basis) -> pd.DataFrame:
    """List each cell, with its Monte Carlo standard error in row `<row>_se`.

    Cells share their paths, so the errors of the two summary rows come from the spread among batches.
    """
    cells = []
    for start, method in COLUMNS:
        rows = (errors["start"] == start).to_numpy()
        part = errors[rows]
        values = errors.loc[rows, method].to_numpy()
        names = [f"delta{delta}_dtm{dtm}" for delta, dtm in zip(part["delta"], part["dtm"], strict=True)]
        entries = dict(zip(names, zip(values, part["error_se"], strict=True), strict=True))
        for name, signs in (("mae", np.sign(values)), ("me", np.ones(values.size))):
            spread = (signs * noise[:, rows]).mean(axis=1).std(ddof=1)
            entries[name] = (signs * values).mean(), spread / math.sqrt(len(noise))
        for row in ROWS:
            value, standard_error = entries[row]
            cells.append(cell("1", row, f"{start}_{method}", value, basis))
            cells.append(cell("1", f"{row}_se", f"{start}_{method}", standard_error, basis))
    return cell_frame(cells)


def table_facts(errors: pd.DataFrame) -> dict[str, Any]:
    """Summarise each formula's errors, and the check of the simulated prices against the exact ones."""
    largest_z = np.abs(errors["z"].to_numpy()).max()
    return {
        "median_se": errors["error_se"].median(),
        "exact_check": {"largest_z": largest_z, "agrees": bool(largest_z < AGREEMENT)},
        "consistent": {method: _means(errors[f"{method}_consistent"]) for method in APPROXIMATIONS},
    } | {method: _means(errors[method]) for method in APPROXIMATIONS}


def _means(errors: pd.Series) -> dict[str, float]:
    values = errors.to_numpy()  # a NaN must show, where pandas would pass over it
    return {"mae": np.abs(values).mean(), "me": values.mean()}
