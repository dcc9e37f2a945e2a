"""Forecasts of the variances, eta and the volatility index, under the physical or the risk-neutral measure.

Shocks to returns are normal, shocks to log eta follow the fit's law of errors, and the two are independent.
The parameters are taken as known.
"""

from collections.abc import Iterator
from itertools import islice, pairwise
from typing import NamedTuple

import numpy as np
import pandas as pd

from dhng.arrays import Floats
from dhng.calendar import Calendar
from dhng.estimation.engine.model import Model
from dhng.estimation.results.volatility_index import index_on
from dhng.model.eta import EtaProcess
from dhng.model.garch import expected_variances
from dhng.model.limits import MAX_PATH_DAYS, whole_number
from dhng.model.state import State
from dhng.pricing.seeds import stream
from dhng.pricing.simulation import simulate_days

DEFAULT_PATHS = 10_000
_FEWEST_PATHS = 100
_MOST_PATHS = 10**6


class _Draws(NamedTuple):
    """One day's values on each path. The variances are its return's, and the rest hold at its close."""

    physical_variance: Floats
    risk_neutral_variance: Floats
    eta: Floats
    vix: Floats


class Forecaster(NamedTuple):
    """A model at the state from which it forecasts.

    `known_shock` is the shock to log eta on the first day ahead, if the day's pricing errors have set it.
    `has_pricing_error` says whether the forecast is of the market's index, which misses the model's.
    """

    model: Model
    calendar: Calendar | None
    state: State
    measure: str
    known_shock: float | None
    has_pricing_error: bool

    def table(
        self, dates: pd.DatetimeIndex, vix_horizon: int, level: float, paths: int, seed: int
    ) -> pd.DataFrame:
        """Tabulate the mean and the interval of each forecast, for the trading days ahead in `dates`."""
        horizon = len(dates)
        most_paths = min(_MOST_PATHS, MAX_PATH_DAYS // horizon)
        paths = whole_number(f"over {horizon:,} days, paths", paths, _FEWEST_PATHS, most_paths)
        rows = []
        for draws in self._simulate(dates, vix_horizon, paths, stream(seed)):
            values = np.array(draws)
            # Weibull's ranks cover at `level` even with few paths.
            lower, upper = np.quantile(values, [(1 - level) / 2, (1 + level) / 2], axis=1, method="weibull")
            rows.append(np.column_stack([values.mean(axis=1), lower, upper]).ravel())
        columns = [name + suffix for name in _Draws._fields for suffix in ("", "_lower", "_upper")]
        table = pd.DataFrame(rows, pd.Index(range(1, horizon + 1), name="days_ahead"), columns)
        return table.assign(**self._exact_means(horizon))

    @property
    def _process(self) -> EtaProcess:
        """Under Q, log eta follows the process that the model's prices assume."""
        if self.measure == "Q":
            return self.model.parameters.eta_process(self.model.method)
        return self.model.eta_process

    def _simulate(
        self, dates: pd.DatetimeIndex, vix_horizon: int, paths: int, random: np.random.Generator
    ) -> Iterator[_Draws]:
        model = self.model
        process = self._process
        pending = [] if self.known_shock is None else [self.known_shock]

        def shocks(random: np.random.Generator, count: int) -> Floats:
            if pending:
                return np.full(count, pending.pop())
            return process.sigma * model.error_law.draw_shocks(random, count)

        h = np.full(paths, self.state.h)
        states = np.tile(process.state(self.state.eta, self.state.memory), (paths, 1))
        days = simulate_days(model.parameters, process, h, states, self.measure, random, shocks)
        # What is known just before the next day's return is the state at this day's close.
        for date, (day, following) in zip(dates, islice(pairwise(days), len(dates)), strict=True):
            close = {"h": following.h, "eta": following.eta, "memory": following.states[:, 1:]}
            vix = index_on(model, self.calendar, date, vix_horizon, close)
            if self.has_pricing_error:
                vix = vix * np.exp(model.sigma_e * model.error_law.draw(random, paths))
            yield _Draws(day.h, day.eta * day.h, following.eta, vix)

    def _exact_means(self, horizon: int) -> dict[str, Floats]:
        """Compute the means that have a closed form: eta's, and under P those of both variances."""
        process = self._process
        responses = process.responses(horizon)
        today = process.state(self.state.eta, self.state.memory)
        log_mean = process.zeta + process.loadings(horizon + 1)[1:] @ today
        cumulants = self.model.error_law.shock_log_mgf(process.sigma * responses)
        log_mean += cumulants.cumsum()
        if self.known_shock is not None:
            log_mean += self.known_shock * responses - cumulants
        eta = np.exp(log_mean)
        if self.measure == "Q":
            return {"eta": eta}
        h = expected_variances(self.model.parameters, self.state.h, horizon)
        eta_before = np.concatenate([[self.state.eta], eta[:-1]])
        return {"physical_variance": h, "risk_neutral_variance": eta_before * h, "eta": eta}
