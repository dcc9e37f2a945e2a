"""A simulated sample that is ready for `dhng.fit`."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from dhng.estimation.market_frame import for_fitting
from dhng.labels import mark_simulated
from dhng.model.limits import whole_number
from dhng.model.parameters import TRADING_DAYS, Parameters
from dhng.model.published import published_errors, published_parameters
from dhng.pricing.black import moneyness_at_delta
from dhng.pricing.forward import forward_prices
from dhng.pricing.seeds import stream
from dhng.pseudo.planting import plant_series, selected_panel
from dhng.pseudo.state import Planted, simulate_market
from dhng.settings.market import PAPER_MARKET

_TRUE_MODEL, _START, _MOST_DAYS = "dhng_opt", "2010-01-04", 12_000
# The last day's chain: its trading days to expiry, the range of its deltas, and the noise in log volatility.
_CHAIN_DAYS, _CHAIN_DELTAS, _CHAIN_STRIKES, _CHAIN_NOISE = (21, 42, 63, 126), (0.9, 0.2), 15, 0.02


@dataclass(frozen=True)
class SimulatedData:
    """A simulated market and its options. The summaries and plots of fits to it say that it is simulated."""

    days: int
    seed: int

    @property
    def parameters(self) -> Parameters:
        """The true parameters, which are the paper's estimates for DHNG on options."""
        return self._planted.parameters

    @cached_property
    def market(self) -> pd.DataFrame:
        """The daily series, with the columns of `load_data`. The index's pricing error has sigma_e 0.043."""
        return mark_simulated(for_fitting(self._world[0]))

    @cached_property
    def options(self) -> pd.DataFrame:
        """A panel to fit to, like the paper's: one option for each of about six expiries a day."""
        panel = selected_panel(plant_series(self._planted, *self._world, self.seed))
        return mark_simulated(panel[["date", "expiry", "kind", "strike", "days", "forward", "implied_vol"]])

    @cached_property
    def chain(self) -> pd.DataFrame:
        """The last day's quotes at many strikes: the true implied volatilities, with 2% of noise."""
        today, state = self._world[0].iloc[-1], self._world[1].iloc[-1]
        days, at = np.repeat(_CHAIN_DAYS, _CHAIN_STRIKES), (state["h"], state["eta"])
        deltas = np.tile(np.linspace(*_CHAIN_DELTAS, _CHAIN_STRIKES), len(_CHAIN_DAYS))
        forward = today["close"] * np.exp(
            (today["rate"] - self._planted.dividend_yield / TRADING_DAYS) * days
        )
        central = forward_prices(self.parameters, 1.0, days, *at).total_vol
        strike = (forward * moneyness_at_delta(deltas, central)).round(1)
        vols = forward_prices(self.parameters, strike / forward, days, *at).total_vol / np.sqrt(
            days / TRADING_DAYS
        )
        noise = np.exp(_CHAIN_NOISE * stream(self.seed).standard_normal(days.size))
        quotes = {"date": today.name, "strike": strike, "days": days, "forward": forward}
        return mark_simulated(pd.DataFrame(quotes | {"implied_vol": vols * noise}))

    @cached_property
    def _planted(self) -> Planted:
        return Planted(published_parameters(_TRUE_MODEL), **published_errors(_TRUE_MODEL))

    @cached_property
    def _world(self) -> tuple[pd.DataFrame, pd.DataFrame]:
        calendar = PAPER_MARKET.exchange
        dates = calendar.sessions(_START, calendar.shift_sessions(_START, self.days - 1))
        return simulate_market(self._planted, dates, self.seed)


def simulated_data(days: int = 2520, seed: int = 0) -> SimulatedData:
    """Simulate a market on which the model is true, to try the library without files.

    Its `days` trading days, at most 12,000, carry dates from 2010 on, but none of its numbers is a real one.
    """
    stream(seed)  # refuses a bad seed now, and not at first use
    return SimulatedData(whole_number("days", days, 1, _MOST_DAYS), int(seed))
