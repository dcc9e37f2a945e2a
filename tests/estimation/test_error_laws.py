"""Student's errors and a user's own law: their likelihood, recovery, saving, and refusals."""

import json
import math
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy import stats
from scipy.linalg import sqrtm

import dhng
from dhng.estimation.engine.error_fit import concentrated_loglik
from dhng.estimation.engine.error_law import Normal, Student
from dhng.estimation.engine.estimation import estimate
from dhng.estimation.engine.filter import run_filter, simulate_prices
from dhng.estimation.engine.model import Model, reported_values
from dhng.estimation.engine.sample import Sample, make_panel
from tests.estimation.skewed_law import SkewedStudent

LAW_FILE = Path(__file__).with_name("skewed_law.py")


class Logistic(dhng.ErrorLaw):
    def log_density(self, u):
        return -u - 2 * np.log(1 + np.exp(-u))


@pytest.fixture(scope="module")
def index_sample(returns, vix, rate):
    return Sample(returns.index, (returns - rate / 252).to_numpy(), vix.to_numpy())


@pytest.fixture(scope="module")
def option_sample(world, returns):
    dates = returns.index[:500]
    options = world.options[world.options["date"].isin(dates) & (world.options["days"] < 80)]
    return Sample(dates, returns[dates].to_numpy(), panel=make_panel(dates, options))


def simulated(model, sample):
    observed = simulate_prices(model, sample, sample.excess_returns.var(), np.random.default_rng(0)).observed
    if sample.panel is None:
        return replace(sample, vix=np.exp(observed))
    return replace(sample, panel=sample.panel._replace(total_vol=np.exp(observed)))


def test_students_scaled_score_on_an_index_has_its_closed_form(published, index_sample):
    found = run_filter(Model("dhng", published, 0.03, error_law=Student(nu=5)), index_sample, 1e-4)
    u = found.errors / 0.03
    np.testing.assert_allclose(found.scores, 6 * u / (5 + u**2) / np.sqrt(6 / 8), atol=1e-8)
    np.testing.assert_allclose(found.price_loglik, stats.t.logpdf(found.errors, 5, scale=0.03))


def test_on_correlated_options_the_score_is_the_likelihoods_derivative_at_unit_variance(
    published, option_sample
):
    found = run_filter(Model("dhng", published, 0.06, 0.4, error_law=Student(nu=5)), option_sample, 1e-4)
    for t in range(0, 500, 50):
        rows = slice(found.starts[t], found.starts[t + 1])
        whitening = np.linalg.inv(0.06 * sqrtm(0.4 + 0.6 * np.eye(rows.stop - rows.start)))
        nearby = found.errors[rows] - np.outer([-1e-5, 0, 1e-5], found.slopes[rows])
        below, at, above = stats.t.logpdf(nearby @ whitening, 5).sum(axis=1)
        deviation = np.linalg.norm(whitening @ found.slopes[rows]) * np.sqrt(6 / 8)
        assert found.price_loglik[t] == pytest.approx(at + np.linalg.slogdet(whitening)[1])
        assert found.scores[t] == pytest.approx((above - below) / 2e-5 / deviation, abs=1e-6)


@pytest.mark.parametrize(
    ("target", "law", "rho"),
    [("vix", Student(nu=5), 0), ("options", Student(nu=5), 0.3), ("vix", SkewedStudent(nu=6, skew=1.3), 0)],
)
def test_a_laws_parameters_are_recovered(published, index_sample, option_sample, target, law, rho):
    truth = Model("dhng", published, 0.04, rho, error_law=law)
    sample = simulated(truth, index_sample if target == "vix" else option_sample)
    model, estimation = estimate("dhng", sample, dhng.Settings(errors=type(law)))
    found = reported_values(model, target)
    for name, value in reported_values(truth, target).items():
        assert abs(found[name] - value) < 3.5 * estimation.standard_errors[name], name
    assert estimation.standard_errors["nu"] < 1.5


def test_on_normal_errors_student_fits_no_better(returns, vix, rate, vix_fit):
    fit = dhng.fit(returns, vix, rate=rate, errors="student")
    assert fit.converged
    assert fit.estimates.loc["nu", "estimate"] > 20
    assert fit.loglik == pytest.approx(vix_fit.loglik, abs=2)


def test_a_users_copy_of_a_law_gives_the_same_fit(published, index_sample):
    sample = simulated(Model("dhng", published, 0.04, error_law=Student(nu=5)), index_sample)
    ours, own = (
        estimate("dhng", sample, dhng.Settings(errors=law)) for law in ("student", SkewedStudent(skew=1))
    )
    assert own[0].error_law.nu == pytest.approx(ours[0].error_law.nu, rel=0.01)
    assert own[1].standard_errors == pytest.approx(ours[1].standard_errors, rel=0.05)


def test_a_density_alone_gives_the_score_the_draws_and_the_shocks():
    law = Logistic()
    u = np.linspace(-5, 5, 11)
    np.testing.assert_allclose(law.score(u), np.tanh(u / 2), atol=1e-7)
    assert law.information == pytest.approx(1 / 3)
    assert stats.kstest(law.draw(np.random.default_rng(0), 20_000), "logistic").pvalue > 0.01
    # The logistic law's score is uniform.
    assert law.shock_log_mgf(np.array([0.5]))[0] == pytest.approx(np.log(np.sinh(0.75**0.5) / 0.75**0.5))


