"""The settings of Table 1. They have a file of their own, so that no other default reruns that table."""

from typing import Annotated, Literal

from pydantic import Field

from dhng.settings.section import Section, setting

Paths = Annotated[int, Field(ge=10_000)]
EtaPaths = Annotated[int, Field(ge=1024)]


class TableSettings(Section):
    """Table 1. The default conventions were found by searching for those that give the paper's cells."""

    paths: Paths = setting(10_000_000, "The number of simulated paths for each starting value of eta.")
    exact_paths: EtaPaths = setting(8192, "The number of paths of eta in the check by the exact pricer.")
    steps_per_month: Annotated[int, Field(ge=1, le=30)] = setting(
        21, "The trading days in 30 calendar days to maturity."
    )
    quadrature: Literal["sinh", "laguerre"] = setting(
        "laguerre", "The rule of integration in the three approximations."
    )
    rate: Annotated[float, Field(ge=0, le=0.2)] = setting(0.05, "The annual interest rate.")
    rate_days: Annotated[int, Field(ge=250, le=366)] = setting(
        365, "Prices accrue rate / rate_days per trading day. Implied volatilities always use rate / 252."
    )
    strikes: Literal["implied", "first_variance"] = setting(
        "implied", "Whether a strike's delta is computed at its implied volatility or at the first variance."
    )
