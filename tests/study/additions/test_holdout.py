import numpy as np
import pytest

from dhng.study.additions.holdout import holdout_errors, holdout_rivals
from dhng.study.additions.rivals import model_pair


@pytest.fixture
def points(followed):
    """Options at the early DHNG fit's own volatilities."""
    return (
        followed[followed["selected"] & (followed["date"] > "2008")]
        .drop(columns="selected")
        .assign(source="mine")
    )


@pytest.mark.parametrize(("kind", "basis"), [("real", "proxy"), ("simulated", "simulated")])
def test_held_out_errors_fall_in_their_groups(vix_fits, points, kind, basis):
    is_raised = points["delta"] >= 0.5
    points = points.assign(implied_vol=points["implied_vol"] * np.exp(0.1 * is_raised))
    sources = [{"source": "mine", "basis": kind, "count": len(points)}]
    published = {("5", "all", "dhng_vix"): 15.52}
    found = holdout_errors(model_pair(vix_fits, "vix_early"), points, sources, published, "2007-12-31")
    rows = found.frame.set_index(["column", "row"]).loc["dhng_vix"]
    expected = {"delta_0.4-0.5": 0, "delta_0.5-0.6": 10, "all": 10 * np.sqrt(is_raised.mean())}
    assert rows.loc[list(expected), "value"].to_dict() == pytest.approx(expected, abs=1e-3)
    assert rows.loc["all", ["count", "published", "basis"]].tolist() == [len(points), 15.52, basis]


def test_options_that_follow_yesterdays_vix_have_it_as_their_best_rival(vix_fits, points, scorer, world):
    points = points.assign(implied_vol=0.009 * points["date"].map(world.market["vix"].shift()))
    sources = [{"source": "mine", "basis": "real"}]
    (best,) = holdout_rivals(model_pair(vix_fits, "vix_early"), points, sources, scorer).facts["best"]
    assert (best["prices"], best["rival"]) == ("mine", "scaled_index")
    assert best["rival_rmse"] == pytest.approx(0, abs=1e-9)
