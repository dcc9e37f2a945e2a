"""A call's derivatives and its hedge of least variance, per unit of forward."""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from dhng.arrays import Floats
from dhng.pricing.black import black_delta, intrinsic_call
from dhng.pricing.forward import Contracts, settled_values
from dhng.pricing.quadrature import rule_sums

# Gauss-Hermite nodes for tomorrow's return. Tomorrow's price is smooth in it, unless the option then expires.
_HEDGE_NODES = 5


class ForwardGreeks(NamedTuple):
    """The Greeks of a price F c(K / F): its slope in F, F times its curvature, and the slopes of c."""

    delta: Floats
    gamma: Floats
    per_log_h: Floats
    per_log_eta: Floats


def forward_greeks(options: Contracts) -> ForwardGreeks:
    """Compute the Greeks. Each term of the rule is a power of F, so delta and gamma are closed forms."""
    results = np.empty((4, options.days.size))
    for maturity, rows in options.by_maturity(np.arange(options.days.size)):
        strikes = options.moneyness[rows]
        rule, _ = maturity.settle(strikes)
        s = rule.nodes
        values = maturity.mgf(rule.nodes)
        results[:, rows] = (
            rule.constant + rule_sums(rule, s * values, strikes),
            rule_sums(rule, s * (s - 1) * values, strikes),
            maturity.log_slopes(rule, strikes, "h"),
            maturity.log_slopes(rule, strikes, "eta"),
        )
    return ForwardGreeks(*results)


def least_variance_hedge(
    options: Contracts, time_values: Callable[[Contracts], Floats] = lambda later: settled_values(later)[0]
) -> Floats:
    """Compute the slope of tomorrow's call price on tomorrow's forward, under the physical measure.

    The return moves both the forward and h. Eta's shock is independent of it, so eta follows its forecast.
    """
    (lambda_, omega, beta, alpha, gamma) = options.garch
    count = options.days.size
    z, weights = (column[:, None] for column in np.polynomial.hermite_e.hermegauss(_HEDGE_NODES))
    h = options.h
    weights = weights / weights.sum()
    growth = np.exp((lambda_ - 0.5) * h + np.sqrt(h) * z)
    tomorrow = replace(
        options,
        shape=growth.shape,
        moneyness=(options.moneyness / growth).ravel(),
        days=np.tile(np.maximum(options.days - 1, 1), _HEDGE_NODES),
        h=(omega + beta * h + alpha * (z - gamma * np.sqrt(h)) ** 2).ravel(),
        states=np.tile(options.states @ options.process.transition.T, (_HEDGE_NODES, 1)),
    )
    calls = (time_values(tomorrow) + intrinsic_call(tomorrow.moneyness)).reshape(_HEDGE_NODES, count)
    surprise = growth - (weights * growth).sum(axis=0)
    slopes = (weights * surprise * growth * calls).sum(axis=0) / (weights * surprise**2).sum(axis=0)
    if (last := options.days == 1).any():
        slopes[last] = _last_day_hedge(options.moneyness[last] * np.exp(-lambda_ * h[last]), h[last])
    return slopes


def _last_day_hedge(strike: Floats, h: Floats) -> Floats:
    """Compute Cov(max(G - strike, 0), G) / Var(G), for a lognormal G with mean 1 and log variance h."""
    squared, single, plain = (black_delta(strike * np.exp(shift * h), np.sqrt(h)) for shift in (-1, 0, 1))
    return (np.exp(h) * squared - (1 + strike) * single + strike * plain) / np.expm1(h)
