"""Another market's options, and held-out quotes and surfaces."""

import numpy as np
import pandas as pd
import pytest
from pandas.testing import assert_frame_equal
from scipy.stats import norm

from dhng.errors import DataWarning, InputError
from dhng.io.options.tidy import read_chain
from dhng.panel.frames import checked_quotes
from dhng.panel.grids import POINT_COLUMNS
from dhng.panel.scope import Scope
from dhng.panel.sources import build_panel, read_holdout
from dhng.settings.market import PAPER_MARKET, MarketSettings
from dhng.settings.options import ReadingSettings, SelectionSettings
from tests.io.options import invented
from tests.io.options.invented import RATE, SPOT, VOL, YIELD
from tests.reading import load_market, scope_of

pytestmark = pytest.mark.filterwarnings("error::dhng.errors.DataWarning")

SHANGHAI = MarketSettings("Invented 50", "XSHG", ("index", "rate"), settlement="close")
CHINESE = ReadingSettings(
    columns={"date": "交易日期", "kind": "类型", "expiry": "到期日期", "strike": "执行价", "price": "收盘价"},
    kinds={"call": "看涨", "put": "看跌"},
)


@pytest.fixture
def closes():
    """A thousandth of the invented index, on a US holiday, with a third Friday after Shanghai's May week."""
    quotes = invented.quotes(["2019-02-18"], ["2019-05-17"], am=False, calendar=SHANGHAI.exchange)
    kinds = quotes.side.map({"C": "看涨", "P": "看跌"})
    values = (quotes.date, kinds, quotes.expiry, quotes.strike / 1000, (quotes.bid + quotes.ask) / 2000)
    return pd.DataFrame(dict(zip(CHINESE.columns.values(), values, strict=True)))


def in_shanghai(path, reading=CHINESE, **settings):
    sessions = SHANGHAI.exchange.sessions("2019-01-02", "2019-06-28")
    market = pd.DataFrame({"close": SPOT / 1000, "rate": RATE / 252}, sessions)
    market = market.assign(price_return=0.0, total_return=0.0)
    selection = SelectionSettings(min_price=0, **settings)
    with pytest.warns(DataWarning) as caught:
        found = build_panel([path], scope_of(market, reading, selection, market=SHANGHAI))
    assert any("no volume for 1 selected options, so the delta nearest 0.5" in str(w.message) for w in caught)
    return found


def test_closing_prices_without_volume_in_another_language_and_calendar(closes, save):
    found = in_shanghai(save(closes))
    (row,) = found.panel.itertuples()
    assert (row.kind, row.strike, row.days) == ("put", 2.8, 60)
    assert row.implied_vol == pytest.approx(VOL, rel=1e-5)
    assert (found.summary["without_volume"], found.summary["without_bid_and_ask"]) == (1, 1)


def test_adjusted_strikes_repeated_keys_and_blank_closes_show_in_the_attrition(closes, save):
    adjusted = closes.assign(执行价=closes["执行价"] - 0.013)
    rival = closes[closes["执行价"] == 2.8].assign(收盘价=0.2)
    path = save(pd.concat([closes, adjusted, rival, closes[:1], closes[:3].assign(收盘价=None)]))
    found = in_shanghai(path, strike_step=0.05, conflicts="drop")
    steps = ["strike_step", "no_price", "doubled", "conflicting"]
    assert found.attrition[steps].sum().tolist() == [18, 3, 1, 4]
    assert found.panel.strike.tolist() == [2.85]
    assert found.panel.implied_vol[0] == pytest.approx(VOL, rel=1e-5)


def test_an_unknown_label_names_the_setting(closes, save, market):
    with pytest.raises(InputError, match=r"line 2: 类型 '看涨' is not .* reading\.kinds"):
        build_panel([save(closes)], scope_of(market, ReadingSettings(columns=CHINESE.columns)))


def test_every_quote_that_passes_is_kept(quotes, clean, market, save):
    found = build_panel([save(invented.opprcd(quotes))], Scope(market))
    passed = found.passed
    assert len(passed) == found.summary["quotes_passed"] > 5 * len(clean)
    assert_frame_equal(passed[passed.selected].drop(columns="selected").reset_index(drop=True), clean)
    np.testing.assert_allclose(passed.implied_vol, VOL, rtol=1e-6)


def test_days_can_be_counted_to_a_listed_saturday(select):
    quotes = invented.quotes(["2008-09-03"], ["2008-10-17"]).assign(expiry=pd.Timestamp("2008-10-18"))
    usual, listed = (select(invented.opprcd(quotes), dtm_to=day) for day in ("settlement", "saturday"))
    assert (usual.panel.dtm[0], usual.summary["saturday_listed"]) == (44, 1)
    assert_frame_equal(listed.panel, usual.panel.assign(dtm=45))
    with pytest.raises(InputError, match="maturity 18"):
        select(invented.opprcd(quotes), dtm_to="saturday", max_dtm=44)


