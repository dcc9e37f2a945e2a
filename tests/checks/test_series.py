from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import dhng
from dhng.calendar import Calendar
from dhng.checks.findings import collect_findings

pytestmark = pytest.mark.filterwarnings("error::dhng.errors.DataWarning")

DAYS = Calendar("XNYS").sessions("2018-01-02", "2019-12-31")
DAY = "2019-03-05"


def walk(days=DAYS, deviation=0.01, then=()):
    returns = pd.Series(np.random.default_rng(2).normal(0, deviation, days.size), days)
    for position, move in enumerate(then):
        returns.iloc[300 + position] = np.log1p(move)
    return 1000 * np.exp(returns.cumsum())


def volatility(days=DAYS):
    return pd.Series(16 * np.exp(np.random.default_rng(3).normal(0, 0.05, days.size)), days)


@pytest.fixture(scope="module")
def run(published):
    return lambda *data, **more: dhng.filter(published, *data, sigma_e=0.05, **more)


def returns_of(fit):
    return fit.filtered["return"]


def assert_returns(fit, prices):
    assert returns_of(fit).index.tolist() == prices.index[1:].tolist()
    np.testing.assert_allclose(returns_of(fit), np.diff(np.log(prices)), atol=1e-12)


@pytest.mark.parametrize(
    "prices",
    [
        walk(then=(-0.05, -0.21, 0.05, 0.09)),
        walk(pd.date_range("2020-01-01", periods=500), 0.035, then=(-0.45, 0.16)),
        walk(pd.date_range("2020-01-01", periods=500), 0.05, then=(-0.5,)),
        walk(pd.bdate_range("2018-01-01", periods=500)),
        walk(Calendar("XLON").sessions("2018-01-02", "2019-12-31")),
        walk(pd.bdate_range("1950-01-02", periods=500)),
        walk(pd.bdate_range("2018-01-01", periods=500, freq="C", weekmask="Sun Mon Tue Wed Thu")),
    ],
    ids=["a crash", "crypto", "a halving of crypto", "every weekday", "London", "before 1970", "Sundays"],
)
def test_real_extremes_and_other_calendars_pass_in_silence(published, prices):
    parameters = replace(published, year_days=365 if prices.index.freq == "D" else 252)
    assert_returns(dhng.filter(parameters, prices=prices), prices)
    assert_returns(dhng.filter(parameters, np.log(prices).diff()), prices)


def test_a_volatility_index_may_triple(run):
    vix = volatility()
    vix[DAY:"2019-03-08"] *= [3.1, 2.4, 2.0, 1.5]
    assert run(None, vix, prices=walk()).fitted["market_vol"].max() == pytest.approx(vix.max())


def test_the_real_extremes_pass_in_silence(run, shared_data):
    def closes(name, column):
        return pd.read_csv(shared_data / "public" / name, index_col=0, parse_dates=True)[column]

    index = closes("GSPC.csv", "Close")
    assert returns_of(run(prices=index["1986":"1988"])).min() < -0.22
    indices = pd.DataFrame({name: closes(f"{name}_History.csv", "CLOSE") for name in ("VIX9D", "VIX")})
    assert run(None, indices, prices=index["2018":"2018"]).fitted["market_vol"].max() > 59


@pytest.mark.parametrize("then", [(-0.5,), (-1 / 3,), (9,), (-0.25, 1 / 3)], ids=str)
def test_splits_and_wrong_digits_are_named(run, then):
    day = f"{DAYS[300]:%Y-%m-%d}"
    with pytest.raises(dhng.InputError, match=f"prices: moves by .* on {day}.*trust='{day}'"):
        run(prices=walk(then=then))
    assert_returns(run(prices=walk(then=then), trust=["index"]), walk(then=then))


def test_one_return_in_percent_does_not_make_all_percent(run):
    returns = np.log(walk()).diff()[:60]
    returns.iloc[30] = 1.4
    with pytest.raises(dhng.InputError, match=f"on {DAYS[30]:%Y-%m-%d}"):
        run(returns)


def test_a_column_of_several_markets_loses_its_own_holidays(run):
    london = walk(Calendar("XLON").sessions("2018-01-02", "2019-12-31"))
    frame = pd.DataFrame({"new_york": walk(), "london": london})
    for name, padded in (("new_york", frame), ("london", frame), ("london", frame.asfreq("D").ffill())):
        with pytest.warns(dhng.DataWarning, match="blank or padded rows on closed days"):
            assert_returns(run(prices=padded[name]), frame[name].dropna())


