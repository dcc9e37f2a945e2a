"""A model as the filter needs it: the parameters, the law of the pricing errors, and the conventions."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from dhng.arrays import Floats
from dhng.calendar import Calendar
from dhng.estimation.engine.closed_days import level_factors, open_shares
from dhng.estimation.engine.error_law import ErrorLaw, Normal
from dhng.model.eta import EtaProcess
from dhng.model.parameters import Parameters
from dhng.model.risk_neutral import risk_neutral_persistence
from dhng.settings.estimation import Settings

_NAMES = {"hng": "Heston-Nandi GARCH", "chng": "CHNG", "auxiliary": "Auxiliary", "dhng": "DHNG"}


@dataclass(frozen=True)
class Model:
    """A model with its parameters and settings.

    Attributes
    ----------
    method : {"hng", "chng", "auxiliary", "dhng"}
        How eta moves, and how prices allow for it.
    parameters : Parameters
        The parameters of the returns and of log eta.
    sigma_e, rho : float
        The scale of the pricing errors, and the correlation between those of one day.
    settings : Settings
        The conventions of the fit.
    first_eta : float or None
        The estimate of eta's first value, which takes the place of the setting.
    first_eta_day : int
        The position in the sample of the day on which eta has its first value. Before it, eta is exp(zeta).
    error_law : ErrorLaw
        The law of the standardised pricing errors, with the values of its parameters.
    closed_day_weight : float
        The variance of a day without a session, as a share of a session's, in a volatility index.
    """

    method: str
    parameters: Parameters
    sigma_e: float = 1.0
    rho: float = 0.0
    settings: Settings = field(default_factory=Settings)
    first_eta: float | None = None
    first_eta_day: int = 0
    error_law: ErrorLaw = field(default_factory=Normal)
    closed_day_weight: float = 1.0

    @property
    def name(self) -> str:
        """The model's name, such as "DHNG" or "DHNG with ARMA(1, 1)"."""
        orders = (len(self.parameters.ar), len(self.parameters.theta))
        if self.is_dynamic and orders != (1, 0):
            return f"{_NAMES[self.method]} with ARMA{orders}"
        return _NAMES[self.method]

    @property
    def is_dynamic(self) -> bool:
        return self.method in ("auxiliary", "dhng")

    @property
    def eta_process(self) -> EtaProcess:
        """The process that log eta follows. Auxiliary prices ignore its shocks, but eta still has them."""
        return self.parameters.eta_process("dhng" if self.is_dynamic else "chng")

    @property
    def starting_eta(self) -> float:
        """Eta's first value: the estimate, or the number in the settings, or else exp(zeta)."""
        return math.exp(self.parameters.zeta + self.first_state[0])

    @property
    def first_state(self) -> Floats:
        """The first state of log eta. An ARMA's earlier days are at zeta, free of shocks."""
        if self.method == "hng":
            return self.eta_process.state(1.0)
        eta = self.first_eta or self.settings.first_eta
        if not self.is_dynamic or isinstance(eta, str):
            return np.zeros(self.eta_process.size)
        return self.eta_process.state(eta)

    def index_factors(self, calendar: Calendar | None, dates: Any, horizon: int | None = None) -> Floats:
        """Compute the factor by which closed days multiply the model's volatility index on each date."""
        if self.closed_day_weight == 1:
            return np.ones(np.shape(dates))
        year_days = self.parameters.year_days
        horizon = self.settings.vix_horizon if horizon is None else horizon
        shares = open_shares(calendar, dates, horizon, year_days)
        return level_factors(self.closed_day_weight, shares, year_days)


def lag_names(symbol: str, order: int) -> list[str]:
    return [symbol] if order == 1 else [f"{symbol}_{lag + 1}" for lag in range(order)]


def reported_values(model: Model, target: str) -> dict[str, float]:
    """List a model's parameters under their names in summaries, and the values derived from them."""
    p = model.parameters
    values = {"lambda": p.lambda_, "omega": p.omega, "beta": p.beta, "alpha": p.alpha, "gamma": p.gamma}
    if model.method != "hng":
        values["zeta"] = p.zeta
    if model.is_dynamic:
        values |= dict(zip(lag_names("phi", len(p.ar)), p.ar, strict=True))
        values |= dict(zip(lag_names("theta", len(p.theta)), p.theta, strict=True))
        values["sigma"] = p.sigma
        if model.first_eta is not None:
            values["first_eta"] = model.first_eta
    if target != "returns":
        values["sigma_e"] = model.sigma_e
    if target == "options" or model.rho or "rho" in model.settings.fixed:
        values["rho"] = model.rho
    if target != "returns":
        values |= model.error_law.values
    if target == "vix" and (model.closed_day_weight != 1 or model.settings.closed_day_weight != 1):
        values["closed_day_weight"] = model.closed_day_weight
    if not model.is_dynamic:
        p = replace(p, sigma=0.0, zeta=0.0 if model.method == "hng" else p.zeta)
    with np.errstate(over="ignore"):
        if model.method != "hng":
            values["eta"] = p.eta_process().mean_eta
        return values | {"persistence_p": p.persistence, "persistence_q": risk_neutral_persistence(p)}


def with_values(model: Model, values: Mapping[str, float]) -> Model:
    """Change a model's parameters, named as in `reported_values`. Derived values are ignored."""
    old = model.parameters
    phi = tuple(map(values.get, lag_names("phi", len(old.ar)), old.ar))
    theta = tuple(map(values.get, lag_names("theta", len(old.theta)), old.theta))
    parameters = replace(
        old,
        lambda_=values.get("lambda", old.lambda_),
        omega=values.get("omega", old.omega),
        beta=values.get("beta", old.beta),
        alpha=values.get("alpha", old.alpha),
        gamma=values.get("gamma", old.gamma),
        zeta=values.get("zeta", old.zeta),
        phi=phi if len(phi) > 1 else phi[0],
        sigma=values.get("sigma", old.sigma),
        theta=theta,
    )
    return replace(
        model,
        parameters=parameters,
        sigma_e=values.get("sigma_e", model.sigma_e),
        rho=values.get("rho", model.rho),
        first_eta=values.get("first_eta", model.first_eta),
        error_law=model.error_law.with_values(values),
        closed_day_weight=values.get("closed_day_weight", model.closed_day_weight),
    )
