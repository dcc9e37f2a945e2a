"""The planted model, and the daily state that it gives: on a simulated market, or along a real one."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import accumulate
from typing import Any

import numpy as np
import pandas as pd

from dhng.arrays import Floats
from dhng.errors import InputError
from dhng.estimation.engine.error_law import ErrorLaw, Normal
from dhng.estimation.engine.filter import run_filter
from dhng.estimation.engine.model import Model
from dhng.estimation.engine.sample import Sample
from dhng.files import StrPath
from dhng.model.garch import next_variance, variance_path
from dhng.model.parameter_file import load_error_parameters, load_parameters
from dhng.model.parameters import TRADING_DAYS, Parameters
from dhng.pricing.vix import model_vix
from dhng.settings.market import PAPER_MARKET

FIRST_CLOSE = 350.0
# The root of the annual T-bill rate is an AR(1): its mean, persistence and daily shock.
_RATE_PROCESS = (0.17, 0.999, 0.002)
_STREAMS = ("market", "options", "quotes", "vix_errors", "option_errors")


@dataclass(frozen=True)
class Planted:
    """The true model. `sigma_e` and `rho` are of the options' errors, and `vix_error` of the VIX's.

    Both kinds of error follow `error_law`. The `closed_day_weight` enters only the VIX.
    """

    parameters: Parameters
    sigma_e: float
    rho: float
    vix_error: float = 0.043
    dividend_yield: float = 0.02
    error_law: ErrorLaw = field(default_factory=Normal)
    closed_day_weight: float = 1.0

    def __post_init__(self) -> None:
        if self.parameters.eta_process().size > 1:
            raise InputError("simulated data needs an AR(1) for log eta: one phi and no theta")
        if not (self.sigma_e > 0 and self.vix_error > 0 and 0 <= self.rho < 1):
            raise InputError("simulated data needs sigma_e > 0, vix_error > 0 and 0 <= rho < 1")

    @classmethod
    def load(cls, path: StrPath, section: Mapping[str, Any]) -> "Planted":
        """Read a published set or a parameter file. The rest is in the config's `pseudo` or `recovery`."""
        settings = {key: section[key] for key in ("vix_error", "dividend_yield") if key in section}
        return cls(load_parameters(path), *load_error_parameters(path), **settings)

    @property
    def has_normal_errors(self) -> bool:
        return self.error_law == Normal()

    @property
    def vix_model(self) -> Model:
        return Model(
            "dhng",
            self.parameters,
            sigma_e=self.vix_error,
            error_law=self.error_law,
            closed_day_weight=self.closed_day_weight,
        )

    @property
    def option_model(self) -> Model:
        return Model("dhng", self.parameters, sigma_e=self.sigma_e, rho=self.rho, error_law=self.error_law)

    def to_dict(self) -> dict[str, Any]:
        return self.parameters.to_dict() | {"sigma_e": self.sigma_e, "rho": self.rho}


def generator(seed: int, stream: str) -> np.random.Generator:
    """Give a stage its own random stream, so that it draws the same alone as with the others."""
    return np.random.default_rng([seed, _STREAMS.index(stream)])


def simulate_market(planted: Planted, dates: pd.Index, seed: int) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Simulate a market and its state, from the stationary mean of h and an index at FIRST_CLOSE."""
    p = planted.parameters
    z, errors, rate_shocks = generator(seed, "market").standard_normal((dates.size, 3)).T
    shocks = errors
    if not planted.has_normal_errors:
        errors = planted.error_law.draw(generator(seed, "vix_errors"), dates.size)
        shocks = planted.error_law.shocks(errors)
    h = np.array([*accumulate(z, partial(next_variance, p), initial=p.stationary_variance)])
    mean, persistence, scale = _RATE_PROCESS
    rate = np.round((mean + _autoregression(persistence, scale * rate_shocks)) ** 2, 4) / TRADING_DAYS
    total_return = rate + (p.lambda_ - 0.5) * h[:-1] + np.sqrt(h[:-1]) * z
    price_return = total_return - planted.dividend_yield / TRADING_DAYS
    state = _state(p, dates, h, shocks)
    closed_days = planted.vix_model.index_factors(PAPER_MARKET.exchange, dates)
    true_vix = closed_days * model_vix(p, state["h"], state["eta"], h_unit="daily")
    market = {
        "close": FIRST_CLOSE * np.exp(np.cumsum(price_return)),
        "price_return": price_return,
        "total_return": total_return,
        "rate": rate,
        "vix": true_vix * np.exp(planted.vix_error * errors),
        "vix_carried": False,
    }
    return pd.DataFrame(market, index=dates), state


def follow_market(planted: Planted, market: pd.DataFrame, is_simulated: bool) -> tuple[pd.DataFrame, float]:
    """Find the state whose shocks are the VIX's standardised pricing errors, and their sigma_e.

    On a simulated market, these are the shocks that made it. On a real one, sigma_e gives them variance 1.
    """
    p = planted.parameters
    excess = np.array(market["total_return"] - market["rate"])
    first_variance = p.stationary_variance if is_simulated else float(excess.var())
    dates = pd.DatetimeIndex(market.index)
    sigma_e = planted.vix_error
    sample = Sample(dates, excess, np.array(market["vix"]), calendar=PAPER_MARKET.exchange)
    for _ in range(200):
        shocks = run_filter(replace(planted.vix_model, sigma_e=sigma_e), sample, first_variance).scores
        spread = float(shocks.std())
        if not spread > 0:
            break
        if is_simulated or abs(spread - 1) < 1e-10:
            return _state(p, dates, variance_path(p, excess, first_variance), shocks), sigma_e
        sigma_e *= spread
    raise InputError("pseudo.parameters cannot follow this VIX, so no options were simulated")


def _state(parameters: Parameters, dates: pd.DatetimeIndex, h: Floats, shocks: Floats) -> pd.DataFrame:
    """Tabulate each day's `eta`, the next day's variance `h`, and the `shock` that moves the next eta."""
    eta = np.exp(parameters.zeta + _autoregression(parameters.ar[0], parameters.sigma * shocks))
    return pd.DataFrame({"h": h[1:], "eta": eta, "shock": shocks}, index=dates)


def _autoregression(persistence: float, shocks: Floats) -> Floats:
    """Run an AR(1) from 0, in which each shock acts from the next day."""
    return np.array([*accumulate(shocks[:-1], lambda last, shock: persistence * last + shock, initial=0.0)])
