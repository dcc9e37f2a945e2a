"""dhng price: European options from a CSV file."""

import argparse
import re
import sys
from typing import Any

import numpy as np
import pandas as pd

from dhng.data.tables import Block, Table, open_table
from dhng.errors import InputError
from dhng.model.parameter_file import FIT_FORMAT, load_parameters, read_document
from dhng.pricing.exact import DEFAULT_PATHS
from dhng.pricing.options import PRICING_METHODS, price_options
from dhng.pricing.quadrature import QUADRATURES

_TERMS = ("spot", "strike", "days", "rate")
_STATE = ("h", "eta")


def configure(parser: argparse.ArgumentParser) -> None:
    parser.epilog = (
        "FILE has the columns kind,spot,strike,days,rate,h,eta and perhaps dividend. days are trading days; "
        "rates are annual, continuous decimals over 252 days; h is tomorrow's physical variance. With a "
        "saved fit, h and eta may be left out. The output adds price and implied_vol."
    )
    parser.add_argument("file", metavar="FILE", help="the options, or - for standard input")
    parser.add_argument("--params", required=True, metavar="FILE", help="parameters in YAML, or a saved fit")
    parser.add_argument("--method", choices=PRICING_METHODS, help="default: dhng, or a saved fit's model")
    parser.add_argument("--date", help="with a saved fit: take h and eta from this day (default: its last)")
    parser.add_argument("--greeks", action="store_true", help="add delta, gamma, dprice_dh and dprice_deta")
    parser.add_argument("--quadrature", choices=QUADRATURES, default="sinh", help="laguerre is the paper's")
    parser.add_argument("--paths", type=int, default=DEFAULT_PATHS, help="of eta, for --method exact")
    parser.add_argument("--seed", type=int, default=0, help="for --method exact")


def run(arguments: argparse.Namespace) -> None:
    table = open_table(arguments.file, having=("kind", *_TERMS))
    block = table.read()
    terms: dict[str, Any] = {"kind": block.text("kind")}
    terms |= {name: block.numbers(name, required=True) for name in _TERMS}
    terms |= {name: block.numbers(name, required=True) for name in _STATE if table.has(name)}
    if table.has("dividend"):
        terms["dividend"] = np.nan_to_num(block.numbers("dividend"))
    model = _model(arguments, table, terms)
    prices = price_options(
        **model | terms,
        greeks=arguments.greeks,
        quadrature=arguments.quadrature,
        paths=arguments.paths,
        seed=arguments.seed,
        labels=pd.Index(block.lines, name=f"{table.name}, {table.unit}"),
    )
    output = _echo(table, block, terms).assign(**{name: prices[name].to_numpy() for name in prices})
    output.to_csv(sys.stdout, index=False, lineterminator="\n")


def _model(arguments: argparse.Namespace, table: Table, terms: dict[str, Any]) -> dict[str, Any]:
    """The parameters, the method, and from a saved fit the state that the file leaves out."""
    if read_document(arguments.params).get("format") != FIT_FORMAT:
        if arguments.date:
            raise InputError("--date needs a saved fit as --params")
        for name in ("h",) if arguments.method == "hng" else _STATE:
            table.label(name)  # refuses a file without it
        return {"parameters": load_parameters(arguments.params), "method": arguments.method or "dhng"}
    from dhng.estimation.result import load

    fit = load(arguments.params)
    state = fit.state(arguments.date)
    if "eta" in terms:
        del state["memory"]
    return state | {"parameters": fit.parameters, "method": fit.pricing_method(arguments.method)}


def _echo(table: Table, block: Block, terms: dict[str, Any]) -> pd.DataFrame:
    """The input's columns. Those that were read are written plainly, and the rest as they came."""
    columns = {}
    for name, key in zip(table.names, table.columns, strict=True):
        if key in terms and key != "kind":
            columns[key] = [repr(value).removesuffix(".0") for value in terms[key].tolist()]
        else:
            texts, codes = block.distinct(key)
            is_padding = re.fullmatch(r"column\d+", name) and not any(map(str.strip, texts))
            if not is_padding:
                columns["kind" if key == "kind" else name] = [texts[code].strip() for code in codes]
    return pd.DataFrame(columns)
