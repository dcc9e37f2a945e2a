"""The design of Table 1: its rows, its columns and the options behind them."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from dhng.arrays import Floats, Integers
from dhng.model.parameters import TRADING_DAYS, Parameters
from dhng.pricing.black import implied_total_vol, moneyness_at_delta, moneyness_on_smile
from dhng.pricing.forward import ForwardPrices, forward_prices
from dhng.settings.table_1 import TableSettings
from dhng.study.simulation_parameters import APPROXIMATIONS, starting_etas

STARTS = ("low", "mean", "high")
DELTAS = (0.3, 0.4, 0.5, 0.6, 0.7)
DTMS = (30, 60, 90, 120, 150)
ROWS = (*(f"delta{delta}_dtm{dtm}" for delta in DELTAS for dtm in DTMS), "mae", "me")
# At the mean, an AR(1) is expected to stay put, so CHNG is Auxiliary and has no column.
COLUMNS = tuple(
    (start, method) for start in STARTS for method in APPROXIMATIONS if (start, method) != ("mean", "chng")
)
# With these changes, a cell is the error of its formula and of nothing else.
CONSISTENT: dict[str, Any] = {"quadrature": "sinh", "rate_days": TRADING_DAYS, "strikes": "first_variance"}


@dataclass(frozen=True)
class Design:
    """Table 1's calls. Arrays broadcast to start x maturity x delta.

    `moneyness` is strike over the forward of the prices, and `gap` the inversion's forward over that one.
    """

    moneyness: Floats
    days: Integers
    h: float
    etas: Floats
    gap: Floats

    @property
    def options(self) -> tuple[Floats, Integers, float, Floats]:
        """The arguments that the pricers take after the parameters."""
        return self.moneyness, self.days, self.h, self.etas

    def total_vol(self, prices: ForwardPrices) -> Floats:
        """Invert the calls' prices. Each forward discounts to the spot, so only the strike's ratio moves."""
        return implied_total_vol(self.moneyness / self.gap, prices.call)


def table_design(parameters: Parameters, etas: Mapping[str, float], conventions: TableSettings) -> Design:
    """Lay out the calls, with h at its mean under P.

    The second-order price stands for the true one in setting strikes, which must precede the simulation.
    """
    starts = np.array(list(starting_etas(parameters, etas).values()))[:, None, None]
    days = np.array(DTMS)[:, None] * conventions.steps_per_month // 30
    h = parameters.stationary_variance
    gap = np.exp(conventions.rate * days * (1 / TRADING_DAYS - 1 / conventions.rate_days))
    deltas = np.broadcast_to(DELTAS, (len(STARTS), len(DTMS), len(DELTAS)))

    def smile(moneyness: Floats) -> Floats:
        design = Design(gap * moneyness, days, h, starts, gap)
        return design.total_vol(forward_prices(parameters, *design.options))

    if conventions.strikes == "implied":
        moneyness = moneyness_on_smile(deltas, smile)
    else:
        moneyness = moneyness_at_delta(deltas, np.sqrt(starts * h * days))
    return Design(gap * moneyness, days, h, starts, gap)
