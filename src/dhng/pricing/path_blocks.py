"""Many paths in constant memory, on any number of threads, with the same result on each.

Paths are split into a fixed number of batches, each with its own random stream, and a batch is simulated
block by block. A block holds antithetic pairs, and all starting values share its random numbers.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import TypeVar

import numpy as np

from dhng.arrays import Floats, Integers
from dhng.compiled import compiled
from dhng.model.eta import EtaProcess
from dhng.model.garch import Garch
from dhng.model.limits import MAX_MONTE_CARLO_PATHS, whole_number
from dhng.pricing.elementary import exp
from dhng.pricing.seeds import stream
from dhng.threads import map_in_threads, thread_count

BATCHES = 100
_BLOCK_PAIRS = 1024
# What a block records of each path, as sums over its days: sqrt(h*) z*, h*, E[h* | the path of eta], z*, eta.
SURPRISE, VARIANCE, EXPECTED_VARIANCE, SHOCKS, ETAS = range(5)
_H = 5
_EXPECTED_H = 6
_RECORDED = 5
_SUMS = 7

Summary = TypeVar("Summary")


@dataclass(frozen=True)
class Simulation:
    """The model under Q, from several starting values, recorded after each of the increasing `days`."""

    garch: Garch
    process: EtaProcess
    days: Integers
    h: Floats
    states: Floats

    @property
    def expected_etas(self) -> Floats:
        """The expected path of eta, by start and day."""
        return self.process.expected_etas(self.states, int(self.days[-1]))

    def blocks(self, random: np.random.Generator, pairs: int) -> Iterator[Floats]:
        """Yield arrays of start x recorded day x sum x path. Path i and path i + n/2 are a pair."""
        roots = np.sqrt(self.expected_etas)
        moves = np.column_stack([self.process.transition[:, 0], self.process.sigma * self.process.impulse])
        for first in range(0, pairs, _BLOCK_PAIRS):
            count = min(_BLOCK_PAIRS, pairs - first)
            records = np.empty((self.h.size, self.days.size, _RECORDED, 2 * count))
            sums = np.zeros((self.h.size, _SUMS, 2 * count))
            sums[:, [_H, _EXPECTED_H]] = self.h[:, None, None]
            deviations = np.zeros((self.process.size + 1, count))
            draws = np.empty((2, 2 * count))
            _simulate(self.garch, moves, roots, self.days, random, sums, deviations, draws, records)
            yield records


def batch_pairs(paths: int) -> list[int]:
    """Count the antithetic pairs in each batch. An odd number of paths is rounded up."""
    paths = whole_number("paths", paths, 20 * BATCHES, MAX_MONTE_CARLO_PATHS)
    each, extra = divmod((paths + 1) // 2, BATCHES)
    return [each + 1] * extra + [each] * (BATCHES - extra)


def map_batches(
    simulation: Simulation,
    summarise: Callable[[Iterator[Floats]], Summary],
    paths: int,
    seed: int,
    threads: int | None,
) -> list[Summary]:
    """Apply `summarise` to each batch's blocks, in order, by default with a thread for each core."""
    work = [simulation.blocks(stream(seed, index), pairs) for index, pairs in enumerate(batch_pairs(paths))]
    return map_in_threads(summarise, work, thread_count(threads))


@compiled(allocates=False)
def _simulate(
    garch: Garch,
    moves: Floats,
    roots: Floats,
    days: Integers,
    random: np.random.Generator,
    sums: Floats,
    deviations: Floats,
    draws: Floats,
    records: Floats,
) -> None:
    """Simulate a block. `roots` is sqrt(eta) on each expected path; `factors` takes it to each path's."""
    count = records.shape[3]
    pairs = count // 2
    size = moves.shape[0]
    z = draws[0]
    factors = draws[1]
    record = 0
    for day in range(days[-1]):
        for i in range(pairs):
            z[i] = random.standard_normal()
            z[pairs + i] = -z[i]
            x = deviations[0, i]
            shock = random.standard_normal()
            factors[i] = x / 2
            for lag in range(size):
                deviations[lag, i] = moves[lag, 0] * x + deviations[lag + 1, i] + moves[lag, 1] * shock
        # In loops of their own, these vectorise.
        for i in range(pairs):
            factors[i] = exp(complex(factors[i], 0.0)).real
        for i in range(pairs):
            factors[pairs + i] = 1 / factors[i]
        for start in range(len(sums)):
            _step(garch, roots[start, day], factors, z, sums[start])
        if day + 1 == days[record]:
            for start in range(len(sums)):
                for row in range(_RECORDED):
                    for i in range(count):
                        records[start, record, row, i] = sums[start, row, i]
            record += 1


@compiled(inner=True, allocates=False)
def _step(garch: Garch, root: float, factors: Floats, z: Floats, sums: Floats) -> None:
    """Take one day of Theorem 1's dynamics. Each loop touches few rows, so that it vectorises."""
    lambda_, omega, beta, alpha, gamma = garch
    shift = gamma + lambda_ - 0.5
    h = sums[_H]
    surprise = sums[SURPRISE]
    variance = sums[VARIANCE]
    for i in range(z.size):
        root_eta = root * factors[i]
        now = h[i]
        eta = root_eta * root_eta
        root_h = math.sqrt(now)
        shock = root_eta * z[i]
        surprise[i] += root_h * shock
        variance[i] += eta * now
        h[i] = omega + beta * now + alpha * (shock - (shift + eta / 2) * root_h) ** 2
    h = sums[_EXPECTED_H]
    variance = sums[EXPECTED_VARIANCE]
    etas = sums[ETAS]
    for i in range(z.size):
        eta = (root * factors[i]) ** 2
        now = h[i]
        variance[i] += eta * now
        etas[i] += eta
        h[i] = omega + alpha * eta + (beta + alpha * (shift + eta / 2) ** 2) * now
    shocks = sums[SHOCKS]
    for i in range(z.size):
        shocks[i] += z[i]
