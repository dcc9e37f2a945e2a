"""The errors on option prices that no fit has seen, by the paper's partitions, beside its Table 5."""

from collections.abc import Mapping
from typing import Any

import pandas as pd
from matplotlib.figure import Figure

from dhng.report import style


def _tick(row: str) -> str:
    """Write a group's range from its row's name, such as "<0.3" for "delta_lt0.3"."""
    return row.partition("_")[2].replace("lt", "<").replace("ge", "≥").replace("-", "\N{EN DASH}\n")


def draw(facts: Mapping[str, Any], errors: pd.DataFrame) -> Figure:
    partitions = {"delta": "Delta", "dtm": "Days to maturity", "vix": style.printable(facts["vix_name"])}
    sources = errors.groupby("source", sort=False)
    figure = Figure(figsize=(style.WIDTH, 1.2 + 1.4 * sources.ngroups))
    grid = figure.subplots(sources.ngroups, len(partitions), sharey=True, sharex="col", squeeze=False)
    for row, (source, scores) in zip(grid, sources, strict=True):
        row[1].set_title(style.printable(str(source), 40))
        row[0].set_ylabel("RMSE (%)")
        for axes, (partition, label) in zip(row, partitions.items(), strict=True):
            for model in ("chng", "dhng"):
                part = scores[scores["row"].str.startswith(partition) & (scores["column"] == f"{model}_vix")]
                places = range(len(part))
                name = model.upper()
                axes.plot(places, part["value"], **style.line(model, linestyle="-", marker="o", label=name))
                if part["published"].notna().any():
                    look = {"linestyle": ":", "marker": "s", "markerfacecolor": "white", "linewidth": 0.9}
                    axes.plot(
                        places, part["published"], **style.line(model, label=f"{name} in the paper", **look)
                    )
            axes.set_xticks(places, map(_tick, part["row"]), fontsize=8)
            axes.set_xlabel(label if axes in grid[-1] else "")
    grid[0, 0].set_ylim(bottom=0)
    style.legend_below(figure)
    return figure
