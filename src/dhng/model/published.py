"""The four sets of estimates in the paper's Table 3, by name."""

from __future__ import annotations

import math
import re
from typing import Any

from dhng.errors import InputError
from dhng.model.parameters import Parameters

# The paper prints no omega. Each is inferred, after seeing the published log-likelihood of returns: it is
# the value, to two digits, that gives that log-likelihood on the same years. The table prints eta for CHNG.
_SETS: dict[str, tuple[Parameters, dict[str, float]]] = {
    "chng_vix": (
        Parameters(
            lambda_=3.377, omega=0.0, beta=0.902, alpha=1.166e-6, gamma=272.45, zeta=round(math.log(1.371), 6)
        ),
        {"sigma_e": 0.175},
    ),
    "chng_opt": (
        Parameters(
            lambda_=2.828, omega=0.0, beta=0.713, alpha=2.495e-6, gamma=327.49, zeta=round(math.log(1.252), 6)
        ),
        {"sigma_e": 0.229, "rho": 0.822},
    ),
    "dhng_vix": (
        Parameters(
            lambda_=3.398,
            omega=2.2e-6,
            beta=0.720,
            alpha=4.428e-6,
            gamma=220.45,
            zeta=0.192,
            phi=0.988,
            sigma=0.061,
        ),
        {"sigma_e": 0.043},
    ),
    "dhng_opt": (
        Parameters(
            lambda_=3.088,
            omega=1.9e-6,
            beta=0.570,
            alpha=5.833e-6,
            gamma=249.59,
            zeta=0.102,
            phi=0.994,
            sigma=0.042,
        ),
        {"sigma_e": 0.091, "rho": 0.087},
    ),
}
PUBLISHED_NAMES = tuple(_SETS)


def _key(name: object) -> str:
    """Normalise a set's name: DHNG[Opt], as the paper writes it, and dhng-opt are dhng_opt."""
    return re.sub(r"[\[ -]+", "_", str(name).strip().lower().removesuffix("]"))


def _find(name: str) -> tuple[Parameters, dict[str, float]]:
    if _key(name) not in _SETS:
        raise InputError(f"no published parameters are called {name!r}; choose from {', '.join(_SETS)}")
    return _SETS[_key(name)]


def published_parameters(name: str) -> Parameters:
    """Return estimates from the paper's Table 3.

    The paper omits omega, so it is inferred from the published log-likelihood of returns: 0 for CHNG,
    2.2e-6 for "dhng_vix" and 1.9e-6 for "dhng_opt".

    Parameters
    ----------
    name : str
        "chng_vix", "chng_opt", "dhng_vix" or "dhng_opt". It names the model and what it was fitted to besides
        returns: the VIX or options.

    Returns
    -------
    Parameters
        The estimates as printed, with that omega.
    """
    return _find(name)[0]


def published_errors(name: str) -> dict[str, float]:
    """Return the parameters of the pricing errors from the paper's Table 3.

    Parameters
    ----------
    name : str
        As for `published_parameters`.

    Returns
    -------
    dict
        `sigma_e`, and for a fit to options `rho`, as keywords for `filter`.
    """
    return dict(_find(name)[1])


def published_document(name: object) -> dict[str, Any] | None:
    """Return what a parameter file of this set would hold, or None if no set has this name."""
    if _key(name) not in _SETS:
        return None
    parameters, errors = _SETS[_key(name)]
    return parameters.to_dict() | errors
