"""The map of the second-order formula's error, by sigma, maturity and strike."""

import math
from collections.abc import Mapping
from typing import Any

import matplotlib as mpl
import numpy as np
import pandas as pd
from matplotlib.colors import BoundaryNorm
from matplotlib.figure import Figure

from dhng.report import style


def draw(facts: Mapping[str, Any], errors: pd.DataFrame) -> Figure:
    """Map the worst error over the starting values. A cell with no exact implied volatility stays blank."""
    levels = facts["tolerance"] * np.array([0.02, 0.2, 1, 4, 20])
    # A formula price with no implied volatility is as wrong as can be.
    grid = errors.assign(size=errors["error"].abs().fillna(2 * levels[-1]))
    days = np.unique(grid["days"])
    distances = np.unique(grid["distance"])
    colours = mpl.colors.ListedColormap(["#EAF3FA", "#BFDCEF", "#86BCE0", "#FBD9A5", "#F0A04B", "#C8501E"])
    norm = BoundaryNorm(levels, colours.N, extend="both")
    panels = list(grid.groupby("sigma"))
    rows = math.ceil(len(panels) / 2)
    figure = Figure(figsize=(style.WIDTH, 1.0 + 1.5 * rows))
    all_axes = figure.subplots(rows, min(2, len(panels)), sharey=True, squeeze=False)
    for axes, (sigma, part) in zip(all_axes.flat, panels, strict=False):
        size = part.pivot_table("size", "days", "distance", aggfunc="max")
        size = size.reindex(index=days, columns=distances)
        image = axes.pcolormesh(
            size.to_numpy(float), cmap=colours, norm=norm, edgecolor="white", linewidth=0.3
        )
        whole = np.flatnonzero(distances % 1 == 0)
        axes.set_xticks(
            whole + 0.5, [f"{value:g}".replace("-", "\N{MINUS SIGN}") for value in distances[whole]]
        )
        axes.set_yticks(np.arange(days.size) + 0.5, days)
        title = rf"$\sigma$ = {sigma:.3g}"
        if sigma == facts["parameters"]["sigma"]:
            title += " (published)" if facts["basis"] == "model" else " (estimated)"
        axes.set_title(title)
        axes.grid(False)
    for axes in all_axes.flat[len(panels) :]:
        axes.remove()
    for axes in all_axes[:, 0]:
        axes.set_ylabel("Trading days to expiry")
    for axes in figure.axes[-2:]:
        axes.set_xlabel("Log strike over forward, in standard deviations")
    label = r"Absolute error, 100 $\times$ log implied volatility"
    figure.colorbar(image, ax=figure.axes, label=label, format="%g", aspect=30, pad=0.02)
    return figure
