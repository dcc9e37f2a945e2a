"""The paper's claims, judged on its own printed tables and on simulated series with known answers."""

import re
from collections import defaultdict
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy import signal, stats
from statsmodels.tsa.stattools import acf

import dhng
from dhng.documents import load_document
from dhng.study.cells import Basis
from dhng.study.claims.appendix import shortcut_errors
from dhng.study.claims.catalogue import judge_claims, printed_stars
from dhng.study.claims.errors import robust_bands
from dhng.study.claims.estimates import eta_variance
from dhng.study.claims.evidence import Results
from dhng.study.claims.verdicts import Finding, Judge, Wording
from dhng.study.empirical import diagnostics
from dhng.study.evaluation import Evaluation
from dhng.study.fits import NO_OPTIONS, FitName, Unavailable
from dhng.study.printed import printed_numbers
from dhng.study.run_files import Run

JUDGE, REAL, ABSENT = Judge(0.01, 0.05, 0.05), Basis("real"), Basis("missing", NO_OPTIONS)


@pytest.fixture(scope="module")
def catalogue(project):
    return load_document(project / "config" / "claims.yaml")


@pytest.fixture(scope="module")
def results(catalogue, paper, world, panel, vix_fits):
    """The printed tables as our cells, and the figures of the fits to a simulated VIX. No option fits."""
    fits = dict(vix_fits)
    for name in ("chng_opt_full", "dhng_opt_full"):
        none = pd.DataFrame({"model_vol": []})
        fits[name] = Evaluation(FitName.parse(name), Unavailable(NO_OPTIONS), none, none, REAL, ABSENT)
    nothing = pd.Series(index=pd.DatetimeIndex([]), dtype=float)
    figures = {
        "figure_5": diagnostics.eta_paths(fits, nothing, nothing),
        "figure_6": diagnostics.model_against_market(fits),
        "figure_7": diagnostics.error_autocorrelations(fits, 40),
        "figure_s2": diagnostics.prediction_errors(fits, nothing, 21),
    }
    lacking = {"basis": "missing", "note": "not in this test", "missing": {}, "months": 0}
    facts = defaultdict(lambda: lacking, {name: figure.facts for name, figure in figures.items()})
    frames = {name: figure.frame for name, figure in figures.items()}
    frames["attrition"] = pd.DataFrame(columns=["year"])
    printed = printed_numbers(paper)
    cells = printed.to_frame("value").assign(basis="real", note="")
    run = Run(world.market, world.market, REAL, panel, REAL, fits)
    return Results(run, cells, printed, printed_stars(catalogue, printed), facts, frames)


def judged(catalogue, results):
    return pd.DataFrame(judge_claims(catalogue, results, JUDGE).facts["rows"]).set_index("claim")


@pytest.fixture(scope="module")
def claims(catalogue, results):
    return judged(catalogue, results)


@pytest.mark.parametrize(
    ("published", "holds", "close", "fails"),
    [
        ("0.29", 0.2978, 0.2980, 0.31),
        ("-0.05", -0.0446, -0.043, 0.05),
        ("above 3", 3.01, None, 3),
        ("below 0", -0.1, None, 0),
        ("all", 100, None, 99.9),
        ("most", 51, None, 50),
        ("significant", 1.97, None, -5),
        ("insignificant", 9, None, 50),
        ("similar", 0.9, 0.7, 0.69),
        ("small", -1, 1.1, -5.1),
        ("exact", 1e-5, 1e-3, 6),
    ],
)
def test_one_rule_for_each_kind(published, holds, close, fails):
    expected = {holds: "holds", close: "close", fails: "fails"}
    expected.pop(None, None)
    assert {value: JUDGE.verdict(published, Finding(value, cases=100)) for value in expected} == expected


def test_insignificance_is_the_binomial_test():
    for outside in range(24):
        test = stats.binomtest(outside, 200, 0.05, alternative="greater")
        verdict = JUDGE.verdict("insignificant", Finding(outside / 2, cases=200))
        assert verdict == ("holds" if test.pvalue > 0.05 else "depends")


def test_measures_that_disagree_give_no_plain_verdict():
    assert JUDGE.verdict("small", Finding(0.86, others=(1.23,))) == "depends"
    assert JUDGE.verdict("small", Finding(0.86, others=(0.99,))) == "holds"


