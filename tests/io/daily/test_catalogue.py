import gzip

import pytest

from dhng.errors import InputError
from dhng.io.formats import opening
from dhng.settings.config import checked_config
from dhng.study.run_inputs import plan_inputs
from tests.io.formats.dialects import zipped
from tests.io.options import invented


def plan(folder, **sections):
    return plan_inputs(checked_config(sections, {"data": str(folder)}))


def test_what_is_absent_is_simulated(files, folder):
    quotes = {"any name.txt": invented.opprcd(invented.quotes()), "notes.txt": "Remember the milk."}
    found = [plan(folder(content)) for content in ({}, files, files | quotes)]
    flags = [(inputs.market_is_simulated, inputs.options_are_simulated) for inputs in found]
    assert flags == [(True, True), (False, True), (False, False)]
    assert [found[2].listed.paths(role)[0].name for role in ("options", "unused")] == list(quotes)


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("zero.csv", "date,days,rate\n2019-03-05,30,2.4\n", "companion table.*no option quotes"),
        ("mine.csv", "day,StrikePx,offer\n2019-03-05,2800,3\n", "looks like option quotes.*reading.columns"),
        ("opprcd.csv", "<html><body>Please log in</body></html>", "opprcd.csv.*market.ignore"),
    ],
)
def test_options_that_cannot_be_used_are_not_quietly_replaced(files, folder, name, content, message):
    path = folder(files | {name: content})
    with pytest.raises(InputError, match=message):
        plan(path)
    assert plan(path, market={"ignore": [name]}).options_are_simulated


def test_quotes_whose_mapped_columns_are_not_found_are_not_passed_over(files, folder):
    path = folder(files)
    text = "日付,満期,種類,行使価格,価格\n2004-03-05,2004-04-16,C,1150,20\n"
    (path / "a.csv").write_bytes(text.encode("cp932"))
    columns = {"date": "日付", "expiry": "満期", "kind": "種類", "strike": "行使価格", "price": "価格"}
    with pytest.raises(InputError, match=r"a.csv: lacks the columns .*reading.encoding: cp932"):
        plan(path, reading={"columns": columns})
    with pytest.raises(InputError, match=r"a.csv: looks like option quotes"):
        plan(path, reading={"columns": columns | {"price": "Last"}, "encoding": "cp932"})
    assert plan(path, reading={"columns": columns, "encoding": "cp932"}).option_files == [path / "a.csv"]


def test_real_options_need_a_real_market(folder):
    with pytest.raises(InputError, match="lacks the S&P 500 price index"):
        plan(folder({"quotes.csv": invented.opprcd(invented.quotes())}))


QUERY = "-- for WRDS\nSELECT date, exdate, cp_flag, strike_price, best_bid, best_offer\nFROM opprcd\n"
ASIDES = {
    "notes.txt": "We still need the quotes by strike and maturity.\nAsk on\n2024-03-01\n",
    "options to buy.txt": "Cboe, by strike, for the years\nthat we lack.\n",
    "vix notes.txt": "",
    "fields.txt": "date,exdate,cp_flag,strike_price,best_bid,best_offer,volume\n",
    "opprcd.txt": QUERY + "WHERE secid IN (\n1, 2, 3, 4, 5, 6\n)",
    "option variables.csv": "name,type,length,label,source\nstrike_price,num,8,Strike,OM\n",
    "opprcd.zip": zipped(**{"query.sql": QUERY, "Thumbs.db": "x"}),
    "query.sql.gz": gzip.compress(QUERY.encode()),
    "Thumbs.db": b"\xd0\xcf\x11\xe0" + bytes(600),
    "desktop.ini": "[.ShellClassInfo]",
    "VIX_History.csv:Zone.Identifier": "[ZoneTransfer]\nZoneId=3\n",
    "~$options.xlsx": b"\x05owner",
    "cache.bin": b"\x07" * 300 + bytes(200_000),
    "one line.txt": "word " * 30_000,
    "run.json": '{"options": ["a", "b"]}',
}


def test_notes_queries_and_system_files_are_passed_over(files, folder):
    path = folder(files)
    clean = plan(path)
    for name, content in ASIDES.items():
        (path / name).write_bytes(content.encode() if isinstance(content, str) else content)
    found = plan(path)
    assert (found.series, found.option_files) == (clean.series, [])


def test_an_archive_is_judged_by_the_first_of_its_like_members(files, folder, monkeypatch):
    path = folder(files)
    quotes = invented.opprcd(invented.quotes()).to_csv(index=False)
    members = {f"quotes_{year}.csv": quotes for year in range(2001, 2009)} | ASIDES
    members["L2_stockquotes_20130102.csv"] = "symbol,quotedate,open,high,low,close\nSPX,1/22/2013,1,2,3,4\n"
    members["vix.csv"] = (path / "VIX_History.csv").read_text()
    (path / "VIX_History.csv").unlink()
    (path / "all.zip").write_bytes(zipped(**members))
    opened = []
    sources = opening._tables
    monkeypatch.setattr(opening, "_tables", lambda *given: opened.append(given[0].name) or sources(*given))
    found = plan(path)
    assert found.option_files == [path / "all.zip"]
    assert path / "all.zip" in found.series
    assert sum(":quotes_" in name for name in opened) == 1


def test_quotes_come_before_the_daily_surface_and_that_before_a_grid(files, folder):
    surface = {
        "betas.csv": "Dates,beta_1,beta_2,beta_3,beta_4,beta_5\n05-Mar-2004,0.2,-0.04,0.24,-0.02,-0.01\n"
    }
    grid = {"grid.csv": "date,strike,dtm,implied_vol\n2004-03-05,1150,30,0.2\n"}
    quotes = {"quotes.csv": invented.opprcd(invented.quotes())}

    def options(content, use="auto"):
        found = plan(folder(content), surface={"use": use})
        return [found.options_origin, *(path.name for path in found.option_files)]

    assert options(files | surface | grid) == ["surface", "betas.csv"]
    assert options(files | surface | quotes) == ["files", "quotes.csv"]
    assert options(files | surface | quotes, "always") == ["surface", "betas.csv"]
    assert options(files | grid, "always") == ["surface", "grid.csv"]
    assert options(files | grid) == options(files | surface, "never") == options(surface) == ["generated"]
    with pytest.raises(InputError, match="no real market with a surface"):
        options(files, "always")


def test_surfaces_and_skipped_files_are_not_the_options_of_a_fit(files, folder):
    surface = (
        "secid,date,days,delta,impl_volatility,impl_strike,cp_flag\n108105,2004-03-05,30,50,0.2,1150,C\n"
    )
    path = folder(files | {"options.csv": surface, "held.csv": invented.opprcd(invented.quotes())})
    found = plan(path, holdout={"files": [str(path / "held.csv")]})
    assert found.listed.paths("options", "surface", "unused") == found.surface == [path / "options.csv"]
