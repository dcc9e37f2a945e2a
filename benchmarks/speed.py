"""Speed and accuracy of pricing, on one core and simulated data.

python -m benchmarks.speed [--peers PYTHON] [--one-option]
"""

import argparse
import json
import subprocess
import sys
import time
import timeit
from contextlib import ExitStack
from dataclasses import replace
from pathlib import Path

import numpy as np

import dhng
from benchmarks import one_option
from benchmarks.explicit_hessian import explicit_mgf, path_moments
from dhng.model.garch import garch_values
from dhng.pricing.black import black_call, implied_total_vol, total_vol_from_time_value
from dhng.pricing.direct import Maturity
from dhng.pricing.forward import forward_prices
from dhng.pricing.mgf import expected_etas, path_mgf
from dhng.pricing.quadrature import laguerre_rule, sinh_rule, time_values
from dhng.pseudo.samples import SimulatedSample
from dhng.pseudo.state import Planted

HERE = Path(__file__).parent
PLANTED = Planted.load("dhng_opt")
PARAMETERS = PLANTED.parameters
DENSE = sinh_rule(1.0, 2e4, 1024)


def seconds(work):
    """The least CPU time of five batches, after a first call that compiles."""
    work()
    timer = timeit.Timer(work, timer=time.process_time)
    calls, _ = timer.autorange()
    return min(timer.repeat(5, calls)) / calls


def dense_vols(parameters, moneyness, days, h, eta):
    """The formula on 1,024 nodes, as the yardstick of accuracy. An ARMA's `eta` is a matrix of states."""
    process = parameters.eta_process()
    states = eta if np.ndim(eta) == 2 else [process.state(x) for x in np.broadcast_to(eta, moneyness.shape)]
    values = [
        Maturity(garch_values(parameters), process, n, variance, state).values(DENSE, np.array([k]))
        for (k, n, variance), state in zip(np.broadcast(moneyness, days, h), states, strict=True)
    ]
    return total_vol_from_time_value(moneyness, np.concatenate(values))


def worst(found, expected):
    return f"{np.abs(np.log(found / expected)).max():.0e}"


def one_price():
    print("One 63-day DHNG price")
    p = PARAMETERS
    strike = np.array([1.02])
    days = 63
    h = 1.2e-4
    eta = 1.1
    garch = garch_values(p)
    process = p.eta_process()
    expected = dense_vols(p, strike, days, h, eta)
    etas, covariance = path_moments(p.zeta, p.ar, [], p.sigma, [np.log(eta)], [], days)
    state = process.state(eta)

    def paper(rule):
        return time_values(rule, explicit_mgf(garch, rule.nodes, etas, covariance, h), strike)

    def ours(rule):
        path = expected_etas(p.zeta, process.transition, state, days)
        return time_values(rule, path_mgf(garch, rule.nodes, path, h, p.phi, p.sigma), strike)

    laguerre = laguerre_rule()
    short = sinh_rule(20.0, 250.0, 16)
    baseline = None
    for name, work in (
        ("explicit Hessian, the paper's rule (64 nodes)", lambda: paper(laguerre)),
        ("direct recursion, the paper's rule (64 nodes)", lambda: ours(laguerre)),
        ("direct recursion, sinh rule (16 nodes)", lambda: ours(short)),
        ("forward_prices, with its checks", lambda: forward_prices(p, strike, days, h, eta).time_value),
    ):
        taken = seconds(work)
        baseline = baseline or taken
        error = worst(total_vol_from_time_value(strike, work()), expected)
        print(f"  {name}: {1e6 * taken:,.0f} us, ratio {baseline / taken:,.0f}, error {error}")


def in_turns(contestants, rounds=15):
    """Each contestant's prices, and its time in each round. Taking turns gives all the same noise."""
    with ExitStack() as stack:
        workers = {}
        prices = {}
        for name, python in contestants.items():
            pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
            workers[name] = stack.enter_context(
                subprocess.Popen([python, one_option.__file__, name], **pipes)
            )
            prices[name] = np.array(json.loads(workers[name].stdout.readline()))
        times = {name: np.empty(rounds) for name in workers}
        for turn in range(rounds):
            for name, worker in workers.items():
                print(file=worker.stdin, flush=True)
                times[name][turn] = float(worker.stdout.readline())
    return prices, times


