"""The models' risk-neutral distributions against those that others have taken from option prices."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from dhng.arrays import Floats
from dhng.estimation.results.fit import Fit
from dhng.pricing.forward import forward_prices
from dhng.pricing.moments import moments
from dhng.study.cells import Basis
from dhng.study.evaluation import Evaluation
from dhng.study.exhibit import Exhibit, described, facts, overall
from dhng.study.fits import year_days_of

# In trading days: Cboe's SKEW, and the Minneapolis Fed's six- and twelve-month densities.
HORIZONS = {"skew": 21, "sp6m": 126, "sp12m": 252}
MOVE = 0.2  # of the log price; the Fed gives the chances of a fall and of a rise this large
_FRAME = ["date", "source", "measure", "market", "chng", "dhng"]
_STRIKE_STEP = 1e-3


def observed_measures(skew: pd.Series, densities: pd.DataFrame, every: int) -> dict[str, pd.DataFrame]:
    """Collect each source's measures by date. Standard deviations and chances are in percent."""
    sources = {"skew": ((100 - skew.dropna().iloc[::every]) / 10).to_frame("skewness")}
    for months, rows in densities.set_index("date").groupby("months"):
        chances = {
            move: 100 * rows[f"{move}_probability"].where(np.isclose(rows[move].abs(), MOVE))
            for move in ("fall", "rise")
        }
        sources[f"sp{months}m"] = pd.DataFrame(
            {"sd": 100 * rows["sd"], "skewness": rows["skewness"]} | chances
        )
    return sources


def compare_distributions(
    fits: Sequence[Evaluation], days: pd.DataFrame, observed: Mapping[str, pd.DataFrame], fewest_days: int
) -> Exhibit:
    """Compare the fits' risk-neutral laws with those `observed` on the sample's `days`."""
    basis = overall(fit.basis for fit in fits)
    shared = {name: frame[frame.index.isin(days.index)] for name, frame in observed.items()}
    shared = {name: frame for name, frame in shared.items() if len(frame) >= fewest_days}
    if basis.kind == "simulated":
        basis = Basis("missing", "the market is simulated, and is not compared with real option prices")
    elif not shared and basis.kind != "missing":
        basis = Basis("missing", "the data has neither Cboe's SKEW nor the Minneapolis Fed's densities")
    if basis.kind == "missing":
        return Exhibit(pd.DataFrame(columns=_FRAME), facts(basis, rows=[], move=100 * MOVE))
    usable = [fit for fit in fits if fit.basis.kind != "missing"]
    parts: list[pd.DataFrame] = []
    rows: list[dict[str, Any]] = []
    for source, market in shared.items():
        sides = {"market": market}
        for fit in usable:
            carry = _carry(days, HORIZONS[source])[market.index].to_numpy() if "fall" in market else None
            sides[fit.name.model] = model_measures(fit, market.index, HORIZONS[source], carry)
            rows += _summaries(source, market, sides[fit.name.model], fit)
        for measure in market:
            part = pd.DataFrame({side: values[measure] for side, values in sides.items()})
            parts.append(part.rename_axis("date").reset_index().assign(source=source, measure=measure))
    frame = pd.concat(parts, ignore_index=True).reindex(columns=_FRAME)
    return Exhibit(frame, facts(basis, rows=rows, move=100 * MOVE))


def model_measures(
    evaluation: Evaluation, dates: pd.Index, horizon: int, carry: Floats | None = None
) -> pd.DataFrame:
    """Compute the model's `observed_measures`. The chances need `carry`, the log of forward over spot."""
    fit = evaluation.fit
    states = evaluation.days.loc[dates]
    assert isinstance(fit, Fit)
    method = fit.model.method
    memory = states.filter(like="memory_").to_numpy()
    h = states["h"].to_numpy()
    eta = states["eta"].to_numpy()
    found = [
        moments(fit.parameters, horizon, h[i], eta[i], method, memory=memory[i]) for i in range(len(states))
    ]
    measures = {
        "sd": [100 * float(np.sqrt(day.variance)) for day in found],
        "skewness": [float(day.skewness) for day in found],
    }
    if carry is not None:
        for name, move in (("fall", -MOVE), ("rise", MOVE)):
            # The slope of an out-of-the-money price in the strike is the chance of ending beyond it.
            strikes = np.exp(move - carry) * np.array([[1 - _STRIKE_STEP], [1 + _STRIKE_STEP]])
            prices = forward_prices(fit.parameters, strikes, horizon, h, eta, method, memory=memory).call
            above = (prices[0] - prices[1]) / (strikes[1] - strikes[0])
            measures[name] = 100 * (above if move > 0 else 1 - above)
    return pd.DataFrame(measures, dates)


def _carry(days: pd.DataFrame, horizon: int) -> pd.Series:
    """Compute the cost of carry from the day's rate and the trailing year's dividend yield."""
    dividends = (
        (days["total_return"] - days["price_return"]).rolling(year_days_of(days), min_periods=1).mean()
    )
    return horizon * (days["rate"] - dividends)


def _summaries(
    source: str, market: pd.DataFrame, model: pd.DataFrame, fit: Evaluation
) -> Iterator[dict[str, Any]]:
    span = {"first": f"{market.index[0]:%Y-%m-%d}", "last": f"{market.index[-1]:%Y-%m-%d}"}
    for measure in market:
        pair = pd.DataFrame({"market": market[measure], "value": model[measure]}).dropna()
        gap = 100 * np.log(pair["value"] / pair["market"]).mean() if measure == "sd" else None
        yield (
            {"source": source, "horizon": HORIZONS[source], "measure": measure, "model": fit.name.label}
            | span
            | {"dates": len(pair), **pair.mean(), "correlation": pair.corr().iloc[0, 1], "log_gap": gap}
            | described(fit.basis)
        )
