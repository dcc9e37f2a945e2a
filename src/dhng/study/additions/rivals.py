"""DHNG against rival forecasts that see what it sees: today's return, and the prices of earlier days."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import pandas as pd

from dhng.estimation.backtesting.forecast_errors import SCORES, errors_by_date, scores
from dhng.estimation.backtesting.rivals import Tracker, forecasts, index_quotes
from dhng.files import StrPath
from dhng.study.cells import Basis, weakest
from dhng.study.evaluation import Evaluation
from dhng.study.exhibit import Exhibit, described, table_exhibit
from dhng.study.fits import daily_series

COLUMNS = ("prices", "window", "model", "rival", "benchmark", *SCORES, "best")
_QUOTE_COLUMNS = ["date", "expiry", "strike", "forward", "days", "years", "implied_vol", "selected"]
FEWEST_DAYS = 20  # for a comparison
# The best rival must forecast this share of the quotes, so that it cannot win on an easy part of them.
_LEAST_COVERAGE = 0.9


class Rival(NamedTuple):
    label: str
    definition: str
    uses_a_model: bool = False


RIVALS = {
    "chng": Rival("CHNG", "CHNG is the same model with a constant η.", uses_a_model=True),
    "yesterday": Rival("yesterday's quote", "The volatility is the same as it was on the session before."),
    "yesterday_plus_change": Rival(
        "yesterday's quote plus DHNG's change",
        "Yesterday's volatility is moved by as much as DHNG's volatility moves with today's return.",
        uses_a_model=True,
    ),
    "ad_hoc": Rival(
        "ad hoc Black-Scholes",
        "The log implied volatilities of the last day with options are regressed on a constant, moneyness "
        "and log maturity, and the regression is evaluated at today's options. Each strike keeps its "
        "volatility as the index moves, and the two slopes also draw on earlier days.",
    ),
    "scaled_index": Rival(
        "yesterday's VIX, scaled by delta",
        "Yesterday's VIX is multiplied by the mean ratio to it that options of a similar delta have had on "
        "earlier days.",
    ),
    "return_line": Rival(
        "a regression on the return", "The change in the log of the VIX is regressed on today's return."
    ),
    "return_curve": Rival(
        "a regression on the return and its square",
        "The change in the log of the VIX is regressed on today's return over yesterday's VIX, and on the "
        "square of that ratio.",
    ),
    "lags_and_weekdays": Rival(
        "a regression on returns, lags and weekdays",
        "The change in the log of the VIX is regressed on today's scaled return and its square, on "
        "yesterday's scaled return, level and change, and on the day of the week.",
    ),
}


class ModelPair(NamedTuple):
    """DHNG and CHNG, fitted to the same prices on the same days."""

    dhng: Evaluation
    chng: Evaluation


def model_pair(fits: Mapping[str, Evaluation], name: str) -> ModelPair:
    """Take the two fits whose names end in `name`, such as "vix_early"."""
    return ModelPair(fits[f"dhng_{name}"], fits[f"chng_{name}"])


class Comparison(NamedTuple):
    """The `errors` by date of a `model`, in the first column, and of each of its rivals."""

    prices: str
    window: str
    model: str
    errors: pd.DataFrame
    basis: Basis


@dataclass(frozen=True)
class ForecastScorer:
    """Scores forecasts in a run's market, with the `returns` (price or total) and `sample` of its config."""

    market: pd.DataFrame
    returns: str
    sample: Mapping[str, str]

    def days(self, window: str) -> pd.Index:
        """Return the days "in" the sample, those "out" of the early fits' sample, or those "after" it all."""
        dates = self.market.index
        if window == "after":
            return dates[dates > self.sample["end"]]
        dates = dates[(dates >= self.sample["start"]) & (dates <= self.sample["end"])]
        if window == "out":
            return dates[dates > self.sample["split"]]
        return dates

    def filtered_to_the_last_day(self, pair: ModelPair) -> ModelPair:
        """Filter two fits to the VIX on past the sample's end, to the market's last day."""
        end = f"{self.market.index[-1]:%Y-%m-%d}"

        def extended(evaluation: Evaluation) -> Evaluation:
            return replace(
                evaluation, days=daily_series(evaluation.fit, self.market, None, end, self.returns)
            )

        return ModelPair(extended(pair.dhng), extended(pair.chng))

    def errors(self, pair: ModelPair, days: pd.Index, options: pd.DataFrame | None = None) -> pd.DataFrame:
        """Compute the errors of DHNG and its rivals on `days`, for these options or else for the VIX."""
        fit = pair.dhng.fit
        vix = self.market["vix"]
        if options is None:
            quotes = index_quotes(vix, fit.model.settings.vix_horizon)
        else:
            quotes = options.assign(market_vol=100 * options["implied_vol"]).reset_index(drop=True)
        # A fit to options never sees the VIX, so neither may its rivals.
        sees_the_vix = pair.dhng.name.target == "vix"
        found = forecasts(
            quotes,
            days=days,
            returns=self.market[f"{self.returns}_return"],
            index=vix if sees_the_vix else None,
            training=fit.estimated_days.index,
            model=_tracker(pair.dhng),
            chng=_tracker(pair.chng),
        )
        return errors_by_date(found).filter(["model_vol", *RIVALS])


