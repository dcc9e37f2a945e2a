"""Each cell of the paper's tables has the statistic, and the model, that its keys name."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from dhng.study.cells import Basis
from dhng.study.economy.regressions import regression_tables
from dhng.study.economy.regressors import CONTROLS, CORE, RegressionSettings, Response
from dhng.study.empirical.estimates import estimate_cells
from dhng.study.empirical.pricing_errors import rmse_cells
from dhng.study.empirical.summary_statistics import summary_cells
from dhng.study.evidence.eta_level import eta_level
from dhng.study.fits import FitName
from dhng.study.run_files import Run
from dhng.study.simulation.accuracy import warning_record

REAL = Basis("real")


def test_table_2(world, panel, by_key):
    cells = by_key(summary_cells(world.market, panel, "price", REAL, REAL))["value"]
    for row, values, days in (
        ("returns", 100 * world.market["price_return"], 252),
        ("vix", world.market["vix"], 1),
    ):
        found = stats.describe(values)
        expected = {"mean": days * found.mean, "std": np.sqrt(days * found.variance), "count": found.nobs}
        expected |= {"skewness": found.skewness, "kurtosis": found.kurtosis + 3}
        assert cells[row].to_dict() == pytest.approx(expected)
    calm = panel[panel["date"].map(world.market["vix"]) < 15]
    for row, group in (("all", panel), ("dtm_ge150", panel[panel["dtm"] >= 150]), ("vix_lt15", calm)):
        expected = {"implied_vol": 100 * group["implied_vol"].mean(), "price": group["call_price"].mean()}
        assert cells[row].to_dict() == pytest.approx(expected | {"count": len(group)})


@pytest.mark.parametrize(("table", "other"), [("3", "chng"), ("S3", "auxiliary")])
def test_tables_3_and_s3(vix_fits, by_key, table, other):
    stand_in = vix_fits["chng_vix_full" if other == "chng" else "dhng_vix_early"]
    fits = {other: replace(stand_in, name=FitName(other, "vix", "full")), "dhng": vix_fits["dhng_vix_full"]}
    cells = by_key(estimate_cells(table, fits.values()))["value"]
    for model, one in fits.items():
        found, p, days = cells.xs(f"{model}_vix", level="column"), one.fit.parameters, one.fit.filtered
        expected = {"lambda": p.lambda_, "omega": 1e6 * p.omega, "beta": p.beta, "alpha_1e6": 1e6 * p.alpha}
        expected |= {"gamma": p.gamma, "persistence_p": p.beta + p.alpha * p.gamma**2}
        expected |= {} if model == "chng" else {"zeta": p.zeta, "phi": p.ar[0], "sigma": p.sigma}
        expected |= {f"{key}_se": one.fit.estimates.loc[key, "standard_error"] for key in ("beta", "gamma")}
        errors = np.log(one.days["vix"] / one.days["model_vix"])
        mean = days["rate"] / 252 + (p.lambda_ - 0.5) * days["h"].shift()
        on_returns = stats.norm.logpdf(days["return"], mean, np.sqrt(days["h"].shift()))
        on_returns = days["loglik_returns"].iloc[0] + on_returns[1:].sum()
        on_index = stats.norm.logpdf(errors, 0, one.fit.model.sigma_e).sum()
        expected |= {"loglik_r": on_returns, "loglik_vix": on_index, "loglik_r_vix": on_returns + on_index}
        assert found[list(expected)].to_dict() == pytest.approx(expected)


def missing_by(fit, name, size):
    """A fit under another name, below whose volatilities the market's logs lie by `size` percent."""
    days = fit.days.assign(vix=20.0, model_vix=20 * np.exp(size / 100))
    options = fit.options.assign(implied_vol=0.3, model_vol=0.3 * np.exp((size + 0.5) / 100))
    return replace(fit, name=FitName.parse(name), days=days, options=options)


