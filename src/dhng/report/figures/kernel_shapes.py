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


@style.styled()
def draw(facts: Mapping[str, Any], kernel: pd.DataFrame, news: pd.DataFrame, moments: pd.DataFrame) -> Figure:
    figure = Figure(figsize=style.TALL)
    kernel = kernel.assign(percent=100 * kernel["log_return"])
    news = news.assign(scaled=1e4 * news["impact"])
    horizon = "Horizon (trading days)"
    panels = (
        (kernel, "percent", "log_ratio", f"Pricing kernel over {facts['kernel_days']} days"),
        (news, "shock", "scaled", "Risk-neutral news impact"),
        (moments, "days", "skewness", "Risk-neutral skewness"),
        (moments, "days", "kurtosis", "Risk-neutral kurtosis"),
    )
    labels = (
        ("Log excess return (%)", "Log density ratio"),
        ("Shock $z^*$", r"Change in $h^*$ ($\times 10^{-4}$)"),
        (horizon, "Skewness"),
        (horizon, "Kurtosis"),
    )
    for axes, (frame, x, y, title), (across, up) in zip(
        figure.subplots(2, 2).flat, panels, labels, strict=True
    ):
        for start, rows in frame.groupby("start", sort=False):
            axes.plot(rows[x], rows[y], label=rf"$\eta$ = {facts['eta'][start]:.2f}", **_LINES[str(start)])
        axes.set(title=title, xlabel=across, ylabel=up)
    figure.legend(*figure.axes[0].get_legend_handles_labels(), loc="outside lower center", ncols=2)
    return figure
