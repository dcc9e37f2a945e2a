"""Rules that turn values of the MGF into option prices."""

import cmath
import math
from functools import cache
from typing import NamedTuple

import numpy as np

from dhng.arrays import Complexes, Floats
from dhng.compiled import compiled
from dhng.pricing.recursion import LANES

QUADRATURES = ("sinh", "laguerre")


class Rule(NamedTuple):
    """A quadrature rule for calls at strike over forward K, given the MGF g.

    call = constant + slope K + sum(Re[weights K^(1 - nodes) g(nodes)])
    """

    nodes: Complexes
    weights: Complexes
    constant: float
    slope: float


def sinh_rule(scale: float, limit: float, count: int) -> Rule:
    """Build the midpoint rule in t along s = 1/2 + iu, with u = scale sinh(t) up to `limit`.

    call = 1 - sqrt(K) / pi * Int Re[K^(-iu) g(s)] / (u^2 + 1/4) du. The poles at u = +-i/2 would force a
    fine grid near 0, but g(0) = g(1) = 1 gives the error that they cause in closed form. So `scale` can
    be as large as one over the standard deviation of the return. It must be at least 1/2.
    """
    step = math.asinh(limit / scale) / count
    t = (np.arange(count) + 0.5) * step
    u = scale * np.sinh(t)
    weights = -step * scale * np.cosh(t) / (math.pi * (u**2 + 0.25))
    poles = (1 - math.tanh(math.pi * math.asin(0.5 / scale) / step)) / 2
    return Rule(0.5 + 1j * u, weights.astype(complex), 1 - poles, -poles)


def rule_for(smallest_vol: float, largest_vol: float, step: float = 0.13, reach: float = 20.0) -> Rule:
    """Build a sinh rule for options whose total volatilities lie in this range.

    Nodes are about `step` apart in t and end at u = reach / smallest_vol. A normal return would need a
    reach of only 7, but this model's MGF falls more slowly.
    """
    scale = max(3 / largest_vol, 0.5)
    limit = reach / smallest_vol
    return sinh_rule(scale, limit, LANES * math.ceil(math.asinh(limit / scale) / step / LANES))


def panel_rule(smallest_vol: float, largest_vol: float, refinement: int = 0) -> Rule:
    """Choose a sinh rule for a likelihood, which starts lean because a finer rule checks it.

    Each `refinement` adds half again to the nodes, and to their reach.
    """
    scale = max(4 / largest_vol, 0.5)
    limit = 10 / smallest_vol
    finer = 1.5**refinement
    blocks = math.ceil(math.asinh(limit / scale) / 0.19 / LANES)
    return sinh_rule(scale, finer * limit, LANES * math.ceil(finer * blocks))


@cache
def laguerre_rule(count: int = 32) -> Rule:
    """Build the paper's rule: Gauss-Laguerre for each of Theorem 3's two probabilities."""
    u, weights = np.polynomial.laguerre.laggauss(count)
    weights = weights * np.exp(u) / (math.pi * 1j * u)
    return Rule(np.concatenate([1 + 1j * u, 1j * u]), np.concatenate([weights, -weights]), 0.5, -0.5)


def known_part(rule: Rule, moneyness: Floats) -> Floats:
    """Compute the part of the out-of-the-money price that does not depend on the MGF."""
    return rule.constant + rule.slope * moneyness - np.maximum(1 - moneyness, 0.0)


def rule_sums(rule: Rule, functions: Complexes, moneyness: Floats) -> Floats:
    """Apply the rule's sum to each row of `functions`, for each strike. The result is [function, strike]."""
    sums = np.zeros((len(functions), moneyness.size))
    _add_sums(rule.nodes, rule.weights, functions, np.log(moneyness), sums)
    return sums


@compiled(allocates=False)
def _add_sums(
    nodes: Complexes, weights: Complexes, functions: Complexes, log_strikes: Floats, sums: Floats
) -> None:
    for i in range(log_strikes.size):
        for j in range(nodes.size):
            factor = weights[j] * cmath.exp((1 - nodes[j]) * log_strikes[i])
            for k in range(functions.shape[0]):
                sums[k, i] += (factor * functions[k, j]).real
