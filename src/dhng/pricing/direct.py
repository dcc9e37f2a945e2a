"""Options of one maturity and state by the direct recursion, with a rule refined until prices settle."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from dhng.arrays import Complexes, Floats
from dhng.compiled import compiled
from dhng.model.eta import EtaProcess
from dhng.model.garch import Garch
from dhng.pricing.mgf import direct_mgf, expected_etas
from dhng.pricing.quadrature import Rule, rule_sums, sinh_rule, time_values

# Prices are differences of numbers near 1, so below this, per unit of forward, they are rounding error.
NOISE = 2e-14
# Two estimates agree when their out-of-the-money prices do, to this share. Log implied volatility moves
# by no more than log price, and the finer estimate is far closer to the limit than to the coarser one.
AGREEMENT = 5e-6
_FIRST_COUNT = 32
_LAST_COUNT = 2**15
_DIFFERENCE_STEP = 1e-4


@compiled()
def rough_total_vol(garch: Garch, etas: Floats, h: float) -> float:
    """Approximate the standard deviation of the return to expiry along `etas`, to choose a rule by."""
    lambda_, omega, beta, alpha, gamma = garch
    variance = 0.0
    for eta in etas:
        variance += eta * h
        h = omega + alpha * eta + (beta + alpha * (gamma + lambda_ + (eta - 1) / 2) ** 2) * h
    return math.sqrt(variance)


def agree(coarse: Any, fine: Any) -> Any:
    """Return True where two computations of a price agree, for numbers or arrays."""
    return abs(fine - coarse) <= AGREEMENT * abs(fine) + NOISE


@dataclass(frozen=True)
class Maturity:
    """The model, the state and the days to one expiry, which together determine an MGF."""

    garch: Garch
    process: EtaProcess
    days: int
    h: float
    state: Floats

    def etas(self, shift: float = 0.0) -> Floats:
        """Return the expected path of eta, after adding `shift` to today's log eta."""
        state = self.state.copy()
        state[0] += shift
        return expected_etas(self.process.zeta, self.process.transition, state, self.days)

    def mgf(self, nodes: Complexes, log_eta_shift: float = 0.0, log_h_shift: float = 0.0) -> Complexes:
        h = self.h * math.exp(log_h_shift)
        return direct_mgf(self.garch, self.process, nodes, self.etas(log_eta_shift), h)

    def values(self, rule: Rule, moneyness: Floats) -> Floats:
        """Compute out-of-the-money prices per unit of forward."""
        return time_values(rule, self.mgf(rule.nodes), moneyness)

    def log_slopes(self, rule: Rule, moneyness: Floats, variable: str = "eta") -> Floats:
        """Compute the prices' derivatives in log eta or log h, by central differences on one rule."""
        shift = (_DIFFERENCE_STEP, 0.0) if variable == "eta" else (0.0, _DIFFERENCE_STEP)
        change = self.mgf(rule.nodes, *shift) - self.mgf(rule.nodes, -shift[0], -shift[1])
        return rule_sums(rule, change, moneyness) / (2 * _DIFFERENCE_STEP)

    def settle(self, moneyness: Floats) -> tuple[Rule, Floats]:
        """Find a rule fine enough for these strikes, and its prices. One that never settles is NaN."""
        vol = rough_total_vol(self.garch, self.etas(), self.h)
        if not 0 < vol < math.inf:
            return sinh_rule(1.0, 2.0, 1), np.full(moneyness.size, np.nan)
        scale = max(1.5 / vol, 0.5)
        limit = 40 / vol + 10
        count = _FIRST_COUNT
        # Nodes that are too far apart in u cannot follow a far strike's oscillation at all.
        while count < min(4 * np.abs(np.log(moneyness)).max() / vol, _LAST_COUNT / 2):
            count *= 2
        coarse = self.values(sinh_rule(scale, limit, count), moneyness)
        while True:
            # Going further out as well shows whether the tail was cut too soon.
            limit = 1.5 * limit
            count = 2 * count
            rule = sinh_rule(scale, limit, count)
            fine = self.values(rule, moneyness)
            settled = agree(coarse, fine)
            if (settled | np.isnan(fine)).all() or count >= _LAST_COUNT:
                return rule, np.where(settled, fine, np.nan)
            coarse = fine
