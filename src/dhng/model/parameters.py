"""The model's parameters and the ways to price with them."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Any

from dhng.errors import InputError
from dhng.model.eta import EtaProcess

TRADING_DAYS = 252  # in a year, on an exchange
METHODS = ("hng", "chng", "auxiliary", "dhng")  # the paper's four models, each with its formula
DETERMINISTIC_METHODS = (*METHODS, "accurate")
RANDOM_ETA_METHODS = ("dhng", "accurate")


def method_name(method: str | None, choices: tuple[str, ...] = DETERMINISTIC_METHODS) -> str:
    """Check the name of a pricing method. None is the accurate price."""
    if method is None:
        return "accurate"
    if method not in choices:
        raise InputError(f"unknown method {method!r}; choose one of {', '.join(choices)}")
    return method


@dataclass(frozen=True)
class Parameters:
    """Daily parameters of the Heston-Nandi GARCH under P, and of the process for log eta.

        R[t+1] = r + (lambda - 1/2) h[t+1] + sqrt(h[t+1]) z[t+1]
        h[t+1] = omega + beta h[t] + alpha (z[t] - gamma sqrt(h[t]))^2
        log eta[t+1] = zeta + phi (log eta[t] - zeta) + sigma s[t]

    R is the day's log return as a decimal, r the daily rate, and z and s are standard normal. P is the
    physical measure, and eta is the variance under the risk-neutral measure Q over h.

    Parameters
    ----------
    lambda_ : float
        The equity premium for a unit of variance.
    omega, beta, alpha, gamma : float
        The coefficients of the variance equation.
    zeta : float
        The mean of log eta.
    phi : float or tuple of float
        The persistence of log eta. A tuple holds the coefficients of an AR(p).
    sigma : float
        The standard deviation of the daily shock to log eta.
    theta : tuple of float
        The moving-average coefficients of an ARMA(p, q).
    year_days : int
        The trading days in a year, which make rates and volatilities annual: 365 for a market that never
        closes.
    """

    lambda_: float
    omega: float
    beta: float
    alpha: float
    gamma: float
    zeta: float = 0.0
    phi: float | tuple[float, ...] = 0.0
    sigma: float = 0.0
    theta: tuple[float, ...] = ()
    year_days: int = TRADING_DAYS

    @property
    def persistence(self) -> float:
        """The persistence of h under P, beta + alpha gamma^2."""
        return self.beta + self.alpha * self.gamma**2

    @property
    def stationary_variance(self) -> float:
        """The long-run mean of h under P."""
        return (self.omega + self.alpha) / (1 - self.persistence)

    @property
    def ar(self) -> tuple[float, ...]:
        """The autoregressive coefficients `phi`, as a tuple."""
        return tuple(self.phi) if isinstance(self.phi, tuple | list) else (self.phi,)

    def eta_process(self, method: str | None = None) -> EtaProcess:
        """Return the process of log eta that a pricing method assumes.

        Parameters
        ----------
        method : str, optional
            "hng" and "chng" hold eta constant, and "auxiliary" leaves out its shocks. "dhng" and
            "accurate", the default, have the whole process.

        Returns
        -------
        EtaProcess
            The process in state-space form, with its stationary moments.
        """
        method = method_name(method)
        if method in ("hng", "chng"):
            return EtaProcess(float(self.zeta), (1.0,), (), 0.0)
        sigma = float(self.sigma) if method in RANDOM_ETA_METHODS else 0.0
        return EtaProcess(float(self.zeta), self.ar, tuple(self.theta), sigma)

    def check(self) -> None:
        """Raise an InputError unless these values define a stationary model."""
        for name, value in self.to_dict().items():
            if not all(map(math.isfinite, value if isinstance(value, list) else [value])):
                raise InputError(f"{name} must be finite, not {value}")
        for name in ("omega", "beta", "alpha"):
            if getattr(self, name) < 0:
                raise InputError(f"{name} must not be negative, but is {getattr(self, name):g}")
        if self.year_days not in range(200, 367):
            raise InputError(f"year_days must be a whole number from 200 to 366, not {self.year_days:g}")
        if self.persistence >= 1:
            raise InputError(
                f"beta + alpha gamma^2 is {self.persistence:.6g}; the variance is stationary only below 1"
            )
        if not self.eta_process().is_stationary:
            raise InputError(f"phi = {self.phi} makes log eta non-stationary")

    def to_dict(self) -> dict[str, Any]:
        """Return the values under the keys of a parameter file.

        Returns
        -------
        dict
            Plain numbers and lists, which can be written as YAML or JSON.
        """
        content: dict[str, Any] = {"lambda": float(self.lambda_)}
        content |= {name: float(getattr(self, name)) for name in ("omega", "beta", "alpha", "gamma", "zeta")}
        content["phi"] = float(self.ar[0]) if len(self.ar) == 1 else [float(value) for value in self.ar]
        content["sigma"] = float(self.sigma)
        if self.theta:
            content["theta"] = [float(value) for value in self.theta]
        if self.year_days != TRADING_DAYS:
            content["year_days"] = self.year_days
        return content


def require_parameters(given: object) -> None:
    """Refuse anything but Parameters, such as a fit or the name of a file."""
    if not isinstance(given, Parameters):
        remedy = "a fit has .parameters, and load_parameters reads a file or a published set's name"
        raise InputError(f"parameters must be a dhng.Parameters, not a {type(given).__name__}; {remedy}")
