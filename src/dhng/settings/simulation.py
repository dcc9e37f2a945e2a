"""The settings of everything that is simulated."""

from collections.abc import Mapping
from typing import Annotated, Literal

from pydantic import Field

from dhng.settings.section import Count, Natural, OneOrMore, Probability, Section, one_of, setting
from dhng.settings.table_1 import Paths, TableSettings

Days = Annotated[int, Field(ge=2, le=2520)]


class _TrueModelSettings(Section):
    """The model that data is simulated from."""

    seed: Natural = setting(1, "The seed of the random numbers.")
    parameters: str = setting(
        "dhng_opt", "The true model: the name of a published set, or a parameter file with sigma_e and rho."
    )
    vix_error: Annotated[float, Field(gt=0, le=1)] = setting(
        0.043, "The standard deviation of the log pricing error in a simulated VIX."
    )


class PseudoSettings(_TrueModelSettings):
    """What is simulated where the data folder lacks real data."""

    options: bool = setting(
        True, "If false, nothing is simulated, and a run without options leaves out the fits to them."
    )
    dividend_yield: Annotated[float, Field(ge=0.001, le=0.1)] = setting(
        0.02, "The annual dividend yield of the simulated index."
    )


class RecoverySettings(_TrueModelSettings):
    """The optional study of the estimator's bias and coverage (docs/recovery.md)."""

    targets: OneOrMore[Literal["vix", "options"]] = setting(
        ("vix",), "The prices that the model is fitted to: vix, options or both."
    )
    days: Annotated[int, Field(ge=250)] = setting(8064, "The trading days in each simulated sample.")
    batches: Count = setting(10, "The number of batches. Each is one job for each target.")
    samples_per_batch: Count = setting(10, "The number of samples in a batch.")
    level: Probability = setting(0.95, "The level of the confidence intervals.")


class ReturnLawSettings(Section):
    """Figures 2 to 4."""

    paths: Paths = setting(1_000_000, "The number of simulated paths for each starting value of eta.")
    kernel_days: Days = setting(21, "The horizon of the pricing kernel in Figure 2, in trading days.")
    days: Days = setting(126, "The horizon of Figure 3, and the longest one of the moments, in trading days.")
    kernel_eta: Literal["held", "random"] = setting(
        "held", "Whether eta stays at its starting value in Figure 2, or moves."
    )


class SimulationSettings(Section):
    """The paper's simulation study (docs/simulation.md)."""

    parameters: Literal["published", "estimated"] = setting(
        "published", "Use the published DHNG[Opt] values, or this run's (DHNG[VIX] if it has no options)."
    )
    seed: Natural = setting(1, "The seed of the random numbers.")
    eta: Mapping[Annotated[str, one_of("low", "high")], Annotated[float, Field(ge=0.1, le=10)]] = setting(
        {"low": 0.7, "high": 1.7}, "The low and the high starting value of eta. The middle one is exp(zeta)."
    )
    table: TableSettings = setting(TableSettings())
    figures: ReturnLawSettings = setting(ReturnLawSettings())
