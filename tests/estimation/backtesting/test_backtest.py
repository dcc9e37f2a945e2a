from dataclasses import replace

import matplotlib
import numpy as np
import pandas as pd
import pytest
from matplotlib import pyplot
from statsmodels.api import OLS

import dhng
from dhng.estimation.backtesting.forecast_errors import diebold_mariano
from dhng.estimation.backtesting.rivals import Tracker

matplotlib.use("agg")
DAYS = 420
FIRST = 300
CUT = 375


@pytest.fixture(scope="module")
def market(returns, vix, rate):
    return pd.DataFrame({"returns": returns, "vix": vix, "rate": rate})[:DAYS]


@pytest.fixture(scope="module")
def quotes(market, world):
    """Two options a day, each of which is quoted again a day later."""
    rows = world.options[world.options["date"] <= market.index[-2]].groupby("date").head(2)
    rows = rows[["date", "expiry", "strike", "forward", "days", "implied_vol"]]
    following = rows["date"].map(market.index.to_series().shift(-1))
    growth = np.exp(following.map(market["returns"]))
    later = rows.assign(date=following, days=rows["days"] - 1, forward=rows["forward"] * growth)
    return pd.concat([rows, later]).drop_duplicates(["date", "expiry", "strike"], ignore_index=True)


def run(market, uses_vix=True, options=None, **keywords):
    keywords = {"first": market.index[FIRST], "refit": 50, "trust": "all"} | keywords
    vix = market["vix"] if uses_vix else None
    return dhng.backtest(market["returns"], vix, options=options, rate=market["rate"], **keywords)


@pytest.fixture(scope="module")
def rolling(market):
    return run(market, window=250)


@pytest.mark.parametrize("given", ["vix", "options", "both"])
@pytest.mark.filterwarnings("ignore::dhng.ConvergenceWarning", "ignore::dhng.FitWarning")
def test_no_later_day_reaches_an_earlier_number(market, quotes, published, given):
    """Prices change from a day inside a block, and returns and rates from the day after it."""
    day = market.index[CUT]
    changed = market.copy()
    changed.loc[day:, "vix"] *= 1.3
    changed.loc[changed.index > day, ["returns", "rate"]] *= 0.5
    moved = quotes.assign(implied_vol=quotes["implied_vol"] * np.where(quotes["date"] >= day, 1.3, 1))
    # Holding most of the GARCH keeps the fits to options quick.
    held = {name: getattr(published, name) for name in ("omega", "beta", "alpha", "gamma")}
    keywords = {"fixed": held | {"phi": 0.99}, "refit": 60} if given == "options" else {"window": 250}
    keywords["select"] = False  # the selection goes by delta, so other prices would select other options
    one, other = (
        run(days, given != "options", None if given == "vix" else options, **keywords).fitted.set_index(
            "date"
        )
        for days, options in ((market, quotes), (changed, moved))
    )
    assert len(one.columns) == {"vix": 8, "options": 7, "both": 9}[given]
    assert one.loc[:day].notna().any().all()
    # Option prices share a quadrature rule, which is chosen to suit all of a block's days.
    tolerance = 1e-12 if given == "vix" else 1e-5
    pd.testing.assert_frame_equal(
        one.loc[:day].iloc[:, 1:], other.loc[:day].iloc[:, 1:], rtol=tolerance, atol=0
    )
    assert ((one / other - 1).abs()[one.index > day].max() > 0.01).all()


def test_a_block_is_a_fit_to_its_window_carried_forward(market, rolling):
    window, block = market[FIRST + 50 - 250 : FIRST + 50], market[FIRST + 50 : FIRST + 100]
    found = rolling.fitted.set_index("date").loc[block.index]
    for column, model in (("model_vol", "dhng"), ("chng", "chng")):
        fit = dhng.fit(window.returns, window.vix, rate=window.rate, model=model, first_eta="estimated")
        expected = fit.update(block.returns, block.vix, rate=block.rate).fitted["model_vol"][-50:]
        np.testing.assert_allclose(found[column], expected, rtol=1e-3)
    z, change = market.returns / market.vix.shift(), np.log(market.vix).diff()
    curve = np.polyfit(z[window.index], change[window.index], 2)
    np.testing.assert_allclose(found["yesterday"], market.vix.shift()[block.index])
    np.testing.assert_allclose(
        found["return_curve"], found["yesterday"] * np.exp(np.polyval(curve, z[block.index]))
    )
    assert rolling.estimates.index.tolist() == market.index[FIRST::50].tolist()
    assert rolling.fitted["date"].tolist() == market.index[FIRST:].tolist()


