"""Implied-volatility surfaces: a vendor's volatilities on a grid of strikes and maturities."""

from collections.abc import Iterator, Mapping

import numpy as np
import pandas as pd

from dhng.arrays import Floats
from dhng.checks.calendar import Dates
from dhng.checks.quote_checks import is_plausible, vols_as_decimals
from dhng.errors import InputError
from dhng.io.formats.tables import Block
from dhng.io.options.attrition import Attrition, tally_of
from dhng.io.options.conventions import CALENDAR_DAYS
from dhng.io.options.inputs import Input
from dhng.io.options.layouts import surface_columns
from dhng.io.options.quotes import dates_of, vendor_numbers
from dhng.model.parameters import TRADING_DAYS
from dhng.panel.forwards import Forwards
from dhng.panel.selection import Scope
from dhng.pricing.black import black_delta

POINT_COLUMNS = ["date", "strike", "forward", "days", "years", "dtm", "delta", "implied_vol"]
_LONGEST_DTM = 3650


def read_surface(source: Input, scope: Scope, attrition: Attrition) -> Iterator[pd.DataFrame]:
    """The points within the selection's maturities and deltas, as POINT_COLUMNS."""
    table, forwards = source.table, scope.forwards({})
    columns = surface_columns(table, source.layout)
    if "forward" not in columns and "total_return" not in scope.market:
        raise InputError(
            f"{table.name}: has no column forward, and the market has no total return from which to take a "
            "dividend yield; add either"
        )
    for block in table.blocks(columns.values()):
        dates = dates_of(block, columns["date"], scope.profile.exchange)
        source.saw(dates)
        tally = tally_of(dates, source.number)
        attrition.count("read", tally)
        points, failing = _points(block, columns, dates, source, scope, forwards)
        yield points[attrition.remove(tally, **failing)].assign(source=source.number)


def _points(
    block: Block, columns: Mapping[str, str], dates: Dates, source: Input, scope: Scope, forwards: Forwards
) -> tuple[pd.DataFrame, dict[str, np.ndarray]]:
    settings, calendar = scope.selection, scope.profile.exchange

    def numbers(field: str) -> Floats:
        values = vendor_numbers(block, columns[field])
        return np.where(values > 0, values, np.nan)

    if "dtm" in columns:
        length = block.numbers(columns["dtm"], required=True)
    elif "years" in columns:
        length = CALENDAR_DAYS * block.numbers(columns["years"], required=True)
    else:
        length = (dates_of(block, columns["expiry"], calendar) - dates).astype(float)
    dtm = np.rint(length.clip(0, _LONGEST_DTM)).astype(np.int64)
    if "days" in columns:
        days = block.numbers(columns["days"], required=True).astype(np.int64)
    else:
        days = calendar.trading_days(dates, dates + dtm)
    close = forwards.close(dates)
    forward = numbers("forward") if "forward" in columns else forwards.carried(dates, days)
    if "strike" in columns:
        strike = numbers("strike")
    else:
        strike = close * np.exp(block.numbers(columns["log_strike_over_spot"], required=True))
    quoted_years = numbers("years") if "years" in columns else length.clip(0) / CALENDAR_DAYS
    total_vol = vols_as_decimals(numbers("implied_vol"), source.table.name) * np.sqrt(quoted_years)
    years = days / TRADING_DAYS if settings.year_fraction == "trading" else length / CALENDAR_DAYS
    with np.errstate(divide="ignore", invalid="ignore"):  # at no maturity, which is dropped below
        implied_vol, delta = total_vol / np.sqrt(years), black_delta(strike / forward, total_vol)
    failing = {
        "outside_sample": ~scope.in_sample(dates),
        "closed_day": ~calendar.is_session(dates),
        "no_market_data": np.isnan(close),
        "strike_range": np.abs(np.log(strike / close)) > np.log(settings.strike_ratio),
        "maturity": (dtm < settings.min_dtm) | (dtm > settings.max_dtm) | (days < 1),
        "no_forward": np.isnan(forward),
        "no_implied_vol": ~is_plausible(implied_vol) | np.isnan(strike),
        "delta": (delta < settings.min_delta) | (delta > settings.max_delta),
    }
    if "secid" in columns:
        failing["other_underlying"] = block.numbers(columns["secid"], required=True) != source.reading.secid
    if "kind" in columns:  # there is a surface of calls and one of puts; as with quotes, each gives its half
        is_put = block.convert(columns["kind"], lambda cell: cell.strip().lower().startswith("p"), bool)
        failing["in_the_money"] = (is_put != (strike < forward)) & ~np.isnan(strike)
    values = (dates.astype("datetime64[ns]"), strike, forward, days, years, dtm, delta, implied_vol)
    return pd.DataFrame(dict(zip(POINT_COLUMNS, values, strict=True))), failing
