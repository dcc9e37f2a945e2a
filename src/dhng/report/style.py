"""The one style of every figure, and how figures are labelled and saved."""

import textwrap
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from functools import cache
from typing import Any

import matplotlib as mpl
import matplotlib.style
import pandas as pd
from matplotlib import dates, font_manager
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import Collection
from matplotlib.figure import Figure
from matplotlib.rcsetup import cycler

from dhng.files import StrPath, atomic

# Okabe and Ito's palette, which readers with the common kinds of colour blindness can tell apart.
BLACK = "#000000"
GREY = "#707070"
BLUE = "#0072B2"
VERMILION = "#D55E00"
GREEN = "#009E73"
ORANGE = "#E69F00"
SKY = "#56B4E9"
PURPLE = "#CC79A7"
_AMBER = "#C98200"  # their orange, darkened so that a thin line shows
PALETTE = (BLUE, VERMILION, GREEN, ORANGE, PURPLE, SKY, BLACK)

# Each series also has its own dashes, for a page printed in grey.
_LINES = {
    "market": (BLACK, "-"),
    "true": (BLACK, "-"),
    "chng": (VERMILION, "--"),
    "auxiliary": (GREEN, "-."),
    "dhng": (BLUE, "-"),
    "vix": (BLUE, "-"),
    "options": (_AMBER, "-"),
}
COLOURS = {name: colour for name, (colour, _) in _LINES.items()}

# Inches. The width is the report's text width, so that type is printed at its own size.
WIDTH = 6.5
SHORT = (WIDTH, 2.5)
STANDARD = (WIDTH, 3.3)
TALL = (WIDTH, 4.2)

_RASTER_DPI = 170
_MOST_VECTOR_POINTS = 1500

_SETTINGS: dict[Any, Any] = {
    # Both fonts come with matplotlib, so every machine draws the same figure.
    "font.family": ["STIXGeneral", "DejaVu Sans"],
    "mathtext.fontset": "stix",
    "font.size": 9.5,
    "axes.titlesize": 10,
    "axes.linewidth": 0.6,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.axisbelow": True,
    "axes.grid": True,
    "axes.prop_cycle": cycler(color=PALETTE),
    "grid.color": "#EBEBEB",
    "grid.linewidth": 0.5,
    "xtick.labelsize": 8.5,
    "ytick.labelsize": 8.5,
    "xtick.major.width": 0.6,
    "ytick.major.width": 0.6,
    "lines.linewidth": 1.1,
    "lines.markersize": 4,
    "legend.frameon": False,
    "legend.fontsize": 9,
    "figure.figsize": STANDARD,
    "figure.constrained_layout.use": True,
    "image.cmap": "cividis",
    "path.simplify_threshold": 0.3,
    "pdf.fonttype": 42,
    "pdf.compression": 9,
}

_LABELS = {"simulated": "SIMULATED DATA", "proxy": "PROXY DATA"}
_LONGEST_BRIDGED = pd.Timedelta(days=14)


@contextmanager
def styled() -> Iterator[None]:
    """Apply the project's style, whatever the user's matplotlibrc says. Also a decorator: `@styled()`."""
    with mpl.style.context(["default", _SETTINGS]):
        yield


def line(series: str, **changes: Any) -> dict[str, Any]:
    """Keywords of `Axes.plot` for market, true, chng, auxiliary, dhng, vix or options."""
    colour, dashes = _LINES[series.lower()]
    return {"color": colour, "linestyle": dashes} | changes


# Of Figures 3 and 4. The true line is wide and pale, so that an approximation that lies on it stays visible.
FORMULA_LINES = {
    "true": line("true", label="True model (Monte Carlo)", color="#B5B5B5", linewidth=2.8),
    "dhng": line("dhng", label="DHNG"),
    "auxiliary": line("auxiliary", label="Auxiliary"),
    "chng": line("chng", label="CHNG"),
}


