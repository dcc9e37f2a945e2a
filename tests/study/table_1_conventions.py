"""A check of Table 1's conventions against the published cells. Nothing here feeds the replicated table.

It compares differences between two formulas' cells. The true price drops out of those, and the paper's
simulation noise with it, so the right conventions and parameters leave only the rounding of the print.
"""

import math
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
from scipy.optimize import least_squares

from dhng.arrays import Floats
from dhng.model.parameters import Parameters
from dhng.pricing.forward import forward_prices
from dhng.settings.table_1 import TableSettings
from dhng.study.section2_pricing.design import COLUMNS, CONSISTENT, DELTAS, DTMS, STARTS, table_design
from dhng.study.simulation_parameters import APPROXIMATIONS

# The paper's design, whatever the config says.
_ETAS = {"low": 0.70, "high": 1.70}
_PAIRS = [(start, method) for start, method in COLUMNS if method != "dhng"]
_SCENARIOS: dict[str, tuple[str, Mapping[str, Any]]] = {
    "paper": ("The paper's conventions", {}),
    "steps_per_month": ("With 22 steps a month", {"steps_per_month": 22}),
    "quadrature": ("With an accurate integral", {"quadrature": "sinh"}),
    "rate_days": ("With one day count for the rate", {"rate_days": 252}),
    "strikes": ("With strikes from the first day's variance", {"strikes": "first_variance"}),
    "consistent": ("With the last three together", CONSISTENT),
}
# Two cells, each rounded to 0.01, leave this RMS in their difference.
ROUNDING = 0.01 / math.sqrt(6)


def published_differences(published: Mapping[tuple[str, str, str], float]) -> Floats:
    """Return CHNG's and Auxiliary's published cells less DHNG's, as column x maturity x delta."""
    rows = [f"delta{delta}_dtm{dtm}" for dtm in DTMS for delta in DELTAS]
    values = [
        [published["1", row, f"{start}_{method}"] - published["1", row, f"{start}_dhng"] for row in rows]
        for start, method in _PAIRS
    ]
    return np.reshape(values, (len(_PAIRS), len(DTMS), len(DELTAS)))


def differences(parameters: Parameters, conventions: TableSettings) -> Floats:
    """Compute the same differences from the formulas."""
    design = table_design(parameters, _ETAS, conventions)
    logs = {}
    for method in APPROXIMATIONS:
        prices = forward_prices(parameters, *design.options, method, quadrature=conventions.quadrature)
        logs[method] = 100 * np.log(design.total_vol(prices))
    return np.array([(logs[method] - logs["dhng"])[STARTS.index(start)] for start, method in _PAIRS])


def implied_parameters(parameters: Parameters, target: Floats) -> Parameters:
    """Fit phi, sigma and omega to the differences by least squares, under the paper's conventions."""
    start = np.array([1 - parameters.ar[0], parameters.sigma, parameters.omega])

    def model(log_changes: Floats) -> Parameters:
        decay, sigma, omega = (start * np.exp(log_changes)).tolist()
        return replace(parameters, phi=1 - decay, sigma=sigma, omega=omega)

    def residuals(log_changes: Floats) -> Floats:
        return (differences(model(log_changes - 1), TableSettings()) - target).ravel()

    return model(least_squares(residuals, np.ones(len(start)), diff_step=1e-4, xtol=1e-4, ftol=1e-4).x - 1)


def check_conventions(parameters: Parameters, target: Floats) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Return each scenario's RMS gap to the published differences, and the differences themselves."""
    cases = {name: (label, parameters, changes) for name, (label, changes) in _SCENARIOS.items()}
    cases["implied"] = "The paper's, at the values that fit best", implied_parameters(parameters, target), {}
    keys = pd.MultiIndex.from_product([["_".join(pair) for pair in _PAIRS], DTMS, DELTAS])
    cells = keys.to_frame(index=False, name=["column", "dtm", "delta"]).assign(published=target.ravel())
    rows = []
    for name, (label, model, changes) in cases.items():
        cells[name] = differences(model, TableSettings(**changes)).ravel()
        gap = math.sqrt(((cells[name] - cells["published"]) ** 2).mean())
        values = model.ar[0], model.sigma, model.omega, model.eta_process().mean_eta
        rows.append((name, label, gap, *values))
    columns = ["scenario", "label", "rms", "phi", "sigma", "omega", "mean_eta"]
    return pd.DataFrame(rows, columns=columns), cells
