"""The model's implied volatilities beside a day's quotes."""

import numpy as np
import pandas as pd

from dhng.calendar import Calendar
from dhng.checks.quotes import checked_quotes
from dhng.checks.sessions import infer_calendar
from dhng.errors import Finding, InputError
from dhng.estimation.results.filtered_model import Date, FilteredModel, State
from dhng.pricing.black import black_delta, moneyness_at_delta
from dhng.pricing.forward import forward_prices
from dhng.pricing.options import price_options

COLUMNS = ["date", "expiry", "kind", "strike", "days", "forward", "delta", "market_vol", "model_vol"]
_CURVE_DELTAS = (0.95, 0.1)
_CURVE_POINTS = 41


def day_of_quotes(
    fit: FilteredModel, quotes: pd.DataFrame | None, date: Date, calendar: str | None = None
) -> pd.DataFrame:
    """Return the checked quotes of `date`, by default their last. Without `quotes`, take the fit's."""
    year_days = fit.parameters.year_days
    rates = fit.filtered["rate"]
    if quotes is not None:
        exchange = Calendar(calendar) if calendar else infer_calendar(fit.filtered["return"], thorough=True)
        rows = checked_quotes(quotes, rates, exchange, name="quotes", one_side=True, year_days=year_days)
    elif fit.target == "options":
        own = fit.fitted.rename(columns={"moneyness": "strike"}).assign(expiry=pd.NaT, kind=None, forward=1.0)
        rows = own.assign(implied_vol=own["market_vol"] / 100, years=own["days"] / year_days)
    else:
        raise InputError("this fit holds no options, so give it a day's quotes; `surface` needs none")
    if rows.empty:
        raise InputError(Finding("no_quotes", "quotes", "no usable quote is left"))
    day = rows["date"].max() if date is None else fit.day(date)
    if not (chosen := rows["date"] == day).any():
        span = f"{rows['date'].min():%Y-%m-%d} to {rows['date'].max():%Y-%m-%d}"
        raise InputError(
            Finding("no_quotes", "quotes", f"none is of {{days}}; they run from {span}", days=[day])
        )
    return rows[chosen]


def with_market_vols(rows: pd.DataFrame, year_days: int) -> pd.DataFrame:
    """Add `delta`, and `market_vol` in the model's year of trading days, so that equal prices agree."""
    moneyness = (rows["strike"] / rows["forward"]).to_numpy()
    total_vol = (rows["implied_vol"] * np.sqrt(rows["years"])).to_numpy()
    return rows.assign(
        kind=rows["kind"].where(rows["kind"].notna(), np.where(moneyness < 1, "put", "call")),
        delta=black_delta(moneyness, total_vol),
        market_vol=100 * total_vol / np.sqrt(rows["days"].to_numpy() / year_days),
    )


def priced_smile(
    fit: FilteredModel, rows: pd.DataFrame, state: State, method: str | None = None
) -> pd.DataFrame:
    """Add `delta`, `market_vol` and `model_vol` at `state` to checked quotes."""
    terms = ("call", 1.0, (rows["strike"] / rows["forward"]).to_numpy(), rows["days"].to_numpy(), 0.0)
    state = state | {"method": fit.pricing_method(method), "h_unit": "daily"}
    vols = price_options(fit.parameters, *terms, **state, labels=rows.index)["implied_vol"]
    return with_market_vols(rows, fit.parameters.year_days).assign(model_vol=100 * vols.to_numpy())


def with_curves(fit: FilteredModel, shown: pd.DataFrame, state: State) -> pd.DataFrame:
    """Add to a day's quotes rows without a `market_vol`, which trace the model's smile at each maturity."""
    curves = []
    for days, rows in shown.groupby("days"):
        root_years = np.sqrt(days / fit.parameters.year_days)
        usual = moneyness_at_delta(_CURVE_DELTAS, rows["market_vol"].median() / 100 * root_years)
        reached = [*usual, *rows["strike"] / rows["forward"]]
        strikes = np.linspace(min(reached), max(reached), _CURVE_POINTS)
        vols = forward_prices(fit.parameters, strikes, days, method=fit.model.method, **state).total_vol
        curve = {"strike": strikes, "forward": 1.0, "model_vol": 100 * vols / root_years}
        curves.append(pd.DataFrame(curve | rows.iloc[0][["date", "expiry", "days"]].to_dict()))
    return pd.concat([shown.assign(model_vol=np.nan), *curves], ignore_index=True)
