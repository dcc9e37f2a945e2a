"""The rows of a monthly table, whichever way it writes its months."""

import numpy as np
import pandas as pd

from dhng.arrays import Floats, Integers
from dhng.io.formats.tables import Block, Table

MONTH_COLUMNS = (
    "yyyymm",
    "yearmo",
    "yearmonth",
    "ym",
    "date",
    "dates",
    "observation_date",
    "period",
    "month",
)


def month_columns(table: Table) -> tuple[str, ...]:
    """Find the columns of the year and the month, or the one that holds both, if there are any."""
    if table.has("year", "month"):
        return ("year", "month")
    found = table.find(*MONTH_COLUMNS)
    return (found,) if found else ()


def whole_numbers(block: Block, column: str, low: int, high: int) -> Integers:
    values = block.numbers(column, required=True)
    refuse(
        block, column, values, (values < low) | (values > high) | (values % 1 != 0), f"from {low} to {high}"
    )
    return values.astype(np.int64)


def refuse(block: Block, column: str, values: Floats, bad: np.ndarray, expected: str) -> None:
    if bad.any():
        row = int(bad.argmax())
        block.fail(row, f"{block.table.label(column)} is {values[row]:g}, but must be {expected}")


def positive_numbers(block: Block, column: str) -> Floats:
    values = block.numbers(column)
    refuse(block, column, values, values <= 0, "positive")
    return values


def first_days(years: Integers, months: Integers) -> pd.DatetimeIndex:
    since_1970 = ((years - 1970) * 12 + months - 1).astype("datetime64[M]")
    return pd.DatetimeIndex(since_1970.astype("datetime64[ns]"), name="month")


def by_month(block: Block, when: tuple[str, ...], values: dict[str, Floats]) -> pd.DataFrame:
    """Tabulate each month from the first to the last, under its first day. A month left out is NaN."""
    if len(when) == 2:
        months = first_days(whole_numbers(block, when[0], 1800, 2199), whole_numbers(block, when[1], 1, 12))
    else:
        days = block.dates(when[0], required=True, monthly=True)
        months = pd.DatetimeIndex(days.astype("datetime64[M]").astype("datetime64[ns]"), name="month")
    frame = pd.DataFrame(values, index=months)
    repeated = frame.reset_index().duplicated().to_numpy()
    if (clash := months.duplicated() & ~repeated).any():
        row = int(clash.argmax())
        block.fail(row, f"{months[row]:%Y-%m} comes again with other values; one row a month is expected")
    return frame[~repeated].sort_index().asfreq("MS")
