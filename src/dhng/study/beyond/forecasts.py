"""The fits to the volatility index against their rivals, in sample and on days that they never saw."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from dhng.study.contests import Contest, Referee
from dhng.study.empirical.diagnostics import autocorrelations
from dhng.study.evaluation import Evaluation
from dhng.study.exhibit import Exhibit, overall, table_exhibit

TEST_COLUMNS = (
    *("target", "model", "benchmark", "first", "last", "days"),
    *("model_rmse", "benchmark_rmse", "statistic", "p_value", "lags"),
)
_WALKS = {"yesterday": "random walk", "return_line": "random walk with return"}


def vix_rivals(fits: Mapping[str, Evaluation], referee: Referee, lags: int) -> dict[str, Exhibit]:
    """Make `rivals_vix`, and the parts of it that `vix_forecasts` and `later_days` hold.

    `lags` are those of the autocorrelations of the errors in sample.
    """
    contests = {}
    for window, fitted in (("in", "full"), ("out", "early"), ("after", "full")):
        dhng, chng = (fits[f"{model}_vix_{fitted}"] for model in ("dhng", "chng"))
        if window == "after":
            dhng = referee.extended(dhng)
            chng = referee.extended(chng)
        errors = referee.errors(dhng, chng, referee.days(window))
        contests[window] = Contest("vix", window, dhng.name.label, errors, dhng.vix_basis)
    in_sample = contests["in"].errors["model_vol"]
    weekdays = weekday_effects(in_sample, lags) if referee.basis(contests["in"]).kind != "missing" else None
    exhibits = {"rivals_vix": referee.exhibit(contests.values(), weekdays=weekdays)}
    for name, contest in (("vix_forecasts", contests["out"]), ("later_days", contests["after"])):
        dynamic = contest._replace(errors=contest.errors.reindex(columns=["model_vol", "chng", *_WALKS]))
        constant = contest._replace(model="CHNG[VIX]", errors=dynamic.errors[["chng", "yesterday"]])
        exhibits[name] = forecast_tests([dynamic, constant], referee)
    return exhibits


def forecast_tests(contests: Sequence[Contest], referee: Referee) -> Exhibit:
    """Tabulate contests in TEST_COLUMNS."""
    rows = [
        row | {"target": "vix" if contest.prices == "vix" else "options"}
        for contest in contests
        for row in referee.rows(contest, _WALKS)
    ]
    return table_exhibit(rows, TEST_COLUMNS, overall(map(referee.basis, contests)))


def weekday_effects(errors: pd.Series, lags: int) -> dict[str, Any]:
    """Find the mean error by weekday, and count large autocorrelations with and without those means."""
    errors = errors.dropna()
    dates = pd.DatetimeIndex(errors.index)
    by_weekday = errors.groupby([dates.day_of_week, dates.day_name()])
    counts = {
        name: int((np.abs(autocorrelations(values.to_numpy(), lags)) > 2 / np.sqrt(errors.size)).sum())
        for name, values in (
            ("outside", errors),
            ("outside_without_means", errors - by_weekday.transform("mean")),
        )
    }
    return {"means": by_weekday.mean().droplevel(0).to_dict(), "lags": lags} | counts
