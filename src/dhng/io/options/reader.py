"""Reading a table of any layout, from a file or a frame, into one form of quote."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NoReturn

import numpy as np
import pandas as pd

from dhng.checks import quote_terms as terms
from dhng.checks.quote_losses import Losses, describe_losses
from dhng.errors import name_some
from dhng.io.formats.table import Block
from dhng.io.options import contracts
from dhng.io.options.cells import is_one_of, settlement_flags, stamp_seconds, time_seconds, vendor_numbers
from dhng.io.options.layout import Columns, Quotes
from dhng.io.options.recognition import LAYOUTS
from dhng.io.options.tables import OptionTable, origin_of
from dhng.io.vendors.cboe_options import has_false_expiry
from dhng.settings.options import ReadingSettings

NUMBERS = ("bid", "ask", "volume", "open_interest", "implied_vol", "spot", "forward")  # NaN if not given
RATES = ("rate", "discount", "dividend")  # passed on only by the tables that have them
_READING_STEPS = ("not_standard", "false_expiry", "before_close")


def read_quotes(source: OptionTable, losses: Losses) -> Iterator[pd.DataFrame]:
    """Yield the table's plain options on the underlying, in blocks, and count the others as `losses`.

    `read_headers` must come first. Besides date, root, strike and NUMBERS, the columns are:

    expiry       the day of settlement, or NaT if only `days` is given
    put          1 for a put, 0 for a call, and NaN if only a volatility is given
    am           whether it settles at the open
    american     whether it may be exercised early
    to_saturday  the days from the settlement to an expiry that is listed on a Saturday
    source, line the table's number, and the row in it

    RATES, days, years, index_close and time (in seconds) are there if the table has them.
    """
    layout = LAYOUTS[source.layout]
    for block in _blocks(source):
        shared = _read_shared(block, source)
        source.count_rows(shared["date"])
        for columns in source.by_side.values():
            quotes = shared | contracts.read_names(block, columns, source, shared["date"])
            losses.count("read", quotes)
            is_wanted = layout.is_wanted(block, columns, source)
            if is_wanted is None:
                is_wanted = contracts.is_on_underlying(quotes, block, columns, source)
            if not losses.remove(quotes, other_underlying=~is_wanted).any():
                continue
            if not is_wanted.all():
                quotes = {name: values[is_wanted] for name, values in quotes.items()}
            _read_rest(quotes, block.take(is_wanted), columns, source)
            failing = {step: quotes.pop(step) for step in _READING_STEPS if step in quotes}
            yield losses.drop(pd.DataFrame(quotes, copy=False), **failing)


def read_one_underlying(sources: Sequence[OptionTable], losses: Losses) -> Iterator[pd.DataFrame]:
    """Yield the quotes of all the tables. If none is on the S&P 500, they may be on one other underlying.

    That is taken without being named, unless it is in the US and does not follow the S&P 500: such options
    are too easily given to a model of the wrong index.
    """
    for source in sources:
        yield from read_quotes(source, losses)
    is_default = sources[0].reading.underlyings == ReadingSettings().underlyings
    if not is_default or losses.totals["other_underlying"] < losses.totals["read"]:
        return
    others = {name for source in sources for name in source.others}
    indices = set(map(terms.underlying_of, others))
    unlikely = {name for name in indices if name.isalpha() and name not in terms.ON_SP500}
    if len(indices) != 1 or (unlikely and sources[0].may_be_us):
        return
    losses.totals.clear()
    for source in sources:
        source.reading = replace(source.reading, underlyings=tuple(sorted(others)))
        yield from read_quotes(source, losses)


def refuse_american(sources: Sequence[OptionTable]) -> None:
    """Refuse the tables that were found to hold American options."""
    if not (holding := [source for source in sources if source.american]):
        return
    names = sorted({name for source in holding for name in source.american} - {""})
    which = f"options on {name_some(names)}" if names else "some options"
    cause = (
        f"{which} are American, by their exercise style or as they are on no known US index, and the right "
        "to exercise early would be taken for volatility"
    )
    advice = "to take them as European all the same, say"
    origin_of(holding).refuse("american", cause, advice, {"reading.as_european": True})


def refuse_nothing_left(
    sources: Sequence[OptionTable], losses: Losses, cause: str, advice: str = ""
) -> NoReturn:
    """Say where all the quotes went."""
    read = losses.totals["read"]
    if read:
        cause += f"; removed: {describe_losses(losses.totals)}"
    elif sources[0].reading.skip_rows:
        cause += "; there are no rows of data outside reading.skip_rows"
    else:
        cause += "; there are no rows of data"
    others = sorted({name for source in sources for name in source.others})
    if others and losses.totals["other_underlying"] == read:
        index = terms.underlying_of(others[0])
        roots = [name for name in others if terms.underlying_of(name) == index]
        flags = " ".join(f"--underlying {root}" for root in roots)
        cause = f"has options only on {name_some(others)}"
        advice = f"if the model is of {index}, give {flags} or"
        origin_of(sources).refuse("no_quotes", cause, advice, {"reading.underlyings": roots})
    origin_of(sources).refuse("no_quotes", cause, advice)


def _blocks(source: OptionTable) -> Iterator[Block]:
    """Yield the table's rows, but for those that reading.skip_rows passes over."""
    table = source.table
    names = [name for columns in source.by_side.values() for name in columns.values()]
    skipped = {name: values for name, values in source.reading.skip_rows.items() if table.has(name)}
    count = 0
    for block in table.blocks([*names, *skipped]):
        for name, values in skipped.items():
            is_skipped = is_one_of(block, name, *values)
            contracts.check_skipped(block, is_skipped, name, source)
            count += is_skipped.sum()
            block = block.take(~is_skipped)
        if len(block):
            yield block
    if count:
        source.note(f"rows passed over by reading.skip_rows: {count:,}")


