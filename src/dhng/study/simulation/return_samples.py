"""Histograms and moments of simulated cumulative returns, in constant memory."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from dhng.arrays import Floats, Integers
from dhng.model.garch import garch_values
from dhng.model.parameters import Parameters
from dhng.pricing.moments import Moments
from dhng.pricing.path_blocks import SURPRISE, VARIANCE, Simulation, map_batches


@dataclass(frozen=True)
class ReturnSample:
    """Simulated returns, summed by independent batches whose spread gives standard errors."""

    paths: Floats  # batch
    powers: Floats  # batch x start x day x power
    counts: Floats  # batch x start x bin
    edges: Floats

    @property
    def moments(self) -> Moments:
        return Moments.from_raw(self.powers.sum(axis=0) / self.paths.sum())

    @property
    def moment_errors(self) -> Moments:
        batches = np.array(Moments.from_raw(self.powers / self.paths[:, None, None, None]))
        return Moments(*batches.std(axis=1, ddof=1) / math.sqrt(self.paths.size))

    @property
    def density(self) -> Floats:
        return self.counts.sum(axis=0) / self.paths.sum() / np.diff(self.edges)


def sample_returns(
    parameters: Parameters,
    etas: Sequence[float],
    days: Integers,
    binned_day: int,
    edges: Floats,
    *,
    measure: str = "Q",
    method: str = "dhng",
    paths: int,
    seed: int,
    threads: int,
) -> ReturnSample:
    """Simulate sum(R - r) from each of `etas`, with h at its mean under P. `binned_day` is one of `days`."""
    premium = 0.0
    if measure == "P":
        # With lambda = 0 and eta = 1, Q gives h its law under P, and only the premium is left to add.
        premium = parameters.lambda_
        method = "chng"
        etas = [1.0] * len(etas)
        parameters = replace(parameters, lambda_=0.0)
    process = parameters.eta_process(method)
    h = np.full(len(etas), parameters.stationary_variance)
    simulation = Simulation(garch_values(parameters), process, days, h, process.state(etas))
    binned = days.tolist().index(binned_day)

    def summarise(blocks: Iterator[Floats]) -> tuple[int, Floats, Floats]:
        count = 0
        powers = np.zeros((h.size, days.size, 4))
        counts = np.zeros((h.size, edges.size - 1))
        for records in blocks:
            returns = records[:, :, SURPRISE] + (premium - 0.5) * records[:, :, VARIANCE]
            squares = returns * returns
            for order, power in enumerate((returns, squares, squares * returns, squares * squares)):
                powers[..., order] += power.sum(axis=-1)
            counts += [np.histogram(values, edges)[0] for values in returns[:, binned]]
            count += returns.shape[-1]
        return count, powers, counts

    sizes, powers, counts = zip(*map_batches(simulation, summarise, paths, seed, threads), strict=True)
    return ReturnSample(np.array(sizes, dtype=float), np.array(powers), np.array(counts), edges)
