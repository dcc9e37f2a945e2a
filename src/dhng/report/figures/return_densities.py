"""Figure 3: the simulated risk-neutral density of the return, beside its three approximations."""

from collections.abc import Mapping
from typing import Any

import pandas as pd
from matplotlib.figure import Figure

from dhng.report import style


def draw(facts: Mapping[str, Any], densities: pd.DataFrame) -> Figure:
    figure = Figure(figsize=style.STANDARD)
    grid = figure.subplots(2, 3, sharex=True, sharey="row", height_ratios=(2, 1))
    for (top, bottom), (start, rows) in zip(grid.T, densities.groupby("start", sort=False), strict=True):
        percent = 100 * rows["log_return"]
        for series, line in style.FORMULA_LINES.items():
            top.plot(percent, rows[series], **line)
            bottom.plot(percent, rows[series] - rows["true"], **line)
        top.set_title(rf"$\eta_0$ = {facts['eta'][start]:.2f}")
    grid[0, 0].set_ylabel("Risk-neutral density")
    grid[1, 0].set_ylabel("Error")
    grid[1, 1].set_xlabel(f"Log excess return over {facts['days']} trading days (%)")
    style.legend_below(figure)
    return figure
