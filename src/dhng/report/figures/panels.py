"""The grid that Figures 6 and 7 share: the VIX above options, and CHNG beside DHNG."""

from collections.abc import Mapping
from typing import Any

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from dhng.report import style


def model_panels(
    facts: Mapping[str, Any], frame: pd.DataFrame, labels: Mapping[str, str], one_scale: bool = True
) -> tuple[Figure, list[tuple[Axes, str, pd.DataFrame]]]:
    """Make a figure with a row for each source that has data, and give each panel's model and rows.

    `labels` name the vertical axis of each source.
    """
    sources = [source for source in labels if (frame["source"] == source).any()]
    figure = Figure(figsize=style.TALL if len(sources) > 1 else style.SHORT)
    panels = []
    grid = figure.subplots(len(sources), 2, sharey="row" if one_scale else False, squeeze=False)
    for row, source in zip(grid, sources, strict=True):
        row[0].set_ylabel(labels[source])
        for axes, model in zip(row, ("chng", "dhng"), strict=True):
            axes.set_title(f"{model.upper()} on {style.source_label(facts, source)}")
            rows = frame[(frame["source"] == source) & (frame["model"] == model)]
            if rows.empty:
                axes.remove()
            else:
                panels.append((axes, model, rows))
    return figure, panels
