"""Signs that estimates should not be trusted, though the optimiser converged."""

import math
from collections.abc import Iterator

import numpy as np

from dhng.errors import Finding, Remedy
from dhng.estimation.results.filtered_model import FilteredModel, log_errors

# Near a unit root, a long-run eta this many times off its path's mean comes from the first day's value.
_NEAR_UNIT_ROOT = 0.99
_ETA_ADRIFT = 1.5
# An estimate has run away beyond these. They are a ratio to the mean of eta's path, a ratio to the sample's
# variance, and gamma in daily standard deviations, which is about 3 in the paper.
_ETA_RUNAWAY = 2.0
_VARIANCE_RUNAWAY = 5.0
_GAMMA_RUNAWAY = 15.0
_LARGE_BIAS = 0.1  # in log volatility
_HIGH_RHO = 0.5


def eta_gap(fit: FilteredModel) -> float:
    """Measure how far the long-run mean of eta, or of log eta, is from its filtered path's, in logs."""
    if not fit.model.is_dynamic:
        return 0.0
    path = fit.estimated_days["eta"]
    process = fit.parameters.eta_process()
    log_mean = process.zeta + process.variance / 2
    return float(max(abs(process.zeta - np.log(path).mean()), abs(log_mean - np.log(path.mean()))))


def is_led_by_first_eta(fit: FilteredModel) -> bool:
    """Return True if starting eta at exp(zeta) seems to have pulled zeta away, and phi towards one."""
    settings = fit.model.settings
    is_tied = settings.first_eta == "zeta" and settings.fixed.keys().isdisjoint({"zeta", "first_eta"})
    return is_tied and sum(fit.parameters.ar) > _NEAR_UNIT_ROOT and eta_gap(fit) > math.log(_ETA_ADRIFT)


def doubts(fit: FilteredModel) -> list[Finding]:
    """List what is unsound about a converged fit, each with a remedy."""
    found = _doubts(fit) if fit.converged else ()
    return [Finding(code, fit.model_name, cause, Remedy(advice)) for code, cause, advice in found]


def describe_long_run_eta(fit: FilteredModel) -> str:
    estimates = fit.estimates["estimate"]
    mean = fit.estimated_days["eta"].mean()
    return (
        f"phi is {sum(fit.parameters.ar):.4f}, exp(zeta) {math.exp(estimates['zeta']):.3g} and E[eta] "
        f"{estimates['eta']:.3g}, though eta averages {mean:.3g}"
    )


def _doubts(fit: FilteredModel) -> Iterator[tuple[str, str, str]]:
    """Yield each doubt's code, cause and remedy."""
    p = fit.parameters
    days = fit.estimated_days
    variance = days["return"].var()
    held = fit.model.settings.fixed
    richer = "fit more days" if fit.model.is_dynamic or fit.target == "returns" else 'fit model="dhng"'
    if eta_gap(fit) > math.log(_ETA_RUNAWAY) and "zeta" not in held:
        remedy = f"fit more days, or {_hold('zeta', round(float(np.log(days['eta']).mean()), 2))}"
        if is_led_by_first_eta(fit):
            remedy = 'say first_eta="estimated" (--first-eta estimated)'
        yield "runaway_eta", describe_long_run_eta(fit), remedy
    if abs(p.gamma) * math.sqrt(variance) > _GAMMA_RUNAWAY and "gamma" not in held:
        cause = f"gamma has run away to {p.gamma:,.0f}, as alpha is near 0, so the model's skew is arbitrary"
        yield "runaway_gamma", cause, f"{richer}, or {_hold('gamma', 0)}"
    elif not 1 / _VARIANCE_RUNAWAY < p.stationary_variance / variance < _VARIANCE_RUNAWAY:
        long_run, seen = (math.sqrt(p.year_days * h) for h in (p.stationary_variance, variance))
        cause = f"the long-run volatility has run away to {long_run:.1%}, where the returns' is {seen:.1%}"
        yield "runaway_variance", cause, f"{richer}, or {_hold('persistence_p', 0.97)}"
    if abs(bias := log_errors(fit.estimated_prices).mean()) > _LARGE_BIAS:
        side = "below" if bias > 0 else "above"
        cause = f"the model's volatilities are {abs(math.expm1(-bias)):.0%} {side} the market's on average"
        remedy = "free the parameters that are held" if held.keys() - {"rho"} else richer
        if fit.model.rho > _HIGH_RHO:
            remedy = f"with rho at {fit.model.rho:.2f} their level counts for little, so {_hold('rho', 0)}"
        yield "bias", cause, remedy


def _hold(name: str, value: float) -> str:
    return f'hold {name} with fixed={{"{name}": {value}}} (--fixed {name}={value})'
