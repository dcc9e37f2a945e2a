from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy.stats import norm

import dhng
from dhng.study.beyond.forecasts import vix_rivals, weekday_effects
from dhng.study.cells import Basis
from dhng.study.contests import Referee
from dhng.study.evidence.hedging import hedging_errors
from dhng.study.evidence.holdout import holdout_rivals
from dhng.study.evidence.option_scores import option_rivals
from dhng.study.fits import NO_OPTIONS, Unavailable

REAL = Basis("real")


@pytest.fixture(scope="module")
def referee(world, sample):
    return Referee(world.market, "total", sample)


@pytest.fixture(scope="module")
def fits(vix_fits):
    """The fits to the index stand in for those to options."""
    real = {name: replace(fit, panel=REAL) for name, fit in vix_fits.items()}
    twins = {
        name.replace("vix", "opt"): replace(fit, name=fit.name._replace(target="opt"))
        for name, fit in real.items()
    }
    return real | twins


@pytest.fixture(scope="module")
def followed(fits, panel, world):
    """Options at the early DHNG fit's own volatilities, each quoted again a session later."""
    rows = panel[panel["date"].between("2007-06", "2008-12-30")].groupby("date").head(2)
    dates = rows["date"].map(world.market.index.to_series().shift(-1))
    forward = rows["forward"] * np.exp(dates.map(world.market["total_return"] - world.market["rate"]))
    later = rows.assign(date=dates, forward=forward, days=rows["days"] - 1, selected=False)
    # A new strike each day, so that no contract is selected twice.
    strike = rows["strike"] + 1e-6 * np.arange(len(rows))
    quotes = pd.concat(
        [rows.assign(selected=True, strike=strike), later.assign(strike=strike)], ignore_index=True
    )
    fit = fits["dhng_vix_early"]
    state = {name: quotes["date"].map(fit.days[name]) for name in ("h", "eta")}
    prices = dhng.price_options(
        fit.fit.parameters, "call", quotes.forward, quotes.strike, quotes.days, 0, **state
    )
    return quotes.assign(implied_vol=prices["implied_vol"], years=quotes["days"] / 252)


def test_the_rivals_out_of_sample_are_fitted_up_to_the_split(fits, referee, world):
    found = vix_rivals(fits, referee, 20)
    rows = found["rivals_vix"].frame.set_index(["window", "rival"]).loc["out"]
    change, returns = np.log(world.market["vix"]).diff(), world.market["total_return"]
    line = np.polyfit(returns["2005-01-04":"2007"], change["2005-01-04":"2007"], 1)
    errors = 100 * (change - np.polyval(line, returns))["2008":"2008"]
    expected = [np.sqrt((errors**2).mean()), errors.mean(), errors.size]
    assert rows.loc["return_line", ["benchmark_rmse", "benchmark_bias", "days"]].tolist() == pytest.approx(
        expected
    )
    assert rows.loc["yesterday", "first"] == "2008-01-02"
    assert rows.loc["yesterday", "statistic"] > 2
    assert rows.index[rows["best"]].tolist() == [
        rows["benchmark_rmse"].drop("yesterday_plus_change").idxmin()
    ]
    tests = found["vix_forecasts"].frame.set_index(["model", "benchmark"])
    assert tests.loc[("DHNG[VIX]", "random walk with return"), "benchmark_rmse"] == pytest.approx(expected[0])
    assert tests.loc[("CHNG[VIX]", "random walk"), "model_rmse"] == rows.loc["chng", "benchmark_rmse"]
    assert found["later_days"].frame["first"].unique().tolist() == ["2009-01-02"]
    assert vix_rivals(fits, replace(referee, fewest_days=500), 20)["later_days"].facts["basis"] == "missing"


def test_weekday_means_are_taken_out_of_the_autocorrelations():
    days = pd.bdate_range("2020-01-06", periods=2000)
    errors = pd.Series(np.random.default_rng(0).normal(size=2000) + 3 * (days.day_of_week == 0), days)
    found = weekday_effects(errors, 50)
    assert list(found["means"].values()) == pytest.approx([3, 0, 0, 0, 0], abs=0.15)
    assert found["outside"] == 50
    assert found["outside_without_means"] <= 5


