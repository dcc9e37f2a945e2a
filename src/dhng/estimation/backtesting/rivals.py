"""A model's and its rivals' forecasts of a day's implied volatilities, from its return and earlier days.

Quotes are rows of `date`, `days` and `market_vol`, and options add `expiry`, `strike`, `forward` and `years`.
Volatilities are in percent a year. No forecast uses a volatility of its own day or a later one.
"""

from typing import NamedTuple

import numpy as np
import pandas as pd

from dhng.calendar import Calendar
from dhng.estimation.backtesting.ad_hoc import ad_hoc_vols
from dhng.estimation.engine.model import Model
from dhng.estimation.results.volatility_index import index_along
from dhng.model.state import memory_of
from dhng.pricing.black import black_delta
from dhng.pricing.forward import forward_prices

DELTA_EDGES = (0.3, 0.4, 0.5, 0.6, 0.7)
_DAYS_PER_COEFFICIENT = 5


class Tracker(NamedTuple):
    """A model with the filter's table of days. It prices as the filter does, by the paper's formula.

    The `calendar` is needed only by a model that gives closed days a weight of their own.
    """

    model: Model
    days: pd.DataFrame
    calendar: Calendar | None = None

    def vols(self, quotes: pd.DataFrame, eta_dates: pd.Series | None = None) -> pd.Series:
        """Price the quotes at their days' states, or with the eta of `eta_dates`. NaN without a state."""
        dates = quotes["date"]
        states = self.days.reindex(dates if eta_dates is None else eta_dates).set_axis(quotes.index)
        states["h"] = self.days["h"].reindex(dates).to_numpy()
        states = states.dropna(subset=["h", "eta"])
        rows = quotes.loc[states.index]
        vols = pd.Series(np.nan, quotes.index)
        if "strike" not in quotes:
            for horizon, group in states.groupby(rows["days"]):
                by_date = group.set_axis(pd.DatetimeIndex(dates[group.index]))
                vols[group.index] = index_along(self.model, self.calendar, by_date, int(horizon)).to_numpy()
        elif len(rows):
            vols[rows.index] = self._option_vols(rows, states)
        return vols

    def index_levels(self, horizon: int | None = None) -> pd.Series:
        """Compute the model's volatility index on each day, by default at the horizon of its settings."""
        if horizon is None:
            horizon = self.model.settings.vix_horizon
        quotes = pd.DataFrame({"date": self.days.index, "days": horizon})
        return self.vols(quotes).set_axis(self.days.index)

    def _option_vols(self, rows: pd.DataFrame, states: pd.DataFrame) -> pd.Series:
        prices = forward_prices(
            self.model.parameters,
            (rows["strike"] / rows["forward"]).to_numpy(),
            rows["days"].to_numpy(),
            h=states["h"].to_numpy(),
            eta=states["eta"].to_numpy(),
            method=self.model.method,
            memory=memory_of(states),
            quadrature=self.model.settings.quadrature,
            engine="table",
        )
        return 100 * prices.total_vol / np.sqrt(rows["years"])


def index_quotes(levels: pd.Series, horizon: int) -> pd.DataFrame:
    """Turn a volatility index by date into quotes."""
    levels = levels.dropna()
    return pd.DataFrame({"date": levels.index, "days": horizon, "market_vol": levels.to_numpy()})


def previous_quotes(quotes: pd.DataFrame, sessions: pd.Index) -> pd.DataFrame:
    """Find each contract's quote on the session before. A row is NaN where there was none."""
    keys = pd.DataFrame({"session": sessions.get_indexer(quotes["date"])}, quotes.index)
    if "strike" in quotes:
        has_expiries = quotes["expiry"].notna().all()
        keys["expiry"] = quotes["expiry"] if has_expiries else keys["session"] + quotes["days"]
        keys["strike"] = quotes["strike"]  # a call and a put of one strike have one volatility
    known = quotes.filter(["date", "days", "market_vol", "strike", "forward", "years", "selected"])
    known = known.groupby([keys[name].to_numpy() for name in keys]).first()
    wanted = keys.assign(session=keys["session"] - 1).set_index(list(keys)).index
    return known.reindex(wanted).set_axis(quotes.index)


