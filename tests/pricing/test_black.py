import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from py_lets_be_rational import black, implied_volatility_from_a_transformed_rational_guess

from dhng.pricing.black import (
    black_call,
    black_delta,
    black_vega,
    implied_total_vol,
    moneyness_at_delta,
    total_vol_from_time_value,
)


@given(vol=st.floats(0.001, 4), distance=st.floats(-7, 7))
def test_price_and_inverse_agree_with_lets_be_rational(vol, distance):
    strike = float(np.exp(distance * vol))
    side = 1 if strike >= 1 else -1
    price = black(1.0, strike, vol, 1.0, side)
    assert black_call(strike, vol) == pytest.approx(black(1.0, strike, vol, 1.0, 1), rel=1e-8)
    expected = implied_volatility_from_a_transformed_rational_guess(price, 1.0, strike, 1.0, side)
    assert total_vol_from_time_value(strike, price) == pytest.approx(expected, rel=1e-10)


def test_prices_outside_the_bounds_have_no_volatility():
    assert np.isnan(implied_total_vol([0.9, 0.9, 1.1, 1.0], [0.09, 1.0, 0.0, np.nan])).all()


def test_delta_and_vega_are_derivatives():
    strike, vol, step = moneyness_at_delta(0.3, 0.2), 0.2, 1e-6
    assert black_delta(strike, vol) == pytest.approx(0.3)
    assert (
        (1 + step) * black_call(strike / (1 + step), vol) - black_call(strike, vol)
    ) / step == pytest.approx(0.3, rel=1e-4)
    slope = (black_call(strike, vol + step) - black_call(strike, vol - step)) / (2 * step)
    assert black_vega(strike, vol) == pytest.approx(slope, rel=1e-7)
