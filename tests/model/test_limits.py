import math

import numpy as np
import pandas as pd
import pytest

import dhng

STATE = {"h": 1e-4, "eta": 1.1}


@pytest.mark.parametrize("size", [10**12, math.inf, math.nan, 2.5, "many"])
@pytest.mark.parametrize(
    ("call", "limit"),
    [
        (lambda p, n: dhng.exact_prices(p, 1, 21, **STATE, paths=n), "10,000,000"),
        (lambda p, n: dhng.price_options(p, "c", 1, 1, 9, 0, **STATE, method="exact", paths=n), "10,000,000"),
        (lambda p, n: dhng.monte_carlo_prices(p, 1, 21, **STATE, paths=n), "1,000,000,000"),
        (lambda p, n: dhng.simulate_paths(p, 100, **STATE, paths=n), "1,000,000"),
        (lambda p, n: dhng.model_vix(p, **STATE, horizon=n), "2,520"),
        (lambda p, n: dhng.mgf(p, 0.5, n, **STATE), "7,560"),
    ],
)
def test_a_count_beyond_its_limit_is_refused_in_one_line(published, call, limit, size):
    with pytest.raises(dhng.InputError, match=f"^[^\n]*at most {limit}, not [^\n]*$"):
        call(published, size)


@pytest.mark.parametrize(
    "call",
    [
        lambda p, **h: dhng.price_options(p, "call", 100, 100, 5, 0, eta=1.1, **h)["price"],
        lambda p, **h: dhng.log_kernel(p, 0.0, eta=1.1, **h),
        lambda p, **h: dhng.model_vix(p, eta=1.1, **h),
        lambda p, **h: dhng.vix_error_bound(p, eta=1.1, eta_range=(0.5, 2), **h),
        lambda p, **h: dhng.mgf(p, 0.5, 5, eta=1.1, **h),
        lambda p, **h: dhng.density(p, 0.0, 5, eta=1.1, **h),
        lambda p, **h: dhng.moments(p, 5, eta=1.1, **h).variance,
        lambda p, **h: dhng.simulate_paths(p, 5, eta=1.1, **h).returns,
        lambda p, **h: dhng.exact_prices(p, 1, 2, eta=1.1, paths=1024, **h).prices.call,
        lambda p, **h: dhng.monte_carlo_prices(p, 1, 2, eta=1.1, paths=2000, **h).prices.call,
    ],
)
def test_an_annual_variance_is_refused_until_its_unit_is_given_and_a_crash_is_not(published, call):
    crash = call(published, h=0.9**2 / 252)
    np.testing.assert_allclose(call(published, h=0.9**2, h_unit="annual"), crash)
    with pytest.raises(dhng.InputError, match=r"h is a daily variance, so 0\.04 is a volatility of 317%"):
        call(published, h=0.04)


@pytest.mark.filterwarnings("error")
def test_the_unit_of_h_can_be_stated(published):
    def price(h, unit):
        return dhng.price_options(published, "call", 100, 100, 21, 0, h, 1.1, greeks=True, h_unit=unit)

    annual, daily = price(0.16, "annual"), price(0.16 / 252, None)
    pd.testing.assert_frame_equal(annual, daily.assign(dprice_dh=daily["dprice_dh"] / 252))
    assert price(0.04, "daily")["implied_vol"][0] > 2


@pytest.mark.parametrize("days", [np.timedelta64(49, "D"), pd.Timedelta(days=49)])
@pytest.mark.parametrize(
    "call",
    [
        lambda p, n: dhng.price_options(p, "call", 100, 100, n, 0, **STATE),
        lambda p, n: dhng.price_options(p, "call", 100, 100, pd.Series([n, n]), 0, **STATE),
        lambda p, n: dhng.pricer(p).price("call", 100, 100, n, 0, **STATE),
        lambda p, n: dhng.model_vix(p, **STATE, horizon=n),
        lambda p, n: dhng.mgf(p, 0.5, n, **STATE),
        lambda p, n: dhng.density(p, 0.0, n, **STATE),
        lambda p, n: dhng.moments(p, [n], **STATE),
        lambda p, n: dhng.simulate_paths(p, n, **STATE),
        lambda p, n: dhng.exact_prices(p, 1, n, **STATE),
        lambda p, n: dhng.monte_carlo_prices(p, 1, n, **STATE),
    ],
)
def test_a_time_difference_is_not_taken_for_trading_days(published, call, days):
    with pytest.raises(dhng.InputError, match="must be a number of trading days, not a time difference"):
        call(published, days)
