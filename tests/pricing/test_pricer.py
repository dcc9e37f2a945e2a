import warnings
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import dhng
from dhng.pricing import pricer as module
from dhng.pricing import table_cache

TERMS = {"kind": "call", "spot": 100, "strike": 102, "days": 21, "rate": 0.02, "h": 1e-4, "eta": 1.1}


def outcome(price):
    """The price or the error, and each warning with the file that it points at."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            found = price()
        except dhng.InputError as error:
            found = str(error)
    return found, [(warning.category, str(warning.message), warning.filename) for warning in caught]


@pytest.mark.parametrize(
    ("name", "method"),
    [
        ("dhng_vix", None),
        ("dhng_opt", "dhng"),
        ("dhng_vix", "auxiliary"),
        ("chng_opt", "chng"),
        ("chng_vix", "hng"),
    ],
)
def test_numbers_and_arrays_get_the_prices_and_warnings_of_the_direct_recursion(name, method):
    p, random, count = dhng.published_parameters(name), np.random.default_rng(0), 40
    days, kinds = random.integers(1, 80, count), random.choice(["call", "put"], count)
    h, eta = np.exp(random.normal([-9, 0.1], [0.9, 0.8], (count, 2))).T
    strikes = 100 * np.exp(random.uniform(-3, 2, count) * np.sqrt(days * h * eta))
    kept, columns = dhng.pricer(p, method), np.broadcast_arrays(kinds, 100, strikes, days, 0.03, h, eta, 0.01)
    for terms in [*zip(*columns, strict=True), columns]:
        found, warned = outcome(lambda terms=terms: kept.price(*terms))
        expected, warnings_due = outcome(lambda terms=terms: dhng.price_options(p, *terms, method)["price"])
        assert type(found) is (np.ndarray if terms is columns else float)
        np.testing.assert_allclose(found, expected, rtol=1e-6, atol=1e-11)
        assert warned == warnings_due


@pytest.mark.parametrize(
    "change",
    [
        {"kind": "straddle"},
        {"spot": 0},
        {"strike": np.nan},
        {"strike": "many"},
        {"strike": 10**400},
        {"days": 2.5},
        {"days": 10**6},
        {"rate": 5},
        {"dividend": np.inf},
        {"eta": None},
        {"h": -1e-4},
        {"h": 0.04},
        {"strike": 150, "days": 5},
        {"dividend": 0.6},
    ],
)
def test_its_errors_and_warnings_are_those_of_price_options(published, change):
    found, warned = outcome(lambda: dhng.pricer(published).price(**TERMS | change))
    expected, due = outcome(lambda: dhng.price_options(published, **TERMS | change)["price"].item())
    assert isinstance(found, str) or warned
    assert (found, warned) == (pytest.approx(expected), due)
    assert all(file == __file__ for *_, file in warned)


def test_a_name_is_not_taken_for_parameters():
    with pytest.raises(dhng.InputError, match=r"not a str; .* load_parameters reads"):
        dhng.pricer("dhng_opt")


def test_a_nearby_state_needs_no_new_table_nor_any_array_of_terms(published, monkeypatch):
    kept = dhng.pricer(published)
    first = kept.price(**TERMS)
    monkeypatch.delattr(table_cache, "table_pair")
    monkeypatch.delattr(module, "checked_terms")
    assert kept.price(**TERMS | {"h": 1.1e-4, "eta": 1.3}) > first


def test_tables_beyond_the_limit_are_dropped(published, monkeypatch):
    monkeypatch.setattr(table_cache, "_MOST_BYTES", 3e6)
    kept = dhng.pricer(published, "dhng")
    prices = [kept.price(**TERMS | {"days": days}) for days in (21, 42, 21)]
    assert len(kept._tables._pairs) == 1
    assert prices[0] == prices[2]


def test_series_annual_variances_and_no_options(published):
    strikes, daily = pd.Series([104.0, 98], ["b", "a"]), dhng.pricer(published)
    found = dhng.pricer(published, h_unit="annual").price(**TERMS | {"strike": strikes, "h": 0.0252})
    assert found["a"] == pytest.approx(daily.price(**TERMS | {"strike": 98}))
    assert daily.price(**TERMS | {"strike": []}).shape == (0,)


@pytest.mark.parametrize("phi", [0.994, (1.2, -0.25)])
def test_a_fits_pricer_starts_from_a_dates_state(published, phi):
    dates, random = pd.bdate_range("2020-01-06", periods=5), np.random.default_rng(0)
    returns, vix = pd.Series(random.normal(0, 0.01, 5), dates), pd.Series([20.0, 23, 22, 19, 21], dates)
    fit = dhng.filter(replace(published, phi=phi), returns, vix, sigma_e=0.1, first_variance="stationary")
    expected = fit.price("put", 100, 97, 30)[
        "price"
    ].item()  # the fit's own h is daily, whatever the unit given
    assert fit.price("put", 100, 97, 30, h_unit="annual")["price"].item() == expected
    assert fit.pricer(h_unit="annual").price("put", 100, 97, 30) == pytest.approx(expected, rel=1e-6)
    for date, state in ((None, {}), (dates[2], {}), (None, {"h": 2e-4})):
        expected = fit.price("put", 100, 97, 30, date=date, **state)["price"].item()
        assert fit.pricer(date).price("put", 100, 97, 30, **state) == pytest.approx(expected, rel=1e-6)


def test_a_pricer_has_a_default_rate_and_counts_the_days_to_an_expiry(published):
    state = {"h": 1e-4, "eta": 1.1}
    kept = dhng.Pricer(published, **state, rate=0.05, days_to=lambda expiry, settlement: {"June": 21}[expiry])
    plain = dhng.pricer(published)
    assert kept.price("call", 100, 102, expiry="June") == plain.price("call", 100, 102, 21, 0.05, **state)
    with pytest.raises(dhng.InputError, match="either days or expiry"):
        kept.price("call", 100, 102, 21, expiry="June")
    with pytest.raises(dhng.InputError, match="only a fit's pricer takes an expiry"):
        plain.price("call", 100, 102, expiry="June", **state)
