"""Checking a user's option quotes, and bringing them to the columns that the filter needs."""

import numpy as np
import pandas as pd

from dhng.errors import InputError
from dhng.estimation.series_input import as_dates, name_dates, notify
from dhng.model.parameters import TRADING_DAYS
from dhng.pricing.black import implied_total_vol

_FAR = 3.0  # standard deviations
_NEEDED = (
    "date, strike, days or expiry, forward or spot, and implied_vol or else kind with price or bid and ask"
)


def option_rows(options: pd.DataFrame, rates: pd.Series, after: pd.Timestamp | None = None) -> pd.DataFrame:
    """`date, strike, forward, days, years, implied_vol` in date order, on the dates of `rates`.

    Quotes up to `after` have been used already, and are passed over.
    """
    if not isinstance(options, pd.DataFrame):
        raise InputError(f"options must be a pandas DataFrame with {_NEEDED}")
    quotes = options.rename(columns=lambda name: str(name).strip().lower())
    if "date" not in quotes and isinstance(quotes.index, pd.DatetimeIndex):
        quotes = quotes.reset_index(names="date")
    quotes = quotes.assign(date=as_dates(_column(quotes, "date"), "options, column date"))
    if after is not None:
        quotes = quotes[quotes["date"] > after]
    if (strays := pd.DatetimeIndex(quotes["date"].unique()).difference(rates.index)).size:
        raise InputError(f"options: quoted on dates that have no return: {name_dates(strays)}")
    if (repeats := quotes.duplicated()).any():
        notify(f"options: {repeats.sum()} repeated rows dropped, first row {repeats.idxmax()}")
        quotes = quotes[~repeats]
    rows = pd.DataFrame({"date": quotes["date"], "strike": _positive(quotes, "strike")})
    rows["days"] = _trading_days(quotes, rates.index)
    rows["years"] = _positive(quotes, "years") if "years" in quotes else rows["days"] / TRADING_DAYS
    discount = np.exp(-rates.loc[quotes["date"]].to_numpy() * rows["years"])
    if "forward" in quotes:
        rows["forward"] = _positive(quotes, "forward")
    else:
        dividend = _numbers(quotes, "dividend") if "dividend" in quotes else 0.0
        rows["forward"] = _positive(quotes, "spot") * np.exp(-dividend * rows["years"]) / discount
    moneyness = rows["strike"] / rows["forward"]
    _refuse(quotes, ~moneyness.between(0.02, 50), "strike and forward are not in the same unit")
    rows["implied_vol"] = _implied_vols(quotes, rows, discount)
    if (blank := rows["implied_vol"].isna()).any():
        notify(f"options: {blank.sum()} rows with no implied volatility left out, first row {blank.idxmax()}")
    far = np.abs(np.log(moneyness)) > _FAR * rows["implied_vol"] * np.sqrt(rows["years"])
    if far.any():
        notify(
            f"options: {far.sum()} strikes lie beyond {_FAR:g} standard deviations, where the model is poor"
        )
    return rows[~blank].sort_values(["date", "days", "strike"], kind="stable")


def _column(quotes: pd.DataFrame, name: str) -> pd.Series:
    if name not in quotes:
        raise InputError(f"options: no column {name}; they need {_NEEDED}")
    return quotes[name]


def _refuse(quotes: pd.DataFrame, bad: pd.Series, cause: str) -> None:
    if bad.any():
        raise InputError(f"options, {quotes.index.name or 'row'} {bad.idxmax()}: {cause}")


def _numbers(quotes: pd.DataFrame, name: str) -> pd.Series:
    values = pd.to_numeric(_column(quotes, name), errors="coerce").astype(float)
    _refuse(quotes, ~np.isfinite(values) & quotes[name].notna(), f"{name} is not a number")
    return values


def _positive(quotes: pd.DataFrame, name: str) -> pd.Series:
    values = _numbers(quotes, name)
    _refuse(quotes, ~(values > 0), f"{name} must be positive")
    return values


def _trading_days(quotes: pd.DataFrame, dates: pd.DatetimeIndex) -> pd.Series:
    if "days" in quotes or "expiry" not in quotes:
        days = _positive(quotes, "days")
        _refuse(quotes, days % 1 != 0, "days must be whole trading days")
        return days
    # The returns' own dates are the market's calendar. Beyond them, every weekday counts.
    expiry = as_dates(quotes["expiry"], "options, column expiry")
    calendar = dates.union(pd.bdate_range(dates[-1], max([dates[-1], *expiry.unique()])))
    counts = calendar.searchsorted(expiry, "right") - calendar.searchsorted(quotes["date"], "right")
    days = pd.Series(counts, quotes.index)
    _refuse(quotes, days < 1, "the expiry must be at least one trading day after the date")
    return days


def _implied_vols(quotes: pd.DataFrame, rows: pd.DataFrame, discount: pd.Series) -> pd.Series:
    if "implied_vol" in quotes:
        vols = _numbers(quotes, "implied_vol")
        vols = vols.where(vols > 0)
        if vols.median() > 3:
            notify("options: implied_vol taken to be in percent, and divided by 100")
            return vols / 100
        return vols
    if "price" in quotes or "bid" not in quotes:
        price = _numbers(quotes, "price")
    else:
        price = (_numbers(quotes, "bid") + _numbers(quotes, "ask")) / 2
    kind = _column(quotes, "kind").astype(str).str.strip().str.lower()
    _refuse(quotes, ~kind.isin(["call", "c", "put", "p"]), "kind must be call or put")
    moneyness = rows["strike"] / rows["forward"]
    call = price / (discount * rows["forward"]) + kind.isin(["put", "p"]) * (1 - moneyness)
    return implied_total_vol(moneyness, call) / np.sqrt(rows["years"])