def read_quotes(path: StrPath, panel: pd.DataFrame) -> pd.DataFrame:
    """Read all the quotes that passed the paper's filters. A ready-made `panel` has no others."""
    passed = pd.read_parquet(path, columns=_QUOTE_COLUMNS)
    if passed.empty:
        return panel.assign(selected=True)
    return passed


def vix_rivals(fits: Mapping[str, Evaluation], scorer: ForecastScorer) -> Exhibit:
    """Compare forecasts of the VIX in sample, after the split, and on any days after the sample."""
    pairs = _pairs_by_window(fits, "vix")
    pairs["after"] = scorer.filtered_to_the_last_day(pairs["in"])
    comparisons = []
    for window, pair in pairs.items():
        days = scorer.days(window)
        if days.size >= FEWEST_DAYS:
            errors = scorer.errors(pair, days)
            comparisons.append(Comparison("vix", window, pair.dhng.name.label, errors, pair.dhng.basis))
    return rivals_exhibit(comparisons, pairs["in"].dhng.basis)


def option_rivals(
    fits: Mapping[str, Evaluation], quotes: pd.DataFrame, scorer: ForecastScorer, is_surface: bool
) -> Exhibit:
    """Compare forecasts of options' implied volatilities, in sample and after the split.

    The `quotes` are all that pass the paper's filters. They are scored in three sets: the "selected" ones
    that make up the panel, "all" of them, and the "repeated" ones, which were quoted on the session before
    too. The quotes of a surface are only its panel, and the same contracts a session later.
    """
    pairs = _pairs_by_window(fits, "opt")
    comparisons = []
    for window, pair in pairs.items():
        days = scorer.days(window).intersection(quotes["date"].unique())
        if days.size < FEWEST_DAYS:
            continue
        errors = scorer.errors(pair, days, quotes)
        is_selected = quotes.loc[quotes["date"].isin(days), "selected"].to_numpy(bool)
        sets = {"selected": errors[is_selected]}
        if not is_selected.all():
            if not is_surface:
                sets["all"] = errors
            sets["repeated"] = errors.dropna(subset="yesterday")
        for prices, own in sets.items():
            comparisons.append(Comparison(prices, window, pair.dhng.name.label, own, pair.dhng.basis))
    return rivals_exhibit(comparisons, pairs["in"].dhng.basis)


def rivals_exhibit(comparisons: Iterable[Comparison], basis: Basis) -> Exhibit:
    """Score every rival in each comparison. The facts' `best` has the best one that uses neither model."""
    rows = []
    best = []
    for comparison in comparisons:
        summary = _best_rival(comparison)
        if summary is not None:
            best.append(summary)
        for row in scored_rows(comparison, RIVALS):
            row["best"] = summary is not None and row["rival"] == summary["rival"]
            rows.append(row)
        basis = weakest(basis, comparison.basis)
    definitions = {row["rival"]: RIVALS[row["rival"]].definition for row in rows}
    return table_exhibit(rows, COLUMNS, basis, best=best, definitions=definitions)


def scored_rows(comparison: Comparison, rivals: Mapping[str, Rival]) -> list[dict[str, Any]]:
    """Set each rival against the model, on the quotes that both of them forecast."""
    table = scores(comparison.errors, fewest_days=FEWEST_DAYS)
    return [
        _heading(comparison) | {"rival": rival, "benchmark": rivals[rival].label} | row
        for rival, row in table.to_dict("index").items()
    ]


def _tracker(evaluation: Evaluation) -> Tracker:
    return Tracker(evaluation.fit.model, evaluation.days, evaluation.fit.history.calendar)


def _pairs_by_window(fits: Mapping[str, Evaluation], target: str) -> dict[str, ModelPair]:
    pairs = {"in": model_pair(fits, f"{target}_full")}
    if f"dhng_{target}_early" in fits and f"chng_{target}_early" in fits:
        pairs["out"] = model_pair(fits, f"{target}_early")
    return pairs


def _best_rival(comparison: Comparison) -> dict[str, Any] | None:
    """Score DHNG, CHNG and the best rival without a model, all on the same quotes."""
    errors = comparison.errors.dropna(subset=["model_vol", "chng"])
    candidates = [
        rival
        for rival in errors.columns[1:]
        if not RIVALS[rival].uses_a_model and errors[rival].count() >= _LEAST_COVERAGE * len(errors)
    ]
    common = errors[candidates].dropna()
    if common.empty:
        return None
    best = (common**2).mean().idxmin()
    table = scores(errors[["model_vol", "chng", best]].dropna(), fewest_days=FEWEST_DAYS)
    if table.empty:
        return None
    against_rival = table.loc[best]
    return {
        **_heading(comparison),
        **against_rival[["first", "last", "days", "count", "statistic", "p_value"]],
        "dhng_rmse": against_rival["model_rmse"],
        "chng_rmse": table.loc["chng", "benchmark_rmse"],
        "rival": best,
        "rival_label": RIVALS[best].label,
        "rival_rmse": against_rival["benchmark_rmse"],
    }


def _heading(comparison: Comparison) -> dict[str, Any]:
    return {
        "prices": comparison.prices,
        "window": comparison.window,
        "model": comparison.model,
        **described(comparison.basis),
    }
