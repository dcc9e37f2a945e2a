"""A table's numbers by row and column, each with the published one that may stand beside it."""

import json
import math
import re
from collections.abc import Mapping
from typing import NamedTuple

import pandas as pd

from dhng.report.formats import decimals_of, number
from dhng.report.wording import worded
from dhng.settings.market import MarketSettings
from dhng.study.cells import Note, is_comparable

OBSERVED = frozenset({"real", "proxy"})


class Number(NamedTuple):
    """One of our numbers. `published` is as printed, and empty if there is none for the same days."""

    value: float = math.nan
    basis: str = "missing"
    note: str = ""
    published: str = ""
    status: str = ""
    comparable: bool = True
    span: str = ""  # the first and last day behind it, where its table states them

    @property
    def exists(self) -> bool:
        return self.basis != "missing"

    @property
    def is_compared(self) -> bool:
        """Whether the published number may stand beside ours. Beside a simulated one it would mislead."""
        return bool(self.published) and self.basis != "simulated"

    def theirs(self, decimals: int = 2) -> str:
        """Format the published number, never with more digits than were printed."""
        return number(float(self.published), min(decimals, decimals_of(self.published)))


Numbers = Mapping[tuple[str, str], Number]


def numbers_of(table: str, cells: pd.DataFrame, published: pd.DataFrame, market: MarketSettings) -> Numbers:
    """Collect a table's numbers. `published` may be the scorecard, which adds the statuses.

    Another market has no published numbers, and one without a volatility index no rows or columns for it.
    """
    theirs = {
        (record["row"], record["column"]): (record["published"], record.get("status", ""))
        for record in published[published["table"] == table].to_dict("records")
        if market.is_papers
    }
    found = {key: Number(published=printed) for key, (printed, _) in theirs.items()}
    cells = cells[cells["table"] == table]
    notes = {
        text: Note(*(worded(reason, market) for reason in json.loads(text))) for text in set(cells["reasons"])
    }
    for record in cells.to_dict("records"):
        key = record["row"], record["column"]
        comparable = is_comparable(record.get("comparable")) or key not in theirs
        printed, status = theirs.get(key, ("", "")) if comparable else ("", "")
        found[key] = Number(
            record["value"],
            record["basis"],
            notes[record["reasons"]],
            printed,
            status,
            comparable,
            record.get("span", ""),
        )
    if "vix" in market.series:
        return found
    return {key: value for key, value in found.items() if "vix" not in re.split("[_/]", "/".join(key))}


def spans(numbers: Numbers) -> dict[str, str]:
    """Return the days behind each column that states them."""
    return {column: found.span for (_, column), found in numbers.items() if found.span}


class Contest(NamedTuple):
    """The two models' errors on the same real prices."""

    chng: Number
    dhng: Number

    @property
    def wins(self) -> bool:
        return self.dhng.value < self.chng.value


def contest(chng: Number | None, dhng: Number | None) -> Contest | None:
    """Pair two errors if both rest on real data. The text may draw no conclusion otherwise."""
    return Contest(chng, dhng) if chng and dhng and {chng.basis, dhng.basis} <= OBSERVED else None
