import bz2
import gzip
import io
import lzma
import struct
import zipfile

import numpy as np
import openpyxl
import pandas as pd
import py7zr
import pytest

from dhng.errors import DataWarning, InputError
from dhng.io.formats import containers, sevenzip, text
from dhng.io.formats.opening import open_table, open_tables
from dhng.settings.config import Config
from tests.io.formats.dialects import seven_zipped, zipped

HEADER = "date,name,best_bid\n"
ROWS = "1996-01-04,a,1234.5\n1996-01-15,b,\n1996-01-16,c,-0.25\n"
CLEAN = HEADER + ROWS
EUROPEAN = CLEAN.replace(",", ";").replace(".", ",")


@pytest.fixture(params=["python", "arrow"])
def save(request, tmp_path, monkeypatch):
    """Large blocks are parsed by Arrow and small ones by Python, and the two must agree."""
    if request.param == "arrow":
        monkeypatch.setattr(text, "_SMALL_BYTES", 1)

    def write(content):
        path = tmp_path / "table"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return write


def workbook():
    book = openpyxl.Workbook()
    buffer = io.BytesIO()
    book.active.append(["Notes on the data"])
    sheet = book.create_sheet()
    rows = [
        ["Title"],
        [],
        [None, "Date", "Name", "Best bid"],
        [None, pd.Timestamp("1996-01-04"), "a", 1234.5],
    ]
    for row in [*rows, [None, 35079, "b"], [None, "1996-01-16", "c", "-0.25"], ["Source: invented"]]:
        sheet.append(row)
    book.save(buffer)
    return buffer.getvalue()


def office_container(name, content):
    """An OLE file of one stream: the header, a sector that chains the sectors, the directory, the stream."""

    def entry(name, kind, child, start, size):
        spelled = f"{name}\0".encode("utf-16-le")
        return struct.pack("<64sHBBiii36xii4x", spelled, len(spelled), kind, 1, -1, -1, child, start, size)

    header = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + struct.pack("<16x5H10x", 62, 3, 0xFFFE, 9, 6)
    header += struct.pack("<9i", 1, 1, 0, 4096, -2, 0, -2, 0, 0)
    chains = struct.pack("<10i", -3, -2, *range(3, 10), -2).ljust(512, b"\xff")
    directory = entry("Root Entry", 5, 1, -2, 0) + entry(name, 2, -1, 2, 4096)
    return header.ljust(512, b"\xff") + chains + directory.ljust(512, b"\0") + content.ljust(4096, b"\0")


def old_workbook():
    """An xls file, written record by record, with its dates as day counts."""

    def record(kind, body=b""):
        return struct.pack("<2H", kind, len(body)) + body

    def start(kind):
        return record(0x809, struct.pack("<2H12x", 0x600, kind))

    def cell(row, column, value):
        place = struct.pack("<3H", row, column, 0)
        if isinstance(value, str):
            return record(0x204, place + struct.pack("<HB", len(value), 1) + value.encode("utf-16-le"))
        return record(0x203, place + struct.pack("<d", value))

    rows = [["date", "name", "best_bid"], [35068, "a", 1234.5], [35079, "b"], [35080, "c", -0.25]]
    cells = b"".join(cell(i, j, value) for i, row in enumerate(rows) for j, value in enumerate(row))
    sheet_offset = 37
    book = start(0x5) + record(0x85, struct.pack("<I4B", sheet_offset, 0, 0, 1, 0) + b"A") + record(0xA)
    return office_container("Workbook", book + start(0x10) + cells + record(0xA))


def with_member(archive, name, content):
    with zipfile.ZipFile(io.BytesIO(archive)) as opened:
        return zipped(**{member: opened.read(member) for member in opened.namelist()} | {name: content})


