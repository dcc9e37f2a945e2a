"""What a fit prices by default, and expiry dates, books and scenarios."""

import warnings
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import dhng
from dhng.calendar import Calendar

RATE = 0.03
YIELD = 0.02
# The fit ends on Friday 2005-03-18. Good Friday was on March 25.
DAY = pd.Timestamp("2005-03-18")
SESSIONS = {"2005-03-21": 1, "2005-03-28": 5, "2005-04-15": 19, "2005-06-17": 63}


@pytest.fixture(scope="module")
def jumped(vix):
    """An index that jumps on the last day, which the filter's state has not seen."""
    return vix[:DAY].mask(vix[:DAY].index == DAY, 35.0)


@pytest.fixture(scope="module")
def fit(published, returns, jumped):
    return dhng.filter(published, returns[:DAY], jumped, sigma_e=0.04, rate=RATE, trust="vix")


@pytest.fixture(scope="module")
def chain(fit):
    """Calls and puts in the layout of read_options, whose forwards only put-call parity gives."""
    terms = [["2005-04-15", "2005-06-17"], ["call", "put"], [90.0, 98.0, 100.0, 102.0, 110.0]]
    rows = pd.MultiIndex.from_product(terms, names=["expiry", "kind", "strike"]).to_frame(index=False)
    rows["settlement"] = np.where(rows["expiry"] == "2005-06-17", "am", "pm")
    days = np.where(rows["settlement"] == "am", 62, 19)
    price = fit.price(rows["kind"], 100, rows["strike"], days, RATE, YIELD)["price"]
    return rows.assign(date=DAY, spot=100.0, forward=np.nan, bid=price - 0.01, ask=price + 0.01)


def test_by_default_a_fit_prices_at_its_rate_and_at_the_state_that_agrees_with_the_day(fit):
    state = fit.calibrate(35.0)
    expected = dhng.price_options(fit.parameters, "put", 100, 95, 21, RATE, **state).iloc[0]
    with warnings.catch_warnings(action="error"):
        found = fit.price("put", 100, 95, 21).iloc[0]
        assert fit.pricer().price("put", 100, 95, 21) == pytest.approx(expected["price"], rel=1e-4)
    assert found["price"] == pytest.approx(expected["price"])
    assert found["price"] > 1.5 * fit.price("put", 100, 95, 21, state=fit.state())["price"].item()
    assert found[["date", "days", "rate"]].tolist() == [DAY, 21, RATE]
    assert found["forward"] == pytest.approx(100 * np.exp(RATE * 21 / 252))
    assert fit.vix_term_structure()[21] == pytest.approx(35.0)
    at_the_money = dhng.price_options(fit.parameters, "call", 1, 1, 21, 0, **state)["implied_vol"].item()
    assert fit.surface().loc[1.0, 21] == pytest.approx(at_the_money)


def test_scores_keep_the_state_that_has_not_seen_the_day(fit, published, returns, vix):
    calm = dhng.filter(published, returns[:DAY], vix[:DAY], sigma_e=0.04, rate=RATE)
    fit.price("put", 100, 95, 21)
    assert fit.state() == calm.state()
    assert fit.fitted["model_vol"].iloc[-1] == calm.fitted["model_vol"].iloc[-1]
    assert fit.fitted["model_vol"].iloc[-1] == pytest.approx(dhng.model_vix(published, **fit.state()))


def test_a_day_without_prices_takes_the_filters_state(published, returns, vix):
    fit = dhng.filter(published, returns[:50], vix[:49], sigma_e=0.04)
    assert fit.pricing_state() == fit.state()


@pytest.mark.filterwarnings("ignore::dhng.AccuracyWarning")
def test_the_default_method_is_accurate_and_the_papers_is_asked_for(fit):
    state = fit.pricing_state()
    for asked, method in ((None, "accurate"), ("dhng", "dhng")):
        expected = dhng.price_options(fit.parameters, "call", 100, 130, 126, RATE, method=method, **state)
        assert fit.price("call", 100, 130, 126, method=asked)["price"].item() == expected["price"].item()


