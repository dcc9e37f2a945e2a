import gzip
import zipfile

import numpy as np
import pandas as pd
import pyreadstat
import pytest
from pandas.testing import assert_frame_equal

from dhng.errors import DataWarning, InputError
from dhng.io.formats.opening import open_table
from dhng.io.options.recognition import recognise
from dhng.io.options.tidy import tidy_quotes
from dhng.panel.scope import Scope
from dhng.panel.sources import build_panel
from dhng.settings.options import ReadingSettings
from tests.io.options import invented
from tests.io.options.invented import opprcd, optsum

pytestmark = pytest.mark.filterwarnings("error::dhng.errors.DataWarning")


@pytest.mark.parametrize("writer", invented.WRITERS)
def test_every_layout_gives_the_same_panel(writer, quotes, clean, select):
    found = select(writer(quotes))
    assert found.summary["layouts"] == [invented.WRITERS[writer]]
    assert_frame_equal(found.panel, clean)


@pytest.mark.parametrize(
    ("header", "layout"),
    [
        ("secid,date,low,high,close,volume,return,cfadj,open,cfret,shrout", "secprd"),
        ("date,days,rate", "zerocd"),
        ("secid,date,rate", "idxdvd"),
        ("secid,date,expiration,rate", "idxdvd"),
        ("secid,date,expiration,AMSettlement,ForwardPrice", "fwdprd"),
        ("secid,date,exdate,cp_flag,strike_price,best_bid", "opprcd"),
        ("secid,date,days,forward_price,strike_price,premium,impl_volatility,cp_flag", None),
        ("Date,Open,High,Low,Close,Adj Close,Volume", None),
        ("date,rate", None),
        ("date,expiry,kind,strike,days,forward,call_price", None),
    ],
)
def test_recognition(header, layout, save):
    assert (
        recognise(
            open_table(save(f"{header}\n{','.join('1' * (header.count(',') + 1))}\n")), ReadingSettings()
        )
        == layout
    )


@pytest.mark.parametrize("form", ["gz", "zip", "parquet", "dta", "xpt", "xlsx"])
def test_file_formats(form, quotes, clean, market, tmp_path):
    path, frame = tmp_path / "extract", opprcd(quotes).dropna(axis=1)
    typed = frame.assign(date=quotes.date, exdate=quotes.expiry)
    if form == "gz":
        path.write_bytes(gzip.compress(frame.to_csv().encode()))
    elif form == "zip":
        with zipfile.ZipFile(path, "w") as archive:
            archive.writestr("readme.txt", "Thank you for your order.\n")
            for day, part in frame.groupby("date"):
                archive.writestr(f"{day}.csv", part.to_csv(index=False))
    elif form == "parquet":
        typed.astype({"cp_flag": "category"}).to_parquet(path)
    elif form == "dta":
        typed.astype({"cp_flag": "category"}).to_stata(path, convert_dates={"date": "td", "exdate": "td"})
    elif form == "xpt":
        unformatted = (quotes.expiry - pd.Timestamp("1960-01-01")).dt.days
        pyreadstat.write_xport(typed.assign(exdate=unformatted), str(path), file_format_version=8)
    else:
        typed.to_excel(path.with_suffix(".xlsx"), index=False)
        path.with_suffix(".xlsx").rename(path)
    assert_frame_equal(build_panel([path], Scope(market)).panel, clean)


def test_column_mapping(quotes, clean, select):
    frame = quotes.rename(columns={"date": "Day", "side": "C/P", "bid": "Bid Px", "root": "underlying"})
    with pytest.raises(InputError, match=r"has no column date, kind, bid|reading\.columns"):
        select(frame)
    columns = {"date": "Day", "kind": "C/P", "bid": "Bid Px"}
    assert_frame_equal(select(frame, reading={"columns": columns}).panel, clean)
    with pytest.raises(InputError, match="has no column Sigma"):
        select(frame, reading={"columns": columns | {"implied_vol": "Sigma"}})


def test_a_missing_volume_column_is_named_and_can_be_mapped(quotes, clean, select):
    frame = invented.optsum_datashop(quotes).rename(columns={"total_volume": "traded"})
    with pytest.warns(DataWarning, match="no volume for 6 selected options, so the delta nearest 0.5"):
        found = select(frame)
    assert (set(found.panel.strike), found.summary["without_volume"]) == ({2800}, 6)
    assert_frame_equal(select(frame, reading={"columns": {"volume": "traded"}}).panel, clean)


