"""The numbers of a table as a tidy frame, each with the kind of data and the days that it rests on."""

import math
from collections.abc import Iterable
from typing import NamedTuple

import pandas as pd

# From the strongest to the weakest. A number rests on the weakest of its inputs.
BASES = ("model", "real", "proxy", "simulated")


class Basis(NamedTuple):
    """The kind of data behind a number. `other_days` says that it covers other days than the paper's."""

    kind: str
    note: str = ""
    other_days: bool = False

    @property
    def is_comparable(self) -> bool:
        """Whether the paper's value may stand beside it. A real result on other days is a new result."""
        return not (self.kind == "real" and self.other_days)


class Cell(NamedTuple):
    """A number of a table. `span` has the first and the last of the days that it was computed from."""

    table: str
    row: str
    column: str
    value: float
    basis: str
    note: str
    comparable: bool = True
    span: str = ""


def join_notes(*notes: str) -> str:
    """Join notes into one, which gives each of their reasons once."""
    reasons = (reason for note in notes if note for reason in note.split("; "))
    return "; ".join(dict.fromkeys(reasons))


def weakest(*bases: Basis) -> Basis:
    """Return the weakest kind of data among `bases`, with every reason that is given for it."""
    kind = max((basis.kind for basis in bases), key=BASES.index)
    note = join_notes(*(basis.note for basis in bases if basis.kind == kind))
    return Basis(kind, note, any(basis.other_days for basis in bases))


def span_of(days: "pd.Index | pd.Series | None") -> str:
    """Give the first and the last of some dates, as text."""
    if days is None or days.empty:
        return ""
    return f"{days.min():%Y-%m-%d} to {days.max():%Y-%m-%d}"


def cell(
    table: str,
    row: str,
    column: str,
    value: float | None,
    basis: Basis,
    *,
    days: "pd.Index | pd.Series | None" = None,
) -> Cell | None:
    """Make a cell, or None if there is no value. A count or a likelihood is comparable only on equal days."""
    if value is None or not math.isfinite(value):
        return None
    is_sum = column == "count" or row == "months" or row.startswith("loglik")
    comparable = basis.is_comparable and not (is_sum and basis.other_days)
    return Cell(table, row, column, float(value), basis.kind, basis.note, comparable, span_of(days))


def cell_frame(cells: Iterable[Cell | None], days: pd.Index | None = None) -> pd.DataFrame:
    """Tabulate the cells that exist. Those without days of their own cover `days`."""
    span = span_of(days)
    rows = [one._replace(span=one.span or span) for one in cells if one]
    return pd.DataFrame(rows, columns=list(Cell._fields))


def is_comparable(flag: object) -> bool:
    """Read a cell's column `comparable`, which is text if the cell was read from a file."""
    return str(flag).lower() != "false"
