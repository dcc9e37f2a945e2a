import numpy as np
import pandas as pd
import pytest

from dhng.pseudo.state import Planted
from dhng.study.additions.recovery import recover, summarise


def test_a_sample_does_not_depend_on_its_batch(published):
    planted = Planted(published, 0.09, 0.1)
    both = recover(planted, "vix", days=500, seed=1, samples=[0, 1])
    alone = recover(planted, "vix", days=500, seed=1, samples=[1])
    pd.testing.assert_frame_equal(both[both["sample"] == 1].reset_index(drop=True), alone)
    assert both.groupby("parameter")["estimate"].nunique()["gamma"] == 2
    true_values = alone.set_index("parameter")["planted"]
    assert true_values[["gamma", "sigma_e"]].tolist() == [published.gamma, planted.vix_error]


def test_bias_and_coverage_leave_out_fits_that_did_not_converge():
    estimates = pd.DataFrame(
        {
            "estimate": [1.1, 1.3, 1.2, 9],
            "standard_error": [0.1, 0.1, np.nan, 0.1],
            "converged": [True, True, True, False],
        }
    ).assign(target="vix", parameter="beta", planted=1.0)
    found = summarise(estimates, 0.95).loc[0, ["samples", "converged", "intervals", "bias", "coverage"]]
    assert found.tolist() == pytest.approx([4, 3, 2, 0.2, 0.5])
