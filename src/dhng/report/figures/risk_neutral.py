"""The models' risk-neutral moments and tails over time, beside those derived from option prices."""

import math
from collections.abc import Mapping
from typing import Any

import pandas as pd
from matplotlib.figure import Figure

from dhng.report import style

_HORIZONS = {"skew": "one month (SKEW)", "sp6m": "six months", "sp12m": "a year"}


def draw(facts: Mapping[str, Any], values: pd.DataFrame) -> Figure:
    """Draw the model's statistics against SKEW and the densities of the shortest horizon."""
    names = {
        "skewness": "Skewness",
        "sd": "Standard deviation (%)",
        "fall": f"Chance of a {facts['move']:g}% fall (%)",
    }
    present = set(values["source"])
    sources = [source for source in _HORIZONS if source in present]
    if {"sp6m", "sp12m"} <= present:
        sources.remove("sp12m")
    parts = dict(iter(values.groupby(["source", "measure"])))
    panels = [(source, measure) for source in sources for measure in names if (source, measure) in parts]
    figure = Figure(figsize=style.TALL if len(panels) > 2 else style.SHORT)
    for place, (source, measure) in enumerate(panels, 1):
        axes = figure.add_subplot(math.ceil(len(panels) / 2), min(2, len(panels)), place)
        rows = parts[source, measure].set_index("date")
        axes.plot(rows["market"], **style.line("market", linewidth=0.6, label="From option prices"))
        for model in ("chng", "dhng"):
            axes.plot(rows[model], **style.line(model, linewidth=0.6, linestyle="-", label=model.upper()))
        axes.set(title=f"{names[measure]}, {_HORIZONS[source]}", xmargin=0.01)
        style.date_axis(axes)
    style.legend_below(figure)
    return figure
