"""Reading a table of any layout into one form of quote."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import suppress
from datetime import datetime
from pathlib import PurePath
from typing import Any, NoReturn

import numpy as np
import pandas as pd

from dhng.arrays import Floats, Mask
from dhng.calendar import Dates, as_days, weekday
from dhng.checks import quote_terms as terms
from dhng.checks.dates import time_of_day
from dhng.checks.quote_losses import Losses, describe_losses
from dhng.io.formats.numerals import clean
from dhng.io.formats.table import Block
from dhng.io.options.layout import OptionTable, is_one_of, origin_of, settlement_flags, vendor_numbers, word
from dhng.io.options.recognition import LAYOUTS
from dhng.io.vendors.cboe_options import has_false_expiry

NUMBERS = ("bid", "ask", "volume", "open_interest", "implied_vol", "spot", "forward")  # NaN if not given
RATES = ("rate", "discount", "dividend")  # passed on only by the tables that have them
# Optional fields that change the results, each with what its column must hold.
_STATED = {
    "rate": "the interest rate as an annual decimal",
    "discount": "the discount factor",
    "time": "the time of the quote",
    "exercise": "the exercise style",
}
READING_STEPS = ("other_underlying", "not_standard", "false_expiry", "before_close")

_CONTRACT = np.dtype([("root", "U6"), ("expiry", "datetime64[D]"), ("put", bool), ("strike", float)])
_MONTH = re.compile(r"(19|20)\d\d([-/]\d\d?|\.?\d\d)|\d\d?[-/.]\d{4}|[a-z]{3,9}[-/. ]*(\d{4}|\d\d)")
_USUAL_CODES = ("%Y%m%d", "%Y-%m-%d", "%Y_%m_%d", "%d%b%Y")
_DATE_CODES = {"%Y": r"\d{4}", "%y": r"\d\d", "%m": r"\d\d", "%d": r"\d\d", "%b": "[A-Za-z]{3}"}


def read_quotes(source: OptionTable, losses: Losses, any_underlying: bool = False) -> Iterator[pd.DataFrame]:
    """Yield the table's plain options on the underlying, in blocks, and count the others as `losses`.

    The columns are date, expiry (the day of settlement), am, root, put, strike, NUMBERS, source (the table's
    number), to_saturday (the days to an expiry listed on a Saturday), and any of RATES, exercise and time.
    `read_headers` must come first.
    """
    by_side = source.by_side
    constants = source.constants
    for block in _blocks(source, [name for columns in by_side.values() for name in columns.values()]):
        shared = {name: np.full(len(block), value) for name, value in constants.items()}
        if column := by_side["c"].get("date"):
            shared["date"] = source.dates(block, column)
        if column := by_side["c"].get("time", column):
            times = block.convert(column, time_of_day, float)
            shared |= {} if np.isnan(times).all() else {"time": times}
        source.saw(shared["date"])
        for side, columns in by_side.items():
            quotes = shared | {"put": np.full(len(block), side == "p")} | _contracts(block, columns)
            losses.count("read", quotes)
            others = ~_is_ours(quotes, block, columns, source) & (not any_underlying)
            if (ours := losses.remove(quotes, other_underlying=others)).any():
                quotes = {name: values[ours] for name, values in quotes.items()} if others.any() else quotes
                _fill(quotes, block.take(ours), columns, source)
                failing = {step: quotes.pop(step) for step in READING_STEPS if step in quotes}
                frame = losses.drop(pd.DataFrame(quotes, copy=False), **failing)
                is_telling = frame["date"] >= terms.ROOTS_NAME_UNDERLYING_FROM
                source.roots.update(frame["root"][is_telling].unique())
                yield frame


def read_headers(sources: Sequence[OptionTable]) -> None:
    """Find every table's columns before the long read begins, and name any that may state an unread fact."""
    ignored = defaultdict(list)
    for source in sources:
        _read_header(source)
        table = source.table
        taken = {table.position(name) for columns in source.by_side.values() for name in columns.values()}
        unread = [name for position, name in enumerate(table.names) if position not in taken]
        for pair in terms.lookalikes(unread, [field for field in _STATED if field not in source.fields]):
            ignored[pair].append(source)
    for (field, name), tables in ignored.items():
        remedy = f"if it is {_STATED[field]}, say", {"reading.columns": {field: name}}
        origin_of(tables).warn("column_ignored", f"the column {name} is ignored", *remedy)


