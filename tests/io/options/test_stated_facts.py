"""What a file or a frame states about its quotes is used or refused, by every way in."""

import io
import warnings

import numpy as np
import pandas as pd
import pytest
from pandas.testing import assert_frame_equal

import dhng
from dhng.checks.quote_maturity import day_of_month
from dhng.cli.main import main
from dhng.errors import DataWarning, InputError
from dhng.io.options.tidy import read_chain
from dhng.panel.frames import checked_quotes
from dhng.panel.scope import Scope
from dhng.panel.sources import build_panel
from dhng.settings.market import PAPER_MARKET, MarketSettings
from dhng.settings.options import ReadingSettings
from tests.io.options import invented
from tests.io.options.invented import RATE, SPOT, VOL, YIELD
from tests.reading import scope_of

pytestmark = pytest.mark.filterwarnings("error::dhng.errors.DataWarning")

DAY = "2019-03-05"
EXPIRY = "2019-04-26"
DAYS = 37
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


def test_a_discount_far_from_the_markets_is_used(chain, rows_of):
    """The prices are those of a rate of 22%, with the same forward."""
    factor = np.exp(-0.2 * DAYS / 252)
    cheaper = chain.assign(bid=factor * chain.bid, ask=factor * chain.ask)
    warnings.filterwarnings("ignore", ".*far from the close")
    assert_true_terms(rows_of(cheaper.assign(discount=factor * np.exp(-RATE * DAYS / 252))))


def test_a_stated_dividend_gives_the_forward_of_calls_alone(chain, rows_of):
    rows = rows_of(chain[chain.kind == "C"].assign(dividend=YIELD))
    assert_true_terms(rows)
    assert set(rows.forward_source) == {"vendor_yield"}


@pytest.mark.parametrize(
    ("stated", "cause"),
    [
        ({"rate": 100 * RATE}, "rate is 2.5 where the market's rate is 0.025"),
        ({"discount": 0.02}, "discount is 0.02 for an option that has 0.147 years left"),
        ({"rate": 0.06, "discount": np.exp(-RATE * DAYS / 252)}, "rate and discount disagree"),
        ({"dividend": 0.6}, "dividend is 0.6, beyond the limit"),
        ({"days": 30}, "days is 30 where the expiry is 37 trading days away"),
        ({"years": 37}, "years is 37 for an option that has 0.147 years left"),
        ({"implied_vol": VOL / 16}, "under half or over twice those in implied_vol"),
        ({"forward": 1.2 * SPOT}, "check the forward|contradict each other|no_forward 18"),
        ({"exercise_style": "A"}, "some options are American"),
        ({"exercise": "Bermudan"}, "exercise 'Bermudan' is not American or European"),
        ({"root": "VIX"}, "has options only on VIX; if the model is of VIX, give --underlying VIX"),
        ({"symbol": "SPXW190425C02800000"}, "'SPXW190425C02800000' contradicts expiry, which is 2019-04-26"),
        ({"symbol": "SPXW190426C02800000"}, "contradicts kind, which is P"),
        (
            {"symbol": lambda q: "SPXW190426" + q.kind + "02800000"},
            "contradicts strike, which is read as 2700",
        ),
    ],
)
def test_a_fact_that_cannot_be_used_is_refused(stated, cause, chain, rows_of):
    with pytest.raises(InputError, match=cause):
        rows_of(chain.assign(**stated))


@pytest.mark.parametrize("unit", [1 / SPOT, 0.5, 100])
def test_prices_in_another_unit_are_refused(unit, chain, rows_of):
    with pytest.raises(InputError, match=f"on {DAY}, a call's price less the put's falls by {unit:.3g} for"):
        rows_of(chain.assign(bid=unit * chain.bid, ask=unit * chain.ask))


@pytest.mark.parametrize("unit", [1 / SPOT, 100])
def test_calls_alone_in_another_unit_are_refused(unit, chain, rows_of):
    calls = chain[chain.kind == "C"].assign(dividend=YIELD)
    with pytest.raises(InputError, match="give prices in the unit of the strikes"):
        rows_of(calls.assign(bid=unit * calls.bid, ask=unit * calls.ask))


def test_expired_rows_are_left_out(chain, rows_of):
    expired = chain[:2].assign(expiry=pd.Timestamp("2019-03-01"), bid=0, ask=0)
    warnings.filterwarnings("ignore", ".*left out 2 of 20 quotes, those that have expired")
    assert_true_terms(rows_of(pd.concat([expired, chain])))


def test_a_day_that_repeats_the_day_before_is_left_out(chain, rows_of):
    with pytest.warns(DataWarning, match="left out 16 of 34 quotes, those of days that repeat every price"):
        rows = rows_of(pd.concat([chain, chain[2:].assign(date=pd.Timestamp("2019-03-06"))]))
    assert set(rows.date) == {pd.Timestamp(DAY)}


def test_a_day_on_which_one_price_moved_is_no_repeat(chain, rows_of):
    moved = chain.assign(date=pd.Timestamp("2019-03-06"), ask=chain.ask + 0.05 * (chain.index == 0))
    assert rows_of(pd.concat([chain, moved])).date.nunique() == 2


