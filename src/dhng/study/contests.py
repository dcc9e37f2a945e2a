"""A run's fits against their rivals, as rows that all such comparisons share."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import pandas as pd

from dhng.estimation.backtesting.forecast_errors import SCORES, errors_by_date, scores
from dhng.estimation.backtesting.rivals import Tracker, forecasts, index_quotes
from dhng.estimation.results.fit import Fit
from dhng.study.cells import Basis
from dhng.study.evaluation import Evaluation
from dhng.study.exhibit import Exhibit, described, overall, table_exhibit
from dhng.study.fits import daily_series

COLUMNS = ("prices", "window", "model", "rival", "benchmark", *SCORES, "best")
LABELS = {
    "scaled_chng": "CHNG, scaled by its error in yesterday's index",
    "yesterday": "yesterday's quote",
    "yesterday_plus_change": "yesterday's quote plus DHNG's change",
    "yesterday_mean": "the last day's mean volatility",
    "scaled_index": "yesterday's index, scaled by delta",
    "table_2_index": "yesterday's index, scaled as in the paper's Table 2",
    "return_line": "a regression on the return",
    "return_curve": "a regression on the return and its square",
    "lags_and_weekdays": "a regression on returns, lags and weekdays",
}
_WITH_A_MODEL = ("chng", "scaled_chng", "yesterday_plus_change")


class Contest(NamedTuple):
    """The errors by date of a `model`, in the first column, and of each of its rivals."""

    prices: str
    window: str
    model: str
    errors: pd.DataFrame
    basis: Basis


@dataclass(frozen=True)
class Referee:
    """Holds contests on a run's market, with the `returns` (price or total) and `sample` of its config."""

    market: pd.DataFrame
    returns: str
    sample: Mapping[str, str]
    lags: int | str = "auto"
    fewest_days: int = 60

    def days(self, window: str) -> pd.Index:
        """Return the days `in` the sample, those `out` of the early fits' sample, or those `after` it all."""
        dates = self.market.index
        (start, split, end) = (self.sample[key] for key in ("start", "split", "end"))
        within = (dates >= start) & (dates <= end)
        return dates[{"in": within, "out": within & (dates > split), "after": dates > end}[window]]

    def extended(self, fit: Evaluation) -> Evaluation:
        """Filter a fit to the volatility index on to the market's last day."""
        end = f"{self.market.index[-1]:%Y-%m-%d}"
        return replace(fit, days=daily_series(fit.fit, self.market, None, end, self.returns))

    def errors(
        self, dhng: Evaluation, chng: Evaluation, days: pd.Index, options: pd.DataFrame | None = None
    ) -> pd.DataFrame:
        """Compute the errors on `days` for these options, or else for the volatility index."""
        index = self.market["vix"] if self.market["vix"].notna().any() else None
        if not isinstance(dhng.fit, Fit) or (index is None if options is None else options.empty):
            return pd.DataFrame({"model_vol": []}, self.market.index[:0])
        if options is None:
            quotes = index_quotes(index, dhng.fit.model.settings.vix_horizon)
        else:
            quotes = options.assign(market_vol=100 * options["implied_vol"]).reset_index(drop=True)
        returns = self.market[f"{self.returns}_return"]
        training = dhng.fit.estimated_days.index
        rival = Tracker(chng.fit.model, chng.days) if isinstance(chng.fit, Fit) else None
        own = Tracker(dhng.fit.model, dhng.days)
        return errors_by_date(forecasts(quotes, days, returns, index, training, own, rival))

    def basis(self, contest: Contest) -> Basis:
        """Return a contest's basis, which is missing if it has too few days."""
        count = contest.errors.iloc[:, 0].dropna().index.nunique()
        if contest.basis.kind == "missing" or count >= self.fewest_days:
            return contest.basis
        prices = "the VIX" if contest.prices == "vix" else "options"
        when = {"out": f" after {self.sample['split']}", "after": f" after {self.sample['end']}"}
        have = f"there are {count} days with both a return and {prices}{when.get(contest.window, '')}"
        return Basis("missing", f"{have}; a test needs {self.fewest_days}")

    def rows(self, contest: Contest, labels: Mapping[str, str] = LABELS) -> list[dict[str, Any]]:
        """Score each rival. The `best` has the least squared error of those that use neither model."""
        if contest.basis.kind == "missing":
            return []
        table = scores(contest.errors, self.lags, self.fewest_days)
        simple = table["ratio"].drop(list(_WITH_A_MODEL), errors="ignore")
        labels = {"chng": contest.model.replace("DHNG", "CHNG"), **labels}
        return [
            {"prices": contest.prices, "window": contest.window, "model": contest.model, "rival": rival}
            | {"benchmark": labels[rival], "best": len(simple) > 0 and rival == simple.idxmin()}
            | row
            | described(contest.basis)
            for rival, row in table.to_dict("index").items()
        ]

    def exhibit(
        self, contests: Iterable[Contest], labels: Mapping[str, str] = LABELS, **facts: Any
    ) -> Exhibit:
        held = list(contests)
        rows = [row for contest in held for row in self.rows(contest, labels)]
        return table_exhibit(rows, COLUMNS, overall(map(self.basis, held)), **facts)
