"""The conventions of filtering and estimation."""

from collections.abc import Mapping
from pathlib import Path
from typing import Annotated, Any, Literal

from pydantic import Field

from dhng.errors import InputError
from dhng.settings.section import NonNegative, Positive, Section, setting, worded

FEWEST_RETURNS = 100
FEWEST_PRICE_DAYS = 20
MOST_HAC_LAGS = 10**5
Returns = Literal["total", "price"]
Quadrature = Literal["sinh", "laguerre"]
ArOrder = Annotated[int, Field(ge=1, le=6)]
MaOrder = Annotated[int, Field(ge=0, le=6)]
Horizon = Annotated[int, Field(ge=1, le=504)]
StandardErrors = Literal["hac", "sandwich"]
_LAWS = "normal, student, or FILE.py:CLASS for a subclass of dhng.ErrorLaw in a file of your own"


class Settings(Section):
    """The conventions of a fit. Each is also a keyword of `dhng.fit` and `dhng.filter`."""

    omega: Literal["free", "zero"] = setting(
        "free", "The constant in the variance is either free, and at least 0, or zero."
    )
    vix_horizon: Horizon = setting(21, "The trading days that a single volatility index covers.")
    first_variance: Literal["sample", "stationary"] = setting(
        "sample", "The variance on the first day is the sample's, or the model's stationary one."
    )
    score: Literal["exact", "equal"] = setting(
        "exact",
        "The score weights a day's pricing errors by their exact derivatives, or equally as in the paper.",
    )
    ar_order: ArOrder = setting(1, "The number of autoregressive lags of log eta.")
    ma_order: MaOrder = setting(0, "The number of moving-average lags of log eta.")
    quadrature: Quadrature = setting(
        "sinh",
        "Option prices are integrated by the accurate sinh rule, or the paper's 32-point Laguerre rule.",
    )
    max_iterations: Annotated[int, Field(ge=1, le=10**9)] = setting(
        300, "The most steps that the optimiser may take."
    )
    first_eta: Literal["estimated", "zeta", "exp(zeta)"] | Positive = setting(
        "estimated",
        "Eta on the first day that has prices is estimated, or is exp(zeta), or is a given number.",
    )
    standard_errors: StandardErrors = setting(
        "hac", "Standard errors allow for autocorrelation (hac), or assume that there is none (sandwich)."
    )
    hac_lags: Annotated[int, Field(ge=0, le=MOST_HAC_LAGS)] | None = setting(
        None, "The days of autocorrelation that hac allows for. By default the data decide."
    )
    fixed: Mapping[str, float] = setting(
        {}, 'Parameters to hold at given values, by their names in the summary, as in {"gamma": 0}.'
    )
    errors: Annotated[Any, worded(_LAWS)] = setting("normal", "The law of the pricing errors.")
    closed_day_weight: Literal["estimated"] | NonNegative = setting(
        1.0,
        "The variance of a day without a session, as a share of a session's, in the calendar days that a "
        "volatility index covers. The paper's convention is 1.",
    )
    effective_prices: Annotated[int, Field(ge=2)] | None = setting(
        6,
        "A day with more prices than this uses them all, but weighs as much as this many, so that the shape "
        "of the smile cannot outweigh its level. With null, each price has its full weight.",
    )

    def __post_init__(self) -> None:
        if self.hac_lags is not None and self.standard_errors != "hac":
            raise InputError("hac_lags applies only with standard_errors='hac'; set that too, or drop it")
        if self.omega == "zero" and self.fixed.get("omega"):
            raise InputError("omega is both 'zero' and fixed at another value; drop one of the two")
        if "closed_day_weight" in self.fixed and self.closed_day_weight != "estimated":
            raise InputError("fixed: to hold closed_day_weight, give the number as that setting itself")
        if self.first_eta == "exp(zeta)":
            object.__setattr__(self, "first_eta", "zeta")
        fixed = {"lambda" if name == "lambda_" else name: value for name, value in self.fixed.items()}
        object.__setattr__(self, "fixed", fixed)


class EstimationSettings(Settings):
    """The conventions of the workflow's fits (docs/estimation.md)."""

    standard_errors: StandardErrors = setting(
        "sandwich",
        "Standard errors assume no autocorrelation (sandwich), as in Table 3, or allow for it (hac).",
    )
    vix_horizon: Horizon | None = setting(  # type: ignore[assignment]
        None,
        "The trading days that the index covers. By default it is 21, or 30 on a market that never closes.",
    )
    returns: Returns = setting("total", "The likelihood takes total returns, or price returns.")

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.errors not in ("normal", "student") and not law_file(self.errors):
            raise InputError(f"estimation.errors must be {_LAWS}, not {self.errors!r:.60}")


def law_file(errors: object) -> Path | None:
    """Return the file in a setting of the form FILE.py:CLASS, and None for any other."""
    if isinstance(errors, str) and ".py:" in errors:
        return Path(errors.rpartition(":")[0]).expanduser()
    return None