SAVED = {
    "clean": CLEAN,
    "bom": "\ufeff" + CLEAN,
    "utf-16": CLEAN.replace(",", "\t").encode("utf-16"),
    "utf-16 without a mark": CLEAN.encode("utf-16-be"),
    "code page": ("Donn\xe9es\n" + CLEAN).encode("cp1252"),
    "windows": CLEAN.replace("\n", "\r\n"),
    "windows twice": CLEAN.replace("\n", "\r\r\n"),
    "old mac": CLEAN.replace("\n", "\r"),
    "no last line end": CLEAN.rstrip(),
    "title and footer": f"Quotes, daily, as of 2020\nExported,2020-01-01\n\n{CLEAN}\nCopyright 2020 Vendor\n",
    "comments and total": f"# a, b, c, d\n{CLEAN}# 1,2,3\n#1996-01-17,d,1\nTotal,,1234.25\n,,\n",
    "units": HEADER + "(day),(text),(USD)\n" + ROWS,
    "joined files": CLEAN.replace("1996-01-16", HEADER + "1996-01-16"),
    "header style": ' DATE , "Name",[Best Bid]\n' + ROWS,
    "index column": pd.read_csv(io.StringIO(CLEAN)).to_csv(),
    "trailing separator": HEADER + ROWS.replace("\n", ",\n"),
    "sep line": "sep=|\n" + CLEAN.replace(",", "|"),
    "decimal comma": EUROPEAN,
    "thousands points": EUROPEAN.replace("1234", "1.234"),
    "thousands spaces": EUROPEAN.replace("1234", "1\xa0234"),
    "thousands commas": CLEAN.replace("1234.5", '"1,234.5"').replace("-0.25", "(0.25)"),
    "spaces": CLEAN.replace(",", ", "),
    "aligned": "A title of some words\n" + CLEAN.replace(",\n", ",.\n").replace(",", "    "),
    "gzip": gzip.compress(CLEAN.encode()),
    "bzip2": bz2.compress(CLEAN.encode()),
    "xz": lzma.compress(CLEAN.encode()),
    "zip": zipped(**{"a.csv.gz": gzip.compress(CLEAN.encode()), "__MACOSX/._a": "x", "b.pdf": "%PDF"}),
    "7z": seven_zipped(
        **{"README": "a,b\n1,2\n", "about.txt": "By date, name", "empty": "", "d/a.csv": CLEAN}
    ),
    "7z in zip": zipped(a=seven_zipped(b=gzip.compress(CLEAN.encode()))),
    "zip in 7z": seven_zipped(a=zipped(b=CLEAN)),
    "json": pd.read_csv(io.StringIO(CLEAN)).to_json(orient="records").encode("utf-16"),
    "vendors' gaps": CLEAN.replace("b,\n", "b,#N/A Field Not Applicable\n"),
    "currency": CLEAN.replace("1234.5", '"$1,234.50"').replace("-0.25", "-$0.25"),
    "zip in zip": zipped(inner=zipped(a=CLEAN)),
    "parquet in zip": zipped(a=pd.read_csv(io.StringIO(CLEAN), dtype={"best_bid": "float32"}).to_parquet()),
    "workbook": workbook(),
    "old workbook": old_workbook(),
    "workbook with a bad property": with_member(workbook(), "docProps/core.xml", "<not XML"),
}


@pytest.mark.parametrize("way", SAVED)
def test_every_way_of_saving_reads_the_same(way, save):
    block = open_table(save(SAVED[way]), having=["date"]).read()
    assert block.dates("date").astype(str).tolist() == ["1996-01-04", "1996-01-15", "1996-01-16"]
    assert block.text("name").tolist() == ["a", "b", "c"]
    np.testing.assert_array_equal(block.numbers("best_bid"), [1234.5, np.nan, -0.25])


SPELLINGS = (
    "19960104|19960104.0|04JAN1996|04jan1996|04JAN1996:00:00:00|04-Jan-96|4 January 1996|Jan 4, 1996|"
    "1996/01/04|01/04/1996|1/4/96|01/04/1996 16:00|1/4/1996 4:00:00 PM|13152|13152.0|35068|35068.67|"
    "Thu Jan 04 1996|Thursday, January 4, 1996|"
    "1996年1月4日|1996. 1. 4.|"
    "820789200|1996-01-04 00:00:00-05:00|1996-01-04T00:00:00Z|1996-01-05T02:30:00+05:30|1996-01-05T01:00:00Z"
)


