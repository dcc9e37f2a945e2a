"""The optimiser's coordinates, in which every point within simple bounds is a stationary model."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from dhng.arrays import Floats
from dhng.estimation.filter import Model
from dhng.estimation.settings import Settings
from dhng.model.parameters import Parameters


class Coordinate(NamedTuple):
    name: str
    parameter: str  # the reported parameter that is on a bound when this coordinate is
    neutral: float
    lower: float = -math.inf
    upper: float = math.inf
    scale: float = 1.0


@dataclass(frozen=True)
class Coordinates:
    """
    omega, alpha   are relative to the sample variance, and alpha is in logs
    memory         -log(1 - persistence)
    leverage       gamma sqrt(alpha / persistence), so that beta = persistence (1 - leverage^2)
    ar, ma         inverse hyperbolic tangents of partial autocorrelations
    """

    method: str
    settings: Settings
    variance: float
    most_prices: int  # on one day

    @property
    def all(self) -> list[Coordinate]:
        # Neutral: persistence 0.95, the sample's variance, some leverage, and no risk premium.
        found = [
            Coordinate("lambda", "lambda", 0.0, scale=10.0),
            Coordinate("alpha", "alpha", math.log(0.05), -14.0, 1.0),
            Coordinate("memory", "persistence_p", 3.0, 0.01, 9.0),
            Coordinate("leverage", "beta", 0.2, -1.0, 1.0, 0.5),
        ]
        if self.settings.omega == "free":
            found.append(Coordinate("omega", "omega", 0.0, 0.0, scale=0.1))
        if self.most_prices == 0:
            return found
        if self.method != "hng":
            found.append(Coordinate("zeta", "zeta", 0.0))
        if self.method in ("auxiliary", "dhng"):
            for prefix, symbol, order in (
                ("ar", "phi", self.settings.ar_order),
                ("ma", "theta", self.settings.ma_order),
            ):
                for lag, name in enumerate(lag_names(symbol, order)):
                    neutral = math.atanh(0.95) if (prefix, lag) == ("ar", 0) else 0.0
                    found.append(Coordinate(f"{prefix}{lag}", name, neutral, -5.0, 5.0))
            found.append(Coordinate("sigma", "sigma", 0.03, 0.0, scale=0.1))
        found.append(Coordinate("sigma_e", "sigma_e", math.log(0.2), -9.0, 2.0))
        if self.most_prices > 1:
            found.append(Coordinate("rho", "rho", 0.3, -0.99 / (self.most_prices - 1), 0.999, 0.5))
        return found

    def model(self, point: Floats) -> Model:
        value = {coordinate.name: float(x) for coordinate, x in zip(self.all, point, strict=True)}
        alpha, persistence = self.variance * math.exp(value["alpha"]), -math.expm1(-value["memory"])
        ar, ma = ([x for name, x in value.items() if name[:2] == prefix] for prefix in ("ar", "ma"))
        phi = _stationary_coefficients(ar) or (0.0,)
        parameters = Parameters(
            lambda_=value["lambda"],
            omega=self.variance * value.get("omega", 0.0),
            beta=persistence * (1 - value["leverage"] ** 2),
            alpha=alpha,
            gamma=value["leverage"] * math.sqrt(max(persistence, 0.0) / alpha),
            zeta=value.get("zeta", 0.0),
            phi=phi[0] if len(phi) == 1 else phi,
            sigma=value.get("sigma", 0.0),
            theta=tuple(-x for x in _stationary_coefficients(ma)),
        )
        sigma_e = math.exp(value.get("sigma_e", 0.0))
        return Model(self.method, parameters, sigma_e, value.get("rho", 0.0), self.settings)


def lag_names(symbol: str, order: int) -> list[str]:
    return [symbol] if order == 1 else [f"{symbol}_{lag + 1}" for lag in range(order)]


def _stationary_coefficients(unbounded: Sequence[float]) -> tuple[float, ...]:
    """Autoregressive coefficients from partial autocorrelations, by Durbin and Levinson's recursion."""
    coefficients: list[float] = []
    for partial in np.tanh(unbounded).tolist():
        coefficients = [a - partial * b for a, b in zip(coefficients, coefficients[::-1], strict=True)]
        coefficients.append(partial)
    return tuple(coefficients)
