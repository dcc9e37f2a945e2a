"""Heston-Nandi calls by other packages, timed. Runs in their environment: JSON in, JSON out."""

import json
import sys
import time

from finoptions.heston_nandi_options import HestonNandiOption
from hngoption import HNC


def main():
    job = json.load(sys.stdin)
    omega, beta, alpha, gamma, h = (job[name] for name in ("omega", "beta", "alpha", "gamma", "h"))
    # With lambda = -1/2 in their convention, the physical and risk-neutral parameters are the same.
    pricers = {
        "hngoption": lambda strike, days: HNC(
            alpha, beta, gamma, omega, -0.5, h, 100.0, strike, 0.0, days, 1
        ),
        "finoptions": lambda strike, days: HestonNandiOption(
            100.0, strike, days, 0.0, lamb=-0.5, omega=omega, alpha=alpha, beta=beta, gamma=gamma
        ).call(),
    }
    results = {}
    for name, pricer in pricers.items():
        start = time.process_time()
        prices = [
            float(pricer(strike, days)) for strike, days in zip(job["strikes"], job["days"], strict=True)
        ]
        results[name] = {"seconds": (time.process_time() - start) / len(prices), "prices": prices}
    json.dump(results, sys.stdout)


if __name__ == "__main__":
    main()
