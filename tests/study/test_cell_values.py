"""Each cell of the paper's tables has the statistic, and the model, that its keys name."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from dhng.study.cells import Basis
from dhng.study.run_data import FitName
from dhng.study.section4_empirical.table_2_summary import summary_cells
from dhng.study.section4_empirical.table_3_estimates import estimate_cells
from dhng.study.section4_empirical.tables_4_5_pricing_errors import rmse_cells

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
        found = cells.xs(f"{model}_vix", level="column")
        p = one.fit.parameters
        days = one.fit.filtered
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