@pytest.mark.parametrize("spelling", SPELLINGS.split("|"))
def test_date_spellings(spelling, save):
    block = open_table(save(f'date,expiry\n"{spelling}",01/20/1996\n')).read()
    assert str(block.dates("date")[0]) == "1996-01-04"


def test_a_time_stamp_has_its_date_at_the_exchange(save):
    path = save("date,x\n2019-01-03T02:00:00Z,1\n")
    days = [
        open_table(path, Config(market={"calendar": code})).read().dates("date")[0]
        for code in ("XNYS", "XSHG")
    ]
    assert list(map(str, days)) == ["2019-01-02", "2019-01-03"]


def test_months_only_on_request(save):
    block = open_table(save("month,x\n199002,1\n1990-02,1\n1990M02,1\nFeb 1990,1\n")).read()
    assert set(block.dates("month", monthly=True).astype(str)) == {"1990-02-01"}
    with pytest.raises(InputError, match="line 2: month '199002' is not a date"):
        block.dates("month")


def test_date_order_comes_from_the_whole_file(save, monkeypatch):
    monkeypatch.setattr(text, "BLOCK_BYTES", 100)
    unsettled = "date,x\n" + "04/01/1996,1\n" * 50
    for last, expected in (("15/01/1996", "1996-01-04"), ("04/15/1996", "1996-04-01")):
        first = next(open_table(save(f"{unsettled}{last},1\n")).blocks())
        assert len(first) < 50
        assert str(first.dates("date")[0]) == expected
    with pytest.raises(
        InputError, match=r"line 2: date '04/01/1996' may have the day .* reading\.date_order"
    ):
        open_table(save(unsettled)).read().dates("date")
    assert (
        str(open_table(save(unsettled), Config(reading={"date_order": "day-first"})).read().dates("date")[0])
        == "1996-01-04"
    )
    with pytest.raises(InputError, match="line 4: date '15/04/1996' is not a date"):
        open_table(save("date,x\n04/15/1996,1\n04/16/1996,1\n15/04/1996,1\n")).read().dates("date")


@pytest.mark.parametrize(
    ("dates", "stated", "expected"),
    [
        ("04/01/1996 04/15/1996", "day-first", "1996-04-01"),
        ("04/01/1996 15/01/1996", "month-first", "1996-01-04"),
        ("04.01.1996 04.02.1996", "month-first", "1996-04-01"),
        ("04.01.1996 04.02.1996", "auto", "1996-01-04"),
    ],
)
def test_a_stated_date_order_serves_only_files_that_leave_a_doubt(dates, stated, expected, save):
    path = save("date,x\n" + "".join(f"{date},1\n" for date in dates.split()))
    assert str(open_table(path, Config(reading={"date_order": stated})).read().dates("date")[0]) == expected


def test_a_mark_that_could_be_either_is_settled_by_the_file_or_refused(save):
    for other, expected in (("0,5", 1.234), ("0.5", 1234)):
        assert open_table(save(f"a;b\n1,234;{other}\n")).read().numbers("a")[0] == expected
    assert open_table(save("a;b\n1.234;0,5\n")).read().numbers("a")[0] == 1234
    with pytest.raises(InputError, match="line 2: a '1,234' may have a decimal mark or a thousands mark"):
        open_table(save("a;b\n1,234;5\n")).read().numbers("a")


@pytest.mark.parametrize("size", [37, 64, 1000])
def test_line_numbers_survive_blocks_blank_lines_and_quoted_breaks(size, save, monkeypatch):
    monkeypatch.setattr(text, "BLOCK_BYTES", size)
    lines = ["title", "line,note"]
    for i in range(60):
        lines += [f'{len(lines) + 1},"two', 'lines"', ""] if i % 17 == 9 else [f"{len(lines) + 1},x"]
    block = open_table(save("\r\n".join(lines))).read()
    assert len(block) == 60
    np.testing.assert_array_equal(block.numbers("line"), block.lines)


