"""The paper's result in one figure: the two models against the market, and the ratio that parts them."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from dhng.report import style


def draw(facts: Mapping[str, Any], days: pd.DataFrame) -> Figure:
    figure = Figure(figsize=style.STANDARD)
    errors, ratio = figure.subplots(2, 1, sharex=True, height_ratios=(3, 2))
    for model, label in (("chng", r"CHNG, constant $\eta$"), ("dhng", r"DHNG, time-varying $\eta$")):
        line = style.line(model, linewidth=0.4, linestyle="-", label=label)
        errors.plot(100 * np.log(days[model] / days["vix"]), **line)
    prices = style.printable(facts["vix_name"]) if facts["source"] == "vix" else "volatility"
    errors.set_ylabel(f"Error in log {prices} (%)")
    errors.margins(x=0.01)
    ratio.plot(days["eta"], **style.line("dhng", linewidth=0.6))
    style.ratio_axes(ratio, r"Variance risk ratio $\eta_t$")
    style.legend_below(figure)
    return figure
