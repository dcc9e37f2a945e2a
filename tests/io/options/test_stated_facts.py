"""What a file or a frame states about its quotes is used, or is named."""

import io
import warnings

import numpy as np
import pandas as pd
import pytest
from pandas.testing import assert_frame_equal

import dhng
from dhng.checks.quote_terms import day_of_month
from dhng.checks.quotes import checked_quotes
from dhng.cli.main import main
from dhng.errors import DataWarning, InputError
from dhng.io.options.tidy import read_chain
from dhng.panel.scope import Scope
from dhng.panel.sources import build_panel
from dhng.settings.config import Config
from dhng.settings.market import PAPER_MARKET, MarketSettings
from dhng.settings.options import ReadingSettings
from tests.io.options import invented
from tests.io.options.invented import RATE, SPOT, VOL, YIELD
from tests.reading import scope_of

pytestmark = pytest.mark.filterwarnings("error::dhng.errors.DataWarning")

DAY, EXPIRY, DAYS = "2019-03-05", "2019-04-26", 37
FORWARD = SPOT * np.exp((RATE - YIELD) * DAYS / 252)


@pytest.fixture(scope="module")
def chain():
    quotes = invented.quotes([DAY], [EXPIRY], range(2700, 2901, 25))
    return quotes.rename(columns={"side": "kind"}).drop(columns=["iv", "am", "root"]).assign(spot=SPOT)


def checked(frame, rate=RATE):
    rates = pd.Series(rate, PAPER_MARKET.exchange.sessions("2019-01-02", "2019-03-29"))
    return checked_quotes(frame, rates, PAPER_MARKET.exchange)


@pytest.fixture(params=["frame", "command", "read_options", "selection"])
def rows_of(request, save, market):
    """The usable quotes, by each way in."""

    def run(frame, rate=RATE):
        if request.param == "selection":
            return build_panel([save(frame)], Scope(market.assign(rate=rate / 252))).panel
        if request.param == "command":
            return checked(read_chain([save(frame)]), rate)
        return checked(frame if request.param == "frame" else dhng.read_options(save(frame)), rate)

    return run


def assert_true_terms(rows):
    assert len(rows)
    np.testing.assert_allclose(
        rows[["days", "forward", "implied_vol"]], [[DAYS, FORWARD, VOL]] * len(rows), 1e-6
    )


@pytest.mark.parametrize("own", [{"rate": RATE}, {"discount": np.exp(-RATE * DAYS / 252)}])
def test_a_quotes_own_rate_goes_before_the_markets(own, chain, rows_of):
    assert_true_terms(rows_of(chain.assign(**own), rate=0.09))


def test_a_rate_in_percent_is_named_and_not_used(chain, rows_of):
    with pytest.warns(DataWarning, match="the column rate is ignored"):
        assert_true_terms(rows_of(chain.assign(rate=100 * RATE)))


@pytest.mark.parametrize(
    ("field", "column", "cell"),
    [
        ("rate", "Interest Rate (%)", RATE),
        ("discount", "Disc. Factor", np.exp(-RATE * DAYS / 252)),
        ("time", "Snapshot Time", "16:00"),
        ("exercise", "Option Style", "E"),
    ],
)
def test_an_unmapped_column_that_may_state_a_fact_is_named_once(field, column, cell, chain, save, market):
    stated = chain.assign(**{column: cell, "Open Interest": 5, "Time Value": 1.0})
    with pytest.warns(DataWarning, match=f"ignored; if it is meant as {field}") as caught:
        checked(stated)
    assert len(caught) == 1
    paths = [save(part.rename(columns={"strike": "Exercise Price"})) for part in (stated[:4], stated[4:])]
    columns = {"strike": "Exercise Price"}
    with pytest.warns(DataWarning, match="and 1 more: the column .* is ignored") as caught:
        dhng.read_options(paths, columns=columns)
    (remedy,) = (warning.message.finding.remedy.config()["reading"]["columns"] for warning in caught)
    assert remedy == {field: column}
    market = market.assign(rate=0.09 / 252) if field in ("rate", "discount") else market
    assert_true_terms(build_panel(paths, scope_of(market, ReadingSettings(columns=columns | remedy))).panel)


