"""What the filter found on each day, as frames."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from dhng.arrays import Floats
from dhng.estimation.engine.filter import Model
from dhng.estimation.engine.likelihood import settled_filter
from dhng.estimation.engine.sample import Panel, Sample


@dataclass(frozen=True)
class Observations:
    """A sample with the returns and annual rates behind it."""

    sample: Sample
    returns: pd.Series
    rates: pd.Series
    in_percent: bool = False  # whether the user gave the returns so
    quotes: pd.DataFrame | None = None  # the checked options, which the sample lacks if it has an index

    def between(self, first: int, end: int) -> "Observations":
        """Keep the days at the positions from `first` to before `end`."""
        sample = self.sample
        days = slice(first, end)
        panel = None
        if sample.panel is not None and (starts := sample.panel.starts[first : end + 1])[-1] > starts[0]:
            rows = (values[starts[0] : starts[-1]] for values in sample.panel[1:])
            panel = Panel._make([starts - starts[0], *rows])
        vix = None if sample.vix is None else sample.vix[days]
        excess = sample.excess_returns[days]
        sample = replace(sample, dates=sample.dates[days], excess_returns=excess, vix=vix, panel=panel)
        return Observations(sample, self.returns.iloc[days], self.rates.iloc[days], self.in_percent)


@dataclass(frozen=True)
class History:
    """The filter's output.

    days        by date: return, rate, h (the next day's), eta, score, loglik_returns, loglik_prices,
                and for an ARMA the rest of its state, memory_1, ...
    prices      a row for each: date, days (to expiry, or the index's horizon), moneyness (options only),
                market_vol and model_vol in percent, and years if those are not the model's own
    next_state  of log eta, on the day after the last
    """

    days: pd.DataFrame
    prices: pd.DataFrame
    next_state: Floats

    def extended(self, later: "History") -> "History":
        """Append a later history, which replaces any days that both have."""
        first = later.days.index[0]
        days = self.days[self.days.index < first]
        prices = self.prices[self.prices["date"] < first]
        prices = pd.concat([prices, later.prices], ignore_index=True) if len(later.prices) else prices
        return History(pd.concat([days, later.days]), prices, later.next_state)


def market_prices(sample: Sample, vix_horizon: int) -> pd.DataFrame:
    """Tabulate a sample's prices as in `History.prices`, without the model's."""
    prices = pd.DataFrame({"date": sample.dates[sample.day_of_price], "days": sample.days_ahead(vix_horizon)})
    if sample.panel is not None:
        prices["moneyness"] = sample.panel.moneyness
        if not np.allclose(years := sample.panel.root_years**2, prices["days"] / sample.year_days):
            prices["years"] = years
    return prices.assign(market_vol=sample.volatilities(sample.observed))


def filter_history(model: Model, data: Observations, variance: float, state: Floats | None = None) -> History:
    """Filter from this first variance and state. Days after the filter runs away are NaN."""
    sample = data.sample
    filtered, _ = settled_filter(model, sample, variance, state)
    record = filtered.record
    days = pd.DataFrame(
        {
            "return": data.returns,
            "rate": data.rates,
            "h": record.h[1:],
            "eta": filtered.eta,
            "score": np.where(np.diff(sample.starts) > 0, record.scores, np.nan),
            "loglik_returns": filtered.return_loglik,
            "loglik_prices": record.loglik,
        }
        | {f"memory_{i}": record.states[:-1, i] for i in range(1, record.states.shape[1])}
    )
    prices = market_prices(sample, model.settings.vix_horizon)
    prices["model_vol"] = sample.volatilities(record.model)
    return History(days, prices, record.states[-1].copy())