def forecasts(
    quotes: pd.DataFrame,
    days: pd.Index,
    returns: pd.Series,
    index: pd.Series | None,
    training: pd.Index,
    model: Tracker,
    chng: Tracker | None,
) -> pd.DataFrame:
    """Forecast the quotes of `days`: `date`, `market_vol`, `model_vol` and a column for each rival.

    `returns` and the volatility `index` cover all sessions. Whatever a rival estimates or chooses, it takes
    from the `training` days.
    """
    sessions = returns.index
    is_scored = quotes["date"].isin(days)
    rows = quotes[is_scored]
    dates = rows["date"]
    eves = sessions[np.roll(sessions.isin(days), -1)]
    before = previous_quotes(quotes[is_scored | quotes["date"].isin(eves)], sessions).loc[rows.index]

    found = {"model_vol": model.vols(rows)}
    if chng is not None:
        found["chng"] = chng.vols(rows)
    found["yesterday"] = before["market_vol"]
    # Today's eta already answers yesterday's pricing error, which yesterday's quote holds in full.
    # So both days are priced at one eta, and the change is that of h, the forward and the time left.
    found["yesterday_plus_change"] = found["yesterday"] * found["model_vol"] / model.vols(before, dates)
    if "strike" in quotes:
        found["ad_hoc"] = ad_hoc_vols(quotes, returns, training).loc[rows.index]
        found["yesterday_mean"] = dates.map(_previous_mean(quotes, sessions))
        if index is not None:
            found["scaled_index"] = _scaled_index(quotes, index).loc[rows.index]
        if index is not None and chng is not None:
            found["scaled_chng"] = found["chng"] * dates.map((index / chng.index_levels()).shift())
    elif index is not None:
        for name, levels in _regressions(index, returns, training).items():
            found[name] = dates.map(levels)
    return rows[["date", "market_vol"]].assign(**found)


def _previous_mean(quotes: pd.DataFrame, sessions: pd.Index) -> pd.Series:
    """Compute the geometric mean volatility of the last earlier day, over the `selected` quotes if any."""
    rows = quotes[quotes["selected"]] if "selected" in quotes else quotes
    daily = np.log(rows["market_vol"]).groupby(rows["date"]).mean()
    return np.exp(daily.reindex(sessions).ffill().shift())


def _scaled_index(quotes: pd.DataFrame, index: pd.Series) -> pd.Series:
    """Multiply yesterday's index by the mean ratio to it that each delta group has had on earlier days."""
    dates = quotes["date"]
    level = dates.map(index.shift())
    # A delta at the quote's own volatility would give that volatility away.
    delta = black_delta(quotes["strike"] / quotes["forward"], level / 100 * np.sqrt(quotes["years"]))
    groups = np.digitize(delta, DELTA_EDGES)
    daily = np.log(quotes["market_vol"] / level).groupby([groups, dates]).agg(["sum", "count"])
    earlier = daily.groupby(level=0).cumsum().groupby(level=0).shift()
    ratios = np.exp(earlier["sum"] / earlier["count"])
    return level * ratios.reindex(pd.MultiIndex.from_arrays([groups, dates])).to_numpy()


def _regressions(index: pd.Series, returns: pd.Series, training: pd.Index) -> dict[str, pd.Series]:
    """Forecast the index by regressions of the change in its log."""
    logs = np.log(index)
    change = logs.diff()
    z = 1000 * returns / index.shift()
    weekdays = [pd.Series(pd.DatetimeIndex(z.index).day_of_week == day, z.index) for day in range(4)]
    forms = {
        "return_line": [returns],
        "return_curve": [z, z**2],
        "lags_and_weekdays": [z, z**2, z.shift(), change.shift(), logs.shift(), *weekdays],
    }
    found = {}
    for name, terms in forms.items():
        design = pd.concat(terms, axis=1, ignore_index=True).astype(float).assign(constant=1.0)
        known = design.assign(change=change).loc[training].dropna().to_numpy()
        if len(known) >= _DAYS_PER_COEFFICIENT * design.shape[1]:
            coefficients = np.linalg.lstsq(known[:, :-1], known[:, -1])[0]
            found[name] = index.shift() * np.exp(design @ coefficients)
        else:
            found[name] = pd.Series(np.nan, index.index)
    return found
