"""The first eta, held parameters, starting values, standard errors and several horizons."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy.linalg import eigvalsh
from scipy.stats import multivariate_normal
from statsmodels.tools.numdiff import approx_hess3

import dhng
from dhng.estimation.engine.coordinates import Coordinates
from dhng.estimation.engine.estimation import estimate
from dhng.estimation.engine.filter import run_filter
from dhng.estimation.engine.likelihood import likelihood_terms
from dhng.estimation.engine.model import Model, reported_values
from dhng.estimation.engine.optimise import Problem
from dhng.estimation.engine.sample import Sample
from dhng.threads import thread_count

HORIZONS = (21, 6, 63)


@pytest.fixture(scope="module")
def sample(returns, vix, rate):
    return Sample(returns.index, (returns - rate / 252).to_numpy(), vix.to_numpy())


def loglik(model, sample):
    return likelihood_terms(model, sample)[0].sum()


@pytest.mark.parametrize(("setting", "eta"), [(1, 1), ("0.8", 0.8), ("zeta", None)])
def test_the_filter_starts_at_the_first_eta(published, sample, setting, eta):
    settings, level = dhng.Settings(first_eta=setting), np.exp(published.zeta)
    for method, expected in (("dhng", eta or level), ("chng", level), ("hng", 1)):
        found = run_filter(Model(method, published, 0.04, settings=settings), sample, 1e-4)
        assert found.eta[0] == pytest.approx(expected)


def test_an_estimated_first_eta_finds_a_planted_one(sample, planted):
    p, shocks = planted.parameters, np.random.default_rng(0).normal(size=sample.dates.size)
    x = [np.log(2.5)]
    for shock in shocks[:-1]:
        x.append(p.zeta + p.phi * (x[-1] - p.zeta) + p.sigma * shock)
    h = run_filter(Model("hng", p), sample, sample.excess_returns.var()).h[1:]
    shifted = replace(sample, vix=dhng.model_vix(p, h, np.exp(x)) * np.exp(0.04 * shocks))
    model, estimation = estimate("dhng", shifted, dhng.Settings(first_eta="estimated"))
    assert abs(model.first_eta - 2.5) < 3.5 * estimation.standard_errors["first_eta"] < 1
    assert estimation.free_parameters == 10


def test_only_a_fit_can_estimate_the_first_eta(published, returns, vix):
    with pytest.raises(dhng.InputError, match="only a fit can estimate it"):
        dhng.filter(published, returns, vix, sigma_e=0.04, first_eta="estimated")


@pytest.mark.parametrize(
    "names", ["gamma", "beta", "alpha zeta omega", "beta alpha gamma", "persistence_p phi sigma_e"]
)
def test_holding_parameters_at_their_estimates_changes_no_other(vix_fit, sample, names):
    free = vix_fit.estimates
    fixed = free["estimate"][names.split()].to_dict()
    model, estimation = estimate("dhng", sample, dhng.Settings(fixed=fixed))
    found = pd.Series(reported_values(model, "vix"))
    assert found[list(fixed)].to_dict() == pytest.approx(fixed, rel=1e-14)
    np.testing.assert_allclose((found - free["estimate"]) / free["standard_error"], 0, atol=0.1)
    assert estimation.free_parameters == 10 - len(fixed)
    assert {*free.index} - {*fixed} - {*estimation.standard_errors} <= {"persistence_p"}
    assert fixed.keys().isdisjoint(estimation.standard_errors)


def test_a_lag_held_at_zero_gives_the_smaller_model(vix_fit, sample):
    model, _ = estimate("dhng", sample, dhng.Settings(ar_order=2, fixed={"phi_2": 0}))
    assert loglik(model, sample) == pytest.approx(vix_fit.loglik, abs=0.01)


def test_a_constant_eta_held_at_1_gives_heston_nandi(sample):
    held, _ = estimate("chng", sample, dhng.Settings(fixed={"eta": 1}))
    plain, _ = estimate("hng", sample, dhng.Settings())
    assert loglik(held, sample) == pytest.approx(loglik(plain, sample), abs=0.01)


def test_every_parameter_may_be_held(planted, sample):
    fixed = planted.parameters.to_dict() | {"sigma_e": 0.04, "first_eta": 1.0}
    model, estimation = estimate("dhng", sample, dhng.Settings(fixed=fixed))
    assert (model.parameters, estimation.free_parameters) == (planted.parameters, 0)


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"vix_horizon": 10**6}, "vix_horizon"),
        ({"vix_horizon": float("nan")}, "vix_horizon"),
        ({"ar_order": 7}, "ar_order"),
        ({"ma_order": "one"}, "ma_order"),
        ({"first_eta": -1}, "first_eta"),
        ({"standard_errors": "sandwich", "hac_lags": 5}, "only with standard_errors='hac'"),
        ({"standard_errors": "hac", "hac_lags": 5000}, "below the 2000 days"),
        ({"fixed": ["gamma"]}, "fixed"),
        ({"fixed": {"gama": 0}}, "did you mean 'gamma'"),
        ({"fixed": {"rho": 0}}, "no parameter 'rho'"),
        ({"fixed": {"sigma_e": 0}}, "must be positive"),
        ({"fixed": {"phi": 1}}, "non-stationary"),
        ({"fixed": {"beta": 0.9, "alpha": 1e-5, "gamma": 200}}, "stationary only below 1"),
        ({"fixed": {"beta": 0.9, "persistence_p": 0.95}}, "drop one"),
    ],
)
def test_impossible_settings_are_refused(sample, settings, message):
    with pytest.raises(dhng.InputError, match=message):
        estimate("dhng", sample, dhng.Settings(**settings))


def test_coordinates_find_a_given_model(published):
    p = replace(published, phi=(1.2, -0.3, 0.05), theta=(-0.3, 0.1))
    given = Model("dhng", p, 0.1, 0.2, dhng.Settings(ar_order=3, ma_order=2, first_eta="estimated"), 1.3)
    coordinates = Coordinates("dhng", given.settings, 1e-4, 5)
    found = coordinates.model(coordinates.nearest(given))
    assert reported_values(found, "options") == pytest.approx(reported_values(given, "options"))


def test_a_nested_start_reaches_the_same_maximum_sooner(vix_fit, sample):
    settings = dhng.Settings(ar_order=2)
    (cold, slow), (warm, quick) = (estimate("dhng", sample, settings, None, s) for s in (None, vix_fit.model))
    assert loglik(warm, sample) == pytest.approx(loglik(cold, sample), abs=0.01)
    assert quick.iterations < slow.iterations


def test_the_covariance_of_derived_values_follows_from_the_others(vix_fit):
    covariance, p = pd.DataFrame(vix_fit.estimation.covariance), vix_fit.parameters
    slopes = pd.Series({"beta": 1, "alpha": p.gamma**2, "gamma": 2 * p.alpha * p.gamma})
    variance = slopes @ covariance.loc[slopes.index, slopes.index] @ slopes
    assert variance**0.5 == pytest.approx(vix_fit.estimates.loc["persistence_p", "standard_error"], rel=1e-4)


def test_default_standard_errors_widen_only_where_errors_are_autocorrelated(sample):
    ratios = {}
    for method in ("chng", "dhng"):
        model, plain = estimate(method, sample, dhng.Settings(standard_errors="sandwich"))
        _, robust = estimate(method, sample, dhng.Settings(), start=model)
        ratios[method] = robust.standard_errors["sigma_e"] / plain.standard_errors["sigma_e"]
    assert ratios["chng"] > 3
    assert ratios["dhng"] == pytest.approx(1, abs=0.1)


@pytest.fixture(scope="module")
def curve(planted, sample):
    """Three indices with ragged starts, from the paper's equations with explicit matrices."""
    p, rng, sample = planted.parameters, np.random.default_rng(1), replace(sample, vix=None)
    h = run_filter(Model("hng", p), sample, sample.excess_returns.var()).h[1:501]
    levels, x, logliks = np.full((500, 3), np.nan), p.zeta, np.zeros(500)
    grid = np.linspace(-2, 2, 41)
    # The squared index is linear in h, so two curves in log eta give it on every day.
    curves = [
        [
            np.polynomial.Chebyshev.fit(grid, dhng.model_vix(p, v, np.exp(grid), n) ** 2, 20)
            for v in (1e-4, 2e-4)
        ]
        for n in HORIZONS
    ]
    for t in range(500):
        quoted, score = np.array([t != 250, t >= 100, t >= 300 and t != 400]) & (t != 250), 0
        if count := quoted.sum():
            near = x + np.array([-1e-3, 0, 1e-3])
            logs = (
                np.log([one(near) * (2 - 1e4 * h[t]) + two(near) * (1e4 * h[t] - 1) for one, two in curves])[
                    quoted
                ]
                / 2
            )
            covariance = 0.04**2 * (0.4 * np.eye(count) + 0.6)
            errors = rng.multivariate_normal(np.zeros(count), covariance)
            levels[t, quoted], slopes = np.exp(logs[:, 1] + errors), logs[:, 2] - logs[:, 0]
            logliks[t] = multivariate_normal.logpdf(errors, cov=covariance)
            weights = np.linalg.solve(covariance, slopes)
            score = weights @ errors / np.sqrt(weights @ slopes)
        x = p.zeta + p.phi * (x - p.zeta) + p.sigma * score
    return Sample(sample.dates[:500], sample.excess_returns[:500], levels, None, HORIZONS), logliks


