"""The law of the pricing errors: the base class, the two laws that come with dhng, and a user's own."""

from __future__ import annotations

import importlib.util
import math
import sys
from collections.abc import Mapping
from functools import cached_property
from pathlib import Path
from typing import Any, ClassVar

import numpy as np

from dhng.arrays import Floats
from dhng.errors import InputError
from dhng.settings.estimation import law_file

# The compiled filter reads any law's score from a table, at standardised errors whose asinh is evenly
# spaced. The table reaches errors of 200, and a cubic between its points is good to about 1e-9.
TABLE_REACH = 6.0
_PLACES, _SPACING = np.linspace(-TABLE_REACH, TABLE_REACH, 1201, retstep=True)
TABLE_POINTS = np.sinh(_PLACES)
TABLE_WIDTHS = np.cosh(_PLACES) * _SPACING

_LARGEST_JUMP = 0.7  # of the scaled score, between two of the table's points
_RESERVED_NAMES = (
    "lambda omega beta alpha gamma zeta phi theta sigma eta first_eta sigma_e rho closed_day_weight "
    "persistence_p persistence_q memory leverage"
)


class ErrorLaw:
    """The law of the standardised pricing errors. Subclass it to fit the model with a law of your own.

    A pricing error is the log of the market's volatility less the log of the model's. On a day with one
    price it is ``sigma_e * u``. On a day with several, the errors are ``sigma_e * sqrt(R) @ u``, where
    ``sqrt(R)`` is the symmetric root of the matrix with 1 on its diagonal and ``rho`` elsewhere. The
    entries of ``u`` are independent draws from this law.

    A subclass must define `log_density`. It may define `score` and `draw`, which are otherwise computed
    from the density. The methods take and return numpy arrays, and read each parameter as an attribute.

    Parameters
    ----------
    **values : float
        Values of the law's parameters. A fit holds these, and estimates the others.

    Attributes
    ----------
    parameters : dict of str to (float, float, float)
        Each parameter's starting value, lower bound and upper bound. A subclass sets this.

    Examples
    --------
    >>> class Logistic(dhng.ErrorLaw):
    ...     def log_density(self, u):
    ...         return -np.logaddexp(0, u) - np.logaddexp(0, -u)
    >>> fit = dhng.fit(data.returns, data.vix, rate=data.rate, errors=Logistic)
    """

    parameters: ClassVar[Mapping[str, tuple[float, float, float]]] = {}

    def __init__(self, **values: float) -> None:
        if unknown := values.keys() - self.parameters.keys():
            raise InputError(f"errors: the law {self.name} has no parameter {min(unknown)!r}")
        self.held = {name: float(value) for name, value in values.items()}
        for name, (start, _, _) in self.parameters.items():
            setattr(self, name, self.held.get(name, float(start)))

    def log_density(self, u: Floats) -> Floats:
        """Compute the log of the density.

        Parameters
        ----------
        u : ndarray
            Standardised pricing errors.

        Returns
        -------
        ndarray
            The log-likelihood of each error, with the constant that makes the density integrate to 1.
        """
        raise InputError(f"errors: the law {self.name} must define log_density(self, u)")

    def score(self, u: Floats) -> Floats:
        """Compute the score, which is minus the derivative of `log_density`.

        Parameters
        ----------
        u : ndarray
            Standardised pricing errors.

        Returns
        -------
        ndarray
            The score of each error. It needs no scaling, as the filter gives it unit variance.
        """
        step = 1e-4 * np.hypot(1, u)
        return (self.log_density(u - step) - self.log_density(u + step)) / (2 * step)

    def draw(self, random: np.random.Generator, count: int) -> Floats:
        """Draw standardised pricing errors.

        Parameters
        ----------
        random : numpy.random.Generator
            The source of random numbers.
        count : int
            The number of draws.

        Returns
        -------
        ndarray
            Independent draws from the law.
        """
        return np.interp(random.random(count), self._cumulative, TABLE_POINTS)

    @property
    def name(self) -> str:
        """The law's name: "normal", "student", or the name of a user's class."""
        return _NAMES.get(type(self), type(self).__name__)

    @property
    def values(self) -> dict[str, float]:
        """The values of the law's parameters, by name."""
        return {name: getattr(self, name) for name in self.parameters}

    @cached_property
    def information(self) -> float:
        """The variance of the score, which is the Fisher information for the errors' location."""
        return float(np.sum(self._masses * self._scores**2))

    def with_values(self, values: Mapping[str, float]) -> ErrorLaw:
        """Make the same law with other values of its parameters.

        Parameters
        ----------
        values : dict of str to float
            The new values. Names that are not the law's are ignored.

        Returns
        -------
        ErrorLaw
            A new law.
        """
        return type(self)(**{name: values.get(name, value) for name, value in self.values.items()})

    def shocks(self, u: Floats) -> Floats:
        """Scale the score to unit variance. Sigma times this is the shock to log eta.

        Parameters
        ----------
        u : ndarray
            Standardised pricing errors.

        Returns
        -------
        ndarray
            The scaled score of each error.
        """
        return self.score(u) / math.sqrt(self.information)

    def draw_shocks(self, random: np.random.Generator, count: int) -> Floats:
        """Draw the scaled scores of days with one price.

        Parameters
        ----------
        random : numpy.random.Generator
            The source of random numbers.
        count : int
            The number of draws.

        Returns
        -------
        ndarray
            Independent draws with mean 0 and variance 1.
        """
        return self.shocks(self.draw(random, count))

    def shock_log_mgf(self, s: Floats) -> Floats:
        """Compute the log of the mean of ``exp(s * shock)``, for the shocks of `draw_shocks`.

        Parameters
        ----------
        s : ndarray
            The points at which to evaluate it.

        Returns
        -------
        ndarray
            A value for each point.
        """
        possible = self._masses > 0
        exponents = np.multiply.outer(s, self._shock_table[possible]) + np.log(self._masses[possible])
        return np.logaddexp.reduce(exponents, axis=-1) - np.log(self._masses.sum())

    def __eq__(self, other: object) -> bool:
        return isinstance(other, ErrorLaw) and (self.name, self.values) == (other.name, other.values)

    def __hash__(self) -> int:
        return hash((self.name, *self.values.values()))

    def __repr__(self) -> str:
        values = ", ".join(f"{name}={value:.6g}" for name, value in self.values.items())
        return f"{self.name}({values})"

    @cached_property
    def _masses(self) -> Floats:
        """The probability near each of the table's points."""
        with np.errstate(all="ignore"):
            return np.nan_to_num(np.exp(self.log_density(TABLE_POINTS))) * TABLE_WIDTHS

    @cached_property
    def _cumulative(self) -> Floats:
        return (self._masses.cumsum() - self._masses / 2) / self._masses.sum()

    @cached_property
    def _scores(self) -> Floats:
        with np.errstate(all="ignore"):
            return _filled(self.score(TABLE_POINTS))

    @property
    def _shock_table(self) -> Floats:
        return self._scores / math.sqrt(self.information)


