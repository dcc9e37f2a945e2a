"""A DHNG fit to options against another commit's, and a likelihood pass for each process of eta.

python -m benchmarks.fitting [--earlier CHECKOUT] [--samples N]

One core, on simulated data.
"""

import argparse
import json
import os
import pickle
import subprocess
import sys
import tempfile
from dataclasses import replace
from pathlib import Path

import numpy as np

from benchmarks.speed import PARAMETERS, PLANTED, dense_vols, seconds, worst
from dhng.estimation.filter import Model, run_filter
from dhng.estimation.likelihood import likelihood_terms
from dhng.estimation.sample import Sample, make_panel
from dhng.pseudo.sample import simulate_sample

HERE = Path(__file__).parent
DAYS = 8064
# The AR(2) keeps the AR(1)'s slow root and adds one of 0.2.
PROCESSES = {
    "AR(1)": PARAMETERS,
    "ARMA(1, 1)": replace(PARAMETERS, theta=(-0.2,)),
    "AR(2)": replace(PARAMETERS, phi=(PARAMETERS.ar[0] + 0.2, -0.2 * PARAMETERS.ar[0])),
}


def fit_with(source, data):
    environment = os.environ | {"PYTHONPATH": str(source), "OPENBLAS_NUM_THREADS": "1"}
    return json.loads(subprocess.check_output([sys.executable, HERE / "one_fit.py", data], env=environment))


def fits(earlier, samples):
    print("DHNG fitted to options, with standard errors")
    totals = np.zeros(2)
    with tempfile.TemporaryDirectory() as folder:
        data = Path(folder) / "sample.pickle"
        for seed in range(samples):
            world = simulate_sample(PLANTED, DAYS, seed)
            data.write_bytes(pickle.dumps((world.market, world.options)))
            ours = fit_with(HERE.parent / "src", data)
            line = f"  {len(world.options):,} options: {ours['seconds']:.1f} s, {ours['passes']} passes"
            if earlier:
                theirs = fit_with(earlier / "src", data)
                totals += ours["seconds"], theirs["seconds"]
                gap = np.nanmax(np.abs(np.subtract(ours["estimates"], theirs["estimates"])) / ours["errors"])
                line += (
                    f"; earlier {theirs['seconds']:.1f} s, {theirs['passes']} passes;"
                    f" {theirs['seconds'] / ours['seconds']:.1f} times as fast;"
                    f" estimates within {gap:.3f} standard errors,"
                    f" log-likelihood {ours['loglik'] - theirs['loglik']:+.4f}"
                )
            print(line, flush=True)
    if earlier:
        print(f"  together: {totals[1] / totals[0]:.1f} times as fast")


def repeated(sample, times):
    """A longer history, with as many options a day."""
    panel = sample.panel
    starts = np.concatenate([[0], np.cumsum(np.tile(np.diff(panel.starts), times))])
    longer = type(panel)(starts, *(np.tile(column, times) for column in panel[1:]))
    return Sample(sample.dates.repeat(times), np.tile(sample.excess_returns, times), None, longer)


def pass_error(model, sample):
    filtered, panel, rows = run_filter(model, sample, 1e-4), sample.panel, slice(None, None, 111)
    day, record = sample.day_of_price[rows], filtered.record
    expected = dense_vols(
        model.parameters, panel.moneyness[rows], panel.days[rows], record.h[day + 1], record.states[day]
    )
    return worst(np.exp(record.model[rows]), expected)


def passes():
    world = simulate_sample(PLANTED, DAYS, seed=0)
    dates, excess = world.market.index, (world.market["total_return"] - world.market["rate"]).to_numpy()
    sample = Sample(dates, excess, None, make_panel(dates, world.options))
    print(f"One likelihood pass over {len(world.options):,} options. Errors are in log implied volatility")
    baseline = None
    for name, parameters in PROCESSES.items():
        model = Model("dhng", parameters, PLANTED.sigma_e, PLANTED.rho)
        once, tenfold = (
            seconds(lambda data=data, model=model: likelihood_terms(model, data))
            for data in (sample, repeated(sample, 10))
        )
        baseline = baseline or once
        print(
            f"  {name}: {once:.3f} s, {once / baseline:.1f} times the AR(1),"
            f" error {pass_error(model, sample)};"
            f" ten times the options take {tenfold / once:.1f} times as long",
            flush=True,
        )


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--earlier", metavar="CHECKOUT", type=Path, help="another commit, to compare with")
    parser.add_argument("--samples", type=int, default=5, help="how many to fit")
    arguments = parser.parse_args()
    passes()
    fits(arguments.earlier, arguments.samples)


if __name__ == "__main__":
    main()
