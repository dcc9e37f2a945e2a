"""Every published number beside ours, graded by one rule for each kind of number."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
import pandas as pd

from dhng.errors import InputError
from dhng.files import StrPath, read_frame
from dhng.report.formats import decimals_of
from dhng.study.cells import BASES, is_comparable
from dhng.study.printed import lambda_floor, printed_numbers

KEY = ["table", "row", "column"]
COLUMNS = [*KEY, "published", "value", "basis", "status"]
GRADED = ("real", "model")
STATUSES = ("match", "close", "differs")

# What each kind of number is called, and the unit of its tolerances.
KINDS = {
    "estimate": ("Estimate", "standard errors"),
    "standard_error": ("Standard error", "relative"),
    "likelihood": ("Log-likelihood", "points"),
    "rmse": ("RMSE", "relative"),
    "statistic": ("Other statistic", "relative"),
    "simulation": ("Simulation", "points"),
}
# The largest gap that matches, and that is close, in the unit of each kind.
TOLERANCES = {
    "estimate": {"match": 1, "close": 2},
    "standard_error": {"match": 0.25, "close": 0.5},
    "likelihood": {"match": 2, "close": 10},
    "rmse": {"match": 0.01, "close": 0.05},
    "statistic": {"match": 0.01, "close": 0.05},
    "simulation": {"match": 0.05, "close": 0.25},
}
_RMSE_TABLES = ("4", "5", "S1", "S2", "S4")
_FORMULAS = {"chng": "CHNG", "auxiliary": "Auxiliary", "dhng": "DHNG"}

Tolerances = Mapping[str, Mapping[str, float]]


def read_numbers(*paths: StrPath) -> pd.DataFrame:
    """Published numbers, cells or a scorecard. `published` stays as printed, for its digits."""
    frame = pd.concat(read_frame(path, dtype=str, keep_default_na=False) for path in paths)
    if "value" in frame:
        frame["value"] = [float(text or "nan") for text in frame["value"]]
    return frame.reset_index(drop=True)


def _standard_errors(frame: pd.DataFrame, values: Iterable[float]) -> pd.Series:
    """Look up each number's standard error in its `_se` row, if it has one."""
    known = dict(zip(zip(frame["table"], frame["row"], frame["column"], strict=True), values, strict=True))
    found = [known.get((table, f"{row}_se", column)) for table, row, column in frame[KEY].to_numpy()]
    return pd.Series(found, frame.index, dtype=float)


def rules(frame: pd.DataFrame, targets: pd.Series) -> pd.DataFrame:
    """Give each number its `kind`, and the `unit` in which its distance from `targets` is counted."""
    errors = _standard_errors(frame, targets)
    kinds = {
        "simulation": frame["table"] == "1",
        "rmse": frame["table"].isin(_RMSE_TABLES),
        "standard_error": frame["row"].str.endswith("_se"),
        "likelihood": frame["row"].str.startswith("loglik"),
        "estimate": errors.notna(),
    }
    kind = pd.Series(np.select(list(kinds.values()), list(kinds), "statistic"), frame.index)
    measure = kind.map(lambda name: KINDS[name][1])
    unit = np.select([measure == "standard errors", measure == "relative"], [errors, targets.abs()], 1.0)
    return pd.DataFrame({"kind": kind, "unit": unit})


def rounding(published: pd.Series) -> pd.Series:
    """Half a unit of the last printed digit, or 0 where nothing is printed."""
    return (0.5 * 10.0 ** -published.map(decimals_of)).where(published != "", 0.0)


def with_allowances(card: pd.DataFrame, tolerances: Tolerances = TOLERANCES) -> pd.DataFrame:
    """Adds each number's `kind`, its `gap` to the published one, and the largest for `match` and `close`."""
    published = pd.to_numeric(card["published"])
    rule = rules(card, published)
    # A published error that the sample cannot give is no yardstick; the least possible one stands in.
    floor = lambda_floor(printed_numbers(card))
    rule["unit"] = rule["unit"].mask((card["row"] == "lambda") & (rule["unit"] < floor), floor)
    allowed = {
        status: rounding(card["published"])
        + rule["unit"] * rule["kind"].map({kind: limits[status] for kind, limits in tolerances.items()})
        for status in ("match", "close")
    }
    return card.assign(kind=rule["kind"], gap=(card["value"] - published).abs(), **allowed)


def score(
    published: pd.DataFrame, cells: pd.DataFrame, tolerances: Tolerances, compare: bool = True
) -> pd.DataFrame:
    """Grade each published number. It gets a status only where ours is real or needs no data.

    Without `compare`, as for another market, the rows have no published value and no status. Nor has a
    count or a likelihood over other days than the paper's.
    """
    for kind, limits in tolerances.items():
        if limits["close"] < limits["match"]:
            raise InputError(f"config: scorecard.{kind}.close must not be below its match")
    card = published.merge(
        cells[[*KEY, "value", "basis", "comparable"]], on=KEY, how="left", validate="one_to_one"
    )
    card["basis"] = card["basis"].where(np.isfinite(card["value"]), "missing")
    card["value"] = card["value"].where(card["basis"] != "missing")
    card = with_allowances(card, tolerances)
    status = np.select([card["gap"] <= card["match"], card["gap"] <= card["close"]], STATUSES[:2], "differs")
    card["status"] = np.where(card["basis"].isin(GRADED) & compare, status, "")
    card["published"] = card["published"].where(card["comparable"].map(is_comparable) & compare, "")
    # More digits would be the optimiser's noise, and would clutter every comparison of two runs.
    card["value"] = [float(f"{value:.8g}") for value in card["value"]]
    return card[COLUMNS]


def tally(card: pd.DataFrame) -> dict[str, int]:
    """Count the numbers: in `all`, of each basis, `graded`, and of each status."""
    counts = {basis: int((card["basis"] == basis).sum()) for basis in BASES}
    counts |= {status: int((card["status"] == status).sum()) for status in STATUSES}
    return counts | {"all": len(card), "graded": sum(counts[status] for status in STATUSES)}


def formula_records(card: pd.DataFrame, tolerances: Tolerances) -> list[dict[str, Any]]:
    """Table 1's grades for each formula, with the number of cells that a printed 0 would match too."""
    cells = with_allowances(card, tolerances)
    cells = cells[(cells["table"] == "1") & (cells["status"] != "")]
    records = []
    for key, formula in _FORMULAS.items():
        own = cells[cells["column"].str.endswith(f"_{key}")]
        if own.empty:
            continue
        sizes = own["published"].astype(float).abs()
        records.append(
            {"formula": formula, "cells": len(own), "zero_matches": int((sizes <= own["match"]).sum())}
            | {status: int((own["status"] == status).sum()) for status in STATUSES}
            | {"published_size": sizes.mean(), "our_size": own["value"].abs().mean()}
            | {"mean_gap": own["gap"].mean()}
        )
    return records
