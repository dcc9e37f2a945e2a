"""An unsound fit is put right or gets a warning, and a sound one is left alone."""

import warnings

import numpy as np
import pandas as pd
import pytest

import dhng


def fit_with_codes(*data, **keywords):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        fit = dhng.fit(*data, **keywords)
    return fit, [w.message.finding.code for w in caught if w.category is dhng.FitWarning]


@pytest.fixture(scope="module")
def far_start(published, returns):
    """Invented: eta starts at 5 times its long-run level, and reverts with phi = 0.95."""
    days, random = returns[:500], np.random.default_rng(0)
    x = [np.log(5)]
    for shock in random.normal(0, 0.06, len(days) - 1):
        x.append(0.95 * x[-1] + shock)
    true = dhng.Parameters(**vars(published) | {"zeta": 0.0, "phi": 0.95, "sigma": 0.06})
    return days, dhng.model_vix(true, dhng.filter(true, days).filtered["h"], np.exp(x))


def test_a_first_day_far_from_the_mean_does_not_pull_zeta_away(far_start):
    fit, codes = fit_with_codes(*far_start)
    assert codes == []
    assert fit.estimates.loc["eta", "estimate"] == pytest.approx(1, abs=0.15)
    assert fit.estimates.loc["first_eta", "estimate"] == pytest.approx(5, rel=0.1)


def test_a_users_own_first_eta_stands_with_a_warning(far_start):
    with pytest.warns(dhng.FitWarning, match='though eta averages .*; say first_eta="estimated"'):
        fit = dhng.fit(*far_start, first_eta="zeta")
    assert fit.model.first_eta is None
    assert "UNSOUND: phi is" in fit.summary()


def test_a_sound_fit_has_no_doubts(vix_fit):
    assert "UNSOUND" not in vix_fit.summary()
    mean = np.log(vix_fit.fitted["market_vol"] / vix_fit.fitted["model_vol"]).mean()
    assert f"Mean error, market less model, times 100: {100 * mean:z.3f}" in vix_fit.summary()


@pytest.mark.parametrize("held", [{"beta": 0}, {"alpha": 0, "gamma": 0, "beta": 0}])
def test_starting_values_respect_held_parameters(returns, vix, vix_fit, held):
    own, from_free = (fit_with_codes(returns[:500], vix, fixed=held, start=s)[0] for s in (None, vix_fit))
    assert own.converged
    assert own.loglik > from_free.loglik - 0.01


def test_held_values_that_leave_no_usable_model_end_in_a_warning(returns, vix):
    with pytest.warns(dhng.ConvergenceWarning):
        dhng.fit(returns[:500], vix, fixed={"beta": 0, "omega": 0}, max_iterations=30)


def test_sigma_at_zero_holds_phi_and_gives_a_constant_eta(returns, vix):
    with pytest.warns(dhng.FitWarning, match="phi would have no effect"):
        fit = dhng.fit(returns, vix, fixed={"sigma": 0})
    constant = dhng.fit(returns, vix, model="chng")
    assert fit.converged
    assert (fit.loglik, fit.aic) == pytest.approx((constant.loglik, constant.aic), abs=0.02)


def at_the_money(vix, slope):
    """Invented quotes whose term structure has this slope, and whose level is common to the day."""
    rows = pd.MultiIndex.from_product([vix.index, (10, 30, 60)], names=["date", "days"]).to_frame(index=False)
    vols = vix[rows["date"]].to_numpy() / 100 * (rows["days"] / 21) ** slope
    noise = np.exp(np.random.default_rng(0).normal(0, 0.003, len(rows)))
    return rows.assign(strike=1.0, forward=1.0, implied_vol=vols * noise)


def test_a_bias_that_a_high_rho_hides_is_named_with_its_remedy():
    market = dhng.simulated_data(300).market
    vix = market["vix"] * np.exp(0.3 * np.sin(np.arange(300) / 20))
    data = {"returns": market["returns"], "options": at_the_money(vix, 0.1), "model": "chng"}
    with pytest.warns(dhng.FitWarning, match=r'\d\d% above the market.*fixed=\{"rho": 0\}'):
        dhng.fit(**data)
    assert "bias" not in fit_with_codes(**data, fixed={"rho": 0})[1]


@pytest.mark.parametrize(
    ("held", "code"),
    [
        ({"alpha": 1e-9, "lambda": 3}, "runaway_gamma"),
        ({"omega": 1e-4, "persistence_p": 0.95}, "runaway_variance"),
    ],
)
def test_an_estimate_that_has_run_away_is_named(returns, vix, held, code):
    fit, codes = fit_with_codes(returns[:500], vix, model="chng", fixed=held)
    assert code in codes, fit.summary()


@pytest.fixture(scope="module")
def real(shared_data):
    with warnings.catch_warnings(action="ignore"):
        return dhng.load_data(shared_data / "public")


def check_window(real, length, year):
    days = real.loc[: str(year)].iloc[-length:]
    fit, codes = fit_with_codes(days["returns"], days["vix"], rate=days["rate"])
    estimates = fit.estimates["estimate"]
    assert fit.converged
    assert codes == []
    assert estimates["phi"] < 0.998
    assert 0.5 < estimates["eta"] / fit.filtered["eta"].mean() < 2
    return fit


@pytest.mark.parametrize(("length", "year", "mean_eta"), [(1000, 2008, 1.55), (2000, 2016, 1.17)])
def test_real_windows(real, length, year, mean_eta):
    fit = check_window(real, length, year)
    assert fit.estimates.loc["eta", "estimate"] == pytest.approx(mean_eta, abs=0.01)


@pytest.mark.slow
@pytest.mark.parametrize("length", [500, 1000, 1500, 2000])
def test_real_windows_of_every_other_year(real, length):
    for year in range(real.index[length].year, 2026, 2):
        check_window(real, length, year)