class Normal(ErrorLaw):
    """Normal errors, as in the paper."""

    information = 1.0

    def log_density(self, u: Floats) -> Floats:
        return -(math.log(2 * math.pi) + u**2) / 2

    def score(self, u: Floats) -> Floats:
        return u

    def draw(self, random: np.random.Generator, count: int) -> Floats:
        return random.standard_normal(count)

    def shock_log_mgf(self, s: Floats) -> Floats:
        return s**2 / 2


class Student(ErrorLaw):
    """Student's t with `nu` degrees of freedom. Its score is bounded, so one large error moves eta less."""

    parameters: ClassVar = {"nu": (10.0, 2.0, 200.0)}
    nu: float

    def log_density(self, u: Floats) -> Floats:
        nu = self.nu
        constant = math.lgamma((nu + 1) / 2) - math.lgamma(nu / 2) - math.log(nu * math.pi) / 2
        return constant - (nu + 1) / 2 * np.log1p(u**2 / nu)

    def score(self, u: Floats) -> Floats:
        return (self.nu + 1) * u / (self.nu + u**2)

    def draw(self, random: np.random.Generator, count: int) -> Floats:
        return random.standard_t(self.nu, count)


BUILT_IN: dict[str, type[ErrorLaw]] = {"normal": Normal, "student": Student}
_NAMES = {law: name for name, law in BUILT_IN.items()}


