"""dhng price: European options from a CSV file."""

from __future__ import annotations

import argparse
import re
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from dhng.calendar import Calendar
from dhng.checks.dates import as_dates
from dhng.checks.findings import notify
from dhng.checks.quote_terms import match_columns
from dhng.cli.reading import add_reading_arguments, load_config
from dhng.cli.state import add_state_arguments, announce
from dhng.errors import InputError
from dhng.estimation.results.book import book_terms, price_book, states_by_row
from dhng.files import print_frame
from dhng.io.formats.opening import open_table
from dhng.io.formats.table import Block
from dhng.io.options.tidy import read_chain
from dhng.messages import say
from dhng.model.limits import H_UNITS, MAX_EXACT_PATHS, whole_number
from dhng.model.parameter_file import FIT_FORMAT, load_parameters, read_document
from dhng.model.parameters import Parameters
from dhng.model.published import PUBLISHED_NAMES
from dhng.model.state import State
from dhng.pricing.exact import DEFAULT_PATHS
from dhng.pricing.options import PRICING_METHODS, price_options
from dhng.pricing.quadrature import QUADRATURES
from dhng.settings.config import Config

if TYPE_CHECKING:
    from dhng.estimation.results.fit import Fit

_STATE = ("h", "eta")
_NUMBERS = ("spot", "strike", "days", "rate", "dividend", "forward", "discount", *_STATE)


def configure(parser: argparse.ArgumentParser) -> None:
    parser.epilog = (
        "FILE has the columns kind, spot, strike, rate, h, eta and perhaps dividend, and either days or date "
        "and expiry. days are trading days; rates are annual, continuous decimals; h is tomorrow's physical "
        "variance. With a saved fit, the rate, h and eta may be left out: they are then the fit's on each "
        "row's date, at the state that agrees with that day's prices. What dhng read options, dhng select "
        "and dhng smile print is priced as it is, with its own forwards. The output adds price and "
        "implied_vol, and the date, days, rate and forward that were used."
    )
    parser.add_argument("file", metavar="FILE", help="the options, or - for standard input")
    parser.add_argument(
        "--params",
        required=True,
        metavar="FILE",
        help=f"parameters in YAML, a saved fit, or a published set: {', '.join(PUBLISHED_NAMES)}",
    )
    parser.add_argument(
        "--method", choices=PRICING_METHODS, help="default: the accurate price; dhng is the paper's formula"
    )
    parser.add_argument(
        "--date",
        help="the day of a saved fit's state, and of a file without dates (default: each row's own, "
        "or else the fit's last)",
    )
    state = add_state_arguments(
        parser, "price at the state that fits the saved fit's own prices, and show it"
    )
    state.add_argument("--quotes", metavar="FILE", help="price at the h and eta that best fit these quotes")
    parser.add_argument(
        "--dividend", type=float, help="an annual decimal, for rows that have no other source"
    )
    parser.add_argument("--h-unit", choices=H_UNITS, help="the unit of the column h (default: daily)")
    parser.add_argument(
        "--greeks",
        action="store_true",
        help="add delta, gamma, dprice_dh, dprice_deta, hedge_ratio, vega, theta and rho",
    )
    parser.add_argument("--quadrature", choices=QUADRATURES, default="sinh", help="laguerre is the paper's")
    parser.add_argument(
        "--paths", type=int, default=DEFAULT_PATHS, help="the paths of eta behind a simulated price"
    )
    parser.add_argument("--seed", type=int, default=0, help="the seed of a simulated price")
    add_reading_arguments(parser)


