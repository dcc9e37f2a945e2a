"""The second-order recursion when log eta is an ARMA(p, q).

As in `recursion`, but the derivatives of A and b are taken in the whole state z of the process, so the
first are vectors and the second matrices. Arrays are indexed [A or b, state, (state,) lane].
"""

import numpy as np

from dhng.arrays import Complexes, Floats
from dhng.compiled import compiled
from dhng.model.garch import Garch
from dhng.pricing.elementary import times
from dhng.pricing.recursion import C0, C1, C2, LANES, NODE, ROOT, A, B, carry_correction, day_terms


@compiled()
def _combine(out: Complexes, weights: Floats, rows: Complexes) -> None:
    """Set `out` to weights @ rows."""
    for lane in range(LANES):
        out[lane] = 0
    for i, weight in enumerate(weights):
        if weight != 0:
            for lane in range(LANES):
                out[lane] += times(weight, rows[i, lane])


@compiled()
def sweep_arma(block: Complexes, garch: Garch, etas: Floats, moves: Floats) -> None:
    """Step `block` back from expiry along the expected path `etas`.

    Tomorrow's state is moves.T @ (z, e): today's state and a shock of unit variance. The chain rule
    through that one matrix gives the derivatives in z and, in the last place, those in e.
    """
    size = moves.shape[1]
    first = np.zeros((2, size, LANES), np.complex128)
    second = np.zeros((2, size, size, LANES), np.complex128)
    half = np.zeros((size + 1, size, LANES), np.complex128)
    moved1 = np.zeros((2, size + 1, LANES), np.complex128)
    moved2 = np.zeros((2, size + 1, size + 1, LANES), np.complex128)
    for eta in etas[::-1]:
        for term in range(2):
            for i in range(size + 1):
                _combine(moved1[term, i], moves[i], first[term])
                for j in range(size):
                    _combine(half[i, j], moves[i], second[term, j])
                for j in range(i + 1):
                    _combine(moved2[term, i, j], moves[j], half[i])
        for lane in range(LANES):
            day = day_terms(garch, block[NODE + lane], eta, block[B + lane])
            a1 = moved1[0, size, lane]
            b1 = moved1[1, size, lane]
            block[C0 + lane], block[C1 + lane], block[C2 + lane] = carry_correction(
                day,
                block[C0 + lane] + a1 * a1 + moved2[0, size, size, lane],
                block[C1 + lane] + 2 * a1 * b1 + moved2[1, size, size, lane],
                block[C2 + lane] + b1 * b1,
            )
            block[A + lane] += day.g
            block[B + lane] = day.f
            block[ROOT + lane] *= day.root
            for i in range(size):
                # Today's x is z[0], so only that entry acts on the day directly.
                xi = 1.0 * (i == 0)
                bi = moved1[1, i, lane]
                first[0, i, lane] = moved1[0, i, lane] + times(xi, day.gx) + day.gb * bi
                first[1, i, lane] = times(xi, day.fx) + day.fb * bi
                for j in range(i + 1):
                    xj = 1.0 * (j == 0)
                    bj = moved1[1, j, lane]
                    bij = moved2[1, i, j, lane]
                    mixed = times(xi, bj) + times(xj, bi)
                    both = bi * bj
                    g = times(xi * xj, day.gxx) + day.gxb * mixed + day.gbb * both + day.gb * bij
                    f = times(xi * xj, day.fxx) + day.fxb * mixed + day.fbb * both + day.fb * bij
                    second[0, i, j, lane] = second[0, j, i, lane] = moved2[0, i, j, lane] + g
                    second[1, i, j, lane] = second[1, j, i, lane] = f