@pytest.mark.filterwarnings("ignore::dhng.AccuracyWarning")
def test_scores_use_the_papers_formula_at_the_state_that_has_not_seen_the_day(vix_fit):
    day = vix_fit.day()
    quote = pd.DataFrame({"date": [day], "strike": 1.2, "forward": 1.0, "days": 126, "years": 0.5})
    scored = Tracker(vix_fit.model, vix_fit.filtered).vols(quote).item() / 100

    def vol(**choices):
        return vix_fit.price("call", 1.0, 1.2, 126, 0.0, **choices)["implied_vol"].item()

    assert scored == pytest.approx(vol(state=vix_fit.state(), method="dhng"), rel=1e-4)
    assert scored != pytest.approx(vol(state=vix_fit.state()), rel=1e-3)
    assert scored != pytest.approx(vol(method="dhng"), rel=1e-3)


def test_a_backtest_takes_the_weight_of_closed_days(market):
    known = market[:FIRST]
    fit = dhng.fit(known.returns, known.vix, rate=known.rate, closed_day_weight=0.5)
    expected = fit.update(market.returns, market.vix, rate=market.rate).fitted["model_vol"][FIRST:]
    found = run(market, refit=500, closed_day_weight=0.5).fitted["model_vol"]
    np.testing.assert_allclose(found, expected, rtol=2e-3)


def test_the_summary_and_the_plot(rolling):
    summary, fitted = rolling.summary(), rolling.fitted
    errors = 100 * np.log(fitted["market_vol"] / fitted["yesterday"])
    expected = [DAYS - FIRST, np.sqrt((errors**2).mean()), errors.mean(), rolling.rmse]
    assert summary.loc["yesterday", ["count", "rmse", "bias", "model_rmse"]].tolist() == pytest.approx(
        expected
    )
    assert summary.loc["chng", "statistic"] > 0
    assert summary.loc["yesterday_plus_change", "rmse"] < summary.loc["yesterday", "rmse"]
    assert replace(rolling, fitted=fitted[:5]).summary()["p_value"].isna().all()
    assert "out of sample" in repr(rolling)
    assert [line.get_label() for line in rolling.plot().axes[1].lines[:-1]] == list(summary.index[1:])
    pyplot.close("all")


def test_refits_that_fail_or_are_unsound_are_named(market, published):
    held = {name: getattr(published, name) for name in ("omega", "beta", "alpha", "gamma", "lambda_")}
    with pytest.warns(dhng.ConvergenceWarning, match=f"refits for {market.index[FIRST]:%Y-%m-%d}"):
        assert not run(market, refit=500, max_iterations=1).estimates["converged"].item()
    with pytest.warns(dhng.FitWarning, match="may be unsound"):
        found = run(market, refit=500, model="chng", fixed=held | {"zeta": -1.5})
    assert found.estimates["doubts"].item()


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({"first": "2030-01-01"}, "after the last price"),
        ({"first": "2005-02-01"}, "days before 2005-02-01.*too few"),
        ({"first": "1990-01-01"}, "too few"),
        ({"refit": 0}, "refit must"),
        ({"window": 20}, "window must"),
        ({"uses_vix": False}, "vix or options"),
    ],
)
def test_what_cannot_be_backtested_is_refused(market, keywords, message):
    with pytest.raises(dhng.InputError, match=message):
        run(market, **keywords)


def test_diebold_mariano_is_the_t_statistic_of_a_mean():
    gains = np.random.default_rng(0).normal(0.1, 1, 400)
    expected = OLS(gains, np.ones(400)).fit(cov_type="HAC", cov_kwds={"maxlags": 7})
    found = diebold_mariano(gains, 7)
    assert [found["statistic"], found["p_value"]] == pytest.approx([expected.tvalues[0], expected.pvalues[0]])


def test_the_test_keeps_its_size_under_autocorrelation():
    draws = (
        pd.DataFrame(np.random.default_rng(0).normal(size=(2000, 200))).ewm(alpha=0.2, adjust=False).mean()
    )
    sizes = [
        np.mean([diebold_mariano(draws[i].to_numpy(), lags)["p_value"] < 0.05 for i in draws])
        for lags in ("auto", 0)
    ]
    assert sizes[0] < 0.12 < 0.35 < sizes[1]
