"""A whole simulated sample in memory, for studies of how well estimation recovers the parameters."""

from dataclasses import dataclass

import pandas as pd

from dhng.calendar import LAST_DAY, ONE_DAY
from dhng.errors import InputError
from dhng.pseudo.planting import plant_series, selected_panel
from dhng.pseudo.state import Planted, simulate_market
from dhng.settings.market import PAPER_MARKET, MarketProfile


@dataclass(frozen=True)
class SimulatedSample:
    """A `market` and `options` with a run's columns, and each day's true h, eta and shock as `state`."""

    market: pd.DataFrame
    options: pd.DataFrame
    state: pd.DataFrame


def simulate_sample(
    planted: Planted, days: int, seed: int, start: str = "1990-01-02", profile: MarketProfile = PAPER_MARKET
) -> SimulatedSample:
    """Simulate `days` sessions from `start`, on which both the VIX model and the option model are true.

    The number of expiries follows the year: three or four options a day are selected in the 1990s, and six
    from 2011.
    """
    available = profile.exchange.sessions(start, LAST_DAY - 366 * ONE_DAY)
    if not 1 <= days <= available.size:
        raise InputError(f"days must be from 1 to {available.size} for a start on {start}, not {days}")
    market, state = simulate_market(planted, available[:days], seed)
    options = selected_panel(plant_series(planted, market, state, seed, profile))
    absent = [] if "vix" in profile.series else ["vix", "vix_carried"]
    return SimulatedSample(market.drop(columns=absent), options, state)
