"""A day's hedging error out of sample: the model's hedges and Hull and White's, against Black's delta.

Each option of the panel is held for a session as a call, and hedged with its forward. The error is the change
in its undiscounted price less the hedge's gain, in percent of the forward. A put's is the same, by parity.
"""

import numpy as np
import pandas as pd

from dhng.arrays import Floats
from dhng.estimation.backtesting.rivals import previous_quotes
from dhng.estimation.results.fit import Fit
from dhng.pricing.black import black_call, black_delta, black_vega
from dhng.pricing.forward import contracts, forward_prices
from dhng.pricing.greeks import least_variance_hedge
from dhng.study.cells import Basis
from dhng.study.contests import Contest, Referee
from dhng.study.evaluation import Evaluation
from dhng.study.exhibit import Exhibit

HEDGES = {
    "delta": "DHNG's delta",
    "hedge_ratio": "DHNG's hedge of least variance",
    "black_plus_correction": "Black's, plus that hedge less Black's delta at DHNG's volatility",
    "black_plus_h_effect": "Black's, plus that hedge less DHNG's delta",
    "black_plus_scaled_correction": "Black's, plus a multiple of the first correction fitted up to the split",
    "black_plus_rolling_correction": "The same, fitted each month to the 36 before",
    "black_plus_rolling_eta": "The same, with a multiple of the price's slope in log eta too",
    "hull_white": "Hull and White's regression, fitted up to the split",
    "hull_white_rolling": "Hull and White's regression, fitted each month to the 36 before",
}
_STRIKE_STEP = 1e-3
_ROLLING_MONTHS = 36


def hedging_errors(dhng: Evaluation, passing: pd.DataFrame, referee: Referee) -> Exhibit:
    """Compare hedges on the days after the split. `dhng` is fitted to the options up to it."""
    basis = dhng.basis
    errors = pd.DataFrame({"black": []})
    if basis.kind == "simulated":
        basis = Basis("missing", "this needs real options")
    if basis.kind != "missing" and isinstance(dhng.fit, Fit):
        quotes = passing.assign(market_vol=100 * passing["implied_vol"]).reset_index(drop=True)
        before = previous_quotes(quotes, referee.market.index)
        held = before["selected"].eq(True) & before["date"].isin(dhng.days.index)
        if held.any():
            errors = _errors(dhng.fit, dhng.days, before[held], quotes[held], referee.sample["split"])
            errors = errors[errors.index.isin(referee.days("out"))]
    return referee.exhibit([Contest("repeated", "out", "Black's delta", errors, basis)], HEDGES)


def _errors(
    fit: Fit, days: pd.DataFrame, before: pd.DataFrame, after: pd.DataFrame, split: str
) -> pd.DataFrame:
    dates = pd.DatetimeIndex(after["date"])
    (strike, vol) = _terms(before)
    later = _terms(after)
    growth = (after["forward"] / before["forward"]).to_numpy()
    change = 100 * (growth * black_call(*later) - black_call(strike, vol))
    move = 100 * (growth - 1)
    black = black_delta(strike, vol)
    early = dates <= split

    states = days.loc[before["date"]]
    terms = before["days"], states["h"], states["eta"], fit.model.method
    memory = states.filter(like="memory_")
    steps = 1 + _STRIKE_STEP * np.array([[-1], [0], [1]])
    prices = forward_prices(fit.parameters, steps * strike, *terms, memory=memory, slope=True)
    # A price is homogeneous in the forward and the strike, so its slope in the strike gives delta.
    delta = prices.call[1] - (prices.call[2] - prices.call[0]) / (2 * _STRIKE_STEP)
    least = least_variance_hedge(contracts(fit.parameters, strike, *terms, memory))
    correction = least - black_delta(strike, prices.total_vol[1])

    def fitted(design: Floats, known: np.ndarray) -> Floats:
        """Add to Black's delta the combination of the columns that hedged best on the `known` rows."""
        known = known & np.isfinite(design).all(axis=1)
        weights = np.linalg.lstsq(design[known] * move[known, None], (change - black * move)[known])[0]
        return black + design @ weights if known.any() else black + np.nan

    def rolling(design: Floats) -> Floats:
        months = 12 * dates.year + dates.month
        hedge = np.full(dates.size, np.nan)
        for month in np.unique(months[~early]):
            known = (months >= month - _ROLLING_MONTHS) & (months < month)
            hedge[months == month] = fitted(design, known)[months == month]
        return hedge

    # Hull and White (2017): vega / (S sqrt(T)), times a parabola in Black's delta.
    parabola = black_vega(strike, vol)[:, None] * np.vander(black, 3)
    hedges = {
        "black": black,
        "delta": delta,
        "hedge_ratio": least,
        "black_plus_correction": black + correction,
        "black_plus_h_effect": black + least - delta,
        "black_plus_scaled_correction": fitted(correction[:, None], early),
        "black_plus_rolling_correction": rolling(correction[:, None]),
        "black_plus_rolling_eta": rolling(np.column_stack([correction, np.asarray(prices.slope)[1]])),
        "hull_white": fitted(parabola, early),
        "hull_white_rolling": rolling(parabola),
    }
    return pd.DataFrame({name: change - hedge * move for name, hedge in hedges.items()}, dates)


def _terms(quotes: pd.DataFrame) -> tuple[Floats, Floats]:
    """Return strike over forward, and total volatility."""
    total_vol = quotes["market_vol"] / 100 * np.sqrt(quotes["years"])
    return (quotes["strike"] / quotes["forward"]).to_numpy(), total_vol.to_numpy()