def test_zero_returns_and_closes_taken_from_the_next_day_are_padding(run):
    with pytest.warns(dhng.DataWarning, match="dropped 18 blank or padded"):
        assert_returns(run(np.log(walk()).diff()[1:].asfreq("B", fill_value=0)), walk())
    with pytest.warns(dhng.DataWarning, match="dropped 18 blank or padded"):
        assert_returns(run(prices=walk().asfreq("B").bfill()), walk())


def test_a_small_exchange_is_named_by_the_setting(run):
    prices = walk(Calendar("XWAR").sessions("2018-01-02", "2019-12-31"))
    with pytest.raises(dhng.InputError, match=r"no value on .*calendar="):
        run(prices=prices.asfreq("B"))
    with pytest.warns(dhng.DataWarning, match="closed days"):
        assert_returns(run(prices=prices.asfreq("B"), calendar="XWAR"), prices)


def test_a_missing_trading_day_is_never_passed_over(run):
    with pytest.raises(dhng.InputError, match=f"no value on {DAY}, when XNYS was open"):
        run(prices=walk().mask(DAYS == DAY))
    with pytest.warns(dhng.DataWarning, match=f"no row on 1 session of XNYS: {DAY}"):
        run(prices=walk().drop(DAY))
    for prices in (walk().mask(DAYS == DAY), walk().drop(DAY)):
        assert_returns(run(prices=prices, trust=DAY), walk().drop(DAY))


def test_without_a_calendar_a_long_closure_is_doubted(run):
    prices = walk(pd.bdate_range("1950-01-02", periods=500))
    assert codes(run, prices=prices.drop(prices.index[100:106])) == ["gap"]
    broken = prices.drop(prices.index[100:115])
    with pytest.raises(
        dhng.InputError, match=r"no dates between 1950-05-19 and 1950-06-12.*trust='1950-06-12'"
    ):
        run(prices=broken)
    assert_returns(run(prices=broken, trust="1950-06-12"), broken)


def test_simple_returns_are_settled_by_the_setting(run):
    simple = walk().pct_change()
    assert_returns(run(simple, simple=True), walk())
    assert_returns(run(100 * simple, simple=True, percent=True), walk())
    with pytest.raises(dhng.InputError, match=r"vwretd, which usually holds simple returns.* simple=True"):
        run(simple.rename("vwretd"))
    assert_returns(run(np.log1p(simple.rename("vwretd")), simple=False), walk())


def test_a_price_near_a_volatilitys_level_is_told_by_its_moves(run):
    with pytest.raises(dhng.InputError, match=r"vix: looks like a price.*moves with the index"):
        run(None, walk() / 30, prices=walk())


def test_a_rate_that_could_be_either_names_the_setting(run):
    with pytest.raises(dhng.InputError, match=r"0.3 could be 0.3% or 30% a year;.* rate_unit='percent'"):
        run(prices=walk(), rate=0.3)
    assert run(prices=walk(), rate=0.3, rate_unit="percent").filtered["rate"].iloc[0] == 0.003


def test_what_is_trusted_must_be_a_day_or_a_series(run):
    with pytest.raises(dhng.InputError, match="trust: vxi is neither a date"):
        run(prices=walk(), trust="vxi")


def test_an_update_judges_new_days_by_the_old(run):
    prices = walk(then=(-0.5,))
    vix = volatility()
    whole = run(None, vix, prices=prices, trust=DAYS[300], first_variance="stationary")
    fit = run(None, vix, prices=prices[:"2019-07-03"], trust=DAYS[300], first_variance="stationary")
    pd.testing.assert_frame_equal(fit.update(None, vix, prices=prices).filtered, whole.filtered)
    with pytest.warns(dhng.DataWarning, match="closed days: 2019-07-04"):
        later = fit.update(None, vix, prices=prices.asfreq("B").ffill()["2019-07-03":"2019-07-05"])
    assert later.filtered.index[-2:].day.tolist() == [3, 5]
    with pytest.raises(dhng.InputError, match=r"vix: goes from .* on 2019-07-05"):
        fit.update(None, 10 * vix["2019-07-05":], prices=prices["2019-07-03":"2019-07-05"])
    with pytest.raises(dhng.InputError, match="3 sessions in a row from 2019-07-05"):
        fit.update(returns_of(whole)["2019-07-10":])


def codes(run, *data, **more):
    with collect_findings() as found:
        run(*data, **more)
    return [finding.code for finding in found.errors + found.warnings]


def test_all_jumps_are_found_at_once_and_their_remedy_works(run):
    prices = walk()
    prices.iloc[[100, 300]] *= 10
    with pytest.raises(dhng.InputError) as caught:
        run(prices=prices)
    assert caught.value.finding.days == tuple(DAYS[[100, 300]])
    assert_returns(run(prices=prices, **caught.value.finding.remedy.config()["market"]), prices)


