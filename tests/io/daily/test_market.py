import hashlib

import numpy as np
import pandas as pd
import pytest

from dhng.calendar import Calendar
from dhng.checks.findings import collect_findings
from dhng.errors import DataWarning, InputError
from dhng.io.catalogue import Catalogue
from dhng.io.market import build_side_series, load_data
from dhng.io.vendors.minneapolis import build_densities
from dhng.settings.config import Config
from dhng.settings.market import PAPER_MARKET, MarketSettings
from tests.io.daily.conftest import read_series
from tests.reading import load_market

NO_YAHOO = {"GSPC.csv": None, "SP500TR.csv": None}


def test_the_papers_sessions():
    days = PAPER_MARKET.exchange.sessions("1990-01-02", "2021-12-31")
    assert days.size == 8064
    assert not days.isin(pd.to_datetime(["2001-09-12", "2004-06-11", "2012-10-29"])).any()


def test_the_frame_and_its_manifest(files, folder, truth):
    path = folder(files)
    market = load_market(path)
    frame = market.frame
    later = truth.iloc[1:]
    assert frame.index.tolist() == later.index.tolist()
    assert frame["total_return"].tolist() == pytest.approx(np.log(truth["total"]).diff()[1:].tolist())
    assert frame["rate"].tolist() == pytest.approx((later["rate"] / 25200).tolist())
    row = market.manifest.set_index("role").loc["vix"]
    assert row[["file", "rows", "first", "last"]].tolist() == [
        "VIX_History.csv",
        len(truth),
        "2003-01-02",
        "2004-12-31",
    ]
    assert row["sha256"] == hashlib.sha256((path / "VIX_History.csv").read_bytes()).hexdigest()


def long_table(wide):
    def part(indno, **columns):
        return pd.DataFrame({"INDNO": indno, "DlyCalDt": wide["caldt"], **columns})

    members = part(1000500, DlyTotRet=wide["vwretd"])
    index = part(1000502, DlyPrcRet=wide["sprtrn"], DlyPrcInd=wide["spindx"])
    return pd.concat([part(1000200, DlyTotRet=0.01, DlyPrcInd=5.0), members, index])


@pytest.mark.parametrize(
    "restyle",
    [
        lambda wide: wide,
        lambda wide: wide.rename(columns={"caldt": "DlyCalDt"}).assign(totcnt=500),
        lambda wide: wide.assign(spindx=-wide["spindx"]).fillna(-99.0),
        lambda wide: pd.concat([wide[::-1], wide[:9]]),
        long_table,
    ],
)
@pytest.mark.filterwarnings("ignore:.*extract.csv. (dropped|took)")
def test_crsp_gives_the_same_market_as_yahoo(files, folder, crsp, restyle):
    found = load_market(folder(files | NO_YAHOO | {"extract.csv": restyle(crsp)})).frame
    pd.testing.assert_frame_equal(found, load_market(folder(files)).frame)


@pytest.mark.parametrize(
    ("date", "more"), [("date", {}), ("dlycaldt", {}), ("caldt", {}), ("caldt", {"totcnt": 7000})]
)
def test_the_whole_markets_return_is_never_taken_for_the_indexs(files, folder, crsp, truth, date, more):
    whole = {
        "dsi.csv": crsp.assign(vwretd=truth["whole_market"].to_numpy(), **more).rename(
            columns={"caldt": date}
        )
    }
    with pytest.warns(DataWarning, match=r"lacks the S&P 500 total return.*dsi.csv: vwretd was not used"):
        load_market(folder(files | NO_YAHOO | whole))
    pd.testing.assert_frame_equal(load_market(folder(files | whole)).frame, load_market(folder(files)).frame)


