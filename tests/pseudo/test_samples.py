import numpy as np
import pandas as pd
import pytest

import dhng
from dhng.estimation.engine.error_law import Student


@pytest.fixture(scope="module")
def sample():
    return dhng.simulated_data(days=120)


def test_the_seed_decides_the_sample(sample):
    assert len(sample.market) == 120
    assert sample.market.equals(dhng.simulated_data(120).market)
    assert not sample.market.equals(dhng.simulated_data(120, seed=1).market)
    with pytest.raises(dhng.InputError, match="at most 12,000"):
        dhng.simulated_data(10**9)


@pytest.mark.filterwarnings("error::dhng.DataWarning")
def test_whatever_shows_a_fit_to_it_says_that_it_is_simulated(sample, tmp_path):
    data, known = sample.market, {"sigma_e": 0.043, "first_variance": "stationary"}
    dhng.filter(sample.parameters, prices=data.close[:100], vix=data.vix, **known).save(tmp_path / "fit.json")
    fit = dhng.load(tmp_path / "fit.json").update(prices=data.close, vix=data.vix)
    assert "SIMULATED" in fit.summary()
    assert dhng.compare(fit).index.name == "simulated data"
    for figure in (fit.plot(), fit.plot_forecast(2, paths=100), fit.plot_smile(sample.chain)):
        assert figure.get_suptitle().startswith("Simulated data")
    unmarked = pd.Series(data.returns.to_numpy(), data.index)
    assert not dhng.filter(sample.parameters, unmarked).simulated
    assert dhng.filter(sample.parameters, unmarked, options=sample.options, sigma_e=0.091).simulated


def test_the_true_model_explains_the_chain_up_to_its_noise(sample):
    data = sample.market
    known = {"sigma_e": 0.043, "first_variance": "stationary"}
    fit = dhng.filter(sample.parameters, data.returns, data.vix, rate=data.rate, **known)
    smile = fit.smile(sample.chain, state=fit.state())
    assert np.sqrt((np.log(smile.market_vol / smile.model_vol) ** 2).mean()) == pytest.approx(0.02, rel=0.3)


def test_a_folder_loads_in_the_units_that_a_fit_takes(sample, tmp_path):
    data = sample.market
    level = 1000 * np.exp(data.returns.cumsum())
    for name, column, values in (
        ("GSPC", "Close", data.close),
        ("SP500TR", "Close", level),
        ("DTB3", "DTB3", 100 * data.rate),
        ("VIX_History", "CLOSE", data.vix),
        ("VIX3M_History", "CLOSE", 1.1 * data.vix[50:]),
    ):
        values.rename(column).to_csv(tmp_path / f"{name}.csv")
    found = dhng.load_data(tmp_path, "2010-02-01", "2010-05-28", terms=True)
    expected = data.assign(vix3m=1.1 * data.vix[50:]).loc["2010-02-01":"2010-05-28"]
    pd.testing.assert_frame_equal(found, expected, check_freq=False, atol=1e-9)
    with pytest.raises(dhng.InputError, match="the sample ends on 2001-01-02, before"):
        dhng.load_data(tmp_path, end="2001-01-02")


def test_a_law_of_errors_and_a_closed_days_weight_are_recovered_from_the_index():
    data = dhng.simulated_data(4000, errors=Student(nu=6), closed_day_weight=0.5).market
    fit = dhng.fit(data.returns, data.vix, rate=data.rate, errors="student", closed_day_weight="estimated")
    found = fit.estimates.loc[["nu", "closed_day_weight"]]
    assert ((found["estimate"] - [6, 0.5]).abs() < 3 * found["standard_error"]).all()
    assert (found["standard_error"] < [1.5, 0.1]).all()


def test_the_options_errors_follow_the_law_under_the_true_model():
    sample = dhng.simulated_data(500, errors=Student(nu=5))
    data = sample.market
    known = {"sigma_e": 0.091, "rho": 0.087, "first_variance": "stationary", "errors": Student(nu=5)}
    fitted = dhng.filter(
        sample.parameters, data.returns, options=sample.options, rate=data.rate, **known
    ).fitted
    errors = np.log(fitted["market_vol"] / fitted["model_vol"]) / 0.091
    assert errors.std() == pytest.approx(Student(nu=5).draw(np.random.default_rng(0), 10**5).std(), rel=0.1)
    assert errors.kurt() > 1
