"""Figure S.1: the variance risk ratio from realized variance, without the GARCH model."""

from collections.abc import Mapping
from typing import Any

import pandas as pd
from matplotlib.figure import Figure

from dhng.report import style


def draw(facts: Mapping[str, Any], months: pd.DataFrame) -> Figure:
    figure = Figure(figsize=style.SHORT)
    axes = figure.subplots()
    axes.plot(months["ratio"], **style.line("vix", linewidth=0.9))
    style.ratio_axes(axes, f"{style.printable(facts['vix_name'])}\N{SUPERSCRIPT TWO} over expected variance")
    return figure
