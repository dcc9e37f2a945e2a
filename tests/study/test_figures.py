"""The numbers behind the empirical figures."""

from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import dhng
from dhng.pricing.forward import forward_prices
from dhng.study.cells import Basis
from dhng.study.run_data import ByFit, FitSeries
from dhng.study.section1_kernel.figure_1_density_ratios import (
    RETURNS_SHOWN,
    choose_years,
    density_ratios,
    market_curves,
)
from dhng.study.section1_kernel.return_densities import (
    chng_log_ratio,
    return_spread,
    smile_density,
    smoothed_histogram,
)
from dhng.study.section4_empirical.figure_5_eta import eta_paths
from dhng.study.section4_empirical.figure_6_tracking import model_against_market
from dhng.study.section4_empirical.figure_7_autocorrelations import autocorrelations, error_autocorrelations
from dhng.study.section4_empirical.figure_overview import overview
from dhng.study.section4_empirical.figure_s1_realized import realized_ratio
from dhng.study.section4_empirical.figure_s2_prediction_errors import variance_forecasts


def test_autocorrelations_pair_sessions_and_pass_over_gaps():
    values = np.random.default_rng(0).normal(size=300).cumsum()
    values[1::2] = np.nan
    centred = values[::2] - values[::2].mean()
    by_hand = [np.nan, centred[1:] @ centred[:-1], np.nan, centred[2:] @ centred[:-2]] / (centred @ centred)
    assert autocorrelations(values, 4) == pytest.approx(by_hand, nan_ok=True)


def test_the_figures_of_the_fits_give_each_model_its_own_series(vix_fits):
    fits = ByFit({name: FitSeries(one.name, one.days, one.market, None) for name, one in vix_fits.items()})
    tracked = model_against_market(fits).frame
    correlations = error_autocorrelations(fits).facts["series"]["vix"]
    for model in ("chng", "dhng"):
        fit = vix_fits[f"{model}_vix_full"]
        assert tracked.loc[tracked["model"] == model, "model_vol"].tolist() == fit.days["model_vix"].tolist()
        assert overview(fits).frame[model].tolist() == fit.days["model_vix"].tolist()
        assert correlations[f"{model}_first"] == pytest.approx(fit.vix_errors.autocorr(), abs=0.01)
    paths = eta_paths(fits)
    assert paths.frame["eta"].tolist() == vix_fits["dhng_vix_full"].days["eta"].tolist()
    assert list(paths.facts["series"]) == ["vix"]
    assert (correlations["first"], correlations["last"]) == ("2005-01-03", "2008-12-31")


def test_figure_1s_market_curve_is_the_log_ratio_of_two_known_normal_laws():
    """Returns have a constant variance and a mean of half a monthly standard deviation. The smile is flat."""
    days = 21
    variance = 1e-4
    deviation = np.sqrt(days * variance)
    mean = deviation / 2
    parameters = dhng.Parameters(lambda_=0.0, omega=variance, beta=0.0, alpha=0.0, gamma=0.0)
    shocks = np.random.default_rng(0).standard_normal(100_000)
    returns = mean / days + np.sqrt(variance) * (shocks - shocks.mean())
    garch = SimpleNamespace(
        parameters=parameters, filtered=pd.DataFrame({"return": returns, "rate": 0.0, "h": variance})
    )
    total_vol = 1.2 * deviation
    smile = pd.DataFrame({"days": days, "log_strike": np.linspace(-0.2, 0.2, 21), "total_vol": total_vol})
    ((_, curve),) = market_curves({0: smile}, garch)
    assert return_spread(parameters, variance, days) == pytest.approx(deviation)
    points = RETURNS_SHOWN * deviation
    exact = stats.norm.logpdf(points, -(total_vol**2) / 2, total_vol) - stats.norm.logpdf(
        points, mean, deviation
    )
    central = np.abs(RETURNS_SHOWN) < 1.5
    assert curve[central] == pytest.approx(exact[central], abs=0.1)


def test_variance_forecasts_are_unbiased_under_the_model(published):
    paths = dhng.simulate_paths(published, 2000, 1e-4, 1.0, paths=20, measure="P").h
    found = pd.concat(variance_forecasts(published, pd.Series(h), 21).dropna() for h in paths)
    assert found["outcome"].iloc[0] == pytest.approx(paths[0, :21].mean())
    assert np.polyfit(found["forecast"], found["outcome"], 1)[0] == pytest.approx(1, abs=0.1)


def test_the_model_free_ratio_when_variance_follows_an_exact_autoregression():
    days = pd.bdate_range("2000-01-01", "2002-12-31")
    month = 12 * (days.year - 2000) + days.month - 1
    variance = 200 + 400 * 0.8 ** month.to_numpy()
    returns = np.sqrt(variance / 12e4 / pd.Series(month).groupby(month).transform("size").to_numpy())
    market = pd.DataFrame({"price_return": returns, "vix": np.sqrt(1.5 * (40 + 0.8 * variance))}, days)
    assert realized_ratio(market, Basis("real")).frame["ratio"].tolist() == pytest.approx([1.5] * 36)


def test_a_smile_of_model_prices_gives_back_the_models_density(published):
    strikes, points = np.linspace(-0.2, 0.08, 40), np.linspace(-0.1, 0.04, 8)
    vols = forward_prices(published, np.exp(strikes), 21, 1.2e-4, 1.2).total_vol
    assert smile_density(strikes, vols, points, 6) == pytest.approx(
        dhng.density(published, points, 21, 1.2e-4, 1.2), rel=0.02
    )
    assert np.isnan(smile_density(strikes, vols, np.array([0.09]), 6)).all()


def test_chngs_ratio_is_that_of_the_librarys_densities(published):
    model, points = replace(published, sigma=0.0), np.linspace(-0.12, 0.08, 6)
    neutral, physical = (dhng.density(model, points, 21, 1e-4, np.exp(model.zeta), measure=m) for m in "QP")
    assert chng_log_ratio(model, 1e-4, 21, points) == pytest.approx(np.log(neutral / physical), abs=1e-6)


def test_smoothing_a_normal_sample_does_not_widen_it():
    values, points = stats.norm.ppf(np.arange(0.5, 2000) / 2000), np.linspace(-2, 2, 5)
    assert smoothed_histogram(values, points, 0.5) == pytest.approx(stats.norm.pdf(points), rel=0.01)


def test_years_without_chains_give_way_and_no_chains_say_so(world, vix_fits):
    assert choose_years([2001, 2002], [2019]) == [2019]
    assert choose_years([2001, 2005], range(2004, 2010)) == [2005, 2007]
    chng = vix_fits["chng_vix_full"]
    with pytest.raises(dhng.InputError, match=r"figures\.density_ratios\.fewest_strikes"):
        density_ratios(
            world.options, world.market, "total", Basis("real"), chng, years=[2005], fewest_strikes=8
        )
