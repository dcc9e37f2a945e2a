"""The paper's selection of a frame of quotes."""

import pandas as pd
import pytest
from pandas.testing import assert_frame_equal

from dhng.errors import InputError
from dhng.panel.frame_selection import select_checked
from dhng.panel.frames import checked_quotes
from dhng.settings.market import PAPER_MARKET
from tests.io.options import invented

NYSE = PAPER_MARKET.exchange
RATES = pd.Series(invented.RATE, NYSE.sessions("2019-01-02", "2019-03-29"))


@pytest.fixture(scope="module")
def chains():
    return invented.quotes().rename(columns={"side": "kind"}).drop(columns=["iv", "am"])


def selected(frame):
    return select_checked(checked_quotes(frame, RATES, NYSE))


@pytest.mark.parametrize("scale", [1, 0.001])
def test_the_most_traded_option_of_each_expiry_is_kept_at_any_price_scale(scale, chains):
    scaled = chains.assign(strike=scale * chains.strike, bid=scale * chains.bid, ask=scale * chains.ask)
    rows, counts = selected(scaled)
    assert rows[["kind", "strike"]].to_numpy().tolist() == [["put", scale * 2750]] * 6
    assert str(counts) == "the paper's selection kept 6 of 108 quotes, on 2 days"
    assert sum(counts.removed.values()) == 102


def test_a_selected_panel_passes_unchanged(chains):
    panel, _ = selected(chains)
    far_out = panel.assign(strike=2000.0)
    rows, counts = select_checked(far_out)
    assert_frame_equal(rows, far_out)
    assert not counts.removed


def test_chains_of_which_nothing_is_kept_are_refused(chains):
    with pytest.raises(InputError, match=r"keeps no quote.*select=False"):
        selected(chains.assign(volume=0))
