"""The settings of everything that is simulated."""

from collections.abc import Mapping
from typing import Annotated, Literal

from pydantic import Field

from dhng.settings.estimation import Quadrature
from dhng.settings.section import Count, Natural, OneOrMore, Positive, Probability, Section, one_of, setting

Paths = Annotated[int, Field(ge=10_000)]
EtaPaths = Annotated[int, Field(ge=1024)]
Days = Annotated[int, Field(ge=2, le=2520)]


class _Planted(Section):
    """The model that data is simulated from."""

    seed: Natural = setting(1)
    parameters: str = setting("config/parameters/dhng_opt.yaml", "the planted model, with sigma_e and rho")
    vix_error: Annotated[float, Field(gt=0, le=1)] = setting(
        0.043, "the standard deviation of a simulated VIX's log pricing error"
    )


class PseudoSettings(_Planted):
    """What is simulated where the data folder lacks the real thing."""

    options: bool = setting(True, "false simulates nothing, and skips the fits to options if there are none")
    dividend_yield: Annotated[float, Field(ge=0.001, le=0.1)] = setting(0.02, "a year")


class RecoverySettings(_Planted):
    """The optional study of bias and coverage: snakemake recovery."""

    targets: OneOrMore[Literal["vix", "options"]] = setting(("vix",), "vix, options or both")
    days: Annotated[int, Field(ge=250)] = setting(8064, "in each sample")
    batches: Count = setting(10, "one job for each batch and target")
    samples_per_batch: Count = setting(10)
    level: Probability = setting(0.95, "of the confidence intervals")


class TableSettings(Section):
    """Table 1. The conventions' defaults give the paper's cells, and were found by search."""

    paths: Paths = setting(10_000_000, "for each starting value")
    exact_paths: EtaPaths = setting(8192, "of eta, for the check by the exact pricer")
    steps_per_month: Annotated[int, Field(ge=1, le=30)] = setting(21, "trading days for 30 days to maturity")
    quadrature: Quadrature = setting("laguerre", "of the three approximations")
    rate: Annotated[float, Field(ge=0, le=0.2)] = setting(
        0.05, "a year; Black's formula counts 252 steps in one"
    )
    rate_days: Annotated[int, Field(ge=250, le=366)] = setting(
        365, "a step of the prices earns rate / rate_days, so 252 is consistent"
    )
    strikes: Literal["implied", "first_variance"] = setting(
        "implied", "deltas are at the true price's implied volatility, or at the first day's variance"
    )


class ReturnLawSettings(Section):
    """Figures 2 to 4."""

    paths: Paths = setting(1_000_000)
    kernel_days: Days = setting(21, "the horizon of Figure 2")
    days: Days = setting(126, "the longest horizon of the others")
    kernel_eta: Literal["held", "random"] = setting("held", "eta in Figure 2, after its first day")


class AccuracySettings(Section):
    """The map of the second-order formula's error."""

    paths: EtaPaths = setting(1024)
    sigma_multiples: OneOrMore[Annotated[float, Field(gt=0, le=10)]] = setting((0.5, 1, 2, 3))
    days: Annotated[OneOrMore[Days], Field(min_length=2)] = setting((10, 21, 63, 126, 252, 504))
    distances: Annotated[OneOrMore[Annotated[float, Field(ge=-20, le=20)]], Field(min_length=2)] = setting(
        tuple(range(-4, 5)), "of strikes, in standard deviations"
    )
    drawn_models: Natural = setting(45, "on which the library's warning is tested")


class LaguerreSettings(Section):
    """The error of the paper's rule of quadrature."""

    days: OneOrMore[Days] = setting((10, 21, 42, 63, 126))
    h_multiples: OneOrMore[Positive] = setting((0.3, 1, 4), "of the stationary variance")


class SimulationSettings(Section):
    """The paper's simulation study (docs/simulation.md)."""

    parameters: Literal["published", "estimated"] = setting("published", "of DHNG[Opt], or else DHNG[VIX]")
    seed: Natural = setting(1)
    eta: Mapping[Annotated[str, one_of("low", "high")], Annotated[float, Field(ge=0.1, le=10)]] = setting(
        {"low": 0.7, "high": 1.7}, "starting values; the middle one is exp(zeta)"
    )
    table: TableSettings = setting(TableSettings())
    figures: ReturnLawSettings = setting(ReturnLawSettings())
    accuracy: AccuracySettings = setting(AccuracySettings())
    laguerre: LaguerreSettings = setting(LaguerreSettings())
