"""Tables 4, 5, S.1, S.2 and S.4: root mean square pricing errors."""

from collections.abc import Iterable, Iterator

import numpy as np
import pandas as pd

from dhng.arrays import rms
from dhng.study.cells import Cell, cell, cell_frame
from dhng.study.evaluation import Evaluation
from dhng.study.partitions import partitions


def rmse(market: pd.Series, model: pd.Series, scale: str) -> float:
    """Compute the RMSE of volatilities in percent, in their "level" or in 100 times their "log"."""
    if scale == "log":
        return rms(100 * np.log(model / market))
    return rms(model - market)


def rmse_cells(
    table: str, evaluations: Iterable[Evaluation], scales: tuple[str, ...], after: str | None = None
) -> pd.DataFrame:
    """Tabulate RMSEs, over the days `after` a date if given. Two scales give columns <scale>_<model>."""
    cells: list[Cell | None] = []
    for evaluation in evaluations:
        name = evaluation.name
        for scale in scales:
            column = f"{scale}_{name.model}" if len(scales) > 1 else f"{name.model}_{name.target}"
            cells += _column(table, column, evaluation, scale, after)
    return cell_frame(cells)


def _column(
    table: str, column: str, evaluation: Evaluation, scale: str, after: str | None
) -> Iterator[Cell | None]:
    days = evaluation.days.dropna(subset="vix")
    if after:
        days = days[days.index > after]
    value = rmse(days["vix"], days["model_vix"], scale)
    yield cell(table, "vix", column, value, evaluation.basis, days=days.index)
    options = evaluation.options
    if options.empty:
        return
    if after:
        options = options[options["date"] > after]
    basis = evaluation.option_basis
    for row, group in partitions(options):
        value = rmse(100 * group["implied_vol"], 100 * group["model_vol"], scale)
        yield cell(table, row, column, value, basis, days=options["date"])
