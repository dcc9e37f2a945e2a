"""Eta by day and by month from each fit, laid out so that R and Stata read it as it is."""

from dataclasses import replace

import pandas as pd

from dhng.estimation.results.update import filter_on
from dhng.study.evaluation import Evaluation
from dhng.study.fits import days_after
from dhng.study.run_files import Run
from dhng.study.section5_economy.response import informed_days

LEVEL = 0.95  # of the intervals
_VALUES = ["eta", "lower", "upper"]
_DECIMALS = 8


def daily_eta(run: Run, returns: str) -> pd.DataFrame:
    """Tabulate each fit's eta and its interval, with one row for each fit and day.

    A fit to the days up to the split is filtered on to the sample's end, and `in_sample` is 0 on those days.
    """
    parts = []
    for name, evaluation in run.evaluations.items():
        options = run.options if evaluation.name.target == "opt" else None
        dates = informed_days(evaluation.days, options).index
        part = _interval(evaluation, run.market, returns, options).loc[dates, _VALUES].round(_DECIMALS)
        part.insert(0, "date", dates.strftime("%Y-%m-%d"))
        part.insert(1, "fit", name)
        part["in_sample"] = dates.isin(evaluation.fit.estimated_days.index).astype(int)
        part["basis"] = evaluation.basis.kind
        parts.append(part)
    return pd.concat(parts, ignore_index=True)


def monthly_eta(daily: pd.DataFrame) -> pd.DataFrame:
    """Average eta and the ends of its interval over each month, which is dated by its first day."""
    months = daily.assign(month=daily["date"].str[:7] + "-01").groupby(["fit", "month"], sort=False)
    frame = months[_VALUES].mean().round(_DECIMALS)
    frame["days"] = months.size()
    frame["in_sample"] = months["in_sample"].min()
    frame["basis"] = months["basis"].first()
    return frame.swaplevel().reset_index()


def _interval(
    evaluation: Evaluation, market: pd.DataFrame, returns: str, options: pd.DataFrame | None
) -> pd.DataFrame:
    fit = evaluation.fit
    later = days_after(fit, market.loc[evaluation.days.index], returns, options)
    if later is not None:
        fit = replace(fit, history=fit.history.extended(filter_on(fit.model, fit.history, later)))
    return fit.eta_interval(LEVEL)