def test_a_table_without_a_header_loses_no_row(save):
    table = open_table(save("1990-01-02,1.5\n# a note\n1990-01-03,2.5\n"))
    assert table.read().numbers("column2").tolist() == [1.5, 2.5]
    assert open_table(save("A,03/25/2019 16:00,2.5\n")).read().numbers("column3").tolist() == [2.5]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (CLEAN + "1996-01-17,d", "line 5: has 2 fields where the header has 3"),
        (CLEAN + "1996-01-17,d,1,5\n", "line 5: has 4 fields"),
        (CLEAN + "1996-01-17,d,#DIV/0!\n", "line 5: best_bid '#DIV/0!' is not a number"),
        ("best_bid,name\n1,a\n#DIV/0!,b\n2,c\n", "line 3: best_bid '#DIV/0!' is not a number"),
        (CLEAN + "1996-01-17,d,1e999\n", "line 5: best_bid '1e999' is not a finite number"),
        (CLEAN.replace(",b,", ',"b,') + ROWS, "line 3: a quotation mark is never closed"),
        (CLEAN.replace("name", "BestBid"), "has more than one column best_bid"),
        (HEADER, "has a header but no rows"),
        (gzip.compress(CLEAN.encode(), mtime=0)[:-12], "damaged or cut short"),
        (zipped(a=CLEAN)[:-30], "damaged or cut short"),
        (zipped(a=CLEAN, b=CLEAN), "holds 2 tables"),
        (b"PAR1 and no more", "cannot be read as Parquet"),
        (b"Rar!\x1a\x07", "unpack it first"),
        (seven_zipped(a=CLEAN)[:-30], "damaged or cut short"),
        (seven_zipped("secret", a=CLEAN), "has a password"),
        (CLEAN + "1996-01-17,d,2%\n", "line 5: best_bid '2%' is not a plain number"),
        pytest.param(CLEAN + "1" * 200_000, "line 5: longer than the limit", id="long line"),
    ],
)
def test_refusals_name_the_place_and_cause(content, cause, save):
    with pytest.raises(InputError, match=cause):
        open_table(save(content)).read().numbers("best_bid")


@pytest.mark.parametrize(
    "content", ["", " \n", "<!DOCTYPE html><p>Sign in", b"\x7fELF\x02\x01\x01\0\0\0\0\0"]
)
def test_files_that_hold_no_table(content, save):
    with pytest.raises(InputError) as refusal:
        open_tables(save(content))
    assert refusal.value.finding.code in ("no_table", "not_data")


def test_a_word_document_is_no_table_and_a_cut_one_could_be_a_damaged_workbook(save):
    document = office_container("WordDocument", b"")
    with pytest.raises(InputError, match="is no Excel workbook") as refusal:
        open_tables(save(document))
    assert refusal.value.finding.code == "no_table"
    with pytest.raises(InputError, match="cannot be read as an Excel workbook") as refusal:
        open_tables(save(document[:600]))
    assert refusal.value.finding.code == "damaged"


def test_half_a_character_in_json_is_replaced(save):
    assert open_table(save('[{"a": 1, "b": "x\\ud800"}]')).read().written("b") == ["x?"]


@pytest.mark.parametrize(
    "pack", [gzip.compress, lambda data: zipped(a=data), lambda data: seven_zipped(a=data)]
)
def test_a_file_that_unpacks_beyond_reason_is_refused(pack, save, monkeypatch):
    monkeypatch.setattr(containers, "RATIO_ALLOWANCE_BYTES", 2**20)
    with pytest.raises(InputError, match="limit of 200 times its size"):
        open_table(save(pack(b"a,b\n" + b"1,2\n" * 2**20))).read()


