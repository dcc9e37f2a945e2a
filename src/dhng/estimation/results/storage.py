"""The JSON format of a saved fit.

Version 2 added `first_eta`, `simulated`, four settings, and the estimation's `free_parameters`, `covariance`
and `hac_lags`. Each defaults to what version 1 meant, but for the count, which follows from the model.
Version 3 added the estimation's `note`, the parameter `year_days` where it is not 252, and the prices'
`years` where they are not the model's own.
"""

import json
from collections.abc import Mapping
from dataclasses import asdict
from typing import Any

import numpy as np
import pandas as pd

from dhng import __version__
from dhng.errors import InputError
from dhng.estimation.engine.coordinates import Coordinates
from dhng.estimation.engine.filter import Model
from dhng.estimation.engine.history import History
from dhng.estimation.engine.likelihood import Estimation
from dhng.files import StrPath, write_text
from dhng.model.parameter_file import FIT_FORMAT, FIT_FORMAT_VERSION, parameters_from_mapping, read_document
from dhng.settings.estimation import Settings


def write_fit(path: StrPath, fields: Mapping[str, Any]) -> None:
    """Write the fields of a Fit as JSON."""
    model = fields["model"]
    history = fields["history"]
    estimation = fields["estimation"]
    content = {
        "format": FIT_FORMAT,
        "format_version": FIT_FORMAT_VERSION,
        "written_by": f"dhng {__version__}",
        "model": model.method,
        "target": fields["target"],
        "parameters": model.parameters.to_dict(),
        "sigma_e": None if fields["target"] == "returns" else model.sigma_e,
        "rho": model.rho,
        "first_eta": model.first_eta,
        "settings": asdict(model.settings),
        "estimation": estimation and asdict(estimation),
        "first_variance": fields["first_variance"],
        "returns_in_percent": fields["returns_in_percent"],
        "simulated": fields["simulated"],
        "next_state": _column(pd.Series(history.next_state)),
        "days": {name: _column(values) for name, values in history.days.reset_index().items()},
        "prices": {name: _column(values) for name, values in history.prices.items()},
    }
    # One key to a line keeps the head of the file readable, and the long columns compact.
    lines = (f"{json.dumps(key)}: {json.dumps(value, allow_nan=False)}" for key, value in content.items())
    write_text(path, "{" + ",\n ".join(lines) + "}\n")


def read_fit(path: StrPath) -> dict[str, Any]:
    """Read the fields of a Fit, from any version of the format."""
    content = read_document(path)
    if content.get("format") != FIT_FORMAT:
        raise InputError(f"{path}: not a saved fit")
    try:
        parameters = parameters_from_mapping(content["parameters"], str(path))
        settings = Settings(**content["settings"])
        estimation = content["estimation"]
        days = _frame(content["days"]).set_index("date")
        prices = _frame(content["prices"])
        if str(content.get("format_version", 1)) == "1":
            content["first_eta"] = None
            if estimation:
                most_prices = max(
                    prices["date"][prices["date"] <= estimation["last"]].value_counts(), default=0
                )
                estimation["free_parameters"] = len(
                    Coordinates(content["model"], settings, 1.0, most_prices).all
                )
        errors = content["sigma_e"] or 1.0, content["rho"]
        return {
            "model": Model(content["model"], parameters, *errors, settings, content["first_eta"]),
            "target": content["target"],
            "estimation": estimation
            and Estimation(**estimation | {"at_bound": tuple(estimation["at_bound"])}),
            "first_variance": content["first_variance"],
            "history": History(days, prices, np.array(content["next_state"], dtype=float)),
            "returns_in_percent": content["returns_in_percent"],
            "simulated": content.get("simulated") is True,
        }
    except InputError:
        raise
    except (KeyError, TypeError, ValueError) as error:
        raise InputError(f"{path}: the fit is damaged ({type(error).__name__}: {error})") from None


def _column(values: pd.Series) -> list[Any]:
    if values.name == "date":
        return values.to_numpy().astype("datetime64[D]").astype(str).tolist()
    return values.astype(object).where(np.isfinite(values), None).tolist()


def _frame(columns: Mapping[str, list[Any]]) -> pd.DataFrame:
    types = {"date": "datetime64[ns]", "days": "int64"}
    return pd.DataFrame(
        {name: np.array(values, types.get(name, "float64")) for name, values in columns.items()}
    )
