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
from matplotlib.axes import Axes
from matplotlib.collections import Collection
from matplotlib.figure import Figure
from matplotlib.rcsetup import cycler

from dhng.files import StrPath, atomic
from dhng.report.formats import code_point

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


@cache
def _glyphs() -> frozenset[int]:
    fonts = (font_manager.get_font(font_manager.findfont(name)) for name in _SETTINGS["font.family"])
    return frozenset(code for font in fonts for code in font.get_charmap())


def printable(text: str, width: int = 110) -> str:
    """Wrap a user's text, with no dollar that starts mathematics and no letter that the fonts lack."""
    letters = (
        letter if ord(letter) in _glyphs() else code_point(letter) for letter in " ".join(text.split())
    )
    return textwrap.fill("".join(letters), width).replace("$", r"\$")


def source_name(facts: Mapping[str, Any], source: str) -> str:
    return f"the {printable(facts['vix_name'])}" if source == "vix" else source


def source_label(facts: Mapping[str, Any], source: str) -> str:
    """Say what the "vix" or "options" half of a figure rests on, for a title or legend."""
    basis = facts["series"][source]["basis"]
    return source_name(facts, source) + (f" ({basis})" if basis in _LABELS else "")


def with_gaps(rows: pd.DataFrame, column: str) -> pd.Series:
    """Return a column by date, broken wherever a line would bridge weeks without data."""
    values = rows.set_index("date")[column]
    breaks = values.index[values.index.diff() > _LONGEST_BRIDGED] - pd.Timedelta(days=1)
    return values.reindex(values.index.union(breaks))


def date_axis(axes: Axes) -> None:
    locator = dates.AutoDateLocator(minticks=3, maxticks=9)
    axes.xaxis.set(major_locator=locator, major_formatter=dates.ConciseDateFormatter(locator))


def unavailable(axes: Axes) -> None:
    """Fill a panel that the run's data cannot support."""
    axes.text(0.5, 0.5, "Not available", transform=axes.transAxes, ha="center", va="center")
    axes.grid(False)
    axes.tick_params(length=0, labelbottom=False, labelleft=False)


def label_basis(figure: Figure, facts: Mapping[str, Any]) -> None:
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
def placeholder(reason: str) -> Figure:
    """Draw a stand-in for a figure that the run's data cannot support."""
    figure = Figure(figsize=(WIDTH, 1.3), facecolor="#F4F4F4")
    figure.text(0.5, 0.8, "Not available in this run", ha="center", va="center", fontsize=11, weight="bold")
    figure.text(0.5, 0.6, printable(reason, 100), ha="center", va="top")
    return figure


@styled()
def save(figure: Figure, *paths: StrPath) -> None:
    """Write each path as PDF or PNG, by its suffix. The same figure always gives the same bytes."""
    for points in figure.findobj(Collection):
        if len(points.get_offsets()) > _MOST_VECTOR_POINTS:  # type: ignore[arg-type]
            points.set_rasterized(True)
    # Laid out once for all paths: with a layout engine, each save would draw the figure twice.
    if figure.axes and (engine := figure.get_layout_engine()):
        engine.execute(figure)
    mpl.rcParams["figure.constrained_layout.use"] = False
    figure.set_layout_engine(None)
    for path in paths:
        with atomic(path) as partial:
            is_pdf = partial.suffix == ".pdf"
            blank = ("CreationDate", "Creator", "Producer") if is_pdf else ("Software",)
            figure.savefig(partial, dpi=_RASTER_DPI, metadata=dict.fromkeys(blank))