def test_several_horizons_have_the_likelihood_of_a_vector(planted, sample, curve):
    indices, logliks = curve
    found = run_filter(Model("dhng", planted.parameters, 0.04, 0.6), indices, sample.excess_returns.var())
    np.testing.assert_allclose(found.price_loglik, logliks, atol=1e-3)
    assert indices.days_ahead(21)[-3:].tolist() == list(HORIZONS)


def test_several_horizons_recover_the_errors_law(curve):
    model, estimation = estimate("dhng", curve[0], dhng.Settings())
    for name, truth in (("sigma_e", 0.04), ("rho", 0.6)):
        assert abs(reported_values(model, "vix")[name] - truth) < 3.5 * estimation.standard_errors[name]


def test_a_fit_has_the_same_bytes_on_one_thread_or_two(world, returns, rate, tmp_path):
    options = world.options[world.options["date"] <= returns.index[249]]
    saved = []
    for threads in (1, 2):
        fit = dhng.fit(returns[:250], options=options[options["days"] < 40], rate=rate, threads=threads)
        fit.save(tmp_path / "fit.json")
        saved.append((tmp_path / "fit.json").read_bytes())
    assert fit.converged
    assert saved[0] == saved[1]


@pytest.mark.parametrize(("limit", "threads", "expected"), [("3", None, 3), ("3", 2, 2), ("", 5, 5)])
def test_threads_are_limited_by_the_argument_or_else_the_environment(monkeypatch, limit, threads, expected):
    monkeypatch.setenv("OMP_NUM_THREADS", limit)
    assert thread_count(threads) == expected


@pytest.mark.parametrize("threads", [0, 1.5, "all"])
def test_an_impossible_number_of_threads_is_refused(sample, threads):
    with pytest.raises(dhng.InputError, match="threads must be"):
        estimate("chng", sample, dhng.Settings(), threads=threads)


def test_at_the_truth_the_fisher_information_is_the_curvature(planted, curve):
    def terms(point):
        zeta, alpha, sigma_e, rho = point
        p = replace(planted.parameters, zeta=zeta, alpha=1e-6 * alpha)
        return likelihood_terms(Model("dhng", p, sigma_e, rho), curve[0])

    truth = np.array([planted.parameters.zeta, 1e6 * planted.parameters.alpha, 0.04, 0.6])
    problem = Problem(terms, *np.outer([-np.inf, np.inf, 1e3], np.ones(4)))
    _, information = problem.derivatives(problem.at(truth), 1e-7 * np.eye(4))
    curvature = -approx_hess3(truth, lambda point: terms(point)[0].sum(), 1e-5)
    np.testing.assert_allclose(eigvalsh(information, curvature), 1, atol=0.15)
