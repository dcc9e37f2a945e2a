"""The arguments and settings that the commands which read vendors' files share."""

import argparse
from collections.abc import Mapping
from typing import Any

from dhng.cli.reproduce import read_config
from dhng.errors import InputError
from dhng.settings.config import Config, checked_config
from dhng.settings.market import DATE_ORDERS, RATE_UNITS, SERIES
from dhng.settings.options import FIELDS

# The keys that have a flag of the same name.
_FLAGS = {
    "reading": ("date_order", "encoding", "strike_scale", "quote_date", "as_european"),
    "market": ("calendar", "rate_unit"),
}


def add_reading_arguments(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("reading and checking files")
    repeatable: dict[str, Any] = {"action": "append", "default": []}
    group.add_argument(
        "--date-order",
        choices=DATE_ORDERS,
        help="the order in dates like 04/01/1996 (default: as the file shows)",
    )
    group.add_argument(
        "--encoding",
        metavar="NAME",
        help="the encoding of text that is not Unicode, such as cp932 (default: cp1252)",
    )
    group.add_argument(
        "--column",
        **repeatable,
        metavar="[FIELD=]NAME",
        help="the column or ticker of the series, in a file of several; or an option file's column for a "
        f"field: {', '.join(FIELDS)} (repeatable)",
    )
    group.add_argument("--calendar", metavar="CODE", help="the exchange, such as XNYS, XLON or 24/7")
    group.add_argument(
        "--trust",
        **repeatable,
        metavar="DATE|SERIES",
        help=f"a day or a series ({', '.join(SERIES)}, all) that only looks like an error (repeatable)",
    )
    group.add_argument(
        "--rate-unit", choices=RATE_UNITS, help="percent and decimal are a year (default: as the values show)"
    )
    group.add_argument("--quote-date", metavar="DATE", help="the day of an option file that gives none")
    group.add_argument(
        "--underlying", **repeatable, metavar="SYMBOL", help="whose options to take (repeatable)"
    )
    group.add_argument(
        "--kind",
        **repeatable,
        dest="kinds",
        metavar="KIND=LABEL",
        help="an option file's word for call or put (repeatable)",
    )
    group.add_argument(
        "--strike-scale",
        type=float,
        metavar="N",
        help="divide strikes by N (default: 1 or 1000, as they show)",
    )
    group.add_argument(
        "--as-european", action="store_true", default=None, help="take American options as European"
    )
    group.add_argument(
        "--config", metavar="FILE", help="a workflow config, for its sections reading, selection and market"
    )


def load_config(
    arguments: argparse.Namespace, reads_series: bool = False, selection: Mapping[str, Any] | None = None
) -> Config:
    """Check the config, with the command line's choices on top.

    `arguments.calendar` is left None only if neither states a calendar, so that the data may show it.
    """
    given = read_config(arguments.config)
    selected = {"selection": selection} if selection else {}
    stated = checked_config(given, selected)
    if arguments.calendar is None and "calendar" in (given.get("market") or {}):
        arguments.calendar = stated.market.calendar
    flags = {
        section: {key: value for key in keys if (value := getattr(arguments, key)) is not None}
        for section, keys in _FLAGS.items()
    }
    columns = [pair for pair in arguments.column if "=" in pair or not reads_series]
    flags["reading"] |= {
        "columns": split_pairs("--column", columns),
        "kinds": split_pairs("--kind", arguments.kinds),
        "underlyings": arguments.underlying or stated.reading.underlyings,
    }
    flags["market"]["trust"] = [*stated.market.trust, *arguments.trust]
    # These commands read no predictor, so a file that the config names for one need not be there.
    return checked_config(given, flags, selected, {"predictors": None, "regressions": None})


def series_column(arguments: argparse.Namespace) -> str | None:
    """Return the last --column that maps no field of an option file."""
    return next((name for name in reversed(arguments.column) if "=" not in name), None)


def split_pairs(option: str, pairs: list[str]) -> dict[str, str]:
    for pair in pairs:
        if "=" not in pair:
            raise InputError(f"{option} {pair}: expected a name, an equals sign and a value")
    return {name.strip(): value for name, value in (pair.split("=", 1) for pair in pairs)}
