"""Each vendor's export, with invented numbers, reads as a clean file does."""

import numpy as np
import pandas as pd
import pytest

from dhng.errors import DataWarning, InputError
from dhng.io.daily.choice import ROLES_OF_KIND, read_column, tidy_series
from dhng.settings.config import Config
from dhng.settings.market import MarketSettings
from tests.io.daily.conftest import read_series
from tests.reading import load_market

pytestmark = pytest.mark.filterwarnings("error::dhng.errors.DataWarning")

# The text above the rows, a row, and what the header identifies. The index is `close` where nothing does.
EXPORTS = {
    "cboe": ("DATE,SPX", "{day:%m/%d/%Y},{close}", ["close"]),
    "bloomberg": (
        "Security,SPX Index,\nStart Date,01/02/2003,\nPeriod,D,\n,,\nDate,PX_LAST,PX_VOLUME",
        "{day:%m/%d/%Y},{close},1000",
        ["close"],
    ),
    "bloomberg, two fields": (
        "Security,SPX Index,\n,,\nDate,PX_LAST,TOT_RETURN_INDEX_GROSS_DVDS",
        "{day:%m/%d/%Y},{close},{total}",
        ["close", "total_return_index"],
    ),
    "bloomberg, wide": (
        "Date,SPX Index,SPXT Index,VIX Index",
        "{day:%m/%d/%Y},{close},{total},{vix}",
        ["close", "total_return_index", "vix"],
    ),
    "bloomberg, side by side": (
        "SPX Index,,,VIX Index,\nDate,PX_LAST,,Date,PX_LAST",
        "{day:%m/%d/%Y},{close},,{day:%m/%d/%Y},{vix}",
        ["close", "vix"],
    ),
    "datastream": (
        "Name,S&P 500 COMPOSITE - PRICE INDEX,S&P 500 COMPOSITE - TOT RETURN IND\n"
        "Code,S&PCOMP(PI),S&PCOMP(RI)",
        "{day:%d/%m/%Y},{close},{total}",
        ["close", "total_return_index"],
    ),
    "factset": (
        "S&P 500 (SP50)\nPrice History\n\nDate,Price,Change,% Change,CVol,Open",
        '{day:%m/%d/%y},"{close:,}",1.5,0.2,"1,000",900',
        ["close"],
    ),
    "investing": (
        '"Date","Price","Open","High","Low","Vol.","Change %"',
        '"{day:%m/%d/%Y}","{close:,}","900","950","850","","0.10%"',
        [],
    ),
    "nasdaq": ("Date,Close/Last,Open,High,Low", "{day:%m/%d/%Y},${close},900,950,850", []),
    "quantmod": (
        '"Index","GSPC.Open","GSPC.Close","GSPC.Adjusted","VIX.Open","VIX.Close","VIX.Adjusted"',
        "{day:%Y-%m-%d},900,{close},{close},20,{vix},{vix}",
        ["close", "vix"],
    ),
    "yahoo's page": (
        "Date\tOpen\tClose Close price adjusted for splits.\tAdj Close Adjusted close price.\tVolume",
        "{day:%b %d, %Y}\t900.50\t{close:,}\t{close:,}\t4,000,000",
        [],
    ),
    "yfinance": (
        "Price,Close,Close,Open,Open,Volume,Volume\nTicker,^GSPC,^VIX,^GSPC,^VIX,^GSPC,^VIX\nDate,,,,,,",
        "{day:%Y-%m-%d},{close},{vix},900,20,10,0",
        ["close", "vix"],
    ),
    "yfinance, by ticker": (
        "Ticker,^VIX,^VIX,^GSPC,^GSPC\nPrice,Open,Close,Open,Close\nDate,,,,",
        "{day:%Y-%m-%d},20,{vix},900,{close}",
        ["close", "vix"],
    ),
    "long": (
        "symbol,date,open,close",
        "^GSPC,{day:%Y-%m-%d},900,{close}\n^VIX,{day:%Y-%m-%d},20,{vix}",
        ["close", "vix"],
    ),
    "percent signs": ("DATE,SP500,DTB3", "{day:%Y-%m-%d},{close},{rate}%", ["close", "rate_percent"]),
    "R's day counts": ("date,close", "{count},{close}", []),
}
TRUE_COLUMNS = {"close": "close", "total_return_index": "total", "vix": "vix", "rate_percent": "rate"}


