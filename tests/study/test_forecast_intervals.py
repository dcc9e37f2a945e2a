from dataclasses import replace

import numpy as np
import pytest

from dhng.pseudo.samples import SimulatedSample
from dhng.pseudo.state import Planted
from dhng.study.beyond.forecast_intervals import interval_coverage
from dhng.study.fits import daily_series, paper_fit


def test_the_true_model_covers_and_a_raised_index_escapes_above(vix_fits, published, config):
    # The intervals take the estimates as known, so the fit needs a long sample.
    world = SimulatedSample(Planted(published, 0.091, 0.087), days=6000, seed=3)
    sample = {"start": "1990-01-02", "end": "2008-12-31", "split": "2007-12-31"}
    short = vix_fits["dhng_vix_early"]
    fit = paper_fit(short.name, world.market, None, sample, config["estimation"])
    long = replace(short, fit=fit, days=daily_series(fit, world.market, None, sample["end"], "total"))

    def table(market):
        return interval_coverage([long], market, "total", sample["split"], (1, 5), (0.8,)).frame

    rows, later = table(world.market), world.market.loc["2008":]
    assert rows["forecasts"].tolist() == [len(later), len(later) - 4]
    assert rows["first"].tolist() == ["2008-01-02", "2008-01-08"]
    assert (abs(rows["coverage"] - 80) < 3 * rows["standard_error"]).all()
    assert rows["standard_error"][0] == pytest.approx(100 * np.sqrt(0.8 * 0.2 / len(later)), rel=0.25)
    raised = world.market.copy()
    raised.loc[later.index[::4], "vix"] *= 1.5
    assert rows["above"][0] < 20 < table(raised)["above"][0]


def test_too_few_later_days_are_said_to_be_so(vix_fits, world):
    facts = interval_coverage(
        [vix_fits["dhng_vix_full"]], world.market[:"2009-01-30"], "total", "2008-12-31"
    ).facts
    assert (facts["basis"], facts["rows"]) == ("missing", [])
    assert "20 days of the VIX after 2008-12-31" in facts["note"]
