"""Figure S.2: errors of the GARCH volatility forecast against log eta."""

from collections.abc import Mapping
from typing import Any

import pandas as pd
from matplotlib.figure import Figure

from dhng.report import style


def draw(facts: Mapping[str, Any], errors: pd.DataFrame) -> Figure:
    figure = Figure(figsize=(style.WIDTH, 2.8))
    sources = errors.groupby("source")
    (row,) = figure.subplots(1, sources.ngroups, sharex=True, sharey=True, squeeze=False)
    for axes, (source, rows) in zip(row, sources, strict=True):
        axes.set(title=f"DHNG on {style.source_label(facts, source)}", xlabel=r"$\log\eta_t$")
        axes.scatter(
            rows["log_eta"], rows["error"], s=3, color=style.COLOURS[source], alpha=0.35, linewidths=0
        )
        axes.axhline(0, color=style.BLACK, linewidth=0.6)
    row[0].set_ylabel("Outcome less forecast (% a year)")
    return figure