@pytest.mark.parametrize(("daily", "unit"), [(0.019, "daily-percent"), (0.00019, "daily-decimal")])
def test_fama_and_frenchs_rate_a_day_is_refused_until_its_unit_is_stated(run, daily, unit):
    rate = pd.Series(daily, DAYS, name="RF")
    for stated in ("auto", "percent"):
        with pytest.raises(dhng.InputError, match=f"RF, which is a rate a day;.* rate_unit='{unit}'"):
            run(prices=walk(), rate=rate, rate_unit=stated)
    for given, stated in ((rate, unit), (rate * 0.04788 / daily, "auto")):
        assert run(prices=walk(), rate=given, rate_unit=stated).filtered["rate"].iloc[0] == pytest.approx(
            0.04788
        )


def test_a_rates_unit_is_judged_on_the_samples_years(run):
    days = pd.bdate_range("2000-01-03", DAYS[-1])
    rate = pd.Series(np.where(days.year < 2015, 0.0213 + 0.02 * (days.month % 2), 0.0213), days)
    assert run(prices=walk(), rate=rate).filtered["rate"].unique().tolist() == [0.0213]
    with pytest.raises(dhng.InputError, match="its unit is not clear"):
        run(prices=walk(), rate=rate.mask(days.year == 2000, 0.8))


def test_a_monthly_rate_near_zero_in_percent_is_not_taken_for_a_decimal(run):
    months = pd.date_range("2018-01-01", "2019-12-01", freq="MS")
    with pytest.warns(dhng.DataWarning, match="taken to be in percent"):
        fit = run(prices=walk(), rate=pd.Series(np.resize([0.05, 0.03, 0.04], months.size), months))
    assert fit.filtered["rate"].max() == pytest.approx(0.0005)


def test_the_real_fama_and_french_rate_is_near_the_bill_rate(run, shared_data):
    path = shared_data / "other-layouts" / "F-F_Research_Data_Factors_daily.csv"
    daily = pd.read_csv(path, skiprows=4, index_col=0)["RF"].dropna()
    daily.index = pd.to_datetime(daily.index)
    for rate, unit in ((daily, "daily-percent"), (2.52 * daily, "auto")):
        assert 0.018 < run(prices=walk(), rate=rate, rate_unit=unit).filtered["rate"].mean() < 0.022


@pytest.mark.parametrize("factor", [10, 0.1])
def test_returns_on_another_scale_than_the_volatility_index_are_refused(run, factor):
    returns = factor * np.log(walk(deviation=0.008)).diff()
    with pytest.raises(
        dhng.InputError, match=r"vix: the returns and the volatility index are on different scales"
    ):
        run(returns, volatility())
    assert codes(run, returns / factor, volatility()) == []


@pytest.mark.parametrize(
    ("is_zero", "kind"),
    [
        (DAYS.to_series().diff().dt.days > 1, "days that follow a closed day"),
        (DAYS.day_of_week == 4, "Fridays"),
    ],
)
def test_returns_that_are_zero_on_every_day_of_a_kind_are_refused(run, is_zero, kind):
    returns = np.log(walk()).diff().mask(is_zero, 0)
    with pytest.raises(dhng.InputError, match=rf"returns: the return is exactly 0 on \d+ of the \d+ {kind}"):
        run(returns)
    assert codes(run, returns, trust="index") == []


def test_an_index_by_symbol_and_date_is_read_if_it_has_one_symbol(run):
    one = pd.concat({"A": walk()}, names=["symbol", "date"])
    assert_returns(run(prices=one), walk())
    assert_returns(run(prices=one.swaplevel()), walk())
    with pytest.raises(dhng.InputError, match=r"prices: must be indexed by date alone.*symbol, date"):
        run(prices=pd.concat({"A": walk(), "B": walk()}, names=["symbol", "date"]))


def test_padded_holidays_of_an_unknown_exchange_are_refused(run):
    prices = walk(Calendar("XWAR").sessions("2018-01-02", "2019-12-31")).asfreq("B").ffill()
    with pytest.raises(dhng.InputError, match=r"has every weekday, and stands still.*calendar="):
        run(prices=prices)


def test_past_a_calendars_last_year_the_dates_stand(run):
    calendar = Calendar("XSHG")
    last = pd.Timestamp(calendar.last_known_day)
    later = pd.bdate_range(last + pd.Timedelta(days=4), periods=60).delete(range(20, 25))
    prices = walk(calendar.sessions(last - pd.Timedelta(days=60), last).union(later))
    with pytest.warns(dhng.DataWarning, match="taken to be a closure"):
        assert_returns(run(prices=prices, calendar="XSHG"), prices)


