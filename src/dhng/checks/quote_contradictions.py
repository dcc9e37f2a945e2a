"""Quotes whose prices contradict their strikes, their forwards or each other, and so stop the work.

Real prices are noisy, so each check judges whole days, and only a gross error fails it.
"""

import numpy as np
import pandas as pd

from dhng.checks.findings import Origin
from dhng.checks.quote_cleaning import is_in_the_money, is_out_of_range

_SLOPE_RATIO = 1.25  # by which the slope of put-call parity may differ from 1
_OTHER_SCALE = 2.0  # two forwards, or two volatilities, that differ by this factor are of different things
_CLEARLY_IN_THE_MONEY = 0.02  # of the forward
_CLEAR_COUNT = 10  # of observations, which condemn their day whatever the other days show
_WIDEST_ASK = 3  # times the bid
# A forward may differ from the close, with interest, by a day's move plus this yield over its life.
_FORWARD_SLACK = 0.015
_YIELD_SLACK = 0.05
_ONE_UNIT = "give prices in the unit of the strikes, and not per contract or in units of the underlying"


def check_parity(pairs: pd.DataFrame, origin: Origin) -> None:
    """Refuse calls and puts that break put-call parity.

    `pairs` is sorted by series and strike. It has `gap`, the call's price less the put's, carried to expiry,
    and the `parity` forward of the series.
    """
    is_next = pairs["series"].diff() == 0
    slope = (-pairs["gap"].diff() / pairs["strike"].diff())[is_next]
    for is_off in (slope < 1 / _SLOPE_RATIO, slope > _SLOPE_RATIO):
        if days := _failing_days(is_off, pairs["date"], share=0.75):
            typical = slope[pairs["date"].isin(days)].median()
            cause = (
                f"on {{days}}, a call's price less the put's falls by {typical:.3g} for each unit of strike, "
                "where put-call parity requires 1"
            )
            advice = f"{_ONE_UNIT}; also check the labels of call and put, and reading.strike_scale"
            origin.refuse("parity_slope", cause, advice, days=days)
    is_apart = is_out_of_range(pairs["strike"] + pairs["gap"], pairs["parity"], _OTHER_SCALE)
    if days := _failing_days(is_apart, pairs["date"], share=0.1):
        cause = "on {days}, put-call parity gives one expiry forwards of very different sizes"
        origin.refuse("two_underlyings", cause, "keep the options on one underlying only", days=days)


def check_bounds(quotes: pd.DataFrame, origin: Origin) -> None:
    """Refuse prices far below the value of exercise, or far above any that an option can have."""
    priced = quotes[quotes["price"].notna() & ~quotes["is_stale"]]
    forward = priced["forward"]
    value = priced["price"] / priced["discount"]
    payoff = (forward - priced["strike"]).abs()
    has_payoff = is_in_the_money(priced, forward) & (payoff > _CLEARLY_IN_THE_MONEY * forward)
    is_too_low = (_OTHER_SCALE * value < payoff)[has_payoff]
    if days := _failing_days(is_too_low, priced["date"], share=0.75):
        cause = "on {days}, most options in the money cost less than half of what exercise would pay"
        origin.refuse("price_unit", cause, f"check the forward, and {_ONE_UNIT}", days=days)
    is_too_high = value > _OTHER_SCALE * np.maximum(forward, priced["strike"])
    if days := _failing_days(is_too_high, priced["date"], share=0.25):
        cause = "on {days}, many options cost over twice their strike and the forward"
        origin.refuse("price_unit", cause, _ONE_UNIT, days=days)


def check_stated_vols(quotes: pd.DataFrame, own: pd.Series, stated: pd.Series, origin: Origin) -> None:
    """Refuse prices whose `own` implied volatilities are far from those that are `stated` beside them."""
    is_telling = ~is_in_the_money(quotes, quotes["forward"]) & ~quotes["is_stale"] & ~quotes["lacks_vol"]
    ratio = (own / stated)[is_telling].dropna()
    if days := _failing_days(is_out_of_range(ratio, 1.0, _OTHER_SCALE), quotes["date"], share=0.75):
        cause = "on {days}, the prices imply volatilities under half or over twice those in implied_vol"
        origin.refuse("price_against_vol", cause, f"remove one of the two, or {_ONE_UNIT}", days=days)


def warn_of_doubts(quotes: pd.DataFrame, origin: Origin) -> None:
    """Warn of wide spreads among the quotes kept, and of a `parity` forward far from the market's `close`."""
    wide = quotes[quotes["ask"] > _WIDEST_ASK * quotes["bid"]]
    if len(wide):
        one = wide.iloc[0]
        cause = (
            f"{len(wide):,} of the quotes kept have an ask over {_WIDEST_ASK} times the bid, so their mid "
            f"price is imprecise; the first is strike {one['strike']:g} on {one['date']:%Y-%m-%d}, at "
            f"{one['bid']:g} to {one['ask']:g}"
        )
        origin.warn("wide_spread", cause, days=wide["date"].unique())
    known = quotes[["date", "years", "parity", "discount", "close"]].dropna()
    shortest = known.sort_values(["date", "years"]).drop_duplicates("date")
    gap = np.log(shortest["parity"] * shortest["discount"] / shortest["close"])
    far = shortest[gap.abs() > _FORWARD_SLACK + _YIELD_SLACK * shortest["years"]]
    if len(far):
        one = far.iloc[0]
        cause = (
            f"on {len(far):,} of {len(shortest):,} days the forward from put-call parity is far from the "
            f"close, first on {one['date']:%Y-%m-%d} ({one['parity']:.6g} against {one['close']:.6g}); "
        )
        if gap[far.index[0]] < 0:
            cause += "unless dividends before the expiry explain it, "
        cause += "check that these are not another day's quotes"
        origin.warn("forward_far_from_close", cause, days=far["date"])


def _failing_days(is_off: pd.Series, dates: pd.Series, share: float) -> list[pd.Timestamp]:
    """List the days on which this share of the observations is off.

    A day with few observations counts only if most days fail, as a thin market has an odd day now and then.
    """
    if not is_off.any():
        return []
    by_day = is_off.groupby(dates)
    fails = by_day.mean() >= share
    if fails.mean() <= 0.5:
        fails &= by_day.size() >= _CLEAR_COUNT
    return list(fails.index[fails])
