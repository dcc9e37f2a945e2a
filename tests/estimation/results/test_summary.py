"""A fit's criteria, intervals, diagnostics and summary, and the comparison of fits."""

import pickle
import shutil
import subprocess
from dataclasses import replace
from xml.etree import ElementTree

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import dhng


@pytest.fixture(scope="module")
def constant(returns, vix, rate):
    held = {"fixed": {"gamma": 250}, "standard_errors": "hac"}
    return dhng.fit(returns[:-50], vix, rate=rate, model="chng", **held).update(returns, vix, rate=rate)


def test_the_criteria_count_free_parameters_and_the_days_of_the_estimation(vix_fit, constant, returns):
    assert vix_fit.aic == pytest.approx(2 * 10 - 2 * vix_fit.loglik)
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


def test_the_diagnostics_follow_their_formulas_and_expose_a_constant_eta(vix_fit, constant):
    found = vix_fit.diagnostics(1)["return"]
    z = vix_fit.residuals["return"].to_numpy()
    count = z.size
    centred = z - z.mean()
    correlation = centred[1:] @ centred[:-1] / (centred @ centred)
    expected = {
        "jarque_bera": stats.jarque_bera(z).statistic,
        "kurtosis": stats.kurtosis(z, fisher=False),
        "autocorrelation": correlation,
        "ljung_box": count * (count + 2) * correlation**2 / (count - 1),
        "arch_lm": (count - 1) * np.corrcoef(z[1:] ** 2, z[:-1] ** 2)[0, 1] ** 2,
    }
    assert found[list(expected)].to_dict() == pytest.approx(expected)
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
    assert ["gamma", "250", "fixed", None, None] in rows
    assert constant._repr_html_() == summary.as_html()


def test_the_summary_says_which_rate_the_fit_took(published, returns):
    def summary(**given):
        return dhng.filter(published, returns[:100], model="hng", **given).summary()

    assert "Risk-free rate: 0, because no rate was given" in summary()
    assert "Risk-free rate: 2.50% a year\n" in summary(rate=0.025)
    rising = pd.Series(np.linspace(0.01, 0.03, 100), returns.index[:100])
    assert "2.00% a year on average, and 3.00% on the last day" in summary(rate=rising)


def test_the_summary_says_what_the_selection_kept(published, world, returns):
    panel = world.options[world.options["date"] <= returns.index[29]]
    panel = panel[["date", "expiry", "kind", "strike", "forward", "implied_vol"]]
    chains = pd.concat([panel, panel.assign(strike=panel["strike"] * 1.002)], ignore_index=True)
    fit = dhng.filter(published, returns[:30], options=chains, sigma_e=0.09)
    assert len(fit.fitted) < len(chains)
    assert f"{len(fit.fitted)} of {len(chains)}" in " ".join(fit.summary().split()).replace(" the ", " ")


def test_the_interval_of_eta_holds_eta_and_widens_with_the_level(vix_fit):
    narrow = vix_fit.eta_interval(0.5)
    wide = vix_fit.eta_interval()
    pd.testing.assert_series_equal(wide["eta"], vix_fit.filtered["eta"])
    ratio = np.log(wide["upper"] / wide["eta"]) / np.log(narrow["eta"] / narrow["lower"])
    np.testing.assert_allclose(ratio, stats.norm.ppf(0.975) / stats.norm.ppf(0.75))
    with pytest.raises(dhng.InputError, match="level must"):
        vix_fit.eta_interval(95)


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
