"""Histograms and moments of simulated cumulative returns, in constant memory."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from dhng.arrays import Floats, Integers
from dhng.model.garch import garch_values
from dhng.model.parameters import TRADING_DAYS, Parameters
from dhng.pricing.moments import Moments
from dhng.pricing.path_blocks import SURPRISE, VARIANCE, Simulation, map_batches

STATISTICS = ("variance", "skewness", "kurtosis")
_HORIZONS = 24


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

    def moment_frame(self, index: int, start: str, days: Integers) -> pd.DataFrame:
        """Tabulate the moments from the starting value at `index`, which is called `start`."""
        values = Moments(*np.array(self.moments)[:, index])
        errors = Moments(*np.array(self.moment_errors)[:, index])
        return moment_frame(start, "true", days, values, errors)


def moment_frame(
    start: str, series: str, days: Integers, values: Moments, errors: Moments | None = None
) -> pd.DataFrame:
    """Tabulate moments and any standard errors by horizon, with the variance annual and times 100."""
    scales = {"variance": 100 * TRADING_DAYS / days, "skewness": 1.0, "kurtosis": 1.0}
    frame = pd.DataFrame({"start": start, "series": series, "days": days})
    for name, scale in scales.items():
        frame[name] = scale * getattr(values, name)
    for name, scale in scales.items():
        frame[f"{name}_se"] = np.nan if errors is None else scale * getattr(errors, name)
    return frame


def horizons(longest: int, *also: int) -> Integers:
    """Choose horizons that are closer at the short end, where the moments bend most."""
    spread = np.round(np.linspace(1, math.sqrt(longest), _HORIZONS) ** 2)
    return np.unique([*spread, *also]).astype(np.int64)


def sample_returns(
    parameters: Parameters,
    etas: Sequence[float],
    days: Integers,
    *,
    binned_day: int,
    edges: Floats,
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
