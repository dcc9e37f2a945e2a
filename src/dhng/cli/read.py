"""dhng read: a vendor's files as tidy CSV."""

import argparse
from collections.abc import Iterable

import pandas as pd

from dhng.cli.reading import add_reading_arguments, load_config, series_column
from dhng.files import print_frame
from dhng.io.daily.choice import ROLES_OF_KIND, tidy_series
from dhng.io.options.tidy import tidy_companion, tidy_quotes
from dhng.io.vendors.optionmetrics import COMPANIONS


def configure(parser: argparse.ArgumentParser) -> None:
    kinds = (*ROLES_OF_KIND, "options", *COMPANIONS)
    parser.add_argument("kind", choices=kinds, metavar="KIND", help=f"one of {', '.join(kinds)}")
    parser.add_argument("files", nargs="+", metavar="FILE", help="a file or archive, or - for standard input")
    add_reading_arguments(parser)


def run(arguments: argparse.Namespace) -> None:
    kind = arguments.kind
    paths = arguments.files
    config = load_config(arguments, reads_series=kind in ROLES_OF_KIND)
    frames: Iterable[pd.DataFrame]
    if kind == "options":
        frames = tidy_quotes(paths, config)
    elif kind in COMPANIONS:
        frames = [tidy_companion(kind, paths, config)]
    else:
        name = series_column(arguments) or config.market.columns.get(kind, {}).get("value")
        frames = [tidy_series(kind, paths, config, name)]
    for position, frame in enumerate(frames):
        print_frame(frame, header=position == 0, float_format="%.15g")
