"""A frame of quotes as a fit or a smile needs it. It passes the reader and the checks that files do."""

from typing import Any, NoReturn

import numpy as np
import pandas as pd

from dhng.arrays import Floats
from dhng.calendar import ONE_DAY, Calendar
from dhng.checks import quote_cleaning as cleaning
from dhng.checks.dates import name_span
from dhng.checks.findings import Origin
from dhng.checks.quote_contradictions import warn_of_doubts
from dhng.checks.quote_losses import Losses
from dhng.checks.quote_maturity import agreed_days, countable_sessions, describe_calendar_end
from dhng.errors import InputError
from dhng.io.options.headers import read_headers
from dhng.io.options.reader import read_one_underlying, refuse_american, refuse_nothing_left
from dhng.io.options.tables import ANY_WEEKDAY, OptionTable
from dhng.io.options.tidy import open_frame
from dhng.model.limits import MAX_DAYS
from dhng.model.parameters import TRADING_DAYS
from dhng.panel.forwards import stated_years, with_forwards, with_implied_vols
from dhng.settings.config import DEFAULTS, Config
from dhng.settings.market import MarketSettings

COLUMNS = [
    "date",
    "expiry",
    "kind",
    "strike",
    "days",
    "years",
    "spot",
    "forward",
    "discount",
    "forward_source",
    "bid",
    "ask",
    "volume",
    "implied_vol",
]

_STRIKE_RATIO = 50  # wider than the selection's, as a smile shows every strike
_CLOSE_RATIO = 2  # strikes this far from the close are on another scale, such as moneyness
_SATURDAY = 5


def checked_quotes(
    options: pd.DataFrame,
    rates: pd.Series,
    calendar: Calendar | None = None,
    after: pd.Timestamp | None = None,
    dividend: float | None = None,
    name: str = "options",
    one_side: bool = False,
    year_days: int = TRADING_DAYS,
) -> pd.DataFrame:
    """Return the usable quotes as COLUMNS, by date, days and strike, and warn of each kind left out.

    rates      annual, on every date that may have quotes
    calendar   counts the days to expiry; without one, the dates of `rates` do, and weekdays after them
    after      quotes up to this day have been used already, and are passed over
    dividend   the annual yield for quotes that have a spot and nothing better
    one_side   leaves out quotes in the money wherever both sides are quoted, as they repeat the others
    year_days  the model's trading days in a year, for quotes that have no `years`
    """
    if not isinstance(options, pd.DataFrame):
        raise InputError(f"{name} must be a pandas DataFrame of quotes; dhng.read_options reads a file")
    if options.empty:
        return pd.DataFrame(columns=COLUMNS)
    dates = pd.DatetimeIndex(rates.index)
    market = MarketSettings(calendar=exchange_code(calendar, dates))
    source = open_frame(options, name, Config(reading=options.attrs.get("reading", {}), market=market))
    origin = source.table
    losses = Losses(row_name=origin.unit)
    quotes = read_all(source, losses)
    earlier = None
    if after is not None:
        earlier = cleaning.last_day(quotes[quotes["date"] <= after])
        quotes = quotes[quotes["date"] > after]
        if quotes.empty:
            return pd.DataFrame(columns=COLUMNS)

    quotes = losses.drop(quotes, **_without_return(quotes["date"], dates, calendar, origin))
    quotes = _with_maturities(quotes, losses, origin, dates, calendar)
    quotes = quotes.assign(years=stated_years(quotes, quotes["days"] / year_days, origin))
    faults = cleaning.price_faults(quotes)
    # A stated volatility stands in for the price only on a day without prices, as conventions differ.
    needs_no_price = quotes["implied_vol"].notna() & ~cleaning.on_a_day_with(quotes, ~faults["no_price"])
    quotes = losses.drop(quotes, **{step: fails & ~needs_no_price for step, fails in faults.items()})
    quotes = cleaning.cleaned_chains(quotes, losses, earlier)
    quotes = losses.drop(quotes, volume=quotes["is_stale"])
    quotes = _with_usable_forwards(with_market(quotes, rates, dividend), losses, origin)
    if one_side:
        quotes = quotes[~(cleaning.is_in_the_money(quotes, quotes["forward"]) & quotes["parity"].notna())]
    quotes = with_implied_vols(quotes, origin)
    quotes = losses.drop(quotes, no_implied_vol=quotes["implied_vol"].isna())
    losses.warn(
        origin,
        no_market_data=f"the returns run {name_span(dates)}",
        beyond_calendar=describe_calendar_end(source.market.exchange),
    )
    warn_of_doubts(quotes, origin)
    return _labelled(quotes, options.index)


