"""The MGF under Q of the log return over the forward, by the direct recursion (Lemma 2, Theorem 3)."""

import cmath
import math

import numpy as np

from dhng.arrays import Complexes, Floats
from dhng.compiled import compiled
from dhng.model.eta import EtaProcess
from dhng.model.garch import Garch
from dhng.pricing.recursion import BLOCK, C0, C1, C2, LANES, ROOT, A, B, start, step_known, step_random
from dhng.pricing.recursion_arma import sweep_arma


@compiled()
def expected_etas(zeta: float, transition: Floats, state: Floats, days: int) -> Floats:
    """Compute exp(E[log eta]) for today and the following days."""
    etas = np.empty(days)
    now = state.copy()
    following = state.copy()
    for day in range(days):
        etas[day] = math.exp(zeta + now[0])
        for i in range(now.size):
            following[i] = 0.0
            for j in range(now.size):
                following[i] += transition[i, j] * now[j]
        now, following = following, now
    return etas


@compiled()
def _read_block(block: Complexes, h: float, values: Complexes) -> None:
    for lane in range(min(LANES, values.size)):
        correction = 1 + (block[C0 + lane] + (block[C1 + lane] + block[C2 + lane] * h) * h) / 2
        values[lane] = cmath.exp(block[A + lane] + block[B + lane] * h) * block[ROOT + lane] * correction


@compiled()
def path_mgf(garch: Garch, nodes: Complexes, etas: Floats, h: float, phi: float, sigma: float) -> Complexes:
    """Compute the MGF along `etas`: exactly if sigma is 0, else with an AR(1)'s second-order term."""
    values = np.empty(nodes.size, np.complex128)
    block = np.empty(BLOCK, np.complex128)
    eta = np.empty(LANES)
    for first in range(0, nodes.size, LANES):
        start(block, nodes[first:])
        for day in range(etas.size - 1, -1, -1):
            for lane in range(LANES):
                eta[lane] = etas[day]
            if sigma == 0:
                step_known(block, garch, eta)
            else:
                step_random(block, garch, eta, phi, sigma)
        _read_block(block, h, values[first:])
    return values


@compiled()
def _arma_mgf(garch: Garch, nodes: Complexes, etas: Floats, h: float, moves: Floats) -> Complexes:
    values = np.empty(nodes.size, np.complex128)
    block = np.empty(BLOCK, np.complex128)
    for first in range(0, nodes.size, LANES):
        start(block, nodes[first:])
        sweep_arma(block, garch, etas, moves)
        _read_block(block, h, values[first:])
    return values


def direct_mgf(garch: Garch, process: EtaProcess, nodes: Complexes, etas: Floats, h: float) -> Complexes:
    """Compute the MGF at `nodes`, expanded around the expected path `etas` of `process`."""
    if process.size == 1 or process.sigma == 0:
        return path_mgf(garch, nodes, etas, h, float(process.phi[0]), process.sigma)
    moves = np.vstack([process.transition.T, process.sigma * process.impulse])
    return _arma_mgf(garch, nodes, etas, h, np.ascontiguousarray(moves))
