"""The weighted paths of eta over which each pricing method averages the MGF.

The paper's formula has one path, the expected one. Prices depend on a path mostly through one standard
normal variable, its `level`: the combination of the shocks that moves the mean of log eta most. The accurate
price has a path at each of five levels, and expands only in what the level leaves out.

The exact price draws its paths in batches. A batch integrates over the level on a randomly shifted grid,
which reaches the rare paths that far strikes depend on. Given the level, the rest of a path is drawn at
random and used with both signs. Every batch is an unbiased estimate, independent of the others.
"""

import math
from functools import cache, lru_cache
from typing import NamedTuple

import numpy as np

from dhng.arrays import Floats
from dhng.model.eta import EtaProcess
from dhng.pricing.seeds import stream

_ACCURATE_LEVELS = 5
# Far strikes get their value from high levels, so the Gauss-Hermite nodes are moved up by this much.
_LEVEL_SHIFT = 1.0

_BATCH_LEVELS = 32
BATCH_PATHS = 2 * _BATCH_LEVELS
# Fewer batches than this would leave the standard error itself too uncertain.
LEAST_BATCHES = 16
# The grid is even in t, with level = _STRETCH sinh(t). A normal variable passes 7 with probability 1e-12.
_STRETCH = 2.0
_FURTHEST_LEVEL = 7.0


class Mixture(NamedTuple):
    """Paths of eta to one expiry, as factors of the expected path."""

    factors: Floats  # path x day
    weights: Floats  # sum to 1
    per_level: Floats  # the move of log eta on each day for a unit of the level; 0 if it is not integrated
    is_sampled: bool = False  # the paths hold all of eta's shocks, so none is left to expand in

    @property
    def has_levels(self) -> bool:
        """True for the accurate price's paths, of which the last is the highest."""
        return self.weights.size > 1 and not self.is_sampled


def mixture_for(method: str, process: EtaProcess, days: int) -> Mixture:
    """Return a method's paths. Those of "exact" are the least number, from a fixed seed."""
    if days == 1 or process.sigma == 0 or method not in ("accurate", "exact"):
        return expected_path(days)
    if method == "accurate":
        return _level_paths(process, days)
    return _sampled_paths(process, days)


@lru_cache(maxsize=2)
def _sampled_paths(process: EtaProcess, days: int) -> Mixture:
    batches = EtaBatches(process, np.ones(days))
    drawn = [batches.draw(stream(0, index))[0] for index in range(LEAST_BATCHES)]
    return drawn[0]._replace(
        factors=np.concatenate([batch.factors for batch in drawn]),
        weights=np.concatenate([batch.weights for batch in drawn]) / LEAST_BATCHES,
    )


@lru_cache(maxsize=1024)
def expected_path(days: int) -> Mixture:
    return Mixture(np.ones((1, days)), np.ones(1), np.zeros(days))


@lru_cache(maxsize=1024)
def _level_paths(process: EtaProcess, days: int) -> Mixture:
    responses = _responses(process, days)
    per_level = np.convolve(_level_direction(responses, np.ones(days)), responses)[:days]
    levels, weights = _level_rule()
    return Mixture(np.exp(np.outer(levels, per_level)), weights, per_level)


@cache
def _level_rule() -> tuple[Floats, Floats]:
    """Build nodes and weights for a standard normal variable, with more reach upwards than downwards."""
    nodes, weights = np.polynomial.hermite_e.hermegauss(_ACCURATE_LEVELS)
    weights = weights * np.exp(-_LEVEL_SHIFT * nodes)
    weights /= weights.sum()
    # An exact mean and variance keep the price equal to the paper's formula to second order.
    nodes = nodes - weights @ nodes
    return nodes / math.sqrt(weights @ nodes**2), weights


def _responses(process: EtaProcess, days: int) -> Floats:
    """Compute the effect of a unit shock on each day's log eta. Shock j first acts on day j + 1."""
    return np.concatenate([[0.0], process.sigma * process.responses(days)[:-1]])


def _level_direction(responses: Floats, shares: Floats) -> Floats:
    """Find the unit vector of shocks that moves the sum of log eta most, with these shares for the days."""
    direction = np.correlate(shares, responses, "full")[responses.size - 1 :]
    return direction / np.linalg.norm(direction)


class EtaBatches:
    """A sampler of batches of paths around the expected path `etas`."""

    def __init__(self, process: EtaProcess, etas: Floats) -> None:
        self._days = etas.size
        responses = _responses(process, self._days)
        self._spectrum = np.fft.rfft(responses, 2 * self._days)
        self._shares = etas / etas.sum()
        self._direction = _level_direction(responses, self._shares)
        self._per_level = self._deviations(self._direction)
        self._mean_rest = np.exp((np.cumsum(responses**2) - self._per_level**2) / 2)

    def _deviations(self, shocks: Floats) -> Floats:
        """Compute log eta's deviations from its expected path, for unit shocks along the last axis."""
        padded = 2 * self._days
        return np.fft.irfft(np.fft.rfft(shocks, padded) * self._spectrum, padded)[..., : self._days]

    def draw(self, random: np.random.Generator) -> tuple[Mixture, Floats]:
        """Draw a batch, and two control variates: variables of mean zero that move with its error."""
        reach = math.asinh(_FURTHEST_LEVEL / _STRETCH)
        t = reach * (2 * (np.arange(_BATCH_LEVELS) + random.random()) / _BATCH_LEVELS - 1)
        levels = _STRETCH * np.sinh(t)
        weights = np.cosh(t) * np.exp(-(levels**2) / 2)
        weights /= weights.sum()

        shocks = random.standard_normal((self._days, _BATCH_LEVELS)).T
        shocks = shocks - np.outer((shocks * self._direction).sum(axis=1), self._direction)
        rest = np.exp(self._deviations(shocks))
        centre = np.exp(np.outer(levels, self._per_level))
        # A pair's mean eta, less its expectation given the level.
        surprise = (self._shares * centre * ((rest + 1 / rest) / 2 - self._mean_rest)).sum(axis=1)
        surprise /= np.sqrt((self._shares * centre).sum(axis=1))
        batch = Mixture(
            factors=np.ascontiguousarray(np.concatenate([centre * rest, centre / rest])),
            weights=np.tile(weights / 2, 2),
            per_level=np.zeros(self._days),
            is_sampled=True,
        )
        return batch, np.array([weights @ surprise, weights @ (levels * surprise)])
