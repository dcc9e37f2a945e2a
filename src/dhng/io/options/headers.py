"""Finding each table's columns, and its day if no column gives that, before the long read begins."""

import re
from collections import defaultdict
from collections.abc import Sequence
from contextlib import suppress
from datetime import datetime
from pathlib import PurePath
from typing import Any, NoReturn

import numpy as np

from dhng.calendar import Dates, as_days
from dhng.checks.quote_terms import SYNONYMS, lookalikes
from dhng.io.options.recognition import LAYOUTS
from dhng.io.options.tables import OptionTable, origin_of

# Optional fields that change the results, each with what its column must hold.
_INFLUENTIAL = {
    "forward": "the forward",
    "rate": "the interest rate as an annual decimal",
    "discount": "the discount factor",
    "dividend": "the dividend yield as an annual decimal",
    "time": "the time of the quote",
    "settlement": "the time of settlement, am or pm",
    "exercise": "the exercise style",
}
_USUAL_CODES = ("%Y%m%d", "%Y-%m-%d", "%Y_%m_%d", "%d%b%Y")
_DATE_CODES = {"%Y": r"\d{4}", "%y": r"\d\d", "%m": r"\d\d", "%d": r"\d\d", "%b": "[A-Za-z]{3}"}


def read_headers(sources: Sequence[OptionTable]) -> None:
    """Find every table's columns, and warn of any other column that may state a fact which matters."""
    ignored = defaultdict(list)
    for source in sources:
        _read_header(source)
        table = source.table
        taken = {table.position(name) for columns in source.by_side.values() for name in columns.values()}
        unread = [name for position, name in enumerate(table.names) if position not in taken]
        # A column under one of a field's known names is unread only because its cells are of another kind.
        absent = [
            field
            for field in _INFLUENTIAL
            if field not in source.fields and not table.find(field, *SYNONYMS.get(field, ()))
        ]
        for pair in lookalikes(unread, absent):
            ignored[pair].append(source)
    for (field, name), tables in ignored.items():
        advice = f"if it is {_INFLUENTIAL[field]}, name it {field}, or say"
        choice = {"reading.columns": {field: name}}
        origin_of(tables).warn("column_ignored", f"the column {name} is ignored", advice, choice)


def _read_header(source: OptionTable) -> None:
    layout = LAYOUTS[source.layout]
    source.by_side = {side: layout.find_columns(source.table, source.reading, side) for side in layout.sides}
    layout.check(source)
    for side, columns in source.by_side.items():
        missing = layout.missing(columns)
        if missing and missing != ["date"]:
            _refuse_missing(source, side, missing)
    if len(layout.sides) == 2:
        source.note("a call and a put on each row")
    if source.has_one_price:
        source.note("one price stands for bid and ask")
    if not source.names_underlying and "spot" not in source.fields:
        source.note(f"no column names the underlying, so these are taken as {source.market.name} options")
    source.constants = layout.read_titles(source) | {"source": np.int32(source.number)}
    if "date" not in source.fields:
        source.constants["date"] = _day_of_table(source, source.constants.get("date"))


def _refuse_missing(source: OptionTable, side: str, missing: list[str]) -> NoReturn:
    layout = LAYOUTS[source.layout]
    usual = (layout.spellings(field, source.reading, side)[0] for field in missing)
    cause = f"has no column {', '.join(spelling.partition('#')[0] for spelling in usual)}"
    if source.layout == "own":
        cause += " (quotes need date, strike, expiry or days, and implied_vol or else kind with prices)"
    advice = f"if it has another name, map it (--column {missing[0]}=NAME)"
    if {"bid", "ask"} <= set(missing):
        advice += ", or a closing price as price,"
    choice = {"reading.columns": dict.fromkeys(missing, "COLUMN")}
    source.table.refuse("no_column", cause, f"{advice} with", choice)


def _day_of_table(source: OptionTable, in_titles: Any) -> Dates:
    """Take the day from the file's name, the settings or the lines above the header, in that order."""
    name = PurePath(source.table.member or source.table.path).name
    reading = source.reading
    day = _date_in(name, reading.date_in_name) or reading.quote_date or in_titles
    if not day:
        _refuse_undated(source, name)
    return as_days(day)


def _refuse_undated(source: OptionTable, name: str) -> NoReturn:
    cause = "has no column date, and does not say which day its quotes are of"
    if source.reading.date_in_name:
        cause += f", and its name has no date like {source.reading.date_in_name}"
    advice = (
        "map its column (--column date=NAME), give the day as reading.quote_date (--quote-date YYYY-MM-DD), "
        "or read it from the name with"
    )
    for codes in _USUAL_CODES:
        if _date_in(name, codes):
            source.table.refuse("no_quote_date", cause, advice, {"reading.date_in_name": codes})
    source.table.refuse("no_quote_date", cause, f"{advice} reading.date_in_name")


def _date_in(name: str, codes: str) -> datetime | None:
    """Find a date in a file's name, given its spelling in strftime's codes."""
    if not codes:
        return None
    pattern = re.sub("%.", lambda code: _DATE_CODES.get(code[0], r"\w+?"), re.escape(codes))
    for text in re.findall(rf"(?<!\d){pattern}(?!\d)", name):
        with suppress(ValueError, re.error):
            return datetime.strptime(text, codes)
    return None
