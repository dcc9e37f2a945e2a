"""Complex functions in plain arithmetic. Unlike the C library's, they let a loop vectorise."""

import math

import numpy as np

from dhng.compiled import compiled


@compiled(inner=True)
def times(real: float, z: complex) -> complex:
    """Multiply by a real factor, which numba would make complex at twice the multiplications."""
    return complex(real * z.real, real * z.imag)


@compiled(inner=True)
def exp(z: complex) -> complex:
    """Compute exp(z) by a series and squaring, to about 1e-14 for Re z < 1."""
    turns = np.floor(z.imag / (2 * math.pi) + 0.5)
    w = complex(max(z.real, -60.0) / 64, (z.imag - 2 * math.pi * turns) / 64)
    w2 = w * w
    even = 1 / 2 + w2 * (1 / 24 + w2 * (1 / 720 + times(1 / 40320, w2)))
    odd = 1 + w2 * (1 / 6 + w2 * (1 / 120 + times(1 / 5040, w2)))
    # Squaring exp(w) - 1 keeps the digits that adding 1 would round away.
    excess = w * odd + w2 * even
    for _ in range(6):
        excess *= excess + 2
    return excess + 1


@compiled(inner=True)
def _root(z: complex) -> complex:
    real = math.sqrt((math.sqrt(z.real * z.real + z.imag * z.imag) + z.real) / 2)
    return complex(real, z.imag / (2 * real))


@compiled(inner=True)
def log(z: complex) -> complex:
    """Compute log(z) for Re z > 0, as 8 atanh((r - 1) / (r + 1)), where r is the fourth root of z.

    It is good to 1e-14 where |z| is within a factor of 5 of 1, and to 1e-8 within one of 100.
    """
    r = _root(_root(z))
    size = r.real * r.real + r.imag * r.imag
    t = times(1 / (size + 2 * r.real + 1), complex(size - 1, 2 * r.imag))
    u = t * t
    v = u * u
    even = 1 + v * (1 / 5 + v * (1 / 9 + v * (1 / 13 + v * (1 / 17 + times(1 / 21, v)))))
    odd = 1 / 3 + v * (1 / 7 + v * (1 / 11 + v * (1 / 15 + v * (1 / 19 + times(1 / 23, v)))))
    return times(8.0, t * (even + u * odd))
