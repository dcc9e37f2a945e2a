from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from dhng.arrays import rms
from dhng.study.additions.rivals import (
    Comparison,
    ForecastScorer,
    model_pair,
    option_rivals,
    rivals_exhibit,
    vix_rivals,
)
from dhng.study.cells import Basis


@pytest.fixture(scope="module")
def on_the_vix(vix_fits, scorer):
    return vix_rivals(vix_fits, scorer)


def test_a_rival_out_of_sample_is_fitted_up_to_the_split(on_the_vix, world):
    change = np.log(world.market["vix"]).diff()
    returns = world.market["total_return"]
    line = np.polyfit(returns["2005-01-04":"2007"], change["2005-01-04":"2007"], 1)
    errors = 100 * (change - np.polyval(line, returns))["2008":"2008"]
    found = on_the_vix.frame.set_index(["window", "rival"]).loc["out", "return_line"]
    expected = [rms(errors), errors.mean(), errors.size]
    assert found[["benchmark_rmse", "benchmark_bias", "days"]].tolist() == pytest.approx(expected)


@pytest.mark.parametrize(("window", "fitted", "first"), [("in", "full", "2005"), ("out", "early", "2008")])
def test_each_window_is_scored_by_its_own_fits(on_the_vix, vix_fits, window, fitted, first):
    found = on_the_vix.frame.set_index(["window", "rival"]).loc[window, "chng"]
    for model, side in (("dhng", "model"), ("chng", "benchmark")):
        errors = 100 * vix_fits[f"{model}_vix_{fitted}"].vix_errors[first:]
        assert found[[f"{side}_rmse", "count"]].tolist() == pytest.approx([rms(errors), errors.size])


def test_a_window_without_days_or_fits_is_left_out(on_the_vix, vix_fits, world, sample):
    firsts = {row["window"]: row["first"] for row in on_the_vix.facts["best"]}
    assert (firsts["out"], firsts["after"]) == ("2008-01-02", "2009-01-02")
    full_fits = {name: fit for name, fit in vix_fits.items() if name.endswith("full")}
    found = vix_rivals(full_fits, ForecastScorer(world.market[: sample["end"]], "total", sample))
    assert set(found.frame["window"]) == {"in"}


def test_the_best_rival_uses_no_model_covers_the_quotes_and_shares_them_with_both_models():
    sizes = {
        "model_vol": 3,
        "chng": 9,
        "yesterday_plus_change": 1,
        "yesterday": 2,
        "ad_hoc": 4,
        "scaled_index": 5,
    }
    errors = pd.DataFrame(sizes, pd.bdate_range("2020-01-01", periods=100), dtype=float)
    errors.iloc[:50, errors.columns.get_loc("yesterday")] = np.nan
    errors.iloc[0] = [100, 100, 1, np.nan, np.nan, 5]
    exhibit = rivals_exhibit([Comparison("all", "out", "DHNG[Opt]", errors, Basis("real"))], Basis("real"))
    (best,) = exhibit.facts["best"]
    assert [best[key] for key in ("rival", "count")] == ["ad_hoc", 99]
    assert [best[f"{side}_rmse"] for side in ("dhng", "chng", "rival")] == [3, 9, 4]
    assert exhibit.frame.loc[exhibit.frame["best"], "rival"].tolist() == ["ad_hoc"]


def test_each_set_of_quotes_is_scored_against_rivals_that_see_only_options(option_fits, followed, scorer):
    is_selected = followed["selected"]
    quotes = followed.assign(implied_vol=followed["implied_vol"] * np.where(is_selected, 1, np.exp(0.1)))
    frame = option_rivals(option_fits, quotes, scorer, is_surface=False).frame
    assert set(frame["rival"]) == {"chng", "yesterday", "yesterday_plus_change", "ad_hoc"}
    rows = frame[frame["window"] == "out"].set_index(["rival", "prices"])
    expected = {"selected": 0, "all": 10 * np.sqrt(0.5), "repeated": 10}
    assert rows.loc["ad_hoc", "model_rmse"].to_dict() == pytest.approx(expected, abs=0.02)
    later = quotes[~is_selected]
    changes = 100 * np.log(later["implied_vol"] / quotes.loc[is_selected, "implied_vol"].to_numpy())
    assert rows.loc[("yesterday", "repeated"), "benchmark_rmse"] == pytest.approx(
        rms(changes[later["date"] > "2008"])
    )


@pytest.mark.parametrize("prices", ["vix", "options"])
def test_no_forecast_knows_a_price_of_its_own_day_or_anything_later(
    vix_fits, world, followed, sample, prices
):
    day = "2008-03-12"
    sample = sample | {"end": "2008-04-30"}
    market = world.market[: sample["end"]]
    quotes = followed[followed["date"].between("2008-02", sample["end"])]
    changed_market = market.copy()
    changed_market.loc[day:, "vix"] *= 1.3
    changed_market.loc[market.index > day, ["total_return", "rate"]] *= 0.5
    changed_quotes = quotes.assign(implied_vol=quotes["implied_vol"] * np.where(quotes["date"] < day, 1, 1.3))

    def forecasts(market, quotes):
        scorer = ForecastScorer(market, "total", sample)
        pair = scorer.filtered_to_the_last_day(model_pair(vix_fits, "vix_early"))
        days = scorer.days("out")
        if prices == "vix":
            return np.exp(-scorer.errors(pair, days) / 100).mul(market["vix"][days], axis=0)
        return np.exp(-scorer.errors(pair, days, quotes) / 100).mul(quotes["implied_vol"].to_numpy(), axis=0)

    one = forecasts(market, quotes)
    other = forecasts(changed_market, changed_quotes)
    is_known = one.index <= day
    assert one.loc[[day]].notna().any().all()
    # Option prices share a quadrature rule, which is chosen to suit all of the days.
    pd.testing.assert_frame_equal(one[is_known], other[is_known], rtol=1e-5, atol=0)
    assert ((one / other - 1).abs()[~is_known].max() > 0.01).all()


def test_another_split_moves_the_days_that_are_out_of_sample(scorer):
    days = replace(scorer, sample={**scorer.sample, "split": "2006-06-30"}).days("out")
    assert (f"{days[0]:%Y-%m-%d}", f"{days[-1]:%Y-%m-%d}") == ("2006-07-03", "2008-12-31")
