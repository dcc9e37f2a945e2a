"""The cleaning of quotes that the selection, the fits and the smile share.

Quotes are a frame with a unique index, as `dhng.io.options.reader` gives them. A single price, such as a
close, stands for both bid and ask.
"""

from typing import Any

import numpy as np
import pandas as pd

from dhng.arrays import Floats, Mask
from dhng.checks.findings import Origin
from dhng.checks.quote_losses import Losses

# An option series is the contracts that are quoted on one day and settle together. Only a book has several
# underlyings.
SERIES = ("date", "expiry", "am", "days", "underlying")
CONTRACT = (*SERIES, "strike", "put")

# Annual. Yahoo writes 0.00001 where it has no volatility, and no index has come near the upper limit.
_LOWEST_VOL = 0.005
_HIGHEST_VOL = 5.0
_PERCENT_FROM = 3
# The seconds by which a quote may precede the last of its series: in a snapshot, and with its own time.
_SNAPSHOT_SECONDS = 60
_OWN_TIME_SECONDS = 1800
_FEWEST_IN_SNAPSHOT = 3
_FEWEST_REPEATS = 4  # fewer prices may stay the same by chance


def group_by(quotes: pd.DataFrame, keys: tuple[str, ...]) -> Any:
    """Group the quotes, in sorted order, by those of the keys that they have."""
    return quotes.groupby([key for key in keys if key in quotes], dropna=False)


def price_faults(quotes: pd.DataFrame) -> dict[str, pd.Series]:
    """Find the quotes whose bid and ask cannot be used, by step."""
    bid = quotes["bid"]
    ask = quotes["ask"]
    return {
        "no_price": bid.isna() & ask.isna(),
        "zero_quote": ~((bid > 0) & (ask > 0)),
        "crossed_quote": bid > ask,
    }


def is_out_of_range(strike: Any, level: Any, ratio: float) -> Any:
    """Return True where the strike is over `ratio` times the underlying's level, or as far below it."""
    return (strike > ratio * level) | (strike * ratio < level)


def is_in_the_money(quotes: pd.DataFrame, level: Any) -> pd.Series:
    """Return True for a put with a strike at or above this level, and for a call with one below it."""
    return quotes["put"] == (quotes["strike"] >= level)


def is_plausible(implied_vol: Any) -> Any:
    """Return True where an annual volatility is one that an index could have."""
    return (implied_vol >= _LOWEST_VOL) & (implied_vol <= _HIGHEST_VOL)


def vols_as_decimals(vols: Floats, origin: Origin) -> Floats:
    """Divide implied volatilities by 100, with a warning, if they are in percent."""
    given = vols[vols > 0]
    if given.size and np.median(given) > _PERCENT_FROM:
        origin.warn("vol_unit", "implied_vol taken to be in percent, and divided by 100")
        return vols / 100
    return vols


def on_a_day_with(quotes: pd.DataFrame, rows: pd.Series) -> pd.Series:
    """Return True for all the quotes of each day on which any of `rows` is true."""
    return quotes["date"].isin(quotes["date"][rows].unique())


def cleaned_chains(
    quotes: pd.DataFrame, losses: Losses, earlier: pd.DataFrame | None, conflicts: str = "busiest"
) -> pd.DataFrame:
    """Keep one current quote of each contract, sorted by CONTRACT, and add what later steps need.

    `earlier` has the quotes of the day before the first, if any. These columns are added:

    series     the number of the quote's option series, whose spot and forward fill those that it lacks
    price      the middle of bid and ask
    is_stale   a single price that did not trade on a day when others did, so it may be an earlier day's
    lacks_vol  the vendor gives it no implied volatility, on a day when it gives others one
    """
    quotes = one_per_contract(quotes, losses, conflicts)
    quotes = losses.drop(quotes, repeated_day=_is_repeated(quotes, earlier))
    series = group_by(quotes, SERIES)
    has_traded = quotes["volume"] > 0
    has_vol = quotes["implied_vol"] >= _LOWEST_VOL
    return quotes.assign(
        series=series.ngroup(),
        spot=quotes["spot"].fillna(series["spot"].transform("max")),
        forward=quotes["forward"].fillna(series["forward"].transform("max")),
        price=(quotes["bid"] + quotes["ask"]) / 2,
        is_stale=(quotes["bid"] == quotes["ask"]) & ~has_traded & on_a_day_with(quotes, has_traded),
        lacks_vol=~has_vol & on_a_day_with(quotes, has_vol),
    )


