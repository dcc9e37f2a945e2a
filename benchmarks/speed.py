"""Speed and accuracy of pricing and of the likelihood, on one core and simulated data.

python -m benchmarks.speed [--peers PYTHON]
"""

import argparse
import json
import subprocess
import timeit
from dataclasses import replace
from pathlib import Path

import numpy as np

import dhng
from benchmarks.explicit_hessian import explicit_mgf, path_moments
from dhng.data.pseudo.sample import simulate_sample
from dhng.data.pseudo.state import Planted
from dhng.estimation.filter import Model, run_filter
from dhng.estimation.likelihood import daily_loglik
from dhng.estimation.sample import Sample, make_panel
from dhng.model.garch import garch_values
from dhng.pricing.black import implied_total_vol, total_vol_from_time_value
from dhng.pricing.direct import Maturity
from dhng.pricing.forward import forward_prices
from dhng.pricing.mgf import expected_etas, path_mgf
from dhng.pricing.quadrature import laguerre_rule, sinh_rule, time_values

HERE = Path(__file__).parent
PLANTED = Planted.load(HERE.parent / "config" / "parameters" / "dhng_opt.yaml")
PARAMETERS = PLANTED.parameters
DENSE = sinh_rule(1.0, 2e4, 1024)


def seconds(work):
    """The least time of five batches, after a first call that compiles."""
    work()
    timer = timeit.Timer(work)
    calls, _ = timer.autorange()
    return min(timer.repeat(5, calls)) / calls


def dense_vols(parameters, moneyness, days, h, eta):
    """The formula on 1,024 nodes, as the yardstick of accuracy."""
    process = parameters.eta_process()
    values = [
        Maturity(garch_values(parameters), process, n, variance, process.state(ratio)).values(
            DENSE, np.array([k])
        )
        for k, n, variance, ratio in np.broadcast(moneyness, days, h, eta)
    ]
    return total_vol_from_time_value(moneyness, np.concatenate(values))


def worst(found, expected):
    return f"{np.abs(np.log(found / expected)).max():.0e}"


def likelihood(world):
    print("One DHNG likelihood pass")
    model, dates = Model("dhng", PARAMETERS, PLANTED.sigma_e, PLANTED.rho), world.market.index
    excess = (world.market["total_return"] - world.market["rate"]).to_numpy()
    sample = Sample(dates, excess, None, make_panel(dates, world.options))
    panel, count = sample.panel, len(world.options)
    # Ten times the history, with as many options a day.
    starts = np.concatenate([[0], np.cumsum(np.tile(np.diff(panel.starts), 10))])
    longer = Sample(
        dates.repeat(10), np.tile(excess, 10), None, type(panel)(starts, *(np.tile(c, 10) for c in panel[1:]))
    )
    once, tenfold = (seconds(lambda data=data: daily_loglik(model, data)) for data in (sample, longer))
    filtered, rows = run_filter(model, sample, 1e-4), slice(None, None, 37)
    day = sample.day_of_price[rows]
    expected = dense_vols(
        PARAMETERS, panel.moneyness[rows], panel.days[rows], filtered.record.h[day + 1], filtered.eta[day]
    )
    error = worst(np.exp(filtered.record.model[rows]), expected)
    print(f"  {count:,} options: {once:.3f} s, worst error {error}")
    print(f"  {10 * count:,} options: {tenfold:.3f} s, {tenfold / once:.1f} times as long")


def one_price():
    print("One 63-day DHNG price")
    p, strike, days, h, eta = PARAMETERS, np.array([1.02]), 63, 1.2e-4, 1.1
    garch, process, expected = garch_values(p), p.eta_process(), dense_vols(p, strike, days, h, eta)
    etas, covariance = path_moments(p.zeta, p.ar, [], p.sigma, [np.log(eta)], [], days)
    state = process.state(eta)

    def paper(rule):
        return time_values(rule, explicit_mgf(garch, rule.nodes, etas, covariance, h), strike)

    def ours(rule):
        path = expected_etas(p.zeta, process.transition, state, days)
        return time_values(rule, path_mgf(garch, rule.nodes, path, h, p.phi, p.sigma), strike)

    laguerre, short = laguerre_rule(), sinh_rule(20.0, 250.0, 16)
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


def whole_panel(world, peers):
    print("A panel, per option")
    options, state = world.options, world.state.loc[world.options["date"]]
    moneyness, days = (options["strike"] / options["forward"]).to_numpy(), options["days"].to_numpy()
    h, eta = state["h"].to_numpy(), state["eta"].to_numpy()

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
    arguments = parser.parse_args()
    print("Simulated data. Errors are in log implied volatility.")
    world = simulate_sample(PLANTED, days=8064, seed=0)
    likelihood(world)
    one_price()
    whole_panel(world, arguments.peers)


if __name__ == "__main__":
    main()