@pytest.fixture(scope="module")
def some(truth):
    return truth[:40].round(2)


def export(name, values):
    top, row, _ = EXPORTS[name]
    rows = (
        row.format(day=day, count=(day - pd.Timestamp(0)).days, **cells)
        for day, cells in values[::-1].iterrows()
    )
    return "\n".join([top, *rows, ""])


def assert_equal(found, wanted):
    assert found.to_dict() == wanted.to_dict()


def chosen(path, kind, name=None):
    return read_column(path, ROLES_OF_KIND[kind], name, "column", Config())[1].values


@pytest.mark.parametrize("name", EXPORTS)
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_an_export_gives_each_of_its_series(tmp_path, some, name, encoding):
    (path := tmp_path / "export.csv").write_text(export(name, some), encoding)
    found = tidy_series("series", [path], Config()).set_index("date")
    assert sorted(found) == (sorted(EXPORTS[name][2]) or ["value"])
    for role in EXPORTS[name][2]:
        assert_equal(found[role], some[TRUE_COLUMNS[role]])
    assert_equal(chosen(path, "index"), some["close"])


def test_semicolons_decimal_commas_and_dotted_dates(tmp_path, some):
    text = export("datastream", some).replace(",", ";").replace(".", ",").replace("/", ".")
    (path := tmp_path / "export.csv").write_text(text, "cp1252")
    assert_equal(chosen(path, "total_return"), some["total"])


def test_yfinances_parquet(tmp_path, some):
    tickers = some[["close", "vix"]].set_axis(["^GSPC", "^VIX"], axis=1).rename_axis("Date")
    frame = pd.concat(
        {"Close": tickers, "Open": tickers + 1, "Volume": tickers * 0}, axis=1, names=["Price", "Ticker"]
    )
    frame.to_parquet(path := tmp_path / "two.parquet")
    assert_equal(chosen(path, "index"), some["close"])
    assert_equal(chosen(path, "vix"), some["vix"])


def test_a_file_of_several_series_serves_a_folder_for_all(files, folder, truth):
    wide = {"terminal.csv": export("bloomberg, wide", truth), "DTB3.csv": files["DTB3.csv"]}
    pd.testing.assert_frame_equal(load_market(folder(wide)).frame, load_market(folder(files)).frame)


@pytest.mark.parametrize("header", ["Date,SPX,Date.1,DTB3", "Date,SPX,Date,DTB3", "Date,SPX,When,DTB3"])
def test_each_series_has_its_own_dates(tmp_path, some, header):
    rate = some["rate"].drop(some.index[5])
    sides = [series.reset_index() for series in (some["close"], rate)]
    pd.concat(sides, axis=1).to_csv(path := tmp_path / "two.csv", index=False, header=header.split(","))
    assert_equal(chosen(path, "index"), some["close"])
    assert_equal(chosen(path, "rate").round(2), rate)


def test_local_midnights_written_in_utc_need_the_calendar(tmp_path, some):
    some["close"].tz_localize("Europe/Berlin").tz_convert("UTC").to_csv(path := tmp_path / "utc.csv")
    with pytest.raises(InputError, match=r"utc.csv: .* may be a day early.*--calendar"):
        read_series(path)
    assert_equal(read_series(path, settings=MarketSettings(calendar="XETR")), some["close"])


def test_two_files_that_differ_on_many_days_are_refused(tmp_path, some):
    paths = [tmp_path / "a.csv", tmp_path / "b.csv"]
    some["close"].to_csv(paths[0])
    (1.01 * some["close"][:30]).to_csv(paths[1])
    with pytest.raises(InputError, match=r"b.csv: close on 2003-01-02 is .* in .*a.csv") as caught:
        tidy_series("index", paths, Config())
    assert caught.value.finding.days == tuple(some.index[:30])


