"""Our numbers against the published ones. Only graded numbers are drawn: none that is simulated."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from dhng.report import style
from dhng.report.scorecard import KINDS, STATUSES, with_allowances

_MARKERS = {"match": (style.BLUE, "o"), "close": (style.ORANGE, "s"), "differs": (style.VERMILION, "^")}
_SMALLEST_GAP = 0.01


@style.styled()
def draw(card: pd.DataFrame) -> Figure:
    card = with_allowances(card)
    graded = card[card["status"] != ""]
    kinds = [kind for kind in KINDS if (graded["kind"] == kind).any()]
    # Spread each kind's points evenly over its band, so that they hide each other less.
    offsets = (np.arange(len(graded)) * 0.618034 % 1 - 0.5) * 0.6
    graded = graded.assign(height=graded["kind"].map(kinds.index) + offsets)
    figure = Figure(figsize=(style.WIDTH, 3.0))
    levels, gaps = figure.subplots(1, 2, width_ratios=(1, 1.05))
    for status in STATUSES:
        cells = graded[graded["status"] == status]
        colour, marker = _MARKERS[status]
        look = {"s": 13, "marker": marker, "facecolors": "none", "edgecolors": colour, "linewidths": 0.7}
        levels.scatter(
            cells["published"].astype(float), cells["value"], label=f"{status} ({len(cells)})", **look
        )
        gaps.scatter((cells["gap"] / cells["match"]).clip(lower=_SMALLEST_GAP), cells["height"], **look)
    _frame_levels(levels, np.concatenate([graded["published"].astype(float), graded["value"]]))
    gaps.axvline(1, color=style.GREY, linewidth=0.6)
    gaps.set(
        xscale="log", xlabel="Gap over the largest gap that matches", title="(b) Gaps, by kind of number"
    )
    gaps.set_yticks(range(len(kinds)), [KINDS[kind][0] for kind in kinds])
    gaps.set_ylim(max(len(kinds), 1) - 0.5, -0.5)
    gaps.xaxis.set_major_formatter("{x:g}")
    figure.legend(loc="outside lower center", ncols=len(STATUSES))
    return figure


def _frame_levels(axes: Axes, values: np.ndarray) -> None:
    limits = (2 * values.min(initial=-1), 2 * values.max(initial=1))
    ticks = [tick for tick in (-1e3, -10, -0.1, 0.1, 10, 1e3, 1e5) if limits[0] <= tick <= limits[1]]
    labels = [f"{tick:,g}".replace("-", "\N{MINUS SIGN}") for tick in ticks]
    axes.plot(limits, limits, color=style.GREY, linewidth=0.6, zorder=0)
    axes.set_xscale("symlog", linthresh=0.1, linscale=0.5)
    axes.set_yscale("symlog", linthresh=0.1, linscale=0.5)
    axes.set_xticks(ticks, labels)
    axes.set_yticks(ticks, labels)
    axes.set(xlim=limits, ylim=limits, xlabel="Published", ylabel="Ours", title="(a) Ours against published")
