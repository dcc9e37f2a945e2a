"""Signs that estimates should not be trusted, though the optimiser converged."""

import json
import math
from collections.abc import Iterator

import numpy as np
import pandas as pd

from dhng.errors import Finding, Remedy
from dhng.estimation.engine.estimation import Estimation
from dhng.estimation.engine.history import History
from dhng.estimation.engine.model import Model

# An estimate has run away beyond these. They are a ratio to the mean of eta's path, a ratio to the sample's
# variance, and gamma in daily standard deviations.
_ETA_RUNAWAY = 2.0
_VARIANCE_RUNAWAY = 5.0
_GAMMA_RUNAWAY = 15.0
_USUAL_GAMMA = 3.0  # in the same unit, as in the paper's fits
_USUAL_PHI = 0.98
_LARGE_BIAS = 0.1  # in log volatility
_HIGH_RHO = 0.5


def doubts(model: Model, estimation: Estimation | None, history: History) -> list[Finding]:
    """List what is unsound about a converged fit, each with a remedy."""
    if estimation is None or not estimation.converged:
        return []
    days = history.days.loc[: estimation.last]
    prices = history.prices[history.prices["date"] <= estimation.last]
    richer = "fit more days" if model.is_dynamic or prices.empty else 'fit model="dhng"'
    return [
        *_doubts_of_eta(model, days["eta"].iloc[model.first_eta_day :]),
        *_doubts_of_variance(model, days["return"].var(), richer),
        *_doubts_of_level(model, prices, richer),
    ]


def _doubts_of_eta(model: Model, path: pd.Series) -> Iterator[Finding]:
    """Compare the long-run means of eta and of log eta with those of the filtered path."""
    held = model.settings.fixed
    if not model.is_dynamic or {"zeta", "phi"} <= held.keys():
        return
    process = model.eta_process
    mean_log = float(np.log(path).mean())
    zeta_gap = process.zeta - mean_log
    mean_gap = process.zeta + process.variance / 2 - np.log(path.mean())
    if "zeta" in held:  # the user chose the level, but eta's variance can still run away
        mean_gap -= zeta_gap
        zeta_gap = 0.0
    if max(abs(zeta_gap), abs(mean_gap)) <= math.log(_ETA_RUNAWAY):
        return
    with np.errstate(over="ignore"):
        cause = (
            f"phi is {sum(process.phi):.4f}, exp(zeta) {np.exp(process.zeta):.3g} and E[eta] "
            f"{process.mean_eta:.3g}, though eta averages {path.mean():.3g}"
        )
    remedy = "fit more days, or fewer lags"
    if len(process.phi) == 1:  # with zeta held alone, phi would run to 1 in its place
        remedy = f"fit more days, or {_hold(zeta=held.get('zeta', round(mean_log, 2)), phi=_USUAL_PHI)}"
    if model.settings.first_eta == "zeta" and "first_eta" not in held:
        remedy = 'say first_eta="estimated" (--first-eta estimated)'
    yield Finding("runaway_eta", model.name, cause, Remedy(remedy))


def _doubts_of_variance(model: Model, variance: float, richer: str) -> Iterator[Finding]:
    p = model.parameters
    if abs(p.gamma) * math.sqrt(variance) > _GAMMA_RUNAWAY and "gamma" not in model.settings.fixed:
        cause = (
            f"gamma has run away to {p.gamma:,.0f} and alpha is near 0, as the data hardly tell them apart"
        )
        # A gamma of 0 would also take away the skew, which the prices may well support.
        usual = round(math.copysign(_USUAL_GAMMA, p.gamma) / math.sqrt(variance))
        yield Finding("runaway_gamma", model.name, cause, Remedy(f"{richer}, or {_hold(gamma=usual)}"))
    elif not 1 / _VARIANCE_RUNAWAY < p.stationary_variance / variance < _VARIANCE_RUNAWAY:
        long_run = math.sqrt(p.year_days * p.stationary_variance)
        seen = math.sqrt(p.year_days * variance)
        cause = f"the long-run volatility has run away to {long_run:.1%}, where the returns' is {seen:.1%}"
        remedy = f"{richer}, or {_hold(persistence_p=0.97)}"
        yield Finding("runaway_variance", model.name, cause, Remedy(remedy))


def _doubts_of_level(model: Model, prices: pd.DataFrame, richer: str) -> Iterator[Finding]:
    bias = np.log(prices["market_vol"] / prices["model_vol"]).mean()
    if not abs(bias) > _LARGE_BIAS:
        return
    side = "below" if bias > 0 else "above"
    cause = f"the model's volatilities are {abs(math.expm1(-bias)):.0%} {side} the market's on average"
    remedy = "free the parameters that are held" if model.settings.fixed.keys() - {"rho"} else richer
    if model.rho > _HIGH_RHO:
        remedy = f"with rho at {model.rho:.2f} their level counts for little, so {_hold(rho=0)}"
    yield Finding("bias", model.name, cause, Remedy(remedy))


def _hold(**values: float) -> str:
    flags = " ".join(f"--fixed {name}={value}" for name, value in values.items())
    return f"hold {' and '.join(values)} with fixed={json.dumps(values)} ({flags})"
