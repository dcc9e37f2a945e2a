"""The models' risk-neutral skewness and spread, against what others have taken from option prices."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from dhng.arrays import Floats
from dhng.model.state import memory_of
from dhng.pricing.forward import forward_prices
from dhng.pricing.moments import moments
from dhng.study.cells import weakest
from dhng.study.evaluation import Evaluation
from dhng.study.exhibit import Exhibit, described, facts, first_and_last
from dhng.study.fits import year_days_of

# In trading days: Cboe's SKEW, and the Minneapolis Fed's six- and twelve-month densities.
HORIZONS = {"skew": 21, "sp6m": 126, "sp12m": 252}
MOVE = 0.2  # of the log price; the Fed gives the chances of a fall and of a rise this large
_COLUMNS = ["date", "source", "measure", "market", "chng", "dhng"]
_DAYS_BETWEEN_SKEWS = 5  # the model's moments are slow to compute, and change little in a week
_FEWEST_DATES = 20
_STRIKE_STEP = 1e-3


def observed_measures(skew: pd.Series, densities: pd.DataFrame) -> dict[str, pd.DataFrame]:
    """Collect each source's measures by date. Standard deviations and chances are in percent."""
    weekly = skew.dropna().iloc[::_DAYS_BETWEEN_SKEWS]
    sources = {"skew": pd.DataFrame({"skewness": (100 - weekly) / 10})}
    for months, rows in densities.set_index("date").groupby("months"):
        measures = pd.DataFrame({"sd": 100 * rows["sd"], "skewness": rows["skewness"]})
        for direction in ("fall", "rise"):
            is_our_move = np.isclose(rows[direction].abs(), MOVE)
            measures[direction] = 100 * rows[f"{direction}_probability"].where(is_our_move)
        sources[f"sp{months}m"] = measures
    return sources


def compare_distributions(
    evaluations: Sequence[Evaluation], days: pd.DataFrame, observed: Mapping[str, pd.DataFrame]
) -> Exhibit:
    """Compare the models' risk-neutral laws with those `observed` on the sample's `days`."""
    parts = []
    rows: list[dict[str, Any]] = []
    for source, measures in observed.items():
        market = measures[measures.index.isin(days.index)]
        if len(market) < _FEWEST_DATES:
            continue
        horizon = HORIZONS[source]
        carry = None
        if "fall" in market:
            carry = _carry(days, horizon)[market.index].to_numpy()
        sides = {"market": market}
        for evaluation in evaluations:
            sides[evaluation.name.model] = model_measures(evaluation, market.index, horizon, carry)
            rows += _summaries(source, market, sides[evaluation.name.model], evaluation)
        for measure in market:
            part = pd.DataFrame({side: values[measure] for side, values in sides.items()})
            parts.append(part.rename_axis("date").reset_index().assign(source=source, measure=measure))
    frame = pd.concat(parts, ignore_index=True) if parts else pd.DataFrame()
    basis = weakest(*(evaluation.basis for evaluation in evaluations))
    return Exhibit(frame.reindex(columns=_COLUMNS), facts(basis, rows=rows, move=100 * MOVE))


def model_measures(
    evaluation: Evaluation, dates: pd.Index, horizon: int, carry: Floats | None = None
) -> pd.DataFrame:
    """Compute a model's `observed_measures`. The chances need `carry`, the log of forward over spot."""
    parameters = evaluation.fit.parameters
    method = evaluation.fit.model.method
    states = evaluation.days.loc[dates]
    h = states["h"].to_numpy()
    eta = states["eta"].to_numpy()
    memory = memory_of(states)
    laws = [
        moments(parameters, horizon, h[i], eta[i], method, memory=memory[i], h_unit="daily")
        for i in range(len(states))
    ]
    measures = pd.DataFrame(index=dates)
    measures["sd"] = [100 * float(np.sqrt(law.variance)) for law in laws]
    measures["skewness"] = [float(law.skewness) for law in laws]

    def chance_above(log_moneyness: Floats) -> Floats:
        """Compute the chance of ending above a strike, which is minus the slope of a call's price in it."""
        strikes = np.exp(log_moneyness) * np.array([[1 - _STRIKE_STEP], [1 + _STRIKE_STEP]])
        prices = forward_prices(parameters, strikes, horizon, h, eta, method, memory=memory).call
        return (prices[0] - prices[1]) / (strikes[1] - strikes[0])

    if carry is not None:
        measures["fall"] = 100 * (1 - chance_above(-MOVE - carry))
        measures["rise"] = 100 * chance_above(MOVE - carry)
    return measures


def _carry(days: pd.DataFrame, horizon: int) -> pd.Series:
    """Compute the cost of carry from the day's rate and the trailing year's dividend yield."""
    dividends = days["total_return"] - days["price_return"]
    dividend_yield = dividends.rolling(year_days_of(days), min_periods=1).mean()
    return horizon * (days["rate"] - dividend_yield)


def _summaries(
    source: str, market: pd.DataFrame, modelled: pd.DataFrame, evaluation: Evaluation
) -> Iterator[dict[str, Any]]:
    for measure in market:
        pair = pd.DataFrame({"market": market[measure], "value": modelled[measure]}).dropna()
        if pair.empty:
            continue
        log_gap = None
        if measure == "sd":
            log_gap = 100 * np.log(pair["value"] / pair["market"]).mean()
        yield {
            "source": source,
            "horizon": HORIZONS[source],
            "measure": measure,
            "model": evaluation.name.label,
            **first_and_last(pair.index),
            "dates": len(pair),
            **pair.mean(),
            "correlation": pair["market"].corr(pair["value"]),
            "log_gap": log_gap,
            **described(evaluation.basis),
        }
