"""The data arguments and outputs that `dhng fit` and `dhng filter` share."""

import argparse
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

import pandas as pd

from dhng.calendar import Calendar
from dhng.checks.alignment import HORIZONS
from dhng.checks.column import Column
from dhng.checks.dates import as_dates
from dhng.checks.sessions import infer_calendar
from dhng.cli.figure import add_plot_argument, check_figure_name, save_figure
from dhng.cli.reading import add_reading_arguments, load_config, series_column, split_pairs
from dhng.errors import DataWarning, Finding, InputError
from dhng.estimation.results.fit import Fit
from dhng.io.catalogue import Catalogue
from dhng.io.daily.choice import ROLES_OF_KIND, read_column
from dhng.io.market import build_market
from dhng.io.market_frame import for_fitting
from dhng.io.options.tidy import read_chain
from dhng.labels import mark_simulated
from dhng.model.parameters import METHODS
from dhng.pricing.vix import LONGEST_HORIZON
from dhng.settings.config import Config
from dhng.settings.estimation import Settings
from dhng.settings.market import MarketSettings
from dhng.settings.section import choices

_CHOSEN = {
    "first_variance": "the variance on the first day",
    "score": "how a day's pricing errors are weighted",
    "quadrature": "the rule that integrates option prices",
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    index = parser.add_argument_group("the index (one of these)").add_mutually_exclusive_group(required=True)
    index.add_argument("--prices", metavar="FILE", help="daily closes, best with dividends reinvested")
    index.add_argument("--returns", metavar="FILE", help="daily log returns, or a CRSP index file")
    index.add_argument("--data", metavar="DIR", help="the workflow's data folder: index, rate and VIX")
    data = parser.add_argument_group("other data")
    derivative = data.add_mutually_exclusive_group()
    derivative.add_argument(
        "--vix", action="append", metavar="FILE", help="a volatility index; repeat it for several horizons"
    )
    derivative.add_argument(
        "--options", action="extend", nargs="+", metavar="FILE", help="option quotes, in any layout"
    )
    data.add_argument("--rate", metavar="FILE|NUMBER", help="a file in percent a year, or 0.03, or 3%%")
    data.add_argument(
        "--vix-column", action="append", metavar="NAME", help="the column of the --vix file (repeatable)"
    )
    data.add_argument("--rate-column", metavar="NAME", help="the column of the --rate file")
    either = argparse.BooleanOptionalAction
    data.add_argument("--percent", action=either, help="whether --returns are in percent")
    data.add_argument("--simple", action=either, help="whether --returns are simple ones rather than logs")
    data.add_argument(
        "--select", action=either, help="whether raw chains pass through the paper's selection (the default)"
    )
    data.add_argument("--start", metavar="DATE", help="the first day to use")
    data.add_argument("--end", metavar="DATE", help="the last day to use")
    add_reading_arguments(parser)
    model = parser.add_argument_group("the model")
    model.add_argument("--model", choices=METHODS, help="default: dhng, or hng for returns alone")
    model.add_argument(
        "--vix-horizon",
        action="append",
        type=int,
        metavar="DAYS",
        help=f"the trading days that each index covers, up to {LONGEST_HORIZON} (default: 21, or "
        "as a name such as VIX3M says)",
    )
    model.add_argument(
        "--first-eta",
        metavar="ETA",
        help="eta on the first day that has prices: estimated (a fit's default), zeta for exp(zeta), "
        "or a number",
    )
    model.add_argument(
        "--errors",
        metavar="LAW",
        help="the law of the pricing errors: normal (the default), student, or FILE.py:CLASS for your own",
    )
    model.add_argument(
        "--closed-day-weight",
        metavar="WEIGHT",
        help="a closed day's share of a session's variance in the volatility index: a number (default: 1), "
        "or estimated",
    )
    model.add_argument(
        "--fixed", action="append", metavar="NAME=VALUE", help="hold a parameter, as in gamma=0 (repeatable)"
    )
    for name, meaning in _CHOSEN.items():
        model.add_argument(f"--{name.replace('_', '-')}", choices=choices(Settings, name), help=meaning)
    output = parser.add_argument_group("output")
    output.add_argument("--save", metavar="FILE", help="write the fit as JSON")
    add_plot_argument(output)


def given_settings(arguments: argparse.Namespace, *more: str) -> dict[str, Any]:
    """Return the settings given as flags. A bad one is refused before any file is read."""
    names = ("first_eta", "errors", "closed_day_weight", *_CHOSEN, *more)
    values = {name: getattr(arguments, name) for name in names}
    if arguments.fixed:
        values["fixed"] = split_pairs("--fixed", arguments.fixed)
    horizons = arguments.vix_horizon or []
    for horizon in horizons:
        Settings(vix_horizon=horizon)
    if len(horizons) == 1:
        values["vix_horizon"] = horizons[0]
    given = {name: value for name, value in values.items() if value is not None}
    settings = Settings(**given)
    return {name: getattr(settings, name) for name in given}


def read_observations(arguments: argparse.Namespace, use_vix: bool) -> dict[str, Any]:
    """Read the keywords of `dhng.fit`. `use_vix` takes a data folder's VIX, if no other price is given."""
    check_figure_name(arguments.plot)
    config = load_config(arguments, reads_series=not arguments.data)
    settings = config.market
    start, end = (
        day and as_dates(pd.Index([day]), flag)[0]
        for flag, day in (("--start", arguments.start), ("--end", arguments.end))
    )
    data: dict[str, Any] = {name: getattr(arguments, name) for name in ("percent", "simple")}
    data |= {"calendar": arguments.calendar, "trust": settings.trust}
    data["rate_unit"] = settings.rate_unit
    closes = None
    calendar = None
    if settings.constant_rate is not None:
        data |= {"rate": settings.constant_rate, "rate_unit": "decimal"}
    if arguments.data:
        use_vix = use_vix and not (arguments.vix or arguments.options)
        first, last = (day and f"{day:%Y-%m-%d}" for day in (start, end))
        market = build_market(Catalogue(arguments.data, config), first, last, use_vix, wants_latest=True)
        frame = mark_simulated(market.frame) if market.summary["basis"] == "simulated" else market.frame
        data = _of_market(frame, settings)
        closes = frame["close"]
    else:
        name = "prices" if arguments.prices else "returns"
        roles = ("total_return_index", "close") if arguments.prices else ("total_return", "price_return")
        _, column = read_column(getattr(arguments, name), roles, series_column(arguments), "column", config)
        data[name] = column.between(start, end, eve=name == "prices")
        if column.between(start, end).values.empty:
            first, last = column.values.index[[0, -1]].strftime("%Y-%m-%d")
            column.refuse("no_overlap", f"runs from {first} to {last}, so has no days from --start to --end")
        if arguments.options and not arguments.calendar:
            calendar = infer_calendar(column.values.dropna(), thorough=True) or Calendar("24/5")
    if arguments.vix:
        data["vix"] = _read_indices(arguments, config)
    if arguments.options:
        options = read_chain(arguments.options, config, calendar)
        if closes is not None:
            options["index_close"] = closes.reindex(options["date"]).to_numpy()
        data["options"] = options[options["date"].between(start or pd.Timestamp.min, end or pd.Timestamp.max)]
    if arguments.select is not None:
        data["select"] = arguments.select
    if arguments.rate:
        data |= {
            "rate": _read_rate(arguments, config),
            "rate_unit": "decimal" if arguments.rate.endswith("%") else settings.rate_unit,
        }
    return data


@contextmanager
def naming_files(arguments: argparse.Namespace) -> Iterator[None]:
    """Name the file in a finding whose source is one of the library's arguments."""
    sources = {name: " and ".join(getattr(arguments, name) or ()) for name in ("vix", "options")}
    sources["returns"] = arguments.returns or arguments.prices

    def named(found: InputError | DataWarning) -> Finding:
        if (name := found.finding.source) not in sources:
            return found.finding
        return replace(found.finding, source=sources[name] or arguments.data or name, entry_point="flag")

    def show_named(message: Any, *rest: Any, **more: Any) -> None:
        show(DataWarning(named(message)) if isinstance(message, DataWarning) else message, *rest, **more)

    show = warnings.showwarning
    warnings.showwarning = show_named
    try:
        yield
    except InputError as error:
        raise InputError(named(error)) from None
    finally:
        warnings.showwarning = show


def write_outputs(arguments: argparse.Namespace, fit: Fit) -> None:
    if arguments.save:
        fit.save(arguments.save)
    if arguments.plot:
        save_figure(arguments.plot, fit.plot)


def _of_market(market: pd.DataFrame, settings: MarketSettings) -> dict[str, Any]:
    """Turn a market into keywords. Its series have passed their checks already."""
    data: dict[str, Any] = dict(for_fitting(market).drop(columns="close").items())
    data |= {"percent": False, "rate_unit": "decimal", "calendar": settings.calendar}
    return data | {"trust": [*settings.trust, "index", "rate", *market.filter(["vix"])]}


def _read_indices(arguments: argparse.Namespace, config: Config) -> dict[str | int, Column]:
    """Read the volatility indices, keyed by the name or the number that gives each one's horizon."""
    paths = arguments.vix
    names = arguments.vix_column or [None]
    horizons = arguments.vix_horizon
    count = max(len(paths), len(names))
    if not {len(paths), len(names)} <= {1, count} or (horizons and len(horizons) != count):
        raise InputError("give --vix-column and --vix-horizon once for each volatility index, or not at all")
    indices: dict[str | int, Column] = {}
    for position in range(count):
        path = paths[position % len(paths)]
        name = names[position % len(names)]
        role, column = read_column(path, ROLES_OF_KIND["vix"], name, "vix_column", config)
        label = horizons[position] if horizons else role
        if count > 1 and (label in indices or not (horizons or role in HORIZONS)):
            raise InputError(
                f"{path}: has no horizon of its own; give a different --vix-horizon for each index"
            )
        indices[label] = column
    return indices


def _read_rate(arguments: argparse.Namespace, config: Config) -> float | Column:
    try:
        return float(arguments.rate.removesuffix("%")) / (100 if arguments.rate.endswith("%") else 1)
    except ValueError:
        return read_column(
            arguments.rate, ROLES_OF_KIND["rate"], arguments.rate_column, "rate_column", config
        )[1]
