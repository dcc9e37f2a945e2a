"""Every row of a book gets its days, forward and discount."""

import numpy as np
import pandas as pd
import pytest

from dhng.errors import InputError
from dhng.panel.books import contract_terms
from dhng.settings.market import PAPER_MARKET
from tests.io.options import invented
from tests.io.options.invented import RATE, SPOT, YIELD

NYSE = PAPER_MARKET.exchange
RATES = pd.Series(RATE, NYSE.sessions("2019-03-01", "2019-03-05"))
DAY = pd.Timestamp("2019-03-05")


@pytest.fixture(scope="module")
def chain():
    quotes = invented.quotes([DAY], strikes=range(2700, 2901, 50))
    return quotes.rename(columns={"side": "kind"}).drop(columns=["iv", "am"])


def test_rows_without_usable_quotes_take_the_forward_of_their_expiry(chain):
    book = pd.concat([chain, chain[:3].assign(bid=0), chain[-2:].assign(bid=np.nan, ask=np.nan)])
    book = book.sample(frac=1, random_state=0)
    terms = contract_terms(book, RATES, NYSE)
    assert terms.index.equals(book.index)
    assert terms["days"].tolist() == book["expiry"].dt.day.map({5: 23, 18: 31, 17: 51}).tolist()
    np.testing.assert_allclose(terms["forward"], SPOT * np.exp((RATE - YIELD) * terms["days"] / 252))


def test_an_index_and_its_mini_each_have_their_own_forward(chain):
    mini = chain.assign(strike=chain.strike / 10, bid=chain.bid / 10, ask=chain.ask / 10, root="XSP")
    book = pd.concat([chain[:10], mini[:10]])
    with pytest.raises(InputError, match="also has options on XSP"):
        contract_terms(book, RATES, NYSE)
    book.attrs["reading"] = {"underlyings": ["SPXW", "XSP"]}
    forward = SPOT * np.exp((RATE - YIELD) * 23 / 252)
    np.testing.assert_allclose(
        contract_terms(book, RATES, NYSE)["forward"], [forward] * 10 + [forward / 10] * 10
    )


def test_only_a_book_without_quotes_takes_a_dividend_of_zero(chain):
    calls = chain[chain.kind == "C"].assign(spot=SPOT)
    with pytest.raises(InputError, match="needs a dividend yield"):
        contract_terms(calls, RATES, NYSE)
    terms = contract_terms(calls.drop(columns=["bid", "ask"]), RATES, NYSE)
    np.testing.assert_allclose(terms["forward"] * terms["discount"], SPOT)


def test_a_list_of_contracts_settles_at_the_close_unless_it_says_otherwise():
    book = pd.DataFrame({"kind": ["put"], "strike": 2700, "spot": SPOT, "expiry": "2019-05-17"})
    for stated, days in (({}, 52), ({"root": "SPX"}, 51), ({"settlement": "am"}, 51)):
        assert contract_terms(book.assign(**stated), RATES, NYSE, date=DAY)["days"].item() == days


def test_a_book_without_a_fit_needs_its_own_rate():
    book = pd.DataFrame({"kind": ["put"], "strike": 2700, "spot": SPOT, "days": 21})
    with pytest.raises(InputError, match="no interest rate is known"):
        contract_terms(book, None, NYSE)
    terms = contract_terms(book.assign(rate=0.12), None, NYSE)
    assert terms["discount"].item() == pytest.approx(np.exp(-0.01))
    assert terms["date"].isna().all()


def test_a_row_without_a_spot_is_named():
    book = pd.DataFrame({"kind": "put", "strike": 2700, "days": [21, 42], "spot": [SPOT, np.nan]}, ["a", "b"])
    with pytest.raises(InputError, match="book, row b: there is no forward or spot"):
        contract_terms(book, RATES, NYSE, date=DAY)
