import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm

from dhng.errors import InputError
from dhng.files import write_frame
from dhng.report.further import further_numbers
from dhng.settings.study import PredictorSettings, RegressionSettings
from dhng.study.cells import Basis
from dhng.study.run_data import FitName, FitSeries, RunData
from dhng.study.section5_economy.regressors import prepare_regressors
from dhng.study.section5_economy.response import Response, choose_response
from dhng.study.section5_economy.tables import regression_tables
from dhng.study.section5_economy.variables import CONTROLS, CORE, PREMIUM

MONTHS = pd.date_range("1990-01", "2021-12", freq="MS")
REAL = Basis("real")


@pytest.fixture(scope="module")
def predictors():
    names = [*CORE, *CONTROLS]
    frame = pd.DataFrame(np.random.default_rng(0).normal(size=(MONTHS.size, len(names))), MONTHS, names)
    return frame.rename(columns={PREMIUM: f"{PREMIUM}:zhou"})


@pytest.fixture(scope="module")
def realized():
    vix, volatility, forecast = np.random.default_rng(2).uniform(10, 30, (3, MONTHS.size))
    values = {"vix": vix, "realized": volatility**2, "expected": forecast**2}
    return pd.DataFrame(values, MONTHS + pd.offsets.MonthEnd())


@pytest.fixture(scope="module")
def response(predictors):
    noise = pd.Series(np.random.default_rng(1).normal(size=MONTHS.size), MONTHS).ewm(alpha=0.4).mean()
    return Response(0.5 * predictors["sentiment"] + noise, REAL, "options")


@pytest.fixture(scope="module")
def tabulate(response, predictors, realized):
    def run(predictors=predictors, realized=realized, reasons=None, **settings):
        return regression_tables(
            response, predictors, reasons or {}, realized, RegressionSettings(**settings), PredictorSettings()
        )

    return run


def test_against_least_squares_and_newey_west_written_out(tabulate, response, predictors, by_key):
    cells = by_key(tabulate().table_6)["value"]
    x = predictors[["sentiment", *CONTROLS]].assign(one=1).to_numpy()
    y = response.log_eta.to_numpy()
    slopes = np.linalg.lstsq(x, y)[0]
    errors = y - x @ slopes
    distances = np.abs(np.subtract.outer(np.arange(y.size), np.arange(y.size)))
    weights = np.maximum(1 - distances / 6, 0)
    bread = np.linalg.inv(x.T @ x)
    covariance = bread @ x.T @ (weights * np.outer(errors, errors)) @ x @ bread
    expected = {
        "sentiment": slopes[0],
        "sentiment_se": covariance[0, 0] ** 0.5,
        "r2": 1 - errors.var() / y.var(),
        "rho1": errors[1:] @ errors[:-1] / (errors @ errors),
    }
    assert {row: cells[row, "(2)"] for row in expected} == pytest.approx(expected)


def test_plain_statsmodels_gives_every_cell_from_the_written_data(tabulate, predictors, paper, tmp_path):
    """The survey index is filled, the premium is scaled, and two series are shorter than the rest."""
    ragged = predictors.assign(
        survey_uncertainty=predictors["survey_uncertainty"][:-2],
        economic_uncertainty=predictors["economic_uncertainty"][48:],
    )
    ragged["extra:Tail risk"] = pd.Series(np.random.default_rng(3).normal(size=200), MONTHS[100:300])
    tables = tabulate(ragged, extra={"Tail risk": "tail.csv"})
    write_frame(tmp_path / "regression_data.csv", tables.data)
    data = pd.read_csv(tmp_path / "regression_data.csv", index_col="month")

    printed = paper[paper["table"] == "S5"].groupby("column")["row"].agg(set)
    variables = {column: [name for name in data if name in rows] for column, rows in printed.items()}
    variables["(10)"] = ["Tail risk", *CONTROLS]
    expected = {}
    for column, names in variables.items():
        known = data[["log_eta", *names]].dropna()
        lags = int(4 * (len(known) / 100) ** (2 / 9))
        fit = sm.OLS(known["log_eta"], sm.add_constant(known[names])).fit(
            cov_type="HAC", cov_kwds={"maxlags": lags}
        )
        for name in names:
            row = "extra_1" if name == "Tail risk" else name
            expected[row, column] = fit.params[name]
            expected[f"{row}_se", column] = fit.bse[name]
            expected[f"{row}_p", column] = fit.pvalues[name]
        expected["r2", column] = fit.rsquared
        expected["rho1", column] = sm.tsa.acf(fit.resid, nlags=1)[1]
        expected["months", column] = len(known)
    assert tables.table_s5.set_index(["row", "column"])["value"].to_dict() == pytest.approx(expected)
    short = tables.table_6.set_index(["row", "column"])["value"].to_dict()
    assert short == pytest.approx({key: expected[key] for key in short})


