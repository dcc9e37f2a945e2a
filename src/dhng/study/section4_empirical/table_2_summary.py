"""Table 2: the returns, the VIX and the option panel."""

import math
from collections.abc import Iterator

import pandas as pd

from dhng.io.market_frame import calendar_of
from dhng.study.cells import Basis, Cell, cell, cell_frame, weakest
from dhng.study.exhibit import noted
from dhng.study.partitions import partitions


def summary_cells(
    days: pd.DataFrame,
    options: pd.DataFrame | None,
    returns: str,
    market: Basis,
    panel: Basis | None,
    is_surface: bool = False,
) -> pd.DataFrame:
    """Compute the table's cells. `days` is the market frame over the sample; `returns` is price or total."""
    year_days = calendar_of(days).year_days
    cells = list(_series_cells("returns", 100 * days[f"{returns}_return"], year_days, market))
    if days["vix"].notna().any():
        cells += _series_cells("vix", days["vix"].dropna(), 1, market)
    if options is not None and panel is not None:
        options = options.assign(vix=days["vix"].reindex(options["date"]).to_numpy())
        cells += _option_cells(options, weakest(market, panel), is_surface)
    return cell_frame(cells)


def _series_cells(row: str, values: pd.Series, periods: int, basis: Basis) -> Iterator[Cell | None]:
    """Describe a daily series. Its mean and standard deviation are over `periods` days."""
    standardised = (values - values.mean()) / values.std(ddof=0)
    statistics = {
        "mean": periods * values.mean(),
        "std": math.sqrt(periods) * values.std(),
        "skewness": (standardised**3).mean(),
        "kurtosis": (standardised**4).mean(),
        "count": len(values),
    }
    for column, value in statistics.items():
        yield cell("2", row, column, value, basis, days=values.index)


def _option_cells(options: pd.DataFrame, basis: Basis, is_surface: bool) -> Iterator[Cell | None]:
    if is_surface:
        basis = noted(basis, "the groups have no counts, since our own rule spreads the options over them")
    for row, group in partitions(options):
        if row.startswith("vix") and options["vix"].isna().all():
            continue
        statistics = {"implied_vol": 100 * group["implied_vol"].mean(), "price": group["call_price"].mean()}
        if row == "all" or not is_surface:
            statistics["count"] = len(group)
        for column, value in statistics.items():
            yield cell("2", row, column, value, basis, days=options["date"])
