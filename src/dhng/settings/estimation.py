"""The conventions of filtering and estimation."""

from collections.abc import Mapping
from typing import Annotated, Literal

from pydantic import Field

from dhng.errors import InputError
from dhng.settings.section import Positive, Section, setting

MOST_HAC_LAGS = 10**5
Returns = Literal["total", "price"]
Quadrature = Literal["sinh", "laguerre"]
ArOrder = Annotated[int, Field(ge=1, le=6)]
MaOrder = Annotated[int, Field(ge=0, le=6)]
Horizon = Annotated[int, Field(ge=1, le=504)]
FirstEta = Literal["zeta", "exp(zeta)", "estimated"] | Positive
_FIRST_ETA = "eta on the first day, where eta moves: estimated, zeta for exp(zeta), or a number such as 1"


class Settings(Section):
    """The conventions of a fit. Each is also a keyword of `dhng.fit` and `dhng.filter`."""

    omega: Literal["free", "zero"] = setting(
        "free", "the variance's constant: free (bounded below by 0) or zero"
    )
    vix_horizon: Horizon = setting(21, "the trading days that a single volatility index covers")
    first_variance: Literal["sample", "stationary"] = setting(
        "sample", "h on the first day: the sample variance or the stationary one"
    )
    score: Literal["exact", "equal"] = setting(
        "exact", "the weights of a day's pricing errors: exact derivatives, or equal as in the paper"
    )
    ar_order: ArOrder = setting(1, "the autoregressive lags of log eta")
    ma_order: MaOrder = setting(0, "its moving-average lags")
    quadrature: Quadrature = setting("sinh", "sinh (accurate), or laguerre, the paper's 32-point rule")
    max_iterations: Annotated[int, Field(ge=1, le=10**9)] = setting(300, "of the optimiser")
    first_eta: FirstEta = setting("zeta", _FIRST_ETA)
    standard_errors: Literal["sandwich", "hac"] = setting(
        "sandwich", "sandwich, or hac, which also allows for autocorrelation"
    )
    hac_lags: Annotated[int, Field(ge=0, le=MOST_HAC_LAGS)] | None = setting(
        None, "the days of autocorrelation that hac allows for; by default the data decide"
    )
    fixed: Mapping[str, float] = setting(
        {}, 'parameters held at given values, by their names in the summary: {"gamma": 0}'
    )

    def __post_init__(self) -> None:
        if self.hac_lags is not None and self.standard_errors != "hac":
            raise InputError("hac_lags applies only with standard_errors='hac'; set that too, or drop it")
        if self.omega == "zero" and self.fixed.get("omega"):
            raise InputError("omega is both 'zero' and fixed at another value; drop one of the two")
        if self.first_eta == "exp(zeta)":
            object.__setattr__(self, "first_eta", "zeta")
        fixed = {"lambda" if name == "lambda_" else name: value for name, value in self.fixed.items()}
        object.__setattr__(self, "fixed", fixed)


class EstimationSettings(Settings):
    """The conventions of the workflow's fits (docs/method.md)."""

    first_eta: FirstEta = setting("estimated", _FIRST_ETA)
    vix_horizon: Horizon | None = setting(  # type: ignore[assignment]
        None, "the trading days that the index covers; null is 21, or 30 where every day is one"
    )
    returns: Returns = setting("total", "in the likelihood")