def last_day(quotes: pd.DataFrame) -> pd.DataFrame:
    """Return the quotes of the last day that has any."""
    return quotes[quotes["date"] == quotes["date"].max()]


def one_per_contract(quotes: pd.DataFrame, losses: Losses, conflicts: str) -> pd.DataFrame:
    """Sort the quotes by CONTRACT, and keep the last snapshot of each day and one row of each contract.

    Of rows that contradict each other, `conflicts` keeps the "busiest", all ("keep") or none ("drop"). The
    busiest has the highest volume, then the narrowest spread. The other fields break any tie that is left,
    so that the order of files and rows has no effect.
    """
    contract = group_by(quotes, CONTRACT).ngroup()
    quotes = quotes.assign(contract=contract).sort_values("contract", kind="stable")
    if "time" in quotes:
        quotes = losses.drop(quotes, earlier_snapshot=_is_superseded(quotes))
        quotes = losses.drop(quotes, earlier_snapshot=_is_early(quotes))
    rivals = quotes[quotes["contract"].duplicated(keep=False)]
    if rivals.empty:
        return quotes
    rivals = rivals.assign(
        negative_volume=-rivals["volume"],
        spread=rivals["ask"] - rivals["bid"],
        value=rivals["bid"].fillna(rivals["implied_vol"]),
    )
    ranking = ["negative_volume", "spread", "value", "implied_vol", "spot", "forward", "source"]
    rivals = rivals.sort_values(ranking)
    doubled = rivals.duplicated(["contract", "value", "ask", "volume"])
    # Without a kind and an expiry, two rows may be of two contracts.
    others = rivals[~doubled].dropna(subset=["put", "expiry"])
    conflicting = others.duplicated("contract", keep=False if conflicts == "drop" else "first")
    quotes = losses.drop(quotes, doubled=quotes.index.isin(rivals.index[doubled]))
    if conflicts == "keep":
        return quotes
    return losses.drop(quotes, conflicting=quotes.index.isin(others.index[conflicting]))


def _is_superseded(quotes: pd.DataFrame) -> pd.Series:
    """Find all the quotes of a time at which any contract is quoted that is quoted again later that day."""
    is_quoted_later = quotes["time"] < quotes.groupby("contract")["time"].transform("max")
    return is_quoted_later.groupby([quotes["date"], quotes["time"]], dropna=False).transform("any")


def _is_early(quotes: pd.DataFrame) -> pd.Series:
    """Find the quotes taken well before the last of their series, when the forward was another.

    A series in which every time has several quotes consists of snapshots. In any other, each contract has
    its own time, and more delay is allowed.
    """
    series = group_by(quotes, SERIES).ngroup()
    time = quotes["time"]
    delay = time.groupby(series).transform("max") - time
    simultaneous = time.groupby([series, time]).transform("size")
    has_snapshots = simultaneous.groupby(series).transform("min") >= _FEWEST_IN_SNAPSHOT
    return delay > np.where(has_snapshots, _SNAPSHOT_SECONDS, _OWN_TIME_SECONDS)


def _is_repeated(quotes: pd.DataFrame, earlier: pd.DataFrame | None) -> pd.Series:
    """Find the quotes of each day on which no contract's price differs from that of the day before."""
    contract = ["expiry", "am", "strike", "put"]
    columns = ["date", *contract, "bid", "ask"]
    both = quotes[columns] if earlier is None else pd.concat([earlier[columns], quotes[columns]])
    both = both.dropna(subset=["expiry", "bid"])
    day, dates = pd.factorize(both["date"], sort=True)

    def is_on_day_before(names: list[str]) -> Mask:
        # Adding the day's number to a row's hash gives a key that no other day's row has.
        keys = pd.util.hash_pandas_object(both[names], index=False).to_numpy() + day.astype(np.uint64)
        return pd.Index(keys).isin(keys + np.uint64(1))

    same_price = np.bincount(day[is_on_day_before([*contract, "bid", "ask"])], minlength=len(dates))
    same_contract = np.bincount(day[is_on_day_before(contract)], minlength=len(dates))
    return quotes["date"].isin(dates[(same_price == same_contract) & (same_price >= _FEWEST_REPEATS)])
