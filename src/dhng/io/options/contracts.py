"""Reading which contract each row quotes: its underlying, kind, strike, expiry, settlement and exercise."""

import re
from typing import Any

import numpy as np
import pandas as pd

from dhng.arrays import Floats, Mask
from dhng.calendar import Dates, as_days, weekday
from dhng.checks import quote_terms as terms
from dhng.checks.quote_maturity import day_of_month, is_monthly
from dhng.io.formats.numerals import clean
from dhng.io.formats.table import Block
from dhng.io.options.cells import read_symbols, vendor_numbers, word
from dhng.io.options.layout import CONTRACT_FIELDS, Columns, Quotes
from dhng.io.options.tables import OptionTable
from dhng.settings.market import PAPER_MARKET

_MONTH = re.compile(r"(19|20)\d\d([-/]\d\d?|\.?\d\d)|\d\d?[-/.]\d{4}|[a-z]{3,9}[-/. ]*(\d{4}|\d\d)")
_SATURDAY = 5
_THOUSANDTHS = 1000
_STRIKE_ROUNDING = 0.006
_MOST_LABELS = 20  # in a remedy


def read_names(block: Block, columns: Columns, source: OptionTable, dates: Dates) -> Quotes:
    """Read each row's `root` and `underlying`, which are "" if unknown, and all that its symbol says."""
    quotes: Quotes = {"root": pd.Categorical([""]).repeat(len(block))}
    if column := columns.get("symbol") or columns.get("root"):
        symbols = read_symbols(block, column)
        if "symbol" in columns and not columns.keys() >= CONTRACT_FIELDS:
            block.refuse(
                np.isnat(symbols.expiry), column, "is not an OCC symbol, such as SPXW220729C03700000"
            )
        quotes["root"] = symbols.root
        quotes |= {"expiry": symbols.expiry, "put": symbols.put, "strike": symbols.strike}
    if column := columns.get("underlying"):
        cells, codes = block.distinct(column)
        quotes["underlying"] = pd.Categorical([terms.ticker(word(cell)) for cell in cells])[codes]
    else:
        quotes["underlying"] = quotes["root"]
        is_old = dates < terms.ROOTS_NAME_UNDERLYING_FROM
        if is_old.any():
            roots = quotes["root"].set_categories(quotes["root"].categories.union([""]))
            quotes["underlying"] = pd.Series(roots).mask(is_old, "").array
    return quotes


def is_on_underlying(quotes: Quotes, block: Block, columns: Columns, source: OptionTable) -> Mask:
    """Find the options on `reading.underlyings`, and those that name none. Note the others' names."""
    names = quotes["underlying"]
    if "underlying" in columns:
        _refuse_rows(block, names == "", columns["underlying"], "is missing", columns)
    wanted = names.isin(["", *(terms.ticker(clean(name)) for name in source.reading.underlyings)])
    source.others.update(names[~wanted].unique())
    return wanted


def read_terms(quotes: Quotes, block: Block, columns: Columns, source: OptionTable) -> None:
    """Set `put`, `strike` and the listed `expiry` from their columns, or else from the symbols.

    A column that contradicts the symbols is refused. What neither gives is NaN.
    """
    stated: Quotes = {}
    if "kind" in columns:
        stated["put"] = _puts(block, columns, source)
    elif len(source.by_side) == 2:
        stated["put"] = np.full(len(block), float(columns is source.by_side["p"]))
    if "strike" in columns:
        stated["strike"] = _strikes(quotes, block, columns, source)
    if "expiry" in columns:
        stated["expiry"] = _expiries(block, columns["expiry"], source)
    if "expiry" in quotes:
        _check_symbols(quotes, stated, block, columns, source)
    quotes.setdefault("put", np.full(len(block), np.nan))
    quotes.setdefault("expiry", np.full(len(block), "NaT", "datetime64[D]"))
    quotes |= stated


