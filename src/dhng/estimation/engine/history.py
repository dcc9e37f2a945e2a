"""What the filter found on each day, as frames."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from dhng.arrays import Floats
from dhng.calendar import Calendar
from dhng.estimation.engine.likelihood import settled_filter
from dhng.estimation.engine.model import Model
from dhng.estimation.engine.sample import Panel, Sample, make_panel
from dhng.pricing.black import black_call, intrinsic_call


@dataclass(frozen=True)
class Observations:
    """A sample with the returns and annual rates behind it."""

    sample: Sample
    returns: pd.Series
    rates: pd.Series
    in_percent: bool = False  # whether the user gave the returns so
    quotes: pd.DataFrame | None = None  # the checked options, which the sample lacks if it has an index
    selects: bool = False  # whether raw chains pass through the paper's selection
    selection: str = ""  # what that kept, if it left anything out
    rate_is_default: bool = False  # whether the user gave no rate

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
        returns = self.returns.iloc[days]
        return replace(
            self, sample=sample, returns=returns, rates=self.rates.iloc[days], quotes=None, selection=""
        )


@dataclass(frozen=True)
class History:
    """The data that a model was filtered on, and the filter's output.

    Attributes
    ----------
    days : DataFrame
        By date, the `return`, the `rate`, the next day's variance `h`, `eta`, the `score`, `loglik_returns`
        and `loglik_prices`. An ARMA has the rest of its state too, from `memory_1` on.
    prices : DataFrame
        A row for each price, with its `date`, its `days` to expiry or the index's horizon, and `market_vol`
        and `model_vol` in percent. Options have `moneyness`, and `years` if those are not the model's own.
    next_state : ndarray
        The state of log eta on the day after the last.
    target : {"vix", "options", "returns"}
        What was observed besides the returns.
    first_variance : float
        The variance of the first return.
    returns_in_percent : bool
        Whether the user gave the returns in percent.
    calendar : Calendar or None
        The exchange's calendar, if it was stated or the dates showed it.
    selects : bool
        Whether raw option chains pass through the paper's selection, in updates too.
    selection : str
        What that selection kept of the first data, if it left anything out.
    rate_is_default : bool
        Whether the rate was taken as 0 because none was given.
    """

    days: pd.DataFrame
    prices: pd.DataFrame
    next_state: Floats
    target: str
    first_variance: float
    returns_in_percent: bool = False
    calendar: Calendar | None = None
    selects: bool = False
    selection: str = ""
    rate_is_default: bool = False

    def extended(self, later: "History") -> "History":
        """Append a later history, which replaces any days that both have."""
        first = later.days.index[0]
        days = self.days[self.days.index < first]
        prices = self.prices[self.prices["date"] < first]
        prices = pd.concat([prices, later.prices], ignore_index=True) if len(later.prices) else prices
        return replace(self, days=pd.concat([days, later.days]), prices=prices, next_state=later.next_state)

    def index_levels(self) -> pd.DataFrame:
        """Tabulate the market's volatility indices by date and horizon."""
        return self.prices.pivot(index="date", columns="days", values="market_vol")

    def options(self, year_days: int) -> pd.DataFrame:
        """Tabulate the market's options as `make_panel` takes them."""
        prices = self.prices
        years = prices["years"] if "years" in prices else pd.Series(np.nan, prices.index)
        return prices.assign(
            strike=prices["moneyness"],
            forward=1.0,
            implied_vol=prices["market_vol"] / 100,
            years=years.fillna(prices["days"] / year_days),
        )

    def sample(self, year_days: int) -> Sample:
        """Rebuild the sample, so that it can be filtered at other parameters."""
        dates = pd.DatetimeIndex(self.days.index)
        excess = (self.days["return"] - self.days["rate"] / year_days).to_numpy()
        sample = Sample(dates, excess, year_days=year_days, calendar=self.calendar)
        if self.target == "options":
            return replace(sample, panel=make_panel(dates, self.options(year_days)))
        if self.target == "vix":
            levels = self.index_levels().reindex(dates)
            return replace(sample, vix=levels.to_numpy(float), horizons=tuple(levels.columns))
        return sample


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
    days = pd.DataFrame(
        {
            "return": data.returns,
            "rate": data.rates,
            "h": filtered.h[1:],
            "eta": filtered.eta,
            "score": np.where(np.diff(sample.starts) > 0, filtered.scores, np.nan),
            "loglik_returns": filtered.return_loglik,
            "loglik_prices": filtered.price_loglik,
        }
    )
    for i in range(1, filtered.states.shape[1]):
        days[f"memory_{i}"] = filtered.states[:-1, i]
    prices = market_prices(sample, model.settings.vix_horizon)
    prices["model_vol"] = sample.volatilities(filtered.model)
    return History(
        days=days,
        prices=prices,
        next_state=filtered.states[-1].copy(),
        target=sample.target,
        first_variance=variance,
        returns_in_percent=data.in_percent,
        calendar=sample.calendar,
        selects=data.selects,
        selection=data.selection,
        rate_is_default=data.rate_is_default,
    )


def floored_count(model: Model, sample: Sample, history: History) -> int:
    """Count the options of a whole chain whose model prices are below their floors."""
    floors = sample.price_floors(model.settings.effective_prices)
    if sample.panel is None or not floors.any():
        return 0
    total_vol = history.prices["model_vol"].to_numpy() / 100 * sample.panel.root_years
    values = black_call(sample.panel.moneyness, total_vol) - intrinsic_call(sample.panel.moneyness)
    # The floor is smooth, so a price that is just at it counts as 2^(1/4) times as much.
    return int((values < 2**0.25 * floors).sum())