class TabulatedLaw(ErrorLaw):
    """A user's law as a saved fit holds it: a table of numbers, so that opening the fit runs no code.

    Near the saved values the table is linear in the parameters, which is all that `eta_interval` needs.
    """

    def __init__(self, saved: Mapping[str, Any], values: Mapping[str, float] | None = None) -> None:
        self.saved = saved
        self.held = {name: float((values or saved["values"])[name]) for name in saved["values"]}
        table = _read_table(saved["table"])
        for name, value in self.held.items():
            table += (value - saved["values"][name]) * _read_table(saved["slopes"][name])
        self._log_densities, self._scores = table

    @property
    def name(self) -> str:
        return str(self.saved["name"])

    @property
    def values(self) -> dict[str, float]:
        return dict(self.held)

    def with_values(self, values: Mapping[str, float]) -> ErrorLaw:
        return TabulatedLaw(self.saved, self.held | dict(values))

    def log_density(self, u: Floats) -> Floats:
        return _between_points(self._log_densities, u)

    def score(self, u: Floats) -> Floats:
        return _between_points(self._scores, u)


def is_built_in(law: ErrorLaw) -> bool:
    return type(law) in _NAMES


def shock_table(law: ErrorLaw) -> Floats:
    """Tabulate the scaled score for the compiled filter. The normal law's is the error, and needs none."""
    return np.empty(0) if type(law) is Normal else law._shock_table


def law_to_mapping(law: ErrorLaw) -> dict[str, Any]:
    """Describe a law for a saved fit."""
    if isinstance(law, TabulatedLaw):
        return dict(law.saved)
    content: dict[str, Any] = {"name": law.name, "values": law.values}
    if is_built_in(law):
        return content
    table = _tabulated(law)
    content["table"] = table.tolist()
    content["slopes"] = {}
    for name, value in law.values.items():
        step = 1e-5 * max(abs(value), 1)
        if value + step > law.parameters[name][2]:
            step = -step
        moved = law.with_values({name: value + step})
        content["slopes"][name] = ((_tabulated(moved) - table) / step).tolist()
    return content


def law_from_mapping(content: Mapping[str, Any]) -> ErrorLaw:
    """Rebuild the law of a saved fit, from its numbers alone."""
    if not str(content["name"]).isidentifier():
        raise ValueError(f"{content['name']!r:.60} is not the name of an error law")
    if "table" in content:
        return TabulatedLaw(content)
    return BUILT_IN[content["name"]](**content["values"])


def resolve_law(errors: object) -> ErrorLaw:
    """Make the law that a user asked for: by its name, as FILE.py:CLASS, or as a subclass or an instance."""
    law = errors
    if path := law_file(errors):
        law = _class_in_file(path, str(errors).rpartition(":")[2])
    elif isinstance(errors, str):
        law = BUILT_IN.get(errors)
    if isinstance(law, type) and issubclass(law, ErrorLaw):
        _check_parameters(law)
        law = law()
    if not isinstance(law, ErrorLaw):
        raise InputError(
            f"errors must be normal, student, a subclass of dhng.ErrorLaw, or FILE.py:CLASS for such a class "
            f"in a file, not {errors!r:.80}"
        )
    _check_parameters(type(law))
    return law


