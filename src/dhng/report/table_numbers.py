"""A table's numbers by row and column, each with the published one that may stand beside it."""

from collections.abc import Mapping
from typing import NamedTuple

import pandas as pd

from dhng.report.formats import decimals_of, number
from dhng.report.scorecard import KEY


class TableNumber(NamedTuple):
    """One of our numbers. `published` is as printed, and `span` has the first and last day behind ours."""

    value: float
    basis: str
    note: str = ""
    span: str = ""
    label: str = ""
    published: str = ""
    status: str = ""

    @property
    def is_compared(self) -> bool:
        """Whether a published number may stand beside ours. Beside a simulated one it would mislead."""
        return bool(self.published) and self.basis != "simulated"

    def in_paper(self, decimals: int = 2) -> str:
        """Format the published number, never with more digits than were printed."""
        return number(float(self.published), min(decimals, decimals_of(self.published)))


TableNumbers = Mapping[tuple[str, str], TableNumber]


def numbers_of(table: str, cells: pd.DataFrame, card: pd.DataFrame) -> TableNumbers:
    """Collect the numbers of a table such as "S1", with their published values and grades in `card`."""
    own = cells[cells["table"] == table].dropna(subset="value")
    own = own.merge(card[[*KEY, "published", "status"]], on=KEY, how="left")
    fields = own.reindex(columns=TableNumber._fields).fillna("").itertuples(index=False)
    keys = zip(own["row"], own["column"], strict=True)
    return dict(zip(keys, map(TableNumber._make, fields), strict=True))


def exhibit_number(name: str) -> str:
    """Turn "s1" or "S1" into "S.1"."""
    return name.upper().replace("S", "S.")
