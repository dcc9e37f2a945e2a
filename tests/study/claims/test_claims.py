"""The paper's claims, judged on its own printed tables and on invented series with known answers."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from dhng.documents import load_document
from dhng.study.claims.assessment import assess_claims
from dhng.study.claims.evidence import Evidence
from dhng.study.claims.verdicts import RULES, Measurement, verdict
from dhng.study.printed import printed_numbers

REAL = {"basis": "real", "note": ""}
BOTH_SERIES = REAL | {"series": {"vix": REAL, "options": REAL}}
DAYS = pd.bdate_range("2006-01-02", "2020-12-31", name="date")


@pytest.fixture(scope="module")
def claims(project):
    return load_document(project / "config" / "claims.yaml")["claims"]


@pytest.fixture
def cells(paper):
    """The printed tables as a run's cells, with the p-values that Table 6 implies."""
    values = printed_numbers(paper)
    p_values = {}
    for (table, row, column), error in values.items():
        if table == "6" and row.endswith("_se"):
            name = row.removesuffix("_se")
            p_values[table, f"{name}_p", column] = 2 * stats.norm.sf(abs(values[table, name, column]) / error)
    values = pd.concat([values, pd.Series(p_values)]).rename_axis(values.index.names).sort_index()
    return values.to_frame("value").assign(basis="real", note="", comparable="True")


@pytest.fixture
def assess(claims, cells):
    def run(facts=None, frames=None, other_days=False):
        evidence = Evidence(cells, facts or {}, frames or {}, other_days)
        table, summary = assess_claims(claims, evidence)
        assert summary["counts"]["all"] == sum(summary["counts"].values()) - len(claims)
        return table.set_index("claim")

    return run


def eta_frames(from_vix, from_options):
    both = pd.concat({"vix": from_vix, "options": from_options}, names=["source"])
    return {"figure_5": both.rename("eta").reset_index()}


@pytest.mark.parametrize(
    ("published", "verdicts"),
    [
        ("above 3", {3.01: "holds", 3: "fails"}),
        ("all", {100: "holds", 99.9: "fails"}),
        ("most", {51: "holds", 50: "fails"}),
        ("significant", {1.97: "holds", 1.95: "fails", -5: "fails"}),
        ("insignificant", {9: "holds", 49: "depends", 50: "fails"}),
        ("similar", {0.9: "holds", 0.7: "close", 0.69: "fails"}),
    ],
)
def test_one_rule_for_each_kind(published, verdicts):
    assert {value: verdict(published, Measurement(value, cases=100)) for value in verdicts} == verdicts


def test_insignificance_is_the_binomial_test():
    for significant in range(24):
        test = stats.binomtest(significant, 200, 0.05, alternative="greater")
        found = verdict("insignificant", Measurement(significant / 2, cases=200))
        assert found == ("holds" if test.pvalue > 0.05 else "depends")


def test_measures_that_disagree_give_no_plain_verdict():
    assert verdict("similar", Measurement(0.95, alternative=0.8)) == "depends"
    assert verdict("similar", Measurement(0.95, alternative=0.91)) == "holds"


def test_there_are_at_most_twenty_claims_and_each_has_a_rule(claims):
    assert len(claims) <= 20
    assert {claim["published"].split()[0] for claim in claims.values()} == set(RULES)


def test_the_papers_own_tables_bear_out_what_its_text_reads_from_them(assess, cells):
    table_3 = cells["value"]["3"]
    expected = {
        "vix_error_halved": 100 * (1 - 4.308 / 17.49),
        "vix_error_halved_later": 100 * (1 - 4.782 / 18.33),
        "option_error_halved": 100 * (1 - 9.191 / 22.88),
        "option_error_halved_later": 100 * (1 - 9.815 / 20.98),
        "zeta_significant_vix": 0.192 / table_3["zeta_se", "dhng_vix"],
        "zeta_significant_options": 0.102 / table_3["zeta_se", "dhng_opt"],
        "sigma_significant_vix": 0.061 / table_3["sigma_se", "dhng_vix"],
        "sigma_significant_options": 0.042 / table_3["sigma_se", "dhng_opt"],
        "dominance_in_every_partition": 100,
        "core_variables_significant": 100,
        "premium_adds_most": 100,
    }
    found = assess()
    assert found["value"].to_dict() == pytest.approx(expected)
    assert set(found["verdict"]) == {"holds"}


def test_a_claim_fails_when_one_cell_contradicts_it(assess, cells):
    cells.loc[("4", "vix_ge35", "dhng_vix"), "value"] = 22.5
    cells.loc[("6", "sentiment", "(2)"), "value"] = 0.095
    found = assess()
    assert found.loc["dominance_in_every_partition", ["value", "verdict"]].tolist() == [95, "fails"]
    assert found.loc["core_variables_significant", "value"] == pytest.approx(100 * 6 / 7)


