import numpy as np
import pytest

import dhng
from dhng.study.additions.eta_level import eta_level
from dhng.study.additions.published_estimates import published_estimates
from dhng.study.cells import Basis
from dhng.study.run_files import Run, published_numbers


@pytest.fixture(scope="module")
def printed(project):
    return published_numbers(project / "config" / "published.csv")


@pytest.fixture
def run(world, panel, sample):
    return Run(
        world.market, world.market[: sample["end"]], Basis("real"), panel, Basis("proxy", "a surface"), {}
    )


def test_published_chng_is_judged_on_a_vix_that_it_made(world, config, printed):
    parameters = dhng.published_parameters("chng_opt")
    days = world.market[:300]
    h = dhng.filter(parameters, days["total_return"], rate=252 * days["rate"], model="chng").filtered["h"]
    days = days.assign(vix=np.exp(0.05) * dhng.model_vix(parameters, h, np.exp(parameters.zeta), 21, "chng"))
    run = Run(days, days, Basis("real", other_days=True), None, None, {})
    rows = published_estimates(run, printed, config["estimation"]).frame.set_index(["table", "row"])
    assert rows.loc[("4", "vix"), ["value", "published"]].tolist() == pytest.approx([5, 19.81])
    assert rows.loc["3", "published"].isna().all()  # these likelihoods are over other days


def test_the_published_estimates_price_the_options_that_they_made_to_the_planted_error(run, config, printed):
    frame = published_estimates(run, printed, config["estimation"]).frame
    rows = frame[frame["row"] == "all"].set_index("column")
    assert rows.loc["dhng_opt", "value"] == pytest.approx(9.1, rel=0.05)
    assert rows.loc["chng_opt", "value"] > 12
    assert rows["published"].tolist() == [22.88, 9.191]
    assert set(rows["basis"]) == {"proxy"}
    simulated = published_estimates(run._replace(panel=Basis("simulated")), printed, config["estimation"])
    assert "all" not in set(simulated.frame["row"])


def test_eta_is_compared_across_fits_that_each_change_one_thing(run, vix_fits, evaluate, sample, config):
    own = evaluate("dhng_opt_full")
    found = eta_level(run._replace(evaluations={"dhng_opt_full": own}), sample, config["estimation"])
    rows = found.frame.set_index("fit")
    assert rows.loc[["published", "omega_held"], "omega"].tolist() == pytest.approx([1.9e-6, 1.9e-6])
    assert -5 < rows.loc["omega_held", "loglik_change"] <= 1e-3  # it is the planted omega
    for name, fit in (("options", own.fit), ("vix_same_years", vix_fits["dhng_vix_full"].fit)):
        parameters = fit.parameters
        long_run = np.exp(parameters.zeta + parameters.sigma**2 / (1 - parameters.ar[0] ** 2) / 2)
        path_mean = fit.filtered["eta"].mean()
        expected = [long_run, path_mean, long_run / path_mean]
        assert rows.loc[name, ["eta", "path_mean", "eta_over_path_mean"]].tolist() == pytest.approx(expected)
