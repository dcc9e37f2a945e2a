"""Table 2: the returns, the VIX and the option panel."""

import math

import pandas as pd

from dhng.study.cells import Basis, cell, cell_frame, weakest
from dhng.study.fits import NO_VIX, year_days_of
from dhng.study.partitions import partitions

_BY_RULE = Basis("missing", "our rule sets how many of a surface's options fall in each group")


def summary_cells(
    days: pd.DataFrame,
    options: pd.DataFrame,
    returns: str,
    market: Basis,
    panel: Basis,
    is_surface: bool = False,
) -> pd.DataFrame:
    """Compute the table's cells. `days` is the market frame over the sample; `returns` is price or total."""
    cells = []
    index = market if days["vix"].notna().any() else Basis("missing", NO_VIX)
    for row, values, periods, basis in (
        ("returns", 100 * days[f"{returns}_return"], year_days_of(days), market),
        ("vix", days["vix"].dropna(), 1, index),
    ):
        standard = (values - values.mean()) / values.std(ddof=0)
        statistics = {
            "mean": periods * values.mean(),
            "std": math.sqrt(periods) * values.std(),
            "skewness": (standard**3).mean(),
            "kurtosis": (standard**4).mean(),
            "count": len(values),
        }
        cells += [cell("2", row, column, value, basis) for column, value in statistics.items()]
    for row, group in partitions(options.assign(vix=days["vix"].reindex(options["date"]).to_numpy())):
        statistics = {
            "implied_vol": 100 * group["implied_vol"].mean(),
            "price": group["call_price"].mean(),
            "count": len(group),
        }
        basis = weakest(index if row.startswith("vix") else market, panel)
        counted = _BY_RULE if is_surface and row != "all" else basis
        cells += [
            cell("2", row, key, value, counted if key == "count" else basis, "no option falls in that group")
            for key, value in statistics.items()
        ]
    return cell_frame(cells, days.index)