@pytest.mark.parametrize(
    ("basis", "comparable", "proxy"),
    [("proxy", "True", "agrees"), ("simulated", "True", ""), ("real", "False", "")],
)
def test_one_ungraded_input_keeps_a_claim_from_a_verdict(assess, cells, basis, comparable, proxy):
    cells.loc[("4", "dtm_lt30", "chng_opt"), ["basis", "comparable"]] = [basis, comparable]
    found = assess()
    claim = found.loc["dominance_in_every_partition"]
    assert claim[["basis", "verdict", "proxy"]].tolist() == [basis, "", proxy]
    assert found.loc["vix_error_halved", "verdict"] == "holds"


def test_a_claim_on_fewer_variables_than_the_papers_is_a_proxy(assess, cells):
    cells.loc[("6", "survey_uncertainty", "(6)"), "value"] = np.nan
    assert assess().loc["core_variables_significant", ["basis", "verdict"]].tolist() == ["proxy", ""]


def test_claims_about_the_path_of_eta(assess):
    random = np.random.default_rng(0)
    from_vix = pd.Series(np.exp(random.normal(-0.1, 0.2, DAYS.size)), DAYS)
    from_vix[["2008-10-10", "2020-03-16", "2012-06-01"]] = [4.0, 3.5, 9.0]
    from_options = (from_vix * np.exp(random.normal(0, 0.05, DAYS.size)))["2010":]
    ratio = from_vix.resample("ME").last() ** 2
    frames = eta_frames(from_vix, from_options) | {"figure_s1": ratio.to_frame("ratio")}
    facts = {"figure_5": BOTH_SERIES, "figure_s1": REAL}
    calm = pd.concat([from_vix["2006":"2007"], from_vix["2017"]])
    expected = {
        "eta_paths_agree": np.corrcoef(np.log(from_vix["2010":]), np.log(from_options))[0, 1],
        "eta_below_one_vix": 100 * (calm < 1).mean(),
        "eta_above_three_vix": 3.5,
        "model_free_ratio_agrees": 1,
    }
    found = assess(facts, frames).loc[list(expected)]
    assert found["value"].to_dict() == pytest.approx(expected)
    assert set(found["verdict"]) == {"holds"}
    assert set(assess(facts, frames, other_days=True).loc[list(expected), "verdict"]) == {""}
    assert (
        "eta_above_three_vix"
        not in assess(
            facts, eta_frames(from_vix[:"2019"], from_options) | {"figure_s1": frames["figure_s1"]}
        ).index
    )


def test_claims_about_autocorrelations_count_dhngs_lags(assess):
    lags = pd.DataFrame({"lag": range(1, 106), "band": 0.02, "autocorrelation": 0.01})
    lags.loc[lags["lag"] <= 7, "autocorrelation"] = -0.03
    parts = [lags.assign(model="dhng", source=source) for source in ("vix", "options")]
    frame = pd.concat([*parts, lags.assign(model="chng", source="vix", autocorrelation=0.9)])
    found = assess({"figure_7": BOTH_SERIES}, {"figure_7": frame})["value"]
    assert found["dhng_autocorrelations_vix"] == pytest.approx(100 * 7 / 105)
    assert found["dhng_autocorrelations_options"] == 2


def test_claims_about_the_kernel_and_the_formula(assess):
    curvatures = {"2001": (1, 1), "2002": (1, 1), "2005": (1, -1), "2006": (-1, -1)}
    by_year = {
        year: {"market_curvature": whole, "market_central_curvature": central}
        for year, (whole, central) in curvatures.items()
    }
    model = {"basis": "model", "note": ""}
    facts = {
        "figure_1": {"series": {"market": REAL}, "by_year": by_year},
        "figure_2": model | {"starts": {"low": {"curvature": -0.2}, "high": {"curvature": 0.2}}},
        "table_1": model,
    }
    errors = {"dhng": [0.1, -0.3], "auxiliary": [-0.2, 0.2], "chng": [5, 5]}
    table_1 = pd.DataFrame(
        {
            f"{name}_{way}": values
            for name, values in errors.items()
            for way in ("against_exact", "consistent")
        }
    )
    found = assess(facts, {"table_1": table_1})[["value", "verdict"]]
    assert found.loc["kernel_curvature_by_year"].tolist() == [75, "depends"]
    assert found.loc["kernel_shapes"].tolist() == [100, "holds"]
    assert found.loc["formula_most_accurate"].tolist() == [50, "fails"]
