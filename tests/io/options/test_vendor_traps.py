"""What OptionsDX and L2 get wrong or leave out, and chains saved from the web."""

import zipfile

import numpy as np
import pandas as pd
import py7zr
import pytest
from pandas.testing import assert_frame_equal

from dhng.errors import DataWarning, InputError
from dhng.io.options.tidy import tidy_companion, tidy_quotes
from dhng.panel.scope import Scope
from dhng.panel.sources import build_panel
from tests.io.options import invented
from tests.io.options.invented import VOL, level_two_second, optionsdx

pytestmark = pytest.mark.filterwarnings("error::dhng.errors.DataWarning")


def test_optionsdx_leaves_its_highest_volumes_blank(quotes, clean, select):
    idle = optionsdx(
        quotes.assign(volume=quotes.volume.where(quotes.volume < 1000).mask(quotes.strike == 2800, 0))
    )
    idle = idle.replace({" [P_VOLUME]": {" 0.0": " "}, " [C_VOLUME]": {" 0.0": " "}})
    found = select(idle)
    assert_frame_equal(found.panel, clean)
    assert found.attrition["volume"].sum() == 6
    with pytest.raises(InputError, match="cannot be ranked without the columns C_LAST and P_LAST"):
        select(idle.drop(columns=[" [C_LAST]", " [P_LAST]"]))


def test_blank_volumes_that_cannot_be_ranked_go_by_delta(quotes, select):
    with pytest.warns(DataWarning, match="volumes cannot be ranked for 6 of 6 selected options"):
        found = select(optionsdx(quotes.assign(volume=quotes.volume.where(quotes.volume < 940))))
    assert (set(found.panel.strike), found.summary["tied_volume"]) == ({2800}, 6)


def test_from_2022_a_blank_volume_is_no_trade(save):
    quotes = invented.quotes(["2021-12-31", "2022-01-03"], ["2022-02-04"], [2800]).assign(volume=None)
    assert pd.concat(tidy_quotes([save(optionsdx(quotes))])).volume.tolist() == [1000, 1000, 0, 0]


@pytest.mark.parametrize(
    ("date", "stamp", "expiry", "is_am"),
    [
        ("2014-06-06", "2014-06-19", "2014-06-20", True),  # 14 days, though stamped 13
        ("2014-03-20", "2014-04-16", "2014-04-17", True),  # before Good Friday
        ("2016-08-31", "2016-10-20", "2016-10-21", True),
        ("2019-03-05", "2019-04-17", "2019-04-17", False),  # by now a true Wednesday weekly
        ("2010-09-01", "2010-09-30", "2010-09-30", False),  # a quarter's end on a Thursday
    ],
)
def test_optionsdx_stamped_monthlies_with_their_last_trading_day(date, stamp, expiry, is_am, select):
    quotes = invented.quotes([date], [expiry], am=is_am)
    panel = select(optionsdx(quotes.assign(expiry=pd.Timestamp(stamp)))).panel
    assert panel.expiry.tolist() == [pd.Timestamp(expiry)]
    assert panel.implied_vol[0] == pytest.approx(VOL, rel=1e-6)


@pytest.mark.parametrize(
    ("date", "stamp"),
    [("2019-04-04", "2019-05-16"), ("2019-04-16", "2019-05-17"), ("2010-09-01", "2010-09-23")],
)
def test_optionsdx_stamps_that_cannot_be_mended_are_left_out(date, stamp, quotes, clean, select):
    with pytest.warns(
        DataWarning, match="18 of 126 quotes, those whose expiry the vendor is known to have misdated"
    ):
        found = select(optionsdx(invented.quotes([date], [stamp])), optionsdx(quotes))
    assert_frame_equal(found.panel, clean)


def test_optionsdx_as_delivered(quotes, clean, market, tmp_path):
    with py7zr.SevenZipFile(tmp_path / "spx_eod_2019q1-abc.7z", "w") as archive:
        for number, (_, day) in enumerate(quotes.groupby("date")):
            archive.writestr(optionsdx(day).to_csv(index=False).lstrip(), f"spx_eod_20190{number + 1}.txt")
    assert_frame_equal(build_panel([tmp_path], Scope(market)).panel, clean)


def test_level_two_as_delivered(quotes, clean, market, tmp_path):
    path = tmp_path / "L2_20190305.zip"
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("L2_options_20190305.csv", level_two_second(quotes).to_csv(index=False))
        archive.writestr(
            "L2_optionstats_20190305.csv", "symbol,quotedate,iv30call,callvol\nA,03/05/2019,0.2,10\n"
        )
        archive.writestr(
            "L2_stockquotes_20190305.csv", "symbol,quotedate,close,volume\nSPX,03/05/2019,2800,0\n"
        )
    assert_frame_equal(build_panel([path], Scope(market)).panel, clean)


