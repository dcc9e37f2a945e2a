"""The narrative has fixed words, so the reference's numbers must bear them out."""

import re

import pandas as pd
import pytest

from dhng.report.diff import read_run
from dhng.report.scorecard import read_numbers

# Names that contain a digit, and the start of our own numbering.
NAMES = r"S&amp;P 500|SSE 50|Theorem 3|Lemma (A\.)?1|spx-chains-2019|R\.1"


@pytest.fixture(scope="module")
def reference(project):
    return project / "results" / "reference"


def values_of(folder):
    return pd.Series({name: number.value for name, number in read_run(folder).items()})


@pytest.fixture(scope="module")
def public(reference):
    return values_of(reference)


@pytest.fixture(scope="module")
def shanghai(reference):
    return values_of(reference / "sse50etf")


def ending(values, field):
    """The values of one field, by their rows."""
    found = values[values.index.str.endswith(f"/{field}")]
    return found.rename(lambda name: name.removesuffix(f"/{field}"))


def test_the_prose_has_no_branches_and_no_typed_numbers(project):
    text = " ".join(path.read_text(encoding="utf-8") for path in project.glob("paper/narrative/*.jinja"))
    assert not re.search(r"\{%-? *(if|for)\b|\{\{[^}]* if ", text)
    prose = re.sub(rf"\{{\{{.*?\}}\}}|\{{%.*?%\}}|<(m|eq)>.*?</\1>|<.*?>|{NAMES}", "", text, flags=re.S)
    assert len(prose) > 15_000
    assert re.findall(r"\S*\d\S*", prose) == []


def test_what_replicates(reference, public):
    card = read_numbers(reference / "scorecard.csv")
    unmatched = card[card["status"].isin(["close", "differs"])]
    assert set(unmatched["table"]) == {"1", "3"}
    assert set(unmatched.loc[unmatched["table"] == "1", "status"]) == {"close"}
    assert unmatched.loc[unmatched["table"] == "3", "row"].str.contains("_se$|^loglik").all()
    for table in "45":
        errors = public.filter(regex=f"^{table}/")
        assert (ending(errors, "dhng_opt") < ending(errors, "chng_opt")).all()
    assert 1 < public["3/eta/chng_opt"] < 1.05
    assert public["claim/formula_most_accurate"] == pytest.approx(100 * 73 / 75)
    assert public["claim/core_variables_significant"] == 80
    assert abs(public["6/sentiment/(2)"]) < 1.96 * public["6/sentiment_se/(2)"]
    assert public["6/sentiment/(2)"] < 0
    for row, column in {"dispersion_unemp": 3, "dispersion_gdp": 4, "policy_uncertainty": 5}.items():
        assert public[f"6/{row}/({column})"] > 0


def test_what_does_not_replicate(public):
    levels = ending(public.filter(like="eta_level/"), "eta")
    assert (
        levels["eta_level/options"] < 1 < levels["eta_level/omega_held"] < levels["eta_level/vix_same_years"]
    )
    assert public["3/loglik_r_vix/dhng_vix"] > 40367
    assert public["3/loglik_r_vix/chng_vix"] > 28944


def test_what_we_add(public):
    accuracy = public.filter(like="accuracy/")
    assert (10 * ending(accuracy, "accurate") < ending(accuracy, "formula")).all()
    later = ending(public, "rmse_out")
    assert later["conventions/calendar"] < later["conventions/baseline"] < later["conventions/student"]
    assert public["conventions/student/loglik"] > public["conventions/baseline/loglik"]
    assert public["weekdays/paper/Monday"] > 3 * abs(public["weekdays/calendar/Monday"])
    assert -public["weekdays/paper/Friday"] > 3 * abs(public["weekdays/calendar/Friday"])
    hedges = ending(public.filter(like="hedging/"), "benchmark_rmse").rename(lambda name: name.split()[-1])
    black = ending(public.filter(like="hedging/"), "model_rmse").iloc[0]
    assert hedges["hull_white"] < hedges["hedge_ratio"] < black < hedges["delta"]
    skewness = public.filter(like="skewness DHNG[VIX]")
    assert (ending(skewness, "market") < ending(skewness, "value")).all()


def test_dhng_beats_chng_but_never_the_best_rival(public, shanghai):
    for values in (public, shanghai):
        dhng = ending(values, "dhng_rmse")
        assert len(dhng) > 3
        assert (ending(values, "rival_rmse") < dhng).all()
        assert (dhng < ending(values, "chng_rmse")).all()
    assert "rivals_vix/vix out lags_and_weekdays/rival_rmse" in public
    curve = "rivals_vix/vix out DHNG[VIX] return_curve"
    assert public[f"{curve}/benchmark_rmse"] == pytest.approx(public[f"{curve}/model_rmse"], rel=0.005)
    assert "rivals_options/selected out ad_hoc/rival_rmse" in public
    assert "rivals_options/selected out yesterday/rival_rmse" in shanghai
    scaled = public.filter(regex="rivals_held_out.*scaled_index")
    assert (ending(scaled, "benchmark_rmse") < ending(scaled, "model_rmse")).all()


def test_dhng_adds_to_yesterdays_quote_in_shanghai_but_not_on_the_surface(public, shanghai):
    def rmse(values, prices, rival):
        return values[f"rivals_options/{prices} out DHNG[Opt] {rival}/benchmark_rmse"]

    assert rmse(shanghai, "selected", "yesterday_plus_change") < rmse(shanghai, "selected", "yesterday")
    assert rmse(shanghai, "selected", "ad_hoc") > shanghai["5/all/dhng_opt"]
    assert rmse(shanghai, "all", "ad_hoc") > shanghai["rivals_options/all out DHNG[Opt] ad_hoc/model_rmse"]
    assert rmse(public, "repeated", "yesterday_plus_change") > rmse(public, "repeated", "yesterday")