def test_an_expiry_is_counted_on_the_markets_calendar(fit):
    expiries = pd.Series(list(SESSIONS), index=list("abcd"))
    found = fit.price("call", 100, 100, expiry=expiries)
    assert found["days"].to_dict() == dict(zip("abcd", SESSIONS.values(), strict=True))
    by_days = fit.price("call", 100, 100, 62)["price"].item()
    assert fit.price("call", 100, 100, expiry="2005-06-17", settlement="am")["price"].item() == by_days
    assert fit.pricer().price("call", 100, 100, expiry="2005-06-16") == pytest.approx(by_days, rel=1e-4)
    assert fit.price("call", 100, 100, expiry="2005-03-28", date="2005-03-17")["days"].item() == 6
    np.testing.assert_array_equal(
        fit.surface(expiry=["2005-04-15", "2005-06-17"]), fit.surface(days=[19, 63])
    )
    assert fit.vix_term_structure(expiry="2005-04-15").item() == fit.vix_term_structure(days=[19]).item()
    assert len(fit.forecast(expiry="2005-03-28", paths=100)) == 5


def test_a_stated_calendar_counts_and_one_that_ends_is_not_guessed_beyond(published, returns, tmp_path):
    days = Calendar("XSHG").sessions("2025-06-02", "2025-09-30")
    series = pd.Series(returns[: len(days)].to_numpy(), days)
    dhng.filter(published, series, model="hng", calendar="XSHG").save(tmp_path / "fit.json")
    fit = dhng.load(tmp_path / "fit.json")
    assert fit.price("call", 100, 100, expiry="2025-10-10")["days"].item() == 2  # after the Golden Week
    with pytest.raises(dhng.InputError, match="XSHG"):
        fit.price("call", 100, 100, expiry="2050-06-30")


@pytest.mark.parametrize(
    ("terms", "message"),
    [
        ({}, "either days or expiry"),
        ({"days": 21, "expiry": "2005-04-15"}, "either days or expiry"),
        ({"expiry": "2005-03-18"}, "leaves no trading day"),
        ({"expiry": "2005-03-21", "settlement": "am"}, "leaves no trading day"),
        ({"expiry": "2005-04-15", "settlement": "noon"}, "'am' or 'pm'"),
        ({"days": 21, "state": {"h": 0.04}}, "looks annual"),
        ({"days": 21, "rate": 0.6}, "annual decimal"),
        ({"days": 21, "dividend": 0.6}, "annual decimal"),
        ({"days": 21, "date": "2005-03-21"}, "add the later days with update"),
    ],
)
def test_doubtful_terms_are_refused(fit, terms, message):
    with pytest.raises(dhng.InputError, match=message):
        fit.price("call", 100, 100, **terms)


def test_a_book_is_priced_with_its_own_dates_and_forwards(fit, chain):
    book = chain.sample(frac=1, random_state=0)
    found = fit.price(book, greeks=True)
    terms = {"expiry": book["expiry"], "settlement": book["settlement"], "dividend": YIELD}
    expected = fit.price(book["kind"], 100, book["strike"], **terms, greeks=True)
    pd.testing.assert_frame_equal(found, expected, rtol=1e-5, atol=1e-7)


def test_each_date_of_a_book_has_its_own_state(fit):
    dates = pd.to_datetime(["2005-03-18", "2005-03-10"])
    book = pd.DataFrame({"date": dates, "kind": "put", "spot": 100, "strike": 95, "expiry": "2005-04-15"})
    expected = [fit.price("put", 100, 95, expiry="2005-04-15", date=day)["price"].item() for day in dates]
    assert fit.price(book)["price"].tolist() == pytest.approx(expected)
    assert fit.price(book[:1].drop(columns="date"))["price"].item() == pytest.approx(expected[0])
    with pytest.raises(dhng.InputError, match="2005-03-21"):
        fit.price(book.assign(date="2005-03-21"))
    with pytest.raises(dhng.InputError, match="has a column h or eta"):
        fit.price(book.assign(eta=2.0))


def test_a_dated_book_refuses_the_state_of_another_day(fit):
    terms = {"kind": ["put"], "spot": 100, "strike": 95, "expiry": "2005-04-15"}
    book = pd.DataFrame({"date": "2005-03-10", **terms})
    with pytest.raises(dhng.InputError, match="dated 2005-03-10, but date is 2005-03-18"):
        fit.price(book, date="2005-03-18")
    last = fit.calibrate(vix=30)
    with pytest.raises(dhng.InputError, match="dated 2005-03-10, but the state is of 2005-03-18"):
        fit.stress(book, -0.05, state=last)
    moved = fit.state_after(-0.05, fit.pricing_state("2005-03-10"))
    for given, state in ((dict(last), last), (moved, moved)):
        expected = fit.price("put", 100, 95, 25, RATE, state=state)["price"].item()
        assert fit.price(book, state=given)["price"].item() == pytest.approx(expected)


def test_a_book_without_a_column_of_settlements_takes_the_argument(fit):
    book = pd.DataFrame({"kind": ["put"], "spot": 100, "strike": 95, "expiry": "2005-04-15"})
    assert fit.price(book, settlement="am")["days"].item() == SESSIONS["2005-04-15"] - 1


