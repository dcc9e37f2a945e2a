"""The cleaning of quotes that the selection, the fits and the smile share.

Quotes are a frame with a unique index, the columns of CONTRACT that are known, and `bid`, `ask`, `volume`
and `implied_vol`. A single price, such as a close, stands for both bid and ask.
"""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from dhng.arrays import Floats, Integers
from dhng.checks.findings import Origin
from dhng.checks.quote_losses import Losses
from dhng.pricing.black import intrinsic_call, total_vol_from_time_value
from dhng.settings.options import SelectionSettings

SERIES = ("date", "expiry", "am", "days")
CONTRACT = (*SERIES, "strike", "put")

# Annual. Yahoo writes 0.00001 where it has no volatility, and no index has come near the upper limit.
_LOWEST_VOL = 0.005
_HIGHEST_VOL = 5.0
_PERCENT_FROM = 3
_WIDEST_ASK = 3  # times the bid
# A forward may differ from the close, with interest, by a day's move plus this yield over its life.
_FORWARD_SLACK = 0.015
_YIELD_SLACK = 0.05
# An annual rate this far from the market's is in another unit. Two that are this close agree.
_OTHER_UNIT = 0.1
_SAME_RATE = 0.005
_ROUNDING = 5e-4  # of a discount factor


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


def on_a_day_with(quotes: pd.DataFrame, rows: pd.Series) -> pd.Series:
    """Return True for all the quotes of each day on which any of `rows` is true."""
    return quotes["date"].isin(quotes["date"][rows].unique())


def is_untraded(quotes: pd.DataFrame) -> pd.Series:
    """Return True where a quote has no volume, on a day when another has."""
    traded = quotes["volume"] > 0
    return ~traded & on_a_day_with(quotes, traded)


def is_stale(quotes: pd.DataFrame) -> pd.Series:
    """Return True for a single price that did not trade that day, as it may be an earlier day's."""
    return (quotes["bid"] == quotes["ask"]) & is_untraded(quotes)


def one_per_contract(quotes: pd.DataFrame, losses: Losses, conflicts: str = "busiest") -> pd.DataFrame:
    """Sort the quotes by CONTRACT, and keep the last snapshot of each day and one row of each contract.

    Of rows that contradict each other, `conflicts` keeps the "busiest", all ("keep") or none ("drop"). The
    busiest has the highest volume, then the narrowest spread. The other fields break any tie that is left,
    so that the order of files and rows has no effect.
    """
    contract = group_by(quotes, CONTRACT).ngroup()
    quotes = quotes.assign(contract=contract).sort_values("contract", kind="stable")
    if "time" in quotes:
        # A snapshot goes whole, lest a contract that only it has be mixed with the later prices.
        is_superseded = quotes["time"] < quotes.groupby("contract")["time"].transform("max")
        snapshots = is_superseded.groupby([quotes["date"], quotes["time"]], dropna=False)
        quotes = losses.drop(quotes, earlier_snapshot=snapshots.transform("any"))
    rivals = quotes[quotes["contract"].duplicated(keep=False)]
    rivals = rivals.assign(idle=-rivals["volume"], spread=rivals["ask"] - rivals["bid"])
    rivals["value"] = rivals["bid"].fillna(rivals["implied_vol"])
    ranking = ("idle", "spread", "value", "implied_vol", "spot", "forward", "source")
    rivals = rivals.sort_values([name for name in ranking if name in rivals])
    doubled = rivals.duplicated(["contract", "value", "ask", "volume"])
    # Without a kind and an expiry, two rows may be of two contracts.
    others = rivals[~doubled].dropna(subset=["put", "expiry"])
    conflicting = others.duplicated("contract", keep=False if conflicts == "drop" else "first")
    return losses.drop(
        quotes,
        doubled=quotes.index.isin(rivals.index[doubled]),
        conflicting=quotes.index.isin(others.index[conflicting]) & (conflicts != "keep"),
    )


def stated_discounts(quotes: pd.DataFrame, usual: Any, origin: Origin) -> pd.Series:
    """Return the discount factors that the quotes state as `discount` or else as `rate`, and NaN if none.

    The quotes have `years`. A column that is far from the market's `usual` factors is named and not used.
    """

    def differ(one: Any, other: Any, annual_rate: float) -> bool:
        return (np.log((one / other).clip(1e-9)).abs() > annual_rate * quotes["years"] + _ROUNDING).any()

    stated = pd.Series(np.nan, quotes.index)
    for name in (name for name in ("rate", "discount") if name in quotes):
        factors = np.exp(-quotes[name] * quotes["years"]) if name == "rate" else quotes[name]
        if differ(factors, usual, _OTHER_UNIT):
            cause = (
                f"the column {name} is ignored, as it is over {100 * _OTHER_UNIT:g} points a year from the "
                "market's rate; a rate must be an annual decimal, and a discount the price of 1 at expiry"
            )
            origin.warn("own_rate_ignored", cause)
            continue
        if differ(factors, stated, _SAME_RATE):
            origin.warn("rates_disagree", "rate and discount disagree, and discount is used")
        stated = factors.fillna(stated)
    return stated


