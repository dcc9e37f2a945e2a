"""The known differences from the paper, and which of a run's differences they cover."""

from dataclasses import dataclass
from fnmatch import fnmatchcase

import jsonschema
import pandas as pd

from dhng.documents import load_document
from dhng.errors import InputError
from dhng.files import StrPath
from dhng.report.scorecard import KEY

_TEXT = {"type": "string", "minLength": 1}
_ENTRY = {
    "type": "object",
    "required": ["name", "cells", "reason"],
    "additionalProperties": False,
    "properties": {
        "name": _TEXT,
        "reason": _TEXT,
        "cause": {"enum": ["shown", "guess", "unknown"]},
        "cells": {
            "type": "array",
            "minItems": 1,
            "items": {"type": "string", "pattern": "^[^/]+(/[^/]+){2}$"},
        },
    },
}
_SCHEMA = {
    "type": "object",
    "required": ["format_version", "differences"],
    "additionalProperties": False,
    "properties": {"format_version": {"const": 1}, "differences": {"type": "array", "items": _ENTRY}},
}


@dataclass(frozen=True)
class KnownDifference:
    """A reason for some differences. `cells` are patterns of table/row/column, with wildcards.

    `cause` says how much the reason establishes: it is "shown", a "guess", or "unknown".
    """

    name: str
    cells: list[str]
    reason: str
    cause: str = "unknown"

    def covers(self, card: pd.DataFrame) -> pd.Series:
        keys = map("/".join, card[KEY].to_numpy())
        found = [any(fnmatchcase(key, pattern) for pattern in self.cells) for key in keys]
        return pd.Series(found, card.index, dtype=bool)


def load_known(path: StrPath, published: pd.DataFrame) -> list[KnownDifference]:
    content = load_document(path)
    try:
        jsonschema.validate(content, _SCHEMA)
    except jsonschema.ValidationError as error:
        raise InputError(f"{path}: {error.json_path}: {error.message}") from None
    known = [KnownDifference(**entry) for entry in content["differences"]]
    for entry in known:
        for pattern in entry.cells:
            if not KnownDifference(entry.name, [pattern], "").covers(published).any():
                raise InputError(f"{path}: {entry.name}: no published number is at {pattern}")
    return known


def explain(
    card: pd.DataFrame, known: list[KnownDifference]
) -> tuple[list[tuple[KnownDifference, pd.DataFrame]], pd.DataFrame]:
    """Group the numbers that are close or differ under the first entry that covers each, then the rest."""
    left = card[card["status"].isin(("close", "differs"))]
    explained = []
    for entry in known:
        if (covered := entry.covers(left)).any():
            explained.append((entry, left[covered]))
            left = left[~covered]
    return explained, left