def test_each_set_of_quotes_is_scored(fits, followed, referee):
    quotes = followed.assign(
        implied_vol=followed["implied_vol"] * np.where(followed["selected"], 1, np.exp(0.1))
    )
    found = option_rivals(fits, quotes, referee, REAL)
    rows = found["option_scores"].frame.set_index(["window", "model", "quotes"])["rmse"].sort_index()["later"]
    expected = {"selected": 0, "all": 10 * np.sqrt(0.5), "repeated": 10}
    assert rows["DHNG[Opt]"].to_dict() == pytest.approx(expected, abs=0.02)
    later, first = (quotes.loc[quotes["selected"] == flag].reset_index() for flag in (False, True))
    errors = 100 * np.log(later["implied_vol"] / first["implied_vol"])[later["date"] > "2008"]
    assert rows["same contract", "repeated"] == pytest.approx(np.sqrt((errors**2).mean()))
    daily = np.log(first["implied_vol"]).groupby(first["date"]).mean()
    errors = 100 * (np.log(first["implied_vol"]) - first["date"].map(daily.shift()))[first["date"] > "2008"]
    assert rows["previous day", "selected"] == pytest.approx(np.sqrt((errors**2).mean()))
    tests = found["option_forecasts"].frame[["target", "model", "benchmark"]].agg(" ".join, axis=1).tolist()
    assert tests == ["options DHNG[Opt] CHNG[Opt]", "options DHNG[VIX] CHNG[VIX]", "vix DHNG[Opt] CHNG[Opt]"]


@pytest.mark.slow
def test_fits_to_options_are_scored_only_on_days_that_have_some(fits, followed, referee):
    quotes = followed[followed["date"] < "2008-07"]
    rows = option_rivals(fits, quotes, referee, REAL)["rivals_options"].frame
    assert set(rows.loc[rows["prices"] == "vix", "last"]) == {"2008-06-30"}
    absent = {name: replace(fit, fit=Unavailable(NO_OPTIONS)) for name, fit in fits.items()}
    found = option_rivals(absent, quotes[:0], referee, Basis("missing", NO_OPTIONS))
    assert {exhibit.facts["basis"] for exhibit in found.values()} == {"missing"}


def test_held_out_options_meet_yesterdays_index(fits, followed, referee, world):
    points = followed[followed["selected"]].assign(source="mine")
    level = points["date"].map(world.market["vix"].shift()) / 100
    table_2 = {
        (f"delta_{row}", "implied_vol"): 20.0 for row in ("0.3-0.4", "0.4-0.5", "0.5-0.6", "0.6-0.7", "ge0.7")
    }
    table_2 |= {("delta_lt0.3", "implied_vol"): 10.0, ("vix", "mean"): 25.0}
    pair, sources = (fits["dhng_vix_early"], fits["chng_vix_early"]), [{"source": "mine", "basis": "real"}]
    for rival, ratio in (("table_2_index", np.where(points["delta"] < 0.3, 0.4, 0.8)), ("scaled_index", 0.9)):
        rows = holdout_rivals(
            *pair, points.assign(implied_vol=ratio * level), sources, table_2, referee
        ).frame
        assert rows.set_index("rival").loc[rival, "benchmark_rmse"] == pytest.approx(0, abs=1e-9)
    assert holdout_rivals(*pair, points[:0], [], {}, referee).facts["basis"] == "missing"


def test_the_true_models_hedge_beats_blacks(fits, followed, referee):
    fit = fits["dhng_opt_early"]
    rows = hedging_errors(fit, followed, referee).frame.set_index("rival")
    later, first = (followed.loc[followed["selected"] == flag].reset_index() for flag in (False, True))
    state = {name: first["date"].map(fit.days[name]) for name in ("h", "eta")}
    own = dhng.price_options(
        fit.fit.parameters, "call", first.forward, first.strike, first.days, 0, **state, greeks=True
    )

    def black(quotes):
        vol = quotes["implied_vol"] * np.sqrt(quotes["years"])
        d1 = np.log(quotes["forward"] / quotes["strike"]) / vol + vol / 2
        return quotes["forward"] * norm.cdf(d1) - quotes["strike"] * norm.cdf(d1 - vol), norm.cdf(d1)

    def rmse(hedge):
        errors = black(later)[0] - black(first)[0] - hedge * (later["forward"] - first["forward"])
        return 100 * np.sqrt(((errors / first["forward"])[later["date"] > "2008"] ** 2).mean())

    assert rows["model_rmse"].tolist() == pytest.approx([rmse(black(first)[1])] * len(rows))
    for hedge, column in (
        ("delta", "delta"),
        ("hedge_ratio", "hedge_ratio"),
        ("black_plus_correction", "hedge_ratio"),
    ):
        assert rows.loc[hedge, "benchmark_rmse"] == pytest.approx(rmse(own[column]), rel=1e-3)
    assert rows.loc["hedge_ratio", "ratio"] < 1 < rows.loc["delta", "ratio"]


def test_no_later_day_reaches_an_earlier_hedge(fits, followed, referee):
    shorter = replace(referee, sample={**referee.sample, "end": "2008-06-13"})
    changed = followed.assign(
        implied_vol=followed["implied_vol"] * np.where(followed["date"] > "2008-06-13", 2, 1)
    )
    one, other = (
        hedging_errors(fits["dhng_opt_early"], quotes, shorter).frame for quotes in (followed, changed)
    )
    assert len(one) == 9
    pd.testing.assert_frame_equal(one, other)
