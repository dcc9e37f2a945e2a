import hashlib

import numpy as np
import pandas as pd
import pytest
from pandas.testing import assert_frame_equal
from scipy.stats import norm

from dhng.errors import DataWarning, InputError
from dhng.io.formats import text
from dhng.io.options import spill
from dhng.io.options.tidy import tidy_companion
from dhng.panel.rule import is_kept_by_thinning
from dhng.panel.scope import Scope
from dhng.panel.sources import build_panel
from tests.io.options import invented
from tests.io.options.invented import RATE, SPOT, VOL, YIELD, opprcd
from tests.reading import load_market


def test_the_panel_recovers_what_was_put_in(clean):
    first = clean[clean.date == "2019-03-05"]
    assert first[["days", "dtm"]].to_numpy().tolist() == [[23, 31], [31, 44], [51, 73]]
    assert set(zip(clean.kind, clean.strike, clean.forward_source, strict=True)) == {("put", 2750, "parity")}
    years = clean.days / 252
    forward, total = SPOT * np.exp((RATE - YIELD) * years), VOL * np.sqrt(years)
    d1 = np.log(forward / 2750) / total + total / 2
    call = np.exp(-RATE * years) * (forward * norm.cdf(d1) - 2750 * norm.cdf(d1 - total))
    expected = {"forward": forward, "call_price": call, "delta": norm.cdf(d1), "implied_vol": VOL}
    for name, values in expected.items():
        np.testing.assert_allclose(clean[name], values, rtol=1e-6)


@pytest.mark.parametrize(
    ("counts", "kept"),
    [
        ([3], [1, 2, 3]),
        (range(6, 11), [1, 2, 3, 4, 5, 6]),
        (range(11, 16), [1, 3, 5, 7, 9, 11]),
        (range(16, 21), [1, 4, 7, 10, 13, 16]),
        (range(21, 26), [1, 5, 9, 13, 17, 21]),
    ],
)
def test_thinning_is_the_papers(counts, kept):
    for count in counts:
        assert (np.flatnonzero(is_kept_by_thinning(pd.Series([0] * count), 6)) + 1).tolist() == kept


