"""Ad hoc Black-Scholes: the practitioner's forecast of a day's implied volatilities.

Yesterday's log volatilities are regressed on a constant, log(strike / forward) / sqrt(T) and log T, and the
regression is evaluated at today's options. Their forwards are first taken back by today's return, so each
strike keeps its volatility as the index moves. The rule thus sees what DHNG sees: today's return and the
options of earlier days.

A day with a handful of options cannot settle two slopes. So the constant is yesterday's, while the slopes
also draw on earlier days, with weights that decay. The rate of decay is chosen on the training days.
"""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from dhng.arrays import Floats

# The weight of a day in the slopes, relative to the day after it. At 0 only yesterday counts.
_DECAYS = (0.0, 0.5, 0.8, 0.9, 0.97, 0.99)
_DECAY_WITHOUT_TRAINING = 0.9
# This holds a slope at 0 while the options say nothing about it, as when all have one maturity.
_RIDGE = 1e-4


def ad_hoc_vols(quotes: pd.DataFrame, returns: pd.Series, training: pd.Index) -> pd.Series:
    """Forecast each quote's volatility, in percent. The first day with quotes has no forecast.

    The regressions use the `selected` quotes, if the quotes have that column.
    """
    panel = quotes[quotes["selected"]] if "selected" in quotes else quotes
    regressions = _DailyRegressions(panel, returns)
    decay = _DECAY_WITHOUT_TRAINING
    known = panel[panel["date"].isin(training)]
    if known["date"].nunique() > 1:
        errors = np.log(known["market_vol"].to_numpy()) - regressions.forecast(known, _DECAYS)
        decay = _DECAYS[np.argmin(np.nanmean(np.square(errors), axis=1))]
    return pd.Series(np.exp(regressions.forecast(quotes, [decay])[0]), quotes.index)


def _regressors(quotes: pd.DataFrame, log_return: Floats | float = 0.0) -> Floats:
    """Compute the moneyness and the log maturity, with the forwards as they stood before `log_return`."""
    years = quotes["years"].to_numpy()
    log_moneyness = np.log((quotes["strike"] / quotes["forward"]).to_numpy()) + log_return
    return np.column_stack([log_moneyness / np.sqrt(years), np.log(years)])


class _DailyRegressions:
    """The means and the cross products that each day's regression needs."""

    def __init__(self, panel: pd.DataFrame, returns: pd.Series) -> None:
        day, self.dates = pd.factorize(panel["date"], sort=True)
        self.log_index = returns.cumsum()
        values = np.column_stack([_regressors(panel), np.log(panel["market_vol"])])
        self.means = pd.DataFrame(values).groupby(day).mean().to_numpy()
        centred = values - self.means[day]
        products = centred[:, :2, None] * centred[:, None, :]
        self.products = pd.DataFrame(products.reshape(-1, 6)).groupby(day).sum()

    def slopes(self, decay: float) -> Floats:
        """Compute each day's two slopes, from that day and the days before it."""
        pooled = self.products.ewm(alpha=1 - decay).sum().to_numpy().reshape(-1, 2, 3)
        return np.linalg.solve(pooled[:, :, :2] + _RIDGE * np.eye(2), pooled[:, :, 2:])[:, :, 0]

    def forecast(self, quotes: pd.DataFrame, decays: Sequence[float]) -> Floats:
        """Forecast the quotes' log volatilities from the last earlier day, in a row for each decay."""
        day = self.dates.searchsorted(quotes["date"]) - 1
        earlier_level = self.log_index.reindex(self.dates).to_numpy()[day]
        log_return = self.log_index.reindex(quotes["date"]).to_numpy() - earlier_level
        deviations = _regressors(quotes, log_return) - self.means[day, :2]
        smiles = [np.einsum("ij,ij->i", deviations, self.slopes(decay)[day]) for decay in decays]
        return np.where(day >= 0, self.means[day, 2] + smiles, np.nan)
