from dataclasses import replace

import numpy as np
import pytest
from scipy.stats import multivariate_normal, norm

import dhng
from dhng.estimation.engine.filter import run_filter
from dhng.estimation.engine.likelihood import likelihood_terms
from dhng.estimation.engine.model import Model
from dhng.estimation.engine.sample import Sample, make_panel
from dhng.pricing.forward import forward_prices

SIGMA_E, RHO = 0.09, 0.3
ARMA = {"phi": (1.2, -0.25), "theta": (-0.3,)}


@pytest.fixture(scope="module")
def ragged(world):
    """Forty days with anything from no option to all of them."""
    dates = world.market.index[:40]
    options = world.options[world.options["date"].isin(dates.delete([0, 7, 8, 39]))]
    options = options[np.random.default_rng(0).random(len(options)) < 0.6]
    return Sample(dates, world.market["total_return"].to_numpy()[:40], None, make_panel(dates, options))


def plain_filter(model, sample, h):
    """The paper's equations with explicit matrices, and the ARMA as a difference equation."""
    p, panel = model.parameters, sample.panel
    process, x, shocks = p.eta_process(), [p.zeta] * 2, [0.0]
    logliks, etas = [], []
    for t, excess in enumerate(sample.excess_returns):
        mean = (p.lambda_ - 0.5) * h
        loglik, score = norm.logpdf(excess, mean, np.sqrt(h)), 0.0
        h = p.omega + p.beta * h + p.alpha * ((excess - mean) / np.sqrt(h) - p.gamma * np.sqrt(h)) ** 2
        memory = p.ar[1] * (x[1] - p.zeta) + p.theta[0] * shocks[0] if process.size > 1 else None
        rows = slice(panel.starts[t], panel.starts[t + 1])
        if count := rows.stop - rows.start:
            etas_near = np.exp(x[0] + np.array([[-1e-4], [0], [1e-4]]))
            terms = panel.moneyness[rows], panel.days[rows], h, etas_near, model.method
            below, at, above = np.log(forward_prices(p, *terms, memory=memory).total_vol)
            errors = np.log(panel.total_vol[rows]) - at
            slopes = (above - below) / 2e-4 if model.settings.score == "exact" else np.ones(count)
            covariance = SIGMA_E**2 * ((1 - RHO) * np.eye(count) + RHO)
            loglik += multivariate_normal.logpdf(errors, cov=covariance)
            weights = np.linalg.solve(covariance, slopes)
            score = weights @ errors / np.sqrt(weights @ slopes)
        logliks.append(loglik)
        etas.append(np.exp(x[0]))
        if model.is_dynamic:
            carried = np.dot(p.ar, np.subtract(x, p.zeta)[: len(p.ar)]) + np.dot(
                p.theta, shocks[: len(p.theta)]
            )
            x, shocks = [p.zeta + carried + p.sigma * score, x[0]], [p.sigma * score]
    return logliks, etas


@pytest.mark.parametrize(
    ("method", "score", "change"),
    [
        ("dhng", "exact", {}),
        ("dhng", "equal", {}),
        ("auxiliary", "exact", {}),
        ("chng", "exact", {}),
        ("dhng", "exact", ARMA),
        ("dhng", "exact", {"zeta": 1.9}),  # leaves the usual table for the wider ones
        ("dhng", "exact", ARMA | {"zeta": 1.7}),
    ],
)
def test_the_compiled_filter_equals_a_plain_one(published, ragged, monkeypatch, method, score, change):
    monkeypatch.setattr("dhng.estimation.engine.filter._DAYS_IN_WIDER_TABLE", 2)
    model = Model(method, replace(published, **change), SIGMA_E, RHO, dhng.Settings(score=score))
    logliks, etas = plain_filter(model, ragged, 1e-4)
    found = run_filter(model, ragged, 1e-4, refinement=3)
    assert {0, 1, 3} <= set(np.diff(ragged.starts))
    np.testing.assert_allclose(found.eta, etas, rtol=1e-4)
    np.testing.assert_allclose(found.loglik, logliks, atol=2e-3, rtol=1e-4)


def test_at_the_truth_both_filters_find_the_planted_eta(planted, world, returns, vix, rate):
    shared = {"rate": rate, "first_variance": "stationary"}
    by_vix = dhng.filter(planted.parameters, returns, vix, sigma_e=planted.vix_error, **shared)
    by_options = dhng.filter(
        planted.parameters, returns, options=world.options, sigma_e=planted.sigma_e, rho=planted.rho, **shared
    )
    for result in (by_vix, by_options):
        np.testing.assert_allclose(result.filtered["eta"], world.state["eta"], rtol=5e-3)


def test_the_likelihoods_nest(published, ragged):
    def loglik(method, **change):
        return likelihood_terms(Model(method, replace(published, **change), SIGMA_E, RHO), ragged)[0].sum()

    assert loglik("dhng", sigma=1e-9) == pytest.approx(loglik("chng"), abs=1e-2)
    assert loglik("auxiliary", sigma=0) == pytest.approx(loglik("chng"), abs=1e-2)
    assert loglik("chng", zeta=0) == pytest.approx(loglik("hng"), abs=1e-6)
    assert loglik("dhng") != pytest.approx(loglik("chng"), abs=1)


@pytest.mark.parametrize(
    "change", [{"beta": 0.7}, {"phi": 1.001}, {"lambda_": 40}, {"omega": -1e-3}, {"zeta": 9}]
)
def test_an_inadmissible_point_has_no_likelihood(published, ragged, change):
    model = Model("dhng", replace(published, **change), SIGMA_E, RHO)
    assert not np.isfinite(likelihood_terms(model, ragged)[0].sum())


@pytest.mark.parametrize("sigma_e", [0.01, 0.09, 5.0])
def test_a_price_beyond_its_bound_costs_more_than_a_wildly_wrong_one(published, ragged, sigma_e):
    model = Model("chng", published, sigma_e, RHO)
    strikes, vols = ragged.panel.moneyness.copy(), ragged.panel.total_vol.copy()
    strikes[5], vols[5] = 1e-9, vols[5] * 1000
    broken, wrong = (
        run_filter(model, replace(ragged, panel=ragged.panel._replace(**change)), 1e-4)
        for change in ({"moneyness": strikes}, {"total_vol": vols})
    )
    assert np.isnan(broken.errors).sum() == 1
    assert -np.inf < broken.loglik.sum() < wrong.loglik.sum()
