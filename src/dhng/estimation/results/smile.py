"""The model's implied volatilities beside a day's quotes."""

import numpy as np
import pandas as pd

from dhng.errors import Finding, InputError
from dhng.model.parameters import Parameters
from dhng.model.state import State
from dhng.pricing.black import black_delta, moneyness_at_delta
from dhng.pricing.forward import forward_prices
from dhng.pricing.options import price_options

COLUMNS = ["date", "expiry", "kind", "strike", "days", "forward", "delta", "market_vol", "model_vol", "rate"]
_CURVE_DELTAS = (0.95, 0.1)
_CURVE_POINTS = 41


def quotes_of_day(quotes: pd.DataFrame, day: pd.Timestamp | None) -> pd.DataFrame:
    """Keep the checked quotes of `day`, by default their last."""
    if quotes.empty:
        raise InputError(Finding("no_quotes", "quotes", "no usable quote is left"))
    dates = quotes["date"]
    chosen = dates == (dates.max() if day is None else day)
    if not chosen.any():
        cause = f"none is of {{days}}; they run from {dates.min():%Y-%m-%d} to {dates.max():%Y-%m-%d}"
        raise InputError(Finding("no_quotes", "quotes", cause, days=[day]))
    return quotes[chosen]


def with_market_vols(quotes: pd.DataFrame, year_days: int) -> pd.DataFrame:
    """Add `delta`, and `market_vol` in the model's year of trading days, so that equal prices agree."""
    moneyness = (quotes["strike"] / quotes["forward"]).to_numpy()
    total_vol = (quotes["implied_vol"] * np.sqrt(quotes["years"])).to_numpy()
    return quotes.assign(
        kind=quotes["kind"].where(quotes["kind"].notna(), np.where(moneyness < 1, "put", "call")),
        delta=black_delta(moneyness, total_vol),
        market_vol=100 * total_vol / np.sqrt(quotes["days"].to_numpy() / year_days),
    )


def priced_smile(parameters: Parameters, method: str, state: State, quotes: pd.DataFrame) -> pd.DataFrame:
    """Add `delta`, `market_vol`, `model_vol` and the annual `rate` to checked quotes."""
    prices = price_options(
        parameters,
        "call",
        spot=1.0,
        strike=(quotes["strike"] / quotes["forward"]).to_numpy(),
        days=quotes["days"].to_numpy(),
        rate=0.0,
        method=method,
        labels=quotes.index,
        h_unit="daily",
        **state,
    )
    return with_market_vols(quotes, parameters.year_days).assign(
        model_vol=100 * prices["implied_vol"].to_numpy(),
        rate=np.log(1 / quotes["discount"]) * parameters.year_days / quotes["days"],
    )


def with_curves(parameters: Parameters, method: str, state: State, shown: pd.DataFrame) -> pd.DataFrame:
    """Add to a day's quotes rows without a `market_vol`, which trace the model's smile at each maturity."""
    curves = []
    for days, rows in shown.groupby("days"):
        root_years = np.sqrt(days / parameters.year_days)
        usual = moneyness_at_delta(_CURVE_DELTAS, rows["market_vol"].median() / 100 * root_years)
        reached = np.concatenate([usual, rows["strike"] / rows["forward"]])
        strikes = np.linspace(reached.min(), reached.max(), _CURVE_POINTS)
        vols = forward_prices(parameters, strikes, days, method=method, **state).total_vol
        curve = {"strike": strikes, "forward": 1.0, "model_vol": 100 * vols / root_years}
        curves.append(pd.DataFrame(curve | rows.iloc[0][["date", "expiry", "days"]].to_dict()))
    return pd.concat([shown.assign(model_vol=np.nan), *curves], ignore_index=True)