@cache
def _glyphs() -> frozenset[int]:
    fonts = (font_manager.get_font(font_manager.findfont(name)) for name in _SETTINGS["font.family"])
    return frozenset(code for font in fonts for code in font.get_charmap())


def printable(text: str, width: int = 110) -> str:
    """Wrap a user's text, with no dollar that starts mathematics and no letter that the fonts lack."""
    letters = []
    for letter in " ".join(text.split()):
        if (letter.isascii() and letter.isprintable()) or ord(letter) in _glyphs():
            letters.append(letter)
        else:
            letters.append(f"[U+{ord(letter):04X}]")
    return textwrap.fill("".join(letters), width).replace("$", r"\$")


def source_label(facts: Mapping[str, Any], source: str) -> str:
    """Say what the "vix" or "options" half of a figure rests on, for a title or legend."""
    name = f"the {printable(facts['vix_name'])}" if source == "vix" else source
    basis = facts["series"][source]["basis"]
    return f"{name} ({basis})" if basis in _LABELS else name


def with_gaps(rows: pd.DataFrame, column: str) -> pd.Series:
    """Return a column by date, broken wherever a line would bridge weeks without data."""
    values = rows.set_index("date")[column]
    breaks = values.index[values.index.diff() > _LONGEST_BRIDGED] - pd.Timedelta(days=1)
    return values.reindex(values.index.union(breaks))


def date_axis(axes: Axes) -> None:
    locator = dates.AutoDateLocator(minticks=3, maxticks=9)
    axes.xaxis.set(major_locator=locator, major_formatter=dates.ConciseDateFormatter(locator))


def ratio_axes(axes: Axes, label: str) -> None:
    """Frame a ratio over time, with a line at 1."""
    axes.axhline(1, color=GREY, linewidth=0.7, zorder=1)
    axes.set(ylabel=label, ylim=(0, None), xmargin=0.01)
    date_axis(axes)


def legend_below(figure: Figure) -> None:
    """Name each labelled line once, in a row under the figure, with samples that are thick enough to see."""
    lines: dict[str, Artist] = {}
    for axes in figure.axes:
        handles, labels = axes.get_legend_handles_labels()
        lines.update(zip(labels, handles, strict=True))
    legend = figure.legend(lines.values(), lines.keys(), loc="outside lower center", ncols=len(lines))
    for sample in legend.get_lines():
        sample.set_linewidth(max(sample.get_linewidth(), 1.5))


def add_banner(figure: Figure, facts: Mapping[str, Any]) -> None:
    """Head the figure with a warning for simulated or proxy data, or with the note on partial real data."""
    text = ": ".join(part for part in (_LABELS.get(facts["basis"]), facts["note"]) if part)
    # The caption of a simulation of the model says where its parameters are from.
    if text and (facts["basis"] in _LABELS or "parameters" not in facts):
        figure.suptitle(
            printable(text),
            fontsize=8.5,
            bbox={"facecolor": "#FFF3D6", "edgecolor": ORANGE, "linewidth": 0.6, "pad": 2},
        )


@styled()
def save(figure: Figure, *paths: StrPath) -> None:
    """Write each path as PDF or PNG, by its suffix. The same figure always gives the same bytes."""
    for points in figure.findobj(Collection):
        if len(points.get_offsets()) > _MOST_VECTOR_POINTS:  # type: ignore[arg-type]
            points.set_rasterized(True)
    # Laid out once for all paths: with a layout engine, each save would draw the figure twice.
    if engine := figure.get_layout_engine():
        engine.execute(figure)
    mpl.rcParams["figure.constrained_layout.use"] = False
    figure.set_layout_engine(None)
    for path in paths:
        with atomic(path) as partial:
            is_pdf = partial.suffix == ".pdf"
            blank = ("CreationDate", "Creator", "Producer") if is_pdf else ("Software",)
            figure.savefig(partial, dpi=_RASTER_DPI, metadata=dict.fromkeys(blank))