@pytest.mark.filterwarnings("ignore:.*one-month bill")
def test_fred_and_fama_french(files, folder, truth):
    fred = pd.DataFrame({"DATE": truth.index, "VIXCLS": truth["vix"].to_numpy()})
    rows = "".join(f"{day:%Y%m%d},  0.50, 0.10, -0.20, 0.005\n" for day in truth.index)
    french = f"An invented file.\nIt has text above.\n\n,Mkt-RF,SMB,HML,RF\n{rows}\nAnd text below\n"
    frame = load_market(
        folder(files | {"VIX_History.csv": None, "DTB3.csv": None, "a.csv": fred, "b.csv": french})
    ).frame
    assert frame["vix"].tolist() == truth["vix"][1:].tolist()
    assert frame["rate"].to_numpy() == pytest.approx(0.005 / 100)


def test_gaps_are_carried_and_closed_days_dropped_on_the_record(files, folder, truth):
    vix = files["VIX_History.csv"]
    files["VIX_History.csv"] = pd.concat([vix.drop(index=10), vix[:1].assign(DATE="06/11/2004")])
    files["DTB3.csv"]["DTB3"] = files["DTB3.csv"]["DTB3"].astype(str).mask(vix.index == 20, ".")
    market = load_market(folder(files))
    assert market.frame.loc[truth.index[10], ["vix", "vix_carried"]].tolist() == [truth["vix"].iloc[9], True]
    notes = market.manifest.set_index("role")["notes"]
    assert (
        notes["vix"] == "dropped 1 row on closed days: 2004-06-11; carried forward on 1 session: 2003-01-16"
    )
    assert notes["rate"] == "carried forward on 1 session: 2003-01-31"


@pytest.mark.parametrize(
    ("name", "spoil", "message"),
    [
        ("DTB3.csv", lambda _: None, r"lacks the three-month T-bill rate \(DTB3.csv\)"),
        (
            "VIX_History.csv",
            lambda f: f.drop(index=range(10, 16)),
            "no vix on 6 sessions in a row.*longest_gap.vix",
        ),
        ("VIX_History.csv", lambda f: f.assign(CLOSE=f["CLOSE"] * 100), "looks like a price"),
        (
            "VIX_History.csv",
            lambda f: pd.concat([f, f[:1].assign(CLOSE=50)]),
            "line 2, 506: different values for one date: 2003-01-02",
        ),
        (
            "GSPC.csv",
            lambda f: f.assign(Close=f["Close"].astype(str).mask(f.index == 3, "oops")),
            "GSPC.csv.*line 5.*oops",
        ),
        ("DTB3.csv", lambda f: f.assign(DTB3=100 * f["DTB3"]), "rate in percent a year"),
        ("SP500TR.csv", lambda f: f.assign(Close=f["Close"].to_numpy()[::-1]), "is not the total return"),
    ],
)
def test_a_bad_file_is_named(files, folder, name, spoil, message):
    with pytest.raises(InputError, match=message):
        load_market(folder(files | {name: spoil(files[name])}))


def test_a_file_that_nothing_identifies_can_be_named(files, folder):
    path = folder(files | {"GSPC.csv": None, "mine.csv": files["GSPC.csv"]})
    with pytest.raises(InputError, match=r"mine.csv.*market.files.index"):
        load_market(path)
    named = load_market(path, settings=MarketSettings(files={"index": "mine.csv"}))
    pd.testing.assert_frame_equal(named.frame, load_market(folder(files)).frame)


@pytest.mark.filterwarnings("ignore:.*one-month bill")
def test_the_publishers_real_files_agree_with_each_other(shared_data):
    frame = load_market(shared_data / "public").frame.loc["1990":"2021"]
    assert (len(frame), frame["vix_carried"].sum()) == (8064, 4)
    assert 25200 * frame["price_return"].mean() == pytest.approx(8.13, abs=0.005)
    assert (read_series(shared_data / "other-layouts" / "VIXCLS.csv") - frame["vix"]).abs().median() == 0
    french = read_series(shared_data / "other-layouts" / "F-F_Research_Data_Factors_daily.csv", kind="rate")
    assert (french - 25200 * frame["rate"]).abs().median() < 0.25