def _read_header(source: OptionTable) -> None:
    table = source.table
    reading = source.reading
    layout = LAYOUTS[source.layout]
    source.by_side = {side: layout.find_columns(table, reading, side) for side in layout.sides}
    layout.check(source)
    for side, columns in source.by_side.items():
        if (missing := layout.missing(columns)) and missing != ["date"]:
            usual = (layout.spellings(field, reading, side)[0] for field in missing)
            cause = f"has no column {', '.join(spelling.partition('#')[0] for spelling in usual)}"
            single = ", or a closing price as price," if {"bid", "ask"} <= set(missing) else ""
            advice = f"if it has another name, map it (--column {missing[0]}=NAME){single} with"
            table.refuse("no_column", cause, advice, {"reading.columns": dict.fromkeys(missing, "COLUMN")})
    if len(layout.sides) == 2:
        source.note("a call and a put on each row")
    if "price" in source.fields:
        source.note("one price stands for bid and ask")
    if not source.names_underlying and "spot" not in source.fields:
        source.note(f"no column names the underlying, so these are taken as {source.profile.name} options")
    source.constants = layout.read_titles(source) | {"source": np.int32(source.number)}
    if "date" not in source.fields:
        source.constants["date"] = _day_of_table(source, source.constants.get("date"))


def refuse_nothing_left(
    sources: Sequence[OptionTable], losses: Losses, cause: str, why: str = ""
) -> NoReturn:
    """Say where all the quotes went."""
    read = losses.totals["read"]
    other = min((name for source in sources for name in source.others), default="")
    empty = "there are no rows of data" + " outside reading.skip_rows" * bool(sources[0].reading.skip_rows)
    cause += f"; removed: {describe_losses(losses.totals)}" if read else f"; {empty}"
    if other and losses.totals["other_underlying"] == read:
        advice = f"to read those of {other}, give --underlying {other} or"
        origin_of(sources).refuse("no_quotes", cause, advice, {"reading.underlyings": [other]})
    origin_of(sources).refuse("no_quotes", cause, why)


def _blocks(source: OptionTable, columns: list[str]) -> Iterator[Block]:
    """Yield the table's rows, but for those that reading.skip_rows passes over."""
    table = source.table
    count = 0
    skipped = {name: values for name, values in source.reading.skip_rows.items() if table.has(name)}
    for block in table.blocks([*columns, *skipped]):
        for name, values in skipped.items():
            count += (is_skipped := is_one_of(block, name, *values)).sum()
            block = block.take(~is_skipped)
        if len(block):
            yield block
    if count:
        source.note(f"rows passed over by reading.skip_rows: {count:,}")


def _day_of_table(source: OptionTable, in_titles: Any) -> Dates:
    name = PurePath(source.table.member or source.table.path).name
    reading = source.reading
    if not (day := _date_in(name, reading.date_in_name) or reading.quote_date or in_titles):
        cause = "does not say which day its quotes are of"
        cause += f", and its name has no date like {reading.date_in_name}" if reading.date_in_name else ""
        choices = [{"reading.date_in_name": codes} for codes in _USUAL_CODES if _date_in(name, codes)][:1]
        advice = "map its column (--column date=NAME), give the day as reading.quote_date (--quote-date "
        advice += "YYYY-MM-DD), or read it from the name with" + ("" if choices else " reading.date_in_name")
        source.table.refuse("no_quote_date", cause, advice, *choices)
    return as_days(day)


def _date_in(name: str, codes: str) -> datetime | None:
    pattern = re.sub("%.", lambda code: _DATE_CODES.get(code[0], r"\w+?"), re.escape(codes))
    for text in re.findall(rf"(?<!\d){pattern}(?!\d)", name) if codes else ():
        with suppress(ValueError, re.error):
            return datetime.strptime(text, codes)
    return None


def _contracts(block: Block, columns: dict[str, str]) -> dict[str, Any]:
    """Read each quote's root, and all else that its symbol says."""

    def contract(cell: str) -> terms.Contract:
        if not (found := terms.parse_symbol(clean(cell))):
            raise ValueError("is not an OCC symbol, such as SPXW220729C03700000")
        return found

    if "symbol" in columns:
        contracts = block.convert(columns["symbol"], contract, _CONTRACT)
        fields = {name: contracts[name] for name in ("expiry", "put", "strike")}
        return fields | {"root": pd.Categorical(contracts["root"])}
    if "root" not in columns:
        return {"root": pd.Categorical([""]).repeat(len(block))}
    cells, codes = block.distinct(columns["root"], prefix=8)
    matches = (re.match(r"[\^$.]?([A-Z]{1,6})", word(cell).upper()) for cell in cells)
    return {"root": pd.Categorical([match[1] if match else "" for match in matches])[codes]}


def _is_ours(quotes: dict[str, Any], block: Block, columns: dict[str, str], source: OptionTable) -> Mask:
    if (ours := LAYOUTS[source.layout].is_ours(block, columns, source)) is not None:
        return ours
    wanted = [terms.ticker(clean(name)) for name in source.reading.underlyings]
    if column := columns.get("underlying"):
        cells, codes = block.distinct(column)
        names = pd.Categorical([terms.ticker(clean(cell)) for cell in cells])[codes]
        _refuse_rows(block, names == "", column, "is missing")
        ours = names.isin(wanted)
        source.roots.update(set(wanted) & set(names.categories))
    else:
        names = quotes["root"]
        ours = (quotes["date"] < terms.ROOTS_NAME_UNDERLYING_FROM) | names.isin(["", *wanted])
    source.others.update(names[~ours][:1])
    return ours


