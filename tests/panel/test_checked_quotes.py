from datetime import date

import numpy as np
import pandas as pd
import pytest

from dhng import read_options
from dhng.calendar import Calendar
from dhng.errors import DataWarning, InputError
from dhng.panel.frames import checked_quotes
from dhng.settings.market import PAPER_MARKET
from tests.io.options import invented
from tests.io.options.invented import RATE, SPOT, VOL, YIELD

pytestmark = pytest.mark.filterwarnings("error::dhng.errors.DataWarning")

NYSE = PAPER_MARKET.exchange
RATES = pd.Series(RATE, NYSE.sessions("2022-05-02", "2022-06-10"))


@pytest.fixture(scope="module")
def chain():
    """Two holidays lie between the last return and the expiry."""
    quotes = invented.quotes(["2022-06-10"], ["2022-07-29"], range(2700, 2901, 100))
    return quotes.rename(columns={"side": "kind"}).drop(columns=["iv", "am"]).assign(spot=SPOT)


def checked(frame):
    return checked_quotes(frame, RATES, calendar=NYSE)


def test_days_follow_the_calendar_beyond_the_last_return(chain):
    rows = checked(chain)
    assert (set(rows.days), set(rows.forward_source)) == ({33}, {"parity"})
    np.testing.assert_allclose(rows.implied_vol, VOL, rtol=1e-6)
    assert set(checked_quotes(chain, RATES).days) == {35}
    assert set(checked(chain.assign(settlement="am")).days) == {32}


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"bid": 0}, "with a bid, ask or price of zero"),
        ({"bid": 500}, "with a bid above the ask"),
        ({"bid": None, "ask": None}, "without a price"),
        ({"bid": 2700, "ask": 2701}, "without an implied volatility"),
        ({"implied_vol": 1e-5}, "without an implied volatility"),
        ({"expiry": pd.Timestamp("2022-06-10")}, "that have expired"),
        ({"date": pd.Timestamp("2022-05-30")}, "dated on days when the exchange was closed"),
    ],
)
def test_what_the_selection_drops_is_dropped_and_named(change, cause, chain):
    spoilt = chain.assign(dividend=YIELD, implied_vol=np.nan if "ask" in change else 0.21)
    for name, value in change.items():
        spoilt.loc[4, name] = value
    with pytest.warns(DataWarning, match=f"options: left out 1 of 6 quotes, those {cause}.*first: row 4"):
        rows = checked(spoilt)
    assert rows.index.tolist() == [0, 1, 2, 3, 5]
    np.testing.assert_allclose(rows.implied_vol, VOL, rtol=1e-6)


def test_index_levels_are_read_as_columns_and_kept_as_labels(chain):
    labelled = chain.set_index(["date", "strike", "kind"])
    assert checked(labelled).index.equals(labelled.index)


def test_of_two_quotes_of_a_contract_the_busier_is_kept(chain):
    rival = chain[:1].assign(volume=1, bid=300, ask=301)
    with pytest.warns(DataWarning, match="contradict another row"):
        np.testing.assert_allclose(checked(pd.concat([rival, chain])).implied_vol, VOL, rtol=1e-6)


def test_misdated_chains_and_wild_spreads_are_kept_with_a_warning(chain):
    mid = (chain.bid + chain.ask) / 2
    for spoilt, doubt in (
        (chain.assign(spot=0.96 * SPOT), "far from the close"),
        (chain.assign(bid=mid * 2 / 11, ask=mid * 20 / 11), "ask over 3 times the bid"),
    ):
        with pytest.warns(DataWarning, match=doubt):
            assert len(checked(spoilt)) == len(chain)


def test_a_lookalike_column_is_used_or_warned_of(chain):
    calls = chain[chain.kind == "C"]
    np.testing.assert_allclose(checked(calls.assign(Dividend_Yield=YIELD)).implied_vol, VOL, rtol=1e-6)
    with pytest.warns(DataWarning, match="the column dividends is ignored"):
        checked(chain.assign(dividends=YIELD))


