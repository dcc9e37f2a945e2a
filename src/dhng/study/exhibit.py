"""What an analysis hands to the report: a frame to show, and the numbers that the prose quotes."""

import math
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from dhng.files import StrPath, write_frame, write_json
from dhng.study.cells import Basis, join_notes

FORMAT_VERSION = 1


class Exhibit(NamedTuple):
    frame: pd.DataFrame
    facts: dict[str, Any]

    def save(self, frame: StrPath, facts: StrPath) -> None:
        write_frame(frame, self.frame)
        write_json(facts, self.facts)


def facts(basis: Basis, **numbers: Any) -> dict[str, Any]:
    """Collect an exhibit's facts, ready for JSON: a number that does not exist is None."""
    head = {"format_version": FORMAT_VERSION} | described(basis) | {"comparable": basis.is_comparable}
    return _plain(head | numbers)


def described(basis: Basis) -> dict[str, Any]:
    return {"basis": basis.kind, "note": basis.note}


def first_and_last(days: pd.Index) -> dict[str, str]:
    return {"first": f"{days.min():%Y-%m-%d}", "last": f"{days.max():%Y-%m-%d}"}


def noted(basis: Basis, note: str) -> Basis:
    return basis._replace(note=join_notes(basis.note, note))


def table_exhibit(
    rows: Sequence[Mapping[str, Any]], columns: Sequence[str], basis: Basis, **numbers: Any
) -> Exhibit:
    """Make a small table, whose rows have a `basis` and a `note`, and stand in the facts too."""
    frame = pd.DataFrame(list(rows), columns=[*columns, "basis", "note"])
    return Exhibit(frame, facts(basis, **numbers, rows=frame.to_dict("records")))


def _plain(value: Any) -> Any:
    if isinstance(value, Mapping):
        return {str(key): _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    if isinstance(value, np.generic):
        value = value.item()
    return None if isinstance(value, float) and not math.isfinite(value) else value
