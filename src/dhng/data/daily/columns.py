"""One dated column of a file, made tidy."""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from dhng.arrays import Floats
from dhng.data.tables import Block

_MISSING_CODES = (-55.0, -66.0, -77.0, -88.0, -99.0, -99.99, -999.0)


@dataclass
class DatedRows:
    """Takes series from a block's rows, and keeps `notes` of what it put right."""

    block: Block
    date_column: str
    notes: list[str] = field(default_factory=list)

    def __post_init__(self) -> None:
        self.dates = self.block.dates(self.date_column)

    def values(self, column: str) -> pd.Series:
        """Sorted by date, each date once, without the missing values."""
        return self._tidy(column, self._numbers(column))

    def levels(self, column: str, signed: bool = False) -> pd.Series:
        """Values that must be positive. Where they are `signed`, a minus sign is only CRSP's flag."""
        values = self._numbers(column)
        label = self.block.table.label(column)
        if (negative := values < 0).any():
            if not signed:
                self.block.fail(int(negative.argmax()), f"{label} {values[negative][0]:g} is negative")
            self.notes.append(f"took {negative.sum()} negative {label} as positive")
        if (zero := values == 0).any():
            self.notes.append(f"took {zero.sum()} zero {label} as missing")
        return self._tidy(column, np.where(zero, np.nan, np.abs(values)))

    def log_returns(self, column: str) -> pd.Series:
        """From simple daily returns."""
        values = self._numbers(column)
        if (wild := np.abs(values) > 0.5).any():
            label = self.block.table.label(column)
            self.block.fail(
                int(wild.argmax()), f"{label} {values[wild][0]:g} is not a daily return in decimals"
            )
        return self._tidy(column, np.log1p(values))

    def _numbers(self, column: str) -> Floats:
        values = self.block.numbers(column)
        return np.where(np.isin(values, _MISSING_CODES), np.nan, values)

    def _tidy(self, column: str, values: Floats) -> pd.Series:
        label = self.block.table.label(column)
        rows = np.flatnonzero(~np.isnan(values))
        if (undated := np.isnat(self.dates[rows])).any():
            self.block.fail(int(rows[undated.argmax()]), f"{label} has no date")
        rows = rows[np.argsort(self.dates[rows], kind="stable")]
        repeats = np.flatnonzero(self.dates[rows[1:]] == self.dates[rows[:-1]]) + 1
        for earlier, later in zip(rows[repeats - 1], rows[repeats], strict=True):
            if not np.isclose(values[earlier], values[later], rtol=1e-6, atol=0):
                place = f"{self.block.table.unit} {self.block.lines[earlier]}"
                self.block.fail(int(later), f"{self.dates[later]} is also on {place}, with another {label}")
        if repeats.size and (note := f"dropped {repeats.size} doubled rows") not in self.notes:
            self.notes.append(note)
        rows = np.delete(rows, repeats)
        return pd.Series(
            values[rows], pd.DatetimeIndex(self.dates[rows].astype("datetime64[ns]"), name="date")
        )
