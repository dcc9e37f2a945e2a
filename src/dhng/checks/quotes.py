"""A user's frame of option quotes, checked and brought to the columns that a model needs."""

from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd

from dhng.calendar import Calendar, as_days
from dhng.checks import quote_checks as checks
from dhng.checks.dates import as_dates, name_dates
from dhng.checks.findings import notify
from dhng.checks.quote_columns import match_columns
from dhng.checks.quote_symbols import AM_ROOTS, is_monthly, is_put, parse_symbol
from dhng.errors import InputError
from dhng.model.parameters import TRADING_DAYS
from dhng.pricing.forward import MAX_DAYS
from dhng.settings.market import PAPER_MARKET

# `index_close` is the market's, by which to judge the quotes' date. `market_vol` is in percent.
NUMBERS = (
    *("strike", "days", "years", "forward", "spot", "index_close", "dividend"),
    *("implied_vol", "market_vol", "price", "bid", "ask", "volume"),
)
DATES, TEXTS = ("date", "expiry"), ("kind", "settlement", "symbol")
COLUMNS = [
    *("date", "expiry", "kind", "strike", "days", "years", "spot", "forward", "discount", "forward_source"),
    *("bid", "ask", "implied_vol"),
]

_FAR = 3.0  # standard deviations
_MONEYNESS = (0.02, 50)
_NEEDED = (
    "date, strike, days or expiry, forward or spot, and implied_vol or else kind with price or bid and ask"
)
_CAUSES = checks.FAULTS | {
    "closed_day": "dated on days when the exchange was closed",
    "maturity": f"with no whole trading day left, or more than {MAX_DAYS}",
    "no_forward": "of expiries with no forward, spot, or pair of a call and a put",
    "strike_range": "with a strike out of all proportion to the forward",
}


def option_rows(
    options: pd.DataFrame,
    rates: pd.Series,
    after: pd.Timestamp | None = None,
    calendar: Calendar | None = None,
    year_days: int = TRADING_DAYS,
) -> pd.DataFrame:
    """The quotes that enter a fit. `checked_quotes` describes the arguments."""
    rows = checked_quotes(options, rates, calendar, after, year_days=year_days)
    far = np.abs(np.log(rows["strike"] / rows["forward"])) > _FAR * rows["implied_vol"] * np.sqrt(
        rows["years"]
    )
    if far.any():
        notify(
            f"options: {far.sum()} strikes lie beyond {_FAR:g} standard deviations, where the model is poor"
        )
    return rows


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
    """The usable quotes as COLUMNS, by date, days and strike. Each kind of row left out gets a warning.

    rates     annual, on every date that may have quotes
    calendar  counts the days to expiry; without one, the dates of `rates` do, and weekdays after them
    after     quotes up to this day have been used already, and are passed over
    dividend  the annual yield for quotes that have a spot and nothing better
    one_side  leaves out quotes in the money wherever both sides are quoted, as they repeat the others
    year_days  the model's trading days in a year, for quotes that have no `years`
    """
    if not isinstance(options, pd.DataFrame):
        raise InputError(f"{name} must be a pandas DataFrame with {_NEEDED}")
    quotes = _Quotes(options, name)
    if after is not None:
        quotes.frame = quotes.frame[quotes["date"] > after]
    if quotes.frame.empty:
        return quotes.frame.reindex(columns=COLUMNS)
    _keep_days_with_returns(quotes, pd.DatetimeIndex(rates.index), calendar)
    _add_maturities(quotes, pd.DatetimeIndex(rates.index), calendar, year_days)
    quotes["discount"] = np.exp(-rates.loc[quotes["date"]].to_numpy() * quotes["years"])
    _drop_faulty_prices(quotes)
    _add_forwards(quotes, dividend)
    if one_side:
        in_the_money = quotes["put"] == (quotes["strike"] >= quotes["forward"])
        quotes.frame = quotes.frame[~(in_the_money & quotes["parity"].notna())].copy()
    _add_implied_vols(quotes, has_dividend=dividend is not None)
    rows = quotes.frame.assign(close=quotes["index_close"].fillna(quotes["spot"]))
    for doubt in checks.doubts(rows):
        notify(f"{name}: {doubt}")
    rows.index = options.index[rows.index]
    rows["kind"] = rows["put"].map({0.0: "call", 1.0: "put"})
    return rows[COLUMNS].sort_values(["date", "days", "strike"], kind="stable")


