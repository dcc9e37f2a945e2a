"""A day's hedging error out of sample: DHNG's hedges and Hull and White's, against Black's delta.

Each option of the panel is held for a session as a call, and hedged with its forward. The error is the change
in its undiscounted price less the hedge's gain, in percent of the forward. A put's is the same, by parity.
"""

from typing import NamedTuple

import numpy as np
import pandas as pd

from dhng.arrays import Floats, Mask
from dhng.estimation.backtesting.forecast_errors import SCORES
from dhng.estimation.backtesting.rivals import previous_quotes
from dhng.model.state import memory_of
from dhng.pricing.black import black_call, black_delta, black_vega
from dhng.pricing.forward import contracts, forward_prices
from dhng.pricing.greeks import least_variance_hedge
from dhng.study.additions.rivals import Comparison, ForecastScorer, Rival, scored_rows
from dhng.study.evaluation import Evaluation
from dhng.study.exhibit import Exhibit, table_exhibit

COLUMNS = ("prices", "window", "model", "rival", "benchmark", *SCORES)
_ROLLING_MONTHS = 36
_STRIKE_STEP = 1e-3

HEDGES = {
    "delta": Rival(
        "DHNG's delta", "This is the slope of DHNG's price in the index, with the variance held fixed."
    ),
    "hedge_ratio": Rival(
        "DHNG's minimum-variance hedge",
        "This hedge also allows for the effect of the day's return on the variance.",
    ),
    "black_plus_correction": Rival(
        "Black's delta with DHNG's correction",
        "The correction is DHNG's minimum-variance hedge less Black's delta at DHNG's own volatility.",
    ),
    "hull_white": Rival(
        "Hull and White's regression",
        "Black's delta is corrected by vega times a parabola in delta, which is fitted on earlier years.",
    ),
    "hull_white_rolling": Rival(
        "Hull and White's regression, refitted monthly",
        f"The parabola is fitted each month to the previous {_ROLLING_MONTHS} months.",
    ),
}


class _Holdings(NamedTuple):
    """Calls that are held for a session, which ends on `dates`.

    `strike` is over the forward. The `price_change` and `forward_change` are in percent of the forward.
    """

    dates: pd.DatetimeIndex
    strike: Floats
    total_vol: Floats
    price_change: Floats
    forward_change: Floats

    def errors(self, hedge: Floats) -> Floats:
        return self.price_change - hedge * self.forward_change


def hedging_errors(dhng: Evaluation, quotes: pd.DataFrame, scorer: ForecastScorer) -> Exhibit:
    """Compare hedges on the days after the split. `dhng` is fitted to the options up to it.

    An option of the panel counts if `quotes` has it on the next session too.
    """
    quotes = quotes.assign(market_vol=100 * quotes["implied_vol"]).reset_index(drop=True)
    before = previous_quotes(quotes, scorer.market.index)
    is_held = before["selected"].eq(True) & before["date"].isin(dhng.days.index)
    rows = []
    if is_held.any():
        holdings = _holdings(before[is_held], quotes[is_held])
        black = black_delta(holdings.strike, holdings.total_vol)
        hedges = {
            "black": black,
            **_model_hedges(dhng, before[is_held], holdings.strike, black),
            **_hull_white_hedges(holdings, black, scorer.sample["split"]),
        }
        errors = pd.DataFrame(
            {name: holdings.errors(hedge) for name, hedge in hedges.items()}, holdings.dates
        )
        errors = errors[errors.index.isin(scorer.days("out"))]
        rows = scored_rows(Comparison("repeated", "out", "Black's delta", errors, dhng.basis), HEDGES)
    definitions = {row["rival"]: HEDGES[row["rival"]].definition for row in rows}
    return table_exhibit(rows, COLUMNS, dhng.basis, definitions=definitions)


def _holdings(before: pd.DataFrame, after: pd.DataFrame) -> _Holdings:
    strike, total_vol = _strike_and_total_vol(before)
    growth = (after["forward"] / before["forward"]).to_numpy()
    later_price = growth * black_call(*_strike_and_total_vol(after))
    return _Holdings(
        dates=pd.DatetimeIndex(after["date"]),
        strike=strike,
        total_vol=total_vol,
        price_change=100 * (later_price - black_call(strike, total_vol)),
        forward_change=100 * (growth - 1),
    )


def _strike_and_total_vol(quotes: pd.DataFrame) -> tuple[Floats, Floats]:
    strike = quotes["strike"] / quotes["forward"]
    total_vol = quotes["market_vol"] / 100 * np.sqrt(quotes["years"])
    return strike.to_numpy(), total_vol.to_numpy()


def _model_hedges(dhng: Evaluation, bought: pd.DataFrame, strike: Floats, black: Floats) -> dict[str, Floats]:
    parameters = dhng.fit.parameters
    states = dhng.days.loc[bought["date"]]
    terms = {
        "days": bought["days"],
        "h": states["h"],
        "eta": states["eta"],
        "method": dhng.fit.model.method,
        "memory": memory_of(states),
    }
    steps = 1 + _STRIKE_STEP * np.array([[-1], [0], [1]])
    prices = forward_prices(parameters, steps * strike, **terms)
    lower, middle, upper = prices.call
    # A price is homogeneous in the forward and the strike, so its slope in the strike gives delta.
    delta = middle - (upper - lower) / (2 * _STRIKE_STEP)
    hedge_ratio = least_variance_hedge(contracts(parameters, strike, **terms))
    correction = hedge_ratio - black_delta(strike, prices.total_vol[1])
    return {"delta": delta, "hedge_ratio": hedge_ratio, "black_plus_correction": black + correction}


def _hull_white_hedges(holdings: _Holdings, black: Floats, split: str) -> dict[str, Floats]:
    """Hull and White (2017) add to Black's delta vega / (S sqrt(T)), times a parabola in that delta."""
    design = black_vega(holdings.strike, holdings.total_vol)[:, None] * np.vander(black, 3)
    gains = design * holdings.forward_change[:, None]
    black_errors = holdings.errors(black)

    def fitted_to(known: Mask) -> Floats:
        if not known.any():
            return np.full(black.size, np.nan)
        return black + design @ np.linalg.lstsq(gains[known], black_errors[known])[0]

    is_early = holdings.dates <= split
    months = (12 * holdings.dates.year + holdings.dates.month).to_numpy()
    rolling = np.full(black.size, np.nan)
    for month in np.unique(months[~is_early]):
        is_recent = (months >= month - _ROLLING_MONTHS) & (months < month)
        rolling[months == month] = fitted_to(is_recent)[months == month]
    return {"hull_white": fitted_to(is_early), "hull_white_rolling": rolling}
