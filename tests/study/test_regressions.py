from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from dhng.study.cells import Basis
from dhng.study.economy.regressions import regression_tables
from dhng.study.economy.regressors import (
    CONTROLS,
    CORE,
    RegressionSettings,
    Response,
    choose_response,
    prepare_regressors,
)

MONTHS = pd.date_range("1990-01", "2021-12", freq="MS")
SETTINGS, ZHOU = RegressionSettings(), RegressionSettings(premium="zhou")
NO_INDEX = pd.DataFrame()


@pytest.fixture(scope="module")
def predictors():
    names = [*CORE, *CONTROLS]
    return pd.DataFrame(np.random.default_rng(0).normal(size=(MONTHS.size, len(names))), MONTHS, names)


@pytest.fixture(scope="module")
def response(predictors):
    noise = pd.Series(np.random.default_rng(1).normal(size=MONTHS.size), MONTHS).ewm(alpha=0.4).mean()
    return Response(0.5 * predictors["sentiment"] + noise, Basis("real"), "options")


def test_against_least_squares_and_newey_west_written_out(response, predictors, by_key):
    cells = by_key(regression_tables(response, predictors, {}, NO_INDEX, ZHOU)[0])["value"]
    x, y = predictors[["sentiment", *CONTROLS]].assign(one=1).to_numpy(), response.values.to_numpy()
    slopes = np.linalg.lstsq(x, y)[0]
    errors = y - x @ slopes
    weights = np.maximum(1 - np.abs(np.subtract.outer(*[np.arange(y.size)] * 2)) / 6, 0)
    bread = np.linalg.inv(x.T @ x)
    covariance = bread @ x.T @ (weights * np.outer(errors, errors)) @ x @ bread
    found = cells.xs("(2)", level="column")[["sentiment", "sentiment_se", "r2", "rho1"]]
    expected = [
        slopes[0],
        covariance[0, 0] ** 0.5,
        1 - errors.var() / y.var(),
        errors[1:] @ errors[:-1] / (errors @ errors),
    ]
    assert found.tolist() == pytest.approx(expected)


def test_with_real_options_only_what_we_guessed_is_a_proxy(response, predictors, paper):
    cells = pd.concat(regression_tables(response, predictors, {}, NO_INDEX, ZHOU)[:2])
    both = paper[paper["table"].isin(["6", "S5"])].merge(cells, "left")
    guessed = both["column"].isin(["(4)", "(8)", "(9)"]) | both["row"].str.match("market_vol|policy")
    assert (set(both["basis"][guessed]), set(both["basis"][~guessed])) == ({"proxy"}, {"real"})


@pytest.mark.parametrize("premium", ["forecast", "realized", "carr_wu", "zhou"])
def test_each_premium_is_the_regressor_and_stands_beside_the_others(response, predictors, premium, by_key):
    vix, variance, expected = np.random.default_rng(2).uniform(10, 30, (3, MONTHS.size)) ** [[1], [2], [2]]
    ends = MONTHS + pd.offsets.MonthEnd()
    realized = pd.DataFrame({"vix": vix, "realized": variance, "expected": expected}, ends)
    series = {
        "forecast": vix - expected**0.5,
        "realized": vix - variance**0.5,
        "carr_wu": vix[:-1] ** 2 - variance[1:],
        "zhou": predictors["variance_risk_premium"].to_numpy(),
    }[premium]
    x = np.column_stack(
        [series / series.std(ddof=1), predictors[list(CONTROLS)].assign(one=1)[: series.size]]
    )
    slope = np.linalg.lstsq(x, response.values[: series.size])[0][0]
    cells, _, facts = regression_tables(
        response, predictors, {}, realized, RegressionSettings(premium=premium)
    )
    assert by_key(cells).loc[("variance_risk_premium", "(8)"), "value"] == pytest.approx(slope)
    assert len(facts["alternatives"]) == 4
    assert [row["coefficient"] for row in facts["alternatives"] if row["used"]] == pytest.approx([slope])


def test_without_a_volatility_index_the_premium_does_not_fall_back_on_zhous(response, predictors):
    cells = regression_tables(response, predictors, {}, NO_INDEX, SETTINGS)[0]
    assert cells.loc[cells["column"] == "(8)", "note"].str.contains("volatility index").all()


def test_a_regressor_that_is_lacking_is_unavailable(response, predictors, by_key):
    lacking = predictors.drop(columns="economic_uncertainty")
    cells = by_key(
        regression_tables(response, lacking, {"economic_uncertainty": "no file"}, NO_INDEX, ZHOU)[0]
    )
    assert set(cells.xs("(7)", level="column")["basis"]) == {"missing"}
    assert cells.loc[("economic_uncertainty", "(9)"), ["basis", "note"]].tolist() == [
        "missing",
        "the economic uncertainty index: no file",
    ]
    assert cells.loc["r2", "basis"][["(6)", "(9)"]].tolist() == ["real", "proxy"]


@pytest.mark.parametrize(("gap", "filled"), [(2, ["2021-11", "2021-12"]), (3, [])])
def test_only_a_short_gap_in_the_survey_index_is_predicted(predictors, gap, filled):
    line = 1 + 2 * predictors["inflation"]
    found = prepare_regressors(predictors.assign(survey_uncertainty=line[:-gap]), {}, MONTHS, SETTINGS)
    assert found.filled == filled
    assert found.frame["survey_uncertainty"].dropna().tolist() == pytest.approx(
        line[: None if filled else -gap].tolist()
    )


def test_eta_is_from_real_options_else_from_the_vix_and_never_simulated(vix_fits, panel):
    fit = vix_fits["dhng_vix_full"]
    proxy = choose_response(fit, fit, panel["date"], 36)
    assert (proxy.source, proxy.basis.kind) == ("vix", "proxy")
    assert proxy.values["2006-03-01"] == pytest.approx(np.log(fit.days.loc["2006-03", "eta"].mean()))
    real = replace(fit, panel=Basis("real"))
    assert [choose_response(fit, real, panel["date"], months).source for months in (48, 49)] == [
        "options",
        "vix",
    ]
    assert (
        choose_response(replace(fit, market=Basis("simulated")), None, panel["date"], 36).basis.kind
        == "missing"
    )