@pytest.mark.parametrize(
    ("scales", "after"),
    [
        (("log",), None),
        (("log",), "2007"),
        (("level",), None),
        (("level",), "2007"),
        (("log", "level"), None),
    ],
    ids=["4", "5", "S1", "S2", "S4"],
)
def test_the_tables_of_pricing_errors(vix_fits, by_key, scales, after):
    names = (
        ["chng_vix", "chng_opt", "dhng_vix", "dhng_opt"]
        if len(scales) == 1
        else ["auxiliary_opt", "dhng_opt"]
    )
    sizes = {name: 3 * place for place, name in enumerate(names, 1)}
    fits = [missing_by(vix_fits["dhng_vix_full"], f"{name}_full", size) for name, size in sizes.items()]
    cells = by_key(rmse_cells("", fits, scales, after))["value"]
    for name, size in sizes.items():
        expected = {
            "log": [size, size + 0.5],
            "level": [20 * np.expm1(size / 100), 30 * np.expm1((size + 0.5) / 100)],
        }
        for scale in scales:
            column = name if len(scales) == 1 else f"{scale}_{name.removesuffix('_opt')}"
            assert [cells["vix", column], cells["all", column]] == pytest.approx(expected[scale])


def test_an_error_is_the_market_less_the_model(vix_fits):
    fit = missing_by(vix_fits["dhng_vix_full"], "dhng_vix_full", 3)
    assert [fit.vix_errors.mean(), fit.option_errors.mean()] == pytest.approx([-0.03, -0.035])


def test_tables_6_and_s5_have_the_papers_variables_in_each_column(paper, by_key):
    random, months = np.random.default_rng(0), pd.date_range("1990", "2021-12", freq="MS")
    names = [*CORE, *CONTROLS]
    predictors = pd.DataFrame(random.normal(size=(months.size, len(names))), months, names)
    y = predictors @ np.linspace(-1, 1, len(names)) + random.normal(size=months.size)
    settings = RegressionSettings(premium="zhou", premium_scale="published")
    short, full, _ = regression_tables(Response(y, REAL, "options"), predictors, {}, pd.DataFrame(), settings)
    for table, cells in (("6", by_key(short)["value"]), ("S5", by_key(full)["value"])):
        for column, rows in paper[paper["table"] == table].groupby("column")["row"]:
            used = [name for name in CORE if name in set(rows)] + list(CONTROLS)
            x = predictors[used].assign(one=1)
            slopes = pd.Series(np.linalg.lstsq(x, y)[0], x.columns)
            errors = (y - x @ slopes).to_numpy()
            expected = {
                "r2": 1 - errors.var() / y.var(ddof=0),
                "rho1": errors[1:] @ errors[:-1] / (errors @ errors),
            }
            expected = {
                key: value for key, value in (expected | slopes.to_dict()).items() if key in set(rows)
            }
            assert {key: cells[key, column] for key in expected} == pytest.approx(expected), (table, column)


def test_the_means_of_eta_are_those_of_its_path(vix_fits, world, panel, sample, config, monkeypatch):
    full, early = vix_fits["dhng_vix_full"], vix_fits["dhng_vix_early"]
    monkeypatch.setattr("dhng.study.evidence.eta_level.paper_fit", lambda *_: early.fit)  # refits are slow
    fits = vix_fits | {"dhng_opt_full": full, "dhng_opt_early": early}
    run = Run(world.market, world.market, REAL, panel, REAL, fits)
    rows = eta_level(run, early, sample, config["estimation"]).frame.set_index("fit")
    for name, fit in (("options", full.fit), ("options_early", early.fit), ("vix", full.fit)):
        eta, h, p = fit.filtered["eta"], fit.filtered["h"], fit.parameters
        expected = {"path_mean": eta.mean(), "weighted_mean": eta @ h / h.sum(), "gamma": p.gamma}
        expected["eta"] = np.exp(p.zeta + p.sigma**2 / (1 - p.ar[0] ** 2) / 2)
        assert rows.loc[name, list(expected)].to_dict() == pytest.approx(expected)
    assert rows.loc["omega_held", "loglik_change"] == pytest.approx(early.fit.loglik - full.fit.loglik)


def test_the_warnings_misses_and_false_alarms():
    errors = {"warned": [-50, 60, np.nan, 0.001], "silent": [-70, 80, 0.002, -0.003]}
    frame = pd.DataFrame(
        {"error": [*errors["warned"], *errors["silent"]], "warned": np.repeat([True, False], 4)}
    )
    found = warning_record(frame)
    assert [found[key] for key in ("options", "beyond_tolerance", "misses", "false_alarms")] == [8, 5, 2, 1]
