"""A market that never closes has 365 trading days in its year."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy.stats import norm

import dhng
from dhng.study.cells import Basis
from dhng.study.section4_empirical.table_2_summary import summary_cells

DAILY = 0.6**2 / 365
# With a constant variance, prices are Black and Scholes's at a volatility of 60%.
FLAT = dhng.Parameters(0.0, DAILY, 0.0, 0.0, 0.0, year_days=365)


@pytest.fixture(scope="module")
def coin():
    """Invented, with no variance premium: the index is the volatility of the returns."""
    dates, random = pd.date_range("2021-01-01", periods=600), np.random.default_rng(0)
    shocks = random.standard_normal(dates.size)
    returns = np.sqrt(DAILY) * (shocks - shocks.mean()) / shocks.std()
    return pd.DataFrame({"returns": returns, "vix": 60 * np.exp(random.normal(0, 0.01, dates.size))}, dates)


def test_prices_rates_and_volatilities_use_the_parameters_year():
    d = (0.05 + 0.6**2 / 2) / 0.6
    black = 100 * (norm.cdf(d) - np.exp(-0.05) * norm.cdf(d - 0.6))
    terms = ("call", 100, 100, 365, 0.05)
    found = dhng.price_options(FLAT, *terms, 0.36, 1.0, h_unit="annual").iloc[0]
    assert (found["price"], found["implied_vol"]) == pytest.approx((black, 0.6))
    assert dhng.pricer(FLAT).price(*terms, DAILY, 1.0) == pytest.approx(black)
    assert dhng.model_vix(FLAT, DAILY, 1.0, 30) == pytest.approx(60)
    with_rate, without = (dhng.simulate_paths(FLAT, 365, DAILY, 1.0, rate=r).returns for r in (0.05, 0))
    assert (with_rate - without).sum() == pytest.approx(0.05)


def test_a_fit_takes_the_year_from_the_dates_and_keeps_it(coin, tmp_path):
    held = {"lambda": 0, "alpha": 0, "gamma": 0, "beta": 0}
    fit = dhng.fit(coin["returns"][:500], coin["vix"], rate=0.0365, model="chng", fixed=held)
    assert fit.estimates.loc["eta", "estimate"] == pytest.approx(1, abs=0.05)
    assert fit.model.settings.vix_horizon == 30
    fit.save(tmp_path / "fit.json")
    later = dhng.load(tmp_path / "fit.json").update(coin["returns"], coin["vix"])
    assert "at 365 to the year" in later.summary()
    h = later.parameters.omega
    assert later.residuals["return"].iloc[-1] == pytest.approx(
        (coin["returns"].iloc[-1] - 1e-4 + h / 2) / h**0.5
    )
    quote = {"date": coin.index[-1], "expiry": coin.index[-1] + pd.Timedelta(days=73), "kind": "call"}
    price = 100 * np.exp(-0.0365 / 5) * (2 * norm.cdf(0.3 / 5**0.5) - 1)
    smile = later.smile(
        pd.DataFrame([quote | {"strike": 100, "forward": 100, "price": price}]), state=later.state()
    ).iloc[0]
    assert smile["market_vol"] == pytest.approx(60)
    assert smile["model_vol"] == pytest.approx(60, abs=0.2)


def test_filtering_takes_the_markets_year_and_says_so(coin):
    with pytest.warns(dhng.DataWarning, match="year of 252 trading days, but this market's has 365"):
        fit = dhng.filter(replace(FLAT, year_days=252), coin["returns"], coin["vix"], sigma_e=0.01)
    assert fit.fitted["model_vol"].iloc[-1] == pytest.approx(60)


def test_a_parameter_file_may_state_the_year(tmp_path):
    path, text = tmp_path / "p.yaml", f"lambda: 0\nomega: {DAILY}\nbeta: 0\nalpha: 0\ngamma: 0\nyear_days: "
    path.write_text(text + "365")
    assert dhng.load_parameters(path) == FLAT
    path.write_text(text + "365.25")
    with pytest.raises(dhng.InputError, match="year_days must be a whole number"):
        dhng.load_parameters(path)


def test_table_2_annualises_by_the_markets_year(coin):
    days = coin.rename(columns={"returns": "price_return"})
    days.attrs["calendar"] = "24/7"
    options = pd.DataFrame(columns=["date", "delta", "dtm", "implied_vol", "call_price"], dtype=float)
    cells = summary_cells(days, options, "price", Basis("real"), Basis("real"))
    assert cells.set_index(["row", "column"])["value"]["returns", "std"] == pytest.approx(60, abs=0.1)