def exchange_code(calendar: Calendar | None, dates: pd.DatetimeIndex) -> str:
    """Name the exchange, or where it is unknown a calendar without holidays that has these dates."""
    if calendar:
        return calendar.code
    return "24/7" if (dates.day_of_week >= _SATURDAY).any() else ANY_WEEKDAY


def read_all(source: OptionTable, losses: Losses) -> pd.DataFrame:
    """Read a table's European options on one underlying, in the order of its rows."""
    read_headers([source])
    blocks = [block for block in read_one_underlying([source], losses) if len(block)]
    if not blocks:
        refuse_nothing_left([source], losses, "has no options that can be used")
    refuse_american([source])
    quotes = pd.concat(blocks, ignore_index=True)
    return quotes.astype({"date": "datetime64[ns]", "expiry": "datetime64[ns]"})


def trading_days(
    quotes: pd.DataFrame, origin: Origin, dates: pd.DatetimeIndex, calendar: Calendar | None
) -> Floats:
    """Return the trading days to expiry, as stated or counted, and NaN where they are unknown.

    Without a calendar, the market's `dates` are counted.
    """
    stated = quotes["days"].to_numpy() if "days" in quotes else np.full(len(quotes), np.nan)
    if calendar:
        sessions = countable_sessions(calendar, quotes["date"], quotes["expiry"], quotes["am"].to_numpy())
    else:
        sessions = _sessions_by_returns(quotes, dates)
        # Later holidays are unknown, so there the user's count is the better one.
        sessions[(quotes["expiry"] > dates[-1]).to_numpy() & ~np.isnan(stated)] = np.nan
    calendar_days = ((quotes["expiry"] - quotes["date"]) / ONE_DAY).to_numpy()
    return agreed_days(stated, sessions, calendar_days, origin)


def _without_return(
    quoted: pd.Series, dates: pd.Index, calendar: Calendar | None, origin: Origin
) -> dict[str, pd.Series]:
    """Find, by step, the quotes that a vendor repeated on a holiday, and those beyond the returns' days.

    Any other quote without a return is refused, and so are quotes that all lie beyond.
    """
    is_stray = ~quoted.isin(dates)
    is_beyond = ~quoted.between(dates[0], dates[-1])
    is_holiday = is_stray & (quoted.dt.day_of_week < _SATURDAY)  # a weekend's quotes are misdated
    is_holiday &= calendar.is_closed(quoted) if calendar else False
    is_stray &= ~is_holiday
    if not is_beyond.all():
        is_stray &= ~is_beyond
    if strays := sorted(quoted[is_stray].unique()):
        cause = f"quoted on dates that have no return: {{days}}; the returns run {name_span(dates)}"
        advice = "add those days' returns; a fit gets later days from update, or from dhng filter"
        origin.refuse("no_return", cause, advice, days=strays)
    return {"closed_day": is_holiday, "no_market_data": is_beyond}


def _with_maturities(
    quotes: pd.DataFrame, losses: Losses, origin: Origin, dates: pd.DatetimeIndex, calendar: Calendar | None
) -> pd.DataFrame:
    """Add the trading `days` to expiry, and leave out the options that have none or too many."""
    days = trading_days(quotes, origin, dates, calendar)
    if calendar and len(days) and np.isnan(days).all():
        cause = "the trading days to expiry cannot be counted"
        origin.refuse("unknown_holidays", cause, describe_calendar_end(calendar))
    quotes = losses.drop(
        quotes.assign(days=days), maturity=(days < 1) | (days > MAX_DAYS), beyond_calendar=np.isnan(days)
    )
    return quotes.astype({"days": np.int64})