def run(arguments: argparse.Namespace) -> None:
    whole_number("--paths", arguments.paths, 1, MAX_EXACT_PATHS)
    config = load_config(arguments)
    table = open_table(arguments.file, config, having=("kind", "strike"))
    block = table.read()
    matched = match_columns(table.names, ("kind", "date", "expiry", *_NUMBERS), table)
    columns = {field: str(name) for field, name in matched.items()}
    states = {name: block.numbers(columns[name], required=True) for name in _STATE if name in columns}
    fit = _saved_fit(arguments, table.name, states)
    parameters = fit.parameters if fit else load_parameters(arguments.params)
    options = {
        "method": fit.pricing_method(arguments.method, arguments.quadrature) if fit else arguments.method,
        "greeks": arguments.greeks,
        "quadrature": arguments.quadrature,
        "paths": arguments.paths,
        "seed": arguments.seed,
        "h_unit": arguments.h_unit if "h" in states else "daily",
    }

    dates = None
    rates = None
    if fit:
        dates = _stated_dates(block, columns)
        chosen = _chosen_state(fit, arguments, config, dates)
        if dates is None:
            dates = pd.Series([chosen.date if chosen else fit.day()] * len(block))
        rates = fit.filtered["rate"].reindex(np.unique(dates), method="nearest")
        if states.keys() != set(_STATE):
            states = _fits_states(fit, dates, chosen, arguments, has_eta="eta" in states) | states

    output = _echo(block, columns)
    if _has_own_forwards(block, columns):
        calendar = _calendar(fit, arguments, config)
        day = dates.iloc[0] if dates is not None else _stated_day(arguments)
        terms = book_terms(
            table,
            rates,
            calendar,
            parameters.year_days,
            dividend=arguments.dividend,
            date=day,
            name=table.name,
        )
        prices = price_book(parameters, terms, states, **options)
        if terms["date"].isna().all():
            prices = prices.drop(columns="date")
        if not table.has("price", "implied_vol"):  # so these are the market's, and not an earlier run's
            output = output.rename(columns={name: f"market_{name}" for name in ("price", "implied_vol")})
    else:
        prices = _price_on_spot(
            parameters, block, columns, dates, rates, arguments.dividend or 0.0, states | options
        )
    print_frame(output.assign(**{name: prices[name].to_numpy() for name in prices}))


def _saved_fit(arguments: argparse.Namespace, name: str, states: Mapping[str, Any]) -> Fit | None:
    """Open --params if it is a saved fit, and check that the state is set once: by the file or by the fit."""
    flags = [f"--{flag}" for flag in ("vix", "quotes") if getattr(arguments, flag) is not None]
    flags += [f"--{flag}" for flag in ("calibrate", "filtered") if getattr(arguments, flag)]
    if read_document(arguments.params).get("format") != FIT_FORMAT:
        if flags:
            raise InputError(f"{flags[0]} needs a saved fit as --params")
        for needed in ("h",) if arguments.method == "hng" else _STATE:
            if needed not in states:
                raise InputError(f"{name}: has no column {needed}; add it, or give a saved fit as --params")
        return None
    if flags and states:
        raise InputError(f"{name}: has its own h or eta, which {flags[0]} would set; drop one or the other")
    from dhng.estimation.results.fit import load  # slow to import

    fit = load(arguments.params)
    if fit.simulated:
        notify(f"{arguments.params}: was fitted to simulated data")
    return fit


def _calendar(fit: Fit | None, arguments: argparse.Namespace, config: Config) -> Calendar | None:
    """Return the calendar that was stated, or else the fit's, or else New York's."""
    return fit.calendar if fit and not arguments.calendar else config.market.exchange


def _stated_day(arguments: argparse.Namespace) -> pd.Timestamp | None:
    return as_dates(pd.Index([arguments.date]), "--date")[0] if arguments.date else None


def _chosen_state(
    fit: Fit, arguments: argparse.Namespace, config: Config, dates: pd.Series | None
) -> State | None:
    """Return the one state that the flags choose for all rows, if they choose one."""
    if arguments.vix is not None or arguments.quotes is not None or arguments.calibrate:
        quotes = None
        if arguments.quotes is not None:
            quotes = read_chain([arguments.quotes], config, _calendar(fit, arguments, config))
        state = fit.calibrate(arguments.vix, quotes, arguments.date or _only_day(dates, arguments.file))
        announce(state, fit.state(state.date))
    elif arguments.date:
        state = fit.state(arguments.date) if arguments.filtered else fit.pricing_state(arguments.date)
    else:
        return None
    if dates is not None and (dates != state.date).any():
        say(f"the rows keep their own dates, but all are priced at the state of {state.date:%Y-%m-%d}")
    return state