def settle(quotes: Quotes, source: OptionTable) -> None:
    """Move `expiry` to the day of settlement, set `to_saturday`, and decide `am` where it is not given."""
    calendar = source.market.exchange
    has_expiry = ~np.isnat(quotes["expiry"])
    listed = as_days(np.where(has_expiry, quotes["expiry"], quotes["date"]))
    expiry = calendar.session_on_or_before(listed)
    quotes["expiry"] = np.where(has_expiry, expiry, quotes["expiry"])
    quotes["to_saturday"] = np.where(weekday(listed) == _SATURDAY, (listed - expiry).astype(np.int8), 0)
    is_unknown = (quotes["am"] < 0) & has_expiry
    quotes["am"] = quotes["am"] == 1
    if source.market.settlement == "open":
        quotes["am"] |= is_unknown
    elif source.market.settlement == "us" and is_unknown.any():
        holidays = PAPER_MARKET.exchange if source.may_be_us else calendar
        quotes["am"] |= is_unknown & _is_am_root(quotes, source) & is_monthly(expiry, holidays)


def is_american(quotes: Quotes, block: Block, columns: Columns, source: OptionTable) -> Mask:
    """Find the American options, by their stated style or else by their US underlying, and note its name."""
    names = quotes["underlying"]
    american = np.zeros(len(block), bool)
    if source.reading.as_european:
        return american
    if source.may_be_us:
        shares = [name for name in names.categories if name.isalpha() and name not in terms.EUROPEAN_ROOTS]
        american = names.isin(shares)
    if "exercise" in columns:
        initials = block.convert(columns["exercise"], lambda cell: word(cell)[:1], "U1")
        block.refuse(~np.isin(initials, ("a", "e", "")), columns["exercise"], "is not American or European")
        american = (initials == "a") | (american & (initials != "e"))
    source.american.update(names[american].unique())
    return american


def check_skipped(block: Block, is_skipped: Mask, column: str, source: OptionTable) -> None:
    """Refuse to pass over rows that seem to be all the calls or all the puts, under an unknown label."""
    columns = source.by_side["c"]
    if "kind" not in columns or block.table.position(columns["kind"]) != block.table.position(column):
        return
    puts = _known_puts(block, column, source)
    if len({0, 1} & set(np.unique(puts))) < 2:
        cause = "has a strike, but reading.skip_rows passes over it and leaves options of one kind only"
        _refuse_labels(block, is_skipped & _is_unknown_option(block, puts, columns), column, cause)


def _is_am_root(quotes: Quotes, source: OptionTable) -> Mask:
    """Find the options that settle at the open if they expire on a third Friday."""
    names = quotes["underlying"]
    opens = names.isin(terms.AM_ROOTS)
    # A mere list of contracts that names no index settles at the close, as in `Fit.price`.
    is_market_data = source.layout != "book" or "bid" in source.fields
    if source.is_described and is_market_data:
        # In the US, any other name is that of a share, a fund or an index that settles at the close.
        opens |= (names == "") | (not source.may_be_us)
    return opens & ~quotes["root"].isin(list(terms.PM_ROOTS))


def _check_symbols(
    by_symbol: Quotes, stated: Quotes, block: Block, columns: Columns, source: OptionTable
) -> None:
    def refuse(differs: Mask, field: str, says: Any, advice: str = "") -> None:
        column = columns.get("symbol") or columns["root"]
        cause = f"contradicts {block.table.label(columns[field])}, which is {says}"
        advice += "correct or remove one of the two columns"
        block.refuse(differs, column, cause, advice, code="symbol_conflict")

    if "expiry" in stated:
        # A Saturday and the session before it are one expiry.
        calendar = source.market.exchange
        differs = (by_symbol["expiry"] != stated["expiry"]) & calendar.covers(by_symbol["expiry"])
        in_symbol = calendar.session_on_or_before(by_symbol["expiry"][differs])
        differs[differs] = in_symbol != calendar.session_on_or_before(stated["expiry"][differs])
        if differs.any():
            refuse(differs, "expiry", stated["expiry"][differs][0])
    if "kind" in columns and (differs := np.abs(by_symbol["put"] - stated["put"]) > 0).any():
        refuse(differs, "kind", block.text(columns["kind"])[differs][0])
    if "strike" in stated:
        differs = np.abs(by_symbol["strike"] - stated["strike"]) > _STRIKE_ROUNDING
        if differs.any():
            advice = "if the strikes were multiplied, set reading.strike_scale (--strike-scale); otherwise "
            refuse(differs, "strike", f"read as {stated['strike'][differs][0]:g}", advice)


def _puts(block: Block, columns: Columns, source: OptionTable) -> Floats:
    column = columns["kind"]
    puts = _known_puts(block, column, source)
    if np.isnan(puts).any():
        is_option = _is_unknown_option(block, puts, columns)
        _refuse_labels(block, is_option, column, "is not C, P, call or put")
        _refuse_rows(block, np.isnan(puts), column, "is not C, P, call or put", columns)
    return puts


