"""The arguments and settings that the commands which read vendors' files share."""

import argparse
import dataclasses
import difflib
from collections.abc import Mapping
from typing import Any, TypeVar

from dhng.checks.units import RATE_UNITS
from dhng.documents import load_document
from dhng.errors import InputError
from dhng.io.formats.tables import DATE_ORDERS
from dhng.io.options.layouts import FIELDS
from dhng.settings.market import PAPER_MARKET, SERIES, MarketProfile, MarketSettings
from dhng.settings.options import ReadingSettings

Settings = TypeVar("Settings")


def add_reading_arguments(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("reading and checking files")
    repeatable: dict[str, Any] = {"action": "append", "default": []}
    group.add_argument(
        "--date-order", choices=DATE_ORDERS, help="of dates like 04/01/1996 (default: as the file shows)"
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
        help=f"a day or a series ({', '.join(SERIES)}, all) that only looks like a slip (repeatable)",
    )
    group.add_argument("--rate-unit", choices=RATE_UNITS, help="of the annual rate (default: as it shows)")
    group.add_argument("--quote-date", metavar="DATE", help="of an option file that gives none")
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
        "--config", metavar="FILE", help="a workflow config, for its sections reading, selection and market"
    )


def load_sections(arguments: argparse.Namespace, reads_series: bool = False) -> dict[str, dict[str, Any]]:
    """The config's sections, with the command line's choices on top."""
    config = load_document(arguments.config) if arguments.config else {}
    names = ("reading", "selection", "market")
    if not all(isinstance(config.get(name) or {}, dict) for name in names):
        raise InputError(f"{arguments.config}: must hold sections of settings, as config/config.yaml does")
    sections = {name: dict(config.get(name) or {}) for name in names}
    reading, market = sections["reading"], sections["market"]
    for section, keys in (
        (reading, ("date_order", "strike_scale", "quote_date")),
        (market, ("calendar", "rate_unit")),
    ):
        section |= {key: value for key in keys if (value := getattr(arguments, key)) is not None}
    if "quote_date" in reading:
        reading["quote_date"] = str(reading["quote_date"] or "")
    if arguments.underlying:
        reading["underlyings"] = arguments.underlying
    if arguments.trust:
        market["trust"] = [*market_settings(sections).trust, *arguments.trust]
    fields = [pair for pair in arguments.column if "=" in pair]
    for key, flag, pairs in (("columns", "--column", fields), ("kinds", "--kind", arguments.kinds)):
        if pairs:
            given = getattr(build_settings(ReadingSettings, "reading", reading), key)
            reading[key] = {**given, **split_pairs(flag, pairs)}
    if len(fields) < len(arguments.column) and not reads_series:
        split_pairs("--column", arguments.column)  # to refuse the one that names no field
    return sections


def series_column(arguments: argparse.Namespace) -> str | None:
    """The last --column that maps no field of an option file."""
    return next((name for name in reversed(arguments.column) if "=" not in name), None)


def market_settings(sections: Mapping[str, Mapping[str, Any]]) -> MarketSettings:
    """From the sections that `load_sections` gives."""
    market = sections["market"]
    of_profile = {key: value for key, value in market.items() if key in vars(PAPER_MARKET)}
    own = {key: value for key, value in market.items() if key not in of_profile}
    return dataclasses.replace(
        build_settings(MarketSettings, "market", own),
        profile=build_settings(MarketProfile, "market", of_profile),
        date_order=sections["reading"].get("date_order", "auto"),
    )


def split_pairs(option: str, pairs: list[str]) -> dict[str, str]:
    for pair in pairs:
        if "=" not in pair:
            raise InputError(f"{option} {pair}: expected a name, an equals sign and a value")
    return {name.strip(): value for name, value in (pair.split("=", 1) for pair in pairs)}


def build_settings(kind: type[Settings], section: str, values: Mapping[str, Any]) -> Settings:
    """Settings from a config section, whose keys and types must be those of the defaults."""
    defaults = dataclasses.asdict(kind())  # type: ignore[call-overload]
    for key, value in values.items():
        if key not in defaults:
            near = difflib.get_close_matches(str(key), defaults, n=1)
            raise InputError(f"unknown key {section}.{key}" + (f", did you mean {near[0]}?" if near else ""))
        default = defaults[key]
        types: Any = {float: (int, float), tuple: list}.get(type(default), type(default))
        if key not in ("strike_scale", "splice") and not isinstance(value, types):
            raise InputError(f"{section}.{key} must be of the same kind as {default!r}, not {value!r}")
    return kind(**values)