def _stated_dates(block: Block, columns: Mapping[str, str]) -> pd.Series | None:
    if "date" not in columns:
        return None
    return pd.Series(block.dates(columns["date"], required=True).astype("datetime64[ns]"))


def _only_day(dates: pd.Series | None, name: str) -> pd.Timestamp | None:
    """Return the day on which to calibrate for a file with these dates."""
    if dates is None:
        return None
    if dates.nunique() > 1:
        raise InputError(f"{name}: has several dates, but one state is calibrated; give its day as --date")
    return dates.iloc[0]


def _fits_states(
    fit: Fit, dates: pd.Series, chosen: State | None, arguments: argparse.Namespace, has_eta: bool
) -> dict[str, Any]:
    if chosen is not None:
        states = states_by_row(dates, lambda _: chosen)
    else:
        states = states_by_row(dates, fit.state if arguments.filtered else fit.pricing_state)
    if has_eta:  # an ARMA's memory goes with the fit's own eta
        states.pop("memory", None)
    return states


def _has_own_forwards(block: Block, columns: Mapping[str, str]) -> bool:
    """Return True for a book, and False for the plain layout of spot, days and rate."""
    if "expiry" in columns or "discount" in columns:
        return True
    # The forward that an earlier run added must not override a spot that was changed since.
    is_earlier_output = block.table.has("spot", "price", "implied_vol")
    return "forward" in columns and not is_earlier_output


def _price_on_spot(
    parameters: Parameters,
    block: Block,
    columns: Mapping[str, str],
    dates: pd.Series | None,
    rates: pd.Series | None,
    default_dividend: float,
    options: Mapping[str, Any],
) -> pd.DataFrame:
    """Price the plain layout. With a saved fit, there are `dates` and their `rates`."""
    table = block.table
    spot, strike, days = (
        block.numbers(columns.get(name, name), required=True) for name in ("spot", "strike", "days")
    )
    used: dict[str, Any] = {} if dates is None else {"date": dates.to_numpy()}
    if rates is None or "rate" in columns:
        rate = block.numbers("rate", required=True)
    else:
        rate = rates[dates].to_numpy()
        used["rate"] = rate
    dividend: Any = default_dividend
    if "dividend" in columns:
        dividend = np.nan_to_num(block.numbers(columns["dividend"], percent=0.01), nan=default_dividend)
    prices = price_options(
        parameters,
        block.text(columns["kind"]),
        spot=spot,
        strike=strike,
        days=days,
        rate=rate,
        dividend=dividend,
        market_rate=0.0 if rates is None else rates.max(),
        labels=pd.Index(block.lines, name=f"{table.name}, {table.unit}"),
        **options,
    )
    return prices.assign(**used, forward=spot * np.exp((rate - dividend) * days / parameters.year_days))


def _echo(block: Block, columns: Mapping[str, str]) -> pd.DataFrame:
    """Return the input's columns. Those that were read are written plainly, and the rest as they came."""
    table = block.table
    fields = {name: field for field, name in columns.items()}
    echoed = []
    for name, label in zip(table.names, table.labels, strict=True):
        field = fields.get(name)
        if field in _NUMBERS:
            numbers = block.numbers(label, percent=0.01 if field in ("rate", "dividend") else None)
            cells = ["" if np.isnan(value) else repr(value).removesuffix(".0") for value in numbers.tolist()]
        else:
            cells = block.written(label)
        if any(cells) or not re.fullmatch(r"column\d+", name):  # a blank, nameless column is padding
            echoed.append(pd.Series(cells, name=field or name))
    return pd.concat(echoed, axis=1)