def test_bloombergs_marker_is_a_missing_value(tmp_path, some):
    marked = some["vix"].astype(str).mask(some.index == some.index[7], "#N/A N/A")
    marked.rename("PX_LAST").to_csv(path := tmp_path / "export.csv")
    assert_equal(read_series(path, kind="vix"), some["vix"].drop(some.index[7]))


def test_crsps_returns_are_simple_ones(tmp_path, some):
    some["total"].pct_change().rename("DlyTotRet").rename_axis("DlyCalDt").to_csv(
        path := tmp_path / "ciz.csv"
    )
    np.testing.assert_allclose(read_series(path, kind="index"), np.log(some["total"]).diff()[1:])


def test_the_remedy_for_several_unknown_series_works(tmp_path, some):
    (path := tmp_path / "two.csv").write_text(
        export("yfinance", some).replace("^GSPC", "AAA").replace("^VIX", "BBB")
    )
    with pytest.raises(InputError, match=r"has several series: it has AAA, BBB;.*--column"):
        chosen(path, "index")
    assert_equal(chosen(path, "index", "BBB"), some["vix"])


def test_a_title_over_the_header_is_not_given_as_every_columns_name(tmp_path):
    path = tmp_path / "vols.csv"
    path.write_text("Our indices,,\n ,Short,Long\nDate,AB1,AB2\n16.11.2023,18.5,19.5\n17.11.2023,18.0,19.0\n")
    with pytest.raises(InputError, match=r"has several series: it has AB1, AB2;.*--column AB1"):
        chosen(path, "vix")
    assert chosen(path, "vix", "AB2").tolist() == [19.5, 19]
    assert chosen(path, "vix", "Short").tolist() == [18.5, 18]


def test_an_index_is_no_volatility_index(tmp_path, some):
    (path := tmp_path / "export.csv").write_text(export("factset", some))
    with pytest.raises(InputError, match=r"export.csv: holds no volatility index.*price index"):
        chosen(path, "vix")


def test_a_file_cut_inside_its_last_number_loses_that_day(tmp_path, some):
    text = some["vix"].rename("VIX").to_csv(float_format="%.6f").rstrip()
    (path := tmp_path / "cut.csv").write_text(text)
    assert_equal(chosen(path, "vix"), some["vix"])
    path.write_text(text[:-7])
    with pytest.warns(DataWarning, match=f"cut.csv: may be cut short.*{some.index[-1]:%Y-%m-%d}"):
        assert_equal(chosen(path, "vix"), some["vix"][:-1])


def test_returns_taken_down_a_newest_first_file_are_refused(tmp_path, some):
    path = tmp_path / "returns.csv"
    some["close"][::-1].pct_change().rename("return").to_csv(path)
    with pytest.raises(InputError, match=r"returns.csv: the newest day comes first"):
        chosen(path, "index")


def test_a_column_that_looks_like_ours_is_not_ignored_in_silence(tmp_path, some):
    roles = ("total_return_index", "close")
    for header, warning in (
        (["SPX", "SPXTT"], "SPXTT is ignored"),
        (["Close", "Adj Close"], "Adj Close differs"),
    ):
        some[["close", "total"]].to_csv(path := tmp_path / "mine.csv", header=header)
        with pytest.warns(DataWarning, match=f"{warning}.*--column"):
            assert_equal(read_column(path, roles, None, "column", Config())[1].values, some["close"])
        assert_equal(chosen(path, "index", header[1]), some["total"])


def test_what_is_printed_is_read_again(tmp_path, crsp):
    crsp.to_csv(first := tmp_path / "dsp500.csv", index=False)
    printed = tidy_series("index", [first], Config())
    printed.to_csv(second := tmp_path / "printed.csv", index=False)
    for role in ("close", "price_return", "total_return"):
        found = read_column(second, [role], None, "column", Config())[1]
        np.testing.assert_allclose(found.values, printed[role].dropna())
        assert found.unit is None