def _sessions_by_returns(quotes: pd.DataFrame, dates: pd.DatetimeIndex) -> Floats:
    """Count the days with a return up to each expiry, and every weekday after the last of them."""
    expiry = quotes["expiry"]
    known = dates.union(pd.bdate_range(dates[-1], max([dates[-1], *expiry.dropna().unique()])))
    count = known.searchsorted(expiry, "right") - known.searchsorted(quotes["date"], "right") - quotes["am"]
    return np.where(expiry.isna(), np.nan, count)


def with_market(quotes: pd.DataFrame, rates: pd.Series, dividend: float | None) -> pd.DataFrame:
    """Add what `with_forwards` needs of the market, and its `close`, which stands in for a missing spot."""
    years = quotes["years"]
    close = quotes["spot"]
    if "index_close" in quotes:
        middle = quotes["strike"].groupby(quotes["series"]).transform("median")
        is_other_scale = cleaning.is_out_of_range(middle, quotes["index_close"], _CLOSE_RATIO)
        close = quotes["index_close"].mask(is_other_scale).fillna(close)
    return quotes.assign(
        close=close,
        spot=quotes["spot"].fillna(close),
        market_discount=np.exp(-rates.reindex(quotes["date"]).to_numpy() * years),
        market_payout=np.nan if dividend is None else np.exp(-dividend * years),
    )


def _with_usable_forwards(quotes: pd.DataFrame, losses: Losses, origin: Origin) -> pd.DataFrame:
    """Add the forwards, and leave out the quotes that have none or whose strikes are far from it."""
    level = quotes["forward"].fillna(quotes["spot"])
    if cleaning.is_out_of_range(quotes["strike"], level, _STRIKE_RATIO).mean() >= 0.5:
        origin.refuse("strike_scale", "strike and forward, or spot, are not in the same unit")
    quotes = with_forwards(quotes, origin, DEFAULTS.selection)
    lacks_forward = quotes["forward"].isna()
    if len(quotes) and lacks_forward.all():
        refuse_without_forward(quotes, origin)
    is_far = cleaning.is_out_of_range(quotes["strike"], quotes["forward"], _STRIKE_RATIO)
    return losses.drop(quotes, strike_range=is_far, no_forward=lacks_forward)


def refuse_without_forward(quotes: pd.DataFrame, origin: Origin, **where: Any) -> NoReturn:
    """Say why these quotes have no forward, and what would give one. `where` names their rows."""
    if quotes["forward_source"].notna().any():
        cause = "the forward, the spot and put-call parity contradict each other"
        origin.refuse("no_forward", cause, "check that they are of the same underlying and day", **where)
    if quotes["spot"].notna().any():
        cause = "the forward needs a dividend yield, as no call and put share a strike near the spot"
        advice = (
            "add a column dividend (an annual decimal, which may be 0) or forward, or the other side's "
            "quotes (a smile or a price also takes dividend, or --dividend)"
        )
        origin.refuse("no_dividend", cause, advice, **where)
    cause = "there is no forward or spot, and no call and put of one strike to give the forward"
    advice = (
        "add the other side's quotes, or the spot and its dividend "
        "(to dhng smile, give --spot and --dividend)"
    )
    origin.refuse("no_forward", cause, advice, **where)


def _labelled(quotes: pd.DataFrame, index: pd.Index) -> pd.DataFrame:
    """Return COLUMNS under the labels that the rows had in the user's frame."""
    quotes = quotes.sort_index().sort_values(["date", "days", "strike"], kind="stable")
    rows = quotes.assign(kind=quotes["put"].map({0.0: "call", 1.0: "put"}))[COLUMNS]
    if index.nlevels > 1:
        labels = pd.MultiIndex.from_tuples(quotes["line"], names=index.names)
    else:
        labels = pd.Index(quotes["line"]).rename(index.name)
    return rows.astype({"forward_source": str}).set_axis(labels)
