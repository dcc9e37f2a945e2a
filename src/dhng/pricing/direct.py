"""Options of one maturity and state by the direct recursion, with a rule refined until prices settle."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from dhng.arrays import Complexes, Floats
from dhng.compiled import compiled
from dhng.model.eta import EtaProcess
from dhng.model.garch import Garch
from dhng.pricing.mgf import evaluate_terms, path_terms
from dhng.pricing.mixture import Mixture
from dhng.pricing.quadrature import Rule, known_part, rule_sums, sinh_rule
from dhng.pricing.valuation import DELTA, FIELDS, HIGHEST_PART, VALUE, agree

_FIRST_COUNT = 32
_LAST_COUNT = 2**15
_DIFFERENCE_STEP = 1e-4
# Paths times nodes in one sweep, whose terms then take 40 MB.
_MOST_AT_ONCE = 2**19


@compiled(allocates=False)
def rough_total_vol(garch: Garch, etas: Floats, h: float) -> float:
    """Approximate the standard deviation of the return to expiry along `etas`, to choose a rule by."""
    lambda_, omega, beta, alpha, gamma = garch
    variance = 0.0
    for eta in etas:
        variance += eta * h
        h = omega + alpha * eta + (beta + alpha * (gamma + lambda_ + (eta - 1) / 2) ** 2) * h
    return math.sqrt(variance)


@dataclass(frozen=True)
class Maturity:
    """The model, the state, the days to one expiry and the method's paths, which determine an MGF."""

    garch: Garch
    process: EtaProcess
    days: int
    h: float
    state: Floats
    mixture: Mixture

    @cached_property
    def etas(self) -> Floats:
        """The expected path of eta."""
        return self.process.expected_etas(self.state, self.days)

    def mgf(self, nodes: Complexes) -> Complexes:
        return self._functions(nodes, derivatives=False)[0]

    def valuation(self, rule: Rule, moneyness: Floats, derivatives: bool = False) -> Floats:
        """Compute a row for each field of a Valuation, on one rule."""
        functions = self._functions(rule.nodes, derivatives)
        results = np.full((FIELDS, moneyness.size), np.nan)
        results[: len(functions)] = rule_sums(rule, functions, moneyness)
        known = known_part(rule, moneyness)
        results[VALUE] += known
        results[DELTA] += rule.constant
        if self.mixture.has_levels:
            results[HIGHEST_PART] += self.mixture.weights[-1] * known
        return results

    def settle(self, moneyness: Floats, derivatives: bool = False) -> Floats:
        """Compute `valuation` on a rule fine enough for these strikes. A price that never settles is NaN."""
        vol = rough_total_vol(self.garch, self.etas, self.h)
        if not 0 < vol < math.inf:
            return np.full((FIELDS, moneyness.size), np.nan)
        scale = max(1.5 / vol, 0.5)
        limit = 40 / vol + 10
        count = _FIRST_COUNT
        # Nodes that are too far apart in u cannot follow a far strike's oscillation at all.
        while count < min(4 * np.abs(np.log(moneyness)).max() / vol, _LAST_COUNT / 2):
            count *= 2
        coarse = self.valuation(sinh_rule(scale, limit, count), moneyness)
        while True:
            # Going further out as well shows whether the tail was cut too soon.
            limit = 1.5 * limit
            count = 2 * count
            fine = self.valuation(sinh_rule(scale, limit, count), moneyness, derivatives)
            settled = agree(coarse[VALUE], fine[VALUE], self.mixture.weights.size)
            if (settled | np.isnan(fine[VALUE])).all() or count >= _LAST_COUNT:
                return np.where(settled, fine, np.nan)
            coarse = fine

    def _functions(self, nodes: Complexes, derivatives: bool) -> Complexes:
        """Compute the functions of s whose integrals are a Valuation's fields, or the first four of them."""
        most = _MOST_AT_ONCE // self.mixture.weights.size
        if nodes.size > most:
            pieces = np.array_split(nodes, math.ceil(nodes.size / most))
            return np.hstack([self._functions(piece, derivatives) for piece in pieces])
        starts = self.etas[None]
        if derivatives:
            change = np.exp(_DIFFERENCE_STEP * self.process.loadings(self.days)[:, 0])
            starts = np.array([self.etas, self.etas * change, self.etas / change])
        terms = path_terms(self.garch, self.process, self.mixture, nodes, starts)
        parts = np.ascontiguousarray(self._parts(terms[0], self.h)[:, : nodes.size])
        if not derivatives:
            return parts
        per_log_eta = self._parts(terms[1], self.h) - self._parts(terms[2], self.h)
        factor = math.exp(_DIFFERENCE_STEP)
        per_log_h = self._parts(terms[0], self.h * factor) - self._parts(terms[0], self.h / factor)
        slopes = np.array([per_log_eta[0], per_log_h[0]])[:, : nodes.size] / (2 * _DIFFERENCE_STEP)
        # Each term of the rule is a power of the forward, so delta and gamma are closed forms.
        return np.vstack([parts, slopes, nodes * parts[0], nodes * (nodes - 1) * parts[0]])

    def _parts(self, terms: Floats, h: float) -> Complexes:
        """Compute the MGF, and then the three parts of it that a Valuation names."""
        with np.errstate(all="ignore"):
            along_path, half_trace = evaluate_terms(terms, h)
            weighted = self.mixture.weights[:, None] * along_path
            linear = weighted * half_trace
            squared = linear * half_trace / 2
            whole = weighted + linear
            highest = np.zeros(whole.shape[1])
            if self.mixture.has_levels:
                whole += squared
                highest = whole[-1]
            return np.array([whole.sum(axis=0), linear.sum(axis=0), squared.sum(axis=0), highest])
