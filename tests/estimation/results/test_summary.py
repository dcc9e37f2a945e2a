"""A fit's criteria, intervals, diagnostics and summary, and the comparison of fits."""

import pickle
import shutil
import subprocess
from dataclasses import replace
from xml.etree import ElementTree

import numpy as np
import pytest
from scipy import stats

import dhng


@pytest.fixture(scope="module")
def constant(returns, vix, rate):
    held = {"fixed": {"omega": 1e-6}, "standard_errors": "hac"}
    return dhng.fit(returns[:-50], vix, rate=rate, model="chng", **held).update(returns, vix, rate=rate)


def test_the_criteria_count_free_parameters_and_the_days_of_the_estimation(vix_fit, constant, returns):
    assert vix_fit.aic == pytest.approx(2 * 9 - 2 * vix_fit.loglik)
    loglik = constant.filtered[:-50].filter(like="loglik").sum().sum()
    assert constant.bic == pytest.approx(6 * np.log(1950) - 2 * loglik)
    assert np.isnan(dhng.filter(vix_fit.parameters, returns).aic)


def test_intervals_and_the_covariance_agree_with_the_standard_errors(vix_fit):
    value, error = vix_fit.estimates.loc["beta"]
    assert tuple(vix_fit.conf_int(0.9).loc["beta"]) == pytest.approx(stats.norm.interval(0.9, value, error))
    # By the delta method, from the covariance of the three parameters behind it.
    p, names = vix_fit.parameters, ["beta", "alpha", "gamma"]
    slopes = np.array([1, p.gamma**2, 2 * p.alpha * p.gamma])
    variance = slopes @ vix_fit.covariance.loc[names, names] @ slopes
    assert variance**0.5 == pytest.approx(vix_fit.estimates.loc["persistence_p", "standard_error"], rel=1e-4)


def test_a_fit_of_format_1_has_criteria_and_the_diagonal_of_its_covariance(project):
    fit = dhng.load(project / "tests" / "estimation" / "simulated_fit_format_1.json")
    assert fit.aic < fit.bic
    assert fit.covariance.loc["phi", "phi"] == fit.estimates.loc["phi", "standard_error"] ** 2
    assert np.isnan(fit.covariance.loc["phi", "sigma"])


def test_residuals_are_those_of_the_likelihood(vix_fit):
    days, residuals = vix_fit.filtered, vix_fit.residuals
    h = np.r_[vix_fit.first_variance, days["h"][:-1]]
    np.testing.assert_allclose(stats.norm.logpdf(residuals["return"]) - np.log(h) / 2, days["loglik_returns"])
    np.testing.assert_allclose(residuals["pricing_error"], vix_fit.model.sigma_e * days["score"], atol=1e-12)


@pytest.mark.filterwarnings("ignore::FutureWarning")
def test_the_diagnostics_are_those_of_statsmodels_and_expose_a_constant_eta(vix_fit, constant):
    from statsmodels.stats.diagnostic import acorr_ljungbox, het_arch

    found, z = vix_fit.diagnostics(5)["return"], vix_fit.residuals["return"].to_numpy()
    expected = [*stats.jarque_bera(z), *acorr_ljungbox(z, [5]).iloc[0], *het_arch(z, nlags=5)[:2]]
    np.testing.assert_allclose(found.filter(regex="jarque|ljung|arch"), expected, rtol=1e-8)
    assert (
        constant.diagnostics().loc["ljung_box_p", "score"]
        < 1e-9
        < vix_fit.diagnostics().loc["ljung_box_p", "score"]
    )
    with pytest.raises(dhng.InputError, match=r"lags must be .* at most 252"):
        vix_fit.diagnostics(10**6)


def test_fits_are_compared_by_row_and_other_data_gets_a_warning(vix_fit, constant, recwarn):
    assert dhng.compare([vix_fit, vix_fit]).index.tolist() == ["1: DHNG", "2: DHNG"]
    assert not recwarn.list
    with pytest.warns(dhng.DataWarning, match="not to the same days"):
        table = dhng.compare({"moving": vix_fit}, constant, estimates=True)
    assert table.loc["CHNG", ["days", "parameters", "bic"]].tolist() == [1950, 6, constant.bic]
    assert table.loc["moving", ["phi", "phi_se"]].tolist() == vix_fit.estimates.loc["phi"].tolist()
    with pytest.raises(dhng.InputError, match="compare takes"):
        dhng.compare(vix_fit.estimates)


def test_the_summary_is_a_string_that_a_notebook_shows_as_a_table(constant):
    summary = pickle.loads(pickle.dumps(constant.summary()))
    assert isinstance(summary, str)
    assert f"allow for {constant.estimation.hac_lags} days of autocorrelation" in summary
    rows = [[cell.text for cell in row] for row in ElementTree.fromstring(summary._repr_html_())]
    assert [" ".join(filter(None, row)).split() for row in rows] == [
        x.split() for x in summary.split("\n") if x
    ]
    assert ["omega", "1e-06", "fixed", None, None] in rows
    assert constant._repr_html_() == summary.as_html()


def test_text_from_a_saved_fit_stays_text(vix_fit, tmp_path):
    message = r"<b>50% & \input{x}_1"
    summary = replace(
        vix_fit, estimation=replace(vix_fit.estimation, converged=False, message=message)
    ).summary()
    assert message in "".join(ElementTree.fromstring(summary.as_html()).itertext())
    assert r"50\% \& \textbackslash{}input\{x\}\_1" in summary.as_latex()
    assert " & value & std. error & 95\\% lower" in summary.as_latex()
    if shutil.which("pdflatex"):
        body = summary.as_latex() + vix_fit.summary().as_latex()
        (tmp_path / "fit.tex").write_text(
            rf"\documentclass{{article}}\begin{{document}}{body}\end{{document}}"
        )
        subprocess.run(
            ["pdflatex", "-halt-on-error", "fit.tex"], cwd=tmp_path, check=True, capture_output=True
        )