def test_another_market_in_another_language(folder):
    days = Calendar("XSHG").sessions("2019-01-02", "2019-03-29")
    close = 2.5 + np.arange(days.size) / 100
    files = {
        "fund.csv": pd.DataFrame({"日期": days, "开盘价": 2.0, "收盘价": close}),
        "rates.csv": pd.DataFrame({"Date": days, "7天": 2.0, "90天": 3.0}),
    }
    section = {"name": "A fund", "calendar": "XSHG", "series": ["index", "rate"], "dividend_yield": 0}
    section["files"] = {"index": "fund.csv", "rate": "rates.csv"}
    with pytest.raises(InputError, match=r"fund.csv: has several series.*market.columns.index.value"):
        load_market(folder(files), settings=Config(market=section).market)
    section["columns"] = {"index": {"date": "日期", "value": "收盘价"}, "rate": {"value": "90天"}}
    with pytest.warns(DataWarning, match="A fund has no total return index"):
        market = load_market(folder(files), settings=Config(market=section).market)
    assert market.frame.index.tolist() == days[1:].tolist()
    assert list(market.frame) == ["close", "price_return", "total_return", "rate"]
    np.testing.assert_allclose(market.frame["total_return"], np.diff(np.log(close)))
    np.testing.assert_allclose(market.frame["rate"], 0.03 / 252)


def test_a_stated_yield_stands_in_for_an_absent_total_return(files, folder):
    real = load_market(folder(files))
    with pytest.warns(DataWarning, match=r"lacks the S&P 500 total return.*2.00% a year"):
        proxy = load_market(folder(files | {"SP500TR.csv": None}))
    pd.testing.assert_frame_equal(proxy.frame, real.frame)  # the invented index yields just that
    assert [market.summary["dividend_yield_assumed"] for market in (real, proxy)] == [None, 0.02]


@pytest.mark.filterwarnings("error")
def test_a_newer_vintage_is_used_or_named(files, folder):
    whole = load_market(folder(files)).frame
    new = files["GSPC.csv"]
    old = files | {"GSPC.csv": new[:400]}
    pd.testing.assert_frame_equal(load_market(folder(old | {"latest.csv": new[300:]})).frame, whole)
    revised = new[:400].assign(Close=new["Close"].mask(new.index == 50, 1.001 * new["Close"]))
    with pytest.warns(DataWarning, match=r"GSPC.csv: gave way to the newer .*GSPC \(1\).csv on 1 day"):
        found = load_market(folder(files | {"GSPC.csv": revised, "GSPC (1).csv": new}))
    pd.testing.assert_frame_equal(found.frame, whole)
    with pytest.warns(DataWarning, match=r"not used.*latest.csv \(to 2004-12-31\)"):
        load_market(folder(old | {"latest.csv": new[400:]}))
    with pytest.warns(DataWarning, match=r"spx.csv: is not used, though it runs to 2004-12-31"):
        load_market(folder(old | {"spx.csv": new}), settings=MarketSettings(files={"index": "GSPC.csv"}))


def test_parts_on_different_bases_are_refused_where_they_meet(files, folder):
    whole = files["SP500TR.csv"]
    parts = {"SP500TR.csv": whole[:400], "SP500TR 2.csv": whole[400:].assign(Close=whole["Close"] / 10)}
    with pytest.raises(InputError, match=f"moves by -90% on {whole['Date'][400]:%Y-%m-%d}"):
        load_market(folder(files | parts))


def test_days_outside_the_sample_are_not_judged(files, folder):
    index = files["GSPC.csv"]
    path = folder(
        files | {"GSPC.csv": index.assign(Close=index["Close"].mask(index.index.isin([9, 490]), 9.0))}
    )
    found = load_market(path, "2003-06-02", end="2004-06-01")
    pd.testing.assert_frame_equal(found.frame, load_market(folder(files)).frame["2003-06-02":"2004-06-01"])
    assert found.summary["ends"]["index"] == "2004-12-31"
    assert load_data(path, "2003-06-02", "2004-06-01")["close"].equals(found.frame["close"])