def test_one_impossible_discount_sets_the_column_aside(chain):
    with pytest.warns(DataWarning, match="the column discount is ignored"):
        assert_true_terms(checked(chain.assign(discount=0.999 * (chain.index > 0))))


def test_a_rate_that_contradicts_the_discount_is_named(chain):
    with pytest.warns(DataWarning, match="rate and discount disagree"):
        assert_true_terms(checked(chain.assign(rate=0.06, discount=np.exp(-RATE * DAYS / 252))))


def test_days_that_contradict_the_expiry_are_named(chain):
    with pytest.warns(DataWarning, match="days is 52, but the expiry is 37 trading days away; the expiry is"):
        assert_true_terms(checked(chain.assign(days=52)))
    with pytest.warns(DataWarning, match="days are used"):
        assert set(checked(chain.assign(days=30)).days) == {30}
    with pytest.raises(InputError, match="days must be a number of trading days, not a time difference"):
        checked(chain.assign(days=chain.expiry - chain.date))


@pytest.mark.parametrize(
    "stamps",
    [
        ({"date": f"{DAY} 09:45"}, {"date": f"{DAY} 16:00"}),
        ({"date": f"{DAY}T14:45:00Z"}, {"date": "2019-03-05T16:00:00-05:00"}),
        ({"time": "9:45 AM"}, {"time": "4:00 PM"}),
    ],
)
def test_only_the_last_snapshot_of_a_day_is_used(stamps, chain, rows_of):
    """The morning's quotes are the busier, and have a strike that the close lacks."""
    morning = chain.assign(bid=1.2 * chain.bid, ask=1.2 * chain.ask, volume=9999, **stamps[0])
    with pytest.warns(DataWarning, match="left out 18 of 34 quotes, those taken earlier in the day"):
        assert_true_terms(rows_of(pd.concat([chain[chain.strike != 2800].assign(**stamps[1]), morning])))


def test_a_time_for_each_contract_is_not_a_snapshot(chain):
    assert len(checked(chain.assign(time=[f"15:{minute}" for minute in range(30, 48)]))) == len(chain)


def test_an_american_exercise_style_is_named(chain, rows_of):
    assert_true_terms(rows_of(chain.assign(exercise_style="E")))
    with pytest.warns(DataWarning, match="some options are American"):
        rows_of(chain.assign(exercise_style="A"))


@pytest.mark.parametrize(("root", "code"), [("SPY", "american"), ("VIX", "other_underlying")])
def test_a_root_that_the_model_may_not_suit_is_named(root, code, save):
    frame = invented.yfinance(invented.quotes([DAY], [EXPIRY]).assign(root=root))
    for quotes in (frame.assign(date=DAY), read_chain([save(frame)], Config(reading={"quote_date": DAY}))):
        with pytest.warns(DataWarning, match=f"options on {root}") as caught:
            checked(quotes)
        assert [warning.message.finding.code for warning in caught] == [code]


def test_an_underlying_that_the_user_names_needs_no_warning(save):
    path = save(invented.yfinance(invented.quotes([DAY], [EXPIRY]).assign(root="NDXP")))
    assert_true_terms(checked(dhng.read_options(path, quote_date=DAY, underlyings=["NDXP"])))


def test_a_vendors_file_read_by_pandas_gives_what_the_commands_read(save):
    path = save(invented.level_two(invented.quotes([DAY])))
    rows, expected = (
        checked(frame).reset_index(drop=True) for frame in (pd.read_csv(path), read_chain([path]))
    )
    assert_frame_equal(rows, expected)
    assert rows.days.unique().tolist() == [23, 31, 51]  # the last two settle at the open


def test_columns_called_type_and_underlying_may_mean_something_else(chain, save):
    calls = chain[["date", "expiry", "strike"]][::2].assign(forward=FORWARD, implied_vol=VOL, Type="weekly")
    calls["underlying"] = SPOT
    for frame in (calls, read_chain([save(calls)])):
        assert_true_terms(checked(frame))


