"""A user's frame of option quotes, checked and brought to the columns that a model needs."""

from contextlib import suppress
from typing import Any

import numpy as np
import pandas as pd

from dhng.arrays import refuse_time_difference
from dhng.calendar import Calendar
from dhng.checks import quote_cleaning as cleaning
from dhng.checks import quote_terms as terms
from dhng.checks.dates import as_dates, name_span, time_of_day
from dhng.checks.findings import Origin
from dhng.checks.quote_losses import Losses
from dhng.errors import InputError
from dhng.model.limits import MAX_DAYS
from dhng.model.parameters import TRADING_DAYS
from dhng.settings.market import PAPER_MARKET
from dhng.settings.options import SelectionSettings

# `index_close` is the market's, by which to judge the quotes' date. `market_vol` is in percent.
NUMBERS = (
    *("strike", "days", "years", "forward", "spot", "index_close", "dividend", "rate", "discount"),
    *("implied_vol", "market_vol", "price", "bid", "ask", "volume"),
)
DATES = ("date", "expiry")
FIELDS = (*DATES, "time", "kind", "settlement", "symbol", "root", "underlying", "exercise", *NUMBERS)
COLUMNS = [
    *("date", "expiry", "kind", "strike", "days", "years", "spot", "forward", "discount", "forward_source"),
    *("bid", "ask", "volume", "implied_vol"),
]

_FAR = 3.0  # standard deviations
_STRIKE_RATIO = 50  # wider than the selection's, as a smile shows every strike
_NEEDED = (
    "date, strike, days or expiry, forward or spot, and implied_vol or else kind with price or bid and ask"
)


def warn_of_far_strikes(rows: pd.DataFrame) -> None:
    deviations = np.log(rows["strike"] / rows["forward"]) / (rows["implied_vol"] * np.sqrt(rows["years"]))
    if count := (deviations.abs() > _FAR).sum():
        cause = f"{count} strikes lie beyond {_FAR:g} standard deviations, where the model is poor"
        Origin("options").warn("far_strikes", cause)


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
        raise InputError(f"{name} must be a pandas DataFrame with {_NEEDED}")
    given = _UserFrame(options, name)
    losses = Losses()
    dates = pd.DatetimeIndex(rates.index)
    quotes = given.quotes(calendar)
    quotes = quotes if after is None else quotes[quotes["date"] > after]
    if quotes.empty:
        return quotes.reindex(columns=COLUMNS)
    losses.count("read", quotes)
    quotes = losses.drop(quotes, closed_day=_is_holiday(quotes["date"], dates, calendar, given))
    quotes = quotes.assign(days=_trading_days(quotes, given, dates, calendar))
    quotes = losses.drop(quotes, maturity=~quotes["days"].between(1, MAX_DAYS)).astype({"days": np.int64})
    quotes["years"] = quotes["years"].fillna(quotes["days"] / year_days)
    usual = np.exp(-rates.loc[quotes["date"]].to_numpy() * quotes["years"])
    quotes["discount"] = cleaning.stated_discounts(quotes, usual, given).fillna(usual)
    quotes = _with_forwards(_with_prices(quotes, given, losses), given, losses, dividend)
    if one_side:
        quotes = quotes[~(cleaning.is_in_the_money(quotes, quotes["forward"]) & quotes["parity"].notna())]
    quotes = _with_implied_vols(quotes, given, losses, has_dividend=dividend is not None)
    losses.warn(given, labels=options.index)
    cleaning.warn_of_doubts(quotes.assign(close=quotes["index_close"].fillna(quotes["spot"])), given)
    rows = quotes.assign(kind=quotes["put"].map({0.0: "call", 1.0: "put"}))[COLUMNS].sort_index()
    return rows.set_axis(options.index[rows.index]).sort_values(["date", "days", "strike"], kind="stable")


