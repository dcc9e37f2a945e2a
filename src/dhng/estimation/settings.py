"""The conventions of filtering and estimation."""

from dataclasses import dataclass

from dhng.errors import InputError
from dhng.pricing.quadrature import QUADRATURES
from dhng.pricing.vix import VIX_HORIZON

CHOICES = {
    "omega": ("free", "zero"),
    "first_variance": ("sample", "stationary"),
    "score": ("exact", "equal"),
    "quadrature": QUADRATURES,
}
_LEAST = {"vix_horizon": 1, "ar_order": 1, "ma_order": 0, "max_iterations": 1}


@dataclass(frozen=True)
class Settings:
    """
    omega           "free" (bounded below by 0) or "zero"
    vix_horizon     the trading days that the volatility index covers
    first_variance  h on the first day: the "sample" variance or the "stationary" one
    score           weights a day's pricing errors by their "exact" derivatives, or "equal"ly
    ar_order, ma_order  of the ARMA for log eta
    quadrature      "sinh", or the paper's 32-point "laguerre" rule
    max_iterations  of the optimiser
    """

    omega: str = "free"
    vix_horizon: int = VIX_HORIZON
    first_variance: str = "sample"
    score: str = "exact"
    ar_order: int = 1
    ma_order: int = 0
    quadrature: str = "sinh"
    max_iterations: int = 300

    def __post_init__(self) -> None:
        for name, choices in CHOICES.items():
            if getattr(self, name) not in choices:
                raise InputError(f"{name} must be {' or '.join(choices)}, not {getattr(self, name)!r}")
        for name, least in _LEAST.items():
            value = getattr(self, name)
            if value != int(value) or value < least:
                raise InputError(f"{name} must be a whole number from {least}, not {value!r}")
