"""Bringing each day's quotes together, in whatever order they came, without holding them all in memory."""

import pickle
import tempfile
from collections.abc import Generator, Iterable, Iterator
from pathlib import Path

import pandas as pd

from dhng.calendar import as_days

_PERIOD_DAYS = 56  # shorter ones would cut an unsorted file into many small pieces, which is slow
_HELD_ROWS = 1_000_000
_LEAST_ROWS = 200_000  # each frame that is handled has a fixed cost


def by_period(blocks: Iterable[pd.DataFrame]) -> Generator[pd.DataFrame]:
    """Yield all the quotes of some whole days at a time, earliest first. They wait in temporary files."""
    with tempfile.TemporaryDirectory(prefix="dhng-") as name:
        for quotes in joined(blocks, _HELD_ROWS):
            _write(quotes, Path(name))
        yield from joined(map(_read, sorted(Path(name).iterdir())))


def joined(frames: Iterable[pd.DataFrame], rows: int | None = None) -> Iterator[pd.DataFrame]:
    """Join frames in turn until they have this many rows, by default enough to be worth their fixed cost."""
    held = []
    count = 0
    for frame in filter(len, frames):
        held.append(frame)
        count += len(frame)
        if count >= (rows or _LEAST_ROWS):
            whole = pd.concat(held, ignore_index=True)
            held = []
            count = 0
            yield whole
    if held:
        yield pd.concat(held, ignore_index=True)


def _write(quotes: pd.DataFrame, folder: Path) -> None:
    """Append each period's quotes to its file."""
    try:
        for period, part in quotes.groupby(as_days(quotes["date"]).astype(int) // _PERIOD_DAYS):
            with (folder / f"{period:04}").open("ab") as file:
                pickle.dump(part, file, pickle.HIGHEST_PROTOCOL)
    except OSError as error:
        error.filename = f"temporary files in {folder.parent} (TMPDIR moves them)"
        raise


def _read(path: Path) -> pd.DataFrame:
    parts = []
    with path.open("rb") as file:
        while file.peek():
            parts.append(pickle.load(file))
    return pd.concat(parts, ignore_index=True)
