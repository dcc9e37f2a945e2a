"""Many options on one fixed rule: fast, and smooth in the parameters, as a likelihood needs."""

import numpy as np
from numpy.typing import ArrayLike

from dhng.arrays import Floats, Integers
from dhng.model.eta import EtaProcess
from dhng.model.garch import Garch, garch_values
from dhng.model.parameters import Parameters
from dhng.pricing.black import black_vega, total_vol_from_time_value
from dhng.pricing.direct import Maturity, rough_total_vol
from dhng.pricing.quadrature import Rule, rule_for
from dhng.pricing.table import build_table, table_values

# The table's range in log eta: eta from 0.25 to 10.5.
TABLE_RANGE = (-1.4, 2.35)


def total_vol_range(garch: Garch, days: Integers, h: Floats, eta: Floats) -> tuple[float, float]:
    """Approximate a panel's least and greatest total volatility, from its extreme states."""
    guide = days * h * eta
    extremes = {guide.argmin(), guide.argmax(), days.argmin(), days.argmax(), (days * eta**2).argmax()}
    vols = [rough_total_vol(garch, np.full(days[i], eta[i]), h[i]) for i in extremes]
    return min(vols), min(max(vols), 6.0)


def direct_values(
    garch: Garch, process: EtaProcess, rule: Rule, moneyness: Floats, days: Integers, h: float, state: Floats
) -> Floats:
    """Compute a row of one day's out-of-the-money prices and one of their slopes in log eta."""
    results = np.empty((2, days.size))
    for length in np.unique(days):
        maturity = Maturity(garch, process, int(length), h, state)
        rows = days == length
        results[:, rows] = maturity.values(rule, moneyness[rows]), maturity.log_slopes(rule, moneyness[rows])
    return results


def panel_vols(
    parameters: Parameters,
    moneyness: ArrayLike,
    days: ArrayLike,
    h: ArrayLike,
    eta: ArrayLike,
    method: str = "dhng",
) -> tuple[Floats, Floats]:
    """Compute implied total volatilities and the slopes of their logs in log eta, as 1-D arrays.

    Nothing is checked here, and the rule suits strikes within about two standard deviations.
    `forward_prices` checks every price.
    """
    strikes, lengths, variances, etas = (
        np.array(column, dtype=float).ravel() for column in np.broadcast_arrays(moneyness, days, h, eta)
    )
    steps = lengths.astype(int)
    garch = garch_values(parameters)
    process = parameters.eta_process(method)
    rule = rule_for(*total_vol_range(garch, steps, variances, etas))
    results = np.full((2, steps.size), np.nan)
    if process.size == 1:
        table = build_table(garch, process, rule, np.unique(steps), *TABLE_RANGE)
        results = table_values(table, strikes, steps, variances, np.log(etas))
    for i in np.flatnonzero(np.isnan(results[0])):
        row = slice(i, i + 1)
        state = process.state(etas[i])
        results[:, row] = direct_values(garch, process, rule, strikes[row], steps[row], variances[i], state)
    vols = total_vol_from_time_value(strikes, results[0])
    return vols, results[1] / (black_vega(strikes, vols) * vols)
