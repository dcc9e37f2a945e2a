"""Our addition to Table 1: where the paper's formula stops being good, and how the accurate price does."""

import itertools
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from dhng.model.parameters import Parameters
from dhng.pricing.black import black_delta
from dhng.pricing.exact import exact_prices
from dhng.pricing.forward import forward_prices
from dhng.study.cells import Basis
from dhng.study.exhibit import described
from dhng.study.simulation_parameters import starting_etas

# The figure's grid. The report's table has the published sigma alone, at fewer maturities.
SIGMA_MULTIPLES = (0.5, 1, 2, 3)
MAP_DAYS = (10, 21, 63, 126, 252, 504)
TABLE_DAYS = (21, 63, 126, 252)
# Strikes, in standard deviations from the forward.
DISTANCES = np.arange(-4.0, 5.0)
_BANDS = {"body": (-4, 2), "wing": (3, 3)}
PATHS = 1024  # of eta, for the exact price
TOLERANCE = 0.5  # percent of implied volatility, which the figure marks


def pricing_errors(
    parameters: Parameters,
    etas: Mapping[str, float],
    sigma_multiples: Sequence[float],
    maturities: Sequence[int],
    seed: int,
) -> pd.DataFrame:
    """Compare two prices with the exact one: `error` is the paper's formula's, and `accurate_error` ours.

    Errors are 100 times the log of the ratio of implied volatilities.
    """
    starts = starting_etas(parameters, etas).values()
    h = parameters.stationary_variance
    frames = [
        _compare(replace(parameters, sigma=multiple * parameters.sigma), days, h, eta, seed)
        for multiple, days, eta in itertools.product(sigma_multiples, maturities, starts)
    ]
    return pd.concat(frames, ignore_index=True)


def _compare(parameters: Parameters, days: int, h: float, eta: float, seed: int) -> pd.DataFrame:
    """Price strikes at DISTANCES from the forward, in Auxiliary's standard deviations at the money."""
    deviation = forward_prices(parameters, 1.0, days, h, eta, "auxiliary").total_vol
    strikes = np.exp(DISTANCES * deviation)
    exact = exact_prices(parameters, strikes, days, h, eta, paths=PATHS, seed=seed)
    exact_vol = exact.prices.total_vol

    def error_of(method: str) -> Any:
        return 100 * np.log(forward_prices(parameters, strikes, days, h, eta, method).total_vol / exact_vol)

    frame = pd.DataFrame(
        {
            "sigma": parameters.sigma,
            "days": days,
            "h": h,
            "eta": eta,
            "distance": DISTANCES,
            "moneyness": strikes,
            "delta": black_delta(strikes, exact_vol),
            "exact_price": exact.prices.time_value,
            "error": error_of("dhng"),
            "accurate_error": error_of("accurate"),
            "error_se": 100 * exact.log_vol_error,
        }
    )
    # A price lost in rounding error has no implied volatility to compare with.
    return frame[np.isfinite(exact_vol)]


def worst_errors(errors: pd.DataFrame, basis: Basis) -> list[dict[str, Any]]:
    """Give each price's largest error by maturity and band of strikes, over the starting values of eta.

    It is NaN if some price has no implied volatility. `noise` is the exact price's largest standard error.
    """
    rows = []
    for days, of_maturity in errors.groupby("days"):
        for band, (lowest, highest) in _BANDS.items():
            inside = of_maturity[of_maturity["distance"].between(lowest, highest)]
            row = {
                "days": days,
                "band": band,
                "formula": inside["error"].abs().max(skipna=False),
                "accurate": inside["accurate_error"].abs().max(skipna=False),
                "noise": inside["error_se"].max(),
            }
            rows.append(row | described(basis))
    return rows
