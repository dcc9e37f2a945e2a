"""A DHNG fit to options on one core and on two, and a likelihood pass for each process of eta.

python -m benchmarks.fitting [--data FOLDER] [--earlier CHECKOUT]

The options are the daily surface's if the folder has it, and otherwise simulated.
"""

import argparse
import json
import os
import pickle
import subprocess
import sys
import tempfile
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np

from benchmarks.speed import PARAMETERS, PLANTED, dense_vols, seconds, worst
from dhng.estimation.engine.filter import Model, run_filter
from dhng.estimation.engine.likelihood import likelihood_terms
from dhng.estimation.engine.sample import Sample, make_panel
from dhng.io.catalogue import Catalogue
from dhng.io.market import build_market
from dhng.panel.scope import Scope
from dhng.panel.sources import build_panel
from dhng.pseudo.samples import SimulatedSample

HERE = Path(__file__).parent
SURFACE = "Time_series_of_betas_random.csv"
# The AR(2) keeps the AR(1)'s slow root and adds one of 0.2.
PROCESSES = {
    "AR(1)": PARAMETERS,
    "ARMA(1, 1)": replace(PARAMETERS, theta=(-0.2,)),
    "AR(2)": replace(PARAMETERS, phi=(PARAMETERS.ar[0] + 0.2, -0.2 * PARAMETERS.ar[0])),
}


def market_and_options(folder):
    if not (folder / SURFACE).exists():
        world = SimulatedSample(PLANTED, 8064, seed=0)
        print(f"{len(world.options):,} simulated options, as {folder} has no {SURFACE}")
        return world.market, world.options
    market = build_market(Catalogue(folder)).frame
    options = build_panel([folder / SURFACE], Scope(market), is_surface=True).panel
    print(f"{len(options):,} options of the daily surface")
    return market.loc[str(options["date"].min().year) : str(options["date"].max().year)], options


def fit_with(checkout, data, cores):
    limits = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"), str(cores))
    environment = os.environ | limits | {"PYTHONPATH": str(checkout / "src")}
    return json.loads(subprocess.check_output([sys.executable, HERE / "one_fit.py", data], env=environment))


def described(fit):
    return f"{fit['seconds']:.1f} s ({fit['cpu']:.1f} s of CPU), {fit['passes']} passes"


def compared(ours, theirs):
    gaps = np.subtract(ours["estimates"], theirs["estimates"]) / ours["errors"]
    return (
        f"{theirs['seconds'] / ours['seconds']:.1f} times as fast; estimates within"
        f" {np.nanmax(np.abs(gaps)):.4f} standard errors, standard errors within"
        f" {np.nanmax(np.abs(np.divide(ours['errors'], theirs['errors']) - 1)):.1%},"
        f" log-likelihood {ours['loglik'] - theirs['loglik']:+.4f}"
    )


def fits(market, options, earlier):
    print("DHNG with standard errors and an estimated first eta")
    digests = set()
    with tempfile.TemporaryDirectory() as folder:
        data = Path(folder) / "sample.pickle"
        data.write_bytes(pickle.dumps((market, options)))
        for cores, name in ((1, "one core"), (2, "two cores")):
            ours = fit_with(HERE.parent, data, cores)
            digests.add(ours["digest"])
            print(f"  {name}: {described(ours)}", flush=True)
            if earlier:
                theirs = fit_with(earlier, data, cores)
                print(f"    earlier: {described(theirs)}\n    {compared(ours, theirs)}", flush=True)
    if len(digests) > 1:
        sys.exit("the fits saved on one core and on two differ")
    print("  the fits saved on one core and on two have the same bytes")


def pass_error(model, sample):
    filtered = run_filter(model, sample, 1e-4)
    panel = sample.panel
    rows = slice(None, None, 111)
    day = sample.day_of_price[rows]
    record = filtered.record
    expected = dense_vols(
        model.parameters, panel.moneyness[rows], panel.days[rows], record.h[day + 1], record.states[day]
    )
    return worst(np.exp(record.model[rows]), expected)


def passes(market, options):
    excess = (market["total_return"] - market["rate"]).to_numpy()
    sample = Sample(market.index, excess, None, make_panel(market.index, options))
    print("One likelihood pass at the published values. Errors are in log implied volatility")
    for name, parameters in PROCESSES.items():
        model = Model("dhng", parameters, PLANTED.sigma_e, PLANTED.rho)
        taken = seconds(partial(likelihood_terms, model, sample))
        print(f"  {name}: {1e3 * taken:.0f} ms, error {pass_error(model, sample)}", flush=True)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", metavar="FOLDER", type=Path, default=Path("data"), help="as for a run")
    parser.add_argument("--earlier", metavar="CHECKOUT", type=Path, help="another commit, to compare with")
    arguments = parser.parse_args()
    market, options = market_and_options(arguments.data)
    passes(market, options)
    fits(market, options, arguments.earlier)


if __name__ == "__main__":
    main()
