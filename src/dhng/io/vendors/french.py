"""Fama and French's daily factors, of which only the rate is used."""

from dataclasses import replace

from dhng.checks.column import Column
from dhng.io.daily.columns import DatedRows
from dhng.io.daily.headings import SeriesLayout
from dhng.settings.market import MarketSettings


def _read(rows: DatedRows, settings: MarketSettings) -> dict[str, Column]:
    """Read RF, which is percent a day in French's own file, and a decimal in the copy at WRDS."""
    in_percent = rows.values("mktrf").values.abs().median() > 0.05
    market = rows.table.label("mktrf")
    rows.note("one_month_bill", f"the rate is RF, from the one-month bill; {market} is not the index's")
    unit = "daily-percent" if in_percent else "daily-decimal"
    return {"rate_percent": replace(rows.values("rf"), unit=unit)}


FACTORS = SeriesLayout("fama_french", ("mktrf", "rf"), read=_read)
