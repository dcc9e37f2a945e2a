"""dhng price: European options from a CSV file."""

import argparse
import re
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from dhng.checks.findings import notify
from dhng.checks.quote_terms import match_columns
from dhng.cli.state import add_state_arguments, announced
from dhng.errors import InputError
from dhng.files import print_frame
from dhng.io.formats.opening import open_table
from dhng.io.formats.table import Block, Table
from dhng.model.limits import MAX_EXACT_PATHS, whole_number
from dhng.model.parameter_file import FIT_FORMAT, load_parameters, read_document
from dhng.model.published import PUBLISHED_NAMES
from dhng.pricing.exact import DEFAULT_PATHS
from dhng.pricing.options import PRICING_METHODS, price_options
from dhng.pricing.quadrature import QUADRATURES
from dhng.pricing.terms import H_UNITS

_TERMS = ("spot", "strike", "days", "rate")
_PANEL_TERMS = ("forward", "strike", "days", "discount")  # as `dhng select` and `dhng smile` print them
_STATE = ("h", "eta")


def configure(parser: argparse.ArgumentParser) -> None:
    parser.epilog = (
        "FILE has the columns kind,spot,strike,days,rate,h,eta and perhaps dividend. days are trading days; "
        "rates are annual, continuous decimals; h is tomorrow's physical variance. With a "
        "saved fit, h and eta may be left out. forward and discount, as dhng select and dhng smile print "
        "them, can stand for spot, rate and dividend. The output adds price and implied_vol."
    )
    parser.add_argument("file", metavar="FILE", help="the options, or - for standard input")
    parser.add_argument(
        "--params",
        required=True,
        metavar="FILE",
        help=f"parameters in YAML, a saved fit, or a published set: {', '.join(PUBLISHED_NAMES)}",
    )
    parser.add_argument("--method", choices=PRICING_METHODS, help="default: dhng, or a saved fit's model")
    parser.add_argument("--date", help="with a saved fit: take h and eta from this day (default: its last)")
    state = add_state_arguments(parser, "price at the state that fits the saved fit's own prices of that day")
    state.add_argument("--quotes", metavar="FILE", help="price at the h and eta that best fit these quotes")
    parser.add_argument("--h-unit", choices=H_UNITS, help="of the column h (default: daily)")
    parser.add_argument(
        "--greeks", action="store_true", help="add delta, gamma, dprice_dh, dprice_deta and hedge_ratio"
    )
    parser.add_argument("--quadrature", choices=QUADRATURES, default="sinh", help="laguerre is the paper's")
    parser.add_argument("--paths", type=int, default=DEFAULT_PATHS, help="of eta, for --method exact")
    parser.add_argument("--seed", type=int, default=0, help="for --method exact")


def run(arguments: argparse.Namespace) -> None:
    whole_number("--paths", arguments.paths, 1, MAX_EXACT_PATHS)
    table = open_table(arguments.file, having=("kind", "strike", "days"))
    is_panel = not table.has("rate") and table.has(*_PANEL_TERMS)
    block = table.read()
    given = _numbers(table, block, _PANEL_TERMS if is_panel else _TERMS)
    model = _model(arguments, table, block, given)
    terms = _from_forwards(given, block, model["parameters"].year_days) if is_panel else given
    prices = price_options(
        **model | terms,
        kind=block.text("kind"),
        greeks=arguments.greeks,
        quadrature=arguments.quadrature,
        paths=arguments.paths,
        seed=arguments.seed,
        labels=pd.Index(block.lines, name=f"{table.name}, {table.unit}"),
        h_unit=arguments.h_unit if "h" in given else None,
    )
    output = _echo(table, block, given)
    if is_panel:
        if "price" not in output:  # so the file's volatility is the market's, and not an earlier run's
            output = output.rename(columns={"implied_vol": "market_implied_vol"})
        if arguments.greeks:
            per_spot = terms["spot"] / block.numbers("spot") if table.has("spot") else np.nan
            per_spot = np.where(np.isnan(per_spot), 1, per_spot)
            for name, power in (("delta", 1), ("gamma", 2), ("hedge_ratio", 1)):
                prices[name] *= per_spot**power
    print_frame(output.assign(**{name: prices[name].to_numpy() for name in prices}))