def test_selection_against_a_plain_version(select, monkeypatch):
    expiries = pd.date_range("2019-03-08", "2019-09-27", freq="W-FRI").drop("2019-04-19").astype(str)
    quotes = invented.quotes(["2019-03-05", "2019-03-07"], expiries, range(2400, 3201, 100), am=False)
    random = np.random.default_rng(0)
    quotes["volume"] = random.permutation(len(quotes)) * (random.random(len(quotes)) < 0.4)
    expected = []
    for date, day in quotes.groupby("date"):
        leaders = []
        for expiry, chain in day.groupby("expiry"):
            years = (len(invented.PAPER_MARKET.exchange.sessions(date, expiry)) - 1) / 252
            forward, total = SPOT * np.exp((RATE - YIELD) * years), VOL * years**0.5
            usable = [
                (row.volume, date, expiry, row.strike)
                for row in chain.itertuples()
                if 14 <= (expiry - date).days <= 180
                and (row.side == "P") == (row.strike < forward)
                and row.volume > 0
                and row.bid + row.ask >= 2
                and 0.15 <= norm.cdf(np.log(forward / row.strike) / total + total / 2) <= 0.85
            ]
            leaders += [max(usable)] if usable else []
        assert len(leaders) > 10
        expected += leaders[:: (len(leaders) - 1) // 5][:6]
    whole = select(opprcd(quotes))
    assert list(whole.panel[["volume", "date", "expiry", "strike"]].itertuples(index=False)) == expected

    # The same from shuffled rows in two files, through small blocks and temporary files.
    monkeypatch.setattr(text, "BLOCK_BYTES", 20_000)
    monkeypatch.setattr(text, "_SMALL_BYTES", 1000)
    monkeypatch.setattr(spill, "_HELD_ROWS", 100)
    monkeypatch.setattr(spill, "_LEAST_ROWS", 1)
    monkeypatch.setattr(spill, "_PERIOD_DAYS", 14)
    shuffled = opprcd(quotes).sample(frac=1, random_state=1)
    pieces = select(shuffled[:400], shuffled[400:])
    for name in ("panel", "attrition"):
        assert_frame_equal(getattr(pieces, name), getattr(whole, name), check_exact=True)


def test_equal_volumes_go_to_the_delta_nearest_a_half(quotes, select):
    level = opprcd(quotes.assign(volume=5))
    panel = select(level).panel
    assert set(panel.strike) == {2800}
    assert_frame_equal(select(level[::-1]).panel, panel, check_exact=True)


@pytest.mark.parametrize(
    ("setting", "step", "count"),
    [
        ({"min_dtm": 31}, "maturity", 18),
        ({"max_dtm": 72}, "maturity", 18),
        ({"min_volume": 1000}, "volume", 48),
        ({"max_per_day": 2}, "thinned", 2),
        ({"min_delta": 0.5, "max_delta": 1}, "delta", 24),
    ],
)
def test_thresholds_are_inclusive_settings(setting, step, count, quotes, select):
    assert select(opprcd(quotes), **setting).attrition[step].sum() == count


def test_an_empty_selection_says_where_the_quotes_went(quotes, select):
    with pytest.raises(InputError, match="no option is selected; removed: in_the_money 54, price 54"):
        select(opprcd(quotes), min_price=500)


def test_moneyness_and_year_fraction(quotes, clean, select):
    busy = opprcd(quotes.assign(volume=np.where(quotes.strike == 2800, 9, 1)))
    assert set(select(busy).panel.kind) == {"put"}
    by_spot = select(busy, moneyness="spot").panel
    assert set(by_spot.kind) == {"call"}
    np.testing.assert_allclose(by_spot.implied_vol, VOL, rtol=1e-6)
    panel = select(opprcd(quotes), year_fraction="calendar").panel
    np.testing.assert_allclose(panel.implied_vol**2 * panel.dtm / 365, VOL**2 * clean.days / 252, rtol=1e-6)


def test_chains_hold_each_wednesdays_nearest_expiry_unfiltered(quotes, select):
    chains = select(opprcd(quotes.assign(volume=(quotes.strike == 2750) * 1))).chains
    assert set(zip(chains.date.astype(str), chains.dtm, strict=True)) == {("2019-03-06", 30)}
    assert chains.strike.tolist() == list(range(2600, 3001, 50))
    assert chains.kind.tolist() == ["put"] * 5 + ["call"] * 4


def test_forward_sources_in_order(quotes, select):
    forwards = (
        "secid,date,expiration,AMSettlement,ForwardPrice\n"
        "108105,20190305,20190420,1,2803.5\n108105,20190305,20190420,0,2803.9\n"
        "109820,20190305,20190405,0,2799\n108105,20190305,20190517,1,-99.99\n"
    )
    yields = (
        "secid,date,expiration,rate\n108105,2019-03-05,2019-04-18,1.5\n108105,2019-03-05,2019-05-17,1.9\n"
    )
    closes = "secid,date,close,return\n108105,19980304,1047.1,0\n108105,20190305,-2801,0\n"
    curve = "date,days,rate\n05MAR2019,14,2.0\n05MAR2019,54,3.0\n"
    one_sided = (quotes.date == "2019-03-06") & (quotes.expiry == "2019-04-05") & (quotes.side == "C")
    found = select(opprcd(quotes[~one_sided]), forwards, yields, closes, curve)
    panel = found.panel
    assert panel.forward_source.tolist() == [
        *("parity", "vendor_forward", "vendor_yield", "trailing_yield", "parity", "parity")
    ]
    assert panel.spot.tolist() == [2801] * 3 + [SPOT] * 3
    rates = np.array([2.425, 2.75, 3, 2.4, 2.725, 3]) / 100  # the second day uses the first day's curve
    np.testing.assert_allclose(panel.discount, np.exp(-rates * panel.dtm / 365))
    assert panel.forward[1] == 2803.5
    assert panel.forward[2] == pytest.approx(2801 * np.exp((0.03 - 0.019) * 73 / 365))
    assert panel.forward[3] == pytest.approx(SPOT * np.exp(0.024 * 30 / 365 - YIELD * 22 / 252))
    assert found.manifest.notes[1] == "removed: other_underlying 1, missing 1"


def test_the_older_dividend_yields_hold_for_every_expiry_until_stale(quotes, select):
    yields = "secid,date,rate\n108105,2019-02-26,1.5\n"
    panel = select(opprcd(quotes), yields).panel
    assert panel.forward_source.tolist() == ["vendor_yield"] * 3 + ["parity"] * 3
    np.testing.assert_allclose(
        (panel.forward * panel.discount)[:3], SPOT * np.exp(-0.015 * panel.dtm[:3] / 365)
    )


def test_one_stale_quote_does_not_move_the_parity_forward(quotes, clean, select):
    stale = (quotes.strike == 2800) & (quotes.side == "C")
    panel = select(opprcd(quotes.assign(bid=quotes.bid + 9 * stale, ask=quotes.ask + 9 * stale))).panel
    np.testing.assert_allclose(panel.forward, clean.forward, rtol=1e-8)


@pytest.mark.parametrize(
    ("table", "cause"),
    [
        ("date,days,rate\n20190305,30,0.025\n", "must be in percent"),
        ("secid,date,rate\n108105,20190305,0.019\n", "must be in percent"),
        ("date,days,rate\n20190305,30,2.5\n20190305,30,2.6\n", "line 2 and .* line 3: two values of rate"),
    ],
)
def test_a_wrong_companion_is_refused(table, cause, quotes, select):
    with pytest.raises(InputError, match=cause):
        select(opprcd(quotes), table)


def test_tidy_companion(save):
    frame = tidy_companion("zerocd", [save("date,days,rate\n13152,42,5.5\n13152,14,5.25\n13152,14,5.25\n")])
    assert frame.astype({"date": str}).to_numpy().tolist() == [
        ["1996-01-04", 14, 0.0525],
        ["1996-01-04", 42, 0.055],
    ]


def test_sample_limits_and_manifest(quotes, market, save, tmp_path):
    path = save(opprcd(quotes))
    found = build_panel([path, tmp_path], Scope(market, start="2019-03-06"), root=tmp_path)
    (row,) = found.manifest.to_dict("records")
    assert row.pop("notes").startswith("strikes divided by 1000; removed: outside_sample 54, in_the_money 27")
    assert row.pop("remarks") == "strikes divided by 1000"
    digest, size = hashlib.sha256(path.read_bytes()).hexdigest(), path.stat().st_size
    assert list(row.values()) == [
        path.name,
        "options",
        "opprcd",
        digest,
        size,
        108,
        "2019-03-05",
        "2019-03-06",
    ]
    with pytest.warns(DataWarning, match="54 of 108 quotes, those dated on days that the index"):
        assert build_panel([path], Scope(market[:"2019-03-05"])).summary["last"] == "2019-03-05"


def test_real_chains_of_2019(shared_data):
    market = load_market(shared_data / "public", "2018-01-02", need_vix=False).frame
    with pytest.warns(DataWarning, match="exchange was closed"):
        found = build_panel([shared_data / "spx-chains-2019"], Scope(market))
    panel = found.panel
    assert (len(panel), panel.date.nunique()) == (336, 56)
    assert set(panel.forward_source) == {"parity"}
    assert (panel.forward / panel.spot).between(0.99, 1.01).all()
    assert panel.implied_vol.between(0.07, 0.25).all()