def _known_puts(block: Block, column: str, source: OptionTable) -> Floats:
    """Read 1 for a put, 0 for a call, and NaN for any other label."""
    kinds = terms.KINDS | {word(label): terms.KINDS[kind] for kind, label in source.reading.kinds.items()}
    return block.convert(column, lambda cell: kinds.get(word(cell), np.nan), float)


def _is_unknown_option(block: Block, puts: Floats, columns: Columns) -> Mask:
    """Find the rows that have a strike, and a label that is neither the call's nor the put's."""
    return np.isnan(puts) & _has_strike(block, columns) & (block.text(columns["kind"]) != "")


def _refuse_labels(block: Block, is_unknown: Mask, column: str, cause: str) -> None:
    """Refuse unknown words for call and put. One such as CAL or PE shows its meaning by its first letter."""
    labels = sorted(set(block.text(column)[is_unknown]))
    kinds = {}
    for kind in ("call", "put"):
        alike = [label for label in labels if word(label).startswith(kind[0])]
        if len(alike) == 1:
            kinds[kind] = alike[0]
    advice = "name the words for call and put (--kind call=LABEL) with"
    choice = {"reading.kinds": kinds or {"call": "LABEL", "put": "LABEL"}}
    block.refuse(is_unknown, column, cause, advice, choice)


def _strikes(quotes: Quotes, block: Block, columns: Columns, source: OptionTable) -> Floats:
    column = columns["strike"]
    strikes = vendor_numbers(block, column)
    by_symbol = quotes.get("strike", np.nan)
    is_bad = ~(strikes > 0) & np.isnan(by_symbol)
    block.refuse(is_bad, column, "is missing or not positive", "correct the cell, or remove its row")
    scale = source.reading.strike_scale
    if block.table.has("forward_source"):  # a command printed this table, with its strikes in points
        scale = 1
    elif isinstance(scale, str):
        scale = _THOUSANDTHS if _is_in_thousandths(strikes, quotes, column, source) else 1
    if scale != 1:
        source.note(f"strikes divided by {scale:g}")
    return np.where(strikes > 0, strikes / scale, by_symbol)


def _is_in_thousandths(strikes: Floats, quotes: Quotes, column: str, source: OptionTable) -> bool:
    limit = source.market.support.strike_limit
    if not limit or not source.is_described:
        # Another index may stand at any level, so only OptionMetrics' own column is scaled.
        return column == "strike_price" and source.layout == "opprcd"
    is_level_as_high = (np.fmax(quotes["spot"], quotes["forward"]) >= limit / 2).any()
    return bool(np.median(np.nan_to_num(strikes)) >= limit and not is_level_as_high)


def _expiries(block: Block, column: str, source: OptionTable) -> Dates:
    rule = source.reading.expiry_rule
    is_month = block.convert(column, lambda cell: bool(_MONTH.fullmatch(word(cell))), bool)
    if not rule:
        advice = "say on which day its options expire, such as"
        example = {"reading.expiry_rule": "third Wednesday"}
        block.refuse(is_month, column, "is a month, and not a day", advice, example)
        return source.dates(block, column)
    dates = source.dates(block, column, monthly=True)
    return np.where(is_month, day_of_month(dates, rule), dates)


def _has_strike(block: Block, columns: Columns) -> Mask:
    """Find the rows that are options, as opposed to futures, totals and the like."""
    if "strike" not in columns:
        return np.ones(len(block), bool)
    return block.convert(columns["strike"], lambda cell: bool(re.fullmatch("[^-]*[1-9].*", cell)), bool)


def _refuse_rows(block: Block, is_bad: Mask, column: str, cause: str, columns: Columns) -> None:
    """Refuse any bad row. Offer to pass over all such rows only if none of them is an option."""
    if not is_bad.any():
        return
    if (is_bad & _has_strike(block, columns)).any():
        block.refuse(is_bad, column, cause, "correct the cell, as its row has a strike")
    labels = sorted(set(block.text(column)[is_bad]))[:_MOST_LABELS]
    choice = {"reading.skip_rows": {block.table.label(column): labels}}
    block.refuse(is_bad, column, cause, "pass over rows that are not options with", choice)
