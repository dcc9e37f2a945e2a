"""The rows of a monthly table, whichever way it writes its months."""

import numpy as np
import pandas as pd

from dhng.arrays import Floats
from dhng.io.formats.table import Block, Table

_MONTH = ("yyyymm", "yearmo", "yearmonth", "ym", "date", "dates", "observation_date", "period", "month")


def month_columns(table: Table) -> tuple[str, ...]:
    """Find the columns of the year and the month, or the one that holds both, if there are any."""
    return ("year", "month") if table.has("year", "month") else tuple(filter(table.has, _MONTH))[:1]


def positive_numbers(block: Block, column: str) -> Floats:
    block.refuse((values := block.numbers(column)) <= 0, column, "must be positive")
    return values


def first_days(block: Block, period: str, per_year: int = 12) -> np.ndarray:
    """Read the first month of each row's `year` and `period`, such as its quarter."""
    years, periods = block.numbers("year", required=True), block.numbers(period, required=True)
    block.refuse(~np.isin(years, range(1800, 2200)), "year", "must be from 1800 to 2199")
    block.refuse(~np.isin(periods - 1, range(per_year)), period, f"must be from 1 to {per_year}")
    return ((years - 1970) * 12 + (periods - 1) * 12 // per_year).astype(int).astype("datetime64[M]")


def by_month(block: Block, when: tuple[str, ...], values: dict[str, Floats]) -> pd.DataFrame:
    """Tabulate each month from the first to the last, under its first day. A month left out is NaN."""
    days = first_days(block, "month") if len(when) == 2 else block.dates(when[0], required=True, monthly=True)
    frame = pd.DataFrame(values).assign(month=days.astype("datetime64[M]").astype("datetime64[ns]"))
    cause = "{:%Y-%m} comes again with other values; one row a month is expected"
    return block.without_repeats(frame, ["month"], cause).set_index("month").sort_index().asfreq("MS")