def test_a_surface_is_cut_to_the_selections_maturities_and_deltas(market, save):
    grid = pd.MultiIndex.from_product([[-0.3, 0.0, 0.03], [0.02, 0.2, 0.6]]).to_frame(index=False)
    surface = grid.set_axis(["log_strike_over_spot", "years"], axis=1).assign(
        date="2019-03-05", implied_vol=0.3
    )
    found = read_holdout([save(surface)], Scope(market))
    points = found.points
    assert points[["dtm", "days"]].to_numpy().tolist() == [[73, 52]] * 2
    forward, total = SPOT * np.exp((RATE - YIELD) * 52 / 252), 0.3 * np.sqrt(0.2)
    strikes = SPOT * np.exp([0, 0.03])
    np.testing.assert_allclose(points[["strike", "forward"]], np.c_[strikes, [forward] * 2])
    np.testing.assert_allclose(points.implied_vol * np.sqrt(points.years), total)
    np.testing.assert_allclose(points.delta, norm.cdf(np.log(forward / strikes) / total + total / 2))
    assert found.attrition[["read", "maturity", "delta", "selected"]].sum().tolist() == [9, 6, 1, 2]


def test_vsurfd_gives_its_points_out_of_the_money(market, save):
    path = save(
        "secid,date,days,delta,impl_volatility,impl_strike,impl_premium,dispersion,cp_flag\n"
        "108105,20190305,30,-30,0.16,2740,25,0.01,P\n108105,20190305,30,70,0.15,2741,85,0.01,C\n"
        "108105,20190305,30,30,0.11,2850,18,0.01,C\n108105,20190305,60,30,-99.99,-99.99,0,-99.99,C\n"
        "108105,20190305,365,30,0.13,3020,60,0.01,C\n109820,20190305,30,30,0.11,285,1.8,0.01,C\n"
    )
    found = read_holdout([path], scope_of(market, selection=SelectionSettings(year_fraction="calendar")))
    np.testing.assert_allclose(
        found.points[["strike", "implied_vol", "days"]], [[2740, 0.16, 22], [2850, 0.11, 22]]
    )
    steps = ["other_underlying", "maturity", "in_the_money", "no_implied_vol"]
    assert found.attrition[steps].sum().tolist() == [1, 1, 1, 1]
    assert found.manifest[["role", "layout"]].to_numpy().tolist() == [["holdout", "vsurfd"]]


def test_held_out_files_are_read_whatever_the_main_files_need(quotes, clean, market, save):
    own = quotes.rename(columns={"date": "Day", "side": "kind", "root": "underlying"})
    reading = ReadingSettings(columns={"date": "Day"}, strike_scale=100)
    paths = [save(own.assign(strike=100 * own.strike)), save(invented.opprcd(quotes)), save(clean)]
    found = read_holdout(paths, scope_of(market, reading))
    assert [(source["source"], source["kind"]) for source in found.sources] == [
        ("file0.csv", "quotes"),
        ("file1.csv", "quotes"),
        ("file2.csv", "surface"),
    ]
    for _, points in found.points.groupby("source"):
        assert_frame_equal(points[POINT_COLUMNS].reset_index(drop=True), clean[POINT_COLUMNS])


def test_a_held_out_folder_of_nothing_or_of_both_kinds_is_refused(quotes, clean, market, save, tmp_path):
    with pytest.raises(InputError, match="holds neither quotes nor a surface"):
        read_holdout([tmp_path], Scope(market))
    save(invented.opprcd(quotes)), save(clean)
    with pytest.raises(InputError, match="holds both quotes and surfaces"):
        read_holdout([tmp_path], Scope(market))


def test_the_real_surfaces(shared_data):
    market = load_market(shared_data / "public", "2016-01-04", need_vix=False).frame
    with pytest.warns(DataWarning, match="exchange was closed"):
        (source,) = read_holdout([shared_data / "spx-surfaces"], Scope(market)).sources
    assert (source["count"], source["days"]) == (pytest.approx(47_248, abs=50), 396)


def test_the_selection_a_file_for_a_fit_and_a_frame_keep_the_same_quotes(market, save):
    quotes = invented.quotes(["2019-03-05"], ["2019-04-05"], range(2700, 2941, 20))
    spoilt = {2700: {"bid": 0}, 2720: {"bid": 999}, 2740: {"iv": 1e-5}, 2760: {"bid": 2750, "ask": 2751}}
    for strike, cells in spoilt.items():
        quotes.loc[(quotes.strike == strike) & (quotes.side == "P"), list(cells)] = list(cells.values())
    path = save(invented.opprcd(pd.concat([quotes, quotes[-2:]])))
    with pytest.warns(DataWarning, match="repeat another row"):
        found = build_panel([path], Scope(market))
    columns = ["kind", "strike", "days", "forward", "implied_vol"]
    passed = found.passed[columns]
    assert passed.strike.tolist() == list(range(2780, 2941, 20))
    with pytest.warns(DataWarning, match="repeat another row"):
        chain = read_chain([path])
    for frame in (chain, quotes.drop(columns="am").rename(columns={"side": "kind", "iv": "implied_vol"})):
        with pytest.warns(DataWarning, match="left out"):
            rows = checked_quotes(frame, 252 * market["rate"], PAPER_MARKET.exchange, one_side=True)
        assert_frame_equal(rows[columns].reset_index(drop=True), passed, check_dtype=False)


def test_a_time_stamp_has_its_date_at_the_markets_exchange(closes, save):
    stamped = closes.assign(交易日期="2019-02-18T09:45:00+08:00")  # still Sunday in New York
    assert in_shanghai(save(stamped)).summary["first"] == "2019-02-18"
