"""dhng read: a vendor's files as tidy CSV."""

import argparse
from collections.abc import Iterable

import pandas as pd

from dhng.cli.reading import add_reading_arguments, load_config, series_column
from dhng.files import print_frame
from dhng.io.options.tidy import tidy_companion, tidy_quotes
from dhng.io.series import KINDS, tidy_series
from dhng.io.vendors.optionmetrics import COMPANIONS


def configure(parser: argparse.ArgumentParser) -> None:
    kinds = (*KINDS, "options", *COMPANIONS)
    parser.add_argument("kind", choices=kinds, metavar="KIND", help=f"one of {', '.join(kinds)}")
    parser.add_argument("files", nargs="+", metavar="FILE", help="a file or archive, or - for standard input")
    add_reading_arguments(parser)


def run(arguments: argparse.Namespace) -> None:
    kind, paths = arguments.kind, arguments.files
    config = load_config(arguments, reads_series=kind in KINDS)
    reading, market = config.reading, config.daily
    frames: Iterable[pd.DataFrame]
    if kind == "options":
        frames = tidy_quotes(paths, reading, market.profile)
    elif kind in COMPANIONS:
        frames = [tidy_companion(kind, paths, reading, market.profile)]
    else:
        name = series_column(arguments) or market.columns.get(kind, {}).get("value")
        frames = [tidy_series(kind, paths, market, name)]
    for position, frame in enumerate(frames):
        print_frame(frame, header=position == 0, float_format="%.15g")
