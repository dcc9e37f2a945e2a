"""The conventions of filtering and estimation."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from dhng.errors import InputError
from dhng.model.limits import whole_number
from dhng.pricing.quadrature import QUADRATURES
from dhng.pricing.vix import LONGEST_HORIZON, VIX_HORIZON

CHOICES = {
    "omega": ("free", "zero"),
    "first_variance": ("sample", "stationary"),
    "score": ("exact", "equal"),
    "quadrature": QUADRATURES,
    "standard_errors": ("sandwich", "hac"),
}
# The least and the most that each whole number may be.
LIMITS = {
    "vix_horizon": (1, LONGEST_HORIZON),
    "ar_order": (1, 6),
    "ma_order": (0, 6),
    "max_iterations": (1, 10**9),
    "hac_lags": (0, 10**5),
}


@dataclass(frozen=True)
class Settings:
    """The conventions of a fit. Each is also a keyword of `dhng.fit` and `dhng.filter`.

    omega           "free" (bounded below by 0) or "zero"
    vix_horizon     the trading days that a single volatility index covers, from 1 to 504
    first_variance  h on the first day: the "sample" variance or the "stationary" one
    score           weights a day's pricing errors by their "exact" derivatives, or "equal"ly
    ar_order, ma_order  of the ARMA for log eta, each at most 6
    quadrature      "sinh", or the paper's 32-point "laguerre" rule
    max_iterations  of the optimiser
    first_eta       eta on the first day, where eta moves: "zeta" for exp(zeta), "estimated", or a number
    standard_errors  "sandwich", or "hac", which also allows for autocorrelation
    hac_lags        the days of autocorrelation that "hac" allows for; by default the data decide
    fixed           parameters held at given values, by their names in the summary: {"gamma": 0}
    """

    omega: str = "free"
    vix_horizon: int = VIX_HORIZON
    first_variance: str = "sample"
    score: str = "exact"
    ar_order: int = 1
    ma_order: int = 0
    quadrature: str = "sinh"
    max_iterations: int = 300
    first_eta: str | float = "zeta"
    standard_errors: str = "sandwich"
    hac_lags: int | None = None
    fixed: Mapping[str, float] = field(default_factory=dict, hash=False)

    def __post_init__(self) -> None:
        for name, choices in CHOICES.items():
            if getattr(self, name) not in choices:
                raise InputError(f"{name} must be {' or '.join(choices)}, not {getattr(self, name)!r}")
        tidy: dict[str, Any] = {"first_eta": _first_eta(self.first_eta), "fixed": _fixed(self.fixed)}
        for name in LIMITS:
            if name != "hac_lags" or self.hac_lags is not None:
                tidy[name] = whole_number(name, getattr(self, name), *LIMITS[name])
        if self.hac_lags is not None and self.standard_errors != "hac":
            raise InputError("hac_lags applies only with standard_errors='hac'; set that too, or drop it")
        if self.omega == "zero" and tidy["fixed"].get("omega"):
            raise InputError("omega is both 'zero' and fixed at another value; drop one of the two")
        for name, value in tidy.items():
            object.__setattr__(self, name, value)


def _number(value: Any) -> float:
    """NaN for what is no number. Text is read, since flags and YAML's 4e-5 arrive as text."""
    try:
        return math.nan if isinstance(value, bool) else float(value)
    except (TypeError, ValueError):
        return math.nan


def _first_eta(value: Any) -> str | float:
    if isinstance(value, str) and value in ("zeta", "exp(zeta)", "estimated"):
        return "estimated" if value == "estimated" else "zeta"
    if not 0 < _number(value) < math.inf:
        raise InputError(f"first_eta must be zeta, estimated or a positive number, not {value!r}")
    return _number(value)


def _fixed(given: Any) -> dict[str, float]:
    """Whether a model has these parameters is known only when it is fitted."""
    if given is None:
        return {}
    if not hasattr(given, "items"):
        raise InputError(f"fixed must map names to values, such as {{'gamma': 0}}, not {given!r}")
    for name, value in given.items():
        if not math.isfinite(_number(value)):
            raise InputError(f"fixed: {name} must be a number, not {value!r}")
    return {"lambda" if name == "lambda_" else str(name): _number(value) for name, value in given.items()}
