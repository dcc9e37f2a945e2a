"""What makes a quote unusable or suspect. The selection and the library's fits both judge by these."""

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from dhng.arrays import Floats, Integers
from dhng.calendar import Dates
from dhng.checks.findings import notify
from dhng.pricing.black import intrinsic_call, total_vol_from_time_value

Mask = NDArray[np.bool_]

# Annual. Yahoo writes 0.00001 where it has no volatility, and no index has come near the upper limit.
LOWEST_VOL, HIGHEST_VOL = 0.005, 5.0
_PERCENT_FROM = 3
PARITY_STRIKES, PARITY_BAND = 5, 0.15
INDEX_TOLERANCE = 0.1  # a forward further than this share from the index is not believed
_WIDEST_ASK = 3  # times the bid
# A forward may differ from the close, with interest, by a day's move plus this yield over its life.
_FORWARD_SLACK, _YIELD_SLACK = 0.015, 0.05

# Why quotes were left out, by the step's name in the attrition table.
FAULTS = {
    "no_price": "without a price",
    "zero_quote": "with a bid, ask or price of zero",
    "crossed_quote": "with a bid above the ask",
    "doubled": "that repeat another row",
    "conflicting": "that contradict another row for the same contract",
    "no_implied_vol": f"without an implied volatility from {LOWEST_VOL:.1%} to {HIGHEST_VOL:.0%}",
}


def price_faults(bid: Floats, ask: Floats) -> dict[str, Mask]:
    """The quotes with each of FAULTS. A single price, such as a close, stands for both bid and ask."""
    return {
        "no_price": np.isnan(bid) & np.isnan(ask),
        "zero_quote": ~((bid > 0) & (ask > 0)),
        "crossed_quote": bid > ask,
    }


def is_plausible(implied_vol: Floats) -> Mask:
    return (implied_vol >= LOWEST_VOL) & (implied_vol <= HIGHEST_VOL)


def vols_as_decimals(vols: Floats, name: str) -> Floats:
    given = vols[vols > 0]
    if given.size and np.median(given) > _PERCENT_FROM:
        notify(f"{name}: implied_vol taken to be in percent, and divided by 100")
        return vols / 100
    return vols


def lacks_vendor_vol(dates: Dates, vendor_vol: Floats) -> Mask:
    """A missing or token value is no judgement on the quote if the vendor gave none at all that day."""
    missing = ~(vendor_vol >= LOWEST_VOL)
    days = dates.astype(np.int64)
    return missing & np.isin(days, days[~missing])


def total_vols(price: Floats, put: Mask, strike: Floats, forward: Floats, discount: Floats) -> Floats:
    """Implied volatility times the root of the years; NaN for a price outside its arbitrage bounds."""
    moneyness = strike / forward
    intrinsic = np.where(put, np.maximum(moneyness - 1, 0), intrinsic_call(moneyness))
    return total_vol_from_time_value(moneyness, price / (discount * forward) - intrinsic)


def parity_forwards(
    series: Integers,
    strike: Floats,
    price: Floats,
    spot: Floats,
    discount: Floats,
    count: int = PARITY_STRIKES,
    band: float = PARITY_BAND,
) -> Floats:
    """For each series, the median of K + (C - P) / discount over the strikes at which C and P are closest.

    The first three have a value for each quote, sorted by series and strike, with a put right after its call.
    Where the spot is known, only strikes within the share `band` of it count.
    """
    calls = np.flatnonzero((series[1:] == series[:-1]) & (strike[1:] == strike[:-1]))
    calls = calls[~(np.abs(strike[calls] / spot[series[calls]] - 1) > band)]
    gap = price[calls] - price[calls + 1]
    pairs = pd.DataFrame({"series": series[calls], "forward": strike[calls] + gap / discount[series[calls]]})
    nearest = pairs.iloc[np.argsort(np.abs(gap), kind="stable")].groupby("series").head(count)
    return nearest.groupby("series")["forward"].median().reindex(range(len(spot))).to_numpy(float)


def doubts(quotes: pd.DataFrame) -> list[str]:
    """Warnings on quotes that are kept.

    They have date, strike, years and discount, and where known bid, ask, the index's close, and the forward
    that parity gives.
    """
    found = []
    wide = quotes[quotes["ask"] > _WIDEST_ASK * quotes["bid"]]
    if len(wide):
        one = wide.iloc[0]
        found.append(
            f"{len(wide):,} of the quotes kept have an ask over {_WIDEST_ASK} times the bid, so their mid "
            f"price says little; the first is strike {one['strike']:g} on {one['date']:%Y-%m-%d}, at "
            f"{one['bid']:g} to {one['ask']:g}"
        )
    shortest = (
        quotes.dropna(subset=["parity", "close"]).sort_values(["date", "years"]).drop_duplicates("date")
    )
    gap = np.log(shortest["parity"] * shortest["discount"] / shortest["close"])
    far = shortest[gap.abs() > _FORWARD_SLACK + _YIELD_SLACK * shortest["years"]]
    if len(far):
        one = far.iloc[0]
        found.append(
            f"on {len(far):,} of {len(shortest):,} days the forward from put-call parity is far from the "
            f"close, first on {one['date']:%Y-%m-%d} ({one['parity']:.6g} against {one['close']:.6g}); check "
            "that these are not another day's quotes"
        )
    return found
