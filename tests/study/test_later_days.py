"""Nothing that is called out of sample may depend on a later day, or on a fit that has seen one."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from dhng.study.beyond.forecast_intervals import interval_coverage
from dhng.study.beyond.forecasts import vix_rivals
from dhng.study.contests import Referee
from dhng.study.empirical.pricing_errors import rmse_cells
from dhng.study.fits import FitName, daily_series, option_series, paper_fit

DAY = "2008-03-12"


def changed_from(day, market, options):
    """Other prices from `day` on, and other returns and rates after it."""
    market = market.copy()
    market.loc[day:, "vix"] *= 1.3
    market.loc[market.index > day, ["total_return", "rate"]] *= 0.5
    return market, options.assign(
        implied_vol=options["implied_vol"] * np.where(options["date"] < day, 1, 1.3)
    )


def refiltered(fit, market, end):
    return replace(fit, days=daily_series(fit.fit, market, None, end, "total"))


@pytest.mark.parametrize("target", ["vix", "opt"])
def test_an_early_fit_sees_every_day_up_to_the_split_and_none_after_it(world, panel, config, target):
    sample = {"start": "2006-01-03", "end": "2008-12-31", "split": "2007-06-29"}
    name, settings = FitName("chng", target, "early"), config["estimation"] | {"max_iterations": 2}
    market = world.market.copy()
    market.loc["2007-07":, "total_return"] *= 0.5
    one, other = (
        paper_fit(name, days, options if target == "opt" else None, sample, settings)
        for days, options in ((world.market, panel), changed_from("2007-07-02", market, panel))
    )
    assert one.filtered.index[-1] == pd.Timestamp(sample["split"])
    assert (one.parameters, one.loglik) == (other.parameters, other.loglik)


def test_errors_out_of_sample_leave_out_the_splits_own_day(vix_fits, sample):
    fit = vix_fits["dhng_vix_early"]
    days, options, split = fit.days, fit.options, sample["split"]
    days = days.assign(vix=days["model_vix"] + np.where(days.index > split, 2, 50))
    options = options.assign(implied_vol=options["model_vol"] + np.where(options["date"] > split, 0.02, 0.5))
    assert (options["date"] == split).any()
    values = rmse_cells("S2", [replace(fit, days=days, options=options)], ("level",), split)["value"].dropna()
    assert len(values) > 12
    np.testing.assert_allclose(values, 2)


@pytest.mark.parametrize("prices", ["vix", "options"])
def test_no_forecast_knows_a_price_of_its_own_day_or_anything_later(vix_fits, world, panel, sample, prices):
    rows = panel[panel["date"].between("2008-02", "2008-04")]
    # Each contract is quoted again a session later, for the rivals that need yesterday's quote.
    again = rows.assign(
        date=rows["date"].map(world.market.index.to_series().shift(-1)), days=rows["days"] - 1
    )
    quotes = pd.concat([rows, again]).drop_duplicates(["date", "expiry", "strike"], ignore_index=True)

    def forecasts(market, quotes):
        dhng, chng = (refiltered(vix_fits[f"{m}_vix_early"], market, "2008-04-30") for m in ("dhng", "chng"))
        referee = Referee(market, "total", sample | {"end": "2008-04-30"})
        days = referee.days("out")
        if prices == "vix":
            return np.exp(-referee.errors(dhng, chng, days) / 100).mul(market["vix"][days], axis=0)
        quotes = quotes[quotes["date"].isin(days)]
        found = np.exp(-referee.errors(dhng, chng, days, quotes) / 100)
        found = found.mul(quotes["implied_vol"].to_numpy(), axis=0)
        return found.assign(held_out=option_series(dhng.fit, dhng.days, quotes)["model_vol"].to_numpy())

    one, other = forecasts(world.market, quotes), forecasts(*changed_from(DAY, world.market, quotes))
    known = one.index <= DAY
    assert len(one.columns) == {"vix": 7, "options": 8}[prices]
    assert one.loc[[DAY]].notna().any().all()
    # Option prices share a quadrature rule, which is chosen to suit all of the days.
    pd.testing.assert_frame_equal(one[known], other[known], rtol=1e-5, atol=0)
    assert ((one / other - 1).abs()[~known].max() > 0.01).all()


def test_the_index_is_scored_by_the_early_fits_out_of_sample_and_the_full_ones_in_it(vix_fits, world, sample):
    referee = Referee(world.market, "total", sample)
    rows = vix_rivals(vix_fits, referee, 5)["rivals_vix"].frame.set_index(["window", "rival"])
    for window, fitted, first in (("out", "early", "2008"), ("in", "full", "2005")):
        for model, column in (("dhng", "model"), ("chng", "benchmark")):
            days = vix_fits[f"{model}_vix_{fitted}"].days[first:]
            errors = 100 * np.log(days["vix"] / days["model_vix"])
            found = rows.loc[(window, "chng"), [f"{column}_rmse", f"{column}_bias", "count"]]
            assert found.tolist() == pytest.approx([np.sqrt((errors**2).mean()), errors.mean(), errors.size])


def test_an_interval_knows_nothing_of_the_days_that_it_forecasts(vix_fits, world, sample):
    market = world.market[:"2008-01-08"]  # five days after the split, so one forecast of five days ahead
    changed = market.copy()
    changed.loc["2008":, "total_return"] = -0.04
    changed.loc["2008":, "vix"] *= 1.5
    changed.loc["2008-01-08", "vix"] = 500
    one, other = (
        interval_coverage([vix_fits["dhng_vix_early"]], days, "total", sample["split"], (5,), (0.8,), 1).frame
        for days in (market, changed)
    )
    assert one["width"].item() == other["width"].item() > 0
    assert other.loc[0, ["forecasts", "coverage", "below", "above"]].tolist() == [1, 0, 0, 100]
