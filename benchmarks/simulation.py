"""Table 1's simulation, beside plain NumPy.

python -m benchmarks.simulation [--paths N] [--threads N]
"""

import argparse
import resource
import time
from pathlib import Path

import numpy as np

import dhng
from dhng.settings.simulation import TableSettings
from dhng.study.simulation.design import table_design

PARAMETERS = dhng.load_parameters(Path(__file__).parent.parent / "config" / "parameters" / "dhng_opt.yaml")
DESIGN = table_design(PARAMETERS, {"low": 0.7, "high": 1.7}, TableSettings())
BLOCK = 20_000  # paths at a time, which stay in the processor's cache


def plain_calls(paths):
    """Prices and standard errors, with the random numbers shared among starting values as in the library."""
    p = PARAMETERS
    random = np.random.default_rng(0)
    days = DESIGN.days.ravel().tolist()
    sums = np.zeros((2, *DESIGN.moneyness.shape))
    strikes = DESIGN.moneyness[..., None]
    for _ in range(paths // BLOCK):
        log_eta = np.log(DESIGN.etas[:, 0]) + np.zeros(BLOCK)
        h = DESIGN.h
        log_spot = 0.0
        for day in range(1, days[-1] + 1):
            z, shock = random.standard_normal((2, BLOCK))
            h_star = np.exp(log_eta) * h
            excess = np.sqrt(h_star) * z - h_star / 2
            log_spot = log_spot + excess
            h = p.omega + p.beta * h + p.alpha * (excess - (p.lambda_ - 0.5 + p.gamma) * h) ** 2 / h
            log_eta = p.zeta + p.phi * (log_eta - p.zeta) + p.sigma * shock
            if day in days:
                payoffs = np.maximum(np.exp(log_spot)[:, None] - strikes[:, days.index(day)], 0)
                sums[:, :, days.index(day)] += payoffs.sum(axis=-1), (payoffs**2).sum(axis=-1)
    mean, square = sums / paths
    return mean, np.sqrt((square - mean**2) / paths)


def timed(work):
    start = time.perf_counter()
    return work(), time.perf_counter() - start


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--paths", type=int, default=10_000_000)
    parser.add_argument("--threads", type=int, default=2)
    arguments = parser.parse_args()
    paths = arguments.paths // BLOCK * BLOCK

    def ours(count):
        return dhng.monte_carlo_prices(
            PARAMETERS, *DESIGN.options, paths=count, seed=1, threads=arguments.threads
        )

    ours(BLOCK)  # compiles
    fast, fast_time = timed(lambda: ours(paths))
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    (calls, errors), plain_time = timed(lambda: plain_calls(paths))
    gaps = (fast.prices.call - calls) / np.hypot(errors, fast.standard_error)
    print(f"{paths:,} paths from each of {DESIGN.etas.size} starting values, {calls.size} options")
    print(f"  dhng, {arguments.threads} threads: {fast_time:.1f} s, {peak:.0f} MB")
    print(f"  plain NumPy, 1 thread: {plain_time:.1f} s, ratio {plain_time / fast_time:.1f}")
    print(f"  median ratio of variances: {np.median((errors / fast.standard_error) ** 2):.0f}")
    print(f"  largest gap between the two: {np.abs(gaps).max():.1f} standard errors")


if __name__ == "__main__":
    main()