def test_closes_that_did_not_trade_give_no_forward(chain, rows_of):
    """Two strikes in three keep the closes of a day on which the index stood 100 points higher."""
    closes = chain.assign(price=(chain.bid + chain.ask) / 2).drop(columns=["bid", "ask"])
    old = invented.quotes([DAY], [EXPIRY], range(2600, 2801, 25))
    is_idle = closes.strike % 75 > 0
    warnings.filterwarnings("ignore", ".*left out 12 of 18 quotes, those that did not trade that day")
    assert_true_terms(rows_of(closes.assign(price=closes.price.mask(is_idle, old.bid), volume=9 * ~is_idle)))


def test_quotes_that_did_not_trade_still_give_a_forward(chain, rows_of):
    rows = rows_of(chain.assign(volume=1 * (chain.kind == "P")))
    assert set(rows.forward_source) == {"parity"}


def test_a_forward_below_the_close_may_be_owed_to_dividends(chain):
    with pytest.warns(DataWarning, match="unless dividends before the expiry explain it"):
        assert_true_terms(checked(chain.assign(spot=1.04 * SPOT)))


def test_each_refusal_names_the_setting_that_reads_an_exchanges_daily_file(market, tmp_path):
    """The options settle at the open of the month's second Friday, and lie among futures."""
    quotes = invented.quotes([DAY], ["2019-04-12"], am=True).rename(columns={"side": "kind"})
    options = quotes[["kind", "strike", "bid", "ask", "volume"]].assign(underlying="SPX", expiry=201904)
    others = pd.DataFrame({"kind": ["XX", "C"], "underlying": ["SPX", None], "expiry": 201906, "strike": 0})
    pd.concat([others, options]).to_csv(path := tmp_path / "prices_20190305.csv", index=False)
    reading = {"skip_rows": {}}

    def select():
        return build_panel(
            [path], scope_of(market, ReadingSettings(**reading), market=MarketSettings(settlement="open"))
        )

    for _ in range(3):
        with pytest.raises(InputError) as refusal:
            select()
        remedy = refusal.value.finding.remedy.config()["reading"]
        reading |= remedy | {"skip_rows": reading["skip_rows"] | remedy.get("skip_rows", {})}
    assert reading == {"date_in_name": "%Y%m%d", "skip_rows": {"underlying": [""], "kind": ["XX"]}}
    with pytest.raises(InputError, match=r"line 4: expiry '201904' is a month.*reading\.expiry_rule"):
        select()
    reading["expiry_rule"] = "second Friday"
    found = select()
    assert found.panel[["date", "expiry"]].astype(str).to_numpy().tolist() == [[DAY, "2019-04-12"]]
    assert found.panel.implied_vol[0] == pytest.approx(VOL, rel=1e-6)
    assert "rows passed over by reading.skip_rows: 2" in found.manifest.notes[0]


@pytest.mark.parametrize(
    ("rule", "days"),
    [
        ("first Tuesday", [6, 1]),
        ("third Wednesday", [21, 16]),
        ("last Thursday", [29, 24]),
        ("last Friday", [30, 25]),
    ],
)
def test_the_day_of_a_contract_month(rule, days):
    assert pd.DatetimeIndex(day_of_month(["2016-09-01", "2016-11-30"], rule)).day.tolist() == days


def test_read_options_returns_what_the_command_prints_and_a_filter_takes_it(quotes, save, capsys, published):
    path = save(invented.opprcd(quotes).assign(dhng_simulated=1))
    assert main(["read", "options", str(path)]) == 0
    printed = pd.read_csv(io.StringIO(capsys.readouterr().out), parse_dates=["date", "expiry"])
    assert_frame_equal(frame := dhng.read_options(path), printed, check_dtype=False)

    days = PAPER_MARKET.exchange.sessions("2019-01-02", "2019-03-06")
    returns = pd.Series(np.random.default_rng(0).normal(0, 0.01, len(days)), days)
    fit = dhng.filter(published, returns[:DAY], options=frame[frame.date == DAY], rate=RATE, sigma_e=0.1)
    fit = fit.update(returns, options=frame)
    assert (len(fit.fitted), fit.simulated) == (len(quotes), True)
    np.testing.assert_allclose([*fit.fitted.market_vol, *fit.smile(frame).market_vol], 100 * VOL, rtol=1e-6)