def test_calls_alone_with_a_spot_ask_for_the_dividend_or_the_forward(chain):
    calls = chain[chain.kind == "C"]
    with pytest.raises(InputError, match=r"needs a dividend yield.*add a column dividend .* or forward"):
        checked(calls)
    np.testing.assert_allclose(checked_quotes(calls, RATES, NYSE, dividend=YIELD).implied_vol, VOL, rtol=1e-6)


def test_a_maturity_beyond_the_calendars_holidays_is_named_or_refused():
    shanghai = Calendar("XSHG")
    end = pd.Timestamp(shanghai.last_known_day)
    rates = pd.Series(RATE, shanghai.sessions(end - pd.Timedelta(days=90), end - pd.Timedelta(days=60)))
    expiries = [end - pd.Timedelta(days=30), end + pd.Timedelta(days=60)]
    quotes = pd.DataFrame({"date": rates.index[-1], "expiry": expiries, "strike": 3.0, "forward": 3.0})
    quotes["implied_vol"] = VOL
    remedy = f"known only up to {end:%Y-%m-%d}, so upgrade .* or give the trading days"
    with pytest.warns(DataWarning, match=f"left out 1 of 2 quotes.*{remedy}"):
        assert checked_quotes(quotes, rates, shanghai).index.tolist() == [0]
    with pytest.raises(InputError, match=remedy):
        checked_quotes(quotes[1:], rates, shanghai)
    assert checked_quotes(quotes[1:].assign(days=77), rates, shanghai).days.tolist() == [77]


def test_quotes_beyond_the_returns_are_left_out_if_others_remain(chain):
    later = invented.quotes(["2022-06-13"], ["2022-07-29"], [2800]).rename(columns={"side": "kind"})
    with pytest.warns(DataWarning, match="left out 2 of 8 quotes.*the returns run from 2022-05-02"):
        assert len(checked(pd.concat([chain, later[chain.columns.drop("spot")]]))) == len(chain)


def test_another_exchanges_high_strikes_and_third_fridays_are_taken_as_they_are():
    always = Calendar("24/7")
    quotes = pd.DataFrame({"date": ["2024-05-07"], "expiry": "2024-06-21", "strike": 60_000.0})
    quotes = quotes.assign(forward=62_000.0, implied_vol=0.55, underlying="BTC")
    for frame in (quotes, read_options(quotes, calendar="24/7")):
        rows = checked_quotes(frame, pd.Series(RATE, always.sessions("2024-05-01", "2024-05-07")), always)
        assert rows[["strike", "days"]].to_numpy().tolist() == [[60_000, 45]]


def test_yfinances_frames_need_only_a_date():
    frame = invented.yfinance(invented.quotes(["2022-06-10"], ["2022-07-15"], [2750, 2800], am=True))
    with pytest.raises(InputError, match="no column date"):
        checked(frame)
    rows = checked(frame.assign(date="2022-06-10"))
    assert set(rows.days) == {22}
    np.testing.assert_allclose(rows.implied_vol, VOL, rtol=1e-6)


def test_quotes_after_the_returns_say_when_those_end(chain):
    with pytest.raises(
        InputError, match="no return: 2022-06-13; the returns run from 2022-05-02 to 2022-06-10"
    ):
        checked(chain.assign(date="2022-06-13"))


@pytest.mark.parametrize(
    "symbol",
    [
        "SPXW220729P03702500",
        "SPXW  220729P03702500",
        "SPXW 220729P3702500",
        "O:spxw220729p03702500",
        "22 Jul 3702.50 (SPXW2229S3702.5-E)",
    ],
)
def test_symbols(symbol):
    (row,) = read_options(pd.DataFrame({"date": "2022-06-10", "symbol": [symbol], "price": 9})).itertuples()
    assert (row.root, row.expiry.date(), row.kind, row.strike) == ("SPXW", date(2022, 7, 29), "put", 3702.5)


@pytest.mark.parametrize("symbol", ["SPX", "SPXW221329P03700000", ".SPXW220729P3700"])
def test_what_is_no_symbol(symbol):
    quotes = pd.DataFrame({"date": "2022-06-10", "symbol": ["SPXW220729P03702500", symbol], "price": 9})
    with pytest.raises(InputError, match=r"row 1: symbol .* is not an OCC symbol"):
        read_options(quotes)
