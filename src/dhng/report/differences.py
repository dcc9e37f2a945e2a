"""The known differences from the paper, and which of a run's differences they cover."""

from collections.abc import Iterable
from fnmatch import fnmatchcase
from typing import Literal

import pandas as pd
import pydantic

from dhng.documents import load_document
from dhng.errors import InputError
from dhng.files import StrPath
from dhng.report.scorecard import KEY


class KnownDifference(pydantic.BaseModel, extra="forbid", frozen=True):
    """A reason for some differences. `cells` are patterns of table/row/column, with wildcards.

    `cause` says how much the reason establishes.
    """

    name: str
    cells: list[str]
    reason: str
    cause: Literal["shown", "guess", "unknown"] = "unknown"


class _KnownDifferences(pydantic.BaseModel, extra="forbid"):
    format_version: Literal[1]
    differences: list[KnownDifference]


def matching(card: pd.DataFrame, patterns: list[str]) -> pd.Series:
    """Mark the rows whose table/row/column fits any of the patterns."""
    keys = map("/".join, card[KEY].to_numpy())
    found = [any(fnmatchcase(key, pattern) for pattern in patterns) for key in keys]
    return pd.Series(found, card.index, dtype=bool)


def load_known(path: StrPath, published: pd.DataFrame) -> list[KnownDifference]:
    try:
        known = _KnownDifferences.model_validate(load_document(path)).differences
    except pydantic.ValidationError as error:
        first = error.errors()[0]
        raise InputError(f"{path}: {'.'.join(map(str, first['loc']))}: {first['msg']}") from None
    for difference in known:
        for pattern in difference.cells:
            if not matching(published, [pattern]).any():
                raise InputError(f"{path}: {difference.name}: no published number is at {pattern}")
    return known


def explain(
    card: pd.DataFrame, known: Iterable[KnownDifference]
) -> tuple[list[tuple[KnownDifference, pd.DataFrame]], pd.DataFrame]:
    """Group the numbers that are close or differ under the first entry that covers each, then the rest."""
    left = card[card["status"].isin(("close", "differs"))]
    explained = []
    for difference in known:
        if (covered := matching(left, difference.cells)).any():
            explained.append((difference, left[covered]))
            left = left[~covered]
    return explained, left
