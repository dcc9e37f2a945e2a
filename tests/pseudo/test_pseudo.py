import warnings

import pandas as pd
import pytest

from dhng.panel.scope import Scope
from dhng.panel.sources import build_panel
from dhng.pseudo.files import write_market_files, write_option_files
from dhng.pseudo.planting import plant_series, selected_panel
from dhng.pseudo.quotes import simulate_quotes
from dhng.pseudo.state import Planted, follow_market, simulate_market
from dhng.settings.market import PAPER_MARKET
from tests.reading import load_market


@pytest.fixture(scope="module")
def planted(published):
    return Planted(published, 0.091, 0.087)


def test_a_simulated_market_is_read_back_and_stays_labelled(planted, tmp_path):
    market, state = simulate_market(
        planted, PAPER_MARKET.exchange.sessions("2000-01-03", "2001-12-31"), seed=1
    )
    for path in write_market_files(tmp_path, market):
        path.rename(path.with_name(path.name.replace("_simulated", "")))
    found = load_market(tmp_path)
    assert found.summary["basis"] == "simulated"
    pd.testing.assert_frame_equal(found.frame, market, atol=1e-7, check_freq=False, check_names=False)
    assert follow_market(planted, found.frame, True)[0]["eta"].tolist() == pytest.approx(
        state["eta"].tolist()
    )


@pytest.mark.parametrize(
    ("span", "layouts"),
    [(("1995-10-02", "1996-03-29"), ["opprcd", "optsum"]), (("2017-01-03", "2017-03-31"), ["opprcd"])],
)
def test_the_papers_selection_finds_the_planted_options_among_the_rest(planted, tmp_path, span, layouts):
    market, state = simulate_market(planted, PAPER_MARKET.exchange.sessions(*span), seed=1)
    series = plant_series(planted, market, state, seed=1)
    written = [
        write_option_files(tmp_path / name, simulate_quotes(planted, series, 1), 0.02) for name in "ab"
    ]
    assert [path.read_bytes() for path in written[0]] == [path.read_bytes() for path in written[1]]
    with warnings.catch_warnings(action="ignore"):
        found = build_panel(written[0], Scope(market))
    assert (found.summary["basis"], found.summary["layouts"]) == ("simulated", layouts)
    assert found.summary["quotes_read"] > 10 * found.summary["count"]
    both = selected_panel(series).merge(found.panel, on=["date", "expiry", "strike", "days"])
    assert len(both) > 0.98 * len(found.panel)
    assert both["implied_vol_y"].tolist() == pytest.approx(both["implied_vol_x"].tolist(), rel=1e-3)


def test_along_a_real_market_the_shocks_are_the_vixs_standardised_errors(planted):
    market, state = simulate_market(
        planted, PAPER_MARKET.exchange.sessions("2000-01-03", "2003-12-31"), seed=2
    )
    shocks = follow_market(planted, market, is_simulated=False)[0]["shock"]
    assert shocks.std(ddof=0) == pytest.approx(1)
    assert shocks.corr(state["shock"]) > 0.99
