"""Whole simulated samples in memory: of any planted model for studies, and of the paper's for users."""

from __future__ import annotations

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
import pandas as pd

from dhng.calendar import LAST_DAY, ONE_DAY
from dhng.errors import InputError
from dhng.estimation.engine.error_law import ErrorLaw, Normal, resolve_law
from dhng.io.market_frame import for_fitting
from dhng.labels import mark_simulated
from dhng.model.limits import whole_number
from dhng.model.parameters import TRADING_DAYS, Parameters
from dhng.model.published import published_errors, published_parameters
from dhng.pricing.black import moneyness_at_delta
from dhng.pricing.forward import forward_prices
from dhng.pricing.seeds import stream
from dhng.pseudo.planting import plant_series, redrawn, selected_panel
from dhng.pseudo.state import Planted, simulate_market
from dhng.settings.estimation import Settings
from dhng.settings.market import PAPER_MARKET

_TRUE_MODEL = "dhng_opt"
_START = "2010-01-04"
_MOST_DAYS = 12_000
# The last day's chain: its trading days to expiry, the range of its deltas, and the noise in log volatility.
_CHAIN_DAYS = (21, 42, 63, 126)
_CHAIN_DELTAS = (0.9, 0.2)
_CHAIN_STRIKES = 15
_CHAIN_NOISE = 0.02


class SimulatedSample:
    """A simulated sample, on which both the VIX model and the option model are true.

    `market` and `options` have a run's columns, and `state` has each day's true h, eta and shock.
    Unless the errors are normal, the options follow an eta of their own, and `state` has the VIX's.
    """

    def __init__(self, planted: Planted, days: int, seed: int, start: str = "1990-01-02") -> None:
        available = PAPER_MARKET.exchange.sessions(start, LAST_DAY - 366 * ONE_DAY)
        self.planted = planted
        self.seed = seed
        count = whole_number("days", days, 1, available.size)
        self.market, self.state = simulate_market(planted, available[:count], seed)

    @cached_property
    def options(self) -> pd.DataFrame:
        """The panel. As expiries were listed, a day has three or four in the 1990s, and six from 2011."""
        series = plant_series(self.planted, self.market, self.state, self.seed)
        if not self.planted.has_normal_errors:
            series = redrawn(self.planted, self.market, series, self.seed)
        return selected_panel(series)


@dataclass(frozen=True)
class SimulatedData:
    """A simulated market and its options. The summaries and plots of fits to it say that it is simulated.

    Attributes
    ----------
    days : int
        The number of trading days.
    seed : int
        The seed of the random numbers.
    errors : ErrorLaw
        The true law of the pricing errors.
    closed_day_weight : float
        The true weight of a day without a session in the volatility index.
    """

    days: int
    seed: int
    errors: ErrorLaw = field(default_factory=Normal)
    closed_day_weight: float = 1.0

    @property
    def parameters(self) -> Parameters:
        """The true parameters, which are the paper's estimates for DHNG on options."""
        return published_parameters(_TRUE_MODEL)

    @cached_property
    def market(self) -> pd.DataFrame:
        """The daily series, with the columns of `load_data`. The index's pricing error has sigma_e 0.043."""
        return mark_simulated(for_fitting(self._sample.market))

    @cached_property
    def options(self) -> pd.DataFrame:
        """A panel to fit to, like the paper's: one option for each of about six expiries a day."""
        columns = ["date", "expiry", "kind", "strike", "days", "forward", "implied_vol"]
        return mark_simulated(self._sample.options[columns])

    @cached_property
    def chain(self) -> pd.DataFrame:
        """The last day's quotes at many strikes: the true implied volatilities, with 2% of noise."""
        today = self._sample.market.iloc[-1]
        state = self._sample.state.iloc[-1]
        days = np.repeat(_CHAIN_DAYS, _CHAIN_STRIKES)
        deltas = np.tile(np.linspace(*_CHAIN_DELTAS, _CHAIN_STRIKES), len(_CHAIN_DAYS))
        carry = today["rate"] - self._sample.planted.dividend_yield / TRADING_DAYS
        forward = today["close"] * np.exp(carry * days)
        central = forward_prices(self.parameters, 1.0, days, state["h"], state["eta"]).total_vol
        strike = (forward * moneyness_at_delta(deltas, central)).round(1)
        total_vol = forward_prices(
            self.parameters, strike / forward, days, state["h"], state["eta"]
        ).total_vol
        vols = total_vol / np.sqrt(days / TRADING_DAYS)
        noise = np.exp(_CHAIN_NOISE * stream(self.seed).standard_normal(days.size))
        quotes = {"date": today.name, "strike": strike, "days": days, "forward": forward}
        return mark_simulated(pd.DataFrame(quotes | {"implied_vol": vols * noise}))

    @cached_property
    def _sample(self) -> SimulatedSample:
        errors = published_errors(_TRUE_MODEL)
        planted = Planted(
            self.parameters,
            sigma_e=errors["sigma_e"],
            rho=errors["rho"],
            error_law=self.errors,
            closed_day_weight=self.closed_day_weight,
        )
        return SimulatedSample(planted, self.days, self.seed, _START)


def simulated_data(
    days: int = 2520,
    seed: int = 0,
    *,
    errors: str | ErrorLaw | type[ErrorLaw] = "normal",
    closed_day_weight: float = 1.0,
) -> SimulatedData:
    """Simulate a market on which the model is true, to try the library without files.

    Its days carry dates from 2010 on, but none of its numbers is a real one.

    Parameters
    ----------
    days : int
        The number of trading days, at most 12,000.
    seed : int
        The seed of the random numbers.
    errors : str or ErrorLaw
        The law of the pricing errors: "normal", "student" or your own. A law's parameters are at their
        starting values, unless you pass an instance that has others.
    closed_day_weight : float
        The variance of a day without a session, as a share of a session's, in the volatility index.

    Returns
    -------
    SimulatedData
        The market, a panel of options, the last day's chain and the true parameters.
    """
    stream(seed)  # refuses a bad seed now, and not at first use
    weight = Settings(closed_day_weight=closed_day_weight).closed_day_weight
    if isinstance(weight, str):
        raise InputError("closed_day_weight must be a number, since it is the true value")
    return SimulatedData(whole_number("days", days, 1, _MOST_DAYS), int(seed), resolve_law(errors), weight)
