"""The option that will be selected at each expiry, and its pricing error.

A day's selected options have errors eps ~ N(0, S), equicorrelated. With d their slopes in log eta, the
filter's score is s(e) = d' S^-1 e / sqrt(d' S^-1 d). The errors e = eps + (u - s(eps)) d / sqrt(d' S^-1 d)
have the score u, and are again N(0, S) if u is N(0, 1). So eta's whole path is known before any pricing.
That holds for normal errors alone. Under another law, `redrawn` draws the errors along the filter.
"""

import numpy as np
import pandas as pd

from dhng.arrays import Floats
from dhng.calendar import CALENDAR_DAYS
from dhng.errors import InputError
from dhng.estimation.engine.filter import simulate_prices
from dhng.estimation.engine.sample import Panel, Sample
from dhng.model.parameters import TRADING_DAYS
from dhng.panel.listing import as_panel, listed_series
from dhng.panel.rule import is_kept_by_thinning
from dhng.pricing.black import black_call, intrinsic_call, moneyness_at_delta
from dhng.pricing.panel import panel_vols
from dhng.pseudo.state import Planted, generator
from dhng.settings.market import PAPER_MARKET
from dhng.settings.options import SelectionSettings

PAPER = SelectionSettings()  # the paper's filters
OPTIONMETRICS_FROM = "1996-01-01"
# The chosen call deltas: a piecewise uniform law with more puts than calls.
_DELTAS = (0.24, 0.3, 0.5, 0.7, 0.76)
_SHARES = (0, 0.15, 0.35, 0.7, 1)
# A chosen option stays above the lowest price even with an error of this many standard deviations.
_MARGIN = 3.5
_STRIKE_STEPS = np.array([0.01, 0.1, 0.25, 0.5, 1, 2.5, 5])
_STEPS_PER_DEVIATION = 6


def plant_series(planted: Planted, market: pd.DataFrame, state: pd.DataFrame, seed: int) -> pd.DataFrame:
    """List the series, each with its most traded `strike`, that strike's `model_vol` and an `error`.

    The paper's selection takes those marked `selected`. Strikes are drawn without regard to the errors.
    """
    random = generator(seed, "options")
    series = listed_series(pd.DatetimeIndex(market.index), PAPER_MARKET)
    for name, source in (("spot", market["close"]), ("h", state["h"]), ("eta", state["eta"])):
        series[name] = source.to_numpy()[series["day"]]
    _add_carry(series, market["rate"].to_numpy()[series["day"]], planted.dividend_yield)
    days = series["day"][series["dtm"].between(PAPER.min_dtm, PAPER.max_dtm)]
    series["selected"] = is_kept_by_thinning(days, PAPER.max_per_day).reindex(series.index, fill_value=False)
    series["atm_vol"] = model_vols(planted, series, series["forward"])[0]
    series["strike"] = _choose_strikes(planted, series, random)
    series["model_vol"], slopes = model_vols(planted, series, series["strike"])
    if (broken := series["model_vol"].isna()).any():
        day = series["date"][broken].iloc[0]
        raise InputError(f"the planted parameters give an option price outside its bounds on {day:%Y-%m-%d}")
    series["error"] = _errors(planted, series, slopes, state["shock"].to_numpy(), random)
    return series


def model_vols(planted: Planted, series: pd.DataFrame, strikes: Floats | pd.Series) -> tuple[Floats, Floats]:
    moneyness = strikes / series["forward"]
    return panel_vols(planted.parameters, moneyness, series["days"], series["h"], series["eta"])


def strikes_at(series: pd.DataFrame, moneyness: Floats | pd.Series) -> Floats:
    """Round to the listed strikes, which are 5 points apart, or closer where the index barely moves."""
    room = np.array(series["forward"] * series["atm_vol"] / _STEPS_PER_DEVIATION)
    step = _STRIKE_STEPS[np.maximum(np.searchsorted(_STRIKE_STEPS, room) - 1, 0)]
    return np.round(np.round(np.array(moneyness * series["forward"]) / step) * step, 2)