class _Quotes:
    """Every column, NaN where the user gave none, on the rows' positions in the user's frame."""

    def __init__(self, options: pd.DataFrame, name: str) -> None:
        self.name, self._labels = name, options.index
        self.frame = pd.DataFrame(index=pd.RangeIndex(len(options)))
        columns = match_columns(options.columns, (*DATES, *TEXTS, *NUMBERS), name)
        names = list(options.columns)
        cells = {field: options.iloc[:, names.index(column)] for field, column in columns.items()}
        cells = {field: values.reset_index(drop=True) for field, values in cells.items()}
        if "date" not in cells and isinstance(options.index, pd.DatetimeIndex):
            cells["date"] = pd.Series(options.index)
        # What `dhng read options` prints has every column, even if blank.
        self.given = {field for field, values in cells.items() if options.empty or values.notna().any()}
        self.need("date")
        for field in DATES:
            dates = as_dates(cells[field], f"{name}, column {field}") if field in self.given else pd.NaT
            self[field] = pd.Series(dates, self.frame.index, dtype="datetime64[ns]")
        for field in NUMBERS:
            self[field] = self._numbers(field, cells[field]) if field in self.given else np.nan
        self["put"], self["am"] = np.nan, False
        if "kind" in self.given:
            self["put"] = self._parsed(cells["kind"], is_put, "kind must be call or put").astype(float)
        if "symbol" in self.given and not self.given & {"expiry", "days"}:
            self._take_symbols(cells["symbol"])
        if "settlement" in self.given:
            self["am"] = cells["settlement"].astype(str).str.strip().str.lower() == "am"
        self.need("strike")

    def __getitem__(self, field: str) -> pd.Series:
        return self.frame[field]

    def __setitem__(self, field: str, values: Any) -> None:
        self.frame[field] = values

    def need(self, *fields: str) -> None:
        """Refuse quotes that have none of these."""
        if not self.given & set(fields):
            raise InputError(f"{self.name}: no column {fields[0]}; they need {_NEEDED}")

    def refuse(self, bad: Any, cause: str) -> None:
        if np.any(bad):
            raise InputError(f"{self.name}, {self._first(bad)}: {cause}")

    def require_positive(self, field: str, blanks: bool = False) -> None:
        self.refuse(self[field] <= 0 if blanks else ~(self[field] > 0), f"{field} must be positive")

    def drop(self, **failing: Any) -> None:
        """Leave out each row for the first of these causes that it has."""
        kept = np.ones(len(self.frame), dtype=bool)
        for step, rows in failing.items():
            if count := (bad := kept & np.asarray(rows)).sum():
                share = f"{count:,} of {len(self._labels):,} quotes"
                notify(f"{self.name}: left out {share}, those {_CAUSES[step]} (first: {self._first(bad)})")
            kept &= ~bad
        self.frame = self.frame[kept].copy()

    def _first(self, rows: Any) -> str:
        return f"{self._labels.name or 'row'} {self._labels[self.frame.index[np.argmax(rows)]]}"

    def _numbers(self, field: str, cells: pd.Series) -> pd.Series:
        values = pd.to_numeric(cells, errors="coerce").astype(float)
        self.refuse(~np.isfinite(values) & cells.notna(), f"{field} is not a number")
        return values

    def _parsed(self, cells: pd.Series, parse: Callable[[str], Any], cause: str) -> pd.Series:
        codes, texts = pd.factorize(cells, use_na_sentinel=False)
        values = []
        for code, text in enumerate(texts):
            try:
                values.append(parse(str(text)))
            except ValueError:
                self.refuse(codes == code, f"{cause}, not {text!r}")
        return pd.Series(values, dtype=object).take(codes).reset_index(drop=True)

    def _take_symbols(self, symbols: pd.Series) -> None:
        parsed = self._parsed(symbols, parse_symbol, "symbol must be like SPXW220729C03700000")
        contracts = pd.DataFrame(parsed.tolist(), columns=["root", "expiry", "put", "strike"])
        self["expiry"] = pd.to_datetime(contracts["expiry"]).astype("datetime64[ns]")
        self["put"], self["strike"] = contracts["put"].astype(float), contracts["strike"].astype(float)
        exchange = PAPER_MARKET.exchange  # OCC symbols are of US options
        settles = exchange.session_on_or_before(self["expiry"])
        self["am"] = contracts["root"].isin(AM_ROOTS) & is_monthly(settles, exchange)
        self.given |= {"expiry", "kind", "strike"}