def test_the_rounding_of_published_estimates_fails_nothing(claims):
    # The paper's own E[eta] and zeta imply this variance, where it prints 0.29.
    implied = 1.314**2 * (np.exp(2 * (np.log(1.314) - 0.192)) - 1)
    rounding = eta_variance(None, "vix", published=True).rounding
    assert JUDGE.verdict("0.29", Finding(implied, rounding=rounding)) == "holds"
    assert JUDGE.verdict("0.29", Finding(0.35, rounding=rounding)) == "fails"


def test_a_statement_counts_once_and_identities_not_at_all(catalogue, results, claims):
    cells = results.cells.copy()
    cells.loc[("4", "all", "dhng_opt"), "value"] = 20.0
    facts = judge_claims(catalogue, replace(results, cells=cells), JUDGE).facts
    whole = {claim["claim"]: claim for claim in facts["claims"]}
    assert whole["vix_error_halved"]["parts"] == ["vix_error_halved", "option_error_halved"]
    assert whole["vix_error_halved"]["verdict"] == "fails"
    assert not {"option_error_halved", "leverage_covariance", "trading_days"} & whole.keys()
    assert set(claims["part_of"]) - {""} < whole.keys()
    assert facts["counts"]["all"] == len(whole) == (claims["role"] == "claim").sum()


def test_every_claim_has_a_rule_and_says_what_data_it_needs(catalogue, claims):
    entries = {name: entry for group in catalogue["groups"] for name, entry in group["claims"].items()}
    assert claims.index.is_unique
    assert {Wording.parse(entry["published"]).kind for entry in entries.values()} == set(JUDGE.rules())
    assert {key for entry in entries.values() for key in entry.get("needs", ())} < set(catalogue["needs"])
    assert all("needs" in entries[name] for name in claims.index[claims["basis"] == "real"])
    assert (claims["verdict"] != "").equals(
        (claims["needed"].map(len) == 0) & (claims["role"] != "restatement")
    )


def test_the_papers_own_tables_bear_out_what_its_text_reads_from_them(claims):
    expected = {
        "vix_error_halved": 100 * (1 - 4.308 / 17.49),
        "option_error_halved_later": 100 * (1 - 9.815 / 20.98),
        "vix_error_factor_vix": 17.49 / 4.308,
        "dominance_in_every_partition": 100,
        "largest_gains": 100,
        "constant_eta_above_one_vix": 0.371 / 0.041,
        "lambda_significant_vix": 3.398 / 1.281,
        "smirk": 21.02 - 16.76,
        "leverage_sum": 249.59 + 3.088,
        "rho_chng": 82.2,
        "sentiment_significant": 0.095 / 0.026,
        "core_variables_significant": 100,
        "significant_together": 100,
        "premium_adds_most": 100,
        "controls_explain": 70.9,
        "auxiliary_zeta_larger": 0.227 - 0.102,
    }
    assert claims.loc[list(expected), "value"].to_dict() == pytest.approx(expected)
    assert set(claims.loc[list(expected)].query("role != 'restatement'")["verdict"]) == {"holds"}


def test_a_claim_fails_when_one_cell_contradicts_it(catalogue, results):
    cells = results.cells.copy()
    cells.loc[("4", "vix_ge35", "dhng_vix"), "value"] = 22.5
    cells.loc[("S5", "sentiment", "(2)"), "value"] = 0.095
    found = judged(catalogue, replace(results, cells=cells))
    assert found.loc["dominance_in_every_partition", ["value", "verdict"]].tolist() == [95, "fails"]
    assert found.loc["core_variables_significant", ["shown", "verdict"]].tolist() == ["86%", "fails"]


@pytest.mark.parametrize("basis", ["proxy", "simulated", "missing"])
def test_one_weak_input_keeps_a_claim_from_being_judged(catalogue, results, basis):
    cells = results.cells.copy()
    cells.loc[("4", "dtm_lt30", "chng_opt"), "basis"] = basis
    run = results.run._replace(panel=Basis(basis))
    found = judged(catalogue, replace(results, cells=cells, run=run))
    claim = found.loc["dominance_in_every_partition"]
    assert claim[["basis", "verdict", "needed"]].tolist() == [basis, "", [catalogue["needs"]["options"]]]
    assert claim["proxy"] == ("agrees" if basis == "proxy" else "")
    assert found.loc["vix_error_halved", "verdict"] == "holds"


def test_another_market_has_no_claims(catalogue):
    frame, facts = judge_claims(catalogue, None, JUDGE)
    assert (list(frame)[:5], len(frame)) == (["claim", "published", "value", "basis", "verdict"], 0)
    assert (facts["basis"], facts["counts"]["all"]) == ("missing", 0)


