"""A frame and a file of the same quotes give the same table, the same warnings and the same panel."""

import warnings

import numpy as np
import pandas as pd
import pytest
from pandas.testing import assert_frame_equal

import dhng
from dhng.panel.frame_selection import select_checked
from dhng.panel.frames import checked_quotes
from dhng.panel.sources import build_panel
from dhng.settings.market import PAPER_MARKET
from tests.io.options import invented
from tests.io.options.invented import RATE, SPOT, VOL, YIELD
from tests.reading import load_market, scope_of

MARKET = invented.market("2019-01-02", "2019-03-29")
COLUMNS = ["date", "expiry", "kind", "strike", "days", "forward", "discount", "implied_vol"]
SPELLINGS = (
    lambda days: days,
    lambda days: days.dt.date,
    lambda days: days.dt.strftime("%Y%m%d").astype(int),
    lambda days: days.dt.strftime("%d %b %Y"),
    lambda days: days.astype("int64") // 10**6,
    lambda days: days.dt.tz_localize("UTC").dt.tz_convert("America/New_York"),
)
FAULTS = ({"bid": 0.0}, {"bid": np.nan, "ask": np.nan}, {"bid": 999.0}, {"volume": 0}, {"root": "XSP"})
FACTS = {"spot": SPOT, "rate": RATE, "dividend": YIELD, "implied_vol": VOL, "exercise": "E", "time": "16:00"}


@pytest.fixture(scope="module")
def sound():
    quotes = invented.quotes(expiries=("2019-03-08", *invented.EXPIRIES))
    return quotes.rename(columns={"side": "kind"}).drop(columns=["iv", "am"])


def drawn(sound, seed):
    """Draw the columns, their spellings, some faults and the order of rows."""
    random = np.random.default_rng(seed)
    quotes = sound.assign(volume=random.integers(1, 20, len(sound)))
    for fault in FAULTS:
        quotes.loc[random.random(len(quotes)) < 0.03, list(fault)] = list(fault.values())
    quotes = quotes.assign(**{name: value for name, value in FACTS.items() if random.random() < 0.4})
    for name in ("date", "expiry"):
        quotes[name] = SPELLINGS[random.integers(len(SPELLINGS))](quotes[name])
    if random.random() < 0.5:
        quotes["kind"] = quotes["kind"].map({"C": "Call", "P": "Put"}).astype("category")
    if random.random() < 0.5:
        quotes = quotes.rename(columns=str.upper)
    return pd.concat([quotes, quotes[:3]]).sample(frac=1, random_state=seed)


def heard(function, *arguments):
    """Return a function's result, and the causes of its warnings."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", dhng.DataWarning)
        result = function(*arguments)
    return result, [warning.message.finding.cause for warning in caught]


def checked(frame):
    return checked_quotes(frame, 252 * MARKET["rate"], PAPER_MARKET.exchange)


@pytest.mark.filterwarnings("ignore::dhng.errors.DataWarning")
@pytest.mark.parametrize("seed", range(12))
def test_a_frame_is_read_checked_and_selected_as_its_file_is(seed, sound, tmp_path):
    frame = drawn(sound, seed)
    path = tmp_path / "quotes.csv"
    frame.to_csv(path, index=False)

    from_file, said_of_file = heard(dhng.read_options, path)
    from_frame, said_of_frame = heard(dhng.read_options, frame)
    assert_frame_equal(from_frame, from_file)
    assert said_of_frame == said_of_file

    order = ["date", "days", "strike", "kind"]
    rows = checked(frame).sort_values(order, ignore_index=True)
    assert_frame_equal(rows, checked(from_file).sort_values(order, ignore_index=True))
    np.testing.assert_allclose(rows["implied_vol"][rows["bid"].between(1, 100)], VOL, rtol=1e-3)

    panel = build_panel([path], scope_of(MARKET)).panel
    assert_frame_equal(select_checked(rows)[0][COLUMNS].reset_index(drop=True), panel[COLUMNS])


@pytest.mark.filterwarnings("ignore::dhng.errors.DataWarning")
def test_real_chains_read_by_pandas_give_the_panel_of_their_files(shared_data):
    paths = sorted((shared_data / "spx-chains-2019").glob("SPX_2019060[34]*"))
    market = load_market(shared_data / "public", "2019-01-02", need_vix=False).frame
    frame = pd.concat(map(pd.read_csv, paths))
    rows = checked_quotes(frame, 252 * market["rate"], PAPER_MARKET.exchange)
    panel = build_panel(paths, scope_of(market)).panel
    assert len(panel) == 12
    assert_frame_equal(select_checked(rows)[0][COLUMNS].reset_index(drop=True), panel[COLUMNS])
