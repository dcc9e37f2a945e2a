import numpy as np
import pandas as pd
import pytest

import dhng
from dhng.study.cells import Basis
from dhng.study.evidence.eta_level import eta_level
from dhng.study.evidence.holdout import holdout_errors
from dhng.study.evidence.published_values import filter_published, published_chng, published_options
from dhng.study.evidence.risk_neutral import compare_distributions, model_measures, observed_measures
from dhng.study.run_files import Run, published_numbers

REAL = Basis("real")


@pytest.fixture
def held_out(vix_fits, panel):
    """Options at the early DHNG fit's own volatilities, but 10% higher from a delta of 0.5."""
    fit = vix_fits["dhng_vix_early"]
    points = panel[panel["date"] > "2008"].assign(source="mine")
    states = fit.days.loc[points["date"]]
    state = {"h": states["h"].to_numpy(), "eta": states["eta"].to_numpy()}
    terms = (points[name].to_numpy() for name in ("forward", "strike", "days"))
    model = dhng.price_options(fit.fit.parameters, "call", *terms, 0.0, **state)["implied_vol"].to_numpy()
    return points.assign(implied_vol=model * np.exp(0.1 * (points["delta"] >= 0.5)))


def test_held_out_errors_fall_in_their_partitions(vix_fits, held_out):
    sources = [{"source": "mine", "basis": "real", "count": len(held_out)}]
    fits = [vix_fits["chng_vix_early"], vix_fits["dhng_vix_early"]]
    found = holdout_errors(fits, held_out, sources, {("all", "dhng_vix"): 15.52}, "2007-12-31")
    rows = found.frame.set_index(["column", "row"]).loc["dhng_vix"]
    assert rows.loc[["delta_0.4-0.5", "delta_0.5-0.6"], "value"].tolist() == pytest.approx([0, 10], abs=1e-3)
    assert rows.loc["all", "value"] == pytest.approx(
        10 * np.sqrt((held_out["delta"] >= 0.5).mean()), abs=1e-3
    )
    assert rows.loc["all", ["count", "published", "basis"]].tolist() == [len(held_out), 15.52, "proxy"]
    sources[0]["basis"] = "simulated"
    assert holdout_errors(fits, held_out, sources, {}, "2007-12-31").facts["basis"] == "simulated"
    assert holdout_errors(fits, held_out[:0], [], {}, "2007-12-31").facts["basis"] == "missing"


def test_the_models_measures_are_those_of_its_density(vix_fits):
    fit, carry = vix_fits["dhng_vix_full"], 0.01
    date, x = fit.days.index[500:501], np.linspace(-5, 1, 6001)
    found = model_measures(fit, date, 126, np.array([carry])).iloc[0]
    weights = dhng.density(fit.fit.parameters, x - carry, 126, **fit.fit.state(date[0])) * (x[1] - x[0])
    centred = x - weights @ x
    sd, below = np.sqrt(weights @ centred**2), np.cumsum(weights) - weights / 2
    fall, rise = np.interp([-0.2, 0.2], x, below)
    expected = [100 * sd, weights @ centred**3 / sd**3, 100 * fall, 100 * (1 - rise)]
    assert found[["sd", "skewness", "fall", "rise"]].tolist() == pytest.approx(expected, rel=2e-3)


def test_skew_is_turned_into_skewness_and_compared_on_its_own_days(vix_fits, world):
    fit = vix_fits["dhng_vix_full"]
    own = model_measures(fit, fit.days.index[:40], 21)["skewness"]
    observed = observed_measures(100 - 10 * (own - 1), pd.DataFrame(columns=["date", "months"]), every=2)
    (row,) = compare_distributions([fit], world.market, observed, fewest_days=20).facts["rows"]
    assert (row["dates"], row["value"] - row["market"], row["correlation"]) == pytest.approx((20, 1, 1))
    assert compare_distributions([fit], world.market, observed, fewest_days=21).facts["basis"] == "missing"


def test_published_chng_is_judged_on_a_vix_that_it_made(world, config):
    parameters, days = dhng.published_parameters("chng_opt"), world.market[:300]
    h = dhng.filter(parameters, days["total_return"], rate=252 * days["rate"], model="chng").filtered["h"]
    days = days.assign(vix=np.exp(0.05) * dhng.model_vix(parameters, h, np.exp(parameters.zeta), 21, "chng"))
    published = {(table, row, "chng_opt"): 1.0 for table, row in [("4", "vix"), ("S1", "vix")]}
    basis = Basis("proxy", "other days", other_days=True)
    rows = published_chng(parameters, days, basis, published, config["estimation"]).frame.set_index("measure")
    assert rows.loc["rmse_log", "value"] == pytest.approx(5)
    assert rows["published"].isna().tolist() == [False, False, True, True]


@pytest.fixture
def run(world, panel, sample):
    return Run(world.market, world.market[: sample["end"]], REAL, panel, Basis("proxy", "a surface"), {})


def test_the_published_values_price_the_options_that_they_made_to_the_planted_error(run, config, project):
    found = published_options(
        filter_published(run, config["estimation"]), published_numbers(project / "config" / "published.csv")
    )
    rows = found.frame.set_index(["row", "column"]).loc["all"]
    assert rows.loc["dhng_opt", "value"] == pytest.approx(9.1, rel=0.05)
    assert rows.loc["chng_opt", "value"] > 12
    assert rows["published"].tolist() == [22.88, 9.191]
    assert set(rows["basis"]) == {"proxy"}
    assert not filter_published(run._replace(panel=Basis("simulated")), config["estimation"])


@pytest.mark.slow
def test_eta_is_compared_across_fits_that_each_change_one_thing(run, vix_fits, evaluate, sample, config):
    fits = vix_fits | {name: evaluate(name) for name in ("dhng_opt_full", "dhng_opt_early")}
    published = filter_published(run, config["estimation"])["dhng"]
    found = eta_level(run._replace(evaluations=fits), published, sample, config["estimation"])
    rows, days = found.frame.set_index("fit"), fits["dhng_opt_full"].days
    assert rows.loc[["published", "omega_held"], "omega"].tolist() == pytest.approx([1.9e-6] * 2)
    assert -5 < rows.loc["omega_held", "loglik_change"] <= 1e-3  # it is the planted omega
    assert rows.loc["options", "weighted_mean"] == pytest.approx(days["eta"] @ days["h"] / days["h"].sum())
    assert rows.loc["vix_same_years", "eta"] == pytest.approx(
        rows.loc["vix", "eta"]
    )  # the years are the same
