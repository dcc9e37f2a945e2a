"""Whole option chains: the paper's selection by default, and every quote without it."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import dhng
from dhng.estimation.engine.filter import run_filter
from dhng.estimation.engine.model import Model
from dhng.estimation.engine.sample import Sample, make_panel
from dhng.estimation.engine.volatility_polynomials import volatility_polynomials

DAYS = 200


@pytest.fixture(scope="module")
def chains(vix):
    """Invented: a level that follows the index, and a smooth smile that the model cannot match."""
    grid = [vix.index[DAYS - 40 : DAYS], (15, 40), np.linspace(-1.5, 1, 20)]
    rows = pd.MultiIndex.from_product(grid, names=["date", "days", "deviations"]).to_frame(index=False)
    level = vix[rows["date"]].to_numpy() / 100
    deviations = rows.pop("deviations")
    noise = np.random.default_rng(0).normal(0, 0.003, len(rows))
    return rows.assign(
        forward=100.0,
        strike=100 * np.exp(deviations * level * np.sqrt(rows["days"] / 252)),
        implied_vol=level * np.exp(-0.25 * deviations + 0.06 * deviations**2 + noise),
    )


def level_gap(fit):
    return np.log(fit.fitted["model_vol"].mean() / fit.fitted["market_vol"].mean())


def test_raw_chains_are_selected_and_the_fit_says_what_was_kept(returns, chains, tmp_path):
    fit = dhng.fit(returns[: DAYS - 5], options=chains[chains["date"] < returns.index[DAYS - 5]])
    fit.save(tmp_path / "fit.json")
    later = dhng.load(tmp_path / "fit.json").update(returns[:DAYS], options=chains)
    assert "kept 70 of 1,400 quotes" in fit.summary()
    assert len(later.fitted) == 80


@pytest.mark.filterwarnings("ignore::dhng.FitWarning")
def test_without_selection_every_quote_counts_and_the_level_holds(returns, chains):
    """With effective_prices=None, this fit's level is more than 10% off."""
    fit = dhng.fit(returns[:DAYS], options=chains, select=False)
    assert fit.converged
    assert len(fit.fitted) == len(chains)
    assert abs(level_gap(fit)) < 0.05


def test_a_crowded_day_weighs_as_six_prices(published, returns, chains):
    dates = returns.index[:DAYS]
    sample = Sample(dates, returns[dates].to_numpy(), panel=make_panel(dates, chains))
    found = run_filter(Model("chng", published, 0.2, 0.3), sample, 1e-4)
    errors = found.errors.reshape(40, 40)
    of_mean = 0.2**2 * (1 + 39 * 0.3)
    of_deviation = 0.2**2 * 0.7
    mean_part = np.log(2 * np.pi * of_mean) + 40 * errors.mean(axis=1) ** 2 / of_mean
    deviation_part = np.log(2 * np.pi * of_deviation) + errors.var(axis=1, ddof=1) / of_deviation
    np.testing.assert_allclose(found.price_loglik[-40:], -(mean_part + 5 * deviation_part) / 2)


def test_quotes_that_the_model_prices_at_nothing_count_and_are_named(returns, chains):
    wings = chains.drop_duplicates("date").assign(strike=135.0, implied_vol=0.5)
    with pytest.warns(dhng.FitWarning, match="prices 40 of the 1,640 quotes at almost nothing"):
        fit = dhng.fit(returns[:DAYS], options=pd.concat([chains, wings]), select=False)
    assert fit.converged
    assert fit.fitted["model_vol"].notna().all()


def test_the_shortcuts_of_a_rough_pass_keep_the_prices(published, returns, chains):
    dates = returns.index[:DAYS]
    sample = Sample(dates, returns[dates].to_numpy(), panel=make_panel(dates, chains))
    model = Model("dhng", replace(published, zeta=0.5), 0.2, 0.3)
    inverted = run_filter(model, sample, 1e-4)
    interpolated = run_filter(model, sample.for_rough_passes, 1e-4)
    assert np.isfinite(volatility_polynomials(sample.panel.moneyness, sample.panel.total_vol)).all()
    assert 0 < np.abs(interpolated.model - inverted.model).max() < 1e-5
    np.testing.assert_allclose(interpolated.slopes, inverted.slopes, rtol=1e-3)
    thinned = sample.thinned(10)
    assert set(np.diff(thinned.starts)) == {0, 10}
    assert thinned.observed.mean() == pytest.approx(sample.observed.mean(), abs=0.005)
