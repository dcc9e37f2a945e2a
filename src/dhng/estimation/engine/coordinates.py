"""The optimiser's coordinates, in which every point within simple bounds is a stationary model."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np

from dhng.arrays import Floats
from dhng.errors import InputError
from dhng.estimation.engine.error_law import ErrorLaw, Normal, check_law
from dhng.estimation.engine.model import Model, lag_names, with_values
from dhng.estimation.engine.score import RUNAWAY
from dhng.model.parameters import TRADING_DAYS, Parameters
from dhng.settings.estimation import Settings
from dhng.spelling import did_you_mean

# Holding some of a group splits it: the rest move as they are, and a non-stationary trial has no likelihood.
_PERSISTENCE_GROUP = ("beta", "gamma")
_NOT_NEGATIVE = ("omega", "beta", "alpha", "sigma", "closed_day_weight")
_POSITIVE = ("sigma_e", "eta", "first_eta", "persistence_p")


class Coordinate(NamedTuple):
    name: str
    parameter: str  # the reported parameter that is on a bound when this coordinate is
    neutral: float
    lower: float = -math.inf
    upper: float = math.inf
    scale: float = 1.0


@dataclass(frozen=True)
class Coordinates:
    """The optimiser's coordinates for a model: one for each parameter that is not held.

    omega, alpha   are relative to the sample variance
    alpha, sigma_e, first_eta   are in logs, as is a parameter of the error law whose lower bound is positive
    memory         -log(1 - persistence)
    leverage       gamma sqrt(alpha / persistence), so that beta = persistence (1 - leverage^2)
    ar, ma         inverse hyperbolic tangents of partial autocorrelations
    sigma          times 1 + sum(theta), which is the part of a shock that lasts

    Prices depend on gamma and lambda only through their sum. So in a fit to prices, that sum takes the place
    of gamma in the memory and the leverage, which straightens the likelihood's ridge and saves many steps.
    """

    method: str
    settings: Settings
    variance: float
    most_prices: int  # on one day
    year_days: int = TRADING_DAYS
    first_eta_day: int = 0
    error_law: ErrorLaw = field(default_factory=Normal)

    @cached_property
    def held(self) -> dict[str, float]:
        held = dict(self.settings.fixed)
        if self.settings.omega == "zero":
            held["omega"] = 0.0
        if self.method == "chng" and held.get("eta", 0) > 0:
            held["zeta"] = math.log(held.pop("eta"))
        return held

    @cached_property
    def all(self) -> list[Coordinate]:
        return [coordinate for coordinate in self._candidates() if coordinate.parameter not in self.held]

    def _candidates(self) -> list[Coordinate]:
        # Neutral: persistence 0.95, the sample's variance, some leverage, and no risk premium.
        found = [Coordinate("lambda", "lambda", 0.0, scale=10.0), *self._variance_coordinates()]
        found.append(Coordinate("omega", "omega", 0.0, 0.0, scale=0.1))
        if self.most_prices == 0:
            return found
        if self.method != "hng":
            found.append(Coordinate("zeta", "zeta", 0.0))
        if self.method in ("auxiliary", "dhng"):
            found += self._lag_coordinates("ar", first_lag=0.95)
            found += self._lag_coordinates("ma", first_lag=0.0)
            found.append(Coordinate("sigma", "sigma", 0.03, 0.0, scale=0.1))
            if self.settings.first_eta == "estimated" or "first_eta" in self.held:
                found.append(Coordinate("first_eta", "first_eta", 0.0, -RUNAWAY / 2, RUNAWAY / 2))
        found.append(Coordinate("sigma_e", "sigma_e", math.log(0.2), -9.0, 2.0))
        if self.most_prices > 1:
            found.append(Coordinate("rho", "rho", 0.3, -0.99 / (self.most_prices - 1), 0.999, 0.5))
        found += self._law_coordinates()
        if self.settings.closed_day_weight == "estimated":
            found.append(Coordinate("closed_day_weight", "closed_day_weight", 0.6, 0.0, 5.0, scale=0.5))
        return found

    def _lag_coordinates(self, prefix: str, first_lag: float) -> list[Coordinate]:
        """List the autoregressive or the moving-average coordinates, whose sum starts at `first_lag`."""
        names = self._lags[prefix]
        if self.held.keys().isdisjoint(names):
            return [
                Coordinate(f"{prefix}{lag}", name, math.atanh(first_lag) if lag == 0 else 0.0, -5.0, 5.0)
                for lag, name in enumerate(names)
            ]
        # Partial autocorrelations cannot hold one coefficient, so the free ones move as they are.
        neutral = dict.fromkeys(names, 0.0)
        free = [name for name in names if name not in self.held]
        if free and prefix == "ar":
            neutral[free[0]] = first_lag - sum(self.held.get(name, 0.0) for name in names)
        return [Coordinate(name, name, neutral[name], scale=0.1) for name in names]

    def _law_coordinates(self) -> list[Coordinate]:
        found = []
        for name, value in self.error_law.values.items():
            if name not in self.error_law.parameters:  # a saved law has values, but no bounds
                found.append(Coordinate(name, name, value))
                continue
            start, lower, upper = self.error_law.parameters[name]
            if name in self._in_logs:
                found.append(Coordinate(name, name, math.log(start), math.log(lower), math.log(upper)))
            else:
                scale = min((upper - lower) / 4, max(abs(start), 1.0))
                found.append(Coordinate(name, name, start, lower, upper, scale))
        return found

    @cached_property
    def _in_logs(self) -> set[str]:
        positive = {name for name, (_, lower, _) in self.error_law.parameters.items() if lower > 0}
        return {"alpha", "sigma_e", "first_eta"} | positive

    @property
    def _adds_lambda(self) -> bool:
        return self.most_prices > 0 and "persistence_p" not in self.held

    @cached_property
    def _scales_sigma(self) -> bool:
        return {"ma0", "sigma"} <= {coordinate.name for coordinate in self.all}

    def _variance_coordinates(self) -> list[Coordinate]:
        held = self.held
        if held.keys().isdisjoint(_PERSISTENCE_GROUP):
            return [
                Coordinate("alpha", "alpha", math.log(0.05), -14.0, 1.0),
                Coordinate(
                    "memory", "persistence_q" if self._adds_lambda else "persistence_p", 3.0, 0.01, 9.0
                ),
                Coordinate("leverage", "beta", 0.2, -1.0, 1.0, 0.5),
            ]
        # The neutral values leave the variance stationary, whatever is held.
        room = 1 - held.get("beta", 0.5)
        alpha = held.get("alpha", min(0.05 * self.variance, room / 2 / max(held.get("gamma", 0) ** 2, 1)))
        gamma = held.get("gamma", math.sqrt(room / 10 / max(alpha, 0.05 * self.variance)))
        return [
            Coordinate("alpha", "alpha", math.log(max(alpha / self.variance, 1e-6)), -14.0, 1.0),
            Coordinate("beta", "beta", 0.95 * (1 - alpha * gamma**2), 0.0, 1.0, 0.1),
            Coordinate("gamma", "gamma", gamma * math.sqrt(self.variance)),
        ]

    @property
    def _lags(self) -> dict[str, list[str]]:
        settings = self.settings
        return {"ar": lag_names("phi", settings.ar_order), "ma": lag_names("theta", settings.ma_order)}

    def check_held(self) -> None:
        """Raise an InputError unless the model has these parameters, and can take these values."""
        fixed = self.settings.fixed
        for name, value in fixed.items():
            if (name in _NOT_NEGATIVE and value < 0) or (name in _POSITIVE and value <= 0):
                wanted = "positive" if name in _POSITIVE else "at least 0"
                raise InputError(f"fixed: {name} must be {wanted}, not {value:g}")
            if name in ("beta", "persistence_p", "rho") and value >= 1:
                raise InputError(f"fixed: {name} must be below 1, not {value:g}")
        if "persistence_p" in fixed and not fixed.keys().isdisjoint(_PERSISTENCE_GROUP):
            raise InputError("fixed: persistence_p cannot be held with beta or gamma; drop one of them")
        if {"eta", "zeta"} <= fixed.keys() and self.method == "chng":
            raise InputError("fixed: eta is exp(zeta) in this model, so hold only one of the two")
        if fixed.get("alpha") == 0 and "gamma" not in fixed:
            raise InputError("fixed: with alpha at 0, gamma has no effect; hold gamma too")
        names = [c.parameter for c in self._candidates() if c.name != "memory"]
        known = list(dict.fromkeys([*names, "gamma", "persistence_p"]))
        for name in self.held:
            if name not in known:
                advice = did_you_mean(name, known) or f"; choose among {', '.join(known)}"
                raise InputError(f"fixed: this fit has no parameter {name!r} that can be held{advice}")
        if fixed.get("rho", 0) * (self.most_prices - 1) <= -1:
            raise InputError(f"fixed: rho = {fixed['rho']:g} is impossible among {self.most_prices} prices")
        if self.most_prices:
            check_law(self.error_law.with_values(fixed))
        try:
            self.model(self.neutral).parameters.check()
        except InputError as error:
            raise InputError(f"fixed: {error}") from None

    @property
    def neutral(self) -> Floats:
        """The starting point. Whatever is held, a free omega brings the mean of h up to the sample's."""
        point = np.array([coordinate.neutral for coordinate in self.all])
        p = self.model(point).parameters
        point[[c.name == "omega" for c in self.all]] = max(1 - p.persistence - p.alpha / self.variance, 0)
        return point

    def model(self, point: Floats) -> Model:
        value = {coordinate.name: float(x) for coordinate, x in zip(self.all, point, strict=True)}
        for name in value.keys() & self._in_logs:
            value[name] = math.exp(value[name])
        for name in value.keys() & self._units.keys():
            value[name] *= self._units[name]
        for name, (_, lower, upper) in self.error_law.parameters.items():
            if name in value:  # the exponential of a bound's log may be just beyond it
                value[name] = min(max(value[name], lower), upper)
        value |= self.held
        if "leverage" in value:
            persistence = (
                value["persistence_p"] if "persistence_p" in value else -math.expm1(-value["memory"])
            )
            value["beta"] = persistence * (1 - value["leverage"] ** 2)
            value["gamma"] = value["leverage"] * math.sqrt(max(persistence, 0.0) / value["alpha"])
            if self._adds_lambda:
                value["gamma"] -= value["lambda"]
        for prefix, names in self._lags.items():
            if f"{prefix}0" in value:
                found = _stationary_coefficients([value[f"{prefix}{lag}"] for lag in range(len(names))])
                value |= {name: x if prefix == "ar" else -x for name, x in zip(names, found, strict=True)}
        if self._scales_sigma:
            value["sigma"] /= 1 + sum(value[name] for name in self._lags["ma"])
        return with_values(self._blank_model, value)

    @cached_property
    def _blank_model(self) -> Model:
        """A model of the right form, whose values `model` fills in."""
        settings = self.settings
        is_dynamic = self.method in ("auxiliary", "dhng")
        parameters = Parameters(
            lambda_=0.0,
            omega=0.0,
            beta=0.0,
            alpha=0.0,
            gamma=0.0,
            phi=(0.0,) * settings.ar_order if is_dynamic else 0.0,
            theta=(0.0,) * settings.ma_order if is_dynamic else (),
            year_days=self.year_days,
        )
        return Model(
            method=self.method,
            parameters=parameters,
            settings=settings,
            first_eta_day=self.first_eta_day if is_dynamic else 0,
            error_law=self.error_law,
            closed_day_weight=1.0
            if settings.closed_day_weight == "estimated"
            else settings.closed_day_weight,
        )

    def nearest(self, model: Model) -> Floats:
        """Find the point that is most like another model. What that model lacks is neutral."""
        p = model.parameters
        value = {"lambda": p.lambda_, "omega": p.omega, "beta": p.beta, "alpha": p.alpha, "gamma": p.gamma}
        value |= {"zeta": p.zeta, "sigma_e": model.sigma_e, "first_eta": model.starting_eta}
        gamma = p.gamma + p.lambda_ if self._adds_lambda else p.gamma
        persistence = p.beta + p.alpha * gamma**2
        value["memory"] = -math.log(max(1 - persistence, 1e-9))
        value["leverage"] = gamma * math.sqrt(p.alpha / persistence) if persistence else 0.0
        if model.rho:
            value["rho"] = model.rho
        if model.error_law.name == self.error_law.name:
            value |= model.error_law.values
        if model.closed_day_weight != 1:
            value["closed_day_weight"] = model.closed_day_weight
        if model.is_dynamic:
            value["sigma"] = p.sigma * (1 + sum(p.theta)) if self._scales_sigma else p.sigma
            for (prefix, names), given in zip(self._lags.items(), (p.ar, p.theta), strict=True):
                zeros = [0.0] * len(names)
                value |= dict(zip(names, [*given, *zeros], strict=False))
                partials = _unbounded_partials(given if prefix == "ar" else [-x for x in given])
                value |= {f"{prefix}{lag}": x for lag, x in enumerate(partials + zeros)}
        for name, unit in self._units.items():
            value[name] /= unit
        for name in value.keys() & self._in_logs:
            value[name] = math.log(max(value[name], 1e-300))
        return np.array([np.clip(value.get(c.name, c.neutral), c.lower, c.upper) for c in self.all])

    @property
    def _units(self) -> dict[str, float]:
        return {"omega": self.variance, "alpha": self.variance, "gamma": self.variance**-0.5}


def _stationary_coefficients(unbounded: Sequence[float]) -> tuple[float, ...]:
    """Turn partial autocorrelations into autoregressive coefficients, by the Durbin-Levinson recursion."""
    coefficients: list[float] = []
    for partial in map(math.tanh, unbounded):
        coefficients = [a - partial * b for a, b in zip(coefficients, coefficients[::-1], strict=True)]
        coefficients.append(partial)
    return tuple(coefficients)


def _unbounded_partials(coefficients: Sequence[float]) -> list[float]:
    """Invert `_stationary_coefficients`."""
    unbounded: list[float] = []
    while coefficients:
        *rest, partial = coefficients
        partial = min(max(partial, -0.9999), 0.9999)
        unbounded.insert(0, math.atanh(partial))
        coefficients = [(a + partial * b) / (1 - partial**2) for a, b in zip(rest, rest[::-1], strict=True)]
    return unbounded