def _read_shared(block: Block, source: OptionTable) -> Quotes:
    """Read the fields that a call and a put on one row have in common."""
    columns = source.by_side["c"]
    shared = {name: np.full(len(block), value) for name, value in source.constants.items()}
    shared["line"] = block.lines
    times = None
    if "date" in columns:
        shared["date"] = source.dates(block, columns["date"])
        times = block.convert(columns["date"], stamp_seconds, float)
    if "time" in columns:
        times = block.convert(columns["time"], time_seconds, float)
    if times is not None and not np.isnan(times).all():
        shared["time"] = times
    return shared


def _read_rest(quotes: Quotes, block: Block, columns: Columns, source: OptionTable) -> None:
    """Fill in the remaining fields, and a mask for each of _READING_STEPS that applies."""
    for name in NUMBERS:
        if name in columns:
            quotes[name] = vendor_numbers(block, columns[name])
        elif name not in quotes:
            quotes[name] = np.full(len(block), np.nan)
    quotes["spot"] = np.abs(quotes["spot"])  # the sign marks an average of bid and ask
    for name in ("implied_vol", "spot", "forward"):
        quotes[name][quotes[name] <= 0] = np.nan
    quotes |= {name: block.numbers(columns[name], percent=0.01) for name in RATES if name in columns}
    if "days" in columns:
        quotes["days"] = block.numbers(columns["days"], required=not {"expiry", "symbol"} & columns.keys())
    if "years" in columns:
        quotes["years"] = block.numbers(columns["years"])
    contracts.read_terms(quotes, block, columns, source)
    quotes["am"] = settlement_flags(block, columns.get("settlement"))
    quotes["american"] = contracts.is_american(quotes, block, columns, source)
    quotes["not_standard"] = quotes["root"].isin([root.upper() for root in source.reading.excluded_roots])
    quotes["false_expiry"] = has_false_expiry(quotes["root"], quotes["date"], quotes["expiry"])
    LAYOUTS[source.layout].correct(quotes, block, columns, source)
    contracts.settle(quotes, source)
    del quotes["underlying"]
