"""The numbers of a table as a tidy frame, each with the kind of data that it rests on."""

import json
import math
from collections.abc import Iterable
from typing import NamedTuple

import pandas as pd

# From the strongest to the weakest. A number rests on the weakest of its inputs.
BASES = ("model", "real", "proxy", "simulated", "missing")


class Note(str):
    """Several reasons as one text. It keeps them apart too, so that a table can state each only once."""

    reasons: tuple[str, ...]

    def __new__(cls, *notes: str) -> "Note":
        reasons = tuple(dict.fromkeys(reason for note in notes for reason in reasons_of(note)))
        joined = super().__new__(cls, "; ".join(reasons))
        joined.reasons = reasons
        return joined


def reasons_of(note: str) -> tuple[str, ...]:
    """Return the reasons in a note. Plain text is one reason."""
    return note.reasons if isinstance(note, Note) else (note,) * bool(note)


class Basis(NamedTuple):
    """The kind of data behind a number. `other_days` says that it covers other days than the paper's."""

    kind: str
    note: str = ""
    other_days: bool = False


class Cell(NamedTuple):
    """A count or likelihood over other days than the paper's is not `comparable` with the published one."""

    table: str
    row: str
    column: str
    value: float
    basis: str
    note: str
    comparable: bool = True


def weakest(*bases: Basis) -> Basis:
    """Return the weakest kind of data among `bases`, with every reason that is given for it."""
    kind = max((basis.kind for basis in bases), key=BASES.index)
    note = Note(*(basis.note for basis in bases if basis.kind == kind))
    return Basis(kind, note, any(basis.other_days for basis in bases))


def cell(table: str, row: str, column: str, value: float | None, basis: Basis, if_none: str = "") -> Cell:
    """Make a cell. One without a value is missing, for the reason in its basis or else `if_none`."""
    if basis.kind == "missing":
        return Cell(table, row, column, math.nan, basis.kind, basis.note)
    if value is None or not math.isfinite(value):
        return Cell(table, row, column, math.nan, "missing", if_none)
    is_sum = column == "count" or row == "months" or row.startswith("loglik")
    return Cell(table, row, column, float(value), basis.kind, basis.note, not (is_sum and basis.other_days))


def cell_frame(cells: Iterable[Cell], days: pd.Index | None = None) -> pd.DataFrame:
    """Tabulate cells. `reasons` has the parts of each note as a JSON list, and `span` the ends of `days`."""
    span = "" if days is None else f"{days[0]:%Y-%m-%d} to {days[-1]:%Y-%m-%d}"
    rows = [(*one, json.dumps(reasons_of(one.note), ensure_ascii=False), span) for one in cells]
    return pd.DataFrame(rows, columns=[*Cell._fields, "reasons", "span"])


def is_comparable(flag: object) -> bool:
    """Read a cell's column `comparable`, which is text if the cell was read from a file."""
    return str(flag).lower() != "false"
