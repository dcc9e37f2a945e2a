"""The numbers in which two runs differ. A committed reference can stand for either run."""

from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import pandas as pd

from dhng.errors import InputError
from dhng.files import StrPath, read_frame
from dhng.report.scorecard import KEY, rounding, rules

# How far each kind of number may move, in the unit that the scorecard gives that kind.
TOLERANCES = {
    "estimate": 0.1,
    "standard_error": 0.03,
    "likelihood": 0.5,
    "rmse": 0.002,
    "statistic": 0.002,
    "simulation": 0.002,
}
_LEAST_TOLERANCE_OF_A_CLAIM = 0.002  # some claims' values are near 0

# The files that hold a run's numbers, and the columns that each must have.
NUMBER_FILES = {
    "scorecard.csv": [*KEY, "published", "value", "basis", "status"],
    "estimates.csv": ["fit", "parameter", "estimate", "standard_error", "basis"],
    "further.csv": [*KEY, "value", "basis"],
    "claims.csv": ["claim", "published", "value", "basis", "verdict", "proxy"],
}


class Number(NamedTuple):
    """One number of a run. A change in any of its `labels`, such as its basis, is beyond tolerance."""

    value: float
    tolerance: float
    labels: dict[str, str]
    grade: str = ""


class Change(NamedTuple):
    name: str
    description: str
    is_beyond_tolerance: bool

    def __str__(self) -> str:
        return f"{self.name} {self.description}"


def read_run(folder: StrPath) -> dict[str, Number]:
    """Read all the numbers of a run, by names such as "4/vix/dhng_vix" or "claim/vix_error_halved"."""
    numbers = dict(_cells(_read(folder, "scorecard.csv")))
    numbers.update(_cells(_estimates_as_cells(_read(folder, "estimates.csv"))))
    numbers.update(_cells(_read(folder, "further.csv")))
    if Path(folder, "claims.csv").exists():  # a run on another market has none
        numbers.update(_claims(_read(folder, "claims.csv")))
    return numbers


def changes(now: dict[str, Number], before: dict[str, Number]) -> list[Change]:
    """List each number that came, went, moved or changed a label. The tolerances are those of `before`."""
    found = []
    for name, old in before.items():
        if name not in now:
            found.append(Change(name, f"was {old.value:.8g}, and is now absent", is_beyond_tolerance=True))
        elif change := _change(name, now[name], old):
            found.append(change)
    for name, new in now.items():
        if name not in before:
            found.append(Change(name, f"was absent, and is now {new.value:.8g}", is_beyond_tolerance=True))
    return found


def _change(name: str, new: Number, old: Number) -> Change | None:
    remarks = [
        f"had the {label} {text or 'none'}, and now has {new.labels[label] or 'none'}"
        for label, text in old.labels.items()
        if new.labels[label] != text
    ]
    if old.grade == "match" and new.grade != "match":
        remarks.append(f"lost its match, and now has the grade {new.grade or 'none'}")
    is_beyond_tolerance = bool(remarks) or abs(new.value - old.value) > old.tolerance
    if new.value != old.value:
        remarks.insert(0, f"was {old.value:.8g}, and is now {new.value:.8g} (tolerance {old.tolerance:.2g})")
    if not remarks:
        return None
    return Change(name, "; ".join(remarks), is_beyond_tolerance)


def _read(folder: StrPath, name: str) -> pd.DataFrame:
    path = Path(folder, name)
    if not path.is_file():
        raise InputError(
            f"{folder} is not the folder of a whole run: it has no {name}; "
            "run `dhng reproduce` without targets"
        )
    columns = NUMBER_FILES[name]
    numeric = [column for column in columns if column in ("value", "estimate", "standard_error")]
    try:
        return read_frame(
            path,
            usecols=columns,
            dtype={column: float if column in numeric else str for column in columns},
            keep_default_na=False,
            na_values={column: [""] for column in numeric},
        )
    except ValueError as error:
        raise InputError(f"{path} is not as a run wrote it: {error}") from None


def _estimates_as_cells(estimates: pd.DataFrame) -> pd.DataFrame:
    """Lay estimates out as the scorecard does, where a standard error has a row of its own."""
    cells = estimates.assign(table="estimates", row=estimates["parameter"], column=estimates["fit"])
    values = cells.assign(value=cells["estimate"])
    errors = cells.assign(value=cells["standard_error"], row=cells["row"] + "_se")
    return pd.concat([values, errors], ignore_index=True)


def _cells(cells: pd.DataFrame) -> Iterator[tuple[str, Number]]:
    cells = cells.dropna(subset="value")
    if cells.empty:
        return
    cells = cells.reindex(columns=NUMBER_FILES["scorecard.csv"], fill_value="")
    rule = rules(cells, cells["value"])
    tolerances = rule["unit"] * rule["kind"].map(TOLERANCES) + rounding(cells["published"])
    for cell, tolerance in zip(cells.itertuples(), tolerances, strict=True):
        number = Number(cell.value, tolerance, labels={"basis": cell.basis}, grade=cell.status)
        yield f"{cell.table}/{cell.row}/{cell.column}", number


def _claims(claims: pd.DataFrame) -> Iterator[tuple[str, Number]]:
    for claim in claims.dropna(subset="value").itertuples():
        tolerance = max(TOLERANCES["statistic"] * abs(claim.value), _LEAST_TOLERANCE_OF_A_CLAIM)
        labels = {
            "published value": claim.published,
            "basis": claim.basis,
            "verdict": claim.verdict,
            "verdict on a proxy": claim.proxy,
        }
        yield f"claim/{claim.claim}", Number(claim.value, tolerance, labels)