def _keep_days_with_returns(quotes: _Quotes, dates: pd.DatetimeIndex, calendar: Calendar | None) -> None:
    stray = ~quotes["date"].isin(dates)
    # Vendors repeat the last quotes on a holiday. Quotes on a weekend are more likely all misdated.
    holiday = stray & (quotes["date"].dt.day_of_week < 5) & (calendar is not None)
    if calendar is not None:
        holiday[holiday] = ~calendar.is_session(quotes["date"][holiday])
    if (strays := pd.DatetimeIndex(quotes["date"][stray & ~holiday].unique()).sort_values()).size:
        span = f"{dates[0]:%Y-%m-%d} to {dates[-1]:%Y-%m-%d}"
        raise InputError(
            f"{quotes.name}: quoted on dates that have no return: {name_dates(strays)}; the returns run "
            f"from {span}"
        )
    quotes.drop(closed_day=holiday)


def _add_maturities(
    quotes: _Quotes, dates: pd.DatetimeIndex, calendar: Calendar | None, year_days: int
) -> None:
    quotes.need("days", "expiry")
    quotes.require_positive("strike")
    if "days" in quotes.given:
        quotes.require_positive("days")
        quotes.refuse(quotes["days"] % 1 != 0, "days must be whole trading days")
    else:
        date, expiry = quotes["date"], quotes["expiry"]
        quotes.refuse(expiry < date, "the expiry is before the date")
        if calendar is None:
            known = dates.union(pd.bdate_range(dates[-1], max([dates[-1], *expiry.unique()])))
            sessions = known.searchsorted(expiry, "right") - known.searchsorted(date, "right")
        else:
            sessions = calendar.trading_days(date, expiry)
        quotes["days"] = sessions - quotes["am"]
    quotes.drop(maturity=~quotes["days"].between(1, MAX_DAYS))
    quotes["days"] = quotes["days"].astype(np.int64)
    if "years" in quotes.given:
        quotes.require_positive("years")
    else:
        quotes["years"] = quotes["days"] / year_days


def _drop_faulty_prices(quotes: _Quotes) -> None:
    if "market_vol" in quotes.given:
        quotes["implied_vol"] = quotes["implied_vol"].fillna(quotes["market_vol"] / 100)
    has_vols = bool(quotes.given & {"implied_vol", "market_vol"})
    has_spread = bool(quotes.given & {"bid", "ask"})
    if not has_vols:
        quotes.need("price", "bid")
        quotes.need("kind")
    if has_spread and not has_vols and "price" not in quotes.given:
        quotes.need("ask")
    if not has_spread:
        quotes["bid"] = quotes["ask"] = quotes["price"]
    quotes["price"] = quotes["price"].fillna((quotes["bid"] + quotes["ask"]) / 2)
    bid, ask = (quotes[side].fillna(quotes["price"]).to_numpy() for side in ("bid", "ask"))
    needs_none = np.isnan(bid) & np.isnan(ask) & quotes["implied_vol"].notna().to_numpy()
    quotes.drop(**{step: rows & ~needs_none for step, rows in checks.price_faults(bid, ask).items()})
    quotes.drop(doubled=quotes.frame.duplicated())
    if quotes.given >= {"kind", "expiry"}:
        ranked = quotes.frame.assign(idle=-quotes["volume"], spread=quotes["ask"] - quotes["bid"])
        ranked = ranked.sort_values(["idle", "spread", "price", "implied_vol"], kind="stable")
        quotes.drop(conflicting=ranked.duplicated(["date", "expiry", "days", "strike", "put"]).sort_index())