def _add_carry(series: pd.DataFrame, daily_rate: Floats, dividend_yield: float) -> None:
    """Add the forward, and the discount that the selection will find: zerocd's, or earlier the T-bill's."""
    series["annual_rate"] = daily_rate * TRADING_DAYS
    series["years"] = series["days"] / TRADING_DAYS
    years = series["dtm"] / CALENDAR_DAYS
    accrual = years.where(series["date"] >= OPTIONMETRICS_FROM, series["years"])
    series["discount"] = np.exp(-series["annual_rate"] * accrual)
    series["forward"] = (series["spot"] * np.exp(-dividend_yield * years) / series["discount"]).round(6)


def _choose_strikes(planted: Planted, series: pd.DataFrame, random: np.random.Generator) -> Floats:
    deltas = np.interp(random.random(len(series)), _SHARES, _DELTAS)
    rough = moneyness_at_delta(deltas, series["atm_vol"])
    vols = np.array(model_vols(planted, series, rough * series["forward"])[0])
    vols = np.where(np.isnan(vols), series["atm_vol"], vols)
    moneyness = moneyness_at_delta(deltas, vols)
    lowest = PAPER.min_price / (series["forward"] * series["discount"])
    for _ in range(8):
        worst = black_call(moneyness, vols * np.exp(-_MARGIN * planted.sigma_e)) - intrinsic_call(moneyness)
        moneyness = np.where(worst < lowest, moneyness**0.7, moneyness)
    return strikes_at(series, moneyness)


def _errors(
    planted: Planted, series: pd.DataFrame, slopes: Floats, shocks: Floats, random: np.random.Generator
) -> Floats:
    """Draw the errors in log implied volatility. Series that are not selected share the day's shock."""
    day = series["day"].to_numpy()
    chosen = series["selected"].to_numpy()
    rho = planted.rho

    def total(values: Floats) -> Floats:
        return np.bincount(day, values * chosen, shocks.size)[day]

    def inner(left: Floats, right: Floats) -> Floats:
        """Compute left' Omega^-1 right over each day's selected options, where S = sigma_e^2 Omega."""
        shared = rho / (1 + (total(np.ones(day.size)) - 1) * rho)
        return (total(left * right) - shared * total(left) * total(right)) / (1 - rho)

    common = random.standard_normal(shocks.size)[day]
    own = random.standard_normal(day.size)
    noise = np.sqrt(rho) * common + np.sqrt(1 - rho) * own
    length = np.sqrt(inner(slopes, slopes))
    return planted.sigma_e * (noise + (shocks[day] - inner(slopes, noise) / length) * slopes / length)


def redrawn(planted: Planted, market: pd.DataFrame, series: pd.DataFrame, seed: int) -> pd.DataFrame:
    """Price the selected series again with errors from the planted law, whose scores then move eta."""
    chosen = series[series["selected"]]
    panel = Panel(
        starts=np.searchsorted(chosen["day"], np.arange(len(market) + 1)),
        moneyness=np.array(chosen["strike"] / chosen["forward"]),
        days=np.array(chosen["days"], np.int64),
        total_vol=np.array(chosen["model_vol"]),
        root_years=np.sqrt(np.array(chosen["years"])),
        polynomials=np.empty((len(chosen), 0)),
    )
    excess = np.array(market["total_return"] - market["rate"])
    sample = Sample(pd.DatetimeIndex(market.index), excess, panel=panel)
    first_variance = planted.parameters.stationary_variance
    drawn = simulate_prices(planted.option_model, sample, first_variance, generator(seed, "option_errors"))
    return chosen.assign(model_vol=np.exp(drawn.model), error=drawn.errors)


def selected_panel(series: pd.DataFrame) -> pd.DataFrame:
    """Return the planted options, unfiltered, with the columns of a selected panel."""
    chosen = series[series["selected"]].reset_index(drop=True).assign(forward_source="planted", volume=1.0)
    total_vol = chosen["model_vol"] * np.exp(chosen["error"])
    return as_panel(chosen, chosen["strike"] / chosen["forward"], total_vol)