def test_tidy_quotes_can_be_read_again(quotes, clean, save, select):
    tidy = pd.concat(tidy_quotes([save(optsum(quotes))]))
    assert len(tidy) == len(quotes)
    assert_frame_equal(select(tidy).panel, clean)


def test_datashop_quotes_of_1545(quotes, clean, select):
    panel = select(invented.datashop(quotes), reading={"datashop_time": "1545"}).panel
    np.testing.assert_allclose(panel.call_price, clean.call_price + 1)


def test_strikes_in_points_or_on_a_stated_scale(quotes, clean, select):
    frame = opprcd(quotes).rename(columns={"strike_price": "strike"})
    assert_frame_equal(select(frame.assign(strike=quotes.strike)).panel, clean)
    cents = frame.assign(strike=quotes.strike * 100)
    with pytest.raises(InputError, match=r"reading\.strike_scale"):
        select(cents)
    assert_frame_equal(select(cents, reading={"strike_scale": 100}).panel, clean)


@pytest.mark.parametrize(
    ("writer", "change", "step"),
    [
        (opprcd, {"secid": 109820.0}, "other_underlying"),
        (opprcd, {"ss_flag": "E"}, "not_standard"),
        (opprcd, {"ss_flag": "1"}, "not_standard"),
        (opprcd, {"contract_size": 10}, "not_standard"),
        (opprcd, {"best_bid": 0}, "zero_quote"),
        (opprcd, {"best_bid": -99.99}, "zero_quote"),
        (opprcd, {"best_offer": None}, "zero_quote"),
        (opprcd, {"best_bid": 900}, "crossed_quote"),
        (optsum, {"L_ASK": 0}, "zero_quote"),
        (optsum, {"UNDLY": "OEX"}, "other_underlying"),
        (optsum, {"STRK_PRC": 280}, "strike_range"),
        (invented.datashop, {"root": "BSZ"}, "not_standard"),
        (invented.datashop, {"underlying_symbol": "SPXL"}, "other_underlying"),
        (invented.optionsdx, {" [UNDERLYING_LAST]": 280}, "other_underlying"),
        (invented.optionsdx, {" [QUOTE_TIME_HOURS]": 15.5}, "before_close"),
    ],
)
def test_busier_rows_that_must_not_be_selected(writer, change, step, quotes, clean, select):
    intruders = writer(quotes.assign(volume=9999, bid=quotes.bid + 2, ask=quotes.ask + 2)).assign(**change)
    found = select(pd.concat([intruders, writer(quotes)]))
    assert found.attrition[step].sum() == len(quotes)
    assert_frame_equal(found.panel, clean)


def test_the_symbol_names_the_underlying_when_nothing_else_does(quotes, clean, select):
    frame = pd.concat([opprcd(quotes), opprcd(quotes.assign(root="RUT", volume=9999))]).drop(columns="secid")
    with pytest.warns(DataWarning, match="no column names the underlying"):
        assert_frame_equal(select(frame).panel, clean)


@pytest.mark.parametrize("mark", [-99.99, None, ".", "NaN", "<NA>", 0])
def test_missing_implied_volatility(mark, quotes, clean, select):
    frame = opprcd(quotes).astype({"impl_volatility": object})
    frame.loc[quotes.strike == 2750, "impl_volatility"] = mark
    found = select(frame)
    assert found.attrition["no_implied_vol"].sum() == 6
    assert 2750 not in set(found.panel.strike)
    assert_frame_equal(select(frame, need_vendor_iv=False).panel, clean)


@pytest.mark.parametrize("writer", [opprcd, optsum])
def test_saturday_and_holiday_expiries(writer, quotes, clean, select):
    saturdays = {pd.Timestamp("2019-04-18"): pd.Timestamp("2019-04-20")}
    saturdays[pd.Timestamp("2019-05-17")] = pd.Timestamp("2019-05-18")
    assert_frame_equal(select(writer(quotes.replace({"expiry": saturdays}))).panel, clean)


@pytest.mark.parametrize("writer", [opprcd, invented.datashop, invented.level_two])
def test_am_and_pm_series_are_one_maturity_with_their_own_days(writer, select):
    am, pm = (invented.quotes(["2019-03-05"], ["2019-05-17"], am=flag) for flag in (True, False))
    for extra, days in ((-1, 51), (1, 52)):
        panel = select(writer(am), writer(pm.assign(volume=pm.volume + extra))).panel
        assert panel.days.tolist() == [days]
        assert panel.implied_vol[0] == pytest.approx(invented.VOL, abs=1e-7)
    assert select(writer(am), am_days_fewer=0).panel.days[0] == 52