def test_with_real_options_only_what_we_guessed_is_a_proxy(tabulate, paper):
    tables = tabulate()
    cells = pd.concat([tables.table_6, tables.table_s5])
    both = paper[paper["table"].isin(["6", "S5"])].merge(cells, "left", on=["table", "row", "column"])
    is_guessed = both["column"].isin(["(4)", "(8)", "(9)"]) | both["row"].str.match("market_vol|policy")
    assert set(both["basis"][is_guessed]) == {"proxy"}
    assert set(both["basis"][~is_guessed]) == {"real"}


def test_a_shorter_column_gives_its_own_months_and_is_real_but_ungraded(tabulate, predictors, by_key):
    cells = by_key(tabulate(predictors.assign(sentiment=predictors["sentiment"]["1996":"2020"])).table_6)
    found = cells.loc["r2", ["span", "basis", "comparable"]]
    assert found.loc["(1)"].tolist() == ["1990-01 to 2021-12", "real", True]
    assert found.loc["(2)"].tolist() == ["1996-01 to 2020-12", "real", False]


@pytest.mark.parametrize("premium", ["forecast", "realized", "carr_wu", "zhou"])
def test_each_premium_is_the_regressor_and_stands_beside_the_others(tabulate, predictors, realized, premium):
    vix, variance, forecast = realized.to_numpy().T
    series = {
        "forecast": vix - forecast**0.5,
        "realized": vix - variance**0.5,
        "carr_wu": vix[:-1] ** 2 - variance[1:],
        "zhou": predictors[f"{PREMIUM}:zhou"].to_numpy(),
    }[premium]
    tables = tabulate(premium=premium)
    assert tables.data[PREMIUM].dropna().tolist() == pytest.approx(
        (series - series.mean()) / series.std(ddof=1)
    )
    alternatives = tables.facts["alternatives"]
    assert len({row["coefficient"] for row in alternatives}) == 4
    used = [row["coefficient"] for row in alternatives if row["used"]]
    assert used == pytest.approx([tables.facts["core"][PREMIUM]["coefficient"]])


def test_without_a_vix_the_premium_does_not_fall_back_on_zhous(tabulate):
    tables = tabulate(realized=None)
    assert "VIX" in tables.facts["left_out"]["(8)"]
    assert PREMIUM not in tables.data


def test_an_absent_variable_has_no_column(tabulate, predictors, by_key):
    tables = tabulate(
        predictors.drop(columns="economic_uncertainty"), reasons={"economic_uncertainty": "no file"}
    )
    r2 = by_key(tables.table_6).loc["r2"]
    assert "(7)" not in r2.index
    assert tables.facts["left_out"] == {"(7)": "no file"}
    assert r2.loc["(6)", "basis"] == "real"
    assert "column (9) lacks the economic uncertainty index" in r2.loc["(9)", "note"]


def test_too_few_months_give_no_cells_and_the_reason(tabulate):
    tables = tabulate(fewest_months=400)
    assert tables.table_6.empty
    assert "regressions.fewest_months" in tables.facts["left_out"]["(1)"]


