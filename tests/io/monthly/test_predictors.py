import numpy as np
import pandas as pd
import pytest

from dhng.errors import InputError
from dhng.io.catalogue import Catalogue
from dhng.io.monthly.predictors import load_predictors
from dhng.settings.config import Config
from dhng.settings.study import PredictorSettings

GOYAL_WELCH = pd.DataFrame({"yyyymm": [200001, 200002, 200003]}).assign(
    **{"Index": 1000, "D12": 20, "E12": 50, "b/m": 0.3, "tbl": 0.05, "AAA": 0.07, "BAA": 0.08, "lty": 0.06},
    **{"ntis": 0.01, "infl": 0.002, "ltr": 0.01, "corpr": 0.015, "svar": 0.0025},
)
BAKER_WURGLER = pd.DataFrame(
    {"yearmo": [199912, 200001], "SENT": 0.5, "SENT_ORTH": 0.25, "recess": 0}
).assign(indpro=[100, 101], employ=1000, cpi=[100, 102], consdur=[50, 51], consnon=[50, 55], consserv=70)


@pytest.fixture
def load(tmp_path):
    def run(files, extra=None, **settings):
        for name, content in files.items():
            if name.endswith(".xlsx"):
                with pd.ExcelWriter(tmp_path / name) as book:
                    pd.DataFrame({"Notes": ["Invented."]}).to_excel(book, sheet_name="Readme", index=False)
                    content.to_excel(book, sheet_name="Monthly", index=False)
            else:
                (tmp_path / name).write_text(
                    content if isinstance(content, str) else content.to_csv(index=False)
                )
        chosen = PredictorSettings(**settings)
        sample = {"start": "2000-01-03", "end": "2000-03-31"}
        config = Config(sample=sample, predictors=chosen, regressions={"extra": extra})
        listed = Catalogue(tmp_path, config, [tmp_path / name for name in files])
        return load_predictors(listed)

    return run


@pytest.mark.parametrize("suffix", [".xlsx", ".csv"])
def test_each_variable_has_its_scale(load, suffix):
    policy = pd.DataFrame({"Year": [2000], "Month": [1], "News_Based_Policy_Uncert_Index": [120]})
    found = load(
        {
            f"{name}{suffix}": table
            for name, table in zip("abc", (GOYAL_WELCH, BAKER_WURGLER, policy), strict=True)
        }
    )
    expected = {
        "market_volatility": np.log(0.05),
        "default_yield_spread": 1,
        "default_return_spread": 0.5,
        "long_term_yield": 6,
        "term_spread": 1,
        "dividend_price": np.log(0.02),
        "earnings_price": np.log(0.05),
        "sentiment": 0.25,
        "industrial_production": np.log(1.01),
        "durables": 0,
        "policy_uncertainty": np.log(120),
    }
    assert found.frame.iloc[0][list(expected)].to_dict() == pytest.approx(expected)
    assert "survey_uncertainty.csv" in found.missing["survey_uncertainty"]


def test_dispersion_is_the_interquartile_range_through_the_quarter(load):
    answers = pd.DataFrame({"YEAR": 2000, "QUARTER": 1, "ID": range(5)})
    growth = np.array([1, 2, 3, 5, 9])
    files = {"u.csv": answers.assign(UNEMP2=4, UNEMP3=[4, 4.1, 4.2, 4.6, 9])}
    files["g.csv"] = answers.assign(RGDP2=100, RGDP3=100 * (1 + growth / 100) ** 0.25)
    found = load(files, gdp_dispersion="growth").frame
    assert found[["dispersion_unemp", "dispersion_gdp"]].to_numpy() == pytest.approx(
        np.tile([0.5, 3], (3, 1))
    )
    assert load(files).frame["dispersion_gdp"].tolist() == pytest.approx([25 * np.log(1.05 / 1.02)] * 3)
    assert found["dispersion_gdp:level_1"].equals(load(files).frame["dispersion_gdp"])


@pytest.mark.parametrize(("settings", "first"), [({}, 0.001), ({"inflation_lag": 0}, 0.002)])
def test_inflation_is_the_previous_months_even_at_the_samples_start(load, settings, first):
    months = pd.concat([GOYAL_WELCH[:1].assign(yyyymm=199912, infl=0.001), GOYAL_WELCH])
    assert load({"a.csv": months}, **settings).frame["inflation"].tolist() == [first, 0.002, 0.002]


@pytest.mark.parametrize(
    "months",
    [("200001", "200002"), ("200.001", "200.002"), ("2000-01", "2000-02"), ("2000-01-31", "2000-02-29")],
)
def test_a_users_own_index(load, months):
    text = "month,index\n{},1.5\n{},2.5\n".format(*months)
    found = load({"survey_uncertainty.csv": text, "mine.csv": text}, economic_uncertainty_file="mine.csv")
    assert found.frame[:2].to_dict("list") == {
        "survey_uncertainty": [1.5, 2.5],
        "economic_uncertainty": [1.5, 2.5],
    }
    assert set(found.manifest["notes"]) == {"lacks 1 of the sample's 3 months"}


@pytest.mark.parametrize(
    ("files", "message"),
    [
        ({"a.csv": GOYAL_WELCH.assign(tbl=5.0)}, "a.csv.*line 2.*tbl '5.0' must be a decimal"),
        ({"survey_uncertainty.csv": "month,index\n2000-01,1\n2000-01,2\n"}, "line 3.*2000-01 comes again"),
    ],
)
def test_a_bad_file_is_named(load, files, message):
    with pytest.raises(InputError, match=message):
        load(files)


def test_an_extra_series_has_its_own_name_and_is_taken_for_no_other(load):
    files = {"vix options.csv": "month,SENT\n2000-01,1.5\n2000-03,2.5\n", "a.xlsx": GOYAL_WELCH}
    found = load(files, extra={"Tail risk": "vix options.csv", "corpr": "a.xlsx"})
    np.testing.assert_array_equal(found.frame["extra:Tail risk"], [1.5, np.nan, 2.5])
    assert found.frame["extra:corpr"].tolist() == [0.015] * 3
    assert "sentiment" in found.missing
    assert found.manifest["role"].tolist() == ["goyal_welch", "extra", "extra"]


@pytest.mark.parametrize(
    ("files", "message"),
    [
        ({}, "regressions.extra names .*x.csv for Tail risk, but there is no such file"),
        ({"x.csv": "month,a,b\n2000-01,1,2\n"}, "x.csv: .* or else a column named Tail risk; .* month, a, b"),
        ({"x.csv": "month,a\n1999-01,1\n"}, "x.csv: has no value of Tail risk from 2000-01 to 2000-03"),
    ],
)
def test_an_extra_series_that_cannot_be_used_is_refused(load, files, message):
    with pytest.raises(InputError, match=message):
        load(files, extra={"Tail risk": "x.csv"})


def test_the_publishers_real_layouts_agree_with_each_other(shared_data):
    new, old = (
        load_predictors(Catalogue(shared_data / name, Config(sample={"end": "2020-12-31"})))
        for name in ("public", "other-layouts")
    )
    assert set(new.missing) == {"survey_uncertainty", "economic_uncertainty"}
    assert new.frame.notna().all(axis=None)
    assert "variance_risk_premium:zhou" in old.frame
    assert old.frame.corrwith(new.frame).dropna().min() > 0.9
