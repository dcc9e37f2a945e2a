"""The terms of the MGF under Q along given paths of eta, by the direct recursion (Lemma 2, Theorem 3)."""

import math

import numpy as np

from dhng.arrays import Complexes, Floats, aligned
from dhng.model.eta import EtaProcess
from dhng.model.garch import Garch
from dhng.pricing.mixture import Mixture
from dhng.pricing.recursion import BLOCK, LANES, TERMS, sweep_ar1
from dhng.pricing.recursion_arma import sweep_arma


def path_terms(
    garch: Garch, process: EtaProcess, mixture: Mixture, nodes: Complexes, expected_etas: Floats
) -> Floats:
    """Compute A, b, c0, c1 and c2 on each path of a mixture, as rows indexed [start, path, block].

    `expected_etas` has a row for each start: the expected path, which the mixture's factors multiply.
    """
    etas = (expected_etas[:, None] * mixture.factors).reshape(-1, expected_etas.shape[1])
    blocks = math.ceil(nodes.size / LANES)
    terms = np.empty((len(etas), blocks, TERMS))
    sigma = 0.0 if mixture.is_sampled else process.sigma
    if process.size == 1 or sigma == 0:
        sweep_ar1(garch, nodes, etas, mixture.per_level, float(process.phi[0]), sigma, aligned(BLOCK), terms)
    else:
        moves = np.ascontiguousarray(np.vstack([process.transition.T, sigma * process.impulse]))
        sweep_arma(garch, nodes, etas, mixture.per_level, moves, aligned(BLOCK), terms)
    return terms.reshape(len(expected_etas), len(mixture.weights), blocks, TERMS)


def evaluate_terms(terms: Floats, h: float) -> tuple[Complexes, Complexes]:
    """Compute the MGF along each path and half the trace, by path and node, from one start's terms."""
    paths, blocks, _ = terms.shape
    parts = terms.reshape(paths, blocks, 5, 2, LANES).transpose(2, 0, 1, 4, 3)
    a, b, c0, c1, c2 = np.ascontiguousarray(parts).view(complex).reshape(5, paths, blocks * LANES)
    return np.exp(a + b * h), (c0 + (c1 + c2 * h) * h) / 2