def test_a_book_keeps_the_contracts_that_expire_today_or_have_expired(fit):
    expiries = ["2005-03-18", "2005-03-17", "2005-03-21"]
    book = pd.DataFrame({"kind": "put", "spot": 100, "strike": 104, "expiry": expiries})
    with pytest.warns(dhng.DataWarning, match="row 1: the contract has expired"):
        prices = fit.price(book)["price"]
    assert prices[0] == 4
    assert np.isnan(prices[1])
    expiring = fit.price(book[:1], greeks=True).iloc[0]
    assert expiring[["price", "delta", "hedge_ratio", "gamma", "vega", "theta"]].tolist() == [
        4,
        -1,
        -1,
        0,
        0,
        0,
    ]
    gains = fit.stress(book.drop(index=1), -0.05)[-0.05]
    assert gains.tolist() == pytest.approx([0, 104 - 100 * np.exp(-0.05) - prices[2]])


def test_calls_alone_ask_for_the_dividend(fit, chain):
    calls = chain[chain["kind"] == "call"]
    with pytest.raises(dhng.InputError, match="dividend"):
        fit.smile(calls)
    for method in (fit.smile, fit.price):
        with pytest.raises(dhng.InputError, match="annual decimal"):
            method(calls, dividend=0.6)
    smile = fit.smile(calls, dividend=YIELD)
    np.testing.assert_allclose(smile["market_vol"], smile["model_vol"], rtol=1e-4)
    assert smile["rate"].tolist() == pytest.approx([RATE] * len(smile))


@pytest.mark.parametrize("theta", [(), (0.3,)], ids=["ar", "arma"])
@pytest.mark.filterwarnings("ignore:vix. no value")
def test_the_state_after_a_return_is_the_filters_on_a_day_without_prices(published, returns, vix, theta):
    known = vix[:50].drop(vix.index[40])
    fit = dhng.filter(replace(published, theta=theta), returns[:50], known, sigma_e=0.04, rate=RATE)
    found = fit.state_after(returns.iloc[41], fit.state(returns.index[40]))
    expected = fit.state(returns.index[41])
    assert found.date == expected.date
    np.testing.assert_allclose([found.h, found.eta], [expected.h, expected.eta], rtol=1e-12)
    if theta:
        np.testing.assert_allclose(found.memory, expected.memory, atol=1e-12)
    with pytest.raises(dhng.InputError, match=r"such as -0\.05"):
        fit.state_after(-5)


def test_a_stress_moves_the_spot_the_state_and_the_day(fit, chain):
    gains = fit.stress(chain, [-0.05, 0.02])
    today = fit.price(chain)["price"]
    terms = {"expiry": chain["expiry"], "settlement": chain["settlement"], "dividend": YIELD}
    for move in gains:
        spot = 100 * np.exp(move - YIELD / 252)
        later = fit.price(chain["kind"], spot, chain["strike"], **terms, state=fit.state_after(move))
        assert (later["date"] == "2005-03-21").all()
        np.testing.assert_allclose(gains[move], later["price"] - today, atol=1e-5)
    at_fixed_state = fit.price(chain["kind"], 100 * np.exp(-0.05), chain["strike"], **terms)["price"] - today
    assert (gains[-0.05] > at_fixed_state).all()


def test_closed_days_count_in_the_index_that_the_state_agrees_with(published, returns, vix):
    fit = dhng.filter(published, returns[:50], vix[:50], sigma_e=0.04, closed_day_weight=0.3)
    filtered = fit.vix_term_structure(days=[21], state=fit.state()).item()
    assert filtered == pytest.approx(fit.fitted["model_vol"].iloc[-1])
    assert filtered != pytest.approx(dhng.model_vix(published, **fit.state()), rel=1e-3)
    assert fit.vix_term_structure(days=[21]).item() == pytest.approx(vix.iloc[49])


def test_a_book_at_a_very_high_rate_is_offered_a_remedy_that_works(fit):
    book = pd.DataFrame({"kind": ["put"], "spot": 100, "strike": 95, "days": 21})
    with pytest.raises(dhng.InputError, match="a year, give the contracts in a table with their forward"):
        fit.price(book, rate=0.6)
    stated = book.assign(forward=100 * np.exp(0.6 / 12), discount=np.exp(-0.6 / 12))
    expected = fit.price("put", 100, 95, 21, rate=0.6, market_rate=0.6)["price"].item()
    assert fit.price(stated)["price"].item() == pytest.approx(expected)
