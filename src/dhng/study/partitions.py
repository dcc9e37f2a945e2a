"""The paper's groups of options: by delta, by calendar days to maturity, and by the day's VIX."""

from collections.abc import Iterator
from itertools import pairwise

import pandas as pd

_EDGES = {
    "delta": (0.3, 0.4, 0.5, 0.6, 0.7),
    "dtm": (30, 60, 90, 120, 150),
    "vix": (15, 20, 25, 30, 35),
}


def partitions(options: pd.DataFrame) -> Iterator[tuple[str, pd.DataFrame]]:
    """Give each group's row key and options, starting with all of them. A group includes its lower edge."""
    yield "all", options
    for name, edges in _EDGES.items():
        values = options[name]
        yield f"{name}_lt{edges[0]}", options[values < edges[0]]
        for low, high in pairwise(edges):
            yield f"{name}_{low}-{high}", options[values.between(low, high, "left")]
        yield f"{name}_ge{edges[-1]}", options[values >= edges[-1]]