def test_old_roots_and_false_expiries(select):
    quotes = invented.quotes(["2008-09-03"], ["2008-10-17"]).assign(expiry=pd.Timestamp("2008-10-18"))
    monthlies = quotes.assign(root=np.where(quotes.strike < 2800, "SXY", "SZP"))
    with pytest.warns(
        DataWarning, match="18 of 36 quotes, those whose expiry the vendor is known to have misdated"
    ):
        found = select(optsum(pd.concat([monthlies, quotes.assign(root="JXA", volume=9999)])))
    assert found.panel[["strike", "volume", "days", "dtm"]].to_numpy().tolist() == [[2750, 1000, 31, 44]]


def test_doubled_and_conflicting_rows(quotes, clean, select):
    lesser = quotes.assign(volume=quotes.volume - 1, bid=quotes.bid / 2)
    with pytest.warns(DataWarning, match="left out 108 of 324 quotes"):
        found = select(opprcd(lesser), opprcd(quotes), opprcd(quotes))
    assert found.attrition[["doubled", "conflicting"]].sum().tolist() == [108, 108]
    assert_frame_equal(found.panel, clean)


def test_a_spot_that_contradicts_the_close_is_not_replaced(quotes, clean, select):
    frame = optsum(quotes)
    frame.loc[quotes.date == "2019-03-06", "UNDL_PRC"] = 2000
    with pytest.warns(DataWarning, match="54 of 108 quotes, those without a forward that agrees with"):
        assert_frame_equal(select(frame).panel, clean[:3])


def test_a_stale_holiday_file(quotes, clean, select):
    stale = quotes[quotes.date == "2019-03-05"].assign(date=pd.Timestamp("2019-02-18"))
    with pytest.warns(
        DataWarning, match="54 of 162 quotes, those dated on days when the exchange was closed"
    ):
        assert_frame_equal(select(invented.level_two(stale), invented.level_two(quotes)).panel, clean)


def test_optsum_is_spliced_with_optionmetrics(select):
    quotes = invented.quotes(["1995-12-29", "1996-01-02", "1996-01-04"], ["1996-02-16"])
    found = select(opprcd(quotes[quotes.date != "1996-01-02"].assign(volume=7)), optsum(quotes))
    assert found.panel.volume.tolist() == [1000, 1000, 7]
    assert found.summary["count_by_layout"] == {"opprcd": 1, "optsum": 2}
    assert found.attrition.set_index("year")["other_layout"].to_dict() == {1995: 18, 1996: 18}


@pytest.mark.parametrize(
    ("column", "value", "cause"),
    [
        ("cp_flag", "X", "cp_flag 'X' is not C, P"),
        ("best_bid", "about 3", "best_bid 'about 3' is not a number"),
        ("best_offer", "inf", "best_offer 'inf' is not a number"),
        ("strike_price", "3e6", "symbol .* contradicts strike_price"),
        ("exdate", "2019-02-30", "exdate '2019-02-30' is not a date"),
        ("date", None, "date is missing"),
        ("date", "12", "date reads as 1960-01-13"),
        ("am_settlement", "2", "am_settlement '2' is not 1"),
    ],
)
def test_a_bad_cell_is_named(column, value, cause, quotes, select):
    frame = opprcd(quotes).astype(object)
    frame.loc[5, column] = value
    with pytest.raises(InputError, match=f"file0.csv, line 7: {cause}"):
        select(frame)


def test_simulated_quotes_are_labelled_and_never_mixed(quotes, select):
    simulated = opprcd(quotes).assign(dhng_simulated=1)
    assert select(simulated).summary["basis"] == "simulated"
    with pytest.raises(InputError, match="is simulated and"):
        select(simulated, optsum(quotes))


def test_a_sas_data_set(project):
    """Two invented rows, written once with the ReadStat library, as no Python package writes this format."""
    found = pd.concat(tidy_quotes([project / "tests/io/options/invented.sas7bdat.gz"]))
    assert found[["date", "expiry", "kind", "strike", "ask"]].astype(str).to_numpy().tolist() == [
        ["1998-03-04", "1998-04-17", "put", "1000.0", "10.875"],
        ["1998-03-04", "1998-04-17", "call", "1100.0", "6.0"],
    ]
    assert found["implied_vol"].isna().tolist() == [False, True]