class _UserFrame(Origin):
    """The columns that the user gave, by field, with the rows numbered from 0."""

    def __init__(self, options: pd.DataFrame, name: str) -> None:
        self.name = name
        self._options = options
        names = list(options.columns)
        self.cells = {}
        if isinstance(options.index, pd.DatetimeIndex):
            self.cells["date"] = pd.Series(options.index)
        for field, column in terms.match_columns(names, FIELDS, self).items():
            cells = options.iloc[:, names.index(column)].reset_index(drop=True)
            # A column such as `type` may be about something else, and `dhng read options` prints blank ones.
            is_kind = str(column).lower() == "kind" or _words(cells[:1]).isin(terms.KINDS).all()
            if options.empty or (cells.notna().any() and (field != "kind" or is_kind)):
                self.cells[field] = cells

    def has(self, *fields: str) -> bool:
        """Return True if there is any of these."""
        return any(field in self.cells for field in fields)

    def need(self, *fields: str) -> None:
        """Refuse quotes that have none of these."""
        if not self.has(*fields):
            self.refuse("no_column", f"no column {fields[0]}; they need {_NEEDED}")

    def row(self, rows: pd.Series) -> dict[str, Any]:
        """Place a finding at the first row where `rows` is true."""
        labels = self._options.index
        return {"rows": [labels[rows.idxmax()]], "row_name": str(labels.name or "row")}

    def check(self, bad: pd.Series, cause: str) -> None:
        if bad.any():
            self.refuse("bad_cell", cause, **self.row(bad))

    def quotes(self, calendar: Calendar | None) -> pd.DataFrame:
        """Return the dates, `put`, `am` and all NUMBERS, with NaN for what is not given."""
        self.need("date")
        self._split_symbols()
        self.need("strike")
        cells = self.cells
        quotes = pd.DataFrame(self._dates() | {name: self._numbers(name) for name in NUMBERS})
        quotes["put"] = _words(cells["kind"]).map(terms.KINDS).astype(float) if self.has("kind") else np.nan
        if self.has("kind") and (unknown := quotes["put"].isna()).any():
            self.check(unknown, f"kind must be call or put, not {cells['kind'][unknown.idxmax()]!r}")
        codes, stamps = pd.factorize(cells.get("time", cells["date"]), use_na_sentinel=False)
        quotes["time"] = np.array([time_of_day(str(stamp)) for stamp in stamps])[codes]
        quotes["am"] = False
        if self.has("settlement"):
            quotes["am"] = _words(cells["settlement"]).map(terms.SETTLEMENTS) == 1
        elif self.has("root") and self.has("expiry"):
            is_am = cells["root"].isin(terms.AM_ROOTS)
            quotes.loc[is_am, "am"] = terms.is_monthly(quotes["expiry"][is_am], PAPER_MARKET.exchange)

        telling = quotes["date"] >= terms.ROOTS_NAME_UNDERLYING_FROM
        names = cells.get("root", cells.get("underlying", pd.Series(None, quotes.index)))[telling]
        roots = {terms.ticker(str(root)) for root in names.dropna().unique()}
        terms.warn_of_underlyings(self, roots, self._options.attrs.get("underlyings", []), calendar)
        terms.warn_of_american(self, roots, set(map(str, cells.get("exercise", ()))), calendar)
        return quotes

    def _split_symbols(self) -> None:
        """Take from OCC symbols what no other column gives. A column of that name may also hold a ticker."""
        if not self.has("symbol"):
            return
        contracts = self.cells["symbol"].astype(str).map(terms.parse_symbol, na_action="ignore")
        if not self.has("expiry", "days"):
            self.check(contracts.isna(), "symbol must be like SPXW220729C03700000")
        if contracts.notna().all():
            parts = pd.DataFrame(contracts.tolist(), columns=terms.Contract._fields)
            self.cells = dict(parts.assign(kind=np.where(parts["put"], "put", "call"))) | self.cells

    def _dates(self) -> dict[str, Any]:
        given = {field: self.cells[field] for field in DATES if self.has(field)}
        readings = []
        for spelling in ("%m/%d/%Y", "%d/%m/%Y"):  # taken only if the dates themselves rule the other out
            with suppress(ValueError, TypeError):
                readings.append({field: pd.to_datetime(given[field], format=spelling) for field in given})
        given = readings[0] if len(readings) == 1 else given
        dates = {field: as_dates(cells, f"{self.name}, column {field}") for field, cells in given.items()}
        return {"expiry": np.datetime64("NaT", "ns")} | dates

    def _numbers(self, field: str) -> Any:
        if not self.has(field):
            return np.nan
        refuse_time_difference(cells := self.cells[field], f"{self.name}: {field}")
        values = pd.to_numeric(cells, errors="coerce").astype(float)
        self.check(~np.isfinite(values) & cells.notna(), f"{field} is not a number")
        if field in ("strike", "days", "years"):
            self.check(~(values > 0), f"{field} must be positive")
        elif field in ("forward", "spot"):
            self.check(values <= 0, f"{field} must be positive")
        elif field == "dividend":
            self.check(values.abs() >= 1, "dividend must be an annual decimal, 0.02 for 2%")
        return values


def _words(cells: pd.Series) -> pd.Series:
    return cells.astype(str).str.strip().str.lower()


def _is_holiday(quoted: pd.Series, dates: pd.Index, calendar: Calendar | None, origin: Origin) -> pd.Series:
    """Find the quotes that a vendor repeated on a holiday, and refuse any other that has no return."""
    stray = ~quoted.isin(dates)
    is_weekday = quoted.dt.day_of_week < 5  # a weekend's are misdated
    holiday = stray & is_weekday & (calendar is not None and calendar.is_closed(quoted))
    if strays := sorted(quoted[stray & ~holiday].unique()):
        cause = f"quoted on dates that have no return: {{days}}; the returns run {name_span(dates)}"
        origin.refuse("no_return", cause, days=strays)
    return holiday