def _add_forwards(quotes: _Quotes, dividend: float | None) -> None:
    """The first of: the forward given, the spot with its dividend, put-call parity, and the spot alone."""
    for field in ("forward", "spot"):
        quotes.require_positive(field, blanks=True)
    quotes.refuse(quotes["dividend"].abs() >= 1, "dividend must be an annual decimal, 0.02 for 2%")
    quotes["spot"] = spot = quotes["spot"].fillna(quotes["index_close"])
    quotes["parity"] = parity = _parity(quotes.frame)
    carried, years = spot / quotes["discount"], quotes["years"]
    candidates = {
        "given": quotes["forward"],
        "dividend": carried * np.exp(-quotes["dividend"] * years),
        "parity": parity.where((parity > 0) & ~((parity / spot - 1).abs() > checks.INDEX_TOLERANCE)),
        "spot": carried * np.exp(-(dividend or 0) * years),
    }
    known = [values.notna() for values in candidates.values()]
    quotes["forward"] = np.select(known, list(candidates.values()), np.nan)
    quotes["forward_source"] = np.select(known, list(candidates), "")
    if len(quotes.frame) and quotes["forward"].isna().all():
        raise InputError(
            f"{quotes.name}: no column forward or spot, and no call and put of one strike to give the forward"
        )
    quotes.drop(no_forward=quotes["forward"].isna())
    apart = ~(quotes["strike"] / quotes["forward"]).between(*_MONEYNESS)
    quotes.refuse(apart & (2 * apart.sum() >= len(apart)), "strike and forward are not in the same unit")
    quotes.drop(strike_range=apart)


def _parity(frame: pd.DataFrame) -> pd.Series:
    keys = ["date", "days"]
    priced = frame.dropna(subset=["price", "put"]).sort_values([*keys, "strike", "put"])
    priced = priced.drop_duplicates([*keys, "strike", "put"])
    series = priced.groupby(keys)[["spot", "discount"]].first()
    series["parity"] = checks.parity_forwards(
        priced.groupby(keys).ngroup().to_numpy(),
        *(priced[field].to_numpy() for field in ("strike", "price")),
        *(series[field].to_numpy() for field in ("spot", "discount")),
    )
    return frame[keys].join(series["parity"], on=keys)["parity"]


def _add_implied_vols(quotes: _Quotes, has_dividend: bool) -> None:
    """Bid and ask go before a given volatility, as in the selection, unless the forward is only a guess."""
    given = checks.vols_as_decimals(quotes["implied_vol"].to_numpy(), quotes.name)
    terms = (quotes[field].to_numpy() for field in ("strike", "forward", "discount"))
    price = quotes["price"].where(quotes["put"].notna()).to_numpy()
    own = checks.total_vols(price, (quotes["put"] == 1).to_numpy(), *terms) / np.sqrt(quotes["years"])
    is_firm = (quotes["forward_source"] != "spot") | has_dividend
    is_quoted = is_firm & ~np.isnan(price) & (quotes.given >= {"bid", "ask"})
    quotes["implied_vol"] = vols = np.where(is_quoted | ~(given > 0), own, given)
    quotes.drop(
        no_implied_vol=~checks.is_plausible(vols) | checks.lacks_vendor_vol(as_days(quotes["date"]), given)
    )
