"""Figure 4: the simulated risk-neutral moments of the return, beside their three approximations."""

from collections.abc import Mapping
from typing import Any

import pandas as pd
from matplotlib.figure import Figure

from dhng.report import style

_STATISTICS = {"variance": r"Variance $\times$ 100", "skewness": "Skewness", "kurtosis": "Kurtosis"}


def draw(facts: Mapping[str, Any], moments: pd.DataFrame) -> Figure:
    figure = Figure(figsize=style.TALL)
    grid = figure.subplots(3, 3, sharex=True, sharey="row")
    for column, (start, rows) in zip(grid.T, moments.groupby("start", sort=False), strict=True):
        for axes, statistic in zip(column, _STATISTICS, strict=True):
            for series, line in style.FORMULA_LINES.items():
                curve = rows[rows["series"] == series]
                axes.plot(curve["days"], curve[statistic], **line)
        column[0].set_title(rf"$\eta_0$ = {facts['eta'][start]:.2f}")
    for axes, label in zip(grid[:, 0], _STATISTICS.values(), strict=True):
        axes.set_ylabel(label)
    grid[2, 1].set_xlabel("Horizon (trading days)")
    style.legend_below(figure)
    return figure