def _fill(quotes: dict[str, Any], block: Block, columns: dict[str, str], source: OptionTable) -> None:
    """Fill in the remaining fields, and a mask for each of READING_STEPS that applies."""
    calendar = source.profile.exchange
    settlement = source.profile.settlement
    if "symbol" not in columns:
        if "kind" in columns:
            quotes["put"] = _is_put(block, columns["kind"], source)
        quotes["strike"] = _strikes(block, columns["strike"], source)
        quotes["expiry"] = _expiries(block, columns["expiry"], source)
    for name in NUMBERS:
        missing = quotes.get(name, np.full(len(block), np.nan))
        quotes[name] = vendor_numbers(block, columns[name]) if name in columns else missing
    quotes |= {name: block.numbers(columns[name], percent=0.01) for name in RATES if name in columns}
    if "exercise" in columns:
        quotes["exercise"] = block.text(columns["exercise"])
        source.styles.update(quotes["exercise"])
    quotes["spot"] = np.abs(quotes["spot"])  # the sign marks an average of bid and ask
    for name in ("implied_vol", "spot", "forward"):
        quotes[name][quotes[name] <= 0] = np.nan
    quotes["am"] = settlement_flags(block, columns.get("settlement") if settlement == "us" else None)
    quotes["not_standard"] = quotes["root"].isin([root.upper() for root in source.reading.excluded_roots])
    quotes["false_expiry"] = has_false_expiry(quotes["root"], quotes["date"], quotes["expiry"])
    LAYOUTS[source.layout].correct(quotes, block, columns, source)

    listed = quotes["expiry"]
    root = quotes["root"]
    is_unknown = quotes["am"] < 0
    quotes["expiry"] = calendar.session_on_or_before(listed)
    quotes["am"] = (quotes["am"] == 1) | (settlement == "open")
    quotes["to_saturday"] = (listed - quotes["expiry"]).astype(np.int8) * (weekday(listed) == 5)
    if settlement == "us" and is_unknown.any():
        # An OCC symbol's root is exact, so it also tells shares and funds, which settle at the close.
        is_am_root = root.isin(terms.AM_ROOTS) if "symbol" in columns else ~root.isin(terms.PM_ROOTS)
        quotes["am"] |= is_unknown & is_am_root & terms.is_monthly(quotes["expiry"], calendar)


def _is_put(block: Block, column: str, source: OptionTable) -> Mask:
    kinds = terms.KINDS | {word(label): terms.KINDS[kind] for kind, label in source.reading.kinds.items()}
    flags = block.convert(column, lambda cell: kinds.get(word(cell), -1), np.int8)
    advice = "name the words for call and put in reading.kinds (--kind call=LABEL), or "
    _refuse_rows(block, flags < 0, column, "is not C, P, call or put", advice)
    return flags == 1


def _strikes(block: Block, column: str, source: OptionTable) -> Floats:
    strikes = vendor_numbers(block, column)
    scale = source.reading.strike_scale
    _refuse_rows(block, ~(strikes > 0), column, "is missing or not positive")
    if isinstance(scale, str):
        # Another index may stand at any level, so there only OptionMetrics' own column is scaled.
        is_scaled = column == "strike_price" and source.layout == "opprcd"
        if limit := source.profile.provisions.strike_limit:
            is_scaled = bool(np.median(strikes) >= limit)
        scale = 1000 if is_scaled else 1
    if scale != 1:
        source.note(f"strikes divided by {scale:g}")
    return strikes / scale


def _expiries(block: Block, column: str, source: OptionTable) -> Dates:
    rule = source.reading.expiry_rule
    example = {"reading.expiry_rule": "third Wednesday"}
    is_month = block.convert(column, lambda cell: bool(_MONTH.fullmatch(word(cell))), bool)
    advice = "say on which day its options expire, such as"
    block.refuse(is_month & (not rule), column, "is a month, and not a day", advice, example)
    dates = source.dates(block, column, monthly=bool(rule))
    return np.where(is_month, terms.day_of_month(dates, rule), dates) if rule else dates


def _refuse_rows(block: Block, bad: Mask, column: str, cause: str, advice: str = "") -> None:
    """Refuse any bad row, and name the setting that passes over all of their like."""
    if bad.any():
        skip = {"reading.skip_rows": {block.table.label(column): sorted(set(block.text(column)[bad]))[:20]}}
        block.refuse(bad, column, cause, f"{advice}pass over rows that are not options with", skip)