def test_series_a_day_out_of_step_are_refused_unless_trusted(run):
    returns = np.log(walk()).diff()
    vix = volatility() * np.exp(-8 * returns.fillna(0).ewm(alpha=0.1).mean() / 0.1)
    assert codes(run, returns, vix) == codes(run, returns, vix.shift(1), trust="vix") == []
    for lag, day in ((1, "next"), (-1, "day before")):
        with pytest.raises(dhng.InputError, match=rf"vix: seems a day out of step.*-0\.\d+ on the {day};"):
            run(returns, vix.shift(lag))
    downwards = np.log(walk()[::-1]).diff()
    with pytest.raises(dhng.InputError, match=r"\+0\.\d+ on the next; sort a newest-first table"):
        run(downwards.sort_index(), vix)
    with pytest.raises(dhng.InputError, match=r"newest day comes first.*wrong day and sign"):
        run(downwards)


def test_a_frozen_series_is_refused_with_its_days(run):
    def frozen(series):
        return series.mask((DAYS > DAY) & (DAYS <= "2019-03-19")).ffill()

    for name, vix, prices in (
        ("prices", volatility(), frozen(walk())),
        ("vix", frozen(volatility()), walk()),
    ):
        with pytest.raises(
            dhng.InputError, match=f"{name}: .* 10 days in a row, from 2019-03-06 to 2019-03-19"
        ):
            run(None, vix, prices=prices)
        assert codes(run, None, vix, prices=prices, trust="2019-03-06") == []
    coarse = (walk() / 25).round()
    assert (coarse.diff().rolling(5).apply(np.count_nonzero) == 0).any()
    assert codes(run, prices=coarse) == []


@pytest.mark.parametrize("code", ["XETR", "XLON"])
def test_local_midnights_written_in_utc_need_the_calendar(run, code):
    prices = walk(Calendar(code).sessions("2018-01-02", "2018-12-20"))
    in_utc = prices.tz_localize(Calendar(code).time_zone).tz_convert("UTC")
    for given in (in_utc, in_utc.set_axis(in_utc.index.astype(str))):
        with pytest.raises(dhng.InputError, match=r"may be a day early.*calendar="):
            run(prices=given)
        assert_returns(run(prices=given, calendar=code), prices)


@pytest.mark.parametrize(("code", "hint"), [("XNSE", "calendar: XBOM"), ("xlon", "did you mean 'XLON'")])
def test_an_unknown_calendar_gets_the_nearest_codes(run, code, hint):
    with pytest.raises(dhng.InputError, match=f"unknown calendar '{code}'.*{hint}"):
        run(prices=walk(), calendar=code)


def test_a_trusted_saturday_is_a_session(run):
    days = DAYS.union([pd.Timestamp("2019-03-09")])
    prices = walk(days)
    vix = volatility(days)
    with pytest.warns(dhng.DataWarning, match="XNYS is closed: 2019-03-09;.* trust='2019-03-09'"):
        assert_returns(run(prices=prices, calendar="XNYS"), prices[DAYS])
    fit = run(None, vix, prices=prices, calendar="XNYS", trust="2019-03-09")
    assert_returns(fit, prices)
    assert len(fit.fitted) == days.size - 1


def test_another_librarys_series_is_named_as_such(run):
    polars = type("Series", (list,), {"__module__": "polars.series.series"})([0.01, 0.02])
    for data in ({"returns": polars}, {"prices": walk(), "vix": polars}, {"prices": walk(), "rate": polars}):
        with pytest.raises(dhng.InputError, match=r"not a polars.Series; make one with pd.Series"):
            run(**data)


def test_several_indices_may_start_on_different_days(run, published):
    prices = walk()
    vix = volatility()
    frame = pd.DataFrame({"VIX3M": 1.1 * vix[DAY:], "^VIX": vix, 42: 1.05 * vix["2018-06":]})
    fit = run(None, frame, prices=prices)
    quoted = fit.fitted.pivot(index="date", columns="days", values="market_vol")
    np.testing.assert_allclose(quoted[[63, 21, 42]], frame[1:])
    last = fit.fitted[-3:]
    terms = fit.vix_term_structure(days=last["days"].tolist(), state=fit.state())
    np.testing.assert_allclose(last["model_vol"], terms)
    with pytest.raises(dhng.InputError, match="how many days the column 'VXN' covers"):
        run(None, frame.assign(VXN=vix), prices=prices)


def test_a_lone_index_has_the_horizon_of_its_name(run):
    with pytest.warns(dhng.DataWarning, match="by its name to cover 63"):
        assert set(run(None, volatility().rename("VIX3M"), prices=walk()).fitted["days"]) == {63}
    assert set(run(None, volatility().rename("VIX3M"), prices=walk(), vix_horizon=60).fitted["days"]) == {60}
