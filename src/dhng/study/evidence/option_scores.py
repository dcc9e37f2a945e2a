"""The fits against their rivals on the run's own options: the panel, and all quotes that pass the filters."""

from collections.abc import Iterator, Mapping
from typing import Any

import pandas as pd

from dhng.estimation.backtesting.forecast_errors import scores
from dhng.study.beyond.forecasts import forecast_tests
from dhng.study.cells import Basis, weakest
from dhng.study.contests import Contest, Referee
from dhng.study.evaluation import Evaluation
from dhng.study.exhibit import Exhibit, described, table_exhibit

COLUMNS = ("model", "window", "quotes", "rmse", "count", "days", "first", "last")
QUOTE_COLUMNS = ["date", "expiry", "strike", "forward", "days", "years", "implied_vol", "selected"]
_WINDOWS = {"in": "full", "out": "later"}


def option_rivals(
    fits: Mapping[str, Evaluation],
    passing: pd.DataFrame,
    referee: Referee,
    panel: Basis,
    is_surface: bool = False,
) -> dict[str, Exhibit]:
    """Make `rivals_options`, and the parts of it that `option_scores` and `option_forecasts` hold.

    The sets of quotes are the `selected` ones, `all` that are `passing`, and the `repeated` ones, which
    passed on the session before too. A surface has only its panel's contracts, and those a session later.
    The fits to options also meet the index, on the days that have options.
    """
    contests = {}
    for window, fitted in (("in", "full"), ("out", "early")):
        days = referee.days(window).intersection(passing["date"].unique())
        selected = passing.loc[passing["date"].isin(days), "selected"].to_numpy(bool)
        for target in ("vix", "opt"):
            dhng, chng = (fits[f"{model}_{target}_{fitted}"] for model in ("dhng", "chng"))
            errors = referee.errors(dhng, chng, days, passing)
            basis = weakest(dhng.basis, dhng.panel)
            sets = {"selected": errors[selected] if len(errors) else errors}
            if len(errors) and not selected.all():
                sets |= {} if is_surface else {"all": errors}
                sets["repeated"] = errors.dropna(subset="yesterday")
            for name, found in sets.items():
                contests[name, window, target] = Contest(name, window, dhng.name.label, found, basis)
        errors = referee.errors(dhng, chng, days)
        contests["vix", window, "opt"] = Contest("vix", window, dhng.name.label, errors, dhng.vix_basis)
    table_5 = [
        contests[key]
        for key in (("selected", "out", "opt"), ("selected", "out", "vix"), ("vix", "out", "opt"))
    ]
    table_5 = [contest._replace(errors=contest.errors.filter(["model_vol", "chng"])) for contest in table_5]
    is_real = panel.kind in ("real", "proxy")
    rows = {
        (row["window"], row["quotes"], row["model"]): row
        for contest in contests.values()
        if is_real and contest.prices != "vix" and contest.basis.kind != "missing"
        for row in _scores(contest)
    }
    basis = panel if is_real else Basis("missing", "this needs real options")
    return {
        "rivals_options": referee.exhibit(contests.values()),
        "option_forecasts": forecast_tests(table_5, referee),
        "option_scores": table_exhibit(list(rows.values()), COLUMNS, basis, split=referee.sample["split"]),
    }


def _scores(contest: Contest) -> Iterator[dict[str, Any]]:
    """Give each forecast's RMSE. The first day has no previous one, and counts for none."""
    names = {"chng": contest.model.replace("DHNG", "CHNG"), "model_vol": contest.model}
    names |= {"yesterday_mean": "previous day"} | (
        {"yesterday": "same contract"} if contest.prices == "repeated" else {}
    )
    errors = contest.errors.filter(["yesterday_mean"]).add_prefix("_")
    errors = pd.concat([errors, contest.errors.filter(names).rename(columns=names)], axis=1)
    for model, row in scores(errors, 0, 1).to_dict("index").items():
        place = {"model": model, "window": _WINDOWS[contest.window], "quotes": contest.prices}
        yield place | row | {"rmse": row["benchmark_rmse"]} | described(contest.basis)
