"""Reading parameters from a YAML file or a saved fit."""

from __future__ import annotations

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from dhng.documents import load_document
from dhng.errors import ConvergenceWarning, InputError, warn
from dhng.files import StrPath
from dhng.model.parameters import TRADING_DAYS, Parameters
from dhng.model.published import PUBLISHED_NAMES, published_document
from dhng.spelling import did_you_mean

FORMAT_VERSION = 1
FIT_FORMAT = "dhng-fit"
FIT_FORMAT_VERSION = 4

_EXAMPLE = "beta: 0.57"
_GARCH_KEYS = ("lambda", "omega", "beta", "alpha", "gamma")
_ETA_KEYS = ("zeta", "phi", "sigma")
_ERROR_KEYS = ("sigma_e", "rho")
_KEYS = (*_GARCH_KEYS, *_ETA_KEYS, "theta", "year_days", *_ERROR_KEYS, "format_version")


def read_document(path: StrPath) -> dict[str, Any]:
    """Read the mapping in a parameter file or saved fit, and refuse a version that is too new.

    Where no such file exists, `path` may name a published set.
    """
    published = published_document(path)
    if published and not Path(path).is_file():
        return published
    if not Path(path).exists() and str(path).isidentifier():
        raise InputError(f"{path}: no such file, nor one of the published sets {', '.join(PUBLISHED_NAMES)}")
    content = load_document(path, _EXAMPLE)
    if not content:
        raise InputError(f"{path}: is empty; expected lines of the form {_EXAMPLE!r}")
    newest = FIT_FORMAT_VERSION if content.get("format") == FIT_FORMAT else FORMAT_VERSION
    version = str(content.get("format_version", 1))
    if version not in map(str, range(1, newest + 1)):
        shown = version[:20] if version.isprintable() else repr(version[:20])
        raise InputError(
            f"{path}: format version {shown}, but this release reads versions up to {newest}; upgrade dhng"
        )
    return content


def load_parameters(path: StrPath) -> Parameters:
    """Read a YAML parameter file, the parameters of a saved fit, or a published set such as "dhng_opt".

    Parameters
    ----------
    path : str or path
        The file. Where no such file exists, it may be the name of a published set.

    Returns
    -------
    Parameters
        The parameters, checked to define a stationary model.
    """
    content = read_document(path)
    if content.get("format") == FIT_FORMAT:
        estimation = content.get("estimation")
        if isinstance(estimation, dict) and estimation.get("converged") is False:
            warn(ConvergenceWarning(f"{path}: this fit did not converge"))
        content = content.get("parameters", {})
    return parameters_from_mapping(content, str(path))


def load_error_parameters(path: StrPath) -> tuple[float, float]:
    """Read the pricing errors' sigma_e and rho (0 where it is absent), which the filter needs."""
    content = read_document(path)
    if content.get("sigma_e") is None:
        raise InputError(f"{path}: filtering needs sigma_e, the standard deviation of the pricing errors")
    try:
        return _number("sigma_e", content["sigma_e"]), _number("rho", content.get("rho") or 0)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def parameters_from_mapping(content: Mapping[str, Any], source: str) -> Parameters:
    """Build checked parameters from a mapping, which `source` names in errors."""
    try:
        _check_keys(content)
        values: dict[str, Any] = {
            key: _number(key, content.get(key, 0)) for key in (*_GARCH_KEYS, "zeta", "sigma")
        }
        phi = _numbers("phi", content.get("phi", 0))
        values["lambda_"] = values.pop("lambda")
        year_days = _number("year_days", content.get("year_days", TRADING_DAYS))
        values["year_days"] = int(year_days) if year_days.is_integer() else year_days
        parameters = Parameters(
            **values, phi=phi[0] if len(phi) == 1 else phi, theta=_numbers("theta", content.get("theta", []))
        )
        parameters.check()
    except InputError as error:
        raise InputError(f"{source}: {error}") from None
    return parameters


def _check_keys(content: Mapping[str, Any]) -> None:
    if not isinstance(content, Mapping):
        raise InputError(f"expected parameters of the form {_EXAMPLE!r}")
    for key in content:
        if key not in _KEYS:
            raise InputError(f"unknown key {key!r}{did_you_mean(str(key), _KEYS)}")
    # A file may leave out the whole process for eta, but a part of it is more likely a slip.
    needed = _GARCH_KEYS + (_ETA_KEYS if content.keys() & {"phi", "sigma", "theta"} else ())
    missing = [key for key in needed if key not in content]
    if missing:
        raise InputError(f"no value for {', '.join(missing)}")


def _number(key: str, value: Any) -> float:
    try:
        return float(str(value))
    except ValueError:
        raise InputError(f"{key} must be a number, not {value!r:.60}") from None


def _numbers(key: str, value: Any) -> tuple[float, ...]:
    return tuple(_number(key, item) for item in (value if isinstance(value, list) else [value]))
