"""What a run's data can give. The workflow imports this at every start, so it loads no numerical library."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from dhng.files import StrPath, read_json
from dhng.settings.config import Config
from dhng.settings.estimation import FEWEST_PRICE_DAYS, FEWEST_RETURNS

_YEAR = 252
_HISTOGRAM_YEARS = 5  # which give Figure 1 sixty separate monthly returns
_FORECAST_MONTHS = 15  # which give Figure S.1 twelve pairs of whole months

# The name of a kind of data or of a product. A tuple is met by any of its names.
Need = str | tuple[str, ...]


@dataclass(frozen=True)
class Survey:
    """What a data folder holds, as plain values.

    files           by their role in the catalogue; "series", "panel" and "holdout" are those that a run reads
                    for its market, its option panel and its held-out options
    options_origin  "surface", the user's "files", "generated" or "none"
    days            the sessions in the sample
    days_to_split   those of them up to sample.split
    months          the calendar months that they fall in
    """

    files: dict[str, list[str]]
    market_is_simulated: bool
    options_are_simulated: bool
    has_vix: bool
    options_origin: str
    days: int
    days_to_split: int
    months: int
    notices: list[str]


class OptionCoverage(NamedTuple):
    """The panel's days up to the split and after it, and the most strikes in any of Figure 1's chains."""

    days_to_split: int
    days_after_split: int
    most_strikes: int


def read_coverage(path: StrPath, split: str) -> OptionCoverage:
    """Read the record that the job which selects the options leaves."""
    record = read_json(path)
    early = sum(day <= split for day in record["days"])
    return OptionCoverage(early, len(record["days"]) - early, record["most_strikes"])


@dataclass(frozen=True)
class AvailableInputs:
    """Which of a run's products can be made, and what data the others need.

    `option_coverage` is called only for a product that needs options from the user's files, since their days
    are not known until a job has read them.
    """

    survey: Survey
    config: Config
    option_coverage: Callable[[], OptionCoverage]
    _needs: dict[str, tuple[Need, ...]] = field(default_factory=dict)

    @property
    def market_is_simulated(self) -> bool:
        return self.survey.market_is_simulated

    @property
    def options_are_simulated(self) -> bool:
        """Whether the run has neither real quotes nor a surface."""
        return self.survey.options_are_simulated

    def paths(self, *roles: str) -> list[Path]:
        return sorted({Path(name) for role in roles for name in self.survey.files.get(role, ())})

    def declare(self, products: Iterable[str], *needs: Need) -> None:
        """Record what some products need. One that is never declared needs nothing."""
        known = self._kinds().keys() | self._needs.keys()
        for need in needs:
            if unknown := set(_alternatives(need)) - known:
                raise ValueError(f"no data or product is called {unknown.pop()}")
        self._needs.update(dict.fromkeys(products, needs))

    def lacks(self, name: str) -> str:
        """Say what data a product needs that this run lacks. The answer is empty if it can be made."""
        return ", and ".join(dict.fromkeys(self._lacking(name)))

    def _lacking(self, name: str) -> Iterator[str]:
        kinds = self._kinds()
        if name in kinds:
            is_present, phrase = kinds[name]
            if not is_present():
                yield phrase
            return
        for need in self._needs.get(name, ()):
            if isinstance(need, str):
                yield from self._lacking(need)
            elif all(self.lacks(one) for one in need):
                yield ", or ".join(dict.fromkeys(self.lacks(one) for one in need))

    def _coverage(self) -> OptionCoverage:
        survey = self.survey
        if survey.options_origin == "none":
            return OptionCoverage(0, 0, 0)
        if survey.options_origin == "generated":
            strikes = self.config.figures.density_ratios.fewest_strikes
            return OptionCoverage(survey.days_to_split, survey.days - survey.days_to_split, strikes)
        return self.option_coverage()

    def _has_options(self) -> bool:
        coverage = self._coverage()
        return coverage.days_to_split + coverage.days_after_split >= FEWEST_PRICE_DAYS

    def _kinds(self) -> dict[str, tuple[Callable[[], object], str]]:
        """Give each kind of data its test, and the words for it."""
        survey = self.survey
        market = self.config.market
        split = self.config.sample.split
        strikes = self.config.figures.density_ratios.fewest_strikes
        months = self.config.regressions.fewest_months
        return {
            "paper": (lambda: market.is_papers, "the paper's market, the S&P 500"),
            "real_market": (
                lambda: not survey.market_is_simulated,
                "real market data",
            ),
            "vix": (lambda: survey.has_vix, f"a volatility index ({market.vix_name})"),
            "months": (
                lambda: survey.months >= _FORECAST_MONTHS,
                f"a sample of {_FORECAST_MONTHS} months or more",
            ),
            "regression_months": (
                lambda: survey.months >= months,
                f"a sample of {months} months or more (regressions.fewest_months)",
            ),
            "years": (
                lambda: survey.days >= _HISTOGRAM_YEARS * _YEAR,
                f"a sample of {_HISTOGRAM_YEARS} years or more",
            ),
            "split": (
                lambda: FEWEST_RETURNS <= survey.days_to_split < survey.days,
                f"{FEWEST_RETURNS} days or more up to sample.split ({split}) and some days after it",
            ),
            "option_source": (lambda: survey.options_origin != "none", "option prices"),
            "options": (
                self._has_options,
                f"option prices on {FEWEST_PRICE_DAYS} days of the sample or more",
            ),
            "real_options": (
                lambda: not survey.options_are_simulated and self._has_options(),
                "real option quotes or a volatility surface",
            ),
            "options_before_split": (
                lambda: self._coverage().days_to_split >= FEWEST_PRICE_DAYS,
                f"option prices on {FEWEST_PRICE_DAYS} days or more up to sample.split ({split})",
            ),
            "options_after_split": (
                lambda: self._coverage().days_after_split,
                f"option prices after sample.split ({split})",
            ),
            "chains": (
                lambda: self._coverage().most_strikes >= strikes,
                f"one-month option chains of {strikes} strikes or more",
            ),
            "holdout": (lambda: self.paths("holdout"), "held-out options (the setting holdout.files)"),
            "predictors": (
                lambda: self.paths("predictors"),
                "the monthly economic series",
            ),
            "skew": (
                lambda: self.paths("skew", "densities"),
                "Cboe's SKEW index or the Minneapolis Fed's densities",
            ),
        }


def _alternatives(need: Need) -> tuple[str, ...]:
    return (need,) if isinstance(need, str) else need
