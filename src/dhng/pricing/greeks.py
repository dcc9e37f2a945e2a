"""Derivatives of a call's price per unit of forward."""

from typing import NamedTuple

import numpy as np

from dhng.arrays import Floats
from dhng.pricing.forward import Contracts
from dhng.pricing.quadrature import rule_sums


class ForwardGreeks(NamedTuple):
    """For the price F c(K / F): its derivative in F, F times the second, and those of c in log h, log eta."""

    delta: Floats
    gamma: Floats
    per_log_h: Floats
    per_log_eta: Floats


def forward_greeks(options: Contracts) -> ForwardGreeks:
    """Each term of the rule is proportional to F^s, which gives delta and gamma in closed form."""
    results = np.empty((4, options.days.size))
    for maturity, rows in options.by_maturity(np.arange(options.days.size)):
        strikes = options.moneyness[rows]
        rule, _ = maturity.settle(strikes)
        s, values = rule.nodes, maturity.mgf(rule.nodes)
        results[:, rows] = (
            rule.constant + rule_sums(rule, s * values, strikes),
            rule_sums(rule, s * (s - 1) * values, strikes),
            maturity.log_slopes(rule, strikes, "h"),
            maturity.log_slopes(rule, strikes, "eta"),
        )
    return ForwardGreeks(*results)
