"""Weighted batches of paths of eta, built so that a batch's average price has very little noise.

Prices depend on a path mostly through one standard normal variable, the `level`: the combination of the
shocks that moves the variance to expiry most. A batch integrates over the level on a randomly shifted
grid, which reaches the rare paths that far strikes depend on. Given the level, the rest of a path is drawn
at random and used with both signs. Every batch is an unbiased estimate, independent of the others.
"""

import math
from typing import NamedTuple

import numpy as np

from dhng.arrays import Floats
from dhng.pricing.direct import Maturity

_LEVELS = 32
BATCH_PATHS = 2 * _LEVELS
# The grid is even in t, with level = _STRETCH sinh(t). A normal variable passes 7 with probability 1e-12.
_STRETCH = 2.0
_FURTHEST_LEVEL = 7.0


class EtaBatch(NamedTuple):
    etas: Floats  # path x day
    weights: Floats  # sum to 1
    controls: Floats  # two variables of mean zero that move with the batch's error


class EtaBatches:
    """A sampler of batches of paths of eta to one expiry."""

    def __init__(self, maturity: Maturity) -> None:
        days = maturity.days
        self._expected = maturity.etas()
        responses = maturity.process.sigma * maturity.process.responses(days)
        # Shock j first acts on day j + 1.
        self._responses = np.concatenate([[0.0], responses[:-1]])
        self._spectrum = np.fft.rfft(self._responses, 2 * days)
        self._shares = self._expected / self._expected.sum()
        direction = np.correlate(self._shares, self._responses, "full")[days - 1 :]
        self._direction = direction / np.linalg.norm(direction)
        self._per_level = self._deviations(self._direction)
        self._mean_rest = np.exp((np.cumsum(self._responses**2) - self._per_level**2) / 2)

    def _deviations(self, shocks: Floats) -> Floats:
        """Compute log eta's deviations from its expected path, for unit shocks along the last axis."""
        days = self._responses.size
        return np.fft.irfft(np.fft.rfft(shocks, 2 * days) * self._spectrum, 2 * days)[..., :days]

    def draw(self, random: np.random.Generator) -> EtaBatch:
        reach = math.asinh(_FURTHEST_LEVEL / _STRETCH)
        t = reach * (2 * (np.arange(_LEVELS) + random.random()) / _LEVELS - 1)
        levels = _STRETCH * np.sinh(t)
        weights = np.cosh(t) * np.exp(-(levels**2) / 2)
        weights /= weights.sum()

        shocks = random.standard_normal((self._direction.size, _LEVELS)).T
        shocks = shocks - np.outer((shocks * self._direction).sum(axis=1), self._direction)
        rest = np.exp(self._deviations(shocks))
        centre = np.exp(np.outer(levels, self._per_level))
        # A pair's mean eta, less its expectation given the level.
        surprise = (self._shares * centre * ((rest + 1 / rest) / 2 - self._mean_rest)).sum(axis=1)
        surprise /= np.sqrt((self._shares * centre).sum(axis=1))
        return EtaBatch(
            self._expected * np.concatenate([centre * rest, centre / rest]),
            np.tile(weights / 2, 2),
            np.array([weights @ surprise, weights @ (levels * surprise)]),
        )