@pytest.mark.parametrize("padding", ["", ","])
def test_titles_of_a_key_and_a_value_are_not_the_table(padding, save):
    lines = ["Security,ABC Index", "Start Date,01/02/2019", "Period,D", ",", "Date,PX_LAST", "01/22/2019,5"]
    table = open_table(save("".join(f"{line}{padding}\n" for line in lines)))
    assert table.titles == (("Security", "ABC Index"), ("Start Date", "01/02/2019"), ("Period", "D"))
    assert table.read().numbers("PX_LAST").tolist() == [5]
    assert table.headings("PX_LAST") == ("PX_LAST",)


def test_columns_of_one_name_are_told_apart_by_their_headings(save):
    columns = pd.MultiIndex.from_product([["Close", "High", "Low"], ["^A", "^B"]], names=["Price", "Ticker"])
    frame = pd.DataFrame([range(6)], pd.DatetimeIndex(["2019-01-02"], name="Date"), columns)
    spanned = ",^A,,,^B,,\nDate,Close,High,Low,Close,High,Low\n2019-01-02,0,2,4,1,3,5\n"
    for content in (frame.to_csv(), frame.to_parquet(), spanned):
        table = open_table(save(content))
        block = table.read()
        highs = [name for name in table.labels if "High" in table.headings(name)]
        found = {frozenset(table.headings(name)): block.numbers(name)[0] for name in highs}
        assert found == {frozenset({"High", "^A"}): 2, frozenset({"High", "^B"}): 3}
        assert str(block.dates("date")[0]) == "2019-01-02"


def test_repeated_and_unlettered_names(save):
    table = open_table(save("Date,%,Date.1,,ราคา,รีคา\n2019-01-02,2.5%,2019-01-03,7,8,9"))
    assert table.labels[:3] == ["Date", "%", "Date.1"]
    block = table.read()
    assert [block.numbers(name)[0] for name in (table.labels[3], "ราคา", "รีคา")] == [7, 8, 9]
    assert "%" in block.texts("%")[0]
    assert block.numbers("%", percent=0.01)[0] == 0.025
    assert table.ends_mid_line
    assert not open_table(save(CLEAN.replace("\n", "\r"))).read().table.ends_mid_line


@pytest.mark.parametrize("epoch", ["1970-01-01", "1960-01-01", "1899-12-30"])
def test_day_counts_are_placed_by_their_weekdays(epoch, save):
    days = pd.bdate_range("2009-02-02", periods=8)
    expiry = pd.Timestamp("2009-03-21")
    rows = [f"{(expiry - pd.Timestamp(epoch)).days},{(day - pd.Timestamp(epoch)).days}\n" for day in days]
    block = open_table(save("expiry,date\n" + "".join(rows))).read()
    assert (block.dates("expiry") == expiry).all()
    assert (block.dates("date") == days).all()


@pytest.mark.parametrize(
    ("encoding", "name", "cell"),
    [
        ("cp1251", "Цена закрытия", "Портфель"),
        ("gbk", "收盘价", "对冲组合"),
        ("gbk", "执行价", "看涨"),
        ("cp932", "終値", "コール"),
        ("cp949", "행사가격", "김민수"),
        ("cp1250", "Zamknięcie", "Najwyższy"),
        ("cp1252", "Échéance", "10 m²"),
    ],
)
def test_a_stated_code_page_is_used(encoding, name, cell, save):
    path = save(f"x,{name}\n1,{cell}\n2,'=1+1\n".encode(encoding))
    table = open_table(path, Config(reading={"encoding": encoding}))
    assert table.read().written(name) == [cell, "=1+1"]


def test_the_default_code_page_is_announced_where_its_text_is_shown(save):
    block = open_table(save("x,name\n1\xa0234,Société Générale\n".encode("cp1252"))).read()
    assert block.numbers("x").tolist() == [1234]
    with pytest.warns(DataWarning, match=r"read as Western European.*reading\.encoding"):
        assert block.written("name") == ["Société Générale"]


def test_a_label_or_a_date_in_another_code_page_names_the_setting(save):
    table = open_table(save("注記です,,\ndate,PUT/CAL,清算価格\n2024年4月9日,CAL,600\n".encode("cp932")))
    with pytest.raises(InputError, match=r"has no column 清算価格.*reading\.encoding: cp932"):
        table.read().numbers("清算価格")
    with pytest.raises(InputError, match=r"is not a date.*reading\.encoding: cp932"):
        table.read().dates("date")


