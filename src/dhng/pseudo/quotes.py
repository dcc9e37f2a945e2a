"""All the quotes of a simulated extract: the planted options among many that the selection must reject."""

import numpy as np
import pandas as pd

from dhng.panel.selection import WEDNESDAY
from dhng.pricing.black import black_call, black_delta
from dhng.pricing.forward import forward_prices
from dhng.pseudo.planting import OPTIONMETRICS_FROM, PAPER, model_vols, strikes_at
from dhng.pseudo.state import Planted, generator

# Each fault is given to some rows, along with a volume that would get them selected.
FAULTS = ("crossed", "no_bid", "no_implied_vol", "non_standard", "other_underlying")
_FAULTY_SHARE = 0.01
_DOUBLED_SHARE = 0.002
_UNTRADED_SHARE = 0.25
_CHAIN = np.linspace(-3, 2, 28)  # strikes, in standard deviations
_TWINS_FROM = "2011-10-04"
_DECIMALS = 4  # finer than real ticks, so that rounding adds nothing to the planted errors


def simulate_quotes(planted: Planted, series: pd.DataFrame, seed: int) -> pd.DataFrame:
    """Simulate each call and put. All strikes of a series share its error, so its smile is smooth."""
    random = generator(seed, "quotes")
    series = series.assign(top_volume=np.ceil(20 + random.lognormal(6, 1, len(series))), is_top=False)
    listed = [series.assign(is_top=True), _chains(planted, series), _others(planted, series, random)]
    strikes = pd.concat(listed).dropna(subset="model_vol").drop_duplicates(["day", "expiry", "strike"])
    strikes = pd.concat([strikes, _pm_twins(series)], ignore_index=True)
    strikes["total_vol"] = strikes["model_vol"] * np.exp(strikes["error"])
    quotes = _both_sides(strikes)
    _add_volumes(quotes, random)
    _add_faults(quotes, random)
    doubled = quotes[random.random(len(quotes)) < _DOUBLED_SHARE]
    order = ["day", "expiry", "am", "is_call", "strike"]
    return pd.concat([quotes, doubled]).sort_values(order, ignore_index=True, kind="stable")


def _others(planted: Planted, series: pd.DataFrame, random: np.random.Generator) -> pd.DataFrame:
    """List a strike near the money and one far from it, and in Optsum's years more for parity."""
    usable = series[series["dtm"].between(PAPER.min_dtm, PAPER.max_dtm)]
    early = series[series["date"] < OPTIONMETRICS_FROM]
    far = np.where(random.random(len(usable)) < 0.6, -1.9, 1.3) * random.uniform(0.9, 1.1, len(usable))
    groups = [(usable, random.uniform(-0.8, 0.6, len(usable))), (usable, far)]
    groups += [(early, np.full(len(early), place)) for place in (-0.4, 0.0, 0.4)]
    rows = pd.concat([group.assign(place=places) for group, places in groups], ignore_index=True)
    rows["strike"] = strikes_at(rows, np.exp(rows.pop("place") * rows["atm_vol"]))
    return rows.assign(model_vol=model_vols(planted, rows, rows["strike"])[0])


def _chains(planted: Planted, series: pd.DataFrame) -> pd.DataFrame:
    """List a whole chain for the expiry nearest a month, on Wednesdays."""
    distance = (series["dtm"] - PAPER.chain_dtm).abs()
    nearest = distance == distance.groupby(series["day"]).transform("min")
    chosen = series[nearest & (series["date"].dt.day_of_week == WEDNESDAY)]
    rows = chosen.loc[chosen.index.repeat(_CHAIN.size)].reset_index(drop=True)
    deviation = rows["atm_vol"] * np.exp(rows["error"])
    rows["strike"] = strikes_at(rows, np.exp(np.tile(_CHAIN, len(chosen)) * deviation))
    if rows.empty:
        return rows
    moneyness = rows["strike"] / rows["forward"]
    prices = forward_prices(
        planted.parameters, moneyness, rows["days"], rows["h"], rows["eta"], engine="table"
    )
    return rows.assign(model_vol=prices.total_vol)


def _pm_twins(series: pd.DataFrame) -> pd.DataFrame:
    """List a thinly traded PM series on the monthly expiry, at the same volatility a day."""
    monthly = series[series["am"] & (series["date"] >= _TWINS_FROM)]
    days = monthly["days"] + PAPER.am_days_fewer
    vols = monthly["model_vol"] * np.sqrt(days / monthly["days"])
    return monthly.assign(am=False, root="SPXPM", days=days, model_vol=vols)


def _both_sides(strikes: pd.DataFrame) -> pd.DataFrame:
    moneyness = strikes["strike"] / strikes["forward"]
    call = strikes["discount"] * strikes["forward"] * black_call(moneyness, strikes["total_vol"])
    put = call - strikes["discount"] * (strikes["forward"] - strikes["strike"])
    strikes = strikes.assign(call_delta=black_delta(moneyness, strikes["total_vol"]))
    sides = [strikes.assign(is_call=True, mid=call), strikes.assign(is_call=False, mid=put)]
    quotes = pd.concat(sides, ignore_index=True)
    mid = quotes["mid"].round(_DECIMALS)
    half_spread = np.minimum(np.minimum(0.025 + 0.015 * mid, 1.5), mid / 2).round(3)
    worthless = mid < 0.01
    quotes["bid"] = (mid - half_spread).round(_DECIMALS).mask(worthless, 0.0)
    quotes["ask"] = (mid + half_spread).round(_DECIMALS).mask(worthless, 0.05)
    return quotes


def _add_volumes(quotes: pd.DataFrame, random: np.random.Generator) -> None:
    """Draw volumes, so that only a quote that clearly fails a filter can outdo the planted one."""
    in_the_money = np.where(quotes["is_call"], 1, -1) * (1 - quotes["strike"] / quotes["forward"]) > 1e-3
    far = ~quotes["call_delta"].between(PAPER.min_delta - 0.01, PAPER.max_delta + 0.01)
    fails = in_the_money | far | (quotes["mid"] < 0.99 * PAPER.min_price)
    share = random.random(len(quotes)) ** 2 * np.where(fails, 1.5, 0.9)
    share[random.random(len(quotes)) < _UNTRADED_SHARE] = 0
    share[quotes["is_top"] & ~in_the_money] = 1
    quotes["volume"] = np.floor(quotes["top_volume"] * share)


def _add_faults(quotes: pd.DataFrame, random: np.random.Generator) -> None:
    """Spoil some quotes, but no chain. Optsum has no field for two of the faults."""
    fault = np.array(FAULTS, dtype=object)[random.integers(len(FAULTS), size=len(quotes))]
    spared = quotes["is_top"] | (quotes["date"].dt.day_of_week == WEDNESDAY)
    spared |= (quotes["date"] < OPTIONMETRICS_FROM) & np.isin(fault, ["no_implied_vol", "non_standard"])
    faulty = ~spared & (random.random(len(quotes)) < _FAULTY_SHARE)
    quotes["fault"] = pd.Categorical(np.where(faulty, fault, ""), ["", *FAULTS])
    quotes.loc[faulty, "volume"] = 2 * quotes["top_volume"]
    crossed = quotes["fault"] == "crossed"
    quotes.loc[crossed, ["bid", "ask"]] = quotes.loc[crossed, ["ask", "bid"]].to_numpy()
    quotes.loc[quotes["fault"] == "no_bid", "bid"] = 0.0