def _trading_days(
    quotes: pd.DataFrame, given: _UserFrame, dates: pd.DatetimeIndex, calendar: Calendar | None
) -> pd.Series:
    """Take `days` as given, or count them to the expiry, and warn where the two disagree."""
    given.need("days", "expiry")
    date = quotes["date"]
    expiry = quotes["expiry"]
    days = quotes["days"]
    given.check(days % 1 > 0, "days must be whole trading days")
    if not given.has("expiry"):
        return days
    given.check((expiry < date) & days.isna(), "the expiry is before the date")
    if calendar is None:
        known = dates.union(pd.bdate_range(dates[-1], max([dates[-1], *expiry.unique()])))
        counted = known.searchsorted(expiry, "right") - known.searchsorted(date, "right") - quotes["am"]
    else:
        counted = calendar.trading_days(date, expiry) - quotes["am"]
    # An option that settles at the open has a day fewer, and without a calendar later holidays are unknown.
    differs = ((days - counted).abs() > 1) & ((expiry <= dates[-1]) | (calendar is not None))
    if differs.any():
        are_calendar_days = ((days - (expiry - date).dt.days).abs() <= 1).all()
        first = differs.idxmax()
        used = "the expiry is" if are_calendar_days else "days are"
        cause = f"days is {days[first]:g}, but the expiry is {counted[first]} trading days away; {used} used"
        given.warn("days_against_expiry", cause, **given.row(differs))
        return counted if are_calendar_days else days
    return days.fillna(counted)


def _with_prices(quotes: pd.DataFrame, given: _UserFrame, losses: Losses) -> pd.DataFrame:
    """Fill in `price`, `bid` and `ask` from each other, and keep one sound quote of each contract."""
    if not given.has("implied_vol", "market_vol"):
        given.need("price", "bid")
        given.need("kind")
        given.need("ask", "price")
    mid = (quotes["bid"] + quotes["ask"]) / 2
    quotes = quotes.assign(
        price=quotes["price"].mask(cleaning.is_untraded(quotes) & mid.notna()).fillna(mid),
        bid=quotes["bid"].fillna(quotes["price"]),
        ask=quotes["ask"].fillna(quotes["price"]),
        implied_vol=quotes["implied_vol"].fillna(quotes["market_vol"] / 100),
    )
    faults = cleaning.price_faults(quotes)
    needs_none = faults["no_price"] & quotes["implied_vol"].notna()
    quotes = losses.drop(quotes, **{step: rows & ~needs_none for step, rows in faults.items()})
    quotes = cleaning.one_per_contract(quotes, losses)
    return losses.drop(quotes, volume=cleaning.is_stale(quotes))


def _with_forwards(
    quotes: pd.DataFrame, given: _UserFrame, losses: Losses, dividend: float | None
) -> pd.DataFrame:
    """Add the first of: the forward given, the spot with its dividend, parity, and the spot alone."""
    quotes = quotes.assign(spot=quotes["spot"].fillna(quotes["index_close"]))
    settings = SelectionSettings()
    series = cleaning.group_by(quotes, cleaning.SERIES)
    number = series.ngroup().to_numpy()
    (spot, discount) = series[["spot", "discount"]].first().to_numpy().T
    parity = cleaning.parity_forwards(quotes, number, spot, discount, settings)[number]
    carried = quotes["spot"] / quotes["discount"]
    years = quotes["years"]
    is_unlikely = (parity <= 0) | ((parity / quotes["spot"] - 1).abs() > settings.index_tolerance)
    candidates = {
        "given": quotes["forward"],
        "dividend": carried * np.exp(-quotes["dividend"] * years),
        "parity": np.where(is_unlikely, np.nan, parity),
        "spot": carried * np.exp(-(dividend or 0) * years),
    }
    quotes["parity"] = parity
    (quotes["forward"], quotes["forward_source"]) = cleaning.first_known(candidates)
    if len(quotes) and quotes["forward"].isna().all():
        cause = (
            "no column forward or spot, and no call and put of one strike to give the forward; add the other "
            "side's quotes, or the spot and its dividend (to dhng smile, give --spot and --dividend)"
        )
        given.refuse("no_forward", cause)
    quotes = losses.drop(quotes, no_forward=quotes["forward"].isna())
    apart = cleaning.is_out_of_range(quotes["strike"], quotes["forward"], _STRIKE_RATIO)
    given.check(apart & (2 * apart.sum() >= len(apart)), "strike and forward are not in the same unit")
    return losses.drop(quotes, strike_range=apart)


def _with_implied_vols(
    quotes: pd.DataFrame, given: _UserFrame, losses: Losses, has_dividend: bool
) -> pd.DataFrame:
    """Take bid and ask before a given volatility, as the selection does, unless the forward is a guess."""
    stated = cleaning.vols_as_decimals(quotes["implied_vol"].to_numpy(), given)
    has_price = quotes["price"].notna() & quotes["put"].notna()
    own = (cleaning.total_vols(quotes) / np.sqrt(quotes["years"])).where(has_price)
    is_firm = (quotes["forward_source"] != "spot") | has_dividend
    is_quoted = is_firm & has_price & (given.has("bid") and given.has("ask"))
    vols = own.where(is_quoted | ~(stated > 0), stated)
    unusable = ~cleaning.is_plausible(vols) | cleaning.lacks_vendor_vol(quotes.assign(implied_vol=stated))
    return losses.drop(quotes.assign(implied_vol=vols), no_implied_vol=unusable)