def check_law(law: ErrorLaw) -> None:
    """Refuse a law whose density, score and draws do not describe one distribution."""
    for name, (_, lower, upper) in law.parameters.items():
        if not lower <= (value := law.values[name]) <= upper:
            raise InputError(f"errors: {name} must be from {lower:g} to {upper:g}, not {value:g}")
    if is_built_in(law) or isinstance(law, TabulatedLaw):
        return
    try:
        total = law._masses.sum()
        with np.errstate(all="ignore"):
            slopes = _filled(ErrorLaw.score(law, TABLE_POINTS))
        score_gap = np.sum(law._masses * (law._scores - slopes) ** 2)
        draws = np.sort(law.draw(np.random.default_rng(0), 4000))
    except InputError:
        raise
    except (TypeError, ValueError) as error:
        raise InputError(
            f"errors: the methods of {law.name} must take and return numpy arrays, so use numpy's functions "
            f"in place of math's, and np.where in place of if ({error})"
        ) from error
    if not abs(total - 1) < 0.005:
        raise InputError(
            f"errors: the density of {law!r} integrates to {total:.4g}, not to 1; "
            "include its constant in log_density"
        )
    if not score_gap < 1e-3 * law.information:
        raise InputError(
            f"errors: the score of {law!r} is not minus the derivative of its log_density; "
            "mend it, or leave it out so that it is computed"
        )
    is_likely = law._masses[1:] > 1e-4
    if np.abs(np.diff(law._shock_table))[is_likely].max() > _LARGEST_JUMP:
        raise InputError(
            f"errors: the score of {law!r} jumps, as at a sharp peak, so the likelihood would jump too; "
            "round the peak, for example with sqrt(u**2 + 0.1) in place of abs(u)"
        )
    ranks = np.linspace(0, 1, draws.size)
    # Draws from the density exceed this Kolmogorov-Smirnov distance less than once in 100 million times.
    if not np.abs(np.interp(draws, TABLE_POINTS, law._cumulative) - ranks).max() < 0.05:
        raise InputError(
            f"errors: the draws of {law!r} do not follow its log_density; "
            "mend draw, or leave it out so that it is computed"
        )


def _check_parameters(law: type[ErrorLaw]) -> None:
    for name, numbers in law.parameters.items():
        if name in _RESERVED_NAMES.split() or name == "held" or hasattr(ErrorLaw, name):
            raise InputError(f"errors: {law.__name__} has a parameter {name!r}, a name that is taken")
        is_triple = isinstance(numbers, tuple | list) and len(numbers) == 3
        if not (is_triple and numbers[1] < numbers[0] < numbers[2]):
            raise InputError(
                f"errors: the parameter {name!r} of {law.__name__} needs (start, lower, upper), "
                f"with the start between the bounds, not {numbers!r:.60}"
            )


def _class_in_file(path: Path, name: str) -> object:
    specification = importlib.util.spec_from_file_location(f"dhng_user_law_{path.stem}", path)
    if not (path.is_file() and specification and specification.loader):
        raise InputError(f"errors: {path}: no such file")
    module = importlib.util.module_from_spec(specification)
    sys.modules[specification.name] = module
    specification.loader.exec_module(module)
    if not hasattr(module, name):
        raise InputError(f"errors: {path} has no class {name!r}")
    return getattr(module, name)


def _filled(values: Floats) -> Floats:
    """Replace values that overflow, far in a law's tails, by the nearest finite ones."""
    values = np.asarray(values, dtype=float)
    finite = np.isfinite(values)
    if finite.all() or not finite.any():
        return values
    return np.interp(_PLACES, _PLACES[finite], values[finite])


def _tabulated(law: ErrorLaw) -> Floats:
    """Compute a row of log densities and a row of scores, at the table's points."""
    with np.errstate(all="ignore"):
        return np.array([_filled(law.log_density(TABLE_POINTS)), law._scores])


def _read_table(rows: list[list[float]]) -> Floats:
    return np.array(rows, dtype=float).reshape(2, TABLE_POINTS.size)


def _between_points(column: Floats, u: Floats) -> Floats:
    from scipy.interpolate import CubicSpline  # slow to import

    return CubicSpline(_PLACES, column)(np.clip(np.arcsinh(u), -TABLE_REACH, TABLE_REACH))
