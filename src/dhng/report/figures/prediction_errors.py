"""Figure S.2: errors of the GARCH volatility forecast against log eta."""

from collections.abc import Mapping
from typing import Any

import pandas as pd
from matplotlib.figure import Figure

from dhng.report import style


@style.styled()
def draw(facts: Mapping[str, Any], errors: pd.DataFrame) -> Figure:
    figure = Figure(figsize=(style.WIDTH, 3.2))
    row = figure.subplots(1, 2, sharex=True, sharey=True)
    for axes, source in zip(row, ("options", "vix"), strict=True):
        rows = errors[errors["source"] == source]
        axes.set(title=f"DHNG on {style.source_label(facts, source)}", xlabel=r"$\log\eta_t$")
        if rows.empty:
            style.unavailable(axes, facts["series"][source]["note"])
            continue
        axes.scatter(
            rows["log_eta"], rows["error"], s=3, color=style.COLOURS[source], alpha=0.35, linewidths=0
        )
        axes.axhline(0, color=style.BLACK, linewidth=0.6)
    row[0].set_ylabel("Outcome less forecast (volatility points)")
    return figure
