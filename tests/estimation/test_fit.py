import numpy as np
import pandas as pd
import pytest

import dhng
from tests.reading import load_market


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


@pytest.mark.parametrize(
    ("model", "loglik", "at_bound"), [("chng", 28_947, ("omega",)), ("dhng", 40_404, ())]
)
def test_real_fits_reach_an_independent_prototypes_likelihood(shared_data, model, loglik, at_bound):
    market = load_market(shared_data / "public").frame.loc["1990":"2021"]
    result = dhng.fit(market["total_return"], market["vix"], rate=252 * market["rate"], model=model)
    assert result.loglik == pytest.approx(loglik, abs=5)
    assert result.estimation.at_bound == at_bound
    assert np.isnan(result.estimates.loc["omega", "standard_error"]) == bool(at_bound)
    assert result.estimates["standard_error"].drop("omega").notna().all()
