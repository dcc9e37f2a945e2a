"""Figure 7: autocorrelations of the pricing errors."""

from collections.abc import Mapping
from typing import Any

import pandas as pd
from matplotlib.figure import Figure

from dhng.report import style
from dhng.report.figures.panels import model_panels


def draw(facts: Mapping[str, Any], values: pd.DataFrame) -> Figure:
    labels = dict.fromkeys(("vix", "options"), "Autocorrelation")
    figure, panels = model_panels(facts, values, labels, one_scale=False)
    for axes, model, rows in panels:
        axes.vlines(rows["lag"], 0, rows["autocorrelation"], color=style.COLOURS[model], linewidth=1)
        for sign in (-1, 1):
            axes.axhline(sign * rows["band"].iloc[0], color=style.BLACK, linestyle="--", linewidth=0.5)
        axes.set_xlabel("Lag (trading days)")
    return figure
