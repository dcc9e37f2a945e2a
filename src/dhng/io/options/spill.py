"""Bringing each day's quotes together, in whatever order they came, without holding them all in memory."""

import pickle
import tempfile
from collections.abc import Generator, Iterable
from pathlib import Path

import numpy as np
import pandas as pd

_PERIOD_DAYS = 14
_HELD_ROWS = 1_000_000
_LEAST_ROWS = 200_000  # each period has a fixed cost


def by_period(blocks: Iterable[pd.DataFrame]) -> Generator[pd.DataFrame]:
    """Yield all the quotes of some whole days at a time, earliest first. Many wait in temporary files."""
    with tempfile.TemporaryDirectory(prefix="dhng-") as name:
        folder, held, count = Path(name), [], 0
        for block in filter(len, blocks):
            held.append(block)
            if (count := count + len(block)) > _HELD_ROWS:
                _write(held, folder)
                held, count = [], 0
        if held and any(folder.iterdir()):
            _write(held, folder)
            held = []
        for path in sorted(folder.iterdir()):
            with path.open("rb") as file:
                while file.peek():
                    held.append(pickle.load(file))
            path.unlink()
            if sum(map(len, held)) >= _LEAST_ROWS:
                quotes, held = pd.concat(held, ignore_index=True), []
                yield quotes
        if held:
            yield pd.concat(held, ignore_index=True)


def _write(blocks: list[pd.DataFrame], folder: Path) -> None:
    """Append each fortnight's quotes to its file."""
    quotes = pd.concat(blocks, ignore_index=True)
    try:
        for period, part in quotes.groupby(
            np.asarray(quotes["date"], "datetime64[D]").astype(int) // _PERIOD_DAYS
        ):
            with (folder / f"{period:04}").open("ab") as file:
                pickle.dump(part, file, pickle.HIGHEST_PROTOCOL)
    except OSError as error:
        error.filename = f"temporary files in {folder.parent} (TMPDIR moves them)"
        raise
