"""The JSON format of a saved fit, whose keys are the fields of its Model and its History.

A field that an older file lacks takes its default, so a new field's default must be what older fits meant.
docs/estimation.md lists what each version added.
"""

import json
from collections.abc import Callable, Mapping
from dataclasses import asdict, fields, is_dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from dhng import __version__
from dhng.calendar import Calendar
from dhng.errors import InputError
from dhng.estimation.engine.coordinates import Coordinates
from dhng.estimation.engine.error_law import ErrorLaw, law_from_mapping, law_to_mapping
from dhng.estimation.engine.estimation import Estimation
from dhng.estimation.engine.history import History
from dhng.estimation.engine.model import Model
from dhng.files import StrPath, write_text
from dhng.model.parameter_file import FIT_FORMAT, FIT_FORMAT_VERSION, parameters_from_mapping, read_document
from dhng.model.parameters import Parameters
from dhng.settings.estimation import Settings

# What a fit meant if it was saved before these settings were. Their defaults are different now.
_FIRST_SETTINGS = {"first_eta": "zeta", "standard_errors": "sandwich", "effective_prices": None}


def write_fit(
    path: StrPath, model: Model, estimation: Estimation | None, history: History, simulated: bool
) -> None:
    """Write the fields of a Fit as JSON."""
    content = {
        "format": FIT_FORMAT,
        "format_version": FIT_FORMAT_VERSION,
        "written_by": f"dhng {__version__}",
        "simulated": simulated,
        "estimation": _plain(estimation),
    }
    for part in (model, history):
        for field in fields(part):
            content[_key(field.name)] = _plain(getattr(part, field.name))
    if history.target == "returns":
        content["sigma_e"] = None
    # One key to a line keeps the head of the file readable, and the long columns compact.
    lines = [f"{json.dumps(key)}: {json.dumps(value, allow_nan=False)}" for key, value in content.items()]
    write_text(path, "{" + ",\n ".join(sorted(lines, key=_is_long)) + "}\n")


def read_fit(path: StrPath) -> dict[str, Any]:
    """Read the fields of a Fit, from any version of the format."""
    content = read_document(path)
    if content.get("format") != FIT_FORMAT:
        raise InputError(f"{path}: not a saved fit")
    readers: dict[str, Callable[[Any], Any]] = {
        "parameters": lambda values: parameters_from_mapping(values, str(path)),
        # The law is in `error_law`. Whatever this setting says in a file, it must never be run as code.
        "settings": lambda values: Settings(**_FIRST_SETTINGS | values | {"errors": "normal"}),
        "error_law": law_from_mapping,
        "calendar": lambda values: Calendar(**values),
        "next_state": lambda values: np.array(values, dtype=float),
        "days": lambda columns: _frame(columns).set_index("date"),
        "prices": _frame,
    }

    def read(part: Any) -> Any:
        values = {field.name: content.get(_key(field.name)) for field in fields(part)}
        saved = {name: value for name, value in values.items() if value is not None}
        return part(**saved | {name: readers[name](saved[name]) for name in saved if name in readers})

    try:
        model = read(Model)
        model = replace(model, settings=replace(model.settings, errors=model.error_law.name))
        history = read(History)
        return {
            "model": model,
            "estimation": _estimation(content["estimation"], model, history),
            "history": history,
            "simulated": content.get("simulated") is True,
        }
    except InputError:
        raise
    except (KeyError, TypeError, ValueError) as error:
        raise InputError(f"{path}: the fit is damaged ({type(error).__name__}: {error})") from None


def _key(field_name: str) -> str:
    return "model" if field_name == "method" else field_name


def _is_long(line: str) -> bool:
    return line.startswith(('"error_law"', '"days"', '"prices"'))


def _estimation(saved: Mapping[str, Any] | None, model: Model, history: History) -> Estimation | None:
    if saved is None:
        return None
    estimation = Estimation(**{**saved, "at_bound": tuple(saved["at_bound"])})
    if "free_parameters" in saved:
        return estimation
    # Format 1 did not count them.
    dates = history.prices["date"]
    most_prices = max(dates[dates <= estimation.last].value_counts(), default=0)
    coordinates = Coordinates(model.method, model.settings, variance=1.0, most_prices=most_prices)
    return replace(estimation, free_parameters=len(coordinates.all))


def _plain(value: Any) -> Any:
    """Turn a field into what JSON can hold."""
    if isinstance(value, Parameters):
        return value.to_dict()
    if isinstance(value, ErrorLaw):
        return law_to_mapping(value)
    if isinstance(value, pd.DataFrame):
        table = value.reset_index(drop=value.index.name is None)
        return {name: _column(values) for name, values in table.items()}
    if isinstance(value, np.ndarray):
        return _column(pd.Series(value))
    if is_dataclass(value) and not isinstance(value, type):
        return asdict(value)
    return value


def _column(values: pd.Series) -> list[Any]:
    if values.name == "date":
        return values.to_numpy().astype("datetime64[D]").astype(str).tolist()
    return values.astype(object).where(np.isfinite(values), None).tolist()


def _frame(columns: Mapping[str, list[Any]]) -> pd.DataFrame:
    types = {"date": "datetime64[ns]", "days": "int64"}
    return pd.DataFrame(
        {name: np.array(values, types.get(name, "float64")) for name, values in columns.items()}
    )
