"""The defaults and the variants on real data, against values from separate implementations."""

import json
import re
import warnings

import pandas as pd
import pytest

import dhng


@pytest.fixture(scope="module")
def market(shared_data):
    with warnings.catch_warnings(action="ignore"):
        return dhng.load_data(shared_data / "public")


def fit_to(days, **settings):
    return dhng.fit(days["returns"], days["vix"], rate=days["rate"], **settings)


@pytest.mark.parametrize(
    ("settings", "loglik", "expected"),
    [
        ({}, 40_404.3, {"zeta": 0.193, "first_eta": 1.05}),
        ({"closed_day_weight": "estimated"}, 40_614.5, {"closed_day_weight": 0.548}),
        ({"errors": "student"}, 40_568.0, {"nu": 18.5, "sigma_e": 0.0397, "zeta": 0.154}),
        ({"errors": "student", "closed_day_weight": "estimated"}, 40_816.8, {}),
    ],
)
def test_dhng_and_its_variants_on_the_papers_years(market, settings, loglik, expected):
    fit = fit_to(market.loc["1990":"2021"], **settings)
    assert fit.loglik == pytest.approx(loglik, abs=0.1)
    assert fit.estimates["estimate"][list(expected)].to_dict() == pytest.approx(expected, rel=0.01)


def test_chngs_standard_errors_allow_for_autocorrelation(market):
    fit = fit_to(market.loc["1990":"2021"], model="chng")
    errors = fit.estimates["standard_error"]
    assert fit.loglik == pytest.approx(28_947, abs=1)
    assert errors[["gamma", "beta"]].tolist() == pytest.approx([32.4, 0.020], rel=0.02)
    assert fit.estimation.at_bound == ("omega",)
    assert errors.isna().to_dict() == {name: name == "omega" for name in errors.index}


def test_a_short_window_gives_a_sound_long_run_volatility(market):
    fit = fit_to(market.loc[:"2023"].iloc[-500:])
    assert fit.surface(moneyness=[1.0], days=[252], state=fit.state()).iloc[0, 0] == pytest.approx(
        0.199, abs=0.001
    )


def test_a_second_start_finds_chngs_higher_maximum(market):
    days = market.loc[:"2001"].iloc[-500:]
    fit = fit_to(days, model="chng")
    local = fit_to(days, model="chng", fixed={"gamma": 111})
    assert fit.parameters.gamma == pytest.approx(907, rel=0.01)
    assert fit.loglik - local.loglik == pytest.approx(9.4, abs=0.1)


@pytest.fixture(scope="module")
def chains(shared_data):
    with warnings.catch_warnings(action="ignore"):
        return dhng.read_options(shared_data / "spx-chains-2019")


@pytest.mark.filterwarnings("ignore::dhng.DataWarning")
def test_raw_chains_years_after_the_first_return_give_a_sound_fit(market, chains):
    days = market.loc["2016":"2019-07-31"]
    fit = dhng.fit(days["returns"], options=chains, rate=days["rate"])
    assert fit.converged
    assert fit.rmse == pytest.approx(8.6, abs=0.3)
    assert "kept 336 of" in fit.summary()


@pytest.mark.filterwarnings("ignore::dhng.DataWarning", "ignore::dhng.FitWarning")
def test_unselected_chains_keep_the_markets_level(market, chains):
    days = market.loc["2017":"2019-07-31"]
    is_near = (chains["strike"] / chains["spot"] - 1).abs() < 0.06
    is_kept = (
        is_near & (chains["strike"] % 100 == 0) & (chains["expiry"] - chains["date"]).dt.days.between(14, 60)
    )
    fit = dhng.fit(days["returns"], options=chains[is_kept], rate=days["rate"], select=False)
    assert fit.converged
    assert fit.fitted["model_vol"].mean() == pytest.approx(fit.fitted["market_vol"].mean(), rel=0.04)


@pytest.mark.filterwarnings("ignore::dhng.DataWarning")
def test_the_niftys_raw_chains_keep_their_level_and_the_remedy_for_gamma_keeps_their_skew(
    project, shared_data
):
    folder = shared_data / "nifty"
    config = project / "config" / "markets" / "nifty.yaml"
    quotes = dhng.read_options(sorted(folder.glob("OPTIDX*")), config=config)
    closes = pd.read_csv(folder / "2015-2025.csv", index_col=0, parse_dates=True)["close"][:"2016-03-01"]
    with pytest.warns(dhng.FitWarning, match="gamma has run away") as caught:
        fit = dhng.fit(prices=closes, options=quotes, rate=0.07)
    assert fit.fitted["model_vol"].mean() == pytest.approx(fit.fitted["market_vol"].mean(), rel=0.01)
    advised = float(re.search(r"gamma=(\d+)", str(caught.pop(dhng.FitWarning).message))[1])
    held = dhng.fit(prices=closes, options=quotes, rate=0.07, fixed={"gamma": advised})
    assert held.surface().to_numpy() == pytest.approx(fit.surface().to_numpy(), rel=0.05)


def test_the_remedy_for_a_runaway_eta_ends_it(market):
    days = market.loc["2019-10":"2020-04"]
    with pytest.warns(dhng.FitWarning, match="though eta averages") as caught:
        fit_to(days)
    advised = json.loads(re.search(r"fixed=(\{.*\})", str(caught.pop(dhng.FitWarning).message))[1])
    held = fit_to(days, fixed=advised)
    assert held.estimates.loc["eta", "estimate"] == pytest.approx(held.filtered["eta"].mean(), rel=0.25)
    with pytest.warns(dhng.FitWarning, match="though eta averages"):
        fit_to(days, fixed={"zeta": advised["zeta"]})