def test_level_two_with_other_headers_or_none(quotes, clean, select):
    frame = level_two_second(quotes)
    names = {"Type": " optiontype", "IV": " implied volatility", " DataDate": " quotedate"}
    assert_frame_equal(select(frame.rename(columns=names)).panel, clean)
    for width in (14, 20):
        assert_frame_equal(select(frame.iloc[:, :width].to_csv(index=False, header=False)).panel, clean)


def test_level_twos_filler_volatility_is_not_passed_on(quotes, save):
    expiring = level_two_second(
        quotes.assign(date=pd.Timestamp("2019-04-05"), iv=0.3).drop_duplicates("expiry")
    )
    assert pd.concat(tidy_quotes([save(expiring)])).implied_vol.isna().tolist() == [True, False, False]


def test_a_friday_and_its_saturday_are_one_expiry(save):
    path = save(
        "secid,date,expiration,rate\n108105,2015-11-02,2015-12-19,1.7\n108105,2015-11-02,2015-12-18,1.8\n"
    )
    (row,) = tidy_companion("idxdvd", [path]).itertuples()
    assert (str(row.expiry.date()), row.dividend_yield) == ("2015-12-18", pytest.approx(0.018))


@pytest.mark.parametrize("writer", invented.PAGES)
def test_a_saved_page_gives_the_same_panel(writer, quotes, clean, select):
    reading = {"quote_date": "2019-03-05"} if writer is invented.yfinance else {}
    found = select(writer(quotes[quotes.date == "2019-03-05"]), reading=reading)
    assert found.summary["layouts"] == [invented.PAGES[writer]]
    assert_frame_equal(found.panel, clean[:3])


@pytest.mark.parametrize(
    ("saved", "session"),
    [
        ("March 9, 2019, 8:47 PM EST", "2019-03-08"),
        ("March 11, 2019 at 8:05 AM EDT", "2019-03-08"),
        ("March 11, 2019 at 9:45 AM EDT", "2019-03-11"),
        ("March 12, 2019 at 1:30 AM GMT+5:30", "2019-03-11"),
        ("March 11, 2019 at 7:00 AM PDT", "2019-03-11"),
        ("Mar 11 2019 @ 16:16 PM ET", "2019-03-11"),
    ],
)
def test_a_page_holds_the_last_session_that_had_opened(saved, session, quotes, save):
    found = pd.concat(tidy_quotes([save(invented.cboe_2022(quotes[:4], saved))]))
    assert (set(found.date.astype(str)), set(found.spot)) == ({session}, {invented.SPOT})


def test_a_root_of_six_letters_keeps_them_after_a_mark(quotes, save):
    frame = invented.level_two(quotes)
    path = save(frame.assign(optionroot=frame.optionroot.str.replace("^[A-Z]+", "^ABCDEF", regex=True)))
    assert set(pd.concat(tidy_quotes([path])).root) == {"ABCDEF"}


def test_a_table_with_its_columns_moved_is_refused(quotes, select):
    lines = invented.cboe_2020(quotes).splitlines()
    with pytest.raises(InputError, match="columns have been moved"):
        select("\n".join([*lines[:2], *(",".join(line.split(",")[::-1]) for line in lines[2:])]))


def test_a_missing_quote_date_is_asked_for(quotes, select):
    for content in (invented.yfinance(quotes), invented.cboe_2022(quotes, "5. März 2019 um 22:47 MEZ")):
        with pytest.raises(InputError, match=r"does not say which day .*--quote-date"):
            select(content)


def test_a_page_of_another_underlying_names_the_setting(quotes, select):
    with pytest.raises(InputError, match="--underlying XSP"):
        select(invented.cboe_2022(quotes.assign(root="XSP")))


def test_another_days_quotes_and_wild_spreads_are_warned_of(quotes, select):
    scaled = quotes.assign(**{name: np.round(1.04 * quotes[name], 4) for name in ("strike", "bid", "ask")})
    with pytest.warns(
        DataWarning, match="on 2 of 2 days the forward from put-call parity is far from the close"
    ):
        select(invented.opprcd(scaled))
    mid = (quotes.bid + quotes.ask) / 2
    with pytest.warns(DataWarning, match="6 of the quotes kept have an ask over 3 times the bid"):
        select(invented.opprcd(quotes.assign(bid=mid * 2 / 11, ask=mid * 20 / 11)))
