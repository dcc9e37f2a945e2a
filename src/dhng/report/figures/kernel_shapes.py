"""Figure 2: the kernel, news impact, skewness and kurtosis at a low and a high variance risk ratio."""

from collections.abc import Mapping
from typing import Any

import pandas as pd
from matplotlib.figure import Figure

from dhng.report import style

_LINES: dict[str, dict[str, Any]] = {
    "low": {"color": style.VERMILION, "linestyle": "--"},
    "high": {"color": style.BLUE, "linestyle": "-"},
}


def draw(facts: Mapping[str, Any], kernel: pd.DataFrame, news: pd.DataFrame, moments: pd.DataFrame) -> Figure:
    figure = Figure(figsize=style.TALL)
    kernel_axes, news_axes, skewness_axes, kurtosis_axes = figure.subplots(2, 2).flat
    for start, look in _LINES.items():
        line = look | {"label": rf"$\eta$ = {facts['eta'][start]:.2f}"}
        rows = kernel[kernel["start"] == start]
        kernel_axes.plot(100 * rows["log_return"], rows["log_ratio"], **line)
        rows = news[news["start"] == start]
        news_axes.plot(rows["shock"], 1e4 * rows["impact"], **line)
        rows = moments[moments["start"] == start]
        skewness_axes.plot(rows["days"], rows["skewness"], **line)
        kurtosis_axes.plot(rows["days"], rows["kurtosis"], **line)
    kernel_axes.set(
        title=f"Pricing kernel over {facts['kernel_days']} days",
        xlabel="Log excess return (%)",
        ylabel="Log density ratio",
    )
    news_axes.set(
        title="Risk-neutral news impact", xlabel="Shock $z^*$", ylabel=r"Change in $h^*$ ($\times 10^{-4}$)"
    )
    skewness_axes.set(title="Risk-neutral skewness", xlabel="Horizon (trading days)", ylabel="Skewness")
    kurtosis_axes.set(title="Risk-neutral kurtosis", xlabel="Horizon (trading days)", ylabel="Kurtosis")
    style.legend_below(figure)
    return figure
