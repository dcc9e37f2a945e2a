"""Forecasts of the variances, eta and the volatility index, under the physical measure.

On day t the filter knows h[t+1], and also eta[t+1], which that day's pricing errors have already moved.
Later shocks to returns and to log eta are independent and normal, and the parameters are taken as known.
"""

from collections.abc import Iterator, Sequence
from itertools import islice, pairwise
from typing import NamedTuple

import numpy as np
import pandas as pd

from dhng.arrays import Floats
from dhng.estimation.engine.filter import Model
from dhng.estimation.results.filtered_model import Date, FilteredModel, check_level
from dhng.model.garch import expected_variances
from dhng.model.limits import MAX_HORIZON, MAX_PATH_DAYS, whole_number
from dhng.pricing.seeds import stream
from dhng.pricing.simulation import simulate_days
from dhng.pricing.vix import LONGEST_HORIZON, model_vix

DEFAULT_PATHS = 10_000
_FEWEST_PATHS = 100
_MOST_PATHS = 10**6


class Origins(NamedTuple):
    """The next day's h, the day's eta and the next day's state, on each day when a forecast is made."""

    h: Floats
    eta: Floats
    next_states: Floats

    @classmethod
    def along(cls, model: Model, days: pd.DataFrame) -> "Origins":
        """Take each of these filtered days but the last as an origin."""
        h = days["h"].to_numpy()
        eta = days["eta"].to_numpy()
        states = model.eta_process.state(eta, days.filter(like="memory_").to_numpy())
        return cls(h[:-1], eta[:-1], states[1:])


class Draws(NamedTuple):
    """Draws for one day ahead, by origin and path. The variances are its return's; the rest its close's."""

    physical_variance: Floats
    risk_neutral_variance: Floats
    eta: Floats
    vix: Floats


def interval(draws: Floats, level: float) -> Floats:
    """Compute equal-tailed bounds on the last axis. Weibull's ranks cover at `level` even with few draws."""
    return np.quantile(draws, [(1 - level) / 2, (1 + level) / 2], axis=-1, method="weibull")


def simulate_ahead(
    fit: FilteredModel,
    origins: Origins,
    ahead: Sequence[int],
    paths: int,
    random: np.random.Generator,
    vix_horizon: int | None = None,
) -> Iterator[Draws]:
    """Yield draws for each of the increasing days `ahead`. A fit to an index adds its pricing error."""
    model = fit.model
    horizon = model.settings.vix_horizon if vix_horizon is None else vix_horizon
    h, eta_before, states = (np.repeat(values, paths, axis=0) for values in origins)
    days = simulate_days(model.parameters, model.eta_process, h, states, "P", random)
    wanted = set(ahead)
    for number, (day, after) in enumerate(islice(pairwise(days), max(ahead)), 1):
        if number in wanted:
            vix = model_vix(
                model.parameters, after.h, day.eta, horizon, model.method, memory=day.states[:, 1:]
            )
            if fit.target == "vix":
                vix = vix * np.exp(model.sigma_e * random.standard_normal(h.size))
            yield Draws(*(values.reshape(-1, paths) for values in (day.h, eta_before * day.h, day.eta, vix)))
        eta_before = day.eta


def forecast(
    fit: FilteredModel,
    horizon: int,
    date: Date,
    level: float,
    paths: int,
    seed: int,
    vix_horizon: int | None,
) -> pd.DataFrame:
    """Make the table that `Fit.forecast` describes."""
    horizon = whole_number("horizon", horizon, 1, MAX_HORIZON)
    most = min(_MOST_PATHS, MAX_PATH_DAYS // horizon)
    paths = whole_number(f"over {horizon:,} days, paths", paths, _FEWEST_PATHS, most)
    check_level(level)
    if vix_horizon is not None:
        vix_horizon = whole_number("vix_horizon", vix_horizon, 1, LONGEST_HORIZON)
    days = fit.filtered.loc[fit.day(date) :].iloc[:2]
    origin = Origins.along(fit.model, days)
    if len(days) == 1:
        origin = Origins(days["h"].to_numpy(), days["eta"].to_numpy(), fit.history.next_state[None])
    ahead = range(1, horizon + 1)
    bounds = np.empty((horizon, 2, len(Draws._fields)))
    mean_vix = np.empty(horizon)
    for n, draws in enumerate(simulate_ahead(fit, origin, ahead, paths, stream(seed), vix_horizon)):
        bounds[n] = interval(np.concatenate(draws), level)
        mean_vix[n] = draws.vix.mean()
    means = (*_exact_means(fit.model, origin, horizon), mean_vix)
    columns: dict[str, Floats] = {}
    for name, mean, (lower, upper) in zip(Draws._fields, means, bounds.T, strict=True):
        columns |= {name: mean, f"{name}_lower": lower, f"{name}_upper": upper}
    return pd.DataFrame(columns, pd.Index(ahead, name="days_ahead"))


def _exact_means(model: Model, origin: Origins, horizon: int) -> tuple[Floats, Floats, Floats]:
    """Compute the means of both variances and eta. Eta is lognormal, and under P independent of h."""
    process = model.eta_process
    h = expected_variances(model.parameters, origin.h[0], horizon)
    squares = (process.sigma * process.responses(horizon)) ** 2
    eta = np.exp(
        process.zeta + process.loadings(horizon) @ origin.next_states[0] + (squares.cumsum() - squares) / 2
    )
    return h, np.concatenate([origin.eta, eta[:-1]]) * h, eta
