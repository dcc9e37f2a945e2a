"""The settings of the paper's empirical figures."""

from typing import Annotated

from pydantic import Field

from dhng.settings.section import Count, OneOrMore, Section, setting


class DensityRatioSettings(Section):
    """Figure 1, which shows the ratio of the risk-neutral density to the physical one."""

    years: Annotated[OneOrMore[int], Field(max_length=6)] = setting(
        (2001, 2002, 2005, 2006), "The years that are shown. A year without options is replaced by another."
    )
    fewest_strikes: Count = setting(8, "A week is drawn only if its one-month chain has this many strikes.")


class FigureSettings(Section):
    """The empirical figures."""

    density_ratios: DensityRatioSettings = setting(DensityRatioSettings())