def sheet_of(rows, stray_cell=None):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    if stray_cell:
        book.active[stray_cell] = 1
    buffer = io.BytesIO()
    book.save(buffer)
    return buffer.getvalue()


def test_european_numbers_stored_as_text_are_read_beside_typed_ones(save):
    frame = pd.DataFrame({"bid": ["46,4", "43,3"], "volume": ["76", "1.057"], "strike": [2.5, 2.725]})
    sheet = sheet_of([list(frame), *frame.to_numpy().tolist()])
    for content in (sheet, frame.to_parquet(), frame.to_json(orient="records")):
        block = open_table(save(content)).read()
        assert [block.numbers(name)[1] for name in frame] == [43.3, 1057, 2.725]


def test_an_error_in_a_sheet_is_a_missing_value(save):
    block = open_table(save(sheet_of([["a", "b"], [1, 2], [3, "#DIV/0!"]]))).read()
    with pytest.raises(InputError, match="sheet Sheet, row 3: b is missing"):
        block.numbers("b", required=True)


def test_a_stray_cell_far_from_the_table_is_refused_before_the_sheet_is_held_in_memory(save):
    with pytest.raises(InputError, match="limit of 50,000,000 cells"):
        open_table(save(sheet_of([["a", "b"], [1, 2]], stray_cell="BZ1000000")))


@pytest.mark.parametrize("saved_as", ["cp932", "utf-8", "utf-16"])
@pytest.mark.filterwarnings("error")
def test_a_stated_encoding_serves_text_that_is_not_unicode(saved_as, save):
    table = open_table(
        save("x,Put\uff0fCall\n1,5\u2103\n".encode(saved_as)), Config(reading={"encoding": "cp932"})
    )
    assert table.read().written("Put/Call") == ["5\u2103"]


def test_a_7z_archive_is_unpacked_only_as_far_as_it_is_read(save, monkeypatch):
    monkeypatch.setattr(sevenzip, "_GLANCE_BYTES", 2**16)
    monkeypatch.setattr(py7zr.py7zr, "get_memory_limit", lambda: 2**17)
    months = {f"{month}.txt": "a,b\n" + "".join(f"{month},{i}\n" for i in range(40_000)) for month in (1, 2)}
    path = save(seven_zipped(**months))
    written = []
    write = sevenzip._Spool.write
    monkeypatch.setattr(
        sevenzip._Spool, "write", lambda *given: written.append(len(given[1])) or write(*given)
    )
    assert [table.names for table in open_tables(path, is_typical=bool)] == [("a", "b")]
    assert sum(written) == 2**17
    for month, table in enumerate(open_tables(path), 1):
        block = table.read()
        assert (block.numbers("a") == month).all()
        assert (block.numbers("b") == np.arange(40_000)).all()
    assert sum(written) == 2**17 + sum(map(len, months.values()))


def test_a_late_stretch_that_unpacks_beyond_reason_is_refused_before_it_is_parsed(save, monkeypatch):
    monkeypatch.setattr(containers, "RATIO_ALLOWANCE_BYTES", 2**22)
    start = "a,b\n" + "".join(f"{i},{i * i}\n" for i in range(20_000))
    table = open_table(save(gzip.compress(start.encode() + b"\n" * 2**24)))
    assert table.path.stat().st_size * containers.MAX_PACKING_RATIO > 2**24 + len(start)
    with pytest.raises(InputError, match="limit of 200 times its size"):
        next(table.blocks())


def test_a_refusal_names_the_other_rows_with_the_same_fault(save):
    block = open_table(save("a,b\n1,2\n2,x\n3,4%\n4,y\n5,x\n")).read()
    with pytest.raises(InputError, match=r"line 3: b 'x' is not a number \(likewise line 5, 6\)$"):
        block.numbers("b")
