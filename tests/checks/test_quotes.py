from datetime import date

import numpy as np
import pandas as pd
import pytest

from dhng.checks.quote_terms import parse_symbol
from dhng.checks.quotes import checked_quotes
from dhng.errors import DataWarning, InputError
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
        ({"expiry": pd.Timestamp("2022-06-10")}, "with no whole trading day left"),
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
        checked(calls.assign(dividends=YIELD))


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
    assert parse_symbol(symbol) == ("SPXW", date(2022, 7, 29), True, 3702.5)


@pytest.mark.parametrize("symbol", ["SPX", "SPXW221329P03700000", ".SPXW220729P3700"])
def test_what_is_no_symbol(symbol):
    assert parse_symbol(symbol) is None