@pytest.fixture(scope="module")
def own_fit(published, index_sample, returns, rate):
    truth = Model("dhng", published, 0.04, error_law=SkewedStudent(nu=5, skew=1.2))
    vix = pd.Series(simulated(truth, index_sample).vix, returns.index)
    return dhng.fit(returns[:1500], vix, rate=rate, errors=f"{LAW_FILE}:SkewedStudent"), vix


def test_a_saved_fit_goes_on_without_the_users_code(own_fit, returns, rate, tmp_path):
    fit, vix = own_fit
    fit.save(tmp_path / "fit.json")
    opened = dhng.load(tmp_path / "fit.json")
    assert str(LAW_FILE) not in (tmp_path / "fit.json").read_text()
    assert opened.summary() == fit.summary()
    later, expected = (each.update(returns, vix, rate=rate) for each in (opened, fit))
    np.testing.assert_allclose(later.filtered["eta"], expected.filtered["eta"], rtol=1e-9)
    assert later.loglik == pytest.approx(expected.loglik, abs=1e-3)
    np.testing.assert_allclose(opened.eta_interval(), fit.eta_interval(), rtol=1e-4)
    np.testing.assert_allclose(opened.forecast(5, paths=500), fit.forecast(5, paths=500), rtol=1e-3)


def test_opening_a_fit_never_runs_a_file_that_it_names(own_fit, returns, tmp_path):
    fit, vix = own_fit
    law = tmp_path / "law.py"
    law.write_text(f"open({str(tmp_path / 'ran')!r}, 'w').close()")
    fit.save(tmp_path / "fit.json")
    content = json.loads((tmp_path / "fit.json").read_text())
    content["settings"]["errors"] = f"{law}:Law"
    (tmp_path / "fit.json").write_text(json.dumps(content))
    settings = dhng.load(tmp_path / "fit.json").model.settings
    with pytest.raises(dhng.InputError, match="errors must be normal, student, a subclass"):
        dhng.fit(returns, vix, **vars(settings))
    content["error_law"]["name"] = f"{law}:Law"
    (tmp_path / "fit.json").write_text(json.dumps(content))
    with pytest.raises(dhng.InputError, match="the fit is damaged"):
        dhng.load(tmp_path / "fit.json")
    assert not (tmp_path / "ran").exists()


def test_values_given_to_a_law_are_held(returns, vix, published):
    fit = dhng.fit(returns, vix, errors=SkewedStudent(nu=8))
    assert fit.estimates.loc["nu"].tolist() == pytest.approx([8, np.nan], nan_ok=True)
    assert fit.estimates.loc["skew", "standard_error"] > 0
    with pytest.raises(dhng.InputError, match="student errors needs nu"):
        dhng.filter(published, returns, vix, sigma_e=0.04, errors="student")
    filtered = dhng.filter(published, returns, vix, sigma_e=0.04, errors="student", fixed={"nu": 4})
    assert filtered.model.error_law == Student(nu=4)


@pytest.mark.parametrize(
    ("members", "message"),
    [
        ({"log_density": lambda _, u: -(u**2) / 2}, "integrates to 2.507, not to 1"),
        ({"log_density": lambda _, u: -math.log(2) - math.fabs(u)}, "must take and return numpy arrays"),
        ({"log_density": dhng.ErrorLaw.log_density}, "must define log_density"),
        ({"score": lambda _, u: -np.tanh(u / 2)}, "not minus the derivative"),
        ({"draw": lambda _, random, count: random.normal(size=count)}, "do not follow its log_density"),
        ({"log_density": lambda _, u: -np.log(2) - np.abs(u)}, "jumps, as at a sharp peak"),
        ({"parameters": {"beta": (1, 0, 2)}}, "a name that is taken"),
        ({"parameters": {"shape": 2.0}}, r"needs \(start, lower, upper\)"),
    ],
)
def test_a_law_that_contradicts_itself_is_refused(returns, vix, members, message):
    with pytest.raises(dhng.InputError, match=message):
        dhng.fit(returns[:200], vix, errors=type("Mine", (Logistic,), members))


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"errors": "cauchy"}, "errors must be normal, student"),
        ({"errors": "absent.py:Law"}, "absent.py: no such file"),
        ({"errors": f"{LAW_FILE}:Other"}, "has no class 'Other'"),
        ({"errors": "student", "fixed": {"nu": 1}}, "nu must be from 2 to 200"),
        ({"errors": "student", "vix": None}, "needs vix or options"),
    ],
)
def test_an_impossible_choice_of_law_is_refused(returns, vix, settings, message):
    with pytest.raises(dhng.InputError, match=message):
        dhng.fit(returns[:200], **{"vix": vix} | settings)


def test_the_concentrated_likelihood_is_the_maximum_over_scale_and_correlation():
    errors = np.random.default_rng(0).multivariate_normal(np.zeros(4), 0.01 * (0.5 + 0.5 * np.eye(4)), 300)
    # With equally many prices each day, the maximum is at the means of the sample's moments.
    moments = errors.T @ errors / 300
    variance = moments.diagonal().mean()
    covariance = moments[~np.eye(4, dtype=bool)].mean()
    best = stats.multivariate_normal(cov=covariance + (variance - covariance) * np.eye(4)).logpdf(errors)
    by_date = pd.Series(errors.ravel(), np.repeat(np.arange(300), 4))
    assert concentrated_loglik(by_date, Normal()) == pytest.approx(best.sum(), abs=1e-6)
    single = stats.t.logpdf(errors[:, 0], *stats.t.fit(errors[:, 0], fdf=5, floc=0)).sum()
    assert concentrated_loglik(pd.Series(errors[:, 0]), Student(nu=5)) == pytest.approx(single, abs=1e-3)
