"""The second-order recursion when log eta is an ARMA(p, q).

As in `recursion`, but the derivatives of A and b are taken in the whole state z of the process, so the
first are vectors and the second matrices. Each entry is two rows of a block: A's and then b's.
"""

import numpy as np

from dhng.arrays import Complexes, Floats
from dhng.compiled import compiled
from dhng.model.garch import Garch
from dhng.pricing.elementary import times
from dhng.pricing.recursion import (
    DAYS_IN_ROOT,
    IN_X,
    LANES,
    NODE,
    ROW,
    B,
    add_shock,
    advance_with_trace,
    day_terms,
    finish,
    fold_root,
    get,
    put,
    start,
)

_ENTRY = 2 * ROW


@compiled(inner=True, allocates=False)
def _combine(out: Floats, weights: Floats, entries: Floats) -> None:
    """Set `out` to weights @ entries."""
    for k in range(_ENTRY):
        out[k] = 0.0
    for i in range(weights.size):
        weight = weights[i]
        if weight != 0:
            for k in range(_ENTRY):
                out[k] += weight * entries[i, k]


@compiled(inner=True, allocates=False)
def _step(block: Floats, garch: Garch, eta: float, moved: Floats, first: Floats, second: Floats) -> None:
    """Set the derivatives in today's state, from `moved`: those of the next day's terms in that state.

    The last row of `moved` holds the first derivatives. Today's x is z[0], so only that entry of the state
    acts on the day directly.
    """
    size = first.shape[0]
    for i in range(size):
        xi = 1.0 if i == 0 else 0.0
        for j in range(i + 1):
            xj = 1.0 if j == 0 else 0.0
            in_i = moved[size + 1, i]
            in_j = moved[size + 1, j]
            in_both = moved[i, j]
            # The results go through the block's rows for x, because the loop then vectorises.
            for lane in range(LANES):
                day = day_terms(garch, get(block, NODE + lane), eta, get(block, B + lane))
                bi = get(in_i, ROW + lane)
                bj = get(in_j, ROW + lane)
                bij = get(in_both, ROW + lane)
                mixed = times(xi, bj) + times(xj, bi)
                g = times(xi * xj, day.gxx) + day.gxb * mixed + day.gbb * bi * bj + day.gb * bij
                f = times(xi * xj, day.fxx) + day.fxb * mixed + day.fbb * bi * bj + day.fb * bij
                put(block, IN_X + lane, get(in_i, lane) + times(xi, day.gx) + day.gb * bi)
                put(block, IN_X + ROW + lane, times(xi, day.fx) + day.fb * bi)
                put(block, IN_X + 2 * ROW + lane, get(in_both, lane) + g)
                put(block, IN_X + 3 * ROW + lane, f)
            for k in range(_ENTRY):
                first[i, k] = block[IN_X + k]
                second[i, j, k] = block[IN_X + _ENTRY + k]
                second[j, i, k] = block[IN_X + _ENTRY + k]


@compiled()
def sweep_arma(
    garch: Garch,
    nodes: Complexes,
    etas: Floats,
    per_level: Floats,
    moves: Floats,
    block: Floats,
    terms: Floats,
) -> None:
    """Fill terms[path, block] for each path in `etas`.

    Tomorrow's state is moves.T @ (z, e): today's state and a shock of unit variance. The chain rule
    through that one matrix gives the derivatives in z and, in the last place, those in e.
    """
    size = moves.shape[1]
    half = np.empty((size, _ENTRY))
    moved = np.empty((size + 2, size + 1, _ENTRY))
    for path in range(etas.shape[0]):
        for number in range(terms.shape[1]):
            start(block, nodes, number * LANES)
            first = np.zeros((size, _ENTRY))
            second = np.zeros((size, size, _ENTRY))
            for t in range(etas.shape[1] - 1, -1, -1):
                eta = etas[path, t]
                shift = per_level[t]
                for i in range(size + 1):
                    _combine(moved[size + 1, i], moves[i], first)
                    for j in range(size):
                        _combine(half[j], moves[i], second[j])
                    for j in range(i + 1):
                        _combine(moved[i, j], moves[j], half)
                _step(block, garch, eta, moved, first, second)
                for k in range(_ENTRY):
                    block[IN_X + k] = moved[size + 1, size, k]
                    block[IN_X + _ENTRY + k] = moved[size, size, k]
                for lane in range(LANES):
                    day = day_terms(garch, get(block, NODE + lane), eta, get(block, B + lane))
                    add_shock(block, lane, IN_X, 1.0)
                    advance_with_trace(block, lane, day, shift)
                if t % DAYS_IN_ROOT == 0:
                    fold_root(block)
            finish(block, terms[path, number])
