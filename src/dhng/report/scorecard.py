"""Every published number beside ours, graded by one rule for each kind of number."""

from collections.abc import Iterable

import numpy as np
import pandas as pd

from dhng.files import StrPath, read_frame
from dhng.report.formats import decimals_of
from dhng.study.cells import is_comparable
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
    "simulation": ("Cell of Table 1", "points"),
}
# The largest gap that matches, and that is close, in the unit of each kind.
TOLERANCES: dict[str, dict[str, float]] = {
    "estimate": {"match": 1, "close": 2},
    "standard_error": {"match": 0.25, "close": 0.5},
    "likelihood": {"match": 2, "close": 10},
    "rmse": {"match": 0.01, "close": 0.05},
    "statistic": {"match": 0.01, "close": 0.05},
    "simulation": {"match": 0.05, "close": 0.25},
}
_RMSE_TABLES = ("4", "5", "S1", "S2", "S4")


def read_numbers(*paths: StrPath) -> pd.DataFrame:
    """Read published numbers, cells or a scorecard. `published` stays as printed, for its digits."""
    frame = pd.concat(read_frame(path, dtype=str, keep_default_na=False) for path in paths).fillna("")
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
    """Return half a unit of the last printed digit, or 0 where nothing is printed."""
    return (0.5 * 10.0 ** -published.map(decimals_of)).where(published != "", 0.0)


def with_allowances(card: pd.DataFrame) -> pd.DataFrame:
    """Add each number's `kind`, its `gap` to the published one, and the largest for `match` and `close`."""
    published = pd.to_numeric(card["published"])
    rule = rules(card, published)
    # A published error that the sample cannot give is no yardstick; the least possible one stands in.
    floor = lambda_floor(printed_numbers(card))
    rule["unit"] = rule["unit"].mask((card["row"] == "lambda") & (rule["unit"] < floor), floor)
    card = card.assign(kind=rule["kind"], gap=(card["value"] - published).abs())
    for status in ("match", "close"):
        limits = rule["kind"].map({kind: limit[status] for kind, limit in TOLERANCES.items()})
        card[status] = rounding(card["published"]) + rule["unit"] * limits
    return card


def score(published: pd.DataFrame, cells: pd.DataFrame, same_market: bool = True) -> pd.DataFrame:
    """Grade each published number. It gets a status only where ours is real or needs no data.

    A number that the run lacks has no value and no basis. One from another market, or from other days than
    the paper's, has no published value and no status.
    """
    ours = cells.dropna(subset="value")[[*KEY, "value", "basis", "comparable"]]
    card = with_allowances(published.merge(ours, on=KEY, how="left", validate="one_to_one"))
    card["basis"] = card["basis"].fillna("")
    is_compared = card["comparable"].map(is_comparable) & same_market
    status = np.select([card["gap"] <= card["match"], card["gap"] <= card["close"]], STATUSES[:2], "differs")
    card["status"] = np.where(card["basis"].isin(GRADED) & is_compared, status, "")
    card["published"] = card["published"].where(is_compared, "")
    # More digits would be the optimiser's noise, and would clutter every comparison of two runs.
    card["value"] = [float(f"{value:.8g}") for value in card["value"]]
    return card[COLUMNS]


def tally(card: pd.DataFrame) -> dict[str, int]:
    """Count `all` numbers, the `graded` ones by status, and the others by why they have no grade."""
    is_graded = card["status"] != ""
    groups = {status: card["status"] == status for status in STATUSES} | {
        "graded": is_graded,
        "other_days": card["basis"].isin(GRADED) & ~is_graded,
        "proxy": card["basis"] == "proxy",
        "simulated": card["basis"] == "simulated",
        "absent": card["value"].isna(),
    }
    return {"all": len(card)} | {name: int(members.sum()) for name, members in groups.items()}
