"""One dated column of a file, with its origin and what its cells say of its unit."""

import re
from copy import copy

import numpy as np
import pandas as pd

from dhng.arrays import Floats, Mask
from dhng.checks.column import Column, check_not_backwards, in_order
from dhng.checks.dates import check_not_early
from dhng.checks.findings import Origin
from dhng.errors import Finding
from dhng.io.daily.headings import date_columns, is_date_column, unit_of
from dhng.io.formats.header import is_value
from dhng.io.formats.numerals import clean
from dhng.io.formats.table import TOP_ROWS, Table
from dhng.spelling import counted

_MISSING_CODES = (-55.0, -66.0, -77.0, -88.0, -99.0, -99.99, -999.0)
_SPELLED_DATE = re.compile(r"\s*(\d{4}|\d\d?)([-/.])(\d\d?|[A-Za-z]{3})\2\d\d?(\d\d)?\b")
_PRICE = re.compile(r"\s*\d{1,4}[.,]\d*[1-9]\d*\s*")  # would pass for a count of days
_TIME_STAMP = re.compile(r"(?!.*[ T]00:00).*\d:\d\d|\s*\d{9}")
_ROWS_TO_COMPARE = 20


class DatedRows(Origin):
    """Reads series from a table's rows, and lists each repair in `record`.

    A column takes the dates nearest on its left, unless `date_column` names others.
    """

    record: list[Finding]

    def __init__(self, table: Table, date_column: str | None) -> None:
        self.table = table
        self.name = table.name
        self.block = table.read()
        self.date_column = date_column
        self.record = []

    def where(self, keep: Mask) -> "DatedRows":
        rows = copy(self)
        rows.block = self.block.take(keep)
        return rows

    def returns(self, column: str) -> Column:
        return self.values(column, are_returns=True)

    def values(self, column: str, are_returns: bool = False) -> Column:
        """Read returns, rates or other numbers that may be zero or negative."""
        unit = unit_of(self.table, column)
        if any("%" in clean(text) for text in self.block.texts(column)):
            unit = "simple percent" if unit and "simple" in unit else "percent"
        return self._column(column, self._numbers(column), unit, are_returns)

    def levels(self, column: str, signed: bool = False) -> Column:
        """Read levels, of which zero is missing. Where they are `signed`, a minus sign is only a flag."""
        values = self._numbers(column)
        label = self.table.label(column)
        if signed and (negative := values < 0).any():
            self.note("sign_flag", f"took {negative.sum()} negative {label} as positive")
            values = np.abs(values)
        if (zero := values == 0).any():
            self.note("zero_level", f"took {zero.sum()} zero {label} as missing")
        return self._column(column, np.where(zero, np.nan, values))

    def has_numbers(self, column: str) -> bool:
        return any(is_value(cell) and not _SPELLED_DATE.match(cell) for cell in self.block.texts(column)[:50])

    def _numbers(self, column: str) -> Floats:
        values = self.block.numbers(column, percent=1)
        return np.where(np.isin(values, _MISSING_CODES), np.nan, values)

    def _dates_of(self, column: str) -> str:
        """Find the column that holds the dates of this one."""
        if self.date_column:
            return self.date_column
        table = self.table
        named = date_columns(self.table)
        columns = self.table.labels
        top = self.block.head(TOP_ROWS)
        firsts = {other: top.texts(other)[:2] for other in columns if other != table.label(column)}
        spelled = [other for other, cells in firsts.items() if any(map(_SPELLED_DATE.match, cells))]
        if not is_date_column(table, named[0]):
            if spelled:
                named = spelled
            elif any(map(_PRICE.fullmatch, firsts.get(named[0], ["0.1"]))):
                self.refuse("no_dates", "has no column of dates", "head one of them `date`")
        dates = [other for other in columns if other in (*named, *spelled)]
        if dates[-1] == columns[-1] and dates[0] != columns[0]:
            columns = columns[::-1]  # each series has its dates on its right
        nearer = [other for other in columns[: columns.index(table.label(column))] if other in dates]
        return nearer[-1] if nearer else named[0]

    def _column(
        self, column: str, values: Floats, unit: str | None = None, are_returns: bool = False
    ) -> Column:
        table = self.table
        label = self.table.label(column)
        date_column = self._dates_of(column)
        dates = self.block.dates(date_column)
        dated = ~np.isnat(dates)
        self.block.refuse(~dated & ~np.isnan(values), None, f"{label} has no date")
        days = pd.DatetimeIndex(dates[dated].astype("datetime64[ns]"), name="date")
        if days.has_duplicates:
            self.note("repeated_rows", f"dropped {counted(days.duplicated().sum(), 'doubled row')}")
        if dated.any() and dated[-1] and (cell := self._cut_cell(column)) is not None:
            cause = (
                f"may be cut short in the middle of a line, so its value {cell!r} on {dates[-1]} is left out"
            )
            self.note("cut_short", cause, "if that value is whole, end the file with a line break")
            values = np.append(values[:-1], np.nan)
        if any(map(_TIME_STAMP.match, self.block.texts(date_column))):
            check_not_early(self, days, table.config.market.exchange)
        series = Column(pd.Series(values[dated], days, name=label), table.name, "flag", unit)
        if are_returns:
            check_not_backwards(series)
        return in_order(series, self.block.lines[dated], table.unit)

    def _cut_cell(self, column: str) -> str | None:
        """Return the file's last cell, if no line end follows it and it has fewer decimals than any above."""
        is_last = self.table.position(column) == len(self.table.names) - 1
        if not is_last or len(self.block) <= _ROWS_TO_COMPARE or not self.table.ends_mid_line:
            return None
        *above, last = self.block.written(column)[-_ROWS_TO_COMPARE - 1 :]

        def decimals(cell: str) -> int:
            return len(match[1]) if (match := re.search(r"[.,](\d*)\D*$", cell)) else 0

        # A program that drops trailing zeros writes numbers of several lengths.
        lengths = {decimals(cell) for cell in above if re.search(r"\d", cell)}
        is_short = decimals(last) < min(lengths, default=0) and (min(lengths) > 2 or not decimals(last))
        return last if is_short else None
