"""Bringing each day's quotes together, in whatever order they came, without holding them all in memory."""

import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Self

import numpy as np
from numpy.typing import NDArray

from dhng.arrays import Integers
from dhng.io.options.quotes import NUMBERS, QUOTE

_PERIOD_DAYS = 14
_HELD_BYTES = 2**26
_LEAST_ROWS = 150_000  # each period has a fixed cost
# Rows are moved as plain bytes, which is several times quicker than field by field.
_RAW = np.dtype((np.void, QUOTE.itemsize))


def rows(quotes: np.ndarray, which: np.ndarray) -> np.ndarray:
    """`quotes[which]`, but quicker."""
    return quotes.view(_RAW)[which].view(QUOTE)


class Spill:
    """Quotes by fortnight: in memory while they are few, then in temporary files."""

    def __init__(self) -> None:
        self._held: dict[int, list[np.ndarray]] = {}
        self._held_bytes = 0
        self._folder = tempfile.TemporaryDirectory(prefix="dhng-")

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._folder.cleanup()

    def add(self, quotes: np.ndarray) -> None:
        if not len(quotes):
            return
        period = (quotes["date"].astype(np.int64) // _PERIOD_DAYS).astype(np.int16)
        order = np.argsort(period, kind="stable")
        periods, starts = np.unique(period[order], return_index=True)
        for key, part in zip(periods.tolist(), np.split(quotes.view(_RAW)[order], starts[1:]), strict=True):
            self._held.setdefault(key, []).append(part)
        self._held_bytes += quotes.nbytes
        if self._held_bytes > _HELD_BYTES:
            self._write()

    def periods(self) -> Iterator[np.ndarray]:
        """All quotes of one or more fortnights at a time, earliest first."""
        parts: list[np.ndarray] = []
        for key in sorted(self._held):
            path = self._path(key)
            parts += [np.fromfile(path, _RAW)] if path.exists() else []
            parts += self._held.pop(key)
            path.unlink(missing_ok=True)
            if sum(map(len, parts)) >= _LEAST_ROWS or not self._held:
                quotes, parts = np.concatenate(parts).view(QUOTE), []
                yield quotes

    def _write(self) -> None:
        for key, parts in self._held.items():
            if not parts:
                continue
            try:
                with self._path(key).open("ab") as file:
                    file.writelines(part.tobytes() for part in parts)
            except OSError as error:
                error.filename = f"temporary files in {Path(self._folder.name).parent} (TMPDIR moves them)"
                raise
            parts.clear()
        self._held_bytes = 0

    def _path(self, key: int) -> Path:
        return Path(self._folder.name) / str(key)


def contract_keys(quotes: np.ndarray) -> Integers:
    """One integer that orders quotes by date, expiry, settlement, strike and side."""
    key = quotes["date"].astype(np.int64) << 16 | quotes["expiry"].astype(np.int64)
    strike = np.minimum(np.rint(quotes["strike"] * 1000), 2**28 - 1).astype(np.int64)
    return ((key << 1 | quotes["am"]) << 28 | strike) << 1 | quotes["put"]


def series_keys(contracts: Integers) -> Integers:
    """What is left of contract keys without strike and side."""
    return contracts >> 29


def sort_quotes(
    quotes: np.ndarray, conflicts: str = "busiest"
) -> tuple[np.ndarray, NDArray[np.bool_], NDArray[np.bool_]]:
    """Quotes in the order of their contracts; which repeat the one before; and which contradict it.

    Of one contract's quotes, the first has the highest volume, then the narrowest spread. The other fields
    break any tie that is left, so that the order of files and rows has no effect. If `conflicts` is "drop",
    that first quote counts as contradicted too.
    """
    keys = contract_keys(quotes)
    order = np.argsort(keys, kind="stable")
    keys = keys[order]
    repeats = np.append(False, keys[1:] == keys[:-1])
    same = np.zeros(len(quotes), dtype=bool)
    if repeats.any():
        tied = repeats | np.append(repeats[1:], False)
        rivals = rows(quotes, order[tied])
        by_rank = [keys[tied], -rivals["volume"], rivals["ask"] - rivals["bid"]]
        by_rank += [rivals[name] for name in (*NUMBERS, "root", "source")]
        ranking = np.lexsort(by_rank[::-1])
        order[tied] = order[tied][ranking]
        values = np.column_stack([np.nan_to_num(rivals[name], nan=-1) for name in ("bid", "ask", "volume")])
        same[tied] = np.append(False, (np.diff(values[ranking], axis=0) == 0).all(axis=1))
    conflicting = repeats & ~same
    if conflicts == "drop":
        conflicting = np.isin(keys, keys[conflicting]) & ~same
    return rows(quotes, order), repeats & same, conflicting
