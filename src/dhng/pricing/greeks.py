"""A call's derivatives and its hedge of least variance, per unit of forward."""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from dhng.arrays import Floats
from dhng.pricing.accurate import simulated_shares
from dhng.pricing.black import black_delta, black_vega, intrinsic_call
from dhng.pricing.forward import Contracts, settle
from dhng.pricing.valuation import VALUE, Valuation

# Gauss-Hermite nodes for tomorrow's return. Tomorrow's price is smooth in it, unless the option then expires.
_HEDGE_NODES = 5
# Per unit of forward. The Greeks of a cheaper option are near those of its bound, and not worth simulating.
_LEAST_SAMPLED_VALUE = 1e-6

Engine = Callable[[Contracts], Floats]


class ForwardGreeks(NamedTuple):
    """The Greeks of a call's price F c(K / F), for the forward F and the strike K."""

    delta: Floats  # its slope in F
    gamma: Floats  # F times its curvature in F
    per_log_h: Floats  # this and the next three are slopes of c
    per_log_eta: Floats
    per_total_vol: Floats
    per_day: Floats  # in the days to expiry
    hedge_ratio: Floats


def forward_greeks(options: Contracts, valuation: Floats) -> ForwardGreeks:
    """Compute the Greeks, given the options' valuation with its derivatives."""
    greeks = _greeks(options, valuation)
    _blend(greeks, options, valuation, lambda sampled: _greeks(sampled, settle(sampled, derivatives=True)))
    return ForwardGreeks(*greeks)


def hedge_ratios(options: Contracts, valuation: Floats, engine: Engine) -> Floats:
    """Compute the hedge ratios of `forward_greeks` alone. `engine` values tomorrow's options."""
    ratios = least_variance_hedge(options, engine)
    _blend(ratios, options, valuation, least_variance_hedge)
    return ratios


def _blend(results: Floats, options: Contracts, valuation: Floats, compute: Engine) -> None:
    """Where a price is simulated, move `results` as far towards their values over sampled paths of eta."""
    shares = simulated_shares(options, options.prices(valuation[VALUE]), valuation)
    rows = np.flatnonzero((shares > 0) & (np.abs(valuation[VALUE]) > _LEAST_SAMPLED_VALUE))
    if rows.size:
        sampled = compute(replace(options.take(rows), method="exact"))
        results[..., rows] += shares[rows] * (sampled - results[..., rows])


def _greeks(options: Contracts, valuation: Floats) -> Floats:
    today = Valuation(*valuation)
    vol = np.ravel(options.prices(today.value).total_vol)
    # A price without an implied volatility is at its bound, where volatility and time do not move it.
    per_total_vol = np.nan_to_num(black_vega(options.moneyness, vol))
    per_day = np.nan_to_num(per_total_vol * _vol_per_day(options, vol))
    hedge_ratio = least_variance_hedge(options)
    greeks = [
        today.delta,
        today.gamma,
        today.per_log_h,
        today.per_log_eta,
        per_total_vol,
        per_day,
        hedge_ratio,
    ]
    return np.where(np.isnan(today.value), np.nan, greeks)


def _vol_per_day(options: Contracts, vol: Floats) -> Floats:
    """Compute the slope of total volatility in the days to expiry, at the same moneyness and state.

    The model has whole days only, so the implied variance is taken as linear in time over the last one.
    """
    shorter = replace(options, days=np.maximum(options.days - 1, 1))
    shorter_vol = np.ravel(shorter.prices(settle(shorter)[VALUE]).total_vol)
    has_shorter = (options.days > 1) & np.isfinite(shorter_vol)
    last_variance = np.where(has_shorter, vol**2 - shorter_vol**2, vol**2 / options.days)
    return last_variance / (2 * vol)


def least_variance_hedge(options: Contracts, engine: Engine = settle) -> Floats:
    """Compute the slope of tomorrow's call price on tomorrow's forward, under the physical measure.

    The return moves both the forward and h. Eta's shock is independent of it, so eta follows its forecast.
    """
    lambda_, omega, beta, alpha, gamma = options.garch
    nodes, weights = np.polynomial.hermite_e.hermegauss(_HEDGE_NODES)
    z = nodes[:, None]
    weights = weights[:, None] / weights.sum()
    h = options.h
    growth = np.exp((lambda_ - 0.5) * h + np.sqrt(h) * z)
    tomorrow = replace(
        options,
        shape=growth.shape,
        moneyness=(options.moneyness / growth).ravel(),
        days=np.tile(np.maximum(options.days - 1, 1), _HEDGE_NODES),
        h=(omega + beta * h + alpha * (z - gamma * np.sqrt(h)) ** 2).ravel(),
        states=np.tile(options.states @ options.process.transition.T, (_HEDGE_NODES, 1)),
    )
    calls = (engine(tomorrow)[VALUE] + intrinsic_call(tomorrow.moneyness)).reshape(growth.shape)
    surprise = growth - (weights * growth).sum(axis=0)
    slopes = (weights * surprise * growth * calls).sum(axis=0) / (weights * surprise**2).sum(axis=0)
    last = options.days == 1
    if last.any():
        slopes[last] = _last_day_hedge(options.moneyness[last] * np.exp(-lambda_ * h[last]), h[last])
    return slopes


def _last_day_hedge(strike: Floats, h: Floats) -> Floats:
    """Compute Cov(max(G - strike, 0), G) / Var(G), for a lognormal G with mean 1 and log variance h."""
    squared, single, plain = (black_delta(strike * np.exp(shift * h), np.sqrt(h)) for shift in (-1, 0, 1))
    return (np.exp(h) * squared - (1 + strike) * single + strike * plain) / np.expm1(h)
