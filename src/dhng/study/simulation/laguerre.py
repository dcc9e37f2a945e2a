"""The error of the paper's 32-point Gauss-Laguerre rule, by maturity and variance."""

import itertools
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from dhng.model.parameters import TRADING_DAYS, Parameters
from dhng.pricing.black import moneyness_at_delta
from dhng.pricing.forward import forward_prices
from dhng.study.simulation.design import DELTAS, starting_etas


def laguerre_errors(
    parameters: Parameters, etas: Mapping[str, float], settings: Mapping[str, Any]
) -> pd.DataFrame:
    """Compute 100 x DHNG's log IV by that rule less that by the converged one, at Table 1's deltas.

    `settings` is the config's simulation.laguerre. `failures` counts prices with no implied volatility.
    """
    rows = []
    starts = starting_etas(parameters, etas).items()
    for (start, eta), multiple, days in itertools.product(starts, settings["h_multiples"], settings["days"]):
        h = multiple * parameters.stationary_variance
        options = moneyness_at_delta(np.array(DELTAS), np.sqrt(eta * h * days)), days, h, eta
        accurate = forward_prices(parameters, *options).total_vol
        rough = forward_prices(parameters, *options, quadrature="laguerre").total_vol
        sizes = pd.Series(100 * np.abs(np.log(rough / accurate)))
        rows.append(
            {
                "start": start,
                "eta": eta,
                "h_multiple": multiple,
                "volatility": 100 * np.sqrt(TRADING_DAYS * h),
                "days": days,
                "total_vol": accurate[DELTAS.index(0.5)],
                "largest_error": sizes.max(),
                "mean_error": sizes.mean(),
                "failures": int(sizes.isna().sum()),
            }
        )
    return pd.DataFrame(rows)
