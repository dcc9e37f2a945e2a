"""A simulated market and panel, with fits to them that are passed off as real or not, as a test needs."""

import pandas as pd
import pytest

from dhng.pseudo.samples import SimulatedSample
from dhng.pseudo.state import Planted
from dhng.study.cells import Basis
from dhng.study.evaluation import Evaluation
from dhng.study.fits import daily_option_means, daily_series, option_series, paper_fit
from dhng.study.run_data import FitName


@pytest.fixture(scope="session")
def sample():
    return {"start": "2005-01-03", "end": "2008-12-31", "split": "2007-12-31"}


@pytest.fixture(scope="session")
def world(published):
    return SimulatedSample(Planted(published, 0.091, 0.087), days=1100, seed=3, start="2005-01-03")


@pytest.fixture(scope="session")
def panel(world, sample):
    return world.options[world.options["date"] <= sample["end"]]


@pytest.fixture(scope="session")
def evaluate(world, panel, sample, config):
    def run(label, options=panel, market=Basis("real"), basis=Basis("real"), **settings):  # noqa: B008
        name = FitName.parse(label)
        own = options if name.target == "opt" else None
        fit = paper_fit(name, world.market, own, sample, config["estimation"] | settings)
        days = daily_series(fit, world.market, own, sample["end"], "total")
        priced = option_series(fit, days, options)
        if own is not None:
            days = days.join(daily_option_means(priced))
        return Evaluation(name, fit, days, priced, market, basis)

    return run


@pytest.fixture(scope="session")
def vix_fits(evaluate):
    names = [f"{model}_vix_{window}" for model in ("chng", "dhng") for window in ("full", "early")]
    return {name: evaluate(name, basis=Basis("simulated", "the options are simulated")) for name in names}


@pytest.fixture(scope="session")
def by_key():
    return lambda cells: pd.DataFrame(cells).set_index(["row", "column"]).sort_index()
