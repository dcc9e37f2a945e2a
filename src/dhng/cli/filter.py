"""dhng filter: h and eta at given parameters, or a saved fit brought up to date."""

import argparse
import sys
from dataclasses import asdict
from typing import Any

from dhng.cli.observations import (
    add_arguments,
    given_settings,
    naming_files,
    read_observations,
    write_outputs,
)
from dhng.errors import InputError
from dhng.estimation import api
from dhng.estimation.results.fit import Fit, load
from dhng.files import print_frame
from dhng.model.parameter_file import FIT_FORMAT, load_error_parameters, load_parameters, read_document
from dhng.model.published import PUBLISHED_NAMES


def configure(parser: argparse.ArgumentParser) -> None:
    parser.epilog = "The daily series go to standard output as CSV, and the summary to standard error."
    parser.add_argument(
        "--params",
        required=True,
        metavar="FILE|NAME",
        help=f"parameters in YAML, with sigma_e and rho; a published set ({', '.join(PUBLISHED_NAMES)}); "
        "or a saved fit, which goes on from its last day",
    )
    parser.add_argument("--restart", action="store_true", help="filter afresh with a saved fit's parameters")
    parser.add_argument(
        "--fitted", action="store_true", help="print each price's market and model volatility"
    )
    add_arguments(parser)


def run(arguments: argparse.Namespace) -> None:
    settings = given_settings(arguments)
    is_fit = read_document(arguments.params).get("format") == FIT_FORMAT
    with naming_files(arguments):
        result = (_from_fit if is_fit else _from_parameters)(arguments, settings)
    write_outputs(arguments, result)
    print(result.summary(), file=sys.stderr)
    print_frame(result.fitted if arguments.fitted else result.filtered.reset_index())


def _from_parameters(arguments: argparse.Namespace, settings: dict[str, Any]) -> Fit:
    parameters = load_parameters(arguments.params)
    data = read_observations(arguments, use_vix=arguments.model != "hng")
    if data.keys() & {"vix", "options"}:
        data["sigma_e"], data["rho"] = load_error_parameters(arguments.params)
    return api.filter(parameters, **data, model=arguments.model, **settings)


def _from_fit(arguments: argparse.Namespace, settings: dict[str, Any]) -> Fit:
    fit = load(arguments.params)
    data = read_observations(arguments, use_vix=fit.target == "vix")
    if not arguments.restart:
        is_other_selection = data.pop("select", fit.history.selects) != fit.history.selects
        if settings or is_other_selection or arguments.model not in (None, fit.model.method):
            raise InputError(
                "a saved fit goes on with its own model and settings; add --restart to change them"
            )
        return fit.update(**data)
    model = fit.model
    if fit.target != "returns":
        data |= {"sigma_e": model.sigma_e, "rho": model.rho}
    own = asdict(model.settings)
    if own["first_eta"] == "estimated":
        own["first_eta"] = model.first_eta or "zeta"
    own["errors"] = model.error_law.with_values({})
    own["closed_day_weight"] = model.closed_day_weight
    own["fixed"] = {}
    data.setdefault("select", fit.history.selects)
    if fit.history.calendar and not data.get("calendar"):
        data["calendar"] = fit.history.calendar.code
    settings = own | settings
    return api.filter(model.parameters, **data, model=arguments.model or model.method, **settings)