def parity_forwards(
    quotes: pd.DataFrame, series: Integers, spot: Floats, discount: Floats, settings: SelectionSettings
) -> Floats:
    """Compute each series' median of K + (C - P) / discount, over the strikes at which C and P are closest.

    The quotes are sorted by CONTRACT and have a `price`, and `series` gives the number of each one's series.
    Stale prices do not count, nor, where the spot is known, strikes outside the band around it.
    """
    strike = quotes["strike"].to_numpy()
    put = quotes["put"].to_numpy(float)
    price = quotes["price"].mask(is_stale(quotes)).to_numpy()
    calls = np.flatnonzero((np.diff(series) == 0) & (np.diff(strike) == 0) & (np.diff(put) == 1))
    calls = calls[~(np.abs(strike[calls] / spot[series[calls]] - 1) > settings.parity_band)]
    gap = price[calls] - price[calls + 1]
    pairs = pd.DataFrame({"series": series[calls], "forward": strike[calls] + gap / discount[series[calls]]})
    nearest = pairs.take(np.abs(gap).argsort(kind="stable")).groupby("series").head(settings.parity_strikes)
    return nearest.groupby("series")["forward"].median().reindex(range(len(spot))).to_numpy(float)


def first_known(candidates: Mapping[str, Any]) -> tuple[Floats, np.ndarray]:
    """Return for each row the first candidate that is not NaN, and its name."""
    known = [~np.isnan(values) for values in candidates.values()]
    return np.select(known, list(candidates.values()), np.nan), np.select(known, list(candidates), "")


def is_in_the_money(quotes: pd.DataFrame, level: Any) -> pd.Series:
    """Return True for a put with a strike at or above this level, and for a call with one below it."""
    return quotes["put"] == (quotes["strike"] >= level)


def total_vols(quotes: pd.DataFrame) -> Floats:
    """Compute the `price`'s implied volatility times the root of the years; NaN beyond an arbitrage bound."""
    moneyness = (quotes["strike"] / quotes["forward"]).to_numpy()
    intrinsic = np.where(quotes["put"] == 1, np.maximum(moneyness - 1, 0), intrinsic_call(moneyness))
    value = (quotes["price"] / (quotes["discount"] * quotes["forward"])).to_numpy()
    return total_vol_from_time_value(moneyness, value - intrinsic)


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


def lacks_vendor_vol(quotes: pd.DataFrame) -> pd.Series:
    """Return True where `implied_vol` is missing or a token value, on a day when another quote has one."""
    has_vol = quotes["implied_vol"] >= _LOWEST_VOL
    return ~has_vol & on_a_day_with(quotes, has_vol)


def warn_of_doubts(quotes: pd.DataFrame, origin: Origin) -> None:
    """Warn of wide spreads among the quotes kept, and of a `parity` forward far from the market's `close`."""
    if len(wide := quotes[quotes["ask"] > _WIDEST_ASK * quotes["bid"]]):
        one = wide.iloc[0]
        cause = (
            f"{len(wide):,} of the quotes kept have an ask over {_WIDEST_ASK} times the bid, so their mid "
            f"price says little; the first is strike {one['strike']:g} on {one['date']:%Y-%m-%d}, at "
            f"{one['bid']:g} to {one['ask']:g}"
        )
        origin.warn("wide_spread", cause, days=wide["date"].unique())
    known = quotes.dropna(subset=["parity", "close"])
    shortest = known.sort_values(["date", "years"]).drop_duplicates("date")
    gap = np.log(shortest["parity"] * shortest["discount"] / shortest["close"])
    if len(far := shortest[gap.abs() > _FORWARD_SLACK + _YIELD_SLACK * shortest["years"]]):
        one = far.iloc[0]
        dividends = "unless dividends before the expiry explain it, " if gap[far.index[0]] < 0 else ""
        cause = (
            f"on {len(far):,} of {len(shortest):,} days the forward from put-call parity is far from the "
            f"close, first on {one['date']:%Y-%m-%d} ({one['parity']:.6g} against {one['close']:.6g}); "
            f"{dividends}check that these are not another day's quotes"
        )
        origin.warn("forward_far_from_close", cause, days=far["date"])
