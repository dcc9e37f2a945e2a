"""A known table, and that table written in a random dialect."""

import bz2
import csv
import gzip
import io
import lzma
import random
import zipfile
from dataclasses import dataclass
from datetime import date, timedelta

import py7zr

NAMES = ["best_bid", "Best Ask", "close", "Open Int.", "volume", "Цена закрытия", "收盘价", "Échéance"]
WORDS = ["call", "put", "a b", "x,y", "x;y", 'say "no"', "it's", "a|b", "Müller", "хедж", "期权", "#1"]
CODE_PAGES = {"cp1252": "Échéance", "cp1251": "Цена закрытия", "gbk": "收盘价"}
DATES = ["%Y-%m-%d", "%Y%m%d", "%Y/%m/%d", "%m/%d/%Y", "%d/%m/%Y", "%d.%m.%Y", "%m/%d/%y", "%d%b%Y"]
DATES += ["%d-%b-%y", "%b %d, %Y", "%a %b %d %Y", "%Y-%m-%d 00:00:00-05:00", "%m/%d/%Y 16:00", "excel"]
TITLES = ["Daily prices", "Prices, daily; from a vendor", "# exported 2020-01-01", "Source: Vendor, Inc.", ""]
FOOTERS = ["", "Copyright Vendor", "Total", "# end"]


@dataclass
class Known:
    """`columns` maps each name to its dates, numbers (None where missing) or text."""

    columns: dict[str, list]
    content: bytes
    dialect: dict


def write_known(seed: int, packed: bool = True) -> Known:
    chance = random.Random(seed)
    pick = chance.choice
    separator = pick(",,;\t|")
    (point, thousands) = pick([".,", ". ", ".'", ",.", ",\u202f"])
    dialect = {
        "separator": separator,
        "point": point,
        "thousands": pick(["", "", thousands]),
        "encoding": pick(["utf-8", "utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32", *CODE_PAGES]),
        "line_end": pick(["\n", "\r\n", "\r"]),
        "quoting": pick([csv.QUOTE_MINIMAL, csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
        "dates": pick(DATES),
        "missing": pick(["", "", "NA", ".", "null", "#N/A N/A", "NaN"]),
        "titles": chance.sample(TITLES, pick([0, 0, 1, 2])),
        "footer": chance.sample(FOOTERS, pick([0, 0, 1, 2])),
        "trailing_separator": chance.random() < 0.15,
        "last_line_end": chance.random() < 0.8,
        "packing": pick([*[None] * 6, *PACKINGS]) if packed else None,
    }
    if dialect["encoding"] in CODE_PAGES:
        dialect["thousands"] = dialect["thousands"].replace("\u202f", " ")
    columns = _columns(chance, dialect["encoding"])
    text = _text(columns, dialect)
    return Known(columns, PACKINGS.get(dialect["packing"], bytes)(text.encode(dialect["encoding"])), dialect)


def _columns(chance, encoding):
    """Each has a day after the 12th and a number of two decimals, without which a file can be ambiguous."""
    names = NAMES
    words = WORDS
    if encoding in CODE_PAGES:
        names = [*filter(str.isascii, NAMES), CODE_PAGES[encoding]]
        words = list(filter(str.isascii, WORDS))
    rows = chance.randint(1, 30)
    first = date(chance.randint(1990, 2030), chance.randint(1, 12), 20)
    columns = {"date": [first + timedelta(days=3 * i) for i in range(rows)]}
    for name in chance.sample(names, chance.randint(1, 4)):
        values = [chance.uniform(-1, 9) * 10 ** chance.randint(-1, 6) for _ in range(rows - 1)]
        values = [None if chance.random() < 0.1 else round(value, chance.randint(0, 4)) for value in values]
        columns[name] = [*values, 12.25]
    if chance.random() < 0.5:
        columns["note"] = [chance.choice(words) for _ in range(rows)]
    order = ["date", *chance.sample(list(columns)[1:], len(columns) - 1)]
    if chance.random() < 0.3:
        chance.shuffle(order)
    return {name: columns[name] for name in order}


def _text(columns, dialect):
    def cell(value):
        if isinstance(value, date):
            is_serial = dialect["dates"] == "excel"
            return (value - date(1899, 12, 30)).days if is_serial else value.strftime(dialect["dates"])
        if isinstance(value, float):
            marks = {ord(","): dialect["thousands"], ord("."): dialect["point"]}
            return f"{value:,}".removesuffix(".0").translate(marks)
        return dialect["missing"] if value is None else value

    buffer = io.StringIO()
    end = dialect["line_end"]
    writer = csv.writer(
        buffer, delimiter=dialect["separator"], quoting=dialect["quoting"], lineterminator=end
    )
    buffer.writelines(title + end for title in dialect["titles"])
    for row in [columns, *zip(*columns.values(), strict=True)]:
        writer.writerow([*map(cell, row), *[""] * dialect["trailing_separator"]])
    buffer.writelines(line + end for line in dialect["footer"])
    return buffer.getvalue() if dialect["last_line_end"] else buffer.getvalue().removesuffix(end)


def zipped(**members):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return buffer.getvalue()


def seven_zipped(password=None, **members):
    buffer = io.BytesIO()
    filters = None if password else [{"id": py7zr.FILTER_LZMA2, "preset": 1}]
    with py7zr.SevenZipFile(buffer, "w", password=password, filters=filters) as archive:
        archive.set_encoded_header_mode(False)
        for name, content in members.items():
            archive.writestr(content, name)
    return buffer.getvalue()


PACKINGS = {
    "gzip": gzip.compress,
    "bzip2": bz2.compress,
    "xz": lambda data: lzma.compress(data, preset=0),
    "zip": lambda data: zipped(README="See the data.", a=data),
    "7z": lambda data: seven_zipped(README="See the data.", a=data),
}
