"""Figure 6: each model's VIX and mean implied volatility against the market's."""

from collections.abc import Mapping
from typing import Any

import pandas as pd
from matplotlib.figure import Figure

from dhng.report import style
from dhng.report.figures.panels import model_panels


def draw(facts: Mapping[str, Any], volatilities: pd.DataFrame) -> Figure:
    labels = {"vix": style.printable(facts["vix_name"]), "options": "Mean implied volatility (%)"}
    figure, panels = model_panels(facts, volatilities, labels)
    for axes, model, rows in panels:
        # The model's line is wide and pale, and the market's lies on it, so that both stay visible.
        model_line = style.line(model, linewidth=1.4, linestyle="-", alpha=0.45, label=model.upper())
        axes.plot(style.with_gaps(rows, "model_vol"), **model_line)
        axes.plot(style.with_gaps(rows, "market_vol"), **style.line("market", linewidth=0.25, label="Market"))
        axes.margins(x=0.01)
        style.date_axis(axes)
    style.legend_below(figure)
    return figure
