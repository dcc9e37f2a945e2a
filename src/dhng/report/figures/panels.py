"""The grid that Figures 6 and 7 share: the VIX above options, and CHNG beside DHNG."""

from collections.abc import Iterator, Mapping
from typing import Any

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from dhng.report import style


def model_panels(
    figure: Figure, facts: Mapping[str, Any], frame: pd.DataFrame, labels: Mapping[str, str]
) -> Iterator[tuple[Axes, str, pd.DataFrame]]:
    """Each panel that has data, with its model and rows. `labels` name the vertical axis of each source."""
    for row, (source, label) in zip(figure.subplots(2, 2, sharey="row"), labels.items(), strict=True):
        row[0].set_ylabel(label)
        for axes, model in zip(row, ("chng", "dhng"), strict=True):
            axes.set_title(f"{model.upper()} on {style.source_label(facts, source)}")
            rows = frame[(frame["source"] == source) & (frame["model"] == model)]
            if rows.empty:
                style.unavailable(axes, facts["series"][source]["note"])
            else:
                yield axes, model, rows