def _numbers(table: Table, block: Block, needed: tuple[str, ...]) -> dict[str, Any]:
    optional = (*_STATE, "dividend") if needed == _TERMS else _STATE
    columns = match_columns(table.names, ("kind", *needed, *optional), table)
    numbers = {name: block.numbers(name, required=True) for name in needed}
    numbers |= {name: block.numbers(name, required=True) for name in _STATE if name in columns}
    if "dividend" in columns:
        numbers["dividend"] = np.nan_to_num(block.numbers(str(columns["dividend"]), percent=0.01))
    elif needed == _TERMS and table.has("forward"):
        notify(f"{table.name}: the column forward is ignored beside rate; give the yield as dividend")
    return numbers


def _from_forwards(given: Mapping[str, Any], block: Block, year_days: int) -> dict[str, Any]:
    """Restate the options on an index without dividends, which has the same forward."""
    for name in ("forward", "discount", "days"):
        block.refuse(given[name] <= 0, None, f"{name} must be positive")
    terms = {name: values for name, values in given.items() if name not in ("forward", "discount")}
    rate = -np.log(given["discount"]) * year_days / given["days"]
    return terms | {"spot": given["forward"] * given["discount"], "rate": rate}


def _model(
    arguments: argparse.Namespace, table: Table, block: Block, given: Mapping[str, Any]
) -> dict[str, Any]:
    """Load the parameters, the method, and from a saved fit the state that the file leaves out."""
    flags = [f"--{name}" for name in ("vix", "quotes") if getattr(arguments, name) is not None]
    flags += ["--calibrate"] * arguments.calibrate
    if flags and given.keys() & set(_STATE):
        raise InputError(
            f"{table.name}: has its own h or eta, which {flags[0]} would set; drop one or the other"
        )
    if read_document(arguments.params).get("format") != FIT_FORMAT:
        if flags or arguments.date:
            raise InputError(f"{flags[0] if flags else '--date'} needs a saved fit as --params")
        for name in ("h",) if arguments.method == "hng" else _STATE:
            if name not in given:
                raise InputError(
                    f"{table.name}: has no column {name}; add it, or give a saved fit as --params"
                )
        return {"parameters": load_parameters(arguments.params), "method": arguments.method or "dhng"}
    from dhng.estimation.results.fit import load
    from dhng.io.options.tidy import read_chain

    fit = load(arguments.params)
    state = fit.state(arguments.date)
    if flags:
        quotes = None if arguments.quotes is None else read_chain([arguments.quotes])
        state = announced(fit.calibrate(arguments.vix, quotes, arguments.date), state)
    if fit.simulated:
        notify(f"{arguments.params}: was fitted to simulated data")
    if "eta" in given:
        del state["memory"]
    last = f"{fit.filtered.index[-1]:%Y-%m-%d}"
    if "h" not in given and not arguments.date and table.has("date") and set(block.text("date")) != {last}:
        notify(
            f"{table.name}: the column date is ignored; h and eta are of {last} unless --date says otherwise"
        )
    return state | {"parameters": fit.parameters, "method": fit.pricing_method(arguments.method)}


def _echo(table: Table, block: Block, given: Mapping[str, Any]) -> pd.DataFrame:
    """Return the input's columns. Those that were read are written plainly, and the rest as they came."""
    columns = []
    for position, (name, key) in enumerate(zip(table.names, table.columns, strict=True)):
        if key in given:
            cells = [repr(value).removesuffix(".0") for value in given[key].tolist()]
        else:
            cells = block.written(table.labels[position])
        if any(cells) or not re.fullmatch(r"column\d+", name):  # a blank, nameless column is padding
            columns.append(pd.Series(cells, name=key if key in given or key == "kind" else name))
    return pd.concat(columns, axis=1)
