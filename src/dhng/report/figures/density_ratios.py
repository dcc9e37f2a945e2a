"""Figure 1: each week's log ratio of the risk-neutral density to the physical one, by calendar year."""

from collections.abc import Mapping
from typing import Any

import pandas as pd
from matplotlib.figure import Figure

from dhng.report import style
from dhng.study.section1_kernel.median_curve import median_curve


def draw(facts: Mapping[str, Any], curves: pd.DataFrame) -> Figure:
    looks = {"market": ("Option prices", style.BLUE), "chng": (facts["model"], style.VERMILION)}
    sources = {source: look for source, look in looks.items() if (curves["source"] == source).any()}
    figure = Figure(figsize=style.STANDARD if len(sources) > 1 else style.SHORT)
    grid = figure.subplots(len(sources), len(facts["years"]), sharex=True, sharey=True, squeeze=False)
    for row, (source, (label, colour)) in zip(grid, sources.items(), strict=True):
        for axes, year in zip(row, facts["years"], strict=True):
            weeks = curves[(curves["source"] == source) & (curves["year"] == year)]
            if weeks.empty:
                axes.remove()
                continue
            axes.set_title(style.printable(f"{label}, {year}"))
            lines = weeks.pivot(index="z", columns="date", values="log_ratio")
            axes.plot(lines.index, lines.to_numpy(), color=colour, linewidth=0.4, alpha=0.45)
            axes.plot(median_curve(weeks), color=style.BLACK, linewidth=1.4)
    # A few weeks run far out at the last strike, and would flatten the rest.
    low, high = curves["log_ratio"].quantile([0.005, 0.995])
    figure.axes[0].set_ylim(low - 0.1 * (high - low), high + 0.1 * (high - low))
    figure.supxlabel("One-month log return, in standard deviations", fontsize="medium")
    figure.supylabel("Log density ratio", fontsize="medium")
    return figure
