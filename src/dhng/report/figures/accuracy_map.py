"""The map of the errors of the paper's formula and of the accurate price, by sigma, maturity and strike."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.colors import BoundaryNorm, ListedColormap
from matplotlib.figure import Figure

from dhng.report import style

_METHODS = {"error": "The paper's formula", "accurate_error": "The accurate price"}
# Blue is within the tolerance, and orange is beyond it.
_COLOURS = ListedColormap(["#EAF3FA", "#BFDCEF", "#86BCE0", "#FBD9A5", "#F0A04B", "#C8501E"])


def draw(facts: Mapping[str, Any], errors: pd.DataFrame) -> Figure:
    """Map the worst error over the starting values. A cell with no exact implied volatility stays blank."""
    levels = facts["tolerance"] * np.array([0.02, 0.2, 1, 4, 20])
    norm = BoundaryNorm(levels, _COLOURS.N, extend="both")
    days = np.unique(errors["days"])
    distances = np.unique(errors["distance"])
    by_sigma = errors.groupby("sigma")
    figure = Figure(figsize=(style.WIDTH, 1.0 + 1.5 * by_sigma.ngroups))
    grid = figure.subplots(by_sigma.ngroups, len(_METHODS), sharex=True, sharey=True, squeeze=False)
    for row, (sigma, part) in zip(grid, by_sigma, strict=True):
        for axes, (column, method) in zip(row, _METHODS.items(), strict=True):
            # A price with no implied volatility is as wrong as can be.
            sizes = part.assign(size=part[column].abs().fillna(2 * levels[-1]))
            worst = sizes.pivot_table("size", "days", "distance", aggfunc="max")
            worst = worst.reindex(index=days, columns=distances)
            image = axes.pcolormesh(
                worst.to_numpy(), cmap=_COLOURS, norm=norm, edgecolor="white", linewidth=0.3
            )
            axes.set_title(rf"{method}, $\sigma$ = {sigma:.3g}")
            axes.grid(False)
        row[0].set_ylabel("Trading days to expiry")
    ticks = [f"{distance:g}".replace("-", "\N{MINUS SIGN}") for distance in distances]
    grid[0, 0].set_xticks(np.arange(distances.size) + 0.5, ticks)
    grid[0, 0].set_yticks(np.arange(days.size) + 0.5, days)
    for axes in grid[-1]:
        axes.set_xlabel("Log strike over forward, in standard deviations")
    label = r"Absolute error, 100 $\times$ log implied volatility"
    figure.colorbar(image, ax=figure.axes, label=label, format="%g", aspect=30, pad=0.02)
    return figure