def new_states(peers):
    print("One 63-day option at a new state. Medians of 15 turns; errors are relative, in the price")
    contestants = dict.fromkeys(("pricer", "price_options"), sys.executable)
    if peers:
        contestants |= dict.fromkeys(("quantlib", "quantlib_adaptive"), peers)
    prices, times = in_turns(contestants)
    (h, eta) = np.transpose(one_option.STATES)
    days = one_option.DAYS
    moneyness = np.full(h.size, one_option.STRIKE * np.exp(-one_option.RATE * days / 252) / one_option.SPOT)
    vols = dense_vols(dhng.Parameters(*one_option.PARAMETERS), moneyness, days, h, eta)
    for name in [name for name in times if name != "quantlib_adaptive"]:
        exact = (
            prices["quantlib_adaptive"]
            if name == "quantlib"
            else one_option.SPOT * black_call(moneyness, vols)
        )
        print(f"  {name}: {1e6 * np.median(times[name]):,.0f} us, error {worst(prices[name], exact)}")
    if peers:
        low, middle, high = np.percentile(times["quantlib"] / times["pricer"], [25, 50, 75])
        print(f"  pricer is {middle:.1f} times as fast as quantlib (quartiles {low:.1f} to {high:.1f})")


def whole_panel(world, peers):
    print("A panel, per option")
    options = world.options
    state = world.state.loc[world.options["date"]]
    moneyness = (options["strike"] / options["forward"]).to_numpy()
    days = options["days"].to_numpy()
    h = state["h"].to_numpy()
    eta = state["eta"].to_numpy()

    def work():
        return dhng.price_options(PARAMETERS, "call", 100, 100 * moneyness, days, 0, h, eta)

    ours = seconds(work) / days.size
    # Evenly spaced quantiles of maturity, so that the peers' sample has the panel's mean.
    rows = np.argsort(days, kind="stable")[((np.arange(60) + 0.5) * days.size / 60).astype(int)]
    vols = (work()["implied_vol"].to_numpy() * np.sqrt(days / 252))[rows]
    error = worst(vols, dense_vols(PARAMETERS, moneyness[rows], days[rows], h[rows], eta[rows]))
    print(f"  DHNG, {days.size:,} options of {days.mean():.0f} days: {1e6 * ours:.2f} us, error {error}")
    if not peers:
        return
    plain = replace(PARAMETERS, lambda_=0.0, zeta=0.0, sigma=0.0)
    steady = plain.stationary_variance  # finoptions takes no other
    # The same distances from the money, in standard deviations of this model.
    strikes = moneyness[rows] ** (np.sqrt(steady * days[rows]) / vols)
    job = plain.to_dict() | {"h": steady, "strikes": (100 * strikes).tolist(), "days": days[rows].tolist()}
    answer = subprocess.check_output([peers, HERE / "peers.py"], input=json.dumps(job), text=True)
    expected = dense_vols(plain, strikes, days[rows], steady, 1.0)
    for name, found in json.loads(answer).items():
        error = worst(implied_total_vol(strikes, np.array(found["prices"]) / 100), expected)
        taken = f"{1e3 * found['seconds']:.1f} ms, ratio {found['seconds'] / ours:,.0f}"
        print(f"  {name}, HNG, {rows.size} options of {days[rows].mean():.0f} days: {taken}, error {error}")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--peers", metavar="PYTHON", help="an interpreter with envs/peers.txt installed")
    parser.add_argument("--one-option", action="store_true", help="time only one option at a new state")
    arguments = parser.parse_args()
    new_states(arguments.peers)
    if arguments.one_option:
        return
    print("Simulated data. Errors are in log implied volatility.")
    world = SimulatedSample(PLANTED, days=8064, seed=0)
    one_price()
    whole_panel(world, arguments.peers)


if __name__ == "__main__":
    main()
