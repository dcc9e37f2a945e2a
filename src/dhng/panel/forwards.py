"""The one rule for a quote's discount factor, forward and implied volatility, for files and for frames."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from dhng.arrays import Floats
from dhng.calendar import CALENDAR_DAYS
from dhng.checks import quote_contradictions as contradictions
from dhng.checks.findings import Origin
from dhng.checks.quote_cleaning import is_out_of_range, is_plausible, vols_as_decimals
from dhng.pricing.black import intrinsic_call, total_vol_from_time_value
from dhng.settings.options import SelectionSettings

# Annual rates. One that is this far from the market's may be in percent, and two that are this close agree.
_OTHER_UNIT = 0.1
_SAME_RATE = 0.005
_LOWEST_RATE = -0.1
_HIGHEST_RATE = 1.0
_HIGHEST_USUAL = 0.25  # of a yield, and of a rate where the market's is not known
_ROUNDING = 5e-4  # of a discount factor
# Years counted in trading days and in calendar days differ by at most about this much.
_YEARS_SLACK = 7 / CALENDAR_DAYS
_YEARS_SHARE = 0.1
_SPOT_RATIO = 2.0  # no forward within a year is this many times its spot


def stated_years(quotes: pd.DataFrame, usual: Any, origin: Origin) -> Floats:
    """Return the time to expiry that the quotes state as `years`, and else the `usual` one."""
    usual = np.asarray(usual, dtype=float)
    years = _column(quotes, "years")
    differs = (np.abs(years - usual) > _YEARS_SLACK + _YEARS_SHARE * usual) | (years <= 0)
    if differs.any():
        first = differs.argmax()
        cause = f"years is {years[first]:g} for an option that has {usual[first]:.3g} years left"
        origin.refuse("years_against_days", cause, "correct or remove the column years")
    return np.where(np.isnan(years), usual, years)


def with_forwards(
    quotes: pd.DataFrame, origin: Origin, settings: SelectionSettings, parity: Floats | None = None
) -> pd.DataFrame:
    """Add `discount`, `parity`, `forward` and its `forward_source` to the quotes of `cleaned_chains`.

    The quotes have `years`, and these columns from the market, which serve where they state nothing:

    market_discount     the discount factor
    market_payout       the share of the spot that is left after the dividends to expiry, or NaN
    vendor_ex_dividend  if present, the close less those dividends, by the vendor's table of yields

    The forward is NaN where no source gives one, or where the spot or put-call parity contradicts it.
    `parity` is for contracts whose forward from parity was found from other rows.
    """
    stated = _stated_discounts(quotes, origin)
    discount = np.where(np.isnan(stated), quotes["market_discount"], stated)
    quotes = quotes.assign(discount=discount, has_own_discount=~np.isnan(stated))
    spot = quotes["spot"].to_numpy()
    years = quotes["years"].to_numpy()
    if parity is None:
        parity = _parity_forwards(quotes, origin, settings)
    ex_dividend = spot * np.exp(-_stated_yields(quotes, origin) * years)
    ex_dividend = np.where(np.isnan(ex_dividend), _column(quotes, "vendor_ex_dividend"), ex_dividend)
    candidates = {
        "vendor_forward": quotes["forward"].to_numpy(),
        "vendor_yield": ex_dividend / discount,
        "parity": parity,
        "trailing_yield": spot * quotes["market_payout"].to_numpy() / discount,
    }
    forward, source = _first_known({name: candidates[name] for name in settings.forward_sources})

    # Parity is judged by the spot. Any other forward is judged by parity, and loosely by the spot.
    witness = np.where(source == "parity", spot, parity)
    horizon = np.maximum(years, 1)
    is_contradicted = np.abs(forward / witness - 1) > settings.index_tolerance * horizon
    is_contradicted |= is_out_of_range(forward, spot, _SPOT_RATIO * horizon) | (forward <= 0)
    forward = np.where(is_contradicted, np.nan, forward)
    quotes = quotes.assign(parity=parity, forward=forward, forward_source=source)
    contradictions.check_bounds(quotes, origin)
    return quotes


def with_implied_vols(quotes: pd.DataFrame, origin: Origin, need_vendor_vol: bool = True) -> pd.DataFrame:
    """Add `total_vol`, and set `implied_vol` to the price's, or to the stated one where there is no price.

    It is NaN where it is implausible, or where the quote `lacks_vol` and the vendor's is needed.
    """
    moneyness = (quotes["strike"] / quotes["forward"]).to_numpy()
    intrinsic = np.where(quotes["put"] == 1, np.maximum(moneyness - 1, 0), intrinsic_call(moneyness))
    value = (quotes["price"] / (quotes["discount"] * quotes["forward"])).to_numpy()
    total_vol = pd.Series(total_vol_from_time_value(moneyness, value - intrinsic), quotes.index)
    root_years = np.sqrt(quotes["years"])
    has_price = quotes["price"].notna() & quotes["put"].notna()
    own = (total_vol / root_years).where(has_price)
    stated = pd.Series(vols_as_decimals(quotes["implied_vol"].to_numpy(), origin), quotes.index)
    contradictions.check_stated_vols(quotes, own, stated, origin)
    vols = own.where(has_price, stated)
    is_usable = is_plausible(vols)
    if need_vendor_vol:
        is_usable &= ~quotes["lacks_vol"]
    return quotes.assign(
        implied_vol=vols.where(is_usable),
        total_vol=total_vol.where(has_price, stated * root_years),
    )


def _stated_discounts(quotes: pd.DataFrame, origin: Origin) -> Floats:
    """Return the discount factors that the quotes state as `discount` or as `rate`, and NaN if neither."""
    years = quotes["years"].to_numpy()
    rate = _column(quotes, "rate")
    discount = _column(quotes, "discount")
    market_rate = (-np.log(quotes["market_discount"]) / quotes["years"]).to_numpy()
    is_odd = np.abs(rate - market_rate) > _OTHER_UNIT + _YEARS_SHARE * np.abs(market_rate)
    is_odd |= np.isnan(market_rate) & (years > 0) & (np.abs(rate) > _HIGHEST_USUAL)
    if is_odd.any():
        first = is_odd.argmax()
        cause = f"rate is {rate[first]:g}"
        if not np.isnan(market_rate[first]):
            cause += f" where the market's rate is {market_rate[first]:.3g}"
        advice = "give rates as annual decimals, 0.02 for 2%, or give the discount factor as discount"
        origin.refuse("rate_unit", cause, advice)
    is_odd = discount > np.exp(-_LOWEST_RATE * years) + _ROUNDING
    is_odd |= discount < np.exp(-_HIGHEST_RATE * years) - _ROUNDING
    if is_odd.any():
        first = is_odd.argmax()
        cause = f"discount is {discount[first]:g} for an option that has {years[first]:.3g} years left"
        origin.refuse("discount_unit", cause, "it must be today's price of 1 paid at expiry")
    by_rate = np.exp(-rate * years)
    slack = _ROUNDING + _SAME_RATE * years + np.abs(rate) * _YEARS_SLACK
    if (np.abs(discount / by_rate - 1) > slack).any():
        origin.refuse("rates_disagree", "rate and discount disagree", "correct or remove one of the two")
    stated = pd.Series(np.where(np.isnan(discount), by_rate, discount), quotes.index)
    return stated.fillna(stated.groupby(quotes["series"]).transform("first")).to_numpy()


def _stated_yields(quotes: pd.DataFrame, origin: Origin) -> Floats:
    yields = _column(quotes, "dividend")
    is_odd = np.abs(yields) > _HIGHEST_USUAL
    if is_odd.any():
        cause = f"dividend is {yields[is_odd][0]:g}, beyond the limit of {_HIGHEST_USUAL:g}"
        advice = "give it as an annual decimal, 0.02 for 2%, or give the forward instead"
        origin.refuse("dividend_unit", cause, advice)
    return yields


def _parity_forwards(quotes: pd.DataFrame, origin: Origin, settings: SelectionSettings) -> Floats:
    """Compute each series' median of K + (C - P) / discount, over the strikes at which C and P are closest.

    Stale prices do not count, nor, where the spot is known, strikes outside the band around it.
    """
    series = quotes["series"].to_numpy()
    strike = quotes["strike"].to_numpy()
    price = quotes["price"].mask(quotes["is_stale"]).to_numpy()
    # As the quotes are sorted by contract, a put follows the call of its strike.
    calls = np.flatnonzero((np.diff(series) == 0) & (np.diff(strike) == 0) & (np.diff(quotes["put"]) == 1))
    difference = price[calls] - price[calls + 1]
    pairs = quotes[["date", "series", "strike", "spot", "discount"]].iloc[calls]
    pairs = pairs.assign(gap=difference / pairs["discount"], distance=np.abs(difference)).dropna(subset="gap")
    near = pairs[~((pairs["strike"] / pairs["spot"] - 1).abs() > settings.parity_band)]
    nearest = near.sort_values("distance", kind="stable").groupby("series").head(settings.parity_strikes)
    forwards = (nearest["strike"] + nearest["gap"]).groupby(nearest["series"]).median()
    contradictions.check_parity(pairs.assign(parity=pairs["series"].map(forwards)), origin)
    return forwards.reindex(series).to_numpy(float)


def _first_known(candidates: Mapping[str, Floats]) -> tuple[Floats, pd.Categorical]:
    """Return for each row the first candidate that is not NaN, and its name."""
    known = [~np.isnan(values) for values in candidates.values()]
    names = pd.Categorical.from_codes(np.select(known, range(len(known)), -1), list(candidates))
    return np.select(known, list(candidates.values()), np.nan), names


def _column(quotes: pd.DataFrame, name: str) -> Floats:
    """Return an optional column, or NaN if the quotes lack it."""
    return quotes[name].to_numpy(float) if name in quotes else np.full(len(quotes), np.nan)