def test_the_theorems_hold_and_the_misprints_show(claims, published):
    exact = ["leverage_covariance", "kernel_gives_eta", "moments_by_integral", "score_formula"]
    assert set(claims.loc[exact, "verdict"]) == {"holds"}
    assert claims.loc["kernel_is_quadratic", "value"] == pytest.approx(published.lambda_ * 3 / 252, rel=1e-3)
    assert claims.loc["news_impact_formula", "verdict"] == "close"
    assert claims.loc["call_formula", "verdict"] == "fails"
    assert "the gap is 0.0000%" in claims.loc["call_formula", "detail"]
    assert claims.loc["vix_shortcut_bound", ["value", "verdict"]].tolist() == [100, "depends"]


def test_the_stationary_law_of_eta_against_a_simulation(claims, published):
    shocks = np.random.default_rng(0).normal(0, published.sigma, 4_000_000)
    eta = np.exp(published.zeta + signal.lfilter([1], [1, -published.phi], shocks))
    found = claims.loc[
        ["eta_variance_implied_options", "eta_low_quantile_implied", "eta_high_quantile_implied"]
    ]
    assert found["value"].tolist() == pytest.approx([eta.var(), *np.quantile(eta, [0.1, 0.9])], rel=0.03)


def test_claims_about_series_against_direct_counts(claims, vix_fits):
    dynamic, constant = (vix_fits[f"{model}_vix_full"].days for model in ("dhng", "chng"))
    errors = np.log(dynamic["vix"] / dynamic["model_vix"])
    outside = np.abs(acf(errors, nlags=40)[1:]) > 2 / errors.size**0.5
    overpriced = np.log(constant["model_vix"] / constant["vix"])
    expected = {
        "dhng_autocorrelations_vix": 100 * outside.mean(),
        "eta_below_one_vix": 100 * (dynamic.loc["2005":"2007", "eta"] < 1).mean(),
        "chng_errors_follow_eta_vix": np.corrcoef(overpriced, np.log(dynamic["eta"]))[0, 1],
    }
    assert claims.loc[list(expected), "value"].to_dict() == pytest.approx(expected)
    assert claims.loc["eta_above_three_vix", "note"] == "the sample does not cover both crises"
    assert claims.loc["eta_below_one_options", "note"] == NO_OPTIONS


def test_robust_bands_keep_their_size_where_the_usual_ones_do_not():
    rng = np.random.default_rng(0)
    errors = pd.Series(rng.normal(size=20_000) * np.repeat(np.exp(rng.normal(size=20)), 1000))
    sizes = np.abs(acf(errors, nlags=400)[1:])
    assert 0.02 < (sizes > robust_bands(errors, range(1, 401))).mean() < 0.08
    assert (sizes > 2 / errors.size**0.5).mean() > 0.2


def test_the_shortcut_in_the_vix_against_the_exact_mean_of_returns(published):
    """At a constant eta, the mean return under Q is minus half of the expected variance."""
    p, h, eta = replace(published, zeta=np.log(3.0)), 2e-4, 3.0
    exact = 100 * np.sqrt(252 / 21 * -2 * dhng.moments(p, 21, h, eta, "chng").mean)
    expected = 100 * np.log(dhng.model_vix(p, h, eta, 21, "chng") / exact)
    assert shortcut_errors(p, np.array([h]), np.array([eta]), 21)[0] == pytest.approx(expected, rel=1e-3)


def test_our_copy_of_the_stars_is_the_papers(results, shared_data):
    if not (source := shared_data.parent / "paper" / "hansen-tong.tex").exists():
        pytest.skip("needs the paper's source")
    table = source.read_text(errors="replace").rpartition("Log Variance Risk Ratio")[2].partition("$R^2$")[0]
    starred = re.findall(r"& +(-?\d\.\d{3})(\**) ", table)
    ours = [(results.printed["S5", *key], stars) for key, stars in results.stars.items()]
    assert ours == [(float(number), len(stars)) for number, stars in starred]


def test_a_count_over_other_days_is_not_set_beside_the_papers(catalogue, results, claims):
    cells = results.cells.assign(comparable="True")
    cells.loc[("2", "all", "count"), ["basis", "comparable"]] = "proxy", "False"
    found = judged(catalogue, replace(results, cells=cells)).loc["options_selected"]
    assert claims.loc["options_selected", "value"] == 37152
    assert np.isnan(found["value"])
    assert "other days" in found["note"]
