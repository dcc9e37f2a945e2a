import numpy as np
import pandas as pd
import pytest

import dhng
from dhng.study.additions.skewness import compare_distributions, model_measures, observed_measures


def test_the_models_measures_are_those_of_its_density(vix_fits):
    model = vix_fits["dhng_vix_full"]
    carry = 0.01
    dates = model.days.index[500:501]
    found = model_measures(model, dates, 126, np.array([carry])).iloc[0]

    x = np.linspace(-5, 1, 6001)
    density = dhng.density(model.fit.parameters, x - carry, 126, method="dhng", **model.fit.state(dates[0]))
    weights = density * (x[1] - x[0])
    centred = x - weights @ x
    sd = np.sqrt(weights @ centred**2)
    below_fall, below_rise = np.interp([-0.2, 0.2], x, np.cumsum(weights) - weights / 2)
    expected = [100 * sd, weights @ centred**3 / sd**3, 100 * below_fall, 100 * (1 - below_rise)]
    assert found[["sd", "skewness", "fall", "rise"]].tolist() == pytest.approx(expected, rel=2e-3)


def test_skew_is_turned_into_skewness_and_compared_on_its_own_days(vix_fits, world):
    model = vix_fits["dhng_vix_full"]
    skewness = model_measures(model, model.days.index[:100], 21)["skewness"]
    observed = observed_measures(100 - 10 * (skewness - 1), pd.DataFrame(columns=["date", "months"]))
    (row,) = compare_distributions([model], world.market, observed).facts["rows"]
    assert (row["dates"], row["value"] - row["market"], row["correlation"]) == pytest.approx((20, 1, 1))
    assert compare_distributions([model], world.market[50:], observed).facts["rows"] == []