def test_an_extra_series_moves_no_cell_of_the_paper_and_its_name_stays_text(tabulate, predictors, tmp_path):
    name = "=cmd|' /C calc'!A0"
    own = predictors.assign(**{f"extra:{name}": np.random.default_rng(3).normal(size=MONTHS.size)})
    tables = tabulate(own, extra={name: "own.csv"})
    cells = tables.table_6
    pd.testing.assert_frame_equal(
        cells[cells["column"] != "(10)"].drop(columns="label"), tabulate().table_6.drop(columns="label")
    )
    assert cells.loc[cells["label"] == name, "row"].tolist() == ["extra_1", "extra_1_se", "extra_1_p"]
    guarded = further_numbers({"regressions": tables.facts}).set_index(["row", "column"])["value"]
    coefficient = cells.loc[cells["row"] == "extra_1", "value"].item()
    assert guarded[f"(10) {name}", "coefficient"] == pytest.approx(coefficient)
    write_frame(tmp_path / "data.csv", tables.data)
    assert pd.read_csv(tmp_path / "data.csv").columns[-1] == f"'{name}"


@pytest.mark.parametrize(
    ("name", "make", "cause"),
    [
        ("Short", lambda frame: frame["sentiment"][:50], "own.csv.*values in 50 of the months"),
        ("Flat", lambda frame: 1.0, "the same in every month"),
        ("Twin", lambda frame: 2 * frame["inflation"], "collinear"),
        ("sentiment", lambda frame: frame["sentiment"], "choose another name"),
    ],
)
def test_an_extra_series_that_cannot_be_regressed_stops_the_run(tabulate, predictors, name, make, cause):
    with pytest.raises(InputError, match=cause):
        tabulate(predictors.assign(**{f"extra:{name}": make}), extra={name: "own.csv"})


@pytest.mark.parametrize(("gap", "predicted"), [(2, ["2021-11", "2021-12"]), (3, [])])
def test_only_a_short_gap_in_the_survey_index_is_predicted(predictors, gap, predicted):
    line = 1 + 2 * predictors["inflation"]
    found = prepare_regressors(
        predictors.assign(survey_uncertainty=line[:-gap]), {}, MONTHS, RegressionSettings()
    )
    assert found.predicted_months == predicted
    survey = found.frame["survey_uncertainty"].dropna()
    assert len(survey) == MONTHS.size - gap + len(predicted)
    assert survey.tolist() == pytest.approx(line[survey.index].tolist())


@pytest.mark.parametrize(
    ("panel", "settings", "source", "months"),
    [
        ("real", {"fewest_months": 47}, "options", 47),
        ("real", {"fewest_months": 48}, "vix", 60),
        ("real", {"fewest_months": 47, "eta": "vix"}, "vix", 60),
        ("simulated", {"fewest_months": 47}, "vix", 60),
    ],
)
def test_eta_is_from_enough_real_options_and_else_from_the_vix(panel, settings, source, months):
    dates = pd.bdate_range("2005-01-01", "2009-12-31")
    days = pd.DataFrame({"vix": 20.0, "eta": np.linspace(1, 2, dates.size)}, dates)
    series = {
        "dhng_vix_full": FitSeries(FitName("dhng", "vix", "full"), days, REAL, None),
        "dhng_opt_full": FitSeries(FitName("dhng", "opt", "full"), 2 * days, REAL, Basis(panel)),
    }
    options = pd.DataFrame({"date": dates[(dates >= "2005-02") & (dates < "2009")]})
    run = RunData(days, days, REAL, options, Basis(panel), False, series)
    found = choose_response(run, RegressionSettings(**settings))
    scale, kind = {"options": (2, "real"), "vix": (1, "proxy")}[source]
    assert (found.source, found.basis.kind, found.log_eta.size) == (source, kind, months)
    assert found.log_eta["2006-03-01"] == pytest.approx(np.log(scale * days.loc["2006-03", "eta"].mean()))
