import numpy as np
import pandas as pd
import pytest

import dhng


def assert_recovered(result, truth):
    """Each of about ten estimates within 3.5 standard errors: under 1% of samples would fail by chance."""
    assert result.converged
    estimates = result.estimates.loc[list(truth)]
    distances = (estimates["estimate"] - pd.Series(truth)) / estimates["standard_error"]
    assert (distances.abs() < 3.5).all(), distances
    assert estimates.loc["gamma", "standard_error"] < 0.2 * truth["gamma"]


def test_the_vix_recovers_the_planted_parameters(vix_fit, planted):
    assert_recovered(vix_fit, planted.parameters.to_dict() | {"sigma_e": planted.vix_error})


def test_options_recover_the_planted_parameters(world, returns, rate, planted):
    assert_recovered(dhng.fit(returns, options=world.options, rate=rate), planted.to_dict())


def test_returns_alone_give_heston_nandi(returns, rate, planted):
    result = dhng.fit(returns, rate=rate)
    assert (result.model.method, result.target, result.converged) == ("hng", "returns", True)
    assert result.loglik > dhng.filter(planted.parameters, returns, rate=rate).loglik
    value, error = result.estimates.loc["persistence_p"]
    assert abs(value - planted.parameters.persistence) < 3.5 * error


def test_each_wider_model_fits_at_least_as_well(returns, vix, rate, vix_fit):
    hng, chng = (dhng.fit(returns, vix, rate=rate, model=model) for model in ("hng", "chng"))
    restricted = dhng.fit(returns, vix, rate=rate, omega="zero")
    arma = dhng.fit(returns, vix, rate=rate, ma_order=1)
    assert hng.loglik < chng.loglik < restricted.loglik < vix_fit.loglik < arma.loglik + 1e-3
    assert restricted.parameters.omega == 0
    value, error = arma.estimates.loc["theta"]
    assert abs(value) < 3.5 * error


def test_a_fit_that_stops_early_says_so(returns, vix, tmp_path):
    with pytest.warns(dhng.ConvergenceWarning, match="within 2 iterations"):
        result = dhng.fit(returns, vix, max_iterations=2)
    assert not result.converged
    assert "DID NOT CONVERGE" in result.summary()
    assert result.estimates["standard_error"].isna().all()
    result.save(tmp_path / "fit.json")
    for opening in (dhng.load, dhng.load_parameters):
        with pytest.warns(dhng.ConvergenceWarning):
            opening(tmp_path / "fit.json")


@pytest.mark.filterwarnings("ignore::dhng.DataWarning")
def test_the_first_eta_is_that_of_the_first_day_with_prices(world, returns, vix, rate):
    fit = dhng.fit(returns, vix[1200:], rate=rate)
    value, error = fit.estimates.loc["first_eta"]
    assert fit.filtered["eta"].iloc[1200] == pytest.approx(value)
    assert abs(value - world.state["eta"].iloc[1200]) < 3.5 * error < 1
    np.testing.assert_allclose(fit.filtered["eta"][:1200], np.exp(fit.parameters.zeta))
    revised = fit.update(returns, rate=rate.mask(rate.index == rate.index[100], 0.05))
    np.testing.assert_allclose(revised.filtered["eta"], fit.filtered["eta"], rtol=1e-6)


def test_a_fit_records_that_it_was_given_no_rate(returns, vix_fit, tmp_path):
    dhng.fit(returns).save(tmp_path / "fit.json")
    assert "no rate was given" in dhng.load(tmp_path / "fit.json").summary()
    assert "no rate was given" not in vix_fit.summary()


def test_closes_indexed_by_symbol_and_date_give_the_same_fit(returns):
    closes = 100 * np.exp(returns[:300].cumsum())
    stacked = pd.concat({"INDEX": closes}, names=["symbol", "date"])
    assert dhng.fit(prices=stacked).loglik == dhng.fit(prices=closes).loglik
