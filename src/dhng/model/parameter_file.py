"""Reading parameters from a YAML file or a saved fit."""

import difflib
import json
import warnings
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import yaml

from dhng.errors import ConvergenceWarning, InputError
from dhng.files import StrPath
from dhng.model.parameters import Parameters

FORMAT_VERSION = 1
FIT_FORMAT = "dhng-fit"

_GARCH_KEYS = ("lambda", "omega", "beta", "alpha", "gamma")
_ETA_KEYS = ("zeta", "phi", "sigma")
_ERROR_KEYS = ("sigma_e", "rho")
_KEYS = (*_GARCH_KEYS, *_ETA_KEYS, "theta", *_ERROR_KEYS, "format_version")


class _Loader(yaml.SafeLoader):
    """Refuses a repeated key, of which YAML would silently keep the last."""

    def construct_mapping(self, node: yaml.MappingNode, deep: bool = False) -> dict[Any, Any]:
        names = [key.value for key, _ in node.value]
        for position, (key, _) in enumerate(node.value):
            if key.value in names[:position]:
                raise yaml.MarkedYAMLError(problem=f"{key.value} is given twice", problem_mark=key.start_mark)
        return super().construct_mapping(node, deep)


def read_document(path: StrPath) -> dict[str, Any]:
    """The mapping in a parameter file or saved fit, whose version this release can read."""
    try:
        raw = Path(path).read_bytes()
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}") from None
    # Only comments can hold characters outside ASCII, so the code page does not matter.
    text = raw.decode(json.detect_encoding(raw), errors="replace")
    try:
        content = json.loads(text) if FIT_FORMAT in text[:80] else yaml.load(text.expandtabs(), _Loader)
    except json.JSONDecodeError as error:
        raise InputError(f"{path}, line {error.lineno}: the fit is damaged or cut short") from None
    except yaml.MarkedYAMLError as error:
        line = error.problem_mark.line + 1 if error.problem_mark else 1
        raise InputError(f"{path}, line {line}: {error.problem}") from None
    except yaml.YAMLError:
        raise InputError(f"{path}: not a YAML or JSON text file") from None
    if not isinstance(content, dict):
        raise InputError(f"{path}: expected lines of the form 'beta: 0.57'")
    if str(content.get("format_version", FORMAT_VERSION)) != str(FORMAT_VERSION):
        raise InputError(
            f"{path}: format version {content['format_version']}, but this release reads version "
            f"{FORMAT_VERSION}; upgrade dhng"
        )
    return content


def load_parameters(path: StrPath) -> Parameters:
    """Read a YAML parameter file, or the parameters of a saved fit."""
    content = read_document(path)
    if content.get("format") == FIT_FORMAT:
        if (content.get("estimation") or {}).get("converged") is False:
            warnings.warn(f"{path}: this fit did not converge", ConvergenceWarning, stacklevel=2)
        content = content.get("parameters", {})
    return parameters_from_mapping(content, str(path))


def load_error_parameters(path: StrPath) -> tuple[float, float]:
    """The pricing errors' sigma_e and rho (0 where it is absent), which the score filter needs."""
    content = read_document(path)
    if content.get("sigma_e") is None:
        raise InputError(f"{path}: filtering needs sigma_e, the standard deviation of the pricing errors")
    try:
        return _number("sigma_e", content["sigma_e"]), _number("rho", content.get("rho") or 0)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def parameters_from_mapping(content: Mapping[str, Any], source: str) -> Parameters:
    """Checked parameters. `source` names the mapping in errors."""
    try:
        _check_keys(content)
        values: dict[str, Any] = {
            key: _number(key, content.get(key, 0)) for key in (*_GARCH_KEYS, "zeta", "sigma")
        }
        phi = _numbers("phi", content.get("phi", 0))
        values["lambda_"] = values.pop("lambda")
        parameters = Parameters(
            **values, phi=phi[0] if len(phi) == 1 else phi, theta=_numbers("theta", content.get("theta", []))
        )
        parameters.check()
    except InputError as error:
        raise InputError(f"{source}: {error}") from None
    return parameters


def _check_keys(content: Mapping[str, Any]) -> None:
    for key in content:
        if key not in _KEYS:
            near = difflib.get_close_matches(str(key).lower(), _KEYS, n=1)
            raise InputError(f"unknown key {key!r}" + (f"; did you mean {near[0]!r}?" if near else ""))
    # A file may leave out the whole process for eta, but a part of it is more likely a slip.
    needed = _GARCH_KEYS + (_ETA_KEYS if content.keys() & {"phi", "sigma", "theta"} else ())
    if missing := [key for key in needed if key not in content]:
        raise InputError(f"no value for {', '.join(missing)}")


def _number(key: str, value: Any) -> float:
    # YAML 1.1 reads 4e-5, without a decimal point, as text.
    try:
        return float(str(value))
    except ValueError:
        raise InputError(f"{key} must be a number, not {value!r}") from None


def _numbers(key: str, value: Any) -> tuple[float, ...]:
    return tuple(_number(key, item) for item in (value if isinstance(value, list) else [value]))
