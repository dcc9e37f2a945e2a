"""A figure from its files, labelled with what it rests on."""

from collections.abc import Iterable, Mapping
from importlib import import_module
from typing import Any

import pandas as pd
from matplotlib.figure import Figure

from dhng.report import style


@style.styled()
def draw_figure(
    module: str, facts: Mapping[str, Any], frames: Iterable[pd.DataFrame], *, comparison: bool = True
) -> Figure:
    """Draw the figure of a `module` in dhng.report.figures.

    Without `comparison` the figure is meant for a paper, and only simulated data gets a banner.
    """
    figure = import_module(f"dhng.report.figures.{module}").draw(facts, *frames)
    if comparison or facts["basis"] == "simulated":
        style.add_banner(figure, facts)
    return figure