def test_skew_and_the_minneapolis_feds_densities(files, folder, truth):
    skew = pd.DataFrame({"DATE": truth.index.strftime("%m/%d/%Y"), "SKEW": 100 + truth["vix"].to_numpy()})
    header = (
        "market,idt,maturity_target,mu,sd,skew,kurt,p10,p50,p90,lg_change_decr,prDec,lg_change_incr,prInc"
    )
    rows = [
        f'"{name}","01/15/2004",,0.01,0.15,-1.2,2.5,-0.2,0.03,0.17,-20,0.1,20,0.05'
        for name in ("oil", "sp12m", "sp6m")
    ]
    text = "\n".join(['"An invented file."', '""', header, *rows, ""])
    found = Catalogue(folder(files | {"a.csv": skew, "b.csv": text}))
    levels, listed = build_side_series(found, ["skew"])
    assert levels["skew"].tolist() == pytest.approx(skew["SKEW"].tolist())
    densities, also = build_densities(found.tables("densities"), found.folder)
    assert densities[["months", "skewness", "fall"]].to_numpy().tolist() == [
        [6, -1.2, -0.2],
        [12, -1.2, -0.2],
    ]
    assert (*listed["role"], *also["role"], found.paths("unused")) == ("skew", "densities", [])


@pytest.mark.filterwarnings("ignore:.*dividend_yield")
def test_one_file_may_hold_series_of_different_lengths_from_before_1970(folder):
    days = pd.bdate_range("1969-12-01", "1970-01-30").drop(["1969-12-25", "1970-01-01"])
    both = pd.DataFrame(
        {"Date": days, "SPX": np.r_[90 + np.arange(days.size - 2) / 10, np.nan, np.nan], "DTB3": 7.5}
    )
    market = load_market(folder({"both.csv": both}), need_vix=False)
    assert (market.summary["first"], market.summary["last"]) == ("1970-01-05", "1970-01-28")


@pytest.mark.filterwarnings("error")
def test_a_monthly_rate_is_carried_forward_and_a_constant_needs_no_file(files, folder):
    months = pd.date_range("2003-01-01", "2004-12-01", freq="MS")
    monthly = pd.DataFrame({"DATE": months, "IR3": 1 + months.month / 10})
    files = files | {"DTB3.csv": None}
    settings = MarketSettings(files={"rate": "rate.csv"})
    rate = load_market(folder(files | {"rate.csv": monthly}), settings=settings).frame["rate"]
    assert rate.index[-1] == pd.Timestamp("2004-12-31")
    np.testing.assert_allclose(25200 * rate, 1 + rate.index.month / 10)
    with pytest.raises(InputError, match=r"no rate on \d+ sessions in a row from 2003-05-19 to 2003-05-30"):
        load_market(folder(files | {"rate.csv": monthly.drop(index=4)}), settings=settings)
    constant = load_market(folder(files), settings=MarketSettings(constant_rate=0.03)).frame
    np.testing.assert_allclose(constant["rate"], 0.03 / 252)
    assert constant.index.equals(rate.index)


@pytest.mark.filterwarnings("error")
def test_a_rate_that_ends_a_day_before_the_index_is_carried_to_its_last_day(files, folder, truth):
    data = load_data(folder(files | {"DTB3.csv": files["DTB3.csv"][:-1]}))
    assert data.index[-1] == truth.index[-1]
    assert data["rate"].iloc[-2:].tolist() == pytest.approx([truth["rate"].iloc[-2] / 100] * 2)


def test_a_late_total_return_takes_the_price_return(files, folder, truth):
    with pytest.warns(DataWarning, match="SP500TR.csv: took the price return on 1 session: 2004-12-31"):
        data = load_data(folder(files | {"SP500TR.csv": files["SP500TR.csv"][:-1]}))
    assert data["returns"].iloc[-1] == pytest.approx(np.log(truth["close"]).diff().iloc[-1])


