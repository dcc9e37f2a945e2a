"""Independent random streams from one seed."""

from numbers import Real

import numpy as np

from dhng.errors import InputError


def check_seed(seed: int) -> None:
    if not (isinstance(seed, Real) and seed >= 0 and seed % 1 == 0):
        raise InputError(f"the seed must be a whole number, 0 or more, not {seed}")


def stream(seed: int, index: int = 0) -> np.random.Generator:
    """Return random stream number `index` of `seed`, which does not depend on the other streams."""
    check_seed(seed)
    return np.random.Generator(np.random.SFC64(np.random.SeedSequence(int(seed), spawn_key=(index,))))
