"""Nothing that is called out of sample may depend on a later day, or on a fit that has seen one."""

import numpy as np
import pandas as pd
import pytest

from dhng.study.fits import paper_fit
from dhng.study.run_data import FitName


@pytest.mark.parametrize("target", ["vix", "opt"])
def test_an_early_fit_sees_every_day_up_to_the_split_and_none_after_it(world, panel, config, target):
    sample = {"start": "2006-01-03", "end": "2008-12-31", "split": "2007-06-29"}
    settings = config["estimation"] | {"max_iterations": 2}
    changed_market = world.market.copy()
    changed_market.loc["2007-07":, ["total_return", "rate", "vix"]] *= 0.5
    changed_panel = panel.assign(
        implied_vol=panel["implied_vol"] * np.where(panel["date"] < "2007-07", 1, 1.3)
    )

    def fit(market, options):
        return paper_fit(
            FitName("chng", target, "early"), market, options if target == "opt" else None, sample, settings
        )

    one = fit(world.market, panel)
    other = fit(changed_market, changed_panel)
    assert one.filtered.index[-1] == pd.Timestamp(sample["split"])
    assert (one.parameters, one.loglik) == (other.parameters, other.loglik)