@pytest.mark.parametrize(("name", "days_late"), [("DTB3.csv", 6), ("VIX_History.csv", 1)])
def test_a_file_that_ends_the_market_early_is_named(files, folder, truth, name, days_late):
    with pytest.warns(DataWarning, match=f"{name}: the market ends with this file.*runs to 2004-12-31"):
        data = load_data(folder(files | {name: files[name][:-days_late]}))
    assert data.index[-1] == truth.index[-1 - days_late]


@pytest.mark.filterwarnings("ignore:.*(total return|closure)")
def test_past_a_calendars_last_year_no_holiday_is_filled_in(folder):
    last = pd.Timestamp(Calendar("XSHG").last_known_day)
    days = pd.bdate_range(last + pd.Timedelta(days=4), periods=40).delete([5, 20, 21, 22, 23, 24])
    close = 2.5 + np.arange(days.size) / 100
    settings = MarketSettings(
        name="A fund", calendar="XSHG", series=["index", "rate"], constant_rate=0.02, files={"index": "a.csv"}
    )
    frame = load_market(
        folder({"a.csv": pd.DataFrame({"date": days, "close": close})}), settings=settings
    ).frame
    assert frame.index.tolist() == days[1:].tolist()
    np.testing.assert_allclose(frame["price_return"], np.diff(np.log(close)))


def test_a_named_file_that_another_setting_rules_out_is_named(files, folder):
    with pytest.raises(InputError, match=r"market.constant_rate is 0.03, but market.files.rate is DTB3.csv"):
        MarketSettings(constant_rate=0.03, files={"rate": "DTB3.csv"})
    settings = MarketSettings(series=["index", "total_return", "rate"], files={"vix": "VIX_History.csv"})
    with pytest.warns(DataWarning, match=r"VIX_History.csv: is not used, as market.series does not list vix"):
        assert "vix" not in load_market(folder(files), settings=settings).frame


def test_a_trusted_saturday_is_a_session_of_the_market(files, folder):
    def with_saturday(frame):
        return pd.concat([frame, frame[1:2].assign(Date="2003-01-04", Close=1.01 * frame["Close"][1])])

    path = folder(files | {name: with_saturday(files[name]) for name in NO_YAHOO})
    frame = load_market(path, settings=MarketSettings(trust=["2003-01-04"])).frame
    assert frame.loc["2003-01-04", ["price_return", "total_return"]].tolist() == pytest.approx(
        [np.log(1.01)] * 2
    )
    assert frame["total_return"].sum() == pytest.approx(
        load_market(folder(files)).frame["total_return"].sum()
    )


def test_every_files_fault_is_collected_and_their_remedies_settle_them(files, folder):
    for name, column in (("GSPC.csv", "Close"), ("SP500TR.csv", "Close"), ("VIX_History.csv", "CLOSE")):
        files[name].loc[50 + 100 * (column == "CLOSE"), column] *= 10
    path = folder(files)
    with collect_findings() as found:
        load_market(path)
    assert [(error.code, error.source) for error in found.errors] == [
        ("jump", str(path / name)) for name in ("GSPC.csv", "SP500TR.csv", "VIX_History.csv")
    ]
    trust = [day for error in found.errors for day in error.remedy.config()["market"]["trust"]]
    assert len(load_market(path, settings=MarketSettings(trust=trust)).frame) == 503


def test_a_file_that_belies_its_name_is_named(files, folder, truth):
    wrong = pd.DataFrame({"Date": truth.index, "^GSPC": truth["close"].to_numpy()})
    with pytest.raises(
        InputError, match=r"lacks the VIX.*VIX_History.csv: is named like the VIX, but holds the S&P"
    ):
        load_market(folder(files | {"VIX_History.csv": wrong}))


@pytest.mark.parametrize(
    "section",
    [{"columns": {"index": "Close"}}, {"columns": {"rate": {"value": [9]}}}, {"files": {"vxi": "a"}}],
)
def test_a_setting_of_the_wrong_shape_is_named(section):
    with pytest.raises(InputError, match=f"market.{next(iter(section))}"):
        Config(market=section)