def test_an_index_and_its_mini_never_share_a_forward(chain, rows_of):
    mini = chain.assign(strike=chain.strike / 10, bid=chain.bid / 10, ask=chain.ask / 10, root="XSP")
    both = pd.concat([chain.assign(root="SPXW"), mini]).drop(columns="spot")
    warnings.filterwarnings("ignore", ".*(18 of 36 quotes, those on another|no column names the) underlying")
    assert_true_terms(rows_of(both))
    with pytest.raises(InputError, match="forwards of very different sizes"):
        checked(both.drop(columns="root"))


def test_an_expiry_at_midnight_in_utc_has_that_date(chain, rows_of):
    in_new_york = chain.expiry.dt.tz_localize("UTC").dt.tz_convert("America/New_York")
    assert_true_terms(rows_of(chain.assign(expiry=in_new_york)))


def test_a_spot_of_zero_and_unix_times_are_read(chain, rows_of):
    assert_true_terms(rows_of(chain.assign(spot=0, expiry=chain.expiry.astype("int64") // 10**6)))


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
    with pytest.warns(DataWarning, match=f"ignored; if it is .* name it {field}") as caught:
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


def test_calendar_days_give_way_to_the_expiry(chain, rows_of):
    with pytest.warns(DataWarning, match="days is 52 where the expiry is 37 trading days away"):
        assert_true_terms(rows_of(chain.assign(days=52)))


def test_a_time_difference_is_no_count_of_trading_days(chain):
    with pytest.raises(InputError, match="days must be a number of trading days, not a time difference"):
        checked(chain.assign(days=chain.expiry - chain.date))


@pytest.mark.parametrize("times", [("10:00", "16:00"), (1545, 1600), (1551800000000, 1551819600000)])
def test_snapshots_with_other_strikes_are_not_mixed(times, chain, rows_of):
    earlier = invented.quotes([DAY], [EXPIRY], range(2610, 2811, 25))
    earlier = chain.assign(strike=earlier.strike + 100, bid=earlier.bid, ask=earlier.ask, time=times[0])
    with pytest.warns(DataWarning, match="left out 18 of 36 quotes, those taken earlier in the day"):
        assert_true_terms(rows_of(pd.concat([earlier, chain.assign(time=times[1])])))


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


def test_a_european_exercise_style_is_taken(chain, rows_of):
    assert_true_terms(rows_of(chain.assign(exercise_style="E")))


@pytest.mark.parametrize("column", ["root", "underlying", "symbol"])
def test_options_on_a_fund_are_refused_unless_taken_as_european(column, chain, save, market):
    on_fund = chain.assign(**{column: "SPY"})
    for frame in (on_fund, dhng.read_options(save(on_fund))):
        with pytest.raises(InputError, match=r"are American.*dhng\.read_options\(frame, as_european=True\)"):
            checked(frame)
        assert_true_terms(checked(dhng.read_options(frame, as_european=True)))
    named = {"underlyings": ["SPY"]}
    with pytest.raises(InputError, match="options on SPY are American"):
        build_panel([save(on_fund)], scope_of(market, named))
    assert_true_terms(build_panel([save(on_fund)], scope_of(market, named | {"as_european": True})).panel)


def test_the_remedy_for_another_index_takes_all_its_roots(chain):
    roots = chain.assign(root=np.where(chain.strike < 2800, "NDX", "NDXP"))
    with pytest.raises(InputError, match=r"underlyings=\['NDX', 'NDXP'\]"):
        checked(roots)


def test_the_remedy_for_an_unknown_word_for_call_keeps_the_calls(chain, save):
    future = pd.DataFrame({"date": [DAY], "expiry": EXPIRY, "bid": 2801, "ask": 2802})
    path = save(pd.concat([future, chain.assign(kind=chain.kind.replace("C", "CAL"))]))
    reading = {}
    for _ in range(2):
        with pytest.raises(InputError) as refusal:
            dhng.read_options(path, **reading)
        reading |= refusal.value.finding.remedy.config()["reading"]
    assert reading == {"kinds": {"call": "CAL"}, "skip_rows": {"kind": [""]}}
    assert len(dhng.read_options(path, **reading)) == len(chain)
    with pytest.raises(InputError, match=r"'CAL' has a strike, but reading\.skip_rows passes over it"):
        dhng.read_options(path, skip_rows={"kind": ["", "CAL"]})


@pytest.mark.parametrize("column", ["kind", "underlying", "strike"])
def test_no_remedy_passes_over_an_option(column, chain, save):
    gappy = chain.assign(underlying="SPX")
    gappy.loc[3, column] = None
    with pytest.raises(InputError, match=f"line 5: {column} is missing; correct the cell") as refusal:
        dhng.read_options(save(gappy))
    assert not refusal.value.finding.remedy.choices


def test_a_symbol_gives_a_strike_that_its_column_lacks(save):
    frame = invented.yfinance(invented.quotes([DAY], [EXPIRY], [2750]))
    frame.loc[0, "strike"] = None
    assert dhng.read_options(save(frame), quote_date=DAY).strike.tolist() == [2750, 2750]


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
    calls["style"] = "standard"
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
    fit = dhng.filter(
        published, returns[:DAY], options=frame[frame.date == DAY], rate=RATE, sigma_e=0.1, select=False
    )
    fit = fit.update(returns, options=frame)
    assert (len(fit.fitted), fit.simulated) == (len(quotes), True)
    np.testing.assert_allclose(
        [*fit.fitted.market_vol, *fit.smile(frame, state=fit.state()).market_vol], 100 * VOL, rtol=1e-6
    )
