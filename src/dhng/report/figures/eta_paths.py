"""Figure 5: the variance risk ratio, as filtered from the volatility index and from options."""

from collections.abc import Mapping
from typing import Any

import pandas as pd
from matplotlib.figure import Figure

from dhng.report import style


def draw(facts: Mapping[str, Any], paths: pd.DataFrame) -> Figure:
    figure = Figure(figsize=(style.WIDTH, 2.9))
    axes = figure.subplots()
    for source, rows in paths.groupby("source"):  # the VIX comes last, so it lies on top
        label = f"From {style.source_label(facts, str(source))}"
        axes.plot(style.with_gaps(rows, "eta"), **style.line(str(source), linewidth=0.6, label=label))
    style.ratio_axes(axes, r"Variance risk ratio $\eta_t$")
    style.legend_below(figure)
    return figure
