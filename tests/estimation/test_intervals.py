"""Default standard errors and the interval for eta, against simulation."""

import numpy as np
import pandas as pd
import pytest
from scipy.signal import lfilter

import dhng
from dhng.estimation.engine.estimation import estimate
from dhng.estimation.engine.filter import run_filter, simulate_prices
from dhng.estimation.engine.model import Model, with_values
from dhng.estimation.engine.sample import Sample

REPLICATIONS = 40


def z_scores(truth, samples, names, **settings):
    """Fit only the named parameters, which keeps many replications quick."""
    values = truth.parameters.to_dict() | {"sigma_e": truth.sigma_e, "first_eta": truth.first_eta}
    idle = () if truth.is_dynamic else ("phi", "sigma", "first_eta")
    fixed = {name: value for name, value in values.items() if name not in (*names, *idle)}
    rows = []
    for sample in samples:
        model, estimation = estimate(
            truth.method, sample, dhng.Settings(fixed=fixed, **settings), start=truth
        )
        found = model.parameters.to_dict() | {"sigma_e": model.sigma_e, "first_eta": model.first_eta}
        rows.append({name: (found[name] - values[name]) / estimation.standard_errors[name] for name in names})
    return pd.DataFrame(rows)


def with_index(returns, logs):
    return Sample(returns.index, returns.to_numpy(), np.exp(logs))


def test_default_intervals_cover_zeta_and_the_first_eta(published, returns):
    """Only a few days inform the first eta, so its plain sandwich is far too small."""
    truth = Model("dhng", published, 0.04, first_eta=2.0)
    blank = with_index(returns[:1000], np.zeros(1000))
    random = np.random.default_rng(0)
    draws = [simulate_prices(truth, blank, blank.excess_returns.var(), random) for _ in range(REPLICATIONS)]
    z = z_scores(truth, [with_index(returns[:1000], each.observed) for each in draws], ["zeta", "first_eta"])
    assert (z.abs() < 1.96).mean().min() >= 0.85
    assert z.std().between(0.7, 1.3).all()


def test_default_intervals_cover_where_errors_are_autocorrelated(published, returns):
    truth = Model("chng", published, 0.1)
    logs = run_filter(truth, with_index(returns, np.zeros(len(returns))), returns.var(ddof=0)).model
    noise = np.random.default_rng(0).normal(0, 0.1 * np.sqrt(1 - 0.9**2), (REPLICATIONS, len(returns)))
    samples = [with_index(returns, logs + errors) for errors in lfilter([1], [1, -0.9], noise)]
    default = z_scores(truth, samples, ["zeta"])
    sandwich = z_scores(truth, samples, ["zeta"], standard_errors="sandwich")
    assert (default["zeta"].abs() < 1.96).mean() >= 0.85
    assert (sandwich["zeta"].abs() < 1.96).mean() < 0.6


def test_the_interval_for_eta_has_the_spread_of_filters_at_drawn_estimates(vix_fit):
    covariance = vix_fit.covariance
    estimates = vix_fit.estimates["estimate"][covariance.index]
    errors = np.sqrt(np.diag(covariance))
    correlation = covariance / np.outer(errors, errors)
    # Draws at a tenth of the errors stay where the filter is linear in the parameters.
    draws = np.random.default_rng(0).multivariate_normal(0 * errors, correlation, 300) * errors / 10
    sample = vix_fit.history.sample(252)
    paths = [
        run_filter(with_values(vix_fit.model, dict(estimates + draw)), sample, vix_fit.first_variance).eta
        for draw in draws
    ]
    interval = vix_fit.eta_interval(0.9)
    reach = np.log(interval["upper"] / interval["eta"])
    np.testing.assert_allclose(reach, 1.645 * 10 * np.log(paths).std(axis=0), rtol=0.15)
    first = vix_fit.estimates.loc["first_eta"]
    assert reach.iloc[0] == pytest.approx(1.645 * first["standard_error"] / first["estimate"], rel=0.01)


def test_given_parameters_have_no_interval_for_eta(published, returns, vix):
    with pytest.raises(dhng.InputError, match="estimate"):
        dhng.filter(published, returns, vix, sigma_e=0.04).eta_interval()
