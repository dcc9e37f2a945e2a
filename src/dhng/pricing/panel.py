"""Many options on one fixed rule: fast, and smooth in the parameters, as a likelihood needs."""

import numpy as np
from numpy.typing import ArrayLike

from dhng.arrays import Floats, Integers, stacked
from dhng.model.eta import EtaProcess
from dhng.model.garch import Garch, garch_values
from dhng.model.parameters import Parameters
from dhng.pricing.black import black_vega, total_vol_from_time_value
from dhng.pricing.direct import Maturity
from dhng.pricing.lookup import TABLE_RANGE, read_table, total_vol_range
from dhng.pricing.mixture import expected_path
from dhng.pricing.quadrature import Rule, rule_for
from dhng.pricing.table import build_table
from dhng.pricing.valuation import PER_LOG_ETA, VALUE


def direct_values(
    garch: Garch, process: EtaProcess, rule: Rule, moneyness: Floats, days: Integers, h: float, state: Floats
) -> Floats:
    """Compute a row of one day's out-of-the-money prices and one of their slopes in log eta."""
    results = np.empty((2, days.size))
    for length in np.unique(days).tolist():
        maturity = Maturity(garch, process, length, h, state, expected_path(length))
        rows = days == length
        results[:, rows] = maturity.valuation(rule, moneyness[rows], derivatives=True)[[VALUE, PER_LOG_ETA]]
    return results


def panel_vols(
    parameters: Parameters,
    moneyness: ArrayLike,
    days: ArrayLike,
    h: ArrayLike,
    eta: ArrayLike,
    method: str = "dhng",
) -> tuple[Floats, Floats]:
    """Compute a formula's implied total volatilities and the slopes of their logs in log eta, as 1-D arrays.

    Nothing is checked here, and the rule suits strikes within about two standard deviations.
    `forward_prices` checks every price.
    """
    strikes, lengths, variances, etas = stacked(moneyness, days, h, eta).reshape(4, -1)
    steps = lengths.astype(int)
    garch = garch_values(parameters)
    process = parameters.eta_process(method)
    rule = rule_for(*total_vol_range(garch, steps, variances, etas))
    results = np.full((2, steps.size), np.nan)
    if process.size == 1:
        table = build_table(garch, process, rule, np.unique(steps), *TABLE_RANGE)
        valuation = read_table(table, strikes, steps, variances, np.log(etas)[:, None], derivatives=True)
        results = valuation[[VALUE, PER_LOG_ETA]]
    for i in np.flatnonzero(np.isnan(results[0])):
        row = slice(i, i + 1)
        state = process.state(etas[i])
        results[:, row] = direct_values(garch, process, rule, strikes[row], steps[row], variances[i], state)
    vols = total_vol_from_time_value(strikes, results[0])
    return vols, results[1] / (black_vega(strikes, vols) * vols)
